"""Calibration against logs of known fouling."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares
from synthetic_log import (
    SMALL_PLANT,
    SMALL_SENSORS,
    noisy,
    readings_of,
    repeated_fits,
    screened,
    sensor,
    true_log,
    write_log,
)

from idaes_filmevap.flowsheets import Simulator, change_case, load_case
from idaes_filmevap.studies import calibrate
from idaes_filmevap.studies.calibration.study import fit_log, logged_plant

FIRST, DAILY = np.array([0.03, 0.06, 0.10]), np.array([0.001, 0.002, 0.008])
DAYS = np.arange(31.0)
CLEANED = pd.Timestamp("2025-10-21")
LAST = FIRST + 30 * DAILY


@pytest.fixture(scope="module")
def case():
    return load_case(SMALL_PLANT)


@pytest.fixture(scope="module")
def truth(case):
    return true_log(case, lambda day: FIRST + DAILY * day, DAYS)


@pytest.fixture(scope="module")
def fit(case, truth):
    """Calibrates a log of the usual columns on one compiled model."""
    plant = logged_plant(screened(case, truth[["time", *SMALL_SENSORS]]))
    return lambda log, **options: fit_log(case, screened(case, log), plant, **options)


def fit_columns(case, log):
    screen = screened(case, log)
    return fit_log(case, screen, logged_plant(screen))


def misses(result, truth=LAST):
    return ((result.fouling["fouling_m2K_kW"] - truth) / result.fouling["standard_error_m2K_kW"]).abs()


def warned(result, text):
    return [warning for warning in result.warnings if text in warning]


def test_exact_readings_of_every_kind_give_the_fouling_back(case, truth, tmp_path):
    result = calibrate(case, write_log(truth, tmp_path / "log.csv"))
    assert result.fouling["fouling_m2K_kW"].to_numpy() == pytest.approx(LAST, abs=1e-4)
    assert result.fouling["trend_m2K_kW_day"].to_numpy() == pytest.approx(DAILY, abs=1e-5)
    assert result.summary["scatter_ratio"] < 0.01 and result.skipped.empty and not result.warnings
    given = np.array([effect.u for effect in case.effects])
    assert [effect.u for effect in result.case.effects] == pytest.approx(1 / (1 / given + LAST / 1e3), rel=1e-3)
    periods = result.trend
    line = FIRST[periods["effect"] - 1] + DAILY[periods["effect"] - 1] * periods["day"]
    assert periods["fouling_m2K_kW"].to_numpy() == pytest.approx(line, abs=2e-4)


def test_intervals_cover_as_stated(case, truth):
    fits = pd.concat(each.fouling for each in repeated_fits(case, truth[::3], SMALL_SENSORS, range(50)))
    level, trend = LAST[fits["effect"] - 1], DAILY[fits["effect"] - 1]
    # Of 150 intervals at 95 %, from 134 to 149 cover in 999 trials of 1,000.
    assert 134 <= (fits["low_m2K_kW"].le(level) & fits["high_m2K_kW"].ge(level)).sum() <= 149
    assert 134 <= (fits["trend_low_m2K_kW_day"].le(trend) & fits["trend_high_m2K_kW_day"].ge(trend)).sum() <= 149
    scores = (fits["fouling_m2K_kW"] - level) / fits["standard_error_m2K_kW"]
    assert abs(scores.mean()) < 0.25 and 0.85 < scores.std() < 1.3


def test_one_row_agrees_with_a_general_least_squares_solver(case, truth, fit):
    """SciPy differentiates the public simulator, which here holds the flow and solves for the steam."""
    log, simulator = noisy(truth[:1], SMALL_SENSORS, seed=3), Simulator()
    read = log[SMALL_SENSORS].to_numpy()[0]
    spread = np.array([sensor(q)[1] * (log[q][0] if sensor(q)[2] else 1) for q in SMALL_SENSORS])
    units = {"feed.flow": "t/h", "feed.brix": "%", "feed.temperature": "degC", "condenser.pressure": "kPa"}
    units |= {"product.brix": "%", "effect.1.bleed": "t/h"}

    def residuals(x):
        changes = {key: f"{value} {unit}" for (key, unit), value in zip(units.items(), x[3:], strict=True)}
        changes |= {f"effect.{n + 1}.u": f"{1 / (1 / e.u + x[n] / 1e3)} W/(m2*K)" for n, e in enumerate(case.effects)}
        row = readings_of(simulator.simulate(change_case(case, changes)))
        return (read - [row[quantity] for quantity in SMALL_SENSORS]) / spread

    best = least_squares(residuals, [*FIRST, *log.loc[0, list(units)]], x_scale="jac", diff_step=1e-5, xtol=1e-6)
    errors = np.sqrt(np.diag(np.linalg.inv(best.jac.T @ best.jac)))[:3]
    result = fit(log)
    assert misses(result, best.x[:3]).max() < 0.05
    assert result.fouling["standard_error_m2K_kW"].to_numpy() == pytest.approx(errors, rel=0.05)
    assert result.fouling["trend_m2K_kW_day"].isna().all()


def test_intervals_follow_the_scatter_and_not_the_stated_errors(truth, fit):
    plain, rough = (fit(noisy(truth, SMALL_SENSORS, seed=1, scale=scale)) for scale in (1, 2))
    ratio = rough.fouling["standard_error_m2K_kW"] / plain.fouling["standard_error_m2K_kW"]
    assert ratio.to_numpy() == pytest.approx(2, rel=0.1)
    assert warned(rough, "Lack of fit") and not plain.warnings


def test_the_level_is_given_at_the_chosen_time(truth, fit):
    log = truth[["time", *SMALL_SENSORS]]
    for at, day in (("start", 0), ("middle", 15), ("2025-10-11", 10)):
        assert fit(log, at=at).fouling["fouling_m2K_kW"].to_numpy() == pytest.approx(FIRST + DAILY * day, abs=2e-4)


def test_offset_error_is_what_steady_offsets_do(truth, fit):
    log = truth[["time", *SMALL_SENSORS]][::6]
    base, moves = fit(log).fouling, []
    for quantity in SMALL_SENSORS:
        _, error, is_relative = sensor(quantity)
        shifted = log.assign(**{quantity: log[quantity] + error * (log[quantity] if is_relative else 1)})
        moves.append(fit(shifted).fouling["fouling_m2K_kW"] - base["fouling_m2K_kW"])
    assert np.linalg.norm(moves, axis=0) == pytest.approx(base["offset_error_m2K_kW"], rel=0.1)


def test_without_inner_temperatures_only_a_mean_is_known(case, truth):
    result = fit_columns(case, noisy(truth, SMALL_SENSORS[:-2], seed=2))
    assert not result.fouling["identifiable"].any() and result.fouling["fouling_m2K_kW"].isna().all()
    assert result.case.effects == case.effects and result.trend.empty
    assert warned(result, "vapour temperature or pressure of effects 1, 2")
    flux = Simulator().simulate(case).effects.eval("duty_kW / area_m2")
    (mean,) = result.table_rows("combinations")
    assert mean["effects"] == "1, 2, 3"
    assert mean["low_m2K_kW"] < np.average(LAST, weights=flux) < mean["high_m2K_kW"] < mean["low_m2K_kW"] + 0.06


def test_one_inner_temperature_identifies_one_effect(case, truth):
    result = fit_columns(case, noisy(truth, SMALL_SENSORS[:-1], seed=2))
    assert list(result.fouling["identifiable"]) == [True, False, False] and misses(result)[0] < 3
    assert list(result.combinations["effects"]) == ["2, 3"]


def test_a_steady_bias_is_named(case, truth):
    log = noisy(truth, [*SMALL_SENSORS, "product.flow", "effect.2.pressure", "effect.2.boiling_temperature"], seed=4)
    log["steam.flow"] *= 1.1
    result = fit_columns(case, log)
    (suspect,) = result.residuals.query("suspect").itertuples()
    assert suspect.quantity == "steam.flow" and suspect.offset == pytest.approx(10, abs=2)
    assert warned(result, "Steady bias: steam.flow reads")


def test_a_cleaning_is_found_and_is_not_a_run_of_outliers(case, fit):
    cleaned = true_log(case, lambda day: FIRST + 3 * DAILY * (day % 20), np.arange(64) / 2)
    result = fit(noisy(cleaned, SMALL_SENSORS, seed=5))
    assert [pd.Timestamp(time) for time in result.cleanings] == [pytest.approx(CLEANED, abs=timedelta(days=0.6))]
    assert misses(result, FIRST + 3 * DAILY * 11.5).max() < 3 and len(result.skipped) <= 1


def test_unfit_rows_are_skipped_with_their_reasons(truth, fit):
    log = noisy(truth, SMALL_SENSORS, seed=6)
    log.loc[3, "feed.flow"], log.loc[5, "feed.flow"], log.loc[7, "product.brix"] = 0.0, 12.0, 9.0
    log.loc[9, "steam.pressure"], log.loc[11, "effect.1.bleed"], log.loc[13, "feed.flow"] = np.nan, 400.0, 150.0
    log.loc[15, "steam.flow"], log.loc[17, "effect.2.vapour_temperature"] = np.nan, -9999.0
    log.loc[19, "effect.1.vapour_temperature"] += 8
    log.loc[21, "time"] = pd.Timestamp("1970-01-01")
    result = fit(log)
    assert dict(zip(result.skipped["line"] - 2, result.skipped["kind"], strict=True)) == {
        **{3: "stoppage", 5: "stoppage", 7: "impossible", 9: "gap"},
        **{11: "outlier", 13: "outlier", 19: "outlier", 21: "impossible"},
    }
    assert "effect.1.vapour_temperature" in result.skipped.set_index("line")["reason"][21]
    assert list(result.gaps["line"] - 2) == [15, 17] and result.summary["rows_used"] == 23
    assert misses(result).max() < 3


def test_a_poor_flow_meter_at_high_brix_loses_no_row(case):
    thick = change_case(case, {"product.brix": 77, "readings.errors": {"feed.flow": "6 %"}})
    truth = true_log(thick, lambda day: FIRST + DAILY * day, DAYS)
    result = fit_columns(thick, noisy(truth, SMALL_SENSORS, seed=7, errors={"feed.flow": 0.06}))
    assert result.skipped.empty and misses(result).max() < 3 and not warned(result, "Lack of fit")


@pytest.mark.parametrize(
    ("changes", "unlogged", "note"),
    [
        ({"product.brix": None, "steam.temperature": "112 degC"}, "product.brix", "estimated for each row"),
        ({}, "feed.temperature", "feed.temperature = 100 degC"),
        ({"feed.flow": "30 t/h"}, "feed.flow", None),
    ],
)
def test_what_is_not_logged(case, truth, changes, unlogged, note):
    columns = [quantity for quantity in SMALL_SENSORS if quantity != unlogged]
    result = fit_columns(change_case(case, changes), noisy(truth, columns, seed=8))
    assert misses(result).max() < 3 and result.skipped.empty
    assert note in result.notes[0] if note else not any("logged" in each for each in result.notes)


def test_fouling_below_zero_is_reported_and_saved_as_zero(tmp_path):
    one = {"plant": {"effects": 1}, "effect": [{"area": "900 m2"}], "model": {"elements": 2}}
    tubes = {"inner_diameter": "33 mm", "wall_thickness": "1.5 mm", "length": "9 m"}
    plant = load_case(SMALL_PLANT | one | {"tubes": tubes}, {"product.brix": 30, "feed.temperature": "70 degC"})
    truth = true_log(plant, lambda day: [0.0], DAYS[:3])[["time", *SMALL_SENSORS[:7]]]
    result = calibrate(
        change_case(plant, {"tubes.wall_conductivity": "8 W/(m*K)"}), write_log(truth, tmp_path / "a.csv")
    )
    extra_wall = 0.033 / 2 * np.log(36 / 33) * (1 / 8 - 1 / 16) * 1e3
    assert result.fouling["fouling_m2K_kW"][0] == pytest.approx(-extra_wall, rel=2e-3)
    assert result.case.effects[0].fouling == 0 and warned(result, "under-predicts")
