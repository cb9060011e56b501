"""Parts of models, and IDAES's stock initialisers, on the bundled solver."""

import pyomo.environ as pyo
import pytest
from idaes.core import FlowsheetBlock
from idaes.core.initialization import BlockTriangularizationInitializer, InitializationStatus
from idaes.core.solvers import get_solver
from idaes.core.util.initialization import solve_indexed_blocks
from idaes.models.properties.examples.saponification_thermo import SaponificationParameterBlock
from idaes.models.unit_models import Heater
from pyomo.contrib.incidence_analysis import solve_strongly_connected_components

from idaes_filmevap.solver import SOLVER_NAME, use_bundled_solver


@pytest.fixture
def m():
    """Two blocks, each of which has x = 2 (i + 1) and y = i + 1, with y declared outside it."""
    m = pyo.ConcreteModel()
    m.y = pyo.Var([0, 1], initialize=1.5)

    @m.Block([0, 1])
    def part(b, i):
        b.x = pyo.Var(initialize=3)
        b.product = pyo.Constraint(expr=b.x * m.y[i] == 2 * (i + 1) ** 2)
        b.ratio = pyo.Constraint(expr=b.x == 2 * m.y[i])

    return m


def test_a_sub_block_is_solved_alone(m):
    pyo.SolverFactory(SOLVER_NAME).solve(m.part[1])
    assert (m.y[0].value, m.y[1].value, m.part[1].x.value) == pytest.approx((1.5, 2, 4))


def solve_references(solver, m):
    block = pyo.Block(concrete=True)
    block.once, block.twice = pyo.Reference(m.part[:].product), pyo.Reference(m.part[:].product)
    block.ratio = pyo.Reference(m.part[:].ratio)
    assert solver.solve(block).problem.number_of_constraints == 4


@pytest.mark.parametrize(
    "route",
    [
        lambda solver, m: solver.solve(m.part),
        lambda solver, m: solve_indexed_blocks(solver, [m.part]),
        lambda solver, m: solve_strongly_connected_components(m, solver=solver),
        solve_references,
    ],
)
def test_indexed_and_temporary_blocks(m, route):
    route(pyo.SolverFactory(SOLVER_NAME), m)
    assert (m.y[0].value, m.y[1].value) == pytest.approx((1, 2))


def test_the_switch_covers_idaes_s_names_and_can_be_undone():
    before = [pyo.SolverFactory.get_class(name) for name in ("ipopt", "ipopt_v2")]
    with use_bundled_solver():
        with use_bundled_solver():
            pass
        assert {get_solver(name).name for name in (None, "ipopt", "ipopt_v2")} == {SOLVER_NAME}
        solver = get_solver("ipopt_v2", writer_config={"linear_presolve": False})
        assert solver.options["max_iter"] == 200
        assert solver.config.writer_config["linear_presolve"] is False
    assert [pyo.SolverFactory.get_class(name) for name in ("ipopt", "ipopt_v2")] == before


def test_block_triangularisation(m):
    m.fix_initialization_states = lambda: None
    with use_bundled_solver():
        assert BlockTriangularizationInitializer().initialize(m) == InitializationStatus.Ok
    assert (m.y[0].value, m.y[1].value) == pytest.approx((1, 2), rel=1e-5)


@pytest.mark.parametrize(
    "initialise", [lambda unit: unit.default_initializer().initialize(unit), lambda unit: unit.initialize()]
)
def test_a_stock_heater_initialises_to_its_energy_balance(initialise):
    m = pyo.ConcreteModel()
    m.fs = FlowsheetBlock(dynamic=False)
    m.fs.water = water = SaponificationParameterBlock()
    m.fs.heater = heater = Heater(property_package=water)
    heater.inlet.flow_vol.fix(1e-3)
    heater.inlet.conc_mol_comp.fix(100)
    heater.inlet.conc_mol_comp[0, "H2O"].fix(55388)
    heater.inlet.temperature.fix(300)
    heater.inlet.pressure.fix(101325)
    heater.heat_duty.fix(5e4)
    with use_bundled_solver():
        initialise(heater)
    rise = 5e4 / pyo.value(1e-3 * water.dens_mol * water.cp_mol)
    assert heater.outlet.temperature[0].value == pytest.approx(300 + rise)
