"""Lyon's integral for a heated film, and the hypothesis of rolling layers."""

import numpy as np
import pytest
from film_references import WILKE_POINTS, wilke
from study_plants import DOUBLE, parsed
from tube_ode import lyon_nusselt

from idaes_filmevap.correlations import intermittency
from idaes_filmevap.correlations.juices import AppleJuice, SugarSolution
from idaes_filmevap.flowsheets import simulate
from idaes_filmevap.studies import correlation_spread
from idaes_filmevap.studies.film_point import film_point


def test_a_laminar_film_gives_thirty_five_seventeenths():
    assert intermittency.TurbulentFilm(2.0, 0.0, 7.0, 0.0).heating_nusselt() * 2.0 == pytest.approx(35 / 17, rel=1e-6)


@pytest.mark.parametrize(("reynolds", "prandtl", "shear"), [(30, 150, 0), (1100, 3.5, 0), (4000, 2, 0), (500, 7, 20)])
def test_twelve_nodes_give_the_integral(reynolds, prandtl, shear):
    found = intermittency.solve(reynolds, prandtl, shear).heating_nusselt()
    assert found == pytest.approx(lyon_nusselt(reynolds, prandtl, shear), rel=2e-3)


def test_heating_is_near_wilkes_fits_where_evaporation_is_not():
    films = [(intermittency.solve(*point, 0.0), wilke(*point)) for point in WILKE_POINTS]
    assert 0.9 < np.mean([film.heating_nusselt() / fit for film, fit in films]) < 1.3
    assert np.mean([film.nusselt() / fit for film, fit in films]) < 0.7


def point(juice, brix):
    return film_point(juice, brix=brix, temperature=333.15, wetting_rate=0.3, diameter=0.04, vapor_velocity=10.0)


def test_rolling_layers_act_on_thick_juice_alone():
    thin, thick = point(SugarSolution(), 12), point(AppleJuice(), 70)
    assert thin.nusselt_numbers["rolling_layers"] == pytest.approx(thin.nusselt_numbers["intermittency"], rel=1e-3)
    gain = thick.nusselt_numbers["rolling_layers"] / thick.nusselt_numbers["intermittency"]
    assert gain == pytest.approx(thick.thicknesses["nusselt"] / thick.thicknesses["pryadko"], rel=0.01)


def test_the_tube_and_the_film_point_agree_on_rolling_layers():
    changes = {"feed.fluid": "apple", "product.brix": 70, "model.heat_transfer": "rolling_layers"}
    result = simulate(parsed(DOUBLE, changes))
    foot = result.profiles.iloc[-1]
    state = {"temperature": foot.temperature_C + 273.15, "wetting_rate": foot.wetting_rate_kg_m_s}
    alone = film_point(AppleJuice(), brix=foot.brix, diameter=0.033, vapor_velocity=foot.vapour_velocity_m_s, **state)
    assert foot.nusselt == pytest.approx(alone.nusselt_numbers["rolling_layers"], rel=1e-5)
    assert any(each.severity == "caution" and "own hypothesis" in each.message for each in result.findings)
    assert "rolling_layers" in correlation_spread(result.case).table["correlation"].tolist()


def test_the_film_factor_multiplies_the_films_coefficient():
    profiles = simulate(parsed(DOUBLE, {"effect.2.film_factor": 1.5})).profiles
    for effect, factor in ((1, 1.0), (2, 1.5)):
        foot = profiles[profiles["effect"] == effect].iloc[-1]
        state = {"temperature": foot.temperature_C + 273.15, "wetting_rate": foot.wetting_rate_kg_m_s}
        alone = film_point(
            SugarSolution(), brix=foot.brix, diameter=0.033, vapor_velocity=foot.vapour_velocity_m_s, **state
        )
        assert foot.film_coefficient_W_m2K == pytest.approx(factor * alone.coefficients["intermittency"], rel=1e-5)


@pytest.mark.parametrize(
    ("changes", "words", "is_said"),
    [
        ({"tubes.wetting_factor": 1.2}, "1.45 times", True),
        ({"tubes.wetting_factor": 1.5}, "1.45 times", False),
        ({"model.minimum_wetting": "morison"}, "64 to 98", True),
        ({"model.minimum_wetting": "morison", "properties.contact_angle": "70 deg"}, "64 to 98", False),
    ],
)
def test_a_doubtful_wetting_margin_is_said(changes, words, is_said):
    result = simulate(parsed(DOUBLE, {"product.brix": 65} | changes))
    assert any(words in text for text in result.warnings) == is_said
