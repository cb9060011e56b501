"""Repeated solves on old factors, checked against a closed form."""

import numpy as np
import pytest
from scipy.sparse import csc_matrix

from idaes_filmevap.solver.newton import NewtonSteps


class Powers:
    """x0 = a**(1/3), and each later x is the root of the one before plus a."""

    def __init__(self):
        self.a, self.factorised = 2.0, 0

    def residuals(self, x):
        return np.array([x[0] ** 3, *(x[1:] ** 2 - x[:-1])]) - self.a

    def jacobian(self, x):
        self.factorised += 1
        return csc_matrix(np.diag([3 * x[0] ** 2, *(2 * x[1:])]) - np.eye(len(x), k=-1))

    def solution(self):
        x = [self.a ** (1 / 3)]
        for _ in range(5):
            x.append((x[-1] + self.a) ** 0.5)
        return np.array(x)


def solve_in_turn(values):
    system = Powers()
    steps, x = NewtonSteps(system.residuals, system.jacobian, np.zeros(6), np.full(6, np.inf)), system.solution()
    for system.a in values:
        x = steps.solve_near(x, 1e-10, iterations=40)
        assert x == pytest.approx(system.solution(), rel=1e-9)
    return system.factorised


def test_scattered_points_mostly_share_their_factors():
    assert solve_in_turn(np.random.default_rng(0).uniform(1.5, 2.5, 100)) < 40


def test_a_leap_gets_new_factors():
    assert solve_in_turn([2.0, 500.0, 0.01]) > 3
