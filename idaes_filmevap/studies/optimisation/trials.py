"""Finding, among a start's trials, the solved plant from which the optimiser sets out."""

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.files import change_case
from idaes_filmevap.errors import CaseError, SolveError
from idaes_filmevap.plant.builder import specify
from idaes_filmevap.plant.diagnosis import faults_of
from idaes_filmevap.plant.simulate import SolvedStation
from idaes_filmevap.readers import value_of
from idaes_filmevap.studies.optimisation.goals import cost_of
from idaes_filmevap.studies.optimisation.retrofit import Kept
from idaes_filmevap.studies.optimisation.rules import Rules
from idaes_filmevap.studies.optimisation.starts import Start, completed


def best_trial(
    start: Start, kept: Kept, with_temperatures: bool, spare: list[SolvedStation]
) -> tuple[SolvedStation, Rules]:
    """Solve each trial, and return to the best, so that IPOPT starts in the right valley.

    A trial that breaks a limit, or whose heater misses its outlet, is still a start. Raises the error of the
    trials if none is: one that proves nothing before any that shows the plant to be impossible.

    Args:
        spare: A solved plant, if there is one, which is taken in place of a new one if it has the same structure.
    """
    plant, best, errors = None, None, []
    for trial in start.trials:
        try:
            case = completed(start.design.case, trial, with_temperatures)
            is_warm = best is not None
            if plant is None and spare and spare[0].station.case.structure == case.structure:
                plant, is_warm = spare.pop(), True
            plant = plant or SolvedStation(case, solve=False)
            _solve(plant, case, from_cold=not is_warm)
        except (CaseError, SolveError) as error:
            errors.append(error)
            continue
        station = plant.station
        rules = Rules(station, change_case(start.design.case, trial), kept)
        breach = sum(max(-min(each.margins()), 0.0) / rules.size_of(each) for each in rules.all(value_of))
        merit = len(faults_of(station, is_solved=True)), round(breach, 6), cost_of(station, value_of)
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
