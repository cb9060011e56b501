"""The two-fluid solution on its closed-form limits."""

import math

import numpy as np
import pytest

from idaes_filmevap.correlations.annular import chepurnyi_wall_friction, two_fluid_flow
from idaes_filmevap.correlations.friction import AnnularFlow
from idaes_filmevap.errors import CaseError

G = 9.80665
AIR_WATER = AnnularFlow(0.03, 1e-3, 998.0, 1e-6, 0.0728, 10.0, 1.2, 1.81e-5)


@pytest.mark.parametrize(("thickness", "gradient"), [(3e-4, 5.0), (4e-3, 300.0), (1e-3, -12.0)])
def test_laminar_film_and_core_follow_the_closed_form(thickness, gradient):
    """Two concentric Poiseuille flows, for a chosen thickness and pressure gradient."""
    wall, mu, mu_v = 0.015, 998.0 * 1e-5, 1.81e-5
    inner, drive, drive_v = wall - thickness, gradient + 998.0 * G, gradient + 1.2 * G
    b = (drive - drive_v) * inner**2 / (2 * mu)
    ring = wall**2 - inner**2

    def film(r):
        return drive * (wall**2 - r**2) / (4 * mu) + b * np.log(r / wall)

    def core(r):
        return film(inner) + drive_v * (inner**2 - r**2) / (4 * mu_v)

    liquid = math.pi * (drive * ring**2 / (8 * mu) - b * (ring / 2 + inner**2 * math.log(inner / wall)))
    vapor = math.pi * inner**2 * (film(inner) + drive_v * inner**2 / (8 * mu_v))
    flow = AIR_WATER._replace(
        kinematic_viscosity=1e-5,
        volume_wetting_rate=liquid / (2 * math.pi * wall),
        vapor_velocity=vapor / (math.pi * wall**2),
    )
    result = two_fluid_flow(flow, turbulent=False)
    assert result.thickness == pytest.approx(thickness, rel=1e-4)
    assert result.pressure_gradient == pytest.approx(gradient, rel=1e-4)
    assert result.film.velocity == pytest.approx(film(result.film.radius), rel=1e-3, abs=1e-9)
    assert result.core.velocity == pytest.approx(core(result.core.radius), rel=1e-3)


def test_thin_slow_film_is_nusselts():
    result = two_fluid_flow(AIR_WATER._replace(diameter=0.5, volume_wetting_rate=5e-6, vapor_velocity=0.0))
    assert result.thickness == pytest.approx((3 * 1e-6 * 5e-6 / G) ** (1 / 3), rel=2e-3)
    assert result.wall_friction_factor == pytest.approx(24 / 20, rel=5e-3)


@pytest.mark.parametrize("reynolds", [2e4, 5e4, 1e5])
def test_vanishing_film_gives_blasius(reynolds):
    velocity = reynolds * 1.81e-5 / (1.2 * 0.03)
    result = two_fluid_flow(AIR_WATER._replace(volume_wetting_rate=1e-10, vapor_velocity=velocity))
    darcy = 8 * result.interfacial_shear / (1.2 * velocity**2)
    assert darcy == pytest.approx(0.316 * reynolds**-0.25, rel=0.04)


@pytest.mark.parametrize("velocity", [0.0, 3.0, 40.0])
def test_forces_and_flows_balance(velocity):
    result = two_fluid_flow(AIR_WATER._replace(vapor_velocity=velocity))
    section, core = math.pi * 0.015**2, math.pi * (0.015 - result.thickness) ** 2
    weight = G * (998.0 * (section - core) + 1.2 * core)
    assert result.wall_shear * math.pi * 0.03 == pytest.approx(weight + result.pressure_gradient * section)
    assert result.film.volume_flow == pytest.approx(1e-3 * math.pi * 0.03)
    assert result.core.volume_flow == pytest.approx(velocity * section, abs=1e-10)
    assert result.film.velocity[0] == 0
    assert result.film.velocity[-1] == result.core.velocity[0]


def test_turbulent_film_is_near_brauers_thickness():
    """Brauer's 1956 fit for still air, as it is commonly quoted: 0.302 (3 nu^2/g)^(1/3) (Re/4)^(8/15)."""
    result = two_fluid_flow(AIR_WATER._replace(diameter=0.2, volume_wetting_rate=2e-3, vapor_velocity=1.0))
    assert result.thickness == pytest.approx(0.302 * (3e-12 / G) ** (1 / 3) * 2000 ** (8 / 15), rel=0.15)


def test_printed_fit_is_below_the_derived_factor_and_rises_where_that_falls():
    slow, fast = (
        two_fluid_flow(AIR_WATER._replace(vapor_velocity=re * 1.81e-5 / (1.2 * 0.03))).wall_friction_factor
        for re in (6000, 32000)
    )
    assert chepurnyi_wall_friction(4000, 6000) < chepurnyi_wall_friction(4000, 32000) < fast < slow


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"volume_wetting_rate": 1.0}, "fill the tube"),
        ({"volume_wetting_rate": 1e-30}, "too small"),
        ({"density": math.nan}, "density"),
        ({"vapor_velocity": -1.0}, "downward"),
    ],
)
def test_impossible_flow_is_refused(change, words):
    with pytest.raises(CaseError, match=words):
        two_fluid_flow(AIR_WATER._replace(**change))
