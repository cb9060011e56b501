"""The bundled solver refuses what Pyomo's NL writer refuses, and honours what it accepts."""

import io
import logging
import random
import re
from pathlib import Path

import pyomo.environ as pyo
import pytest
from pyomo.common.errors import ApplicationError, InfeasibleConstraintException
from pyomo.contrib.solver.common.util import NoOptimalSolutionError
from pyomo.dae import ContinuousSet, DerivativeVar
from pyomo.gdp import Disjunction
from pyomo.mpec import Complementarity, complements
from pyomo.network import Arc, Port

import idaes_filmevap
from idaes_filmevap import CaseError
from idaes_filmevap.solver import SOLVER_NAME


def convex_model(rng):
    """A strictly convex problem that is feasible at a known point, so that it has one answer."""
    m, count = pyo.ConcreteModel(), rng.randint(3, 6)
    inside = [rng.uniform(0.5, 2) for _ in range(count)]
    m.x = pyo.Var(range(count), bounds=(0.1, 4), initialize=1)
    m.c = pyo.ConstraintList()
    weights = [rng.uniform(-1, 1) for _ in inside]
    m.c.add(sum(a * (x - at) for a, x, at in zip(weights, m.x.values(), inside, strict=True)) == 0)
    m.c.add(sum(pyo.exp(x - at) for x, at in zip(m.x.values(), inside, strict=True)) <= count + 0.5)
    m.goal = pyo.Objective(expr=sum((x - rng.uniform(0, 3)) ** 2 - pyo.log(x) for x in m.x.values()))
    m.y = pyo.Var(bounds=(0, 1), initialize=0.5)
    m.y.fix()
    m.c.add(m.x[0] >= 0.2 * m.y)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return m


def add_arc(m):
    m.a, m.b = Port(initialize={"x": m.x[0]}), Port(initialize={"x": m.x[1]})
    m.arc = Arc(source=m.a, destination=m.b)


def add_derivative(m):
    m.t = ContinuousSet(bounds=(0, 1))
    m.z = pyo.Var(m.t)
    m.slope = DerivativeVar(m.z)
    m.c.add(m.slope[0] == m.x[0])


def add_logic(m):
    m.on = pyo.BooleanVar()
    m.rule = pyo.LogicalConstraint(expr=m.on.equivalent_to(True))


def add_idle_disjunction(m):
    m.part = pyo.Block()
    m.part.either = Disjunction(expr=[[m.x[0] <= 1], [m.x[0] >= 3]])
    m.part.deactivate()


CHANGES = {
    "none": lambda m: None,
    "a disjunction on a deactivated block": add_idle_disjunction,
    "a deactivated constraint": lambda m: m.c[2].deactivate(),
    "an arc": add_arc,
    "a disjunction": lambda m: m.add_component("either", Disjunction(expr=[[m.x[0] <= 1], [m.x[0] >= 3]])),
    "logic": add_logic,
    "complementarity": lambda m: m.add_component("pair", Complementarity(expr=complements(m.x[0] >= 1, m.x[1] >= 1))),
    "a derivative": add_derivative,
    "fixed outside its bounds": lambda m: m.y.fix(1.5, skip_validation=True),
    "fixed without a value": lambda m: m.y.fix(None),
    "a deactivated model": lambda m: m.deactivate(),
    "a false constant constraint": lambda m: m.c.add(m.y >= 0.9),
    "crossed bounds": lambda m: m.x[1].setlb(5),
}


def outcome(m, solver):
    try:
        results = pyo.SolverFactory(solver).solve(m)
    except (ValueError, RuntimeError, InfeasibleConstraintException, ApplicationError):
        return None
    return [x.value for x in m.x.values()] + [m.dual[m.c[1]]] if pyo.check_optimal_termination(results) else None


@pytest.mark.parametrize("change", CHANGES)
def test_both_routes_solve_or_refuse_alike(change, nl_solver):
    for seed in range(4):
        ours, theirs = (convex_model(random.Random(seed)) for _ in range(2))
        CHANGES[change](ours)
        CHANGES[change](theirs)
        expected = outcome(theirs, nl_solver)
        assert outcome(ours, SOLVER_NAME) == (expected and pytest.approx(expected, abs=1e-5))


def model():
    return convex_model(random.Random(0))


def solve(m, **keywords):
    return pyo.SolverFactory(SOLVER_NAME).solve(m, **keywords)


def test_a_refusal_names_the_part_even_on_a_second_solve():
    m, solver = model(), pyo.SolverFactory(SOLVER_NAME)
    solver.solve(m)
    m.y.setub(0.2)
    assert "'y' is fixed at 0.5" in solver.solve(m).solver.message
    add_arc(m)
    with pytest.raises(CaseError, match=r"'arc'.*expand_arcs"):
        solver.solve(m)


@pytest.mark.parametrize("scaled", ["x", "equal", "below"])
@pytest.mark.parametrize(("target", "is_feasible"), [(1.5, False), (0.5, True)])
def test_a_tiny_scaling_factor_hides_no_violation(scaled, target, is_feasible):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(initialize=0, bounds=(None, 1 if scaled == "x" else None))
    m.equal, m.below = pyo.Constraint(expr=m.x == target), pyo.Constraint(expr=m.x <= 1 + (scaled == "x"))
    m.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.scaling_factor[m.component(scaled)] = 1e-9
    assert pyo.check_optimal_termination(solve(m)) == is_feasible
    assert not is_feasible or m.x.value == pytest.approx(target, abs=1e-4)


def test_the_log_goes_wherever_it_is_sent(tmp_path, capfd, caplog):
    stream, solver = io.StringIO(), pyo.SolverFactory(SOLVER_NAME)
    with caplog.at_level(logging.INFO):
        solver.solve(model(), tee=[stream, logging.getLogger("mine")], logfile=tmp_path / "log.txt")
    solver.solve(model(), options={"output_file": str(tmp_path / "out.txt")})
    texts = stream.getvalue(), caplog.text, *((tmp_path / name).read_text() for name in ("log.txt", "out.txt"))
    assert all("Optimal Solution Found" in text for text in texts)
    assert capfd.readouterr().out == ""


def test_settings_of_the_config_last():
    solver, m = pyo.SolverFactory(SOLVER_NAME), model()
    solver.config.time_limit = 1e-9
    assert solver.solve(m).solver.termination_condition == pyo.TerminationCondition.maxTimeLimit
    with pytest.raises(NoOptimalSolutionError):
        solver.solve(m, raise_exception_on_nonoptimal_result=True)
    solver.config.time_limt = 5
    with pytest.raises(CaseError, match="time_limt"):
        solver.solve(m)


def test_a_solution_can_be_stored_in_the_results():
    m = model()
    results = solve(m)
    m.solutions.store_to(results)
    assert results.solution(0).variable["x[1]"]["Value"] == m.x[1].value
    assert results.solution(0).constraint["c[1]"]["Dual"] == m.dual[m.c[1]]


def test_private_names_of_pyomo_and_idaes_stand_in_one_module():
    names = "lb|ub|value|stale|data|cuid|smap|entry|metadata|initialization_order"
    private = re.compile(rf"(?<!self)\._({names})\b|_PyomoUnit")
    users = [
        path.name
        for path in Path(idaes_filmevap.__file__).parent.rglob("*.py")
        if private.search(path.read_text("utf-8"))
    ]
    assert users == ["internals.py"]
