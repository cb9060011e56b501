"""The studies recommend only what can be built, on chains and on networks."""

import optimiser
import pandas as pd
import pytest
from network_plants import SIDE_BY_SIDE
from report_plants import given_u_case
from scipy.optimize import minimize
from study_plants import DOUBLE, parsed

from idaes_filmevap.flowsheets import Simulator, change_case, load_case, simulate
from idaes_filmevap.studies import calibrate, compare, optimise, sweep
from idaes_filmevap.studies.optimisation.candidate import IN_PROPORTION
from idaes_filmevap.studies.optimisation.robustness import Assumption, Robustness, spread_row

PANS = {"name": "Pans", "vapour": 1, "flow": "15 t/h", "temperature": "90 degC"}
PRICES = {"operating_hours": 3000, "steam_price": "30 USD/t", "cost_law": "linear"}


def test_a_case_that_breaks_a_limit_is_never_recommended():
    base = given_u_case(4, {"user": [PANS]})
    cases = [change_case(base, {"title": f"On {n}", "user.Pans.vapour": n}) for n in (2, 4)]
    found = compare([base, *cases]).to_dict()
    _, warm, cold = found["cases"]
    assert cold["steam_kg_h"] < warm["steam_kg_h"] and not cold["limits_met"]
    assert found["recommended"] == warm["case"]
    assert found["findings"][0]["severity"] == "limit"
    assert compare([base, cases[1]]).to_dict()["recommended"] is None


def test_a_second_body_is_all_that_a_retrofit_buys():
    base, retrofit = (load_case(name, {"economics": PRICES}) for name in ("robert", "robert_film"))
    _, row = compare([base, retrofit]).to_dict()["cases"]
    new = next(each for each in simulate(retrofit).table_rows("capital") if "1B" in each["unit"])
    assert row["added_capital"] == pytest.approx(new["capital_cost"], rel=0.02)


def test_the_best_area_split_is_that_of_a_direct_search():
    effects = [{"u": f"{u} W/(m2*K)"} for u in (2500, 1800, 700)]
    changes = {
        "plant.equal_areas": None,
        "effect": effects,
        "heater": [{"vapour": 1, "outlet_temperature": "124 degC"}],
        "user": [PANS],
    }
    levels = lambda x: {f"effect.{n}.vapour_temperature": f"{t} degC" for n, t in enumerate(x, 1)}  # noqa: E731
    case, simulator = given_u_case(3, changes | levels([128, 110])), Simulator()
    area = lambda x: simulator.simulate(change_case(case, levels(x))).summary["total_area_m2"]  # noqa: E731
    direct = minimize(area, [128, 110], method="Nelder-Mead", bounds=[(125, 133), (80, 120)], options={"xatol": 0.02})
    found = optimise(case, [3], objective="area", free=["area_split"])
    assert found.result.summary["total_area_m2"] == pytest.approx(direct.fun, rel=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_a_sample_of_the_optimisers_benchmark(seed):
    assert optimiser.trial(seed) == ("improved", "")


def test_the_cases_wetting_factor_is_a_floor():
    case = parsed(DOUBLE, {"tubes.wetting_factor": 3})
    rows = optimise(case, [2], objective="area", free=["recirculation"]).result.table_rows("effects")
    factors = [row["wetting_rate_kg_m_s"] / row["minimum_wetting_rate_kg_m_s"] for row in rows]
    assert min(factors) == pytest.approx(3, rel=1e-3)


def test_a_best_count_at_the_edge_is_a_caution():
    found = optimise(given_u_case(2, {"economics": PRICES}), [1, 2])
    assert any(each.severity == "caution" and "edge" in each.message for each in found.findings)


def test_a_network_is_optimised_at_its_own_structure():
    case = load_case(SIDE_BY_SIDE)
    given, best = simulate(case), optimise(case, objective="area", free=["area_split"]).result
    assert best.summary["total_area_m2"] < given.summary["total_area_m2"]
    assert best.summary["product_brix"] == pytest.approx(given.summary["product_brix"])
    assert [body.name for body in best.case.body] == ["1A", "1B", "2", "3"]


def test_the_optimiser_keeps_what_a_bleed_of_the_rest_gets():
    case = load_case(SIDE_BY_SIDE, {"header.V1.bleed": "rest", "header.V1.temperature": "115.5 degC"})
    best = optimise(case, objective="area", free=["area_split"]).result
    before, after = (each.vapours.set_index("user")["flow_kg_h"]["Bleed V1"] for each in (simulate(case), best))
    assert after == pytest.approx(before, rel=1e-4)


def test_a_second_supply_of_hotter_steam_is_said():
    base = load_case(SIDE_BY_SIDE, {"feed.flow": None, "product.brix": 60})
    supply = {"name": "High", "temperature": "128 degC", "live_steam": True}
    hotter = change_case(base, {"header": [*SIDE_BY_SIDE["header"], supply], "body.1B.steam": "High"})
    assert any("hotter steam: 25" in text for text in compare([base, hotter]).warnings)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"steam.temperature": "140 degC"}, "hotter steam"),
        ({"thermocompressor": {"motive_pressure": "9 bar", "flow": "5 t/h"}}, "hotter steam: 900 kPa"),
        ({"condenser.temperature": "55 degC"}, "deeper vacuum"),
        ({"condenser.water_temperature": "10 degC"}, "colder cooling water"),
        ({"condenser.temperature": "35 degC"}, "more cooling water"),
        ({"effect.1.bleed": None, "effect.3.bleed": "10 t/h"}, "give effect.1.bleed_temperature"),
    ],
)
def test_what_an_alternative_needs_of_its_site_is_said(changes, words):
    base = given_u_case(4, {"economics": PRICES, "effect.1.bleed": "10 t/h"})
    assert any(words in text for text in compare([base, change_case(base, changes)]).warnings)


@pytest.mark.parametrize(
    "changes",
    [
        {"limits.juice_temperature": None},
        {"limits.juice_temperature": "140 degC"},
        {"limits.steam_flow": "300 t/h"},
        {"user.Pans.temperature": None, "user.Pans.vapour": 4},
        {"properties.boiling_point_elevation_K": [0]},
    ],
)
def test_a_gain_under_looser_assumptions_is_not_recommended(changes):
    base = given_u_case(4, {"user": [PANS], "limits": {"juice_temperature": "130 degC", "steam_flow": "200 t/h"}})
    better = change_case(base, {"user.Pans.vapour": 2})
    assert compare([base, better]).recommended is not None
    assert compare([base, change_case(better, changes)]).recommended is None


def test_a_cure_is_recommended_though_it_costs_steam():
    base = given_u_case(4, {"user": [PANS | {"vapour": 4, "flow": None, "duty": "9 MW"}]})
    assert compare({"base": base, "cure": change_case(base, {"user.Pans.vapour": 2})}).recommended == "cure"


def test_what_the_base_has_spent_is_no_saving():
    plain = given_u_case(2, {"economics": PRICES | {"maintenance": 0.03}})
    found = compare([change_case(plain, {"economics.extra_capital": "1 MUSD"}), plain])
    assert (found.rows[1]["annual_savings"], found.recommended) == (0, None)


def test_a_sweep_names_a_body():
    table = sweep(load_case(SIDE_BY_SIDE), {"body.1B.area": ["600 m2", "700 m2"]})
    assert table["product_brix"][1] == pytest.approx(simulate(load_case(SIDE_BY_SIDE)).summary["product_brix"])
    assert table["product_brix"][0] < table["product_brix"][1]


def test_one_row_of_readings_gives_each_coefficient_of_a_network(tmp_path):
    true = simulate(load_case(SIDE_BY_SIDE))
    body = {row["name"]: row for row in true.table_rows("effects")}
    readings = {
        "feed.flow [t/h]": 150,
        "product.brix": true.summary["product_brix"],
        "body.1A.brix": body["1A"]["brix_out"],
        "body.1B.brix": body["1B"]["brix_out"],
        "header.V1.pressure [kPa]": body["1A"]["pressure_kPa"],
        "header.V2.pressure [kPa]": body["2"]["pressure_kPa"],
    }
    pd.DataFrame([readings]).to_csv(tmp_path / "log.csv", index=False)
    guessed = load_case(SIDE_BY_SIDE, {"body.1A.u": "2000 W/(m2*K)", "body.3.u": "800 W/(m2*K)"})
    fitted = calibrate(guessed, tmp_path / "log.csv").case
    assert [each.u for each in fitted.body] == pytest.approx([2300, 2000, 1500, 700], rel=0.01)


@pytest.mark.parametrize("to_effect", [1, "steam"])
def test_freeing_a_machine_that_replaced_all_the_steam_costs_no_more(to_effect):
    ejector = {"motive_pressure": "12 bar", "to_effect": to_effect}
    case = given_u_case(3, {"thermocompressor": ejector, "economics": PRICES | {"steam_price": "60 USD/t"}})
    held, freed = (optimise(case, [2], free=free).best["annual_cost"] for free in ([], ["recompression"]))
    assert freed < held * (1 + 1e-4)


def test_a_count_that_only_its_own_areas_favour_is_not_called_firm():
    levels = {"plant.equal_areas": None, "effect.1.vapour_temperature": "110 degC"}
    levels |= {"effect.2.vapour_temperature": "85 degC", "economics": PRICES | {"steam_price": "12 USD/t"}}
    case = given_u_case(3, levels | {"user": [{"vapour": 1, "flow": "90 t/h", "temperature": "109 degC"}]})
    optimum = optimise(case, [2, 3])
    assert optimum.best["areas"] == IN_PROPORTION
    assert any("favours 3 effects" in each.message for each in optimum.findings if each.severity == "caution")

    def is_firm(areas):
        costs = {2: 2.0, 3: 1.0, 4: 2.0}
        rows = [{"effects": n, "status": "solved", "objective": cost, "areas": areas} for n, cost in costs.items()]
        return Robustness([spread_row(Assumption("own", name, {}), "annual_cost", rows) for name in "ab"]).is_firm

    assert is_firm("equal") is True and is_firm(IN_PROPORTION) is None


@pytest.mark.parametrize(
    ("quiet", "loud", "words"),
    [
        ({"condenser.water_temperature": "25 degC"}, {"condenser.temperature": "29 degC"}, "water warms by only"),
        ({"plant.crop_rate": "180 t/h"}, {"feed.flow": None, "effect.1.area": "900 m2"}, "plant.crop_rate"),
        (
            {"limits.juice_temperature": "125 degC", "heater": [{"vapour": 0, "outlet_temperature": "124 degC"}]},
            {"heater.1.outlet_temperature": "128 degC"},
            "above limits.juice_temperature",
        ),
    ],
)
def test_a_figure_that_could_mislead_gets_a_caution(quiet, loud, words):
    case = given_u_case(2, quiet)
    before, after = (simulate(each).findings for each in (case, change_case(case, loud)))
    assert [any(words in f.message for f in found if f.severity == "caution") for found in (before, after)] == [0, 1]


@pytest.mark.parametrize(("steam", "power"), [(10, 0.12), (30, 0.3)])
def test_whether_a_compressor_pays_does_not_depend_on_its_first_share(steam, power):
    prices = {"operating_hours": 5000, "steam_price": f"{steam} USD/t", "electricity_price": f"{power} USD/kWh"}
    changes = {
        "economics": prices,
        "feed.flow": "60 t/h",
        "feed.temperature": "85 degC",
        "steam.temperature": "113 degC",
    }
    cases = [given_u_case(3, changes | {"mvr": {"from_effect": 3} | share}) for share in ({}, {"fraction": 0.05})]
    full, small = (optimise(case, [3], free=["condenser_pressure", "recompression"]) for case in cases)
    assert full.best["annual_cost"] == pytest.approx(small.best["annual_cost"], rel=1e-4)
    assert any("does not pay" in text for text in full.warnings) == (steam == 10)


def test_a_vendors_motive_ratio_is_not_stretched_to_a_greater_lift():
    ejector = {"motive_pressure": "15 bar", "fraction": 0.3, "motive_ratio": 1.5, "from_effect": 2}
    case = given_u_case(3, {"thermocompressor": ejector, "economics": PRICES, "condenser.temperature": "80 degC"})
    optimum = optimise(case, [2])
    quoted, lift = (result.equipment["pressure_ratio"].max() for result in (simulate(case), optimum.result))
    assert lift == pytest.approx(quoted, rel=1e-4) and any("motive_ratio holds only" in t for t in optimum.warnings)
