"""Solving a case: once, or many times over on one compiled model."""

from typing import Any

import numpy as np
from pyomo.environ import check_optimal_termination

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.files import change_case
from idaes_filmevap.errors import CaseError, SolveError
from idaes_filmevap.plant.builder import wire
from idaes_filmevap.plant.diagnosis import impossibility
from idaes_filmevap.plant.extraction import read_result
from idaes_filmevap.plant.initialization.start import (
    find_start,
    rough_design_fault,
    signed_variables,
    start_from_design,
)
from idaes_filmevap.plant.specify import specify
from idaes_filmevap.plant.station import Station
from idaes_filmevap.results.result import Result
from idaes_filmevap.solver.equilibration import write_scaling
from idaes_filmevap.solver.lookup import find_solver, solve_from_near
from idaes_filmevap.solver.newton import Newton

_NO_SOLUTION = (
    "no solution was found, and nothing at the last point shows why; check the sizes and temperatures against "
    "the duty, or design for equal areas first and rate from there"
)


def simulate(case: Case, solver: str | None = None) -> Result:
    """Solve a case from a cold start, with the bundled IPOPT or with any Pyomo solver by name.

    Raises:
        SolveError: The plant has no solution, or none was found. The message says why.
    """
    chosen = find_solver(solver)
    plant = SolvedStation(case)
    plant.confirm(chosen)
    return read_result(plant.station)


def build(case: Case) -> Any:
    """The case's IDAES model: square, scaled, and with its solution as the start values."""
    plant = SolvedStation(case)
    write_scaling(plant.newton.model)
    return plant.station.model


class Simulator:
    """Solves one case after another. Cases that differ only in numbers share a compiled model.

    Each starts from the last solution, by Newton's method, and from cold if that fails. The order of the
    cases changes their results by round-off only. A named Pyomo ``solver`` also solves each case, which is slower.
    """

    def __init__(self, solver: str | None = None) -> None:
        self._solver = None if solver is None else find_solver(solver)
        self._plants: dict[Any, SolvedStation] = {}

    def simulate(self, case: Case) -> Result:
        """As :func:`simulate`."""
        plant = self._plants.get(case.structure)
        if plant is None:
            if len(self._plants) >= 12:
                del self._plants[next(iter(self._plants))]
            plant = self._plants[case.structure] = SolvedStation(case, solve=False)
        plant.move_to(case)
        if self._solver is not None:
            plant.confirm(self._solver)
        return read_result(plant.station)


class SolvedStation:
    """A station together with its compiled equations, kept at a solution."""

    def __init__(self, case: Case, solve: bool = True) -> None:
        self.station: Station = wire(case)
        specify(self.station, case)
        self.newton = Newton(self.station.model, unbounded=signed_variables(self.station))
        self._blank = self.newton.model.values()
        self._solution: Any = None
        if solve:
            self.move_to(case)

    def move_to(self, case: Case, cold_if_needed: bool = True) -> None:
        """Solve a case of the same structure. Raises SolveError."""
        if self._solution is not None:
            specify(self.station, case)
            if self.newton.solve(iterations=15, full_steps=3) and not impossibility(self.station, solved=True):
                self._solution = self.newton.model.values()
                return
        self.station.case = case
        try:
            if not cold_if_needed:
                raise SolveError("no solution lies near the last one")
            self._solve_from_cold()
        except SolveError:
            if self._solution is not None:
                self.newton.model.load(self._solution)
            raise
        self._solution = self.newton.model.values()

    def confirm(self, solver: Any) -> None:
        """Have a Pyomo solver solve the model from its present values."""
        results = solve_from_near(solver, self.newton.model)
        if not check_optimal_termination(results):
            raise SolveError(f"the solver found no solution: {results.solver.termination_condition}")
        if reason := impossibility(self.station, solved=True):
            raise SolveError(reason)

    def _solve_from_cold(self) -> None:
        try:
            reason = self._try_from_cold()
            if reason and not self._try_from_thicker_product():
                raise SolveError(reason)
        except ArithmeticError as error:
            raise SolveError(_NO_SOLUTION) from error

    def _try_from_cold(self) -> str | None:
        """Returns why it failed, or None."""
        station, newton = self.station, self.newton
        newton.model.load(self._blank)
        lump_solved = find_start(station, newton)
        reason = impossibility(station, solved=lump_solved)
        solved = newton.solve() if reason else newton.follow()
        if not solved:
            reason = reason or impossibility(station, solved=False)
            # The lump is only near the film, so what it finds impossible is tried again by the slower way.
            newton.model.load(self._blank)
            if station.tubes and start_from_design(station, newton):
                solved = newton.follow()
                reason = impossibility(station, solved=False) or reason
        if solved:
            return impossibility(station, solved=True)
        if reason is None:
            newton.model.load(self._blank)
            likely = rough_design_fault(station, newton)
            return f"most likely, {likely}" if likely else _NO_SOLUTION
        return reason

    def _try_from_thicker_product(self) -> bool:
        """With little to evaporate, flashing rivals the steam and misleads the start. Come from a larger duty."""
        case = self.station.case
        if case.product.brix is None or case.product.brix > (thicker := min(2.5 * case.feed.brix, 75.0)):
            return False
        try:
            self.station.case = change_case(case, {"product.brix": thicker})
            if self._try_from_cold():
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
