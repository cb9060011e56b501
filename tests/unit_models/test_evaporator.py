import io
import math

import numpy as np
import pytest
from idaes.core.scaling.util import list_unscaled_constraints, list_unscaled_variables
from idaes.core.util import DiagnosticsToolbox
from idaes.core.util.exceptions import ConfigurationError, InitializationError
from idaes.core.util.initialization import propagate_state
from idaes.core.util.model_statistics import degrees_of_freedom
from pyomo.environ import (
    Constraint,
    SolverFactory,
    TransformationFactory,
    Var,
    assert_optimal_termination,
    sqrt,
    units,
    value,
)
from pyomo.network import Arc
from single_tube import single_tube

from idaes_filmevap import FallingFilmEvaporator
from idaes_filmevap.correlations import heat_transfer
from idaes_filmevap.flowsheets import load_case, simulate
from idaes_filmevap.solver import jacobian

# Vapour in kg/h, duty in kW and pressure drop in Pa, from a separate ODE implementation with 160 steps.
TUBES = [
    (("sugar", 92, 150, 15, 126, 132, 125, 33, 9, 0.1), 20.2125, 12.1784, -11.5063),
    (("sugar", 92, 90, 55, 95, 95, 78, 33, 9, 0.2), 15.1419, 8.64419, 307.341),
    (("apple", 100, 120, 25, 70, 72, 55, 35, 6, 0.1), 24.9739, 14.7039, 1401.94),
]


def solved(*arguments, **keywords):
    m, unit = single_tube(*arguments, **keywords)
    unit.initialize()
    return m, unit


def fixed_values(m):
    return {variable.name: variable.value for variable in m.component_data_objects(Var) if variable.fixed}


@pytest.mark.parametrize(("tube", "vapour", "duty", "pressure_drop"), TUBES)
def test_against_a_separate_implementation_with_closed_balances(tube, vapour, duty, pressure_drop):
    _m, unit = solved(*tube)
    assert unit.vapor.flow_mass[0].value * 3600 == pytest.approx(vapour, rel=5e-3)
    assert unit.heat_duty[0].value / 1e3 == pytest.approx(duty, rel=5e-3)
    assert value(unit.pressure_drop[0]) == pytest.approx(pressure_drop, rel=0.03, abs=5)
    signs = {"inlet": 1, "steam": 1, "concentrate": -1, "vapor": -1, "condensate": -1}
    states = [(sign, unit.component(f"properties_{port}")[0]) for port, sign in signs.items()]
    assert sum(sign * value(state.flow_mass) for sign, state in states) == pytest.approx(0, abs=1e-9)
    assert sum(sign * value(state.flow_mass * state.enth_mass) for sign, state in states) == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(
    "config",
    [
        {},
        {"fluid": "apple", "heat_transfer": "chun_seban", "friction": "wallis", "thickness": "intermittency"},
        {"heat_transfer": "prost", "friction": "dry_wall", "thickness": "nusselt"},
    ],
)
def test_no_structural_warning(config):
    m, unit = single_tube(elements=1, **config)
    unit.hold_wetting_rate(1.2 * unit.minimum_wetting_rate[0])
    for name in ("tube_count", "tube_length", "tube_inner_diameter"):
        unit.component(name).unfix()
        m.add_component(
            name, Constraint(expr=unit.component(name) == unit.component(name).value * unit.component(name).get_units())
        )
    DiagnosticsToolbox(m).assert_no_structural_warnings()


def test_initialiser_leaves_the_specification_as_it_was():
    m, unit = single_tube()
    unit.inlet.unfix()
    before = fixed_values(m)
    unit.default_initializer().initialize(unit)
    assert fixed_values(m) == before
    assert degrees_of_freedom(m) == 3  # the feed's pressure is in no equation


def test_a_failed_initialisation_says_why_and_restores_the_specification():
    m, unit = single_tube(feed_kg_h=10, steam_C=150)
    before = fixed_values(m)
    with pytest.raises(InitializationError, match="dry the juice out"):
        unit.initialize()
    assert fixed_values(m) == before
    with pytest.raises(InitializationError, match="boiling point"):
        solved(feed_kg_h=2000, feed_C=20, length_m=2)


def test_scaler_scales_everything_and_conditions_the_jacobian():
    m, unit = solved(*TUBES[1][0])
    unit.default_scaler().scale_model(unit)
    assert not list_unscaled_variables(unit) and not list_unscaled_constraints(unit)
    scaled, unscaled = (np.linalg.cond(jacobian(m, flag)[0].toarray()) for flag in (True, False))
    assert scaled < 1e8 < unscaled


@pytest.mark.parametrize("name", ["tube_count", "tube_length", "tube_inner_diameter"])
def test_geometry_can_be_solved_for(name):
    _m, rated = solved()
    m, unit = single_tube()
    size = unit.component(name)
    given = size.value
    size.unfix()
    size.set_value(1.3 * given)
    unit.properties_concentrate[0].mass_frac_comp["solids"].fix(
        rated.properties_concentrate[0].mass_frac_comp["solids"].value
    )
    unit.initialize()
    assert degrees_of_freedom(m) == 0
    assert size.value == pytest.approx(given, rel=1e-6)


def test_duty_is_smooth_as_the_feed_crosses_its_boiling_point():
    m, unit = solved()
    solver, temperatures, duties = SolverFactory("filmevap_ipopt"), np.linspace(124.9, 125.8, 19), []
    unit.default_scaler().scale_model(unit)
    for temperature in temperatures:
        unit.inlet.temperature.fix(temperature + 273.15)
        assert_optimal_termination(solver.solve(m))
        duties.append(unit.heat_duty[0].value)
        if temperature == temperatures[0]:
            assert unit.tube[0].heating_length.value > 0.01
    assert unit.tube[0].heating_length.value < 1e-3
    assert np.abs(np.diff(duties, 2)).max() < 1e-4 * duties[0]
    assert solver.compilations == 1


def test_constant_coefficient_gives_the_closed_form_of_the_heating_zone():
    """With a film that does not resist, U is the same everywhere: L = m cp ln(dT1/dT2) / (pi d U)."""
    _m, unit = solved(feed_C=100, heat_transfer=lambda reynolds, prandtl, shear: 1e4)
    profile = unit.profiles()
    boiling = profile[profile.zone == "boiling"].iloc[0]
    capacity = 150 / 3600 * unit.config.property_package.numeric_fluid.heat_capacity(0.15, 391.0)
    expected = capacity * math.log(32 / (132 - boiling.temperature_C)) / (math.pi * 0.033 * boiling.u_W_m2K)
    assert boiling.position_m == pytest.approx(expected, rel=2e-3)


def test_a_users_own_functions_are_configuration():
    def own_nusselt(reynolds, prandtl, shear):
        return sqrt(heat_transfer.prost(reynolds, prandtl, shear) ** 2)

    def own_friction(flow):
        return sqrt((0.02 + 6 * flow.thickness / flow.diameter) ** 2)

    _m, own = solved(*TUBES[2][0], heat_transfer=own_nusselt, friction=own_friction)
    _n, named = solved(*TUBES[2][0], heat_transfer="prost", friction="wallis")
    assert own.heat_duty[0].value == pytest.approx(named.heat_duty[0].value, rel=1e-8)


def test_holding_a_wetting_rate_recirculates_only_when_needed():
    for least, recirculates in ((0.6, True), (0.1, False)):
        _m, unit = single_tube()
        unit.hold_wetting_rate(least * units.kg / units.m / units.s)
        unit.initialize()
        unaided = value(unit.properties_concentrate[0].flow_mass) / (math.pi * 0.033)
        assert value(unit.wetting_rate[0]) == pytest.approx(max(least, unaided), rel=1e-5)
        assert (unit.recirculation_ratio[0].value > 1e-3) == recirculates


def test_a_choked_tube_does_not_feel_a_deeper_vacuum():
    duties = [solved("sugar", 100, 400, 10, 60, 120, vapour, 30, 12, 0.1)[1].heat_duty[0].value for vapour in (42, 30)]
    assert duties[0] == pytest.approx(duties[1], rel=1e-5)


def test_report_and_profiles():
    _m, unit = solved(*TUBES[2][0])
    unit.report(ostream=(text := io.StringIO()))
    assert all(word in text.getvalue() for word in ("Heat duty", "condensate", "Warning: outside the range"))
    profile = unit.profiles()
    assert profile.position_m.iloc[[0, -1]].tolist() == pytest.approx([0, 6])
    assert profile.brix.is_monotonic_increasing
    assert profile.vapour_kg_h.iloc[-1] == pytest.approx(unit.vapor.flow_mass[0].value * 3600, rel=1e-6)
    assert {"weak", "strong"} <= set(profile.regime)


def test_a_clone_solves_on_its_own_parameters():
    m, unit = solved()
    twin = m.clone()
    twin.fs.juice.purity.set_value(80)
    twin.fs.unit.initialize()
    assert twin.fs.unit.boiling_point_elevation[0].value > 1.02 * unit.boiling_point_elevation[0].value


def test_a_train_wired_by_hand_initialises_without_guesses_and_matches_the_plant_builder():
    m, first = single_tube(feed_kg_h=90, feed_C=120, steam_C=133, vapour_C=100)
    m.fs.second = second = FallingFilmEvaporator(property_package=m.fs.juice, steam_property_package=m.fs.water)
    for name in ("tube_count", "tube_length", "tube_inner_diameter", "wall_thickness", "fouling_resistance"):
        second.component(name).fix(first.component(name).value)
    second.vapor.pressure.fix(m.fs.water.saturation_pressure(383.15))
    first.vapor.pressure.unfix()
    first.vapor.pressure[0].set_value(101325.0)
    m.fs.juice_line = Arc(source=first.concentrate, destination=second.inlet)
    m.fs.vapour_line = Arc(source=first.vapor, destination=second.steam)
    TransformationFactory("network.expand_arcs").apply_to(m)
    first.initialize()
    propagate_state(m.fs.juice_line)
    propagate_state(m.fs.vapour_line)
    second.initialize()
    assert_optimal_termination(SolverFactory("filmevap_ipopt").solve(m))
    changes = {"feed.flow": "90 kg/h", "condenser.temperature": "110 degC", "effect": [{"tube_count": 1}] * 2}
    changes |= dict.fromkeys(("product.brix", "plant.equal_areas", "tubes.wetting_factor"))
    plant = simulate(load_case("sugar", {"plant.effects": 2} | changes))
    assert first.steam.flow_mass[0].value * 3600 == pytest.approx(plant.summary["steam_kg_h"], rel=1e-6)


def test_wrong_configuration_is_named():
    m, _ = single_tube()
    with pytest.raises(ConfigurationError, match="SteamParameterBlock as its steam_property_package"):
        m.fs.other = FallingFilmEvaporator(property_package=m.fs.juice)
    with pytest.raises(ValueError, match="chun_seban"):
        single_tube(heat_transfer="chen")
