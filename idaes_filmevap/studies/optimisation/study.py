"""The best effect count and design: one nonlinear program on the full model for each count."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.consistency import GEOMETRY
from idaes_filmevap.case.files import change_case
from idaes_filmevap.correlations import water
from idaes_filmevap.errors import CaseError, SolveError
from idaes_filmevap.plant.diagnosis import impossibility
from idaes_filmevap.plant.extraction import read_result
from idaes_filmevap.plant.simulate import SolvedStation, simulate
from idaes_filmevap.property_packages.si import value_of
from idaes_filmevap.results.records import Row
from idaes_filmevap.results.result import Result
from idaes_filmevap.solver import CompiledModel
from idaes_filmevap.solver.lookup import find_solver
from idaes_filmevap.studies.execution import run_tasks
from idaes_filmevap.studies.optimisation.move_limits import minimise
from idaes_filmevap.studies.optimisation.problem import (
    OBJECTIVE_UNITS,
    DesignProblem,
    all_limits,
    highest_steam_pressure,
    objective_of,
    size_of,
)
from idaes_filmevap.studies.optimisation.request import checked_counts, design_changes, with_goal

_SUMMARY_KEYS = (
    *("annual_cost", "condenser_pressure_kPa", "condenser_temperature_C", "steam_pressure_kPa", "steam_kg_h"),
    *("economy", "total_area_m2", "electricity_kW", "cooling_water_kg_h", "co2_kg_h", "capital_cost"),
)
_SCAN_POINTS = 6


@dataclass(frozen=True)
class Optimum:
    """The whole curve over the effect counts, and the best design on it."""

    objective: str
    rows: list[Row] = field(repr=False)
    """One for each count. ``status`` is "solved", "infeasible" or "failed"; only the first kind has figures."""
    best: Row
    result: Result = field(repr=False)
    """The best design, solved again from its case alone."""
    warnings: list[str]

    @property
    def case(self) -> Case:
        """The best design as a case."""
        return self.result.case

    @property
    def objective_unit(self) -> str:
        return OBJECTIVE_UNITS[self.objective]

    @property
    def candidates(self) -> pd.DataFrame:
        """The curve, one row for each count."""
        return pd.DataFrame(self.rows).drop(columns=["binding", "costs", "warnings"])

    @property
    def binding(self) -> pd.DataFrame:
        """The limits that bind at the best design. ``price`` is the objective saved by easing one by a unit."""
        return pd.DataFrame(self.best["binding"], columns=["name", "where", "sense", "limit", "unit", "price"])

    def to_dict(self) -> dict[str, Any]:
        """What ``filmevap optimise --json`` prints."""
        return {
            "status": "solved",
            "objective": self.objective,
            "objective_unit": self.objective_unit,
            "best": self.best,
            "candidates": self.rows,
            "warnings": self.warnings,
            "result": self.result.to_dict(),
        }


def optimise(
    case: Case,
    effects: Iterable[int] = range(2, 8),
    *,
    objective: str | None = None,
    free: Sequence[str] | None = None,
    solver: str | None = None,
    executor: Executor | None = None,
) -> Optimum:
    """Find the best design for each effect count. ``objective`` and ``free`` replace those of [optimise].

    Raises:
        SolveError: No count is feasible. The message gives the reason for each.
    """
    counts, case = checked_counts(effects), with_goal(case, objective, free)
    find_solver(solver)
    if None in (case.feed.flow, case.product.brix, case.levels[0], case.levels[-1]):
        case = change_case(case, design_changes(case, simulate(case).summary))
    else:
        case = change_case(case, design_changes(case))
    outcomes = dict(run_tasks(partial(_best_for_count, case, solver), counts, executor))
    rows = [outcomes[count][0] for count in counts]
    solved = [row for row in rows if row["status"] == "solved"]
    if not solved:
        reasons = "".join(f"\n  {row['effects']} effects: {row['reason']}" for row in rows)
        raise SolveError(f"no design within the limits was found for any count.{reasons}")
    best = min(solved, key=lambda row: row["objective"])
    result = simulate(outcomes[best["effects"]][1], solver)
    return Optimum(case.optimise.objective, rows, best, result, [*_study_warnings(rows, best), *result.warnings])


def _study_warnings(rows: list[Row], best: Row) -> list[str]:
    warnings = [
        f"{row['effects']} effects could not be optimised, and might be better: {row['reason']}"
        for row in rows
        if row["status"] == "failed"
    ]
    if len(rows) > 1 and (best is rows[-1] or (best is rows[0] and best["effects"] > 1)):
        warnings.append(f"The best count, {best['effects']}, is at the end of those tried; try beyond it")
    return warnings


def _best_for_count(case: Case, solver: str | None, count: int) -> tuple[Row, Any]:
    """The count's row, and its best design as a case."""
    row: Row = {"effects": count, "status": "infeasible", "reason": None, "objective": None}
    row |= dict.fromkeys(_SUMMARY_KEYS) | {"binding": [], "costs": {}, "warnings": []}
    if count > case.plant.effects and len(case.tubes.given(*GEOMETRY)) < len(GEOMETRY):
        return row | {"status": "failed", "reason": f"an added effect needs [tubes] with {', '.join(GEOMETRY)}"}, None
    try:
        plant = _start(case, count)
    except (CaseError, SolveError) as error:
        return row | {"reason": str(error)}, None
    station, problem = plant.station, DesignProblem(plant.station)
    compiled = CompiledModel(station.model, reuse=plant.newton.model)
    if not minimise(find_solver(solver), compiled, problem.reaches()):
        return row | {"status": "failed", "reason": "the solver found no optimum; free less, or add limits"}, None
    limits = [limit.row() for limit in all_limits(station, value_of)]
    if broken := problem.broken_limits(limits):
        return row | {"reason": "; ".join(map(_breach, broken))}, None
    if reason := impossibility(station, solved=True):
        return row | {"reason": reason}, None
    result = read_result(station)
    row |= {key: result.summary.get(key) for key in _SUMMARY_KEYS} | {"status": "solved", "warnings": result.warnings}
    row["objective"], row["binding"] = objective_of(station, value_of), problem.binding_limits(limits)
    row["costs"] = {each["item"]: each["annual_cost"] for each in result.table_rows("costs")}
    return row, change_case(station.case, problem.changes())


def _breach(limit: Row) -> str:
    unit = limit["unit"] and f" {limit['unit']}"
    return (
        f"{limit['where']}: {limit['name'].replace('_', ' ')} must be {limit['sense']} {limit['limit']:.4g}{unit}, "
        f"and the nearest design has {limit['value']:.4g}{unit}"
    )


def _start(case: Case, count: int) -> SolvedStation:
    """The count's plant at the best of a few vacuums, so that IPOPT starts in the right valley."""
    plant, best, first_error = None, None, None
    for changes in _trial_starts(case):
        try:
            trial = change_case(case, {"plant.effects": count, **changes})
            if plant is None:
                plant = SolvedStation(trial)
            else:
                plant.move_to(trial, cold_if_needed=False)
        except (CaseError, SolveError) as error:
            first_error = first_error or error
            continue
        breach = sum(max(-min(each.margins()), 0.0) / size_of(each) for each in all_limits(plant.station, value_of))
        merit = (round(breach, 6), objective_of(plant.station, value_of))
        if best is None or merit < best[0]:
            best = merit, trial, plant.newton.model.values()
    if plant is None or best is None:
        raise first_error or SolveError("no start was found")
    plant.newton.model.load(best[2])
    plant.move_to(best[1])
    return plant


def _trial_starts(case: Case) -> list[dict[str, str]]:
    """All have the same keys, so that they share one compiled model."""
    given, (steam, *_, own) = case.optimise, case.levels
    assert steam is not None and own is not None
    vacuums = [own]
    if "condenser_pressure" in given.free:
        coldest = water.saturation_temperature(given.lowest_condenser_pressure)
        coldest = max(coldest, (case.cooling_water_temperature or 0.0) + case.condenser.approach + 5)
        scan = np.linspace(coldest, steam, _SCAN_POINTS + 1)[:-1].tolist()
        vacuums += sorted((t for t in scan if t < own), reverse=True) + [t for t in scan if t > own]
    steams = [steam]
    if "steam_pressure" in given.free:
        steams.append(water.saturation_temperature(highest_steam_pressure(case)))
    return [
        {"steam.temperature": f"{hot!r} K", "condenser.temperature": f"{cold!r} K"}
        for hot in steams
        for cold in vacuums
    ]
