"""The three worked examples of Bilonoha and Maksysko: a pipe of 21 mm by 3 m, at 1 m/s."""

import pytest

from idaes_filmevap.correlations import surfactants
from idaes_filmevap.correlations.surfactants import ADDITIVES, PLAIN_WATER


def thickness(liquid, reynolds):
    pipe = {"diameter": 0.021, "length": 3.0, "density": 1000.0}
    return surfactants.boundary_layer_thickness(reynolds=reynolds, **pipe, **liquid._asdict())


# The paper's own figures for water give 113.8 um, not the 116 that it prints and carries on with.
# It prints the last velocity as both 0.160 and 0.161.
@pytest.mark.parametrize(
    ("liquid", "reynolds", "printed", "tolerance"),
    [
        (PLAIN_WATER, 16470.58, (116e-6, 0.116, 253.54), 0.027),
        (ADDITIVES["sodium_lauryl_sulfate"], 16470.58, (87.6e-6, 0.153, 112.56), 0.005),
        (ADDITIVES["sodium_alkane_sulfonate"], 16483.52, (83.3e-6, 0.161, 96.39), 0.005),
    ],
)
def test_worked_examples(liquid, reynolds, printed, tolerance):
    layer = thickness(liquid, reynolds)
    velocity = surfactants.near_wall_velocity(layer, 1000.0, liquid.viscosity)
    criterion = surfactants.surface_criterion(*liquid, velocity)
    assert (layer, velocity, criterion) == pytest.approx(printed, rel=tolerance)


def test_criterion_of_water_from_the_printed_velocity():
    assert surfactants.surface_criterion(*PLAIN_WATER, 0.116) == pytest.approx(253.54, rel=1e-3)


@pytest.mark.parametrize("additive", ADDITIVES.values())
def test_ratio_is_that_of_the_two_thicknesses(additive):
    dosed = thickness(additive._replace(viscosity=PLAIN_WATER.viscosity), 3e4)
    ratio = surfactants.boundary_layer_ratio(*additive[:2], *PLAIN_WATER[:2])
    assert ratio == pytest.approx(dosed / thickness(PLAIN_WATER, 3e4))
