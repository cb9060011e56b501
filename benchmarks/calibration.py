"""Calibration: how often its intervals cover the truth, and how long a whole campaign takes.

python benchmarks/calibration.py coverage [--repeats 150] [--film-repeats 30]
python benchmarks/calibration.py speed [--rows 3000]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from idaes_filmevap.flowsheets import load_case

sys.path.append(str(Path(__file__).parents[1] / "tests" / "support"))
from synthetic_log import SMALL_PLANT, SMALL_SENSORS, START, noisy, repeated_fits, true_log, write_log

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


def timed(*arguments: str) -> tuple[float, float, str]:
    """Wall seconds, processor seconds, and the output of a new Python process."""
    wall, before = time.perf_counter(), os.times()
    output = subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.PIPE, text=True).stdout
    return time.perf_counter() - wall, sum(os.times()[2:4]) - sum(before[2:4]), output


def speed(rows: int) -> None:
    """Each simulated state holds for ten hours, and every hour has its own noise."""
    case, hours = load_case("campaign"), np.arange(rows)
    states = campaign_truth(case, hours[::10] / 24)
    truth = states.loc[hours // 10].reset_index(drop=True).assign(time=START + pd.to_timedelta(hours, "h"))
    with tempfile.TemporaryDirectory() as folder:
        path = write_log(noisy(truth, case.readings.tags.values(), seed=0), Path(folder, "log.csv"))
        wall, processor, output = timed("-m", "idaes_filmevap", "calibrate", "campaign", str(path), "--json")
    unit = min(timed("-c", "import idaes.core")[1] for _ in range(3))
    result = json.loads(output)
    print(f"{result['rows_used']} of {rows} rows used in {wall:.0f} s, of which {processor:.0f} s on the processor")
    print(f"That is {processor / unit:.0f} times `import idaes.core` ({unit:.2f} s)")
    found = pd.DataFrame(result["fouling"]).assign(truth=FIRST + GROWTH)
    print(found[["effect", "truth", "fouling_m2K_kW", "standard_error_m2K_kW"]].to_string(index=False))
    print(*result["warnings"], sep="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("job", choices=["coverage", "speed"])
    parser.add_argument("--repeats", type=int, default=150)
    parser.add_argument("--film-repeats", type=int, default=30)
    parser.add_argument("--rows", type=int, default=3000)
    options = parser.parse_args()
    if options.job == "speed":
        speed(options.rows)
    else:
        coverage(options.repeats, options.film_repeats)
