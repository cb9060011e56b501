"""Reaching the film model from the textbook lump, for one evaporator or a whole plant."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from idaes_filmevap.solver.newton import Newton
from idaes_filmevap.unit_models.evaporator.tube_estimate import estimate_tubes

_CLOSE_ENOUGH = 0.03


def coefficient_of(tube: Any) -> Any:
    """The overall coefficient that the tube determines."""
    return tube.unit.overall_heat_transfer_coefficient[tube.index()]


@contextmanager
def lumped(tubes: Sequence[Any]) -> Iterator[None]:
    """Switch the tubes off, and hold their overall coefficients in their place."""
    held = [coefficient_of(tube) for tube in tubes if not coefficient_of(tube).fixed]
    for tube in tubes:
        tube.deactivate()
    for coefficient in held:
        coefficient.fix()
    try:
        yield
    finally:
        for tube in tubes:
            tube.activate()
        for coefficient in held:
            coefficient.unfix()


def match_coefficients(lump: Newton, tubes: Sequence[Any], rounds: int = 12) -> bool:
    """Solve the lump and estimate its tubes in turn, until the two agree. False if the last lump is unsolved."""
    solved = lump.follow()
    for done in range(rounds):
        ratios = np.array(length_ratios(tubes))
        if np.abs(np.log(ratios)).max(initial=0.0) < _CLOSE_ENOUGH:
            break
        # A full correction overshoots where the pressure drop eats much of the temperature difference.
        damping = 1.0 if done < 2 else 0.5
        for tube, ratio in zip(tubes, np.clip(ratios, 0.4, 2.5) ** damping, strict=True):
            coefficient = coefficient_of(tube)
            coefficient.set_value(float(coefficient.value * ratio))
        was_solved, solved = solved, lump.follow()
        if not (solved or was_solved) and done >= 3:
            break
    return solved


def length_ratios(tubes: Sequence[Any]) -> list[float]:
    """Estimate the tubes' profiles, and return for each the factor by which its lump's coefficient should change.

    That is one where the lump is too far from any real evaporator to say.
    """
    if tubes and all(map(_is_working, tubes)):
        with suppress(ArithmeticError, ValueError), np.errstate(invalid="raise", divide="raise", over="raise"):
            return estimate_tubes(tubes)
    # All at once is quicker, but one tube that fails must not spoil the others.
    return [1.0] if len(tubes) == 1 else [length_ratios([tube])[0] for tube in tubes]


def _is_working(tube: Any) -> bool:
    unit, water = tube.unit, tube.stream("concentrate").flow_mass_comp["H2O"]
    return min(unit.heat_duty[tube.index()].value, unit.tube_count.value, water.value) > 0
