"""Calibration: how often its intervals cover the truth, and how long a whole campaign takes.

python benchmarks/calibration.py coverage [--repeats 60] [--film-repeats 10]
python benchmarks/calibration.py mistakes [--repeats 60] [--film-repeats 10]
python benchmarks/calibration.py scale [--days 100]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from idaes_filmevap.flowsheets import change_case, load_case
from idaes_filmevap.studies.calibration.study import fit_log, logged_plant

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))
from synthetic_log import (
    SMALL_PLANT,
    SMALL_SENSORS,
    START,
    noisy,
    repeated_fits,
    screened,
    sensor,
    true_log,
    with_units,
)

FIRST = np.array([0.04, 0.05, 0.06, 0.08, 0.10])
GROWTH = np.array([0.02, 0.03, 0.06, 0.12, 0.21])
"""m2 K/kW, at the start and over the whole log."""


def campaign_truth(case, days):
    count = case.plant.effects
    return true_log(case, lambda day: FIRST[-count:] + GROWTH[-count:] * day / days[-1], days)


def coverage(repeats: int, film_repeats: int) -> None:
    small, film = load_case(SMALL_PLANT), load_case("campaign")
    wrong = {"effect.1.vapour_temperature": 1.0, "feed.flow": 0.005}
    trials = [
        ("3 effects, given U", small, SMALL_SENSORS, 40, repeats, {}),
        ("The same, 8 rows", small, SMALL_SENSORS, 8, repeats, {}),
        ("The same, 1,000 rows", small, SMALL_SENSORS, 1000, repeats // 10, {}),
        ("Twice the stated noise", small, SMALL_SENSORS, 40, repeats, {"scale": 2.0}),
        ("Two sensors' errors misstated", small, SMALL_SENSORS, 40, repeats, {"errors": wrong}),
        ("Noise correlated 0.7 from row to row", small, SMALL_SENSORS, 200, repeats // 4, {"memory": 0.7}),
        ("5 effects, film model (`campaign`)", film, list(film.readings.tags.values()), 24, film_repeats, {}),
    ]
    print("| Plant and noise | Rows | Repeats | Level covered | Trend covered | Largest bias, standard errors |")
    print("|---|---|---|---|---|---|")
    for name, case, sensors, rows, count, noise in trials:
        truth = campaign_truth(case, np.linspace(0, 30, rows))
        fits = pd.concat(fit.fouling for fit in repeated_fits(case, truth, sensors, range(count), **noise))
        place = fits["effect"] - 1 - case.plant.effects
        level, trend = (FIRST + GROWTH)[place], GROWTH[place] / 30
        covered = fits["low_m2K_kW"].le(level) & fits["high_m2K_kW"].ge(level)
        trend_covered = fits["trend_low_m2K_kW_day"].le(trend) & fits["trend_high_m2K_kW_day"].ge(trend)
        means = fits.assign(miss=fits["fouling_m2K_kW"] - level).groupby("effect").mean(numeric_only=True)
        bias = (means["miss"] / means["standard_error_m2K_kW"]).abs().max()
        print(
            f"| {name} | {rows} | {count} | {covered.mean():.1%} | {trend_covered.mean():.1%} | {bias:.2f} |",
            flush=True,
        )


def wrong_load(case, sensors, days, random):
    """The pans take up to 35 % more or less than the case says, and are not logged."""
    plant = change_case(case, {"user.Pans.flow": f"{case.user[0].flow * random.uniform(0.65, 1.35)} kg/s"})
    return campaign_truth(plant, days), FIRST + GROWTH


def sensor_offsets(case, sensors, days, random):
    """Every sensor has a steady offset, drawn with its own standard deviation."""
    log = campaign_truth(case, days)
    for quantity in sensors:
        _, error, is_relative = sensor(quantity)
        log[quantity] += random.normal(0, error) * (log[quantity] if is_relative else 1.0)
    return log, FIRST + GROWTH


def unannounced_cleaning(case, sensors, days, random):
    """All bodies are cleaned on some day, and the log shows no stoppage."""
    count, cleaned = case.plant.effects, random.uniform(8, 24)

    def fouling(day):
        return FIRST + 2 * GROWTH * (day - cleaned * (day > cleaned)) / days[-1]

    return true_log(case, lambda day: fouling(day)[-count:], days), fouling(days[-1])


def other_correlation(law, case, sensors, days, random):
    """The plant follows a correlation that the case does not use."""
    return campaign_truth(change_case(case, {"model.heat_transfer": law}), days), FIRST + GROWTH


def mistakes(repeats: int, film_repeats: int) -> None:
    small, film = load_case(SMALL_PLANT), load_case("campaign")
    film_sensors = list(film.readings.tags.values())
    with_pans = change_case(small, {"user": [{"name": "Pans", "vapour": 2, "flow": "6 t/h"}]})
    trials = [
        ("A wrong load that is not logged", wrong_load, with_pans, SMALL_SENSORS, 40, repeats),
        ("Offsets in all sensors", sensor_offsets, small, SMALL_SENSORS, 40, repeats),
        ("A cleaning without a stoppage", unannounced_cleaning, small, SMALL_SENSORS, 60, repeats),
    ]
    trials += [
        (f"The films follow `{law}`", partial(other_correlation, law), film, film_sensors, 12, film_repeats)
        for law in ("chun_seban", "prost", "nusselt")
    ]
    print("| What the case does not know | Repeats | Covered by the interval | By the total interval |")
    print("|---|---|---|---|")
    for name, make, case, sensors, rows, count in trials:
        plant, fits = None, []
        for seed in range(count):
            truth, levels = make(case, sensors, np.linspace(0, 30, rows), np.random.default_rng([1, seed]))
            log = screened(case, noisy(truth, sensors, seed))
            plant = plant or logged_plant(log)
            fits.append(fit_log(case, log, plant).fouling.assign(truth=levels[-case.plant.effects :]))
        found = pd.concat(fits)
        shares = (
            found["truth"].between(found[f"{kind}low_m2K_kW"], found[f"{kind}high_m2K_kW"]).mean()
            for kind in ("", "total_")
        )
        print(f"| {name} | {count} | " + " | ".join(f"{share:.1%}" for share in shares) + " |", flush=True)


def timed(*arguments: str) -> tuple[float, float, str]:
    """Processor seconds, greatest memory in MB, and the output of a new Python process."""
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen([sys.executable, *arguments], stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise SystemExit(f"{arguments} failed")
        output.seek(0)
        return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output.read()


def write_campaign(days: int, path: Path) -> None:
    """One reading a minute of 30 tags. The plant moves in straight lines between 101 simulated states."""
    states = campaign_truth(load_case("campaign"), np.linspace(0, days, 101))
    tags = [name for name in states if name != "time" and states[name].any()][:30]
    for day in range(0, days, 50):
        minutes = np.arange(1440 * day, 1440 * min(day + 50, days))
        truth = pd.DataFrame({tag: np.interp(minutes, np.linspace(0, 1440 * days, 101), states[tag]) for tag in tags})
        log = with_units(noisy(truth.assign(time=START + pd.to_timedelta(minutes, "min")), tags, seed=day))
        log.to_csv(path, mode="a", header=not day, index=False, float_format="%.2f")


def scale(days: int) -> None:
    unit = min(timed("-c", "import idaes.core")[0] for _ in range(3))
    print(f"`import idaes.core` takes {unit:.2f} s")
    print("| Rows | File, MB | Processor time, s | Over the import | Memory, MB | Largest miss, m2 K/kW |")
    print("|---|---|---|---|---|---|")
    for length in (days, 10 * days):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "log.csv")
            write_campaign(length, path)
            seconds, memory, output = timed("-m", "idaes_filmevap", "calibrate", "campaign", str(path), "--json")
            miss = (pd.DataFrame(json.loads(output)["fouling"])["fouling_m2K_kW"] - (FIRST + GROWTH)).abs().max()
            figures = " | ".join(f"{each:.0f}" for each in (path.stat().st_size / 1e6, seconds, seconds / unit, memory))
            print(f"| {1440 * length:,} | {figures} | {miss:.4f} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("job", choices=["coverage", "mistakes", "scale"])
    parser.add_argument("--repeats", type=int, default=60)
    parser.add_argument("--film-repeats", type=int, default=10)
    parser.add_argument("--days", type=int, default=100)
    options = parser.parse_args()
    if options.job == "scale":
        scale(options.days)
    else:
        {"coverage": coverage, "mistakes": mistakes}[options.job](options.repeats, options.film_repeats)
