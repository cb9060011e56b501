"""The solver keeps its compiled problem when it may, and never when it may not."""

import pyomo.environ as pyo
import pytest
from pyomo.common.errors import PyomoException

from idaes_filmevap.errors import CaseError
from idaes_filmevap.solver import SOLVER_NAME, CompiledModel


@pytest.fixture
def m():
    """Push x up against whichever of its limits is lowest: at first x = p k = 6."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(initialize=1, bounds=(-1, 20))
    m.k, m.top = pyo.Var(initialize=2, bounds=(0, 3)), pyo.Var(initialize=15)
    m.k.fix()
    m.top.fix()
    m.p, m.cap, m.ceiling = (pyo.Param(initialize=number, mutable=True) for number in (3, 12, 20))
    m.x.setub(m.ceiling)
    m.inner = pyo.Expression(expr=m.p * m.k)
    m.outer = pyo.Expression(expr=m.inner - m.x)
    m.b = pyo.Block()
    m.b.main = pyo.Constraint(expr=m.outer >= 0)
    m.capped = pyo.Constraint(expr=m.x <= m.cap)
    m.ranged = pyo.Constraint(expr=pyo.inequality(-5, m.x, m.top))
    m.spare = pyo.Constraint(expr=m.x <= 1)
    m.spare.deactivate()
    m.more = pyo.ConstraintList()
    m.goal = pyo.Objective(expr=m.x, sense=pyo.maximize)
    return m


def replace(m, name, component):
    m.del_component(name)
    m.add_component(name, component)


NEW_NUMBERS = {
    "fixed value": (lambda m: m.k.fix(1), 3),
    "parameter": (lambda m: m.p.set_value(2), 4),
    "bound": (lambda m: m.x.setub(2.5), 2.5),
    "parameter in a bound": (lambda m: m.ceiling.set_value(1.5), 1.5),
    "domain": (lambda m: setattr(m.x, "domain", pyo.UnitInterval), 1),
    "parameter as a limit": (lambda m: m.cap.set_value(5), 5),
    "fixed variable as a limit": (lambda m: m.top.fix(4.5), 4.5),
}
NEW_STRUCTURE = {
    "unfix": (lambda m: m.k.unfix(), 9),
    "fix": (lambda m: m.x.fix(2), 2),
    "add": (lambda m: m.add_component("new", pyo.Constraint(expr=m.x <= 2)), 2),
    "append": (lambda m: m.more.add(m.x == 3), 3),
    "remove": (lambda m: m.b.del_component("main"), 12),
    "replace": (lambda m: replace(m, "capped", pyo.Constraint(expr=m.x <= 4)), 4),
    "activate": (lambda m: m.spare.activate(), 1),
    "deactivate": (lambda m: m.b.main.deactivate(), 12),
    "swap": (lambda m: (m.capped.deactivate(), m.spare.activate()), 1),
    "deactivate block": (lambda m: m.b.deactivate(), 12),
    "constraint": (lambda m: m.b.main.set_value(m.x <= 7), 7),
    "named expression": (lambda m: m.outer.set_value(5 - m.x), 5),
    "nested expression": (lambda m: m.inner.set_value(m.p + m.k), 5),
    "expression in place": (lambda m: setattr(m, "outer", m.outer.__iadd__(1)), 7),
    "sense": (lambda m: m.goal.set_sense(pyo.minimize), -1),
    "objective": (lambda m: m.goal.set_value(-((m.x - 2) ** 2)), 2),
    "new objective": (lambda m: replace(m, "goal", pyo.Objective(expr=(m.x - 3) ** 2)), 3),
}


@pytest.mark.parametrize("name", NEW_NUMBERS | NEW_STRUCTURE)
def test_each_change_reaches_the_answer(m, name):
    change, expected = (NEW_NUMBERS | NEW_STRUCTURE)[name]
    solver = pyo.SolverFactory(SOLVER_NAME)
    solver.solve(m)
    assert m.x.value == pytest.approx(6)
    change(m)
    pyo.assert_optimal_termination(solver.solve(m))
    assert m.x.value == pytest.approx(expected)
    assert solver.compilations == (1 if name in NEW_NUMBERS else 2)


def test_a_named_expression_may_hold_a_plain_number(m):
    for number in range(200):  # More than Pyomo keeps ready-made constants for
        m.inner.set_value(number + 0.5)
        assert CompiledModel(m).is_current()


def test_a_freed_limit_of_a_range_is_refused(m):
    solver = pyo.SolverFactory(SOLVER_NAME)
    solver.solve(m)
    m.top.unfix()
    with pytest.raises((ValueError, PyomoException), match="variable upper bound"):
        solver.solve(m)


def test_a_given_compilation_is_used_only_while_it_is_current(m):
    solver, compiled = pyo.SolverFactory(SOLVER_NAME), CompiledModel(m)
    m.p = 2
    solver.solve(m, compiled=compiled)
    assert (m.x.value, solver.compilations) == (pytest.approx(4), 0)
    m.spare.activate()
    solver.solve(m, compiled=compiled)
    assert (m.x.value, solver.compilations) == (pytest.approx(1), 1)
    with pytest.raises(CaseError, match="no longer fit"):
        solver.solve(m, compiled=compiled, scaling=([1], [1, 1, 1]))


def test_freeing_a_variable_keeps_the_translation(m):
    before = CompiledModel(m)
    m.k.unfix()
    after = CompiledModel(m, reuse=before)
    assert not before.is_current()
    assert after.translation is before.translation
    assert sorted(each.name for each in after.variables) == ["k", "x"]


def test_one_solver_serves_a_clone_without_touching_the_original(m):
    solver = pyo.SolverFactory(SOLVER_NAME)
    solver.solve(m)
    twin = m.clone()
    twin.p = 1
    solver.solve(twin)
    assert (m.x.value, twin.x.value) == pytest.approx((6, 2))
