"""Solving a case: once, or many times over on one compiled model."""

import logging
from collections.abc import Hashable

import numpy as np
from pyomo.environ import check_optimal_termination

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.files import change_case
from idaes_filmevap.errors import CaseError, ImpossiblePlant, SolveError
from idaes_filmevap.plant.builder import specify, wire
from idaes_filmevap.plant.diagnosis import impossibility
from idaes_filmevap.plant.extraction import Answer, read_answer, read_result
from idaes_filmevap.plant.initialization.start import find_start, signed_variables
from idaes_filmevap.plant.station import Station
from idaes_filmevap.readers import Component
from idaes_filmevap.results.result import Result
from idaes_filmevap.solver.equilibration import write_scaling
from idaes_filmevap.solver.extrapolation import Trail
from idaes_filmevap.solver.lookup import find_solver, solve_from_near
from idaes_filmevap.solver.newton import Newton

_log = logging.getLogger(__name__)
_MOST_MODELS = 12
_NO_SOLUTION = (
    "no solution was found, and nothing at the last point shows why; check the sizes and temperatures against "
    "the duty, or design for equal areas first and rate from there"
)


def simulate(case: Case, solver: str | None = None) -> Result:
    """Solve a case from a cold start.

    Args:
        case: The plant to solve, for whatever the case leaves out.
        solver: The name of a Pyomo solver, in place of the bundled IPOPT.

    Returns:
        The solved plant. It may break a limit, so read its ``findings``.

    Raises:
        CaseError: The solver is not installed.
        SolveError: The plant has no solution, or none was found. The message says why.
    """
    chosen = find_solver(solver)
    plant = SolvedStation(case)
    plant.confirm(chosen)
    return read_result(plant.station)


def build(case: Case) -> Component:
    """Build the IDAES model of a case, to extend it or to solve it yourself.

    Args:
        case: The plant to build.

    Returns:
        A Pyomo ``ConcreteModel`` with the flowsheet ``fs``, in which the nth effect or body is ``fs.effect_n``. It is
        square and scaled, and its variables hold the solution, in SI units and USD.

    Raises:
        SolveError: The plant has no solution, or none was found.
    """
    plant = SolvedStation(case)
    write_scaling(plant.newton.model)
    return plant.station.model


class Simulator:
    """Solves one case after another, faster than :func:`simulate` where they differ only in numbers.

    Such cases share a compiled model. Each starts from the last solution, by Newton's method, and from cold if that
    fails. The order of the cases changes their results by round-off only.

    Args:
        solver: The name of a Pyomo solver that also solves each case, which is slower.

    Raises:
        CaseError: The solver is not installed.
    """

    def __init__(self, solver: str | None = None) -> None:
        self._solver = None if solver is None else find_solver(solver)
        self._plants: dict[Hashable, SolvedStation] = {}

    def simulate(self, case: Case) -> Result:
        """Solve a case, and return its whole result.

        Raises:
            SolveError: The plant has no solution, or none was found. The simulator can still be used.
        """
        return read_result(self._solve(case))

    def answer(self, case: Case) -> Answer:
        """Solve a case, and return only its ``summary`` and ``findings``, which is faster than the whole result.

        Raises:
            SolveError: The plant has no solution, or none was found. The simulator can still be used.
        """
        return read_answer(self._solve(case))

    def _solve(self, case: Case) -> Station:
        plant = self._plants.get(case.structure)
        if plant is None:
            if len(self._plants) >= _MOST_MODELS:
                del self._plants[next(iter(self._plants))]
            plant = self._plants[case.structure] = SolvedStation(case, solve=False)
        plant.move_to(case)
        if self._solver is not None:
            plant.confirm(self._solver)
        return plant.station


class SolvedStation:
    """A station together with its compiled equations, kept at a solution."""

    def __init__(self, case: Case, solve: bool = True) -> None:
        self.station = wire(case)
        specify(self.station, case)
        self.newton = Newton(self.station.model, unbounded=signed_variables(self.station))
        _log.info("Built %d units, with %d equations", len(self.station.units), len(self.newton.model.constraints))
        self._blank = self.newton.model.values()
        self._solution: np.ndarray | None = None
        self._trail = Trail()
        if solve:
            self.move_to(case)

    def move_to(self, case: Case) -> None:
        """Solve a case of the same structure. Raises SolveError."""
        x = None if self._solution is None else self._step_along(case)
        if x is None or impossibility(self.station, solved=True):
            self.station.case, x = case, None
            try:
                self._solve_from_cold()
            except SolveError:
                if self._solution is not None:
                    self.newton.model.load(self._solution)
                raise
        self._solution = self.newton.model.values() if x is None else x
        self._trail.add(self.newton.model.given_values(), self._solution)

    def _step_along(self, case: Case) -> np.ndarray | None:
        specify(self.station, case)
        x = self.newton.solve_along(self._trail)
        return self.newton.model.values() if x is None and self.newton.solve(iterations=15, full_steps=3) else x

    def step_to(self, case: Case) -> bool:
        """Solve the equations of a case from the present values, whether or not their solution is a plant."""
        specify(self.station, case)
        return self.newton.solve(iterations=15, full_steps=3)

    def solve_equations(self) -> tuple[bool, SolveError | None]:
        """Start from cold. Returns whether the equations are solved, and why there is no plant if there is none."""
        station, newton = self.station, self.newton
        newton.model.load(self._blank)
        lump_is_solved = find_start(station, newton)
        reason = impossibility(station, solved=lump_is_solved)
        # The lump is only near the film, so what it finds impossible is still tried, though not at length.
        is_solved = newton.solve() if reason else newton.follow()
        _log.info("Newton's method on the whole model: %s", "solved" if is_solved else "no solution")
        if is_solved:
            reason = impossibility(station, solved=True)
            return True, ImpossiblePlant(reason) if reason else None
        if reason and lump_is_solved:
            return False, ImpossiblePlant(reason)
        return False, SolveError(reason or impossibility(station, solved=False) or _NO_SOLUTION)

    def confirm(self, solver: Component) -> None:
        """Have a Pyomo solver solve the model from its present values."""
        results = solve_from_near(solver, self.newton.model)
        _log.info("The solver, from that point: %s", results.solver.termination_condition)
        if not check_optimal_termination(results):
            raise SolveError(f"the solver found no solution: {results.solver.termination_condition}")
        if reason := impossibility(self.station, solved=True):
            raise ImpossiblePlant(reason)

    def _solve_from_cold(self) -> None:
        try:
            _, error = self.solve_equations()
            if error and not self._try_from_thicker_product():
                raise error
        except ArithmeticError as error:
            raise SolveError(_NO_SOLUTION) from error

    def _try_from_thicker_product(self) -> bool:
        """With little to evaporate, flashing rivals the steam and misleads the start. Come from a larger duty."""
        case = self.station.case
        if case.product.brix is None or case.product.brix > (thicker := min(2.5 * case.feed.brix, 75.0)):
            return False
        _log.info("Trying again from a product of %g Brix", thicker)
        try:
            self.station.case = change_case(case, {"product.brix": thicker})
            if self.solve_equations()[1]:
                return False
        except CaseError:
            return False
        finally:
            specify(self.station, case)
        for brix in case.product.brix + (thicker - case.product.brix) * 0.6 ** np.arange(1, 11):
            self.station.product.mass_frac_comp["solids"].fix(float(brix) / 100)
            if not self.newton.follow():
                return False
        specify(self.station, case)
        return self.newton.follow() and not impossibility(self.station, solved=True)
