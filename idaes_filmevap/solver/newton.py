"""Newton's method and continuation for square models.

From a near point it is several times faster than IPOPT, so it serves start values and repeated solves.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import SuperLU, splu

from idaes_filmevap.errors import CaseError
from idaes_filmevap.solver.compile.model import CompiledModel
from idaes_filmevap.solver.equilibration import magnitudes, row_factors
from idaes_filmevap.solver.extrapolation import Trail

_TOLERANCE = 1e-10
_TRAIL_TOLERANCE = 1e-9
_PATH_TOLERANCE = 1e-5
_SHORTEST_STEP = 1e-3
# While the correction shrinks this fast, the old factors serve as well as new ones.
_FAST_CONTRACTION = 0.05
# Broyden's method gives up at a step of this many times a variable's size, or at this share of the step before.
_LONGEST_STEP, _SLOWEST_CONTRACTION = 2.0, 0.7
_MOST_CORRECTIONS = 16
# New factors cost about ten steps. Old ones need ever more steps as the model moves away from where they were made.
_STEPS_FOR_ONE_INVERSE = 80


class Inverse(NamedTuple):
    """The factors of a Jacobian whose rows have been scaled. Calling it multiplies by the inverse Jacobian."""

    factors: SuperLU
    row_scales: np.ndarray

    def __call__(self, right: np.ndarray) -> np.ndarray:
        return self.factors.solve((right.T * self.row_scales).T)

    def transposed(self, right: np.ndarray) -> np.ndarray:
        return self.factors.solve(right, "T") * self.row_scales


class NewtonSteps:
    """Newton's method on plain arrays, within bounds."""

    def __init__(
        self,
        residuals: Callable[[np.ndarray], np.ndarray],
        jacobian: Callable[[np.ndarray], csc_matrix],
        lower: np.ndarray,
        upper: np.ndarray,
    ) -> None:
        self._residuals, self._jacobian, self._lower, self._upper = residuals, jacobian, lower, upper
        self._last_inverse: Inverse | None = None
        self._steps_on_last_inverse = 0

    def clip(self, x: np.ndarray) -> np.ndarray:
        """Bring a point within the bounds."""
        return np.clip(x, self._lower, self._upper)

    def solve_near(
        self, start: np.ndarray, tolerance: float, iterations: int = 10, full_steps: int = 2
    ) -> np.ndarray | None:
        """Solve with the last factors if they serve, and otherwise with new ones. None if that fails."""
        start = self.clip(start)
        x = self._iterate_on_last_factors(start, tolerance)
        return self.iterate(start, 0.0, iterations, tolerance, full_steps) if x is None else x

    def factorise(self, x: np.ndarray) -> Inverse:
        """Factorise the Jacobian. Raises RuntimeError if it is singular."""
        jacobian = self._jacobian(x)
        factors = row_factors(jacobian, magnitudes(x))
        jacobian.data *= factors[jacobian.indices]
        if not np.isfinite(jacobian.data).all():
            raise RuntimeError("the Jacobian is not finite")
        # By default SuperLU pads small blocks with zeros, which makes these factors half as large again.
        self._last_inverse = Inverse(splu(jacobian, relax=1), factors)
        self._steps_on_last_inverse = 0
        return self._last_inverse

    def _iterate_on_last_factors(self, x: np.ndarray, tolerance: float) -> np.ndarray | None:
        """Broyden's method, in which each step corrects the last factors. That is far cheaper than making new ones."""
        if self._last_inverse is None or self._steps_on_last_inverse > _STEPS_FOR_ONE_INVERSE:
            return None
        sizes, contraction = magnitudes(x), 0.0
        steps: list[np.ndarray] = []
        for _ in range(_MOST_CORRECTIONS):
            self._steps_on_last_inverse += 1
            step = -self._last_inverse(self._residuals(x)) / sizes
            if not np.abs(step).max() < _LONGEST_STEP:
                return None
            for earlier, later in pairwise(steps):
                step += (step @ earlier) / (earlier @ earlier) * later
            if steps:
                last = steps[-1]
                contraction = math.sqrt((step @ step) / (last @ last))
                if contraction > _SLOWEST_CONTRACTION:
                    return None
                step /= 1 - (step @ last) / (last @ last)
            x = x + step * sizes
            if (x < self._lower).any() or (x > self._upper).any():
                return None
            # What is left is about the next step.
            if max(contraction, _FAST_CONTRACTION) * np.abs(step).max() < tolerance:
                return x
            steps.append(step)
        return None

    def iterate(
        self, x: np.ndarray, offset: np.ndarray | float, iterations: int, tolerance: float, full_steps: int = 0
    ) -> np.ndarray | None:
        """Damped Newton steps. Progress is judged on the next correction, which no scaling of rows affects."""
        correction = None
        for number in range(iterations):
            stale = correction is not None
            if correction is None:
                try:
                    inverse = self.factorise(x)
                except RuntimeError:  # singular
                    return None
                correction = -inverse(self._residuals(x) - offset)
            sizes = magnitudes(x)
            size = np.linalg.norm(correction / sizes)
            if not np.isfinite(size):
                return None
            if np.abs(correction / sizes).max() < tolerance:
                return np.clip(x + correction, self._lower, self._upper)
            length = 1.0
            while True:
                trial = self._within_bounds(x, length * correction)
                following = -inverse(self._residuals(trial) - offset)
                with np.errstate(over="ignore", invalid="ignore"):
                    contraction = np.linalg.norm(following / sizes) / size
                if contraction < 1 - length / 4 or (number < full_steps and not stale and np.isfinite(contraction)):
                    x = trial
                    break
                if stale:
                    break
                if size < 1e3 * tolerance:  # round-off allows no better
                    return x
                length /= 2.5
                if length < _SHORTEST_STEP:
                    return None
            correction = following if contraction < _FAST_CONTRACTION else None
        return None

    def _within_bounds(self, x: np.ndarray, step: np.ndarray) -> np.ndarray:
        """The step, with each variable that would cross a bound stopped short of it."""
        trial = x + step
        for bound, crossed in ((self._lower, trial < self._lower), (self._upper, trial > self._upper)):
            trial[crossed] = 0.1 * x[crossed] + 0.9 * bound[crossed]
        return trial


class Newton:
    """Solves a block's equations within its variables' bounds.

    The block's structure must not change after construction; fixed values and parameters may.

    Args:
        unbounded: Variables whose lower bounds are ignored, so that an impossible model shows what it lacks.
    """

    def __init__(self, block: Any, reuse: CompiledModel | None = None, unbounded: Iterable[Any] = ()) -> None:
        self.model = CompiledModel(block, reuse)
        free = len(self.model.variables) - len(self.model.constraints)
        if free or self.model.limits.any():
            raise CaseError(f"{block.name} is not a square set of equations: it has {free} degrees of freedom")
        ignored = {id(variable) for variable in unbounded}
        lower, upper = self.model.bounds()
        lower[[id(variable) in ignored for variable in self.model.variables]] = -np.inf
        self._steps = NewtonSteps(self.model.residuals, self.model.jacobian, lower, upper)

    def solve(self, iterations: int = 40, full_steps: int = 0) -> bool:
        """Solve from the variables' values, and change them only on success.

        Args:
            full_steps: So many steps are taken whole at first. From a near solution they cross a rounded
                corner, such as a feed that begins to flash, at which damped steps stall.
        """
        self.model.refresh()
        x = self._steps.solve_near(self.model.values(), _TOLERANCE, iterations, full_steps)
        if x is not None:
            self.model.load(x)
        return x is not None

    def solve_along(self, trail: Trail) -> np.ndarray | None:
        """Solve from where the last solutions lead, and give the solution. None if they lead nowhere near one."""
        self.model.refresh()
        if (start := trail.predict(self.model.given_values())) is None:
            return None
        if (x := self._steps.solve_near(start, _TRAIL_TOLERANCE, iterations=3, full_steps=0)) is not None:
            self.model.load(x)
        return x

    def follow(self) -> bool:
        """Solve by removing the present residuals step by step.

        On failure the variables hold the last point reached, which shows what stood in the way.
        """
        if self.solve():
            return True
        x = self._steps.clip(self.model.values())
        first_residuals = self.model.residuals(x)
        done, step = 0.0, 0.25
        for _ in range(120):
            goal = min(done + step, 1.0)
            tolerance = _TOLERANCE if goal == 1 else _PATH_TOLERANCE
            reached = self._steps.iterate(x, (1 - goal) * first_residuals, 12, tolerance)
            if reached is None:
                step = (goal - done) / 3
            else:
                x, done, step = reached, goal, 1.6 * step
            if done == 1 or step < 1e-5:
                break
        self.model.load(x)
        return done == 1

    def sensitivities(self, outputs: Sequence[Any], inputs: Sequence[Any]) -> np.ndarray:
        """The derivative of each output variable (rows) for each fixed variable (columns), at a solution."""
        x = self.model.values()
        response = -self._steps.factorise(x)(self.model.jacobian_fixed(x, inputs).toarray())
        rows = {id(variable): row for variable, row in zip(self.model.variables, response, strict=True)}
        return np.array([rows.get(id(each), [each is other for other in inputs]) for each in outputs], float)
