"""What a result says beside its figures, and what a refusal blames."""

import numpy as np
import pytest
from report_plants import given_u_case, solved
from study_plants import DOUBLE, SINGLE, parsed

from idaes_filmevap import CaseError, SolveError
from idaes_filmevap.findings import SEVERITIES
from idaes_filmevap.flowsheets import Case, Simulator, change_case, load_case, simulate

PRICES = {"economics.operating_hours": 3000, "economics.steam_price": "20 USD/t"}


def said(result, severity):
    return [finding.text for finding in result.findings if finding.severity == severity]


def rated(design):
    """The same plant with its surface given, solved for the steam."""
    areas = {f"effect.{row['effect']}.area": f"{row['area_m2']} m2" for row in design.table_rows("effects")}
    return change_case(design.case, areas | {"plant.equal_areas": None, "steam": None})


def test_a_sound_plant_has_no_caution_but_for_thick_juice():
    result = simulate(load_case("sugar", {"model.elements": 2, "economics": None}))
    assert said(result, "limit") == []
    assert ["Prandtl" in text for text in said(result, "caution")] == [True]
    assert sum("Petrenko's friction" in text for text in result.warnings) == 1


def test_a_range_is_left_only_by_the_effect_whose_tubes_leave_it():
    narrow = {"tubes.inner_diameter": "30 mm", "effect.1.u": "2000 W/(m2*K)", "plant.effects": 4}
    for wide in (2, 3, 4):
        result = simulate(parsed(DOUBLE, narrow | {f"effect.{wide}.inner_diameter": "70 mm"}))
        for effect, tube in result.tubes.items():
            bores = [each.value for each in tube.departures() if each.quantity == "diameter"]
            assert bores == [pytest.approx(70)] * (effect == wide)
            assert tube.film.diameter == pytest.approx(0.07 if effect == wide else 0.03)


def test_choked_tubes_are_named_and_their_pressure_drop_is_that_of_the_table():
    flashing = {"plant.effects": 1, "plant.equal_areas": None, "product.brix": None, "effect.1.tube_count": 4}
    result = simulate(parsed(DOUBLE, flashing | {"condenser.temperature": "45 degC"}))
    assert sum(text.startswith("Effect 1: the tubes choke") for text in said(result, "caution")) == 1
    lost = result.temperature_split.loc[0, "pressure_drop_K"]
    assert lost > 20 and any(f"The pressure drop there takes {lost:.2g} K" in text for text in result.warnings)
    assert not any("choke" in text for text in simulate(parsed(DOUBLE)).warnings)


def test_bodies_outside_a_cost_law_are_told_by_the_furthest_on_each_side():
    areas = {f"effect.{n}.area": f"{area} m2" for n, area in enumerate((90, 20, 11000), 1)}
    lumps = {f"effect.{n}.u": "1000 W/(m2*K)" for n in (1, 2, 3)}
    rating = {"plant.effects": 3, "plant.equal_areas": None, "product.brix": None}
    warnings = simulate(parsed(DOUBLE, PRICES | rating | areas | lumps)).warnings
    assert sorted(text for text in warnings if "range of its cost law" in text and "Effect" in text) == [
        "Effect 1, Effect 2: outside the range of its cost law: size 20 m2 is below 100",
        "Effect 3: outside the range of its cost law: size 1.1e+04 m2 is above 1e+04",
    ]


def test_a_broken_limit_comes_first():
    result = simulate(parsed(DOUBLE, PRICES | {"limits.juice_temperature": "95 degC"}))
    grades = [SEVERITIES.index(finding.severity) for finding in result.findings]
    assert grades == sorted(grades) and set(grades) == {0, 1, 2}
    assert "juice temperature" in result.warnings[0]
    assert result.to_dict()["findings"][0]["severity"] == "limit"


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"tubes.fouling": "0.2 m2*K/kW"}, "tubes.fouling"),
        ({"limits.wetting_rate": "0.3 kg/(m*s)"}, "limits.wetting_rate"),
        (PRICES | {"economics.co2_price": "80 USD/t"}, "economics.co2_price"),
        ({"properties.surfactant_in_heaters": True}, "surfactant_in_heaters"),
        ({"condenser": {"pressure": "26 in. Hg"}, "feed.temperature": "90 degC"}, "vacuum"),
    ],
)
def test_a_key_that_may_mislead_is_a_caution(changes, key):
    assert any(key in text for text in said(simulate(parsed(SINGLE, changes)), "caution"))


def test_a_limit_that_cannot_be_checked_is_not_met():
    assert simulate(parsed(SINGLE, {"limits.vapour_velocity": "40 m/s"})).summary["limits_met"] is None


def test_money_names_its_law_and_a_default_law_is_a_caution():
    default, chosen = (simulate(parsed(SINGLE, PRICES | law)) for law in ({}, {"economics.cost_law": "linear"}))
    assert any("turton_long_tube" in text for text in said(default, "caution"))
    assert not any("cost law" in text for text in said(chosen, "caution"))
    body = next(row for row in chosen.table_rows("capital") if row["id"] == "effect_1")
    summary = chosen.summary
    assert summary["installed_cost_per_m2"] == pytest.approx(body["capital_cost"] / summary["total_area_m2"])


def test_another_currency_scales_all_money_and_nothing_else():
    euros = {"economics.currency": "EUR", "economics.exchange_rate": 0.8, "economics.steam_price": "16 EUR/t"}
    usd, eur = (simulate(parsed(SINGLE, PRICES | each)).summary for each in ({}, euros))
    assert eur["currency"] == "EUR"
    assert [eur[key] / usd[key] for key in ("capital_cost", "annual_cost", "steam_kg_h")] == pytest.approx(
        [0.8, 0.8, 1]
    )
    with pytest.raises(CaseError, match="USD"):
        parsed(SINGLE, PRICES | euros | {"economics.electricity_price": "0.1 USD/kWh"})


def test_at_turndown_a_heater_that_falls_short_is_a_broken_limit():
    design = simulate(given_u_case(3, {"heater": [{"vapour": 1, "outlet_temperature": "102 degC"}]}))
    case, simulator, shortfalls = rated(design), Simulator(), 0
    for share in np.linspace(1, 0.5, 11):
        result = simulator.simulate(change_case(case, {"feed.flow": f"{200 * share} t/h"}))
        vapour, (heater,) = result.table_rows("effects")[0]["vapour_temperature_C"], result.table_rows("heaters")
        assert heater["outlet_temperature_C"] == pytest.approx(min(102, vapour), abs=0.06)
        if vapour < 102:
            shortfalls += 1
            assert result.findings[0].severity == "limit"
            assert f"{heater['outlet_temperature_C']:.1f}" in result.warnings[0]
    assert shortfalls > 3


def test_a_heater_that_wants_more_of_the_last_vapour_than_there_is_takes_the_blame():
    heater = {"vapour": 3, "flow": "2000 t/h", "inlet_temperature": "30 degC", "outlet_temperature": "55 degC"}
    case = given_u_case(3, {"heater": [heater], "user": [{"name": "Pans", "vapour": 1, "flow": "30 t/h"}]})
    with pytest.raises(SolveError, match="Heater 1") as caught:
        simulate(case)
    assert "Pans" not in str(caught.value)


def test_bleeds_beyond_the_evaporation_are_counted_by_rillieuxs_rule():
    # A tonne from the third vapour has been raised three times, and the feed gives 200 (1 - 15/65) = 154 t/h.
    case = change_case(rated(solved("parallel")), {"plant.feed_order": None, "effect.1.bleed": None})
    with pytest.raises(SolveError, match=r"need about 180 t/h.*154 t/h"):
        simulate(change_case(case, {"effect.2.bleed": "90 t/h"}))


def test_a_compressor_that_draws_more_than_is_evaporated_takes_the_blame():
    with pytest.raises(CaseError, match=r"mvr\.flow.*recompress less"):
        given_u_case(2, {"mvr.flow": "200 t/h"})


def test_only_a_misspelling_gets_a_suggestion():
    with pytest.raises(CaseError, match='did you mean "temperature"'):
        parsed(SINGLE, {"feed.temprature": "90 degC"})
    with pytest.raises(CaseError, match="use one of"):
        parsed(SINGLE, {"steam.condensate_temperature": "90 degC"})


def test_fouling_follows_the_juice_when_the_count_changes():
    fouling = {f"effect.{n}.fouling": f"{each} m2*K/kW" for n, each in enumerate([0.1, 0.1, 0.1, 0.3, 0.6], 1)}
    five = change_case(parsed(DOUBLE, {"plant.effects": 5}), fouling)
    for count in (3, 7):
        case = change_case(five, {"plant.effects": count})
        values = [1e3 * effect.fouling for effect in case.effects]
        assert values == sorted(values) and (values[0], values[-1]) == pytest.approx((0.1, 0.6))
        assert any("fouling" in note.text for note in case.notes)


def test_removing_adds_nothing_and_a_whole_table_can_go():
    case = given_u_case(2, {"user": [{"name": "Pans", "vapour": 1, "flow": "3 t/h"}]})
    assert change_case(case, {"mvr.flow": None}).mvr is None
    assert change_case(case, {"user.Pans": None}).user == ()


def test_pydantics_own_ways_check_and_keep_a_case():
    case = parsed(SINGLE)
    copied = case.model_copy(update={"feed": case.feed.model_copy(update={"flow": 5.0})})
    assert simulate(copied).summary["feed_kg_h"] == pytest.approx(18e3)
    assert Case(**case.written).written == case.written
    with pytest.raises(CaseError):
        Case(**case.written | {"product": {"brix": 5}})
