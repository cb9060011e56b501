"""A compiled model as the scaled problem that IPOPT sees, with every derivative supplied."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple, TextIO

import casadi as ca
import numpy as np

from idaes_filmevap.solver.compile.assembly import take
from idaes_filmevap.solver.compile.model import CompiledModel, Pattern, renumbering
from idaes_filmevap.solver.equilibration import WARM_START
from idaes_filmevap.solver.ipopt import library as ipopt
from idaes_filmevap.solver.scaling import Scaling

_DEFAULT_TOLERANCE = 1e-8
_DEFAULT_VIOLATION, _ACCEPTABLE_VIOLATION = 1e-4, 1e-2
_ROUND_OFF = 1e-12
_KEPT_SOLVERS = 4
SOLVED = ("Solve_Succeeded", "Solved_To_Acceptable_Level", "Feasible_Point_Found")


class Multipliers(NamedTuple):
    """The unscaled change of the objective with each constraint's limit and each variable's bound."""

    constraints: np.ndarray
    bounds: np.ndarray


class Outcome(NamedTuple):
    """The end of a solve. `status` is IPOPT's own name for it."""

    status: str
    iterations: int
    x: np.ndarray
    multipliers: Multipliers
    detail: str = ""


class Nlp:
    """Fixed values, parameters and scaling factors are inputs, so that none needs a new set-up."""

    def __init__(self, model: CompiledModel) -> None:
        self.model = model
        slot_count, variable_count = len(model.point), len(model.variables)
        self._column_of = renumbering(model.free_slots, slot_count)
        # A constraint without free variables would cost IPOPT a degree of freedom.
        self._live = model.translation.rows.depends_on(self._column_of >= 0)
        self._rows = np.flatnonzero(self._live)
        self._solvers: dict[str, ca.Function] = {}

        sizes = [0, slot_count, variable_count, len(self._rows), 1]
        self._x, self._p = ca.MX.sym("x", variable_count), ca.MX.sym("p", sum(sizes))
        given, self._x_size, self._row_scale, self._goal_scale = ca.vertsplit(self._p, np.cumsum(sizes).tolist())
        sources = np.where(self._column_of >= 0, self._column_of, variable_count + np.arange(slot_count))
        self._point = take(ca.vertcat(self._x * self._x_size, given), sources)

    def solve(
        self, options: dict[str, Any], scaling: Scaling, start: Multipliers | None, log: Sequence[TextIO]
    ) -> Outcome:
        """Solve from the variables' values. The Pyomo model is left as it is.

        IPOPT sees only the scaled problem, so its test of the unscaled violation is made here. A point that fails
        it is solved on, with a tolerance that allows for the scaling.
        """
        outcome = self._solve_scaled(self.model.values(), options, scaling, start, log)
        tolerance = options.get("constr_viol_tol", _DEFAULT_VIOLATION)
        if outcome.status not in SOLVED or not (broken := self._broken(outcome, options)).any():
            return outcome
        smallest = min(scaling.constraints[broken].min(), scaling.variables.min(), 1.0)
        tight = {"constr_viol_tol": tolerance * smallest, "bound_relax_factor": 0.0, "acceptable_iter": 0}
        again = self._solve_scaled(outcome.x, options | WARM_START | tight | {"max_iter": 50}, scaling, None, log)
        again = again._replace(iterations=outcome.iterations + again.iterations, status=outcome.status)
        if not (broken := self._broken(again, options)).any():
            return again
        detail = f"'{self.model.constraints[broken.argmax()].name}' holds only within its scaling factor."
        return again._replace(status="Infeasible_Problem_Detected", detail=detail)

    def _broken(self, outcome: Outcome, options: dict[str, Any]) -> np.ndarray:
        """Which constraints are violated, unscaled, by more than IPOPT's tolerance and the round-off of their terms."""
        tolerance = options.get("constr_viol_tol", _DEFAULT_VIOLATION)
        if outcome.status == "Solved_To_Acceptable_Level":
            tolerance = options.get("acceptable_constr_viol_tol", _ACCEPTABLE_VIOLATION)
        body = self.model.residuals(outcome.x)
        excess = np.abs(body - np.clip(body, *self.model.limits))
        if (excess <= tolerance).all():
            return np.zeros(len(body), bool)
        terms = np.nan_to_num(abs(self.model.jacobian(outcome.x)) @ np.abs(outcome.x), posinf=0.0)
        return ~(excess <= tolerance + _ROUND_OFF * terms)

    def _solve_scaled(
        self, x: np.ndarray, options: dict[str, Any], scaling: Scaling, start: Multipliers | None, log: Sequence[TextIO]
    ) -> Outcome:
        model, (lower, upper) = self.model, self.model.bounds()
        zero = Multipliers(np.zeros(len(model.constraints)), np.zeros(len(x)))
        if conflict := self._conflict(x, lower, upper, scaling, options.get("tol", _DEFAULT_TOLERANCE)):
            return Outcome("Infeasible_Problem_Detected", 0, x, zero, conflict)
        if not len(x):
            return Outcome("Solve_Succeeded", 0, x, zero, "There is no free variable.")

        x_scale, row_scale = scaling.variables, scaling.constraints[self._rows]
        goal_scale = scaling.objective * (1 if model.objective is None else int(model.objective.sense))
        row_lower, row_upper = model.limits[:, self._rows] * row_scale
        arguments = {
            "x0": x * x_scale,
            "lbx": lower * x_scale,
            "ubx": upper * x_scale,
            "lbg": row_lower,
            "ubg": row_upper,
            "p": np.concatenate([model.point, 1 / x_scale, row_scale, [goal_scale]]),
        }
        if start is not None:
            arguments["lam_g0"] = -goal_scale * start.constraints[self._rows] / row_scale
            arguments["lam_x0"] = -goal_scale * start.bounds / x_scale
        answer, status, iterations = ipopt.run(self._solver(options, bool(log)), arguments, log)

        duals = np.zeros(len(model.constraints))
        duals[self._rows] = -answer["lam_g"] * row_scale / goal_scale
        x = answer["x"] / x_scale
        if options.get("honor_original_bounds") == "yes":
            x = np.clip(x, lower, upper)  # Unscaling can round a value off its bound.
        return Outcome(status, iterations, x, Multipliers(duals, -answer["lam_x"] * x_scale / goal_scale))

    def _conflict(self, x: np.ndarray, lower: np.ndarray, upper: np.ndarray, scaling: Scaling, tol: Any) -> str:
        """What makes the problem infeasible whatever the free variables do, or nothing."""
        model = self.model
        row_lower, row_upper = model.limits
        for items, low, high in ((model.variables, lower, upper), (model.constraints, row_lower, row_upper)):
            crossed = (low > high) | (low == np.inf) | (high == -np.inf)
            if crossed.any():
                return f"The bounds of '{items[crossed.argmax()].name}' leave it no value."
        if (fixed := model.fixed_out_of_bounds(_DEFAULT_TOLERANCE)) is not None:
            return f"'{fixed.name}' is fixed at {fixed.value:g}, outside its bounds {fixed.bounds}."
        if not self._live.all():
            body = model.residuals(x)
            excess = np.abs(body - np.clip(body, row_lower, row_upper)) * scaling.constraints
            broken = ~self._live & ~(excess <= tol)
            if broken.any():
                return f"'{model.constraints[broken.argmax()].name}' has no free variable and does not hold."
        return ""

    def _solver(self, options: dict[str, Any], tee: bool) -> ca.Function:
        key = repr(sorted(options.items()))
        if key not in self._solvers:
            if len(self._solvers) == _KEPT_SOLVERS:
                del self._solvers[next(iter(self._solvers))]
            derivatives = {"grad_f": self._gradient, "jac_g": self._jacobian}
            if options.get("hessian_approximation") != "limited-memory":
                derivatives["hess_lag"] = self._hessian
            self._solvers[key] = ipopt.create(self._problem, derivatives, options, tee)
        return self._solvers[key]

    @cached_property
    def _problem(self) -> dict[str, ca.MX]:
        translation = self.model.translation
        return {
            "x": self._x,
            "p": self._p,
            "f": self._goal_scale * translation.goal.values(self._point),
            "g": self._row_scale * take(translation.rows.values(self._point), self._rows),
        }

    @cached_property
    def _gradient(self) -> ca.Function:
        entries = self.model.translation.goal.jacobian
        pattern = Pattern.select(entries.rows, self._column_of[entries.columns], (1, self._x.numel()))
        gradient = self._first_derivatives(entries.function, pattern, self._goal_scale)
        return ca.Function("grad_f", [self._x, self._p], [self._problem["f"], ca.densify(gradient.T)])

    @cached_property
    def _jacobian(self) -> ca.Function:
        entries = self.model.translation.rows.jacobian
        rows = renumbering(self._rows, len(self._live))[entries.rows]
        pattern = Pattern.select(rows, self._column_of[entries.columns], (len(self._rows), self._x.numel()))
        matrix = self._first_derivatives(entries.function, pattern, self._row_scale)
        # IPOPT never reads the first output, the constraints' values, from this function.
        return ca.Function("jac_g", [self._x, self._p], [ca.MX.zeros(len(self._rows)), matrix])

    def _first_derivatives(self, function: ca.Function, pattern: Pattern, row_scale: ca.MX) -> ca.MX:
        non_zeros = take(function(self._point), pattern.sources)
        return _matrix(pattern, non_zeros * take(row_scale, pattern.rows) * take(self._x_size, _columns(pattern)))

    @cached_property
    def _hessian(self) -> ca.Function:
        goal, rows = self.model.translation.goal.hessian, self.model.translation.rows.hessian
        goal_weight, row_weights = ca.MX.sym("lam_f"), ca.MX.sym("lam_g", len(self._rows))
        # Constraints that IPOPT does not see take the zero at the front.
        weights = take(ca.vertcat(0, row_weights * self._row_scale), renumbering(self._rows, len(self._live)) + 1)
        terms = ca.vertcat(
            goal.function(self._point, goal_weight * self._goal_scale), rows.function(self._point, weights)
        )
        pairs = self._column_of[np.hstack([[goal.rows, goal.columns], [rows.rows, rows.columns]])]
        pattern, total = _summed_upper_triangle(terms, pairs, self._x.numel())
        matrix = _matrix(pattern, total * take(self._x_size, pattern.rows) * take(self._x_size, _columns(pattern)))
        return ca.Function("hess_lag", [self._x, self._p, goal_weight, row_weights], [matrix])


def _summed_upper_triangle(terms: ca.MX, pairs: np.ndarray, size: int) -> tuple[Pattern, ca.MX]:
    """Add up the terms that fall on the same pair of free variables."""
    rows, columns = np.sort(pairs, axis=0)
    kept = np.flatnonzero(rows >= 0)
    places, place_of_term = np.unique(columns[kept] * size + rows[kept], return_inverse=True)
    pattern = Pattern.select(places % size, places // size, (size, size))
    adder = ca.Sparsity(len(places), len(kept), list(range(len(kept) + 1)), place_of_term.tolist())
    return pattern, ca.mtimes(ca.DM(adder, 1.0), take(terms, kept))


def _columns(pattern: Pattern) -> np.ndarray:
    return np.arange(pattern.shape[1]).repeat(np.diff(pattern.column_starts))


def _matrix(pattern: Pattern, non_zeros: ca.MX) -> ca.MX:
    sparsity = ca.Sparsity(*pattern.shape, pattern.column_starts.tolist(), pattern.rows.tolist())
    return ca.sparsity_cast(ca.densify(non_zeros), sparsity) if len(pattern.rows) else ca.MX(*pattern.shape)
