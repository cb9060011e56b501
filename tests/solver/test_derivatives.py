"""The compiled model, checked against Pyomo's own evaluation and differentiation."""

import math

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.core.expr.calculus.derivatives import Modes, differentiate
from pyomo.core.expr.numeric_expr import MaxExpression, MinExpression

from idaes_filmevap.errors import CaseError
from idaes_filmevap.solver import CompiledModel, jacobian
from idaes_filmevap.solver.compile.shapes import shape_of
from idaes_filmevap.solver.ipopt.nlp import Nlp


def pair(x=0.3, y=0.7):
    m = pyo.ConcreteModel()
    m.x, m.y = pyo.Var(initialize=x), pyo.Var(initialize=y)
    m.p = pyo.Param(initialize=1.5, mutable=True)
    m.named = pyo.Expression(expr=m.x * m.y + 1)
    return m


def chain(size=6):
    """Repeated shapes with shared subexpressions, varying constants and a fixed variable."""
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(size), initialize=lambda m, i: 0.4 + 0.1 * i)
    m.k = pyo.Var(initialize=1.3)
    m.k.fix()
    m.p = pyo.Param(range(size), initialize=lambda m, i: 1.0 + i, mutable=True)

    @m.Constraint(range(size))
    def link(m, i):
        shared = m.x[i] * m.x[(i + 2) % size] + (2.5 + i)
        return pyo.log(shared) * shared**m.k + m.p[i] / m.x[size - 1 - i] == 3.5 * m.x[i] ** 3

    m.line = pyo.Constraint(expr=sum((i + 2) * m.x[i] for i in m.x) <= 40)
    m.constant = pyo.Constraint(expr=m.k**2 >= 1)
    m.goal = pyo.Objective(expr=sum(pyo.exp(m.x[i] * m.x[0]) for i in m.x) * m.k)
    return m


def pyomo_jacobian(expressions, variables):
    return np.array([differentiate(each, wrt_list=variables) for each in expressions])


SMOOTH = ["exp", "log", "log10", "sqrt", "sin", "cos", "tan", "asin", "acos", "atan"]
HYPERBOLIC = ["sinh", "cosh", "tanh", "asinh", "atanh"]
EXPRESSIONS = {name: lambda m, name=name: getattr(pyo, name)(m.x * m.y) for name in SMOOTH + HYPERBOLIC} | {
    "acosh": lambda m: pyo.acosh(m.named),
    "abs": lambda m: abs(m.x - m.y),
    "rounding": lambda m: pyo.ceil(m.x) * m.y + pyo.floor(m.y + 2) * m.x,
    "powers": lambda m: m.x**m.y + 2**m.x + m.y**m.p + (-m.x) ** 3 + m.y**-2.0,
    "linear": lambda m: 2 * m.x - m.p * m.y + 4 + m.p,
    "parameters only": lambda m: m.x * pyo.exp(-m.p) / (m.p + 1) ** 2 + abs(m.p),
    "units": lambda m: m.x * pyo.units.m**2 / pyo.units.s + pyo.units.convert(m.y * pyo.units.km, pyo.units.m),
    "named": lambda m: m.named**2 / m.named + m.named,
    "numpy": lambda m: m.x * np.float64(2.5) + m.y ** np.int64(2),
    "lone variable": lambda m: m.x,
    "max and min": lambda m: MaxExpression((m.x, m.y**2, 0.1)) * MinExpression((m.x, m.y)),
    "if": lambda m: pyo.Expr_if(m.x <= m.y, m.x**2, m.y) + pyo.Expr_if(m.x == m.y, 5, m.y**3),
    "if in range": lambda m: pyo.Expr_if(pyo.inequality(0, m.x, 0.2, strict=True), m.x, m.x * m.y),
}


@pytest.mark.parametrize("name", EXPRESSIONS)
def test_each_operation_against_pyomo_and_finite_differences(name):
    m = pair()
    body = EXPRESSIONS[name](m)
    m.c = pyo.Constraint(expr=body == 0.25)
    model = CompiledModel(m)
    x = model.values()
    assert model.residuals(x) == pytest.approx([pyo.value(body) - 0.25], rel=1e-13)

    def evaluated(point):
        model.load(point)
        return pyo.value(body)

    slopes = [(evaluated(x + step) - evaluated(x - step)) / 2e-6 for step in 1e-6 * np.eye(len(x))]
    assert model.jacobian(x).toarray()[0] == pytest.approx(slopes, rel=1e-6, abs=1e-6)


def residuals_of_rows(expression):
    """Twenty rows of one shape are evaluated together, an operation at a time."""
    m, rows = pyo.ConcreteModel(), [pair(0.1 + 0.03 * row, 0.9 - 0.04 * row) for row in range(20)]
    for number, row in enumerate(rows):
        m.add_component(f"row_{number}", row)
        row.c = pyo.Constraint(expr=expression(row) == 0)
    model = CompiledModel(m)
    return model.residuals(model.values()), rows


@pytest.mark.parametrize("name", EXPRESSIONS)
def test_each_operation_on_many_rows_at_once(name):
    residuals, rows = residuals_of_rows(EXPRESSIONS[name])
    assert residuals == pytest.approx([pyo.value(EXPRESSIONS[name](row)) for row in rows], rel=1e-13)


def test_many_rows_keep_an_undefined_branch_out_and_may_fold_into_a_constant():
    residuals, rows = residuals_of_rows(lambda m: pyo.Expr_if(m.x >= 0.3, pyo.sqrt(m.x - 0.3), m.y))
    expected = [math.sqrt(row.x.value - 0.3) if row.x.value >= 0.3 else row.y.value for row in rows]
    assert residuals == pytest.approx(expected, rel=1e-13)
    for constant in (0, 2):
        residuals, _ = residuals_of_rows(lambda m, constant=constant: m.named - m.named + constant)
        assert residuals.tolist() == [constant] * 20


def test_first_derivatives_of_grouped_constraints():
    m = chain()
    model = CompiledModel(m)
    x, bodies = model.values(), [each.body for each in model.constraints]
    assert model.residuals(x) == pytest.approx([pyo.value(body) for body in bodies], rel=1e-13)
    assert model.jacobian(x).toarray() == pytest.approx(pyomo_jacobian(bodies, model.variables), rel=1e-12)
    m.unused = pyo.Var()
    for_k = pyomo_jacobian(bodies, [m.k])
    expected = np.hstack([0 * for_k, for_k, for_k])
    assert model.jacobian_fixed(x, [m.unused, m.k, m.k]).toarray() == pytest.approx(expected, rel=1e-12)
    assert model.jacobian_fixed(x, []).shape == (len(bodies), 0)


def test_the_scaled_hessian_that_ipopt_gets():
    m = chain()
    model = CompiledModel(m)
    rows = model.constraints[:-1]  # The last has no free variable.
    x_scale, row_scale = np.linspace(0.5, 3, 6), np.linspace(2, 0.1, len(rows))
    duals = np.linspace(-1, 2, len(rows))
    weights = (duals * row_scale).tolist()
    lagrangian = 0.7 * 3 * m.goal.expr + sum(w * row.body for w, row in zip(weights, rows, strict=True))
    gradient = differentiate(lagrangian, wrt_list=model.variables, mode=Modes.reverse_symbolic)
    expected = pyomo_jacobian(gradient, model.variables) / np.outer(x_scale, x_scale)

    inputs = np.concatenate([model.point, 1 / x_scale, row_scale, [3]])
    found = Nlp(model)._hessian(model.values() * x_scale, inputs, 0.7, duals)
    assert found.full() == pytest.approx(np.triu(expected), rel=1e-11)


def test_a_branch_that_is_not_taken_may_be_undefined():
    m = pair(x=-2.0)
    m.c = pyo.Constraint(expr=pyo.Expr_if(m.x >= 0, pyo.sqrt(m.x) * m.y, m.x**2 * m.y) == 0)
    model = CompiledModel(m)
    assert model.jacobian(model.values()).toarray()[0] == pytest.approx([-2.8, 4])
    hessian = Nlp(model)._hessian(model.values(), np.ones(len(model.point) + 4), 1, 1)
    assert hessian.full() == pytest.approx(np.array([[1.4, -4], [0, 0]]))


def test_undefined_points_give_nan_in_silence_and_arrays_are_fresh(capfd):
    m = pair()
    m.c = pyo.Constraint(expr=pyo.sqrt(m.x) == 0)
    model = CompiledModel(m)
    residuals, matrix = model.residuals(np.array([4.0])), model.jacobian(np.array([4.0]))
    assert math.isnan(model.residuals(np.array([-1.0]))[0])
    assert math.isnan(model.jacobian(np.array([-1.0]))[0, 0])
    assert (residuals[0], matrix[0, 0]) == (2, 0.25)
    assert capfd.readouterr() == ("", "")


def test_deep_trees_and_heavily_shared_ones():
    m = pair(x=0.5)
    deep, shared = m.x, m.x
    for _ in range(5000):
        deep = pyo.sin(deep)
    for _ in range(60):  # 2**60 nodes, if it were walked as a tree
        shared = (shared + shared) / 2
    m.deep, m.shared = pyo.Constraint(expr=deep == 0), pyo.Constraint(expr=shared == 0)
    expected = 0.5
    for _ in range(5000):
        expected = math.sin(expected)
    model = CompiledModel(m)
    assert model.residuals(model.values()) == pytest.approx([expected, 0.5])


def test_a_longer_model_needs_no_new_shape_for_its_repeated_equations():
    def decay(size):
        m = pyo.ConcreteModel()
        m.x = pyo.Var(range(size + 1), initialize=1)
        m.c = pyo.Constraint(range(size), rule=lambda m, i: m.x[i + 1] == pyo.exp(-m.x[i]) + (i + 0.5))
        return m

    CompiledModel(decay(3))
    built = shape_of.cache_info().misses
    model = CompiledModel(decay(200))
    assert shape_of.cache_info().misses == built
    assert model.residuals(model.values()) == pytest.approx(0.5 - math.exp(-1) - np.arange(200))


def test_bounds_and_missing_values():
    m = pair()
    m.z = pyo.Var(range(4))
    m.z[0].domain, m.z[1].bounds = pyo.NonNegativeReals, (2 * m.p, None)
    m.z[2].domain, m.z[2].bounds = pyo.UnitInterval, (-1, 0.5)
    m.c = pyo.Constraint(expr=sum(m.z.values()) == 1)
    model = CompiledModel(m)
    assert np.array(model.bounds()).tolist() == [[0, 3, 0, -np.inf], [np.inf, np.inf, 0.5, np.inf]]
    assert model.values().tolist() == [0, 3, 0, 0]


def test_the_diagnostic_jacobian_applies_the_suffixes():
    m = pair()
    m.c = pyo.Constraint(expr=2 * m.x + 3 * m.y == 1)
    m.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.scaling_factor[m.c], m.scaling_factor[m.y] = 10, 5
    matrix, model = jacobian(m)
    assert [each.name for each in model.variables] == ["x", "y"]
    assert matrix.toarray()[0] == pytest.approx([20, 6])
    assert jacobian(m, scaled=False)[0].toarray()[0] == pytest.approx([2, 3])


def test_what_cannot_be_compiled_is_named():
    m = pair()
    m.f = pyo.ExternalFunction(lambda x: x)
    m.c = pyo.Constraint(expr=m.f(m.x) == 1)
    with pytest.raises(CaseError, match=r"In 'c'.*ExternalFunction.*executable"):
        CompiledModel(m)
    m.c.set_value(m.x == m.y)
    m.y.domain = pyo.Integers
    with pytest.raises(CaseError, match="'y' is discrete"):
        CompiledModel(m)
    m.y.fix(None)
    with pytest.raises(CaseError, match=r"'y' .* has no value"):
        CompiledModel(m)
    m.first, m.second = pyo.Objective(expr=m.x), pyo.Objective(expr=m.y)
    with pytest.raises(CaseError, match="first, second"):
        CompiledModel(m)
