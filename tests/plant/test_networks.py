"""Stations written body by body, against published cases, hand balances and their own equivalents."""

import pytest
import random_networks
from convergence import design_and_rate
from CoolProp.CoolProp import PropsSI
from network_plants import SIDE_BY_SIDE, sets
from report_plants import given_u_case, solved

from idaes_filmevap import CaseError, SolveError
from idaes_filmevap.case.files import expand_case
from idaes_filmevap.flowsheets import change_case, load_case, simulate
from idaes_filmevap.results.quantities import QUANTITIES

POUND, HOUR = 0.45359237, 3600
SINGLE = {
    "feed": {"fluid": "sugar", "flow": "20 t/h", "brix": 15, "temperature": "70 degC"},
    "product": {"brix": 60},
    "steam": {"temperature": "100 degC"},
    "condenser": {"temperature": "60 degC"},
    "plant": {"effects": 1},
    "tubes": {"u": "1000 W/(m2*K)"},
}


def water(wanted, celsius, quality):
    return PropsSI(wanted, "T", celsius + 273.15, "Q", quality, "Water")


def by_name(result):
    return {row["name"]: row for row in result.table_rows("effects")}


def single(changes):
    return simulate(load_case(SINGLE, changes))


def test_a_station_with_every_connection_by_hand():
    result = solved("side by side")
    body, summary = by_name(result), result.summary
    for row in body.values():
        difference = row["steam_temperature_C"] - row["boiling_temperature_C"]
        assert 1e3 * row["duty_kW"] == pytest.approx(row["u_W_m2K"] * row["area_m2"] * difference)
    assert [body[name]["feed_kg_h"] for name in ("1A", "1B")] == pytest.approx([90e3, 60e3])
    assert body["2"]["feed_temperature_C"] == pytest.approx(120)
    assert body["3"]["feed_kg_h"] == pytest.approx(body["2"]["feed_kg_h"] - body["2"]["vapour_kg_h"] + 4e3)
    assert summary["product_kg_h"] * summary["product_brix"] == pytest.approx(150e3 * 14 + 4e3 * 50)

    first = body["1A"]["vapour_temperature_C"]
    flashed = (water("H", 123, 0) - water("H", first, 0)) / (water("H", first, 1) - water("H", first, 0))
    made = sum(body[name]["vapour_kg_h"] + flashed * body[name]["steam_kg_h"] for name in ("1A", "1B"))
    assert body["2"]["steam_kg_h"] == pytest.approx(made - 20e3 - 2e3, rel=1e-4)
    assert body["3"]["steam_kg_h"] == pytest.approx(body["2"]["vapour_kg_h"] + 2e3 - 3e3)


def test_three_sets_of_robert_bodies_against_a_mill_balance():
    # Checked against the saved output of Cody Eaves's Material_Energy_Balance_OOP_python, in lb/h.
    feeds, steams = (803_027, 389_681, 201_808), (220_008, 89_845, 44_729)
    tables = sets(4, 4, 3)
    areas = [25000] * 4 + [12000] * 4 + [11000, 9000, 9000]
    bodies = [body | {"area": f"{area} ft2", "u": None} for body, area in zip(tables["body"], areas, strict=True)]
    bodies[8]["steam"] = "Low"
    bleeds = {"A V1": 32_635, "A V2": 115_853, "B V1": 17_573, "B V2": 18_826}
    tables |= {
        "feed": {"fluid": "sugar", "brix": 16.37, "purity": 87.5, "temperature": "238.4 degF"},
        "steam": {"pressure": "29.7 psia"},
        "condenser": {"pressure": "2.4 psia"},
        "tubes": {"u": "dessin", "dessin_constant": 18850, "juice_level": "2 ft"},
        "body": bodies,
        "header": [{"name": name, "bleed": f"{flow} lb/h"} for name, flow in bleeds.items()]
        + [{"name": "Low", "pressure": "20 psia", "live_steam": True}],
    }
    body = by_name(simulate(load_case(tables, {"product.brix": 65})))
    assert [body[f"{tag}1"]["feed_kg_h"] / POUND for tag in "ABC"] == pytest.approx(feeds, rel=0.07)
    assert [body[f"{tag}1"]["steam_kg_h"] / POUND for tag in "ABC"] == pytest.approx(steams, rel=0.05)


def test_sets_side_by_side_are_the_sum_of_the_sets_alone():
    alone = {count: simulate(load_case(sets(count))).summary for count in (3, 4)}
    for key in ("feed_kg_h", "steam_kg_h"):
        assert solved("three sets").summary[key] == pytest.approx(2 * alone[4][key] + alone[3][key])


def test_a_vapour_that_is_wholly_bled_needs_no_condenser():
    body = {"name": "Pre", "steam": "steam", "vapour": "V1", "juice": "feed", "area": "300 m2"}
    tables = {name: SINGLE[name] for name in ("feed", "steam", "tubes")}
    result = simulate(load_case(tables | {"body": [body], "header": [{"name": "V1", "bleed": "5 t/h"}]}))
    assert result.summary["product_brix"] == pytest.approx(20)
    assert result.summary["condenser_pressure_kPa"] is None


def test_a_body_on_its_own_compressor_needs_a_way_for_its_surplus():
    tables = {name: SINGLE[name] for name in ("feed", "tubes")} | {
        "body": [{"name": "Pre", "steam": "Chest", "vapour": "V", "juice": "feed", "area": "600 m2"}],
        "header": [{"name": "V", "temperature": "65 degC"}],
        "mvr": {"from_effect": "V", "to_effect": "Chest"},
        "product": {"brix": 30},
    }
    with pytest.raises(CaseError, match=r'"Chest", "V".*bleed = "rest"'):
        load_case(tables)
    result = simulate(load_case(tables, {"header.V.bleed": "rest"}))
    assert result.summary["steam_kg_h"] == 0
    assert any("cooling water" in each.message for each in result.findings if each.severity == "caution")


@pytest.mark.parametrize("order", ["forward", "backward", "parallel", [2, 3, 1]])
def test_a_chain_and_its_expansion_are_one_plant(order):
    heater = {"vapour": 2, "approach": "8 K"}
    chain = given_u_case(3, {"plant.feed_order": order, "plant.condensate_flash": True, "heater": [heater]})
    expected, network = simulate(chain).summary, expand_case(chain)
    assert not network.is_chain
    assert simulate(network).summary == pytest.approx(expected, abs=1e-6)


def test_passes_need_less_surface_than_recirculation():
    passes, recirculated = solved("passes"), solved("apple_recirculated")
    assert passes.summary["limits_met"] and recirculated.summary["limits_met"]
    assert passes.summary["total_area_m2"] < 0.8 * recirculated.summary["total_area_m2"]
    last = [row for row in passes.table_rows("passes") if row["effect"] == 4]
    assert [row["brix_in"] for row in last[1:]] == pytest.approx([row["brix_out"] for row in last[:-1]])
    assert sum(row["area_m2"] for row in last) == pytest.approx(by_name(passes)["4"]["area_m2"])


def test_dessins_coefficient_by_hand():
    (row,) = single({"tubes.u": "dessin"}).table_rows("effects")
    latent_heat = (water("H", 60, 1) - water("H", 60, 0)) / 2326
    in_btu = (100 - 60) * (212 - 130) * latent_heat / 18000
    assert row["u_W_m2K"] == pytest.approx(5.678263 * in_btu, rel=1e-3)


def test_juice_boils_under_half_its_level():
    changes = {"tubes.juice_level": "1 m", "effect.1.boiling_point_elevation": "0 K"}
    (row,) = single(changes).table_rows("effects")
    pressure = water("P", 60, 0) + 1266 * 9.81 * 0.5  # 60 Brix at 60 degC weighs 1,266 kg/m3
    assert row["boiling_temperature_C"] == pytest.approx(PropsSI("T", "P", pressure, "Q", 0, "Water") - 273.15, abs=0.1)


def test_superheat_and_subcooling_give_their_heat():
    saturated, pressure = single({}).summary["steam_kg_h"], water("P", 100, 1)
    hot, cold = (PropsSI("H", "P", pressure, "T", celsius + 273.15, "Water") for celsius in (130, 90))
    superheated = single({"steam": {"pressure": f"{pressure} Pa", "temperature": "130 degC"}})
    subcooled = single({"effect.1.condensate_subcooling": "10 K"})
    heat = saturated * (water("H", 100, 1) - water("H", 100, 0))
    assert superheated.summary["steam_kg_h"] == pytest.approx(heat / (hot - water("H", 100, 0)), rel=5e-4)
    assert subcooled.summary["steam_kg_h"] == pytest.approx(heat / (water("H", 100, 1) - cold), rel=5e-4)
    assert superheated.summary["total_area_m2"] == pytest.approx(single({}).summary["total_area_m2"], rel=1e-4)


def test_the_evaporation_or_the_steam_may_stand_for_the_feed():
    steam = single({}).summary["steam_kg_h"]
    for given in ({"plant.evaporation": "15 t/h"}, {"steam.flow": f"{steam} kg/h"}):
        assert single({"feed.flow": None} | given).summary["feed_kg_h"] == pytest.approx(20e3)


def test_a_steam_balance_needs_no_surface():
    summary = single({"tubes": None}).summary
    assert summary["steam_kg_h"] == pytest.approx(single({}).summary["steam_kg_h"])
    assert summary["total_area_m2"] is None


def test_flows_by_volume_and_on_crop():
    case = load_case(SINGLE, {"feed.flow": "100 m3/h", "feed.temperature": "20 degC", "plant.crop_rate": "2400 TCD"})
    assert case.feed.flow * HOUR == pytest.approx(105_920, rel=1e-3)  # 15 Brix at 20 degC weighs 1,059.2 kg/m3
    assert change_case(case, {"feed.flow": "120 % on cane"}).feed.flow * HOUR == pytest.approx(120e3)
    assert change_case(case, {"feed.flow": "440.287 gpm"}).feed.flow == pytest.approx(case.feed.flow, rel=1e-5)


def test_trade_units():
    changes = {"steam.pressure": "1.5 ати", "condenser.pressure": "0.2 ata", "tubes.wall_thickness": "16 BWG"}
    case = load_case(SINGLE, changes)
    assert (case.steam.pressure, case.condenser.pressure) == pytest.approx((1.5 * 98066.5 + 101325, 0.2 * 98066.5))
    assert case.tubes.wall_thickness == pytest.approx(0.065 * 0.0254)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"body.2.juice": "Reheeter"}, r'body\.2\.juice.*"Reheater"'),
        ({"valve.1.to": "condensor"}, r'valve\.1\.to.*"condenser"'),
        ({"body.2.steam": "V9"}, r"body\.2\.steam.*V9"),
        ({"body.3.juice": "Melt"}, "goes nowhere"),
        ({"body.1B.juice": "2"}, "circle"),
        ({"body.1B.juice_share": 0.6}, "juice_share"),
        ({"valve.1.from": "V2", "valve.1.to": "V1"}, "backward"),
        ({"product.brix": 60}, r"too much.*product\.brix"),
        ({"body.3.area": None}, r"too little.*body\.3\.area"),
        ({"body.1A.juice_share": None}, "juice_share"),
        ({"body.2.vapour": "V1"}, r'body\.2\.steam and body\.2\.vapour are both "V1"'),
        ({"header.V1.bleed": "rest", "header.V1.temperature": "122 degC"}, r"header\.V1\.bleed.*header\.V1\.temp"),
        ({"body.1B.area": None, "body.1A.area": "2200 m2", "header.V1.temperature": "114 degC"}, r"body\.1A\.area"),
    ],
)
def test_a_faulty_network_is_refused_with_its_key(changes, message):
    with pytest.raises((CaseError, SolveError), match=message):
        simulate(load_case(SIDE_BY_SIDE, changes))


def test_forty_bodies_are_taken_and_sixty_one_are_not():
    assert len(load_case(sets(*[4] * 10)).effects) == 40
    with pytest.raises(CaseError, match="60"):
        load_case(sets(*[6] * 9, 7))


@pytest.mark.parametrize("seed", range(8))
def test_a_sample_of_the_network_benchmark(seed):
    assert [failure for _, failure in design_and_rate(seed, is_network=True)] == [None, None]


def test_the_benchmark_draws_every_feature():
    text = repr([random_networks.random_network(seed) for seed in range(200)])
    features = ["valve", "flash", "side_feed", "mvr", "thermocompressor", "passes", "dessin", "juice_level", "heater"]
    assert [feature for feature in features if f"'{feature}'" not in text] == []


@pytest.mark.parametrize("name", ["side by side", "passes", "retrofit", "mixed", "apple_tvr"])
def test_every_figure_of_a_result_has_its_label_and_unit(name):
    document = solved(name).to_dict()
    rows = [document, *(row for table in document.values() if isinstance(table, list) for row in table)]
    figures = {key for row in rows if isinstance(row, dict) for key, value in row.items() if isinstance(value, float)}
    assert figures - set(QUANTITIES) <= {"value", "limit", "margin"}  # a limit's row holds its own unit
