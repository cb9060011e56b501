"""Solving the design problem: at once if IPOPT can, and otherwise within a box that moves toward the optimum."""

from typing import Any

from pyomo.environ import check_optimal_termination, value

from idaes_filmevap.solver import CompiledModel
from idaes_filmevap.solver.lookup import solve_from_near

_OPTIONS = {"mu_init": 1e-4, "max_iter": 60}
_ROUNDS = 40
_SMALLEST_BOX = 0.01


def minimise(solver: Any, model: CompiledModel, reaches: list[tuple[Any, float, float]]) -> bool:
    """Leave the model at a local optimum, or return False.

    Far from the optimum, or on a flat objective, IPOPT's steps can leave the region where the film's equations
    resemble their linear forms, and it never finds its way back.

    Args:
        reaches: Each variable to confine, and how far it may move in one round: a distance plus a share of itself.
    """
    if _solve(solver, model):
        return True
    own_bounds, size = [variable.bounds for variable, _, _ in reaches], 1.0
    try:
        for _ in range(_ROUNDS):
            before = value(model.objective)
            walls = [_confine(*reach, bounds, size) for reach, bounds in zip(reaches, own_bounds, strict=True)]
            if not _solve(solver, model):
                size /= 3
                if size < _SMALLEST_BOX:
                    return False
                continue
            at_wall = any(abs(v.value - centre) > 0.98 * reach for v, centre, reach in walls)
            if not at_wall or before - value(model.objective) < 1e-7 * abs(before):
                return True
            size = min(1.5 * size, 1.0)
        return False
    finally:
        for (variable, _, _), bounds in zip(reaches, own_bounds, strict=True):
            variable.bounds = bounds


def _solve(solver: Any, model: CompiledModel) -> bool:
    """A failure leaves the variables as they were."""
    start = model.values()
    solved = check_optimal_termination(solve_from_near(solver, model, **_OPTIONS))
    if not solved:
        model.load(start)
    return solved


def _confine(variable: Any, distance: float, share: float, bounds: Any, size: float) -> tuple[Any, float, float]:
    centre, (lowest, highest) = variable.value, bounds
    reach = size * (distance + share * abs(centre))
    variable.setlb(centre - reach if lowest is None else max(centre - reach, lowest))
    variable.setub(centre + reach if highest is None else min(centre + reach, highest))
    return variable, centre, reach
