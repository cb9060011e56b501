"""Sugar solutions and apple juice against handbook rows and check values."""

import math

import numpy as np
import pytest
from handbook import APPLE_BLEND_AT_20, SUCROSE_AT_20, WARM_SUCROSE_VISCOSITY

from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.juices import AppleJuice, SugarSolution, relative_damage_rate

SUCROSE, APPLE = SugarSolution(), AppleJuice()


def elevation(juice, w, pressure):
    return juice.boiling_temperature(w, pressure) - water.saturation_temperature(pressure)


@pytest.mark.parametrize(("brix", "density", "viscosity"), SUCROSE_AT_20)
def test_sucrose_at_20_degrees(brix, density, viscosity):
    assert SUCROSE.density(brix / 100, 293.15) == pytest.approx(density, abs=0.7)
    assert 1e3 * SUCROSE.viscosity(brix / 100, 293.15) == pytest.approx(viscosity, rel=0.064)


@pytest.mark.parametrize(("brix", "celsius", "viscosity"), WARM_SUCROSE_VISCOSITY)
def test_warm_sucrose_viscosity(brix, celsius, viscosity):
    assert 1e3 * SUCROSE.viscosity(brix / 100, celsius + 273.15) == pytest.approx(viscosity, rel=0.064)


@pytest.mark.parametrize(("brix", "density", "viscosity"), APPLE_BLEND_AT_20)
def test_apple_juice_is_near_a_blend_of_its_sugars(brix, density, viscosity):
    assert APPLE.density(brix / 100, 293.15) == pytest.approx(density, rel=1.5e-3)
    assert 1e3 * APPLE.viscosity(brix / 100, 293.15) == pytest.approx(viscosity, rel=0.075)


# From a separate implementation of the equations, on IAPWS-95 water. The elevation is at 50 kPa.
@pytest.mark.parametrize(
    ("juice", "brix", "celsius", "expected"),
    [
        (SUCROSE, 12, 100, (1004.67, 393488, 0.633327, 0.000384106, 0.0596406, 0.185745)),
        (SUCROSE, 40, 80, (1144.26, 264265, 0.522901, 0.00137057, 0.0651163, 1.02729)),
        (SUCROSE, 70, 50, (1330.8, 128053, 0.398437, 0.063487, 0.0722217, 4.51227)),
        (SugarSolution(purity=90), 12, 100, (1004.67, 392936, 0.633327, 0.000384086, 0.0596406, 0.192864)),
        (SugarSolution(purity=90), 40, 80, (1144.26, 262793, 0.522901, 0.00136892, 0.0651163, 1.07045)),
        (SugarSolution(purity=90), 70, 50, (1330.8, 126443, 0.398437, 0.0611279, 0.0722217, 4.71451)),
        (APPLE, 12, 100, (1004.67, 393488, 0.633327, 0.000363441, 0.0596406, 0.322113)),
        (APPLE, 40, 80, (1144.26, 264265, 0.522901, 0.00120708, 0.0651163, 1.68603)),
        (APPLE, 70, 50, (1330.8, 128053, 0.398437, 0.045307, 0.0722217, 6.68995)),
    ],
)
def test_properties_match_a_separate_implementation(juice, brix, celsius, expected):
    methods = (juice.density, juice.enthalpy, juice.conductivity, juice.viscosity, juice.surface_tension)
    values = [method(brix / 100, celsius + 273.15) for method in methods]
    assert [*values, elevation(juice, brix / 100, 50e3)] == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("juice", [SugarSolution(purity=85), APPLE])
def test_juice_without_solids_is_water(juice):
    t = np.linspace(283.15, 413.15, 6)
    assert juice.density(0.0, t) == pytest.approx(water.liquid_density(t))
    assert juice.enthalpy(0.0, t) == pytest.approx(water.liquid_enthalpy(t))
    assert juice.heat_capacity(0.0, t) == pytest.approx(water.liquid_heat_capacity(t), rel=1e-5)
    assert juice.viscosity(0.0, t) == pytest.approx(water.liquid_viscosity(t))
    assert juice.conductivity(0.0, t) == pytest.approx(water.liquid_conductivity(t))
    assert juice.log_vapor_pressure(0.0, t) == pytest.approx(water.log_saturation_pressure(t))


def test_dilute_sucrose_follows_the_ebullioscopic_constant():
    """Water boils 0.513 K higher for each mol/kg (CRC Handbook), if its vapour is taken as ideal."""
    assert elevation(SUCROSE, 0.01, 101325.0) == pytest.approx(0.513 * 0.01 / 0.99 / 0.3423, rel=0.02)


def test_elevation_of_sucrose_at_one_atmosphere():
    """Starzak and Peacock's equation, from a separate implementation."""
    w = np.array([0.15, 0.3, 0.5, 0.6, 0.7, 0.8])
    assert elevation(SUCROSE, w, 101325.0) == pytest.approx([0.27, 0.70, 1.82, 2.94, 4.99, 9.47], abs=0.01)


def test_given_polynomials_replace_the_fluids_own():
    juice = AppleJuice(given_heat_capacity=(4190.0, -2350.0), given_elevation=(0.0, 1.78, 6.22))
    assert juice.enthalpy(0.5, 353.15) == pytest.approx(3015 * 80)
    assert juice.temperature_at(0.5, 3015.0 * 80) == pytest.approx(353.15)
    assert elevation(juice, 0.5, 2e4) == pytest.approx(0.89 + 1.555)


@pytest.mark.parametrize(("celsius", "saturated_brix"), [(20, 66.72), (50, 72.12), (80, 78.68)])
def test_sucrose_saturates_at_vavrineczs_solubility(celsius, saturated_brix):
    assert SUCROSE.supersaturation(saturated_brix / 100, celsius + 273.15) == pytest.approx(1, abs=1e-3)


def test_non_sugars_change_the_solubility():
    """With 1 kg of non-sugars in each kg of water, the saturation coefficient is 1.0029."""
    impure = SugarSolution(purity=75).supersaturation(0.8, 333.15)
    assert impure == pytest.approx(SUCROSE.supersaturation(0.75, 333.15) / 1.0029, rel=1e-4)


@pytest.mark.parametrize(("celsius", "percent_per_hour"), [(80, 0.038), (100, 0.27), (120, 1.6)])
def test_inversion_at_15_brix_and_ph_6(celsius, percent_per_hour):
    """Vukov's equation, from a separate implementation."""
    rate = SUCROSE.inversion_rate(0.15, celsius + 273.15, 6.0)
    assert 100 * 3600 * rate == pytest.approx(percent_per_hour, rel=0.03)
    assert SUCROSE.inversion_rate(0.15, celsius + 273.15, 5.0) == pytest.approx(10 * rate)


def test_damage_doubles_in_ten_kelvin_at_the_textbook_energy():
    assert relative_damage_rate(308.15, 298.15, 52.9e3) == pytest.approx(2, rel=2e-3)
    assert math.isclose(relative_damage_rate(350.0, 350.0, 1e5), 1)
