"""The cases of a calibration: the one that it needs, the one that it solves, and the one that it saves."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.consistency import sized_effects
from idaes_filmevap.case.files import change_case
from idaes_filmevap.correlations.maths import ZERO_CELSIUS
from idaes_filmevap.errors import CaseError, SolveError
from idaes_filmevap.studies.calibration.log import Log
from idaes_filmevap.studies.calibration.sensors import HIGHEST_BRIX, case_inputs, kind_of

_UNITS = {"bleed": "kg/s", "temperature": "K", "brix": "%"}


def check_sizes(case: Case) -> None:
    """Fouling and surface act only together, so the surface must be known."""
    sized = sized_effects(case)
    unsized = [n for n in range(1, case.plant.effects + 1) if n not in sized]
    if not unsized or (sized and case.plant.equal_areas):
        return
    dropped = "plant.equal_areas" if case.plant.equal_areas else "the vapour temperatures"
    raise CaseError(
        f"calibration needs the plant's real sizes: add tube_count or area to effect {', '.join(map(str, unsized))}; "
        f"then drop {dropped}, and one of feed.flow and product.brix{_design_sizes(case, unsized)}"
    )


def _design_sizes(case: Case, numbers: list[int]) -> str:
    from idaes_filmevap.plant.simulate import SolvedStation

    try:
        effects = SolvedStation(case).station.effects
    except SolveError:
        return ""
    sizes = [f"--set 'effect.{n}.area={effects[n - 1].area.value:.5g} m2'" for n in numbers]
    drops = ["plant.equal_areas"] * case.plant.equal_areas
    for n, effect in enumerate(case.effects[:-1], 1):
        drops += [f"effect.{n}.{key}" for key in effect.given("vapour_temperature", "vapour_pressure")]
    drops += ["product.brix"] * all((case.feed.flow, case.product.brix, case.levels[0], case.levels[-1]))
    return ". If the plant was built to this design: " + " ".join([*sizes, *(f"--set {key}=" for key in drops)])


def usual_inputs(case: Case, log: Log) -> dict[str, float]:
    """What the model holds, at the log's medians or else the case's values. The feed flow is solved for."""
    given = case_inputs(case)
    usual = {name: given[name] if (logged := log.usual(name)) is None else logged for name in given}
    if usual["product.brix"] is None and "product.flow" in log.table and usual["feed.flow"]:
        thickening = usual["feed.flow"] / log.table["product.flow"].median()
        usual["product.brix"] = min(max(thickening, 1.05) * (usual["feed.brix"] or 0.0), HIGHEST_BRIX)
    del usual["feed.flow"]
    if any(value is None and kind_of(name) != "bleed" for name, value in usual.items()):
        usual |= {name: value for name, value in _solved_inputs(case).items() if usual[name] is None}
    return {name: max(value, 0.0) for name, value in usual.items() if value is not None}


def _solved_inputs(case: Case) -> dict[str, float]:
    """Start values for what neither the case nor the log gives."""
    from idaes_filmevap.plant.simulate import SolvedStation

    with suppress(SolveError):
        station = SolvedStation(case).station
        return {
            "product.brix": 100 * station.product.flow_and_solids()[1],
            "steam.temperature": station.level_state(0).temperature_sat.value,
            "condenser.temperature": station.level_state(case.plant.effects).temperature_sat.value,
        }
    return {
        "product.brix": (case.feed.brix + 3 * HIGHEST_BRIX) / 4,
        "steam.temperature": (case.levels[-1] or ZERO_CELSIUS) + 10 * case.plant.effects,
        "condenser.temperature": max((case.levels[0] or 0.0) - 10 * case.plant.effects, ZERO_CELSIUS + 40),
    }


def working_case(case: Case, inputs: Mapping[str, float]) -> Case:
    """The plant rated for its capacity. With the product's Brix held, no error of a meter can dry it out."""
    changes: dict[str, Any] = dict.fromkeys(("economics", "limits", "condenser", "feed.flow", "plant.equal_areas"))
    sized = sized_effects(case)
    for n in range(1, case.plant.effects + 1):
        changes |= dict.fromkeys((f"effect.{n}.vapour_temperature", f"effect.{n}.vapour_pressure"))
        if n not in sized:
            changes[f"effect.{n}.area"] = f"{case.effects[sized[0] - 1].given_area:.12g} m2"
    changes |= {name: f"{value:.12g} {_UNITS[kind_of(name)]}" for name, value in inputs.items()}
    try:
        return change_case(case, changes)
    except CaseError as error:
        raise CaseError(f"the log's usual readings do not suit this plant; check their units: {error}") from None


def case_fouling(case: Case) -> list[float]:
    """In m2 K/kW. For an effect with a given u, fouling is what is added to 1/u."""
    return [0.0 if effect.u else 1e3 * (effect.fouling or 0.0) for effect in case.effects]


def fouled_u(u: float, fouling: float) -> float:
    return 1 / (1 / u + 1e-3 * fouling)


def with_fouling(case: Case, fouling: Mapping[int, float]) -> Case:
    """The case with these effects' fouling, in m2 K/kW."""
    changes = {}
    for n, value in fouling.items():
        if u := case.effects[n - 1].u:
            changes[f"effect.{n}.u"] = f"{fouled_u(u, value):.6g} W/(m2*K)"
        else:
            changes[f"effect.{n}.fouling"] = f"{value:.6g} m2*K/kW"
    try:
        return change_case(case, changes)
    except CaseError as error:
        raise SolveError(f"the fouling found is no plant's; check the sizes and the log's units: {error}") from None
