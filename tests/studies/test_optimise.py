import json
from functools import cache

import numpy as np
import published
import pytest
from click.testing import CliRunner
from random_plants import random_plant
from study_plants import DOUBLE, parsed

from idaes_filmevap import CaseError, SolveError
from idaes_filmevap.cli import filmevap
from idaes_filmevap.flowsheets import Simulator, change_case, load_case, simulate
from idaes_filmevap.studies import optimise
from idaes_filmevap.studies.optimisation.problem import DesignProblem

COARSE = {"model.elements": 1}


@cache
def apple():
    return optimise(load_case("apple", COARSE), range(2, 5))


def test_no_point_of_a_grid_is_cheaper_and_the_optimum_is_interior():
    optimum, simulator = apple(), Simulator()
    assert optimum.best["effects"] == 3 and optimum.binding.empty
    for row in optimum.rows:
        grid = [
            simulator.simulate(
                change_case(optimum.case, {"plant.effects": row["effects"], "condenser.pressure": f"{p} kPa"})
            )
            for p in np.geomspace(6, 40, 25)
        ]
        costs = [each.summary["annual_cost"] for each in grid if each.summary["limits_met"]]
        assert row["annual_cost"] <= min(costs) < 1.001 * row["annual_cost"]
        assert min(costs[0], costs[-1]) > min(costs)


@pytest.mark.parametrize("start", ["6 kPa", "60 kPa"])
def test_several_starts_agree(start):
    best = optimise(load_case("apple", COARSE | {"condenser.pressure": start}), [3]).best
    assert best["condenser_pressure_kPa"] == pytest.approx(apple().best["condenser_pressure_kPa"], rel=1e-4)


def test_dearer_steam_never_gives_fewer_effects():
    cheap, dear = (
        optimise(load_case("apple", COARSE | {"economics.steam_price": f"{price} USD/t"}), range(2, 5)).best["effects"]
        for price in (8, 90)
    )
    assert cheap < apple().best["effects"] < dear


def test_the_price_of_a_binding_limit_is_what_easing_it_saves():
    tight, eased = (
        optimise(load_case("sugar", COARSE | {"limits.vapour_velocity": f"{limit} m/s"}), [2]) for limit in (60, 60.5)
    )
    (limit,) = tight.binding.itertuples()
    assert (limit.name, limit.where, tight.result.summary["limits_met"]) == ("vapour_velocity", "Effect 2", True)
    assert limit.price == pytest.approx((tight.best["annual_cost"] - eased.best["annual_cost"]) / 0.5, rel=0.03)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("heat_damage", {"limits.heat_damage": "120 s", "optimise.free": ["steam_pressure", "condenser_pressure"]}),
        ("bleed_temperature", {"effect.2.bleed": "1 t/h", "effect.2.bleed_temperature": "68 degC"}),
        ("cooling_water_approach", {"limits.cooling_water_approach": "35 K"}),
        (
            "temperature_difference",
            {"optimise.objective": "area", "optimise.free": ["area_split"], "limits.temperature_difference": "20 K"},
        ),
    ],
)
def test_limits_bind(name, changes):
    optimum = optimise(load_case("apple", COARSE | changes), [2])
    assert name in set(optimum.binding.name)
    assert optimum.result.summary["limits_met"]


def test_inversion_binds_at_its_limit_in_passes_and_beside_a_given_u():
    plant = {"effect.1.passes": 2, "effect.2.u": "1500 W/(m2*K)", "effect.2.sump_time": "3 min", "plant.effects": 3}
    plant |= {"optimise.free": ["steam_pressure", "condenser_pressure"]}
    free = optimise(load_case("sugar", COARSE | plant | {"limits.inversion": None}), [3]).result.summary
    most = 0.8 * free["inversion_percent"]
    held = optimise(load_case("sugar", COARSE | plant | {"limits.inversion": f"{most} %"}), [3]).result.summary
    # The optimiser sums the damage in the model's variables, and a result sums it in arrays.
    assert held["inversion_percent"] == pytest.approx(most, rel=1e-4)
    assert held["annual_cost"] > free["annual_cost"]


def test_what_was_moved_for_a_count_that_lost_names_that_count():
    optimum = optimise(load_case("apple", COARSE | {"effect.3.bleed": "0.2 t/h"}), [2, 3])
    assert optimum.best["effects"] == 3
    moved = [text for text in optimum.warnings if "now gives the bleed" in text]
    assert moved == ["With 2 effects, Effect 2: as the last effect, it now gives the bleed of effect 3"]


def test_a_chain_keeps_no_body_of_a_few_tubes_as_a_throttle():
    duty = {"feed.flow": "100 t/h", "product.brix": 60, "tubes.wetting_factor": 1.5, "limits.total_area": "6000 m2"}
    machine = {"mvr.from_effect": 1, "mvr.to_effect": 1, "mvr.fraction": 0.3}
    prices = {"operating_hours": 6000, "steam_price": "30 USD/t", "cost_law": "seider_long_tube"}
    case = parsed(DOUBLE, duty | machine | {"economics": prices | {"installation_factor": 2}})
    optimum = optimise(case, [2], free=["condenser_pressure", "recompression", "area_split"])
    areas = optimum.result.effects["area_m2"]
    assert areas[1] == pytest.approx(0.02 * areas.mean(), rel=1e-3)
    assert "Effect 2: this body is as small as the search allows; try the plant without it" in optimum.warnings


def test_more_freedom_costs_no_more_and_the_saved_case_reproduces_it(tmp_path):
    path, free = tmp_path / "best.toml", "steam_pressure,area_split,tube_length,recirculation"
    arguments = ["optimize", "apple", "--effects", "3", "--set", "model.elements=1", "--free", free]
    outcome = CliRunner().invoke(filmevap, [*arguments, "--out", str(path), "--json"])
    best = json.loads(outcome.stdout)["best"]
    assert best["annual_cost"] < 0.98 * apple().best["annual_cost"]
    again = simulate(load_case(path)).summary
    assert again["annual_cost"] == pytest.approx(best["annual_cost"], rel=1e-6)
    assert again["limits_met"]


def test_recompression_follows_the_price_of_power():
    changes = COARSE | {"mvr.fraction": 0.5, "mvr.from_effect": 1, "optimise.free": ["recompression"]}
    changes |= {"economics.steam_price": "100 USD/t"}
    cheap, dear = (
        optimise(
            load_case("apple", changes | {"economics.electricity_price": f"{price} USD/kWh"}), [2]
        ).case.mvr.fraction
        for price in (0.05, 20)
    )
    assert cheap > 0.5 > 0.01 > dear


def test_an_infeasible_count_says_which_limit_it_cannot_meet():
    case = load_case("apple", COARSE | {"limits.temperature_difference": "8 K"})
    two, five = optimise(case, [2, 5]).rows
    assert (two["status"], five["status"], five["annual_cost"]) == ("solved", "infeasible", None)
    assert "temperature difference must be at least 8 K" in five["reason"]
    with pytest.raises(SolveError, match="5 effects: "):
        optimise(case, [5])


def test_a_count_that_the_case_cannot_describe_is_not_called_infeasible():
    optimum = optimise(load_case("mvr", COARSE), [1, 2], objective="steam", free=[])
    assert optimum.candidates.status.tolist() == ["solved", "failed"]
    assert "might be better: no start was found: mvr: other effects need this vapour" in optimum.warnings[0]


def test_a_plant_of_given_coefficients_can_be_tried_with_more_effects():
    case = load_case(published.EXAMPLES["Kern, 14.3: backward triple"].case)
    three, four = optimise(case, [3, 4], objective="steam", free=[]).rows
    assert four["steam_kg_h"] < three["steam_kg_h"]


@pytest.mark.parametrize(
    ("seed", "objective", "free"),
    [(62, "annual_cost", ["recirculation"]), (39, "co2", ["tube_length"]), (21, "area", ["steam_pressure"])],
    ids=["dry start", "flash at its limit", "cooling water at its limit"],
)
def test_random_plants_end_at_a_design_that_runs(seed, objective, free):
    changes = COARSE | {"economics.operating_hours": 4000, "economics.steam_co2": "140 kg/t"}
    case = load_case(random_plant(seed), changes | ({} if "recirculation" in free else {"tubes.wetting_factor": 1}))
    optimum = optimise(case, [case.plant.effects], objective=objective, free=["condenser_pressure", *free])
    assert optimum.result.summary["limits_met"]
    assert optimum.result.summary["annual_cost"] == pytest.approx(optimum.best["annual_cost"], rel=1e-5)


def test_the_reduced_search_alone_reaches_the_same_optimum(monkeypatch):
    expected = apple().best
    monkeypatch.setattr(DesignProblem, "_solve_from_here", lambda problem, barrier=None: None)
    best = optimise(load_case("apple", COARSE), [3]).best
    assert best["condenser_pressure_kPa"] == pytest.approx(expected["condenser_pressure_kPa"], rel=1e-4)


def test_a_rating_case_without_prices_can_minimise_steam_but_not_cost():
    case = load_case("cane", COARSE)
    with pytest.raises(CaseError, match=r"add an \[economics\] table"):
        optimise(case, [4])
    rated, optimum = simulate(case).summary, optimise(case, [4], objective="steam")
    assert optimum.result.summary["product_brix"] == pytest.approx(rated["product_brix"])
    assert optimum.best["steam_kg_h"] < rated["steam_kg_h"]
