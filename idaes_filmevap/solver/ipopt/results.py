"""Hand an outcome back in Pyomo's terms: results, variable values and suffixes."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pyomo.core import Model, Suffix
from pyomo.core.expr.symbol_map import SymbolMap
from pyomo.core.staleflag import StaleFlagManager
from pyomo.opt import Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition

from idaes_filmevap.solver.compile.model import CompiledModel
from idaes_filmevap.solver.internals import attach_solution, record_solution
from idaes_filmevap.solver.ipopt.nlp import SOLVED, Multipliers, Outcome

_OUT_OF_TIME = (SolverStatus.warning, TerminationCondition.maxTimeLimit)
_FAILED = (SolverStatus.error, TerminationCondition.internalSolverError)
_CONDITIONS = {
    **dict.fromkeys(SOLVED, (SolverStatus.ok, TerminationCondition.optimal)),
    "Infeasible_Problem_Detected": (SolverStatus.warning, TerminationCondition.infeasible),
    "Diverging_Iterates": (SolverStatus.warning, TerminationCondition.unbounded),
    "Maximum_Iterations_Exceeded": (SolverStatus.warning, TerminationCondition.maxIterations),
    "Maximum_CpuTime_Exceeded": _OUT_OF_TIME,
    "Maximum_WallTime_Exceeded": _OUT_OF_TIME,
    "Search_Direction_Becomes_Too_Small": (SolverStatus.warning, TerminationCondition.minStepLength),
    "User_Requested_Stop": (SolverStatus.aborted, TerminationCondition.userInterrupt),
    "Not_Enough_Degrees_Of_Freedom": (SolverStatus.error, TerminationCondition.invalidProblem),
    "Invalid_Problem_Definition": (SolverStatus.error, TerminationCondition.invalidProblem),
}


def summarise(model: CompiledModel, outcome: Outcome) -> SolverResults:
    results = SolverResults()
    solver, problem = results.solver, results.problem
    solver.status, solver.termination_condition = _CONDITIONS.get(outcome.status, _FAILED)
    solver.message = f"IPOPT: {outcome.status.replace('_', ' ').capitalize()}. {outcome.detail}".strip()
    solver.iterations = outcome.iterations
    problem.number_of_variables = len(model.variables)
    problem.number_of_constraints = len(model.constraints)
    problem.number_of_objectives = int(model.objective is not None)
    if model.objective is not None:
        problem.sense = model.objective.sense
    return results


def load_outcome(model: CompiledModel, outcome: Outcome) -> None:
    """Write the last iterate into the variables, and the multipliers into the block's import suffixes."""
    if np.isfinite(outcome.x).all():
        StaleFlagManager.mark_all_as_stale()
        model.load(outcome.x)
        StaleFlagManager.mark_all_as_stale(delayed=True)
    for name, components, numbers in _suffix_values(model, outcome):
        suffix = _suffix(model, name)
        if suffix is not None and suffix.import_enabled():
            suffix.clear_all_values()
            suffix.update(zip(components, numbers.tolist(), strict=True))
    if isinstance(model.block, Model):
        duals = _suffix(model, "dual")
        record_solution(model.block, _status(outcome), [] if duals is None else list(duals.items()))


def attach_outcome(model: CompiledModel, outcome: Outcome, results: SolverResults) -> None:
    """Store the outcome in the results, for `model.solutions.load_from(results)`."""
    solution, symbols = Solution(), SymbolMap()
    solution.status = _status(outcome)
    symbols.addSymbols((each, f"v{column}") for column, each in enumerate(model.variables))
    symbols.addSymbols((each, f"c{row}") for row, each in enumerate(model.constraints))
    for name, components, numbers in [("Value", model.variables, outcome.x), *_suffix_values(model, outcome)]:
        table, key = (solution.constraint, "Dual") if name == "dual" else (solution.variable, name)
        for component, number in zip(components, numbers.tolist(), strict=True):
            table.setdefault(symbols.getSymbol(component), {})[key] = number
    attach_solution(results, solution, symbols)


def _status(outcome: Outcome) -> SolutionStatus:
    return SolutionStatus.optimal if outcome.status in SOLVED else SolutionStatus.other


def start_multipliers(model: CompiledModel) -> Multipliers:
    """The multipliers for a warm start, from the suffixes `dual`, `ipopt_zL_in` and `ipopt_zU_in`."""

    def read(name: str, components: list[Any]) -> np.ndarray:
        suffix = _suffix(model, name)
        if suffix is None or not suffix.export_enabled():
            return np.zeros(len(components))
        return np.array([suffix.get(component, 0.0) for component in components], float)

    bounds = read("ipopt_zL_in", model.variables) + read("ipopt_zU_in", model.variables)
    return Multipliers(read("dual", model.constraints), bounds)


def _suffix_values(model: CompiledModel, outcome: Outcome) -> Iterator[tuple[str, list[Any], np.ndarray]]:
    duals, bounds = outcome.multipliers
    # Raising a lower bound can only make the objective worse.
    at_lower = bounds * (1 if model.objective is None else int(model.objective.sense)) > 0
    yield "dual", model.constraints, duals
    yield "ipopt_zL_out", model.variables, np.where(at_lower, bounds, 0.0)
    yield "ipopt_zU_out", model.variables, np.where(at_lower, 0.0, bounds)


def _suffix(model: CompiledModel, name: str) -> Any:
    found = None if model.block.is_indexed() else model.block.component(name)
    return found if isinstance(found, Suffix) and found.active else None
