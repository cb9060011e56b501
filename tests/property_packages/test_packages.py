from dataclasses import dataclass

import pytest
from CoolProp.CoolProp import PropsSI
from idaes.core import FlowsheetBlock
from idaes.models.properties.tests.test_harness import PropertyTestHarness
from idaes.models.unit_models import Compressor, Heater
from pyomo.environ import ConcreteModel, SolverFactory, assert_optimal_termination, units, value
from pyomo.util.check_units import assert_units_consistent

from idaes_filmevap import FallingFilmEvaporator, use_bundled_solver
from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.maths import exp, log
from idaes_filmevap.property_packages import (
    AppleJuiceParameterBlock,
    Juice,
    JuiceParameterBlock,
    SteamParameterBlock,
    SugarSolutionParameterBlock,
)

PACKAGES = [SteamParameterBlock, SugarSolutionParameterBlock, AppleJuiceParameterBlock]


class TestSteam(PropertyTestHarness):
    def configure(self):
        self.prop_pack = SteamParameterBlock


class TestSugar(PropertyTestHarness):
    def configure(self):
        self.prop_pack = SugarSolutionParameterBlock


class TestApple(PropertyTestHarness):
    def configure(self):
        self.prop_pack = AppleJuiceParameterBlock


def one_state(package):
    m = ConcreteModel()
    m.fs = FlowsheetBlock(dynamic=False)
    m.fs.params = package()
    m.fs.state = m.fs.params.build_state_block([0], defined_state=True)
    return m, m.fs.state[0]


@pytest.mark.parametrize("package", PACKAGES)
def test_every_listed_property_builds_with_consistent_units(package):
    m, state = one_state(package)
    names = [each.name for each in m.fs.params.get_metadata().properties.list_supported_properties()]
    assert len(names) > 15
    for name in names:
        getattr(state, name)
    assert_units_consistent(m)


@pytest.mark.parametrize(("pressure", "enthalpy"), [(2e6, 3e5), (1e4, 2.8e6), (2.4e6, 3.1e6), (3e5, 1.5e6)])
def test_steam_states_against_coolprop(pressure, enthalpy):
    m, state = one_state(SteamParameterBlock)
    state.pressure.fix(pressure)
    state.enth_mass.fix(enthalpy)
    expressions = {"T": state.temperature, "S": state.entr_mass, "D": state.dens_mass}
    m.fs.state.default_initializer().initialize(m.fs.state)
    for (name, expression), tolerance in zip(expressions.items(), (0.2, 2.0, 0.0), strict=True):
        expected = PropsSI(name, "P", pressure, "H", enthalpy, "Water")
        assert value(expression) == pytest.approx(expected, abs=tolerance or 2e-3 * expected)


def test_a_fixed_saturation_temperature_stands_in_for_the_pressure():
    m, state = one_state(SteamParameterBlock)
    state.temperature_sat.fix(406.15)
    m.fs.state.default_initializer().initialize(m.fs.state)
    assert not state.pressure.fixed
    assert state.pressure.value == pytest.approx(PropsSI("P", "T", 406.15, "Q", 1, "Water"), rel=1e-4)


def test_a_property_first_asked_for_after_a_solve_has_the_states_value():
    _m, juice = one_state(SugarSolutionParameterBlock)
    juice.flow_mass_comp["solids"].set_value(0.85)
    assert juice.mass_frac_comp["solids"].value == pytest.approx(0.5)
    _n, steam = one_state(SteamParameterBlock)
    steam.pressure.set_value(5e5)
    steam.enth_mass.set_value(2.9e6)
    assert steam.temperature.value == pytest.approx(PropsSI("T", "P", 5e5, "H", 2.9e6, "Water"), abs=0.2)


def test_htpx_takes_units_and_refuses_what_is_out_of_range():
    m, _ = one_state(SteamParameterBlock)
    expected = PropsSI("H", "P", 2e5, "Q", 1, "Water")
    assert m.fs.params.htpx(p=2 * units.bar, x=1) == pytest.approx(expected, abs=500)
    with pytest.raises(ValueError, match="outside"):
        m.fs.params.htpx(p=1e7, x=1)
    with pytest.raises(ValueError, match="exactly two"):
        m.fs.params.htpx(p=1e5)


def test_stock_compressor_takes_the_power_that_iapws_gives():
    """Saturated vapour at 60 degC, a pressure ratio of 2 and an efficiency of 0.8 take 144.4 kJ/kg."""
    m, _ = one_state(SteamParameterBlock)
    m.fs.unit = unit = Compressor(property_package=m.fs.params)
    unit.inlet.flow_mass.fix(1)
    unit.inlet.pressure.fix(m.fs.params.saturation_pressure(333.15))
    unit.inlet.enth_mass.fix(m.fs.params.htpx(T=333.15, x=1))
    unit.ratioP.fix(2)
    unit.efficiency_isentropic.fix(0.8)
    with use_bundled_solver():
        unit.default_initializer().initialize(unit)
    assert unit.work_mechanical[0].value == pytest.approx(144.4e3, rel=2e-3)


@pytest.mark.parametrize("old_style", [False, True])
def test_stock_heater_boils_water(old_style):
    m, _ = one_state(SteamParameterBlock)
    m.fs.unit = unit = Heater(property_package=m.fs.params)
    unit.inlet.flow_mass.fix(1)
    unit.inlet.pressure.fix(101325)
    unit.inlet.enth_mass.fix(m.fs.params.htpx(T=300, p=101325))
    unit.heat_duty.fix(1.5e6)
    outlet = unit.control_volume.properties_out[0]
    vapour = outlet.vapor_frac
    with use_bundled_solver():
        unit.initialize() if old_style else unit.default_initializer().initialize(unit)
    unit.default_scaler().scale_model(unit)
    assert_optimal_termination(SolverFactory("filmevap_ipopt").solve(unit))
    assert value(vapour) == pytest.approx(PropsSI("Q", "P", 101325, "H", outlet.enth_mass.value, "Water"), abs=1e-3)


def test_purity_is_a_parameter_of_the_built_model():
    """At 70 Brix and 50 degC, a separate implementation gives 63.487 mPa s pure and 61.128 at purity 90."""
    m, state = one_state(SugarSolutionParameterBlock)
    state.mass_frac_comp["solids"].fix(0.7)
    state.temperature.fix(323.15)
    assert value(state.visc_d) == pytest.approx(0.063487, rel=2e-3)
    m.fs.params.purity.set_value(90)
    assert value(state.visc_d) == pytest.approx(0.0611279, rel=2e-3)


@dataclass(frozen=True, kw_only=True)
class IdealSyrup(Juice):
    thickening: float = 3.0

    def viscosity(self, w, temperature):
        return water.liquid_viscosity(temperature) * exp(self.thickening * w)

    def log_water_activity(self, w, temperature):
        return log(1 - self.solids_mole_fraction(w))


def test_a_new_fluid_needs_only_its_correlations():
    m, _ = one_state(lambda: JuiceParameterBlock(fluid=IdealSyrup()))
    m.fs.water = SteamParameterBlock()
    m.fs.unit = unit = FallingFilmEvaporator(property_package=m.fs.params, steam_property_package=m.fs.water)
    unit.vapor.pressure.fix(5e4)
    unit.tube_count.fix(25)
    unit.initialize()
    product = unit.properties_concentrate[0]
    # Raoult's law, on IAPWS water.
    pure = PropsSI("P", "T", product.temperature.value, "Q", 0, "Water")
    assert value(product.mole_frac_phase_comp["Liq", "H2O"]) * pure == pytest.approx(5e4, rel=1e-4)
    assert m.fs.params.thickening.value == 3.0
