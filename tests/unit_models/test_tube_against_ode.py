"""The evaporator at its default grid, against an adaptive integration of the same equations."""

import pytest
from tube_model import solve_model
from tube_ode import TUBES, integrate


@pytest.mark.parametrize("name", TUBES)
def test_evaporator_matches_the_integration(name):
    model, ode = solve_model(TUBES[name]), integrate(TUBES[name])
    assert model.duty == pytest.approx(ode.duty, rel=1e-3)
    assert model.vapor_kg_h == pytest.approx(ode.vapor_kg_h, rel=1e-3)
    assert model.pressure_drop == pytest.approx(ode.pressure_drop, rel=0.005, abs=1)
    assert model.heating_length == pytest.approx(ode.heating_length, rel=0.002, abs=2e-3)


def test_integration_matches_a_separate_implementation():
    """The figures come from a fixed-step program that shares no code with this project."""
    assert integrate(TUBES["deep vacuum"])[:3] == pytest.approx((24.9739, 14703.9, 1401.94), rel=2e-3)
