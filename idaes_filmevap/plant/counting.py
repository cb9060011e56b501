"""Whether a case gives too much or too little, and which keys to drop or to add. Nothing here imports IDAES.

The ideal rough balance is divided as Dulmage and Mendelsohn divide a set of equations: into an over-determined, an
under-determined and a square part. The parts come from the null spaces of its derivatives, and not from their
pattern, because a pattern cannot see that the feed, the product's Brix and the evaporation say one thing twice.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

import numpy as np

from idaes_filmevap.case.phrases import listed
from idaes_filmevap.errors import CaseError
from idaes_filmevap.plant.initialization.rough_balance import Equation, RoughBalance

if TYPE_CHECKING:
    from idaes_filmevap.plant.network import Network

# Of a row of unit length. The derivatives are exact to about 1e-6.
_NEGLIGIBLE = 3e-5
_DUTY = ("feed.", "product.", "steam.", "condenser.", "plant.")
_square: set[Hashable] = set()
"""The structures that have passed, so that a sweep counts only once."""


def check_count(network: Network) -> None:
    """Refuse a case whose given quantities do not determine one plant."""
    brixes = [body.table.brix for body in network.bodies if body.table.brix]
    structure = network.case.structure, len({*brixes, network.case.product.brix})
    if structure in _square:
        return
    equations = _rows(network)
    active = [(equation, row) for equation, row in equations if equation.is_active]
    left, sizes, right = np.linalg.svd(np.array([row for _, row in active]))
    rank = int((sizes > _NEGLIGIBLE).sum())
    excess, lack = len(left) - rank, len(right) - rank
    weights = np.linalg.norm(left[:, rank:], axis=1)
    redundant = [equation for (equation, _), weight in zip(active, weights, strict=True) if weight > 1e-3]
    missing = [e for e, row in equations if not e.is_active and np.linalg.norm(right[rank:] @ row) > 1e-3]
    drop, add = _to_drop(network, excess, redundant), _to_add(network, lack, missing)
    if excess and lack:
        raise CaseError(f"too much is given of one part of the plant, and too little of another: {drop}; and {add}")
    if excess or lack:
        raise CaseError(f"too much is given: {drop}" if excess else f"too little is given: {add}")
    if len(_square) > 1000:
        _square.clear()
    _square.add(structure)


def independent(network: Network, keys: Iterable[str]) -> list[str]:
    """Choose, in the order given, those keys that each add something to the ones before, until the plant is set."""
    equations = _rows(network)
    basis = np.zeros((0, len(equations[0][1])))

    def adds(key: str | None) -> bool:
        nonlocal basis
        before = len(basis)
        for row in (row for equation, row in equations if equation.key == key):
            for _ in range(2):  # the second round removes the first one's round-off
                row = row - basis.T @ (basis @ row)
            if (size := np.linalg.norm(row)) > 3 * _NEGLIGIBLE:
                basis = np.vstack([basis, row / size])
        return len(basis) > before

    adds(None)
    return [key for key in dict.fromkeys(keys) if adds(key)]


def given_keys(network: Network) -> list[str]:
    """The keys by which the case sets its plant's state."""
    return list(dict.fromkeys(e.key for e in RoughBalance(network, is_ideal=True).equations if e.key and e.is_active))


def _rows(network: Network) -> list[tuple[Equation, np.ndarray]]:
    rows = RoughBalance(network, is_ideal=True).linearised()
    return [(equation, row / max(np.linalg.norm(row), 1e-3)) for equation, row in rows]


def _keys(equations: Iterable[Equation]) -> list[str]:
    keys = dict.fromkeys(equation.key for equation in equations if equation.key)
    return sorted(keys, key=lambda key: (not key.startswith(_DUTY), key.endswith(".brix") and key != "product.brix"))


def _to_drop(network: Network, count: int, redundant: list[Equation]) -> str:
    keys = _keys(redundant)
    if not keys:
        names = listed(f'"{equation.header}"' for equation in redundant if equation.header)
        return (
            f'nothing takes up a surplus or a lack of vapour in the headers {names}; give one of them bleed = "rest", '
            "or a valve without a flow"
        )
    if 1 < count <= sum(equation.key == "plant.equal_areas" for equation in redundant):
        return f"drop plant.equal_areas, or {count} of {listed(key for key in keys if key != 'plant.equal_areas')}"
    is_held = any(key.startswith("header.") for key in keys) and network.is_rating
    held = '; or, to hold a header at a pressure, give it bleed = "rest" or a valve without a flow'
    return _choice("drop", count, keys) + held * is_held


def _to_add(network: Network, count: int, missing: list[Equation]) -> str:
    keys = _keys(missing)
    has_sets = len(network.juice.sources_of(network.part("product"))) > 1 and not network.case.product.equal_brix
    is_split = any(key.endswith(".juice_share") for key in keys)
    return _choice("add", count, keys) + "; or set product.equal_brix" * (has_sets and is_split)


def _choice(verb: str, count: int, keys: list[str]) -> str:
    if not keys:
        return "check that no header has two givers or two takers whose flows are free"
    return f"{verb} {listed(keys)}" if len(keys) <= count else f"{verb} {count} of {listed(keys)}"
