"""Water and steam against CoolProp's IAPWS-95."""

import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq
from water_oracle import agreements

from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.water_state import water_state


def test_every_property_is_within_its_tolerance_over_the_whole_range():
    assert {name: a for name, a in agreements().items() if not a.largest_error <= a.tolerance} == {}


@pytest.mark.parametrize(("celsius", "tension"), [(20, 72.74), (100, 58.91), (200, 37.67)])
def test_surface_tension_is_that_of_the_iapws_table(celsius, tension):
    assert 1e3 * water.surface_tension(celsius + 273.15) == pytest.approx(tension, abs=0.01)


@pytest.mark.parametrize("temperature", [300.0, 350.0, 400.0])
def test_speed_of_sound(temperature):
    expected = PropsSI("A", "T", temperature, "Q", 1, "Water")
    assert water.speed_of_sound(temperature) == pytest.approx(expected, rel=0.025)


def test_compressor_work():
    """By IAPWS-95, doubling the pressure of saturated vapour at 60 degC takes 144.4 kJ/kg at 80 %."""
    suction = water.saturation_pressure(333.15)
    entropy = water.vapor_entropy(333.15, suction)
    ideal = brentq(lambda t: water.vapor_entropy(t, 2 * suction) - entropy, 333.15, 500)
    rise = water.vapor_enthalpy(ideal, 2 * suction) - water.saturated_vapor_enthalpy(333.15)
    assert rise / 0.8 == pytest.approx(144.4e3, rel=2e-3)


@pytest.mark.parametrize("pressure", [2e4, 1e6])
@pytest.mark.parametrize(("enthalpy", "phase"), [(1e5, "liquid"), (1.5e6, "wet"), (2.85e6, "vapour")])
def test_state_from_enthalpy_and_pressure(pressure, enthalpy, phase):
    def iapws(key):
        return PropsSI(key, "H", enthalpy, "P", pressure, "Water")

    state = water_state(enthalpy, pressure)
    assert state.temperature == pytest.approx(iapws("T"), abs=0.25)
    assert state.entropy(pressure) == pytest.approx(iapws("S"), abs=2)
    assert state.vapor_frac == pytest.approx({"liquid": 0, "vapour": 1}.get(phase, iapws("Q")), abs=3e-4)
