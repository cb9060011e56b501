"""What an optimisation is asked to do. Nothing here imports IDAES, so bad input is refused at once."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.files import change_case
from idaes_filmevap.case.schema import MOST_EFFECTS, Tubes
from idaes_filmevap.errors import CaseError


def read_counts(text: str) -> list[int]:
    """The effect counts of "2-7", "2..7", "4" or "3,5"."""
    counts: list[int] = []
    for part in text.split(","):
        found = re.fullmatch(r"\s*([0-9]{1,3})\s*(?:(?:-|–|\.\.|:)\s*([0-9]{1,3})\s*)?", part)
        if not found or int(found[2] or found[1]) < int(found[1]):
            raise CaseError(f'--effects "{text}" is not a range of counts; write it like 2-7, 4 or 3,5')
        counts += range(int(found[1]), int(found[2] or found[1]) + 1)
    return checked_counts(counts)


def checked_counts(effects: Iterable[int]) -> list[int]:
    counts = sorted(set(effects))
    if not counts or not set(counts) <= set(range(1, MOST_EFFECTS + 1)):
        raise CaseError(f"the counts of effects must be whole numbers from 1 to {MOST_EFFECTS}")
    return [int(count) for count in counts]


def with_goal(case: Case, objective: str | None, free: Sequence[str] | None) -> Case:
    """The case with this objective and these freedoms, checked against what it has."""
    goal = {"optimise.objective": objective, "optimise.free": None if free is None else list(free)}
    case = change_case(case, {key: value for key, value in goal.items() if value is not None})
    given, economics = case.optimise, case.economics
    if given.objective in ("annual_cost", "co2") and economics is None:
        raise CaseError(
            f"to minimise {given.objective}, add an [economics] table with operating_hours; "
            "or choose the objective steam or area"
        )
    if given.objective == "co2" and economics and not (economics.steam_co2 or economics.electricity_co2):
        raise CaseError("to minimise co2, add economics.steam_co2 or economics.electricity_co2")
    if "recompression" in given.free and not case.recompressions:
        raise CaseError("to free the recompression, add an [mvr] or a [thermocompressor] table")
    for lowest, highest in (
        ("lowest_condenser_pressure", "highest_condenser_pressure"),
        ("lowest_steam_pressure", "highest_steam_pressure"),
        ("shortest_tube", "longest_tube"),
    ):
        if len(given.given(lowest, highest)) == 2 and getattr(given, lowest) > getattr(given, highest):
            raise CaseError(f"optimise.{lowest} is above optimise.{highest}")
    return case


def _wetted_start(case: Case) -> dict[str, Any]:
    """A start with dry tubes lies far from any design that meets the limits."""
    keys, limits = Tubes.ALTERNATIVES[0], case.limits
    changes: dict[str, Any] = {f"effect.{n}.{key}": None for n in range(1, len(case.effect) + 1) for key in keys}
    if limits.wetting_rate:
        return changes | {"tubes.wetting_rate": f"{1.02 * limits.wetting_rate} kg/(m*s)"}
    return changes | {"tubes.wetting_factor": 1.02 * limits.wetting_factor}


def design_changes(case: Case, solved: dict[str, Any] | None = None) -> dict[str, Any]:
    """The changes that make any case an equal-area design. ``solved`` supplies what a rating left out."""
    changes: dict[str, Any] = {"plant.equal_areas": True}
    for n in range(1, len(case.effect) + 1):
        changes |= {
            f"effect.{n}.{key}": None for key in ("area", "tube_count", "vapour_temperature", "vapour_pressure")
        }
    if "recirculation" in case.optimise.free:
        changes |= _wetted_start(case)
    for key, given, name, unit in (
        ("feed.flow", case.feed.flow, "feed_kg_h", "kg/h"),
        ("product.brix", case.product.brix, "product_brix", "%"),
        ("steam.temperature", case.levels[0], "steam_temperature_C", "degC"),
        ("condenser.temperature", case.levels[-1], "condenser_temperature_C", "degC"),
    ):
        if given is None and solved is not None:
            changes[key] = f"{solved[name]:.9g} {unit}"
    if case.levels[-1] is not None and not case.condenser.given("temperature", "pressure"):
        changes["condenser.temperature"] = f"{case.levels[-1]:.9g} K"
    return changes
