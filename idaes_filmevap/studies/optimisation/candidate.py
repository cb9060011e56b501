"""The best design for one effect count, or why there is none."""

from collections.abc import Iterable
from typing import NamedTuple

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.files import change_case
from idaes_filmevap.errors import CaseError, ImpossibleCase, ImpossiblePlant, SolveError
from idaes_filmevap.findings import Finding, as_json
from idaes_filmevap.plant.builder import specify
from idaes_filmevap.plant.diagnosis import faults_of, impossibility
from idaes_filmevap.plant.extraction import read_result
from idaes_filmevap.plant.simulate import SolvedStation
from idaes_filmevap.plant.station import Station
from idaes_filmevap.property_packages.si import value_of
from idaes_filmevap.results.records import Row
from idaes_filmevap.solver import CompiledModel
from idaes_filmevap.solver.lookup import find_solver
from idaes_filmevap.studies.optimisation.move_limits import minimise
from idaes_filmevap.studies.optimisation.problem import DesignProblem, Rules, objective_of, size_of
from idaes_filmevap.studies.optimisation.starts import Design, Start, completed, starts

SOLVED, INFEASIBLE, FAILED = "solved", "infeasible", "failed"
_SUMMARY_KEYS = (
    "annual_cost",
    "condenser_pressure_kPa",
    "condenser_temperature_C",
    "steam_pressure_kPa",
    "steam_kg_h",
    "economy",
    "total_area_m2",
    "electricity_kW",
    "cooling_water_kg_h",
    "co2_kg_h",
    "capital_cost",
    "installed_cost_per_m2",
)


class Candidate(NamedTuple):
    """A count's row of the curve and, if it is solved, its design as a case."""

    row: Row
    case: Case | None = None
    is_searched: bool = False
    """The solver looked for a design, so that "infeasible" rests on more than the start."""

    @property
    def status(self) -> str:
        return self.row["status"]


def unsolved(count: int, status: str, reason: str, is_searched: bool = False) -> Candidate:
    """Make the row of a count without a design."""
    row = {"effects": count, "status": status, "reason": reason, "objective": None, **dict.fromkeys(_SUMMARY_KEYS)}
    return Candidate(row | {"areas": None, "binding": [], "costs": {}, **as_json([])}, None, is_searched)


def solved(station: Station, case: Case, areas: str, binding: list[Row]) -> Candidate:
    """Make the row of a station at its best design. ``areas`` says how they are divided among the bodies."""
    result = read_result(station)
    row = unsolved(len(station.network.bodies), SOLVED, "").row | {
        key: result.summary.get(key) for key in _SUMMARY_KEYS
    }
    row |= {"reason": None, "objective": objective_of(station, value_of), "areas": areas, "binding": binding}
    row["costs"] = {each["item"]: each["annual_cost"] for each in result.table_rows("costs")}
    return Candidate(row | as_json(without_goal_note(result.findings)), case, True)


def without_goal_note(findings: Iterable[Finding]) -> list[Finding]:
    """A run says that [optimise] is not for it, which is no news here."""
    return [finding for finding in findings if finding.where != "[optimise]"]


def best_for_count(equal: Case | None, own: Design | None, solver: str | None, count: int) -> Candidate:
    """Optimise one count from each start that could give another answer."""
    outcomes: list[Candidate] = []
    for start in starts(equal, own, count):
        outcome = _from_start(start, solver, count, with_temperatures=False)
        if outcome.status != SOLVED and not start.is_own and count > 1:
            outcomes.append(outcome)
            outcome = _from_start(start, solver, count, with_temperatures=True)
        outcomes.append(outcome)
        if outcome.status == SOLVED and "area_split" in start.design.case.optimise.free:
            break
    if found := [each for each in outcomes if each.status == SOLVED]:
        return min(found, key=lambda each: each.row["objective"])
    searched = [each for each in outcomes if each.status == INFEASIBLE and each.is_searched]
    return (searched or [each for each in outcomes if each.status == FAILED] or outcomes)[0]


def _from_start(start: Start, solver: str | None, count: int, with_temperatures: bool) -> Candidate:
    try:
        plant, rules = _best_trial(start, with_temperatures)
    except (ImpossibleCase, ImpossiblePlant) as error:
        return unsolved(count, INFEASIBLE, str(error))
    except (CaseError, SolveError) as error:
        return unsolved(count, FAILED, f"no start was found: {error}")
    station, problem = plant.station, DesignProblem(rules, start.design)
    compiled, ipopt = CompiledModel(station.model, reuse=plant.newton.model), find_solver(solver)
    is_found = minimise(ipopt, compiled, problem.reaches())
    if is_found and problem.broken_limits():
        problem.put_limits_first()
        # If this search is lost, the variables stay at the first one's nearest design.
        minimise(ipopt, compiled, problem.reaches())
    if not is_found:
        return unsolved(count, FAILED, "the solver found no optimum; free less, or add limits")
    is_split = "area_split" in rules.free or count == 1
    areas = "free" if is_split else "equal" if start.design.proportions is None else "in the case's proportions"
    if reason := "; ".join(map(_breach, problem.broken_limits())) or impossibility(station, solved=True):
        hint = "" if is_split else f". The areas are {areas}; --free area_split may find a design"
        return unsolved(count, INFEASIBLE, reason + hint, is_searched=True)
    try:
        return solved(station, change_case(station.case, problem.changes()), areas, problem.binding_limits())
    except CaseError as error:
        return unsolved(count, FAILED, f"its best design cannot be written as a case: {error}")


def _breach(limit: Row) -> str:
    unit = limit["unit"] and f" {limit['unit']}"
    return (
        f"{limit['where']}: {limit['name'].replace('_', ' ')} must be {limit['sense']} {limit['limit']:.4g}{unit}, "
        f"and the nearest design has {limit['value']:.4g}{unit}"
    )


def _best_trial(start: Start, with_temperatures: bool) -> tuple[SolvedStation, Rules]:
    """Solve each trial, and return to the best, so that IPOPT starts in the right valley.

    A trial that breaks a limit, or whose heater misses its outlet, is still a start. Raises the error of the
    trials if none is: one that proves nothing before any that shows the plant to be impossible.
    """
    plant, best, errors = None, None, []
    for trial in start.trials:
        try:
            case = completed(start.design.case, trial, with_temperatures)
            plant = plant or SolvedStation(case, solve=False)
            _solve(plant, case, from_cold=best is None)
        except (CaseError, SolveError) as error:
            errors.append(error)
            continue
        station = plant.station
        rules = Rules(station, change_case(start.design.case, trial))
        breach = sum(max(-min(each.margins()), 0.0) / size_of(each) for each in rules.all(value_of))
        merit = len(faults_of(station, is_solved=True)), round(breach, 6), objective_of(station, value_of)
        if best is None or merit < best[0]:
            best = merit, case, plant.newton.model.values(), rules
    if plant is None or best is None:
        raise next((error for error in errors if type(error) in (CaseError, SolveError)), errors[0])
    specify(plant.station, best[1])
    plant.newton.model.load(best[2])
    return plant, best[3]


def _solve(plant: SolvedStation, case: Case, from_cold: bool) -> None:
    """Leave the plant at a solution of a case's equations in which every body works, or raise."""
    before, error = plant.newton.model.values(), None
    try:
        if from_cold:
            plant.station.case = case
            is_solved, error = plant.solve_equations()
        else:
            is_solved = plant.step_to(case)
    except ArithmeticError:
        is_solved = False
    working = (min(unit.area.value, unit.heat_duty[0].value) > 0 for unit in plant.station.evaporators)
    if not (is_solved and all(working)):
        plant.newton.model.load(before)
        raise error or SolveError("no solution was found")
