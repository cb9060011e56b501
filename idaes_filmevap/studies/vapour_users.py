"""Following the users and bleeds of one plant into another, where they may have moved, merged or been renamed."""

import math
from collections.abc import Callable, Iterator
from itertools import accumulate, pairwise, product
from typing import TYPE_CHECKING, NamedTuple

from idaes_filmevap.correlations.maths import ZERO_CELSIUS

if TYPE_CHECKING:
    from idaes_filmevap.results.result import Result

# A user that is given by its heat takes a few per cent more or less of another vapour. That is no change of its own.
_SLIGHT = 0.05


class Supply(NamedTuple):
    """The vapour that one user or bleed gets."""

    label: str
    name: str
    """Empty for a bleed, and for a user without one."""
    header: str
    temperature: float
    """K of saturation."""
    flow: float
    need: float | None
    """The least temperature that the case gives it."""
    need_key: str


Pair = tuple[Supply, Supply]
_SIGNS_OF_IDENTITY: tuple[Callable[[Supply, Supply], bool], ...] = (
    lambda old, new: bool(old.name) and old.label == new.label,
    lambda old, new: bool(old.name) and old.name == new.name,
    lambda old, new: math.isclose(old.flow, new.flow) and old.header == new.header,
    lambda old, new: math.isclose(old.flow, new.flow),
)


def follow_users(before: "Result", after: "Result") -> list[Pair]:
    """Pair each user and bleed of one plant with those of the other that now take its vapour.

    They are known by their names, or else by their flows. The rest have stayed on their headers as far as the flows
    there allow, and what one header has lost has gone to those that have gained.
    """
    old, new, pairs = _supplies(before), _supplies(after), []
    for is_same in _SIGNS_OF_IDENTITY:
        for one, other in product(list(old), list(new)):
            if one in old and other in new and is_same(one, other):
                pairs.append((one, other))
                old.remove(one)
                new.remove(other)
    pairs += [(one, other) for one, other in product(old, new) if one.header == other.header]
    return pairs + list(_moved(old, new))


def _supplies(result: "Result") -> list[Supply]:
    """From the hottest down."""
    network, found = result.case.network, []
    for row in result.table_rows("vapours"):
        part, header = network.part(row["id"]), network.headers[row["header"]]
        if part.role in ("user", "bleed") and row["flow_kg_h"] > 0:
            key = f"{part.key}.temperature" if part.role == "user" else header.own_key("bleed_temperature")
            temperature, flow = row["temperature_C"] + ZERO_CELSIUS, row["flow_kg_h"]
            found.append(Supply(part.label, part.name, header.name, temperature, flow, part.least_temperature, key))
    return sorted(found, key=lambda supply: -supply.temperature)


def _moved(old: list[Supply], new: list[Supply]) -> Iterator[Pair]:
    """Pair the flows that headers have lost with those that others have gained, the hottest with the hottest."""
    lost = {supply: flow for supply, flow in _unmatched(old, new).items() if flow > _SLIGHT * supply.flow}
    gained = _unmatched(new, old)
    if sum(gained.values()) < (1 - _SLIGHT) * sum(lost.values()):
        # The plant delivers less, so a bleed that has only grown need not have taken over another.
        gained = {supply: flow for supply, flow in gained.items() if flow == supply.flow}
    for (one, start, end), (other, other_start, other_end) in product(_stacked(lost), _stacked(gained)):
        if min(end, other_end) - max(start, other_start) > _SLIGHT * (end - start):
            yield one, other


def _unmatched(own: list[Supply], others: list[Supply]) -> dict[Supply, float]:
    """Each supply's part of the flow by which its header's exceeds the same header's in the other plant."""
    found = {}
    for supply in own:
        here, there = (sum(each.flow for each in side if each.header == supply.header) for side in (own, others))
        if here > there:
            found[supply] = supply.flow * (1 - there / here)
    return found


def _stacked(flows: dict[Supply, float]) -> list[tuple[Supply, float, float]]:
    """Stack the flows, and give each supply the shares of their sum at which its own starts and ends."""
    total = sum(flows.values())
    marks = accumulate((flow / total for flow in flows.values()), initial=0.0)
    return [(supply, start, end) for supply, (start, end) in zip(flows, pairwise(marks), strict=True)]
