"""The routes that IDAES's own manual teaches, on flowsheets that are wired by hand."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from idaes.core.scaling import get_scaling_factor, set_scaling_factor
from idaes.core.util.exceptions import InitializationError
from idaes.core.util.model_statistics import degrees_of_freedom
from idaes.models.unit_models import Feed, Heater
from pyomo.environ import Constraint, SolverFactory, TransformationFactory, assert_optimal_termination, units, value
from stock_flowsheets import (
    evaporator,
    fix_effect,
    flowsheet,
    initialise,
    initialise_by_decomposition,
    initialise_in_turn,
    single_effect,
    train,
)

from idaes_filmevap import MagnitudeScaler, use_bundled_solver
from idaes_filmevap.flowsheets import load_case, simulate
from idaes_filmevap.solver import SOLVER_NAME, jacobian


def solve(m, solver=SOLVER_NAME):
    assert_optimal_termination(SolverFactory(solver).solve(m))


def older_way(unit):
    with use_bundled_solver():
        unit.initialize()


def product_brix(m):
    return 100 * m.fs.e3.properties_concentrate[0].mass_frac_comp["solids"].value


def brix_by_the_builder(share, tubes=260, vacuum=0.4e5):
    tables = {
        "feed": {"fluid": "sugar", "flow": f"{18 * share} kg/s", "brix": 15, "temperature": "375 K"},
        "steam": {"pressure": "2 bar"},
        "condenser": {"pressure": f"{vacuum} Pa"},
        "plant": {"effects": 3},
        "tubes": {"inner_diameter": "33 mm", "wall_thickness": "1.5 mm", "length": "9 m", "fouling": "0.1 m2*K/kW"},
        "effect": [{"tube_count": tubes}] * 3,
        "model": {"elements": 2},
    }
    return simulate(load_case(tables)).summary["product_brix"]


@pytest.mark.parametrize("is_bundled", [True, False])
def test_plain_ipopt_solves_a_train_and_again_at_other_feeds(is_bundled, nl_solver):
    m = train()
    initialise_in_turn(m)
    MagnitudeScaler().scale_model(m.fs)
    for share in (1.0, 1.3, 0.7):
        m.fs.feed.flow_mass_comp[0, "H2O"].fix(15.3 * share)
        m.fs.feed.flow_mass_comp[0, "solids"].fix(2.7 * share)
        solve(m, SOLVER_NAME if is_bundled else nl_solver)
        assert product_brix(m) == pytest.approx(brix_by_the_builder(share), rel=1e-5)


def test_a_train_initialises_though_its_first_guess_leaves_the_last_effect_too_much():
    m = train(vacuum=15e3, tubes=430)
    initialise_in_turn(m)
    solve(m)
    assert product_brix(m) == pytest.approx(brix_by_the_builder(1.0, 430, 15e3), rel=1e-5)


def test_sequential_decomposition_of_a_train_with_a_recycle():
    m = train(recycle=True)
    initialise_by_decomposition(m)
    assert degrees_of_freedom(m) == 0
    solve(m)
    vapour = sum(unit.vapor.flow_mass[0].value for unit in (m.fs.e1, m.fs.e2, m.fs.e3))
    assert product_brix(m) == pytest.approx(100 * 2.7 / (18 - vapour))


def test_a_steam_flow_that_the_user_fixed_too_is_still_refused():
    m = single_effect()
    m.fs.unit.steam.flow_mass.fix(3)
    with pytest.raises(InitializationError, match="DoF = -1"):
        initialise(m.fs.unit)


@pytest.mark.parametrize("route", [initialise, older_way])
def test_stock_units_with_a_property_fixed_in_place_of_a_state_variable(route):
    m = flowsheet()
    fs = m.fs
    fs.feed, fs.juice_heater = Feed(property_package=fs.juice), Heater(property_package=fs.juice)
    fs.steam, fs.steam_heater = Feed(property_package=fs.water), Heater(property_package=fs.water)
    for state in (fs.feed.properties[0], fs.juice_heater.control_volume.properties_in[0]):
        state.flow_mass_comp["solids"].fix(3)
        state.mass_frac_comp["solids"].fix(0.2)
        state.temperature.fix(330)
        state.pressure.fix(2e5)
    for state in (fs.steam.properties[0], fs.steam_heater.control_volume.properties_in[0]):
        state.flow_mass.fix(3)
        state.temperature.fix(400)
        state.pressure.fix(2e5)
    fs.juice_heater.outlet.temperature.fix(360)
    fs.steam_heater.control_volume.properties_out[0].temperature.fix(440)
    for unit in (fs.feed, fs.juice_heater, fs.steam, fs.steam_heater):
        route(unit)

    assert degrees_of_freedom(m) == 0
    assert [
        fs.feed.flow_mass_comp[0, "H2O"].value,
        fs.juice_heater.outlet.flow_mass_comp[0, "H2O"].value,
    ] == pytest.approx([12, 12])
    cold, hot = (PropsSI("H", "T", temperature, "P", 2e5, "Water") for temperature in (400, 440))
    assert fs.steam.enth_mass[0].value == pytest.approx(cold, rel=1e-3)
    assert fs.steam_heater.heat_duty[0].value == pytest.approx(3 * (hot - cold), rel=0.02)


def test_a_slack_inequality_changes_nothing():
    plain, limited = single_effect(), single_effect()
    unit = limited.fs.unit
    unit.enough = Constraint(expr=unit.wetting_rate[0] >= 0.05 * units.kg / units.m / units.s)
    for m in (plain, limited):
        initialise(m.fs.unit)
    assert unit.enough.active
    assert unit.heat_duty[0].value == pytest.approx(plain.fs.unit.heat_duty[0].value)


def test_pure_water_is_the_limit_of_thin_juice():
    water, thin = single_effect(water=10, solids=0), single_effect(water=10, solids=1e-5)
    for m in (water, thin):
        initialise(m.fs.unit)
    for name in ("heat_duty", "residence_time"):
        assert value(water.fs.unit.component(name)[0]) == pytest.approx(
            value(thin.fs.unit.component(name)[0]), rel=1e-4
        )


@pytest.mark.parametrize("method", ["dae.finite_difference", "dae.collocation"])
def test_in_a_dynamic_flowsheet_the_unit_is_steady_at_each_time(method):
    m = flowsheet(dynamic=True, time_set=[0, 60], time_units=units.s)
    m.fs.unit = evaporator(m.fs)
    TransformationFactory(method).apply_to(
        m, wrt=m.fs.time, **({"nfe": 2} if "finite" in method else {"nfe": 1, "ncp": 2})
    )
    unit, middle = fix_effect(m), m.fs.time.at(2)
    unit.inlet.temperature[middle].fix(340)
    assert degrees_of_freedom(m) == 0
    initialise(unit)
    for time, temperature in ((0, 360), (middle, 340), (60, 360)):
        steady = single_effect(temperature=temperature)
        initialise(steady.fs.unit)
        assert unit.vapor.flow_mass[time].value == pytest.approx(steady.fs.unit.vapor.flow_mass[0].value)


def test_scaling_before_or_after_initialising_gives_one_condition_number():
    def condition(steps):
        m = single_effect()
        set_scaling_factor(m.fs.unit.area, 1 / 256)
        for step in steps:
            step(m.fs.unit)
        assert get_scaling_factor(m.fs.unit.area) == 1 / 256
        return np.linalg.cond(jacobian(m)[0].toarray())

    def scale(unit):
        unit.default_scaler().scale_model(unit)

    after = condition([initialise, scale])
    assert after < 1e5
    assert [condition([scale, initialise, scale]), condition([scale, initialise])] == pytest.approx(
        [after] * 2, rel=1e-3
    )
