import json
import math
from functools import cache
from pathlib import Path

import convergence
import published
import pytest
from CoolProp.CoolProp import PropsSI
from idaes.core.util import DiagnosticsToolbox
from idaes.core.util.model_statistics import degrees_of_freedom
from pyomo.environ import SolverFactory, assert_optimal_termination, value
from pyomo.network import Arc
from random_plants import LEFT_OUT, rating_changes

from idaes_filmevap.flowsheets import Simulator, build, change_case, load_case, simulate

STATIONS = ["sugar", "apple", "beet", "cane", "apple_tvr", "mvr"]
SMALL = {"plant.effects": 2, "model.elements": 1}

_GIVEN_U = {"mvr": {"effect.1.u": "2000 W/m2K"}, "apple_tvr": {f"effect.{n}.u": "1500 W/m2K" for n in range(1, 5)}}


@cache
def example(name):
    return simulate(load_case(name))


def latent_heat(celsius):
    vapour, liquid = (PropsSI("H", "T", celsius + 273.15, "Q", quality, "Water") for quality in (1, 0))
    return (vapour - liquid) / 1e3


@pytest.mark.parametrize("name", published.EXAMPLES)
def test_published_examples_and_their_page(name):
    given = published.EXAMPLES[name]
    result = simulate(load_case(given.case))
    assert result.summary["steam_kg_h"] == pytest.approx(given.steam_kg_h, rel=0.01)
    assert result.summary["total_area_m2"] == pytest.approx(given.area_m2, rel=given.area_tolerance)
    assert result.effects.vapour_kg_h.tolist() == pytest.approx(given.vapour_kg_h, rel=0.025)
    page = (Path(__file__).parents[2] / "docs" / "published.md").read_text(encoding="utf-8")
    assert published.table_line(name, given, result) in page


@pytest.mark.parametrize("name", STATIONS)
def test_every_unit_of_each_example_conserves_mass_and_energy(name):
    result = example(name)
    streams = result.streams.assign(heat=lambda table: table.flow_kg_h * table.enthalpy_kJ_kg / 3600)
    for label, unit in result.units.items():
        into, out = streams[streams.destination == label], streams[streams.source == label]
        assert out.flow_kg_h.sum() == pytest.approx(into.flow_kg_h.sum(), rel=1e-6)
        assert out.heat.sum() + unit.heat_out / 1e3 == pytest.approx(into.heat.sum() + unit.work_in / 1e3, rel=1e-6)
    sides = result.energy.groupby("direction").heat_kW.sum()
    assert sides["in"] == pytest.approx(sides["out"], rel=1e-6)
    assert result.exergy.destroyed_kW.min() > -1e-3
    assert not [warning for warning in result.warnings if "wetting" in warning]
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["status"] == "solved"


def test_effect_rows_agree_with_one_another():
    effects, summary = example("sugar").effects, example("sugar").summary
    driving = effects.steam_temperature_C - effects.boiling_temperature_C
    assert (effects.u_W_m2K * effects.area_m2 * driving / 1e3).tolist() == pytest.approx(effects.duty_kW.tolist())
    assert (effects.tube_count * math.pi * 0.033 * 9).tolist() == pytest.approx([summary["total_area_m2"] / 5] * 5)
    assert effects.whole_tubes.tolist() == [math.ceil(effects.tube_count[0])] * 5
    assert (effects.vapour_kg_h - effects.bleed_kg_h)[:-1].tolist() == pytest.approx(effects.steam_kg_h[1:].tolist())
    assert summary["evaporation_kg_h"] == pytest.approx(200e3 * (1 - 15 / 68))
    assert summary["steam_kg_h"] * latent_heat(133) / 3600 == pytest.approx(effects.duty_kW[0], rel=5e-4)


def test_the_parts_of_each_temperature_difference_add_up():
    for name in ("sugar", "cane"):
        split = example(name).temperature_split.set_index("effect")
        assert split.drop(columns="total_K").sum(axis=1).tolist() == pytest.approx(split.total_K.tolist(), abs=1e-6)
    effects = example("sugar").effects
    by_hand = effects.duty_kW / effects.area_m2 * 0.1
    assert example("sugar").temperature_split.fouling_K.tolist() == pytest.approx(by_hand.tolist(), rel=2e-3)


def test_exergy_destroyed_in_a_lump_is_that_of_heat_falling_through_its_difference():
    """For nearly pure water that enters at its boiling point, it is T0 Q (1/T - 1/Ts)."""
    case = published.EXAMPLES["Geankoplis, 8.4-1: single effect"].case
    result = simulate(load_case(case, {"feed.temperature": "99.974 degC", "properties": None, "feed.brix": 0.01}))
    expected = 298.15 * result.effects.duty_kW[0] * (1 / 373.124 - 1 / 383.134)
    assert result.exergy.destroyed_kW[0] == pytest.approx(expected, rel=5e-3)


def test_annual_cost_by_hand():
    summary = example("sugar").summary
    log_area = math.log10(summary["total_area_m2"] / 5)
    bodies = 5 * 10 ** (4.6420 + 0.3698 * log_area + 0.0025 * log_area**2) * 797.9 / 397 * 2.93
    pump = 8250 * 50**0.35 * 797.9 / 567
    hourly = 0.0132 * summary["steam_kg_h"] + 0.078 * summary["electricity_kW"] + 2.7e-5 * summary["cooling_water_kg_h"]
    assert summary["annual_cost"] == pytest.approx((bodies + pump) * 0.1018522 + 2900 * hourly, rel=1e-5)
    assert summary["co2_kg_h"] == pytest.approx(0.14 * summary["steam_kg_h"] + 0.3 * summary["electricity_kW"])


def test_a_users_own_cost_law_and_a_carbon_price():
    law = {"reference_cost": "1 MUSD", "reference_area": "1000 m2", "cost_exponent": 0.7, "co2_price": "80 USD/t"}
    changes = {f"economics.{key}": entry for key, entry in (law | {"cost_law": None, "interest": 0}).items()}
    result = simulate(load_case("sugar", SMALL | changes))
    assert result.capital.capital_cost[0] == pytest.approx(1e6 * (result.effects.area_m2[0] / 1000) ** 0.7)
    items = result.costs.set_index("item").annual_cost
    assert items["capital"] == pytest.approx(result.summary["capital_cost"] / 20)
    assert items["co2"] == pytest.approx(0.08 * 2900 * result.summary["co2_kg_h"])


@pytest.mark.parametrize("left_out", LEFT_OUT)
def test_rating_a_design_returns_its_inputs(left_out):
    design = example("apple")
    rating = simulate(change_case(design.case, rating_changes(design, left_out)))
    for key in ("product_brix", "feed_kg_h", "steam_temperature_C", "condenser_temperature_C", "steam_kg_h"):
        assert rating.summary[key] == pytest.approx(design.summary[key], rel=1e-7)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 6, 9, 107, 401])
def test_a_sample_of_the_convergence_benchmark(seed):
    assert convergence.design_and_rate(seed) == [("design", None), ("rating", None)]


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("beet", {"user.Pans.duty": "31 MW"}),
        ("sugar", {"product.brix": 17, "effect.1.bleed": None, "effect.2.bleed": None}),
    ],
)
def test_plants_near_the_edge_of_the_possible_solve(name, changes):
    result = simulate(load_case(name, changes))
    assert result.effects.vapour_kg_h.min() > 0 and result.effects.duty_kW.min() > 0


def test_feed_orders():
    changes = {"plant.effects": 3, "model.elements": 1}
    mixed = simulate(load_case("apple", changes | {"plant.feed_order": [2, 3, 1]})).effects
    assert mixed.brix_in.tolist() == pytest.approx([mixed.brix_out[2], 11, mixed.brix_out[1]])
    parallel = simulate(load_case("apple", changes | {"plant.feed_order": "parallel"})).effects
    assert parallel.brix_out.tolist() == pytest.approx([70] * 3)
    assert parallel.feed_kg_h.sum() == pytest.approx(20000)


def test_losses_heaters_and_flash_of_the_beet_station_by_hand():
    result = example("beet")
    effects, streams = result.effects, result.streams.set_index("stream").flow_kg_h
    assert effects.steam_temperature_C.tolist() == pytest.approx([135, 126.5, 118.5, 109.5, 99.5])
    assert effects.steam_kg_h[0] == pytest.approx(0.995 * result.summary["steam_kg_h"])
    assert effects.duty_kW[0] == pytest.approx(0.99 * effects.steam_kg_h[0] * latent_heat(135) / 3600, rel=5e-4)
    assert effects.feed_temperature_C[0] == pytest.approx(126.5 - 3)
    hot = PropsSI("H", "T", 126.5 + 273.15, "Q", 0, "Water")
    flashed = PropsSI("Q", "P", PropsSI("P", "T", 118.5 + 273.15, "Q", 0, "Water"), "H", hot, "Water")
    assert streams["Vapour of Flash 2"] == pytest.approx(flashed * effects.steam_kg_h[1], rel=2e-3)
    assert streams["Vapour 3 to User 1 (Pans)"] == pytest.approx(20e3 * 3600 / latent_heat(109.5), rel=3e-3)
    assert result.summary["steam_percent_on_crop"] == pytest.approx(result.summary["steam_kg_h"] / 2500)


def test_mvr_power_against_coolprop_and_its_two_regimes():
    result = example("mvr")
    suction = result.streams.set_index("stream").loc["Vapour 1 to Compressor"]
    state = "P", suction.pressure_kPa * 1e3, "H", suction.enthalpy_kJ_kg * 1e3, "Water"
    ideal = PropsSI("H", "P", result.summary["steam_pressure_kPa"] * 1e3, "S", PropsSI("S", *state), "Water")
    power = (ideal / 1e3 - suction.enthalpy_kJ_kg) / 0.8 * suction.flow_kg_h / 3600
    assert result.equipment.power_kW[0] == pytest.approx(power, rel=3e-3)
    assert suction.flow_kg_h == pytest.approx(result.summary["evaporation_kg_h"])
    hot_feed = simulate(load_case("mvr", {"feed.temperature": "104 degC"}))
    assert hot_feed.summary["steam_kg_h"] < 1e-3 and hot_feed.summary["economy"] is None
    assert hot_feed.vapours.set_index("user").flow_kg_h["Condenser"] > 100


def test_a_thermocompressor_evaporates_with_its_motive_steam_alone():
    result = example("apple_tvr")
    ejector = result.equipment.iloc[0]
    assert result.summary["steam_kg_h"] == pytest.approx(ejector.motive_kg_h)
    assert result.effects.steam_kg_h[0] == pytest.approx(ejector.motive_kg_h + ejector.vapour_kg_h)


def test_a_product_flash_finishes_the_concentration():
    result = simulate(load_case("sugar", SMALL | {"plant.feed_order": "backward", "product.flash": True}))
    assert result.effects.brix_out[0] < 66.5
    assert result.summary["product_brix"] == pytest.approx(68)
    assert result.summary["product_temperature_C"] == pytest.approx(example("sugar").summary["product_temperature_C"])


def test_a_thin_film_warns_with_the_effect_the_value_and_the_limit():
    result = simulate(load_case("apple", SMALL | {"tubes.recirculation": 0}))
    last = result.effects.iloc[-1]
    expected = (
        f"Effect 2: wetting rate {last.wetting_rate_kg_m_s:.3g} kg/(m*s) at the tube foot is below the minimum of "
    )
    assert any(warning.startswith(f"{expected}{last.minimum_wetting_rate_kg_m_s:.3g}") for warning in result.warnings)
    assert result.summary["limits_met"] is False


def test_brix_written_as_a_fraction_is_pointed_out():
    case = published.EXAMPLES["Geankoplis, 8.4-1: single effect"].case
    result = simulate(load_case(case, {"feed.brix": 0.15, "product.brix": 0.68}))
    assert result.warnings == ["Product: 0.68 Brix is nearly pure water; Brix is in per cent, and not a fraction"]


def test_inversion_in_a_sump_by_hand():
    """Vukov's equation gives 0.27 %/h at 15 Brix, pH 6 and 100 degC."""
    case = published.EXAMPLES["Geankoplis, 8.4-1: single effect"].case
    changes = {"feed.brix": 10, "product.brix": 15, "feed.ph": 6, "effect.1.sump_time": "1 h"}
    assert simulate(load_case(case, changes)).summary["inversion_percent"] == pytest.approx(0.27, abs=0.006)


def test_a_surfactant_lowers_the_minimum_wetting_and_acts_in_heaters_only_when_asked():
    heater = {"heater": [{"vapour": 1, "approach": "2 K", "u": "2000 W/m2K", "juice_side_coefficient": "4000 W/m2K"}]}
    plain, treated, asked = (
        simulate(load_case(name, SMALL | heater | {"feed.temperature": "40 degC"} | more))
        for name, more in (
            ("apple", {}),
            ("surfactant", {}),
            ("surfactant", {"properties.surfactant_in_heaters": True}),
        )
    )
    # Hartley and Murgatroyd, at the same product state: (sigma (1 - cos theta))^0.6.
    sigma = plain.case.juice.surface_tension(0.7, plain.summary["product_temperature_C"] + 273.15)
    ratio = (0.03812 * (1 - 0.963) / (sigma * (1 - math.cos(math.radians(40))))) ** 0.6
    minimum = [each.effects.minimum_wetting_rate_kg_m_s[1] for each in (plain, treated)]
    assert minimum[1] / minimum[0] == pytest.approx(ratio, rel=1e-3)
    assert treated.heaters.u_W_m2K[0] == 2000
    thinner = math.sqrt(0.03812 * 0.963 / (plain.case.juice.surface_tension(0.11, 313.15) * math.cos(math.radians(40))))
    assert asked.heaters.u_W_m2K[0] == pytest.approx(1 / (1 / 4000 + thinner / 4000), rel=1e-3)


def test_a_warm_start_gives_the_cold_result_and_survives_a_failure():
    simulator = Simulator()
    simulator.simulate(load_case("apple", {"feed.flow": "12 t/h", "feed.temperature": "99 degC"}))
    with pytest.raises(Exception, match="elevation"):
        simulator.simulate(load_case("apple", {"steam.temperature": "54.9 degC"}))
    warm, cold = simulator.simulate(load_case("apple")).effects, example("apple").effects
    warm, cold = (table.select_dtypes("number") for table in (warm, cold))
    assert warm.to_numpy() == pytest.approx(cold.to_numpy(), rel=1e-8, abs=1e-9)


@pytest.mark.parametrize("name", ["mvr", "apple_tvr"])
def test_a_station_with_equipment_has_no_structural_warning(name):
    DiagnosticsToolbox(build(load_case(name, {"tubes": None} | _GIVEN_U[name]))).assert_no_structural_warnings()


def test_built_model_is_square_wired_and_solves_with_another_solver_from_afar(nl_solver):
    m = build(load_case("sugar", SMALL))
    assert degrees_of_freedom(m) == 0
    assert len(list(m.component_data_objects(Arc))) >= 5
    DiagnosticsToolbox(m).assert_no_structural_warnings()
    m.fs.feed.flow_mass_comp[0, "solids"].fix(0.7 * m.fs.feed.flow_mass_comp[0, "solids"].value)
    m.fs.effect_2.properties_vapor[0].temperature_sat.fix(343.15)
    assert_optimal_termination(SolverFactory(nl_solver).solve(m))
    expected = simulate(load_case("sugar", SMALL | {"feed.flow": "140 t/h", "condenser.temperature": "70 degC"}))
    assert m.fs.live_steam.value * 3600 == pytest.approx(expected.summary["steam_kg_h"], rel=1e-5)
    assert value(m.fs.costing.annual_cost) == pytest.approx(expected.summary["annual_cost"], rel=1e-5)
