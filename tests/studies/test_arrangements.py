"""The optimiser's discrete choices, against enumerations by plain runs."""

from itertools import permutations, product

import pytest
from study_plants import parsed

from idaes_filmevap import CaseError, SolveError
from idaes_filmevap.flowsheets import case_text, change_case, load_case, simulate
from idaes_filmevap.studies import optimise

STATION = {
    "feed": {"fluid": "sugar", "flow": "200 t/h", "brix": 15, "temperature": "90 degC"},
    "product": {"brix": 65},
    "steam": {"temperature": "130 degC"},
    "condenser": {"temperature": "70 degC"},
    "plant": {"effects": 3, "equal_areas": True},
    "effect": [{"u": f"{u} W/(m2*K)"} for u in (2600, 1900, 900)],
    "heater": [
        {
            "vapour": 0,
            "flow": "200 t/h",
            "inlet_temperature": "70 degC",
            "outlet_temperature": "95 degC",
            "u": "1200 W/(m2*K)",
        }
    ],
    "user": [{"name": "Pans", "vapour": 0, "flow": "20 t/h", "temperature": "104 degC"}],
    "economics": {"operating_hours": 3000, "steam_price": "30 USD/t", "cost_law": "linear"},
    "optimise": {"free": []},
}
TUBES = {"inner_diameter": "35 mm", "wall_thickness": "1.5 mm", "length": "9 m", "wetting_factor": 1.3}
FILMS = {"effect": None, "tubes": TUBES, "model.elements": 1, "plant.effects": 2, "heater": None}


def least_cost(case, options):
    costs = []
    for values in product(*options.values()):
        try:
            summary = simulate(change_case(case, dict(zip(options, values, strict=True)))).summary
        except (CaseError, SolveError):
            continue
        costs += [summary["annual_cost"]] * summary["limits_met"]
    return min(costs)


def test_the_takers_go_where_an_enumeration_puts_them():
    case = load_case(STATION)
    optimum = optimise(case, [3], free=["bleeds"])
    best = least_cost(case, {"heater.1.vapour": range(4), "user.1.vapour": range(4)})
    assert optimum.best["annual_cost"] == pytest.approx(best, rel=1e-6)
    assert best < 0.9 * optimum.given["annual_cost"]
    assert optimum.best["search"]["method"] == "bounded" and "not a proof" in optimum.proof


def test_takers_move_together_where_neither_gains_alone():
    """Raising the second vapour to their need costs more than one of them saves."""
    users = [{"vapour": 1, "flow": "14 t/h", "temperature": "116.5 degC"}] * 2
    case = load_case(STATION, {"heater": None, "user": users, "optimise.free": ["area_split"]})
    neither, one, both = (
        optimise(change_case(case, {"user.1.vapour": first, "user.2.vapour": second}), [3]).best["annual_cost"]
        for first, second in ((1, 1), (2, 1), (2, 2))
    )
    assert both < neither < one
    assert optimise(case, [3], free=["area_split", "bleeds"]).best["annual_cost"] == pytest.approx(both, rel=1e-6)


def test_a_search_that_is_cut_short_says_so():
    users = [{"vapour": 0, "flow": "5 t/h", "temperature": f"{need} degC"} for need in range(92, 120, 4)]
    case = load_case(STATION, {"user": users, "optimise.effort": 0.05})
    optimum = optimise(case, [3], free=["bleeds", "area_split"])
    assert optimum.best["search"]["method"] == "searched" and "only searched" in optimum.proof


def test_a_taker_whose_need_is_unknown_stays_and_a_bleed_with_a_need_moves():
    changes = {"user.1.temperature": None, "heater.1.approach": "30 K"}
    changes |= {"effect.1.bleed": "9 t/h", "effect.1.bleed_temperature": "80 degC"}
    optimum = optimise(load_case(STATION, changes), [3], free=["bleeds"])
    assert [(user.name, user.vapour) for user in optimum.case.user] == [("Pans", 0), ("Bleed 1", 2)]
    assert optimum.case.heater[0].vapour == 0
    assert sum("the search cannot move it" in text for text in optimum.warnings) == 2


def test_the_feed_order_is_the_best_of_all():
    case = load_case(STATION, {"feed.temperature": "30 degC", "heater": None})
    optimum = optimise(case, [3], free=["feed_order"])
    best = least_cost(case, {"plant.feed_order": ["parallel", *permutations([1, 2, 3])]})
    assert optimum.best["annual_cost"] == pytest.approx(best, rel=1e-6)
    assert optimum.best["search"]["method"] == "enumerated" and optimum.case.path != [1, 2, 3]


def test_a_listed_bore_is_the_best_of_all_and_the_saved_design_has_whole_tubes():
    bores = ["25 mm", "48 mm"]
    case = load_case(STATION, FILMS | {"optimise.tube_diameters": bores})
    optimum = optimise(case, [2], free=["tube_diameter"])
    best = least_cost(case, {f"effect.{n}.inner_diameter": bores for n in (1, 2)})
    again = simulate(parsed(case_text(optimum.case)))
    assert again.summary["annual_cost"] == pytest.approx(best, rel=5e-4)
    assert again.summary["annual_cost"] == pytest.approx(optimum.best["annual_cost"], rel=1e-9)
    assert all(count.is_integer() for count in again.effects["tube_count"])
    assert again.summary["limits_met"] and 129.9 < again.summary["steam_temperature_C"] <= 130.001
    assert (again.summary["feed_kg_h"], again.summary["product_brix"]) == pytest.approx((200e3, 65))


def test_passes_wet_the_tubes_where_nothing_recirculates():
    changes = FILMS | {"tubes.wetting_factor": None, "plant.effects": 1, "feed.flow": "40 t/h", "user": None}
    case = load_case(STATION, changes | {"limits.wetting_rate": "0.25 kg/(m*s)", "optimise.most_passes": 3})
    assert simulate(case).broken_limits
    optimum = optimise(case, [1], free=["passes"])
    assert optimum.result.summary["limits_met"] and len(optimum.result.passes) > 1
    assert optimum.result.passes["tube_count"].to_numpy() == pytest.approx(optimum.result.passes["whole_tubes"])
