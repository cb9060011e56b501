"""The Pyomo solver, checked against known optima and an NL-file solver.

Problems are numbered as in Hock and Schittkowski, Test Examples for Nonlinear Programming Codes (1981).
"""

import math
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
from contextlib import redirect_stdout
from io import StringIO

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.opt import TerminationCondition

from idaes_filmevap.errors import CaseError
from idaes_filmevap.solver import SOLVER_NAME, CompiledModel

SUFFIXES = ("dual", "ipopt_zL_out", "ipopt_zU_out")


def problem(start, objective, constraints, bounds=(None, None)):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(len(start)), initialize=dict(enumerate(start)), bounds=bounds)
    if objective:
        m.goal = pyo.Objective(expr=objective(*m.x.values()))
    m.c = pyo.ConstraintList()
    for relation in constraints(*m.x.values()):
        m.c.add(relation)
    for name in SUFFIXES:
        m.add_component(name, pyo.Suffix(direction=pyo.Suffix.IMPORT_EXPORT))
    return m


def hs1():
    return problem([-2, 1], lambda a, b: 100 * (b - a**2) ** 2 + (1 - a) ** 2, lambda a, b: [], (-2, None))


def hs7():
    return problem([2, 2], lambda a, b: pyo.log(1 + a**2) - b, lambda a, b: [(1 + a**2) ** 2 + b**2 == 4])


def hs35():
    return problem(
        [0.5] * 3,
        lambda a, b, c: 9 - 8 * a - 6 * b - 4 * c + 2 * a**2 + 2 * b**2 + c**2 + 2 * a * b + 2 * a * c,
        lambda a, b, c: [a + b + 2 * c <= 3],
        (0, None),
    )


def hs36():
    return problem(
        [10] * 3,
        lambda a, b, c: -a * b * c,
        lambda a, b, c: [a + 2 * b + 2 * c <= 72],
        {0: (0, 20), 1: (0, 11), 2: (0, 42)},
    )


def hs39():
    return problem([2] * 4, lambda a, b, c, d: -a, lambda a, b, c, d: [b == a**3 + c**2, a**2 == b + d**2])


def hs71():
    return problem(
        [1, 5, 5, 1],
        lambda a, b, c, d: a * d * (a + b + c) + c,
        lambda a, b, c, d: [a * b * c * d >= 25, a**2 + b**2 + c**2 + d**2 == 40],
        (1, 5),
    )


# The duals and the bounds' multipliers follow from stationarity at the optimum.
OPTIMA = {
    hs1: ([1, 1], [], [0, 0], [0, 0]),
    hs7: ([0, math.sqrt(3)], [-1 / (2 * math.sqrt(3))], [0, 0], [0, 0]),
    hs35: ([4 / 3, 7 / 9, 4 / 9], [-2 / 9], [0] * 3, [0] * 3),
    hs36: ([20, 11, 15], [-110], [0] * 3, [-55, -80, 0]),
    hs39: ([1, 1, 0, 0], [1, 1], [0] * 4, [0] * 4),
    hs71: ([1, 4.7429994, 3.8211503, 1.3794082], [0.5522937, -0.1614686], [1.0878712, 0, 0, 0], [0] * 4),
}


def solve(m, **keywords):
    return pyo.SolverFactory(SOLVER_NAME).solve(m, **keywords)


def answer(m):
    """The variables, the duals, and the multipliers of the lower and the upper bounds."""
    duals = [m.dual[each] for each in m.c.values()]
    bounds = [suffix.get(x, 0) for suffix in (m.ipopt_zL_out, m.ipopt_zU_out) for x in m.x.values()]
    return [x.value for x in m.x.values()] + duals + bounds


def known(build, sign=1):
    x, *multipliers = OPTIMA[build]
    return pytest.approx([*x, *(sign * np.concatenate(multipliers))], rel=1e-5, abs=1e-5)


def maximised(m):
    m.goal.set_value(-m.goal.expr)
    m.goal.sense = pyo.maximize
    return m


@pytest.mark.parametrize("build", OPTIMA)
@pytest.mark.parametrize("sign", [1, -1])
def test_known_optima_and_multipliers(build, sign):
    m = build() if sign == 1 else maximised(build())
    results = solve(m)
    assert pyo.check_optimal_termination(results)
    assert 0 < results.solver.iterations < 60
    assert answer(m) == known(build, sign)


@pytest.mark.parametrize("sense", [lambda m: m, maximised])
def test_an_nl_file_solver_agrees_on_every_way_of_writing_a_constraint(sense):
    import pyomo_pounce  # noqa: F401

    def build():
        return problem(
            [1] * 7,
            lambda *x: sum((each - 3) ** 2 for each in x),
            lambda a, b, c, d, e, f, g: [
                a**2 <= 2,
                b**2 >= 16,
                pyo.inequality(0, c * a, 2),
                d**2 == e,
                f * a <= e,
                g**3 >= 30 + a,
            ],
        )

    ours, theirs = sense(build()), sense(build())
    executable = shutil.which("pounce", path=sysconfig.get_path("scripts"))
    pyo.assert_optimal_termination(pyo.SolverFactory("pounce", executable=executable).solve(theirs))
    pyo.assert_optimal_termination(solve(ours))
    assert answer(ours) == pytest.approx(answer(theirs), abs=1e-5)


@pytest.mark.parametrize("build", [hs36, hs71])
def test_scaling_changes_neither_the_answer_nor_the_multipliers(build):
    m = build()
    m.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.scaling_factor.update([(m.x[0], 10), (m.x[1], 0.2), (m.c, 0.05), (m.goal, 3)])
    solve(m)
    assert answer(m) == known(build)


def test_scaling_reaches_ipopt_from_inner_blocks_and_arrays_without_recompiling():
    m = pyo.ConcreteModel()
    m.b = pyo.Block()
    m.b.x = pyo.Var()
    m.b.c = pyo.Constraint(expr=1e-12 * m.b.x**2 == 4e-12)
    solver = pyo.SolverFactory(SOLVER_NAME)

    def root(**keywords):
        m.b.x.value = 1
        solver.solve(m, **keywords)
        return m.b.x.value

    assert root() == 1  # Unscaled, the residual is within the tolerance from the start.
    assert root(scaling=([1], [1e12])) == pytest.approx(2)
    m.b.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    m.b.scaling_factor[m.b.c] = 1e12
    assert root() == pytest.approx(2)
    assert root(writer_config={"scale_model": False}) == 1
    assert solver.compilations == 1
    with pytest.raises(CaseError, match=r"scaling factor of 'b\.x' is 0"):
        root(scaling=([0], [1]))
    with pytest.raises(CaseError, match="Expected 1 scaling factors"):
        root(scaling=([1, 1], [1]))


@pytest.mark.parametrize(
    ("m", "options", "condition"),
    [
        (problem([1, 1], None, lambda a, b: [a**2 + b**2 <= 1, a + b >= 3]), {}, "infeasible"),
        (problem([1], None, lambda a: [a**2 == 1], (2, 1)), {}, "infeasible"),
        (problem([1, 1], lambda a, b: -(a**2) - b**2, lambda a, b: [a >= b]), {}, "unbounded"),
        (hs1(), {"max_iter": 2}, "maxIterations"),
        (hs1(), {"max_wall_time": 1e-9}, "maxTimeLimit"),
        (problem([-1], None, lambda a: [pyo.log(a) == 1]), {}, "internalSolverError"),
        (problem([1], None, lambda a: [a == 2, a**2 == 5]), {}, "invalidProblem|infeasible"),
    ],
)
def test_failures_are_told_apart_in_silence(m, options, condition, capfd):
    results = solve(m, options=options)
    assert str(results.solver.termination_condition) in condition.split("|")
    assert not pyo.check_optimal_termination(results)
    assert capfd.readouterr() == ("", "")


def test_constraints_without_free_variables_are_checked_but_cost_no_freedom():
    m = problem([2, 1], None, lambda a, b: [a == 2, a**2 <= 5, b**2 == a])
    m.x[0].fix()
    assert pyo.check_optimal_termination(solve(m))
    assert m.x[1].value == pytest.approx(math.sqrt(2))
    m.x[1].fix()
    assert pyo.check_optimal_termination(solve(m))
    m.x[0].fix(2.1)
    results = solve(m)
    assert results.solver.termination_condition == TerminationCondition.infeasible
    assert "'c[1]' has no free variable" in results.solver.message
    assert pyo.check_optimal_termination(solve(pyo.ConcreteModel()))


def test_variables_without_values_and_linear_problems():
    m = problem([None, None], lambda a, b: a + 2 * b, lambda a, b: [a + b >= 3], (1, None))
    solve(m)
    assert answer(m) == pytest.approx([2, 1, 1, 0, 1, 0, 0], abs=1e-6)
    assert not m.x[0].stale


def test_the_solution_can_be_loaded_later():
    m = hs71()
    results = solve(m, load_solutions=False)
    assert [x.value for x in m.x.values()] == [1, 5, 5, 1]
    m.solutions.load_from(results)
    assert answer(m) == known(hs71)


def test_a_warm_start_uses_the_multipliers():
    m = hs71()
    solve(m)
    for side in "LU":
        m.add_component(f"ipopt_z{side}_in", pyo.Suffix(direction=pyo.Suffix.EXPORT))
        m.component(f"ipopt_z{side}_in").update(m.component(f"ipopt_z{side}_out"))
    pushes = {f"warm_start_{name}_push": 1e-9 for name in ("bound", "slack_bound", "mult_bound")}
    results = solve(m, options={"warm_start_init_point": "yes", "mu_init": 1e-9, **pushes})
    assert results.solver.iterations <= 2
    assert answer(m) == known(hs71)


def test_options_of_the_call_override_the_solver_s_and_do_not_last():
    solver = pyo.SolverFactory(SOLVER_NAME, options={"linear_solver": "ma57", "halt_on_ampl_error": "yes"})
    solver.options["max_iter"] = 3
    assert solver.available()
    assert solver.version() >= (3, 14)
    assert solver.solve(hs1(), options_string="max_iter=5 tol=1e-9").solver.iterations == 5
    assert solver.solve(hs1(), symbolic_solver_labels=True, keepfiles=False).solver.iterations == 3
    m = hs71()
    solver.solve(m, options={"max_iter": 100.0, "hessian_approximation": "limited-memory"})
    assert answer(m) == known(hs71)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"options": {"max_itr": 5}}, "no option 'max_itr'"),
        ({"options": {"max_iter": -5}}, "'max_iter' cannot be -5"),
        ({"options": {"max_iter": "many"}}, "'max_iter' cannot be 'many'"),
        ({"options": {"mu_strategy": "fast"}}, "'mu_strategy' cannot be 'fast'"),
        ({"options": {"tol": "tight"}}, "'tol'"),
        ({"max_iter": 5}, "no keyword 'max_iter'"),
        ({"compiled": CompiledModel(hs7())}, "another block"),
    ],
)
def test_bad_options_are_named(keywords, message, capfd):
    with pytest.raises(CaseError, match=message):
        solve(hs71(), **keywords)
    assert capfd.readouterr() == ("", "")


def test_tee_shows_the_log(capsys):
    solve(hs71(), tee=True)
    assert "EXIT: Optimal Solution Found" in capsys.readouterr().out


def test_a_fresh_process_prints_no_banner_and_keeps_pyomo_s_ipopt():
    script = (
        "import idaes_filmevap.solver as s, pyomo.environ as p\n"
        "m = p.ConcreteModel(); m.x = p.Var(initialize=9); m.c = p.Constraint(expr=p.log(m.x) == 0)\n"
        "p.assert_optimal_termination(p.SolverFactory(s.SOLVER_NAME).solve(m))\n"
        "assert p.SolverFactory.get_class('ipopt').__module__.startswith('pyomo')"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_ctrl_c_during_a_solve_is_a_keyboard_interrupt():
    class InterruptingLog(StringIO):
        def write(self, text):
            if "inf_pr" in text:
                os.kill(os.getpid(), signal.SIGINT)
            return super().write(text)

    m, solver = hs1(), pyo.SolverFactory(SOLVER_NAME)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), redirect_stdout(InterruptingLog()):
            solver.solve(m, tee=True)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert m.x[0].value == -2
    solver.solve(m)
    assert answer(m) == known(hs1)
