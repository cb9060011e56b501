"""The station's other units, each used by hand."""

import math

import pytest
from CoolProp.CoolProp import PropsSI
from idaes.core import FlowsheetBlock, UnitModelCostingBlock
from idaes.core.util import DiagnosticsToolbox
from idaes.core.util.exceptions import InitializationError
from idaes.core.util.model_statistics import degrees_of_freedom
from pyomo.environ import ConcreteModel, SolverFactory, assert_optimal_termination, value
from pyomo.util.check_units import assert_units_consistent
from single_tube import single_tube

from idaes_filmevap import unit_models
from idaes_filmevap.correlations import costs
from idaes_filmevap.flowsheets import hand_wired
from idaes_filmevap.property_packages import SteamParameterBlock, SugarSolutionParameterBlock


@pytest.fixture
def fs():
    m = ConcreteModel()
    m.fs = FlowsheetBlock(dynamic=False)
    m.fs.juice, m.fs.water = SugarSolutionParameterBlock(), SteamParameterBlock()
    yield m.fs


def fix_steam(fs, port, flow=None, **state):
    port.pressure.fix(state.get("p") or fs.water.saturation_pressure(state["T"]))
    port.enth_mass.fix(fs.water.htpx(**state))
    if flow is not None:
        port.flow_mass.fix(flow)


def fix_juice(port, temperature):
    port.flow_mass_comp[0, "H2O"].fix(8)
    port.flow_mass_comp[0, "solids"].fix(2)
    port.temperature.fix(temperature)
    port.pressure.fix(3e5)


def settle(unit):
    assert degrees_of_freedom(unit) == 0
    unit.initialize()
    assert_units_consistent(unit)
    unit.report()


def ejector(fs, correlation, motive, discharge, suction):
    fs.unit = unit = unit_models.Thermocompressor(steam_property_package=fs.water, correlation=correlation)
    fix_steam(fs, unit.motive, p=motive * 1e3, x=1)
    fix_steam(fs, unit.suction, 1.0, p=suction * 1e3, x=1)
    unit.discharge.pressure.fix(discharge * 1e3)
    return unit


@pytest.mark.parametrize(
    ("correlation", "pressures_kPa", "ratio"),
    [
        ("truffault", (1000, 150, 100), 0.727),
        ("truffault", (1724, 239.2, 184.8), 0.638),
        ("el_dessouky", (1000, 40, 20), 1.170),
        ("el_dessouky", (300, 190, 100), 1.864),
    ],
)
def test_thermocompressor_gives_the_correlations_worked_values(fs, correlation, pressures_kPa, ratio):
    unit = ejector(fs, correlation, *pressures_kPa)
    settle(unit)
    assert unit.motive.flow_mass[0].value == pytest.approx(ratio, rel=3e-3)


def test_thermocompressor_refuses_too_great_a_lift(fs):
    with pytest.raises(InitializationError, match="too weak"):
        ejector(fs, "truffault", 300, 190, 100).initialize()


def test_thermocompressor_cannot_beat_a_reversible_machine(fs):
    unit = ejector(fs, None, 1000, 150, 100)
    unit.motive_ratio.fix(0.1)
    with pytest.raises(InitializationError, match="reversible"):
        unit.initialize()


def test_condenser_needs_birketts_water(fs):
    """Birkett 1978: vapour at 125 degF, and water from 100 to 120 degF, need 51.4 kg/kg."""
    fs.unit = unit = unit_models.DirectContactCondenser(steam_property_package=fs.water)
    fix_steam(fs, unit.vapor, 1.0, T=324.817, x=1)
    fix_steam(fs, unit.water, T=310.928, p=101325)
    unit.approach.fix(5 / 1.8)
    settle(unit)
    assert unit.water.flow_mass[0].value == pytest.approx(51.4, rel=5e-3)


def test_vacuum_pump_follows_seider(fs):
    """100 m3 at 100 torr leak 18.2 kg/h."""
    fs.unit = unit = unit_models.VacuumPump()
    unit.pressure.fix(13332.2)
    unit.vent_temperature.fix(313.15)
    settle(unit)
    vapour_pressure = PropsSI("P", "T", 313.15, "Q", 0, "Water")
    load = 18.2 * (1 + 0.622 * vapour_pressure / (13332.2 - vapour_pressure))
    assert unit.air_flow[0].value * 3600 == pytest.approx(18.2, abs=0.05)
    assert unit.work_mechanical[0].value == pytest.approx(21.4e3 * (load / 100) ** 0.924, rel=3e-3)


def test_condensate_flash_against_coolprop(fs):
    fs.unit = unit = unit_models.CondensateFlash(steam_property_package=fs.water)
    fix_steam(fs, unit.inlet, 1.0, p=3e5, x=0)
    unit.vapor.pressure.fix(1e5)
    settle(unit)
    expected = PropsSI("Q", "P", 1e5, "H", PropsSI("H", "P", 3e5, "Q", 0, "Water"), "Water")
    assert unit.vapor.flow_mass[0].value == pytest.approx(expected, rel=1e-3)


def test_juice_flash_turns_sensible_heat_into_vapour(fs):
    fs.unit = unit = unit_models.JuiceFlash(property_package=fs.juice, steam_property_package=fs.water)
    fix_juice(unit.inlet, 373.15)
    unit.vapor.pressure.fix(fs.water.saturation_pressure(353.15))
    settle(unit)
    DiagnosticsToolbox(fs).assert_no_structural_warnings()
    assert unit.vapor.flow_mass[0].value == pytest.approx(10 * 3.83e3 * 19.65 / 2.308e6, rel=0.01)


def test_heater_design_and_rating_agree_with_the_logarithmic_mean(fs):
    fs.unit = unit = unit_models.JuiceHeater(property_package=fs.juice, steam_property_package=fs.water)
    fix_juice(unit.inlet, 333.15)
    fix_steam(fs, unit.steam, T=373.15, x=1)
    unit.outlet.temperature.fix(363.15)
    settle(unit)
    area = unit.heat_duty[0].value / (1500 * 30 / math.log(40 / 10))
    assert unit.required_area(1500) == pytest.approx(area)
    assert unit.steam.flow_mass[0].value == pytest.approx(unit.heat_duty[0].value / 2256.4e3, rel=1e-3)
    unit.add_surface()
    unit.area.fix(area)
    unit.overall_heat_transfer_coefficient.fix(1500)
    unit.outlet.temperature.unfix()
    settle(unit)
    assert unit.outlet.temperature[0].value == pytest.approx(363.15, abs=0.01)


@pytest.mark.parametrize(
    ("law", "kusd"),
    [
        ("turton_falling_film", (806, 2365)),
        ("turton_long_tube", (496, 818)),
        ("seider_long_tube", (424, 871)),
        ("linear", (134, 496)),
    ],
)
def test_body_costs_at_100_and_370_m2_and_index_800(law, kusd):
    law = costs.BODY_LAWS[law]
    assert [law.cost(area) * 800 / law.cost_index / 1e3 for area in (100.0, 370.0)] == pytest.approx(kusd, rel=3e-3)


@pytest.mark.parametrize("old_style", [False, True])
def test_costing_a_unit_in_a_modellers_own_flowsheet(old_style):
    m, unit = single_tube(feed_kg_h=15000)
    unit.tube_count.fix(100 / (math.pi * 0.033 * 9))
    m.fs.costing = costing = unit_models.EvaporatorCosting(cost_law="turton_falling_film")
    costing.operating_hours.fix(3000)
    costing.cost_index.fix(800)
    unit.costing = UnitModelCostingBlock(flowsheet_costing_block=costing)
    costing.cost_flow(unit.steam.flow_mass[0], "steam")
    costing.cost_process()
    unit.initialize() if old_style else unit.default_initializer().initialize(unit)
    costing.initialize()
    assert_optimal_termination(SolverFactory("filmevap_ipopt").solve(m))
    assert_units_consistent(costing)
    steam = unit.steam.flow_mass[0].value * 3.6 * 3000 * 13.2
    assert value(costing.annual_cost) == pytest.approx(806e3 * 4.00 * 0.10185 + steam, rel=1e-3)


def test_hand_wired_flowsheet_conserves_mass_and_energy():
    fs = (m := hand_wired.main()).fs
    feed, product, evaporator = fs.feed.properties[0], fs.separator.product_state[0], fs.evaporator
    assert value(product.flow_mass + evaporator.vapor.flow_mass[0]) == pytest.approx(10)
    supplied = feed.enth_flow + fs.pump.work_mechanical[0] + fs.heater.heat_duty[0] + evaporator.heat_duty[0]
    assert value(supplied) == pytest.approx(value(product.enth_flow + evaporator.properties_vapor[0].enth_flow))
    assert degrees_of_freedom(m) == 0
