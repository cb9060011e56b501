"""The interfacial friction factor, its smooth form and its regimes."""

import math
from itertools import groupby

import numpy as np
import pytest
from pyomo.core.expr.calculus.derivatives import Modes, differentiate
from pyomo.environ import ConcreteModel, Var, value
from scipy.optimize import brentq
from scipy.signal import find_peaks

from idaes_filmevap.correlations import friction
from idaes_filmevap.correlations.friction import AnnularFlow, petrenko, wave_onset
from idaes_filmevap.correlations.regimes import friction_regime

STEAM_WATER = AnnularFlow(0.02, 5e-4, 958.4, 2.94e-7, 0.0589, 25.0, 0.598, 1.22e-5)
STEAM_SYRUP = AnnularFlow(0.02, 5e-4, 1320.0, 1.2e-5, 0.068, 25.0, 0.198, 1.12e-5)
AIR_WATER = AnnularFlow(0.034, 5e-4, 998.0, 1e-6, 0.0728, 25.0, 1.2, 1.81e-5)


def onset_velocity(flow):
    return brentq(lambda u: wave_onset(flow._replace(vapor_velocity=u)), 1, 100)


# Eq. 1 with its sharp switch, from a separate implementation, at 8, 12, 25 and 45 m/s.
@pytest.mark.parametrize(
    ("system", "film_flow", "expected"),
    [
        (STEAM_WATER, 5e-05, (0.0408836, 0.0377157, 0.04492, 0.0429904)),
        (STEAM_WATER, 0.0005, (0.0501908, 0.0846552, 0.141896, 0.124362)),
        (STEAM_SYRUP, 5e-05, (0.0550542, 0.0508772, 0.064132, 0.0766649)),
        (STEAM_SYRUP, 0.0005, (0.073917, 0.06974, 0.206791, 0.273796)),
        (AIR_WATER, 5e-05, (0.035114, 0.032581, 0.0372207, 0.0363737)),
        (AIR_WATER, 0.0005, (0.045592, 0.088291, 0.121469, 0.105762)),
    ],
)
def test_smooth_form_matches_the_sharp_one(system, film_flow, expected):
    flow = system._replace(volume_wetting_rate=film_flow, vapor_velocity=np.array([8.0, 12.0, 25.0, 45.0]))
    assert petrenko(flow) == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize("velocity", [20.0, 30.0, 45.0])
def test_strong_interaction_is_near_maksimovs_fit(velocity):
    """The air-water fit for a 25 mm tube, from the table of Petrenko, Pryadko and Ryabchuk."""
    flow = AIR_WATER._replace(diameter=0.025, vapor_velocity=velocity)
    fit = 0.893 * (velocity * 0.025 * 1.2 / 1.81e-5) ** -0.492 * 2000**0.49
    assert 2 / 3 < petrenko(flow) / fit < 3 / 2


@pytest.mark.parametrize("system", [STEAM_WATER, STEAM_SYRUP])
def test_derivatives_are_finite_at_rest_and_across_the_onset(system):
    model = ConcreteModel()
    model.u = Var()

    def factor_and_shear(u):
        factor = petrenko(system._replace(vapor_velocity=u))
        return factor, friction.interfacial_shear(factor, system.vapor_density, u)

    onset = onset_velocity(system)
    for index, expression in enumerate(factor_and_shear(model.u)):
        first = differentiate(expression, wrt=model.u, mode=Modes.reverse_symbolic)
        for u in [0.0, *(onset * share for share in (0.99, 1 - 1e-9, 1, 1 + 1e-9, 1.003, 1.01, 1.03, 1.2))]:
            model.u.value, step = u, 1e-5 if u == 0 else 1e-3
            below, here, above = (factor_and_shear(u + offset)[index] for offset in (-step, 0, step))
            second = differentiate(first, wrt=model.u, mode=Modes.reverse_numeric)
            assert math.isfinite(second)
            assert value(first) == pytest.approx((above - below) / (2 * step), rel=1e-3, abs=1e-9)
            assert second == pytest.approx((above - 2 * here + below) / step**2, rel=1e-2)


def test_alternatives():
    flow = STEAM_WATER._replace(vapor_velocity=1e4 * 1.22e-5 / (0.02 * 0.598), thickness=2e-4)
    assert friction.CORRELATIONS["dry_wall"](flow) == pytest.approx(0.0316)
    assert friction.CORRELATIONS["wallis"](flow) == pytest.approx(0.08)


@pytest.mark.parametrize("system", [STEAM_WATER, STEAM_SYRUP, AIR_WATER])
@pytest.mark.parametrize("film_flow", [4e-5, 1.5e-4, 6.5e-4])
def test_regimes_change_at_the_onset_and_at_the_peak(system, film_flow):
    flow = system._replace(volume_wetting_rate=film_flow)
    velocities = np.linspace(0, 80, 321)
    regimes = [friction_regime(flow._replace(vapor_velocity=u)) for u in velocities]
    assert [name for name, _ in groupby(regimes)] == ["weak", "transition", "strong"]
    onset, strong = regimes.index("transition"), regimes.index("strong")
    assert velocities[onset] == pytest.approx(onset_velocity(flow), abs=0.25)
    (peak,), _ = find_peaks(petrenko(flow._replace(vapor_velocity=velocities)))
    assert strong - peak in (0, 1)
