"""Heat transfer, thickness, structure and the limits of a film."""

import math

import numpy as np
import pytest

from idaes_filmevap.correlations import film_limits, heat_transfer, intermittency, thickness
from idaes_filmevap.correlations.intermittency import TurbulentFilm
from idaes_filmevap.correlations.maths import gauss_nodes
from idaes_filmevap.correlations.regimes import film_structure


# From a separate implementation of the equations, with 64 Gauss nodes.
@pytest.mark.parametrize(
    ("reynolds", "prandtl", "shear", "scaled_thickness", "nusselt"),
    [
        (30, 150, 0, 2.82328, 0.37197),
        (30, 150, 5, 1.57491, 0.696801),
        (30, 150, 50, 0.545922, 2.11672),
        (300, 15, 0, 6.11118, 0.219867),
        (300, 15, 5, 4.4078, 0.359187),
        (300, 15, 50, 1.75408, 1.04104),
        (500, 7, 0, 7.30558, 0.197082),
        (500, 7, 5, 5.55282, 0.310458),
        (500, 7, 50, 2.33462, 0.859579),
        (1100, 3.5, 0, 9.78059, 0.175933),
        (1100, 3.5, 5, 8.04977, 0.265763),
        (1100, 3.5, 50, 3.7726, 0.682195),
        (4000, 2, 0, 16.6637, 0.15821),
        (4000, 2, 5, 15.3231, 0.229515),
        (4000, 2, 50, 8.95403, 0.517927),
    ],
)
def test_intermittency_model_matches_a_separate_implementation(reynolds, prandtl, shear, scaled_thickness, nusselt):
    for nodes, tolerance in ((intermittency.NODES, 1e-3), (gauss_nodes(64), 1e-5)):
        film = intermittency.solve(reynolds, prandtl, shear, nodes)
        assert (film.thickness, film.nusselt(nodes)) == pytest.approx((scaled_thickness, nusselt), rel=tolerance)


@pytest.mark.parametrize("shear", [0.0, 3.0, 50.0])
def test_without_turbulence_the_film_is_nusselts(shear):
    film = TurbulentFilm(thickness=6.0, shear=shear, prandtl=5.0, exponent=0.0)
    assert film.reynolds() == pytest.approx(4 / 3 * 6**3 + 2 * shear * 6**2)
    assert film.nusselt() == pytest.approx(1 / 6)


def test_slow_film_tends_to_nusselts():
    slow = (1.0, 5.0, 0.0)
    assert heat_transfer.intermittency_model(*slow) == pytest.approx(heat_transfer.nusselt(*slow), rel=1e-4)


def test_shear_raises_the_coefficient():
    assert (np.diff(heat_transfer.intermittency_model(800.0, 5.0, np.linspace(0, 100, 21))) > 0).all()


def test_intermittency_model_is_near_chun_and_seban():
    reynolds, prandtl = np.array([30.0, 300, 500, 1100]), np.array([150, 15, 7, 3.5])
    ratio = heat_transfer.intermittency_model(reynolds, prandtl, 0.0) / (0.821 * reynolds**-0.22)
    assert ratio == pytest.approx(0.95, abs=0.06)


def test_chun_seban_is_its_two_lines_away_from_their_corner():
    assert heat_transfer.chun_seban(400.0, 2.0, 0.0) == pytest.approx(0.606 * 100**-0.22, rel=2e-3)
    assert heat_transfer.chun_seban(1e4, 5.0, 0.0) == pytest.approx(0.0038 * 39.811 * 2.8466, rel=1e-4)


def test_prost_worked_by_hand():
    assert heat_transfer.prost(100.0, 10.0, 0.0) == pytest.approx(1.6636 * 0.29539 * 1.44278, rel=1e-4)


@pytest.mark.parametrize("reynolds", [30.0, 100.0, 400.0, 1000.0, 1600.0])
def test_condensation_is_near_kutateladze(reynolds):
    """Kutateladze's mean Nusselt number of a wavy condensate film holds from Re 30 to 1,600."""
    kutateladze = reynolds / (1.08 * reynolds**1.22 - 5.2)
    assert 0.95 < heat_transfer.chen_gerner_tien(reynolds, 1.75) / kutateladze < 1.2


def test_condensation_coefficient_of_steam():
    """Water at 100 degC has 0.2816 mPa s, 958.4 kg/m3, 0.677 W/(m K) and a Prandtl number of 1.75."""
    length = ((2.816e-4 / 958.4) ** 2 / 9.80665) ** (1 / 3)
    expected = heat_transfer.chen_gerner_tien(4 * 0.05 / 2.816e-4, 1.75) * 0.677 / length
    assert heat_transfer.condensation_coefficient(0.05, 373.15) == pytest.approx(expected, rel=3e-3)


def test_thin_wall_is_a_flat_one():
    assert heat_transfer.wall_resistance(1.0, 1.002, 16.0) == pytest.approx(1e-3 / 16, rel=2e-3)


def test_measured_thickness_is_near_nusselts_in_thin_juice_and_below_it_in_thick():
    thin, thick = (2e-4, 1050.0, 1.3e-6), (2e-4, 1300.0, 2e-5)
    assert thickness.ardashev(*thin) == pytest.approx(thickness.nusselt(*thin), rel=0.1)
    assert thickness.pryadko(*thin) == pytest.approx(thickness.nusselt(*thin), rel=0.1)
    assert (thickness.pryadko(*thick), thickness.nusselt(*thick)) == pytest.approx((0.63e-3, 1.07e-3), rel=5e-3)


@pytest.mark.parametrize(
    ("brix", "kinematic_viscosity", "reynolds", "structure"),
    [
        (15, 1e-6, 200, "regular waves"),
        (15, 1e-6, 201, "irregular waves"),
        (45, 3.5e-6, 500, "large waves"),
        (15, 1e-6, 1200, "breaking waves"),
        (15, 1e-6, 2000, "transition to turbulence"),
        (15, 1e-6, 2200, "turbulent"),
        (46, 2e-6, 500, "rolling layers"),
        (40, 4e-6, 100, "rolling layers"),
        (65, 1e-5, 50, "crescent-shaped layers"),
    ],
)
def test_film_structure(brix, kinematic_viscosity, reynolds, structure):
    assert film_structure(brix, kinematic_viscosity, reynolds) == structure


def test_hartley_murgatroyd_balances_the_forces_on_a_dry_patch():
    """The momentum of Nusselt's film, rho^3 g^2 delta^5 / (15 mu^2), meets sigma (1 - cos theta)."""
    delta = (15 * 1e-3**2 * 0.0728 * 0.5 / (998**3 * 9.80665**2)) ** 0.2
    expected = 998**2 * 9.80665 * delta**3 / 3e-3
    assert film_limits.hartley_murgatroyd(998, 1e-3, 0.0728, math.pi / 3) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize("name", film_limits.MINIMUM_WETTING)
def test_minimum_wetting_of_water_on_steel_is_in_the_measured_span(name):
    assert 0.065 < film_limits.MINIMUM_WETTING[name](983.0, 4.7e-4, 0.066, math.radians(70)) < 0.22


def test_bubbles_in_water_at_one_atmosphere():
    expected = math.sqrt(8 * 0.0589 * 373.15 * 2e4 / (0.677 * 2256.4e3 * 0.598))
    assert film_limits.davis_anderson(2e4, 373.15, 0.0589, 0.677, 0.598) == pytest.approx(expected, rel=1e-3)
