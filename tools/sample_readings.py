"""Writes the bundled sample log, flowsheets/cases/readings.csv. Run it as `python tools/sample_readings.py`."""

import sys
from pathlib import Path

import numpy as np

from idaes_filmevap.flowsheets import load_case

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests" / "support"))
from synthetic_log import noisy, sensor, true_log  # noqa: E402

TITLE = "Synthetic readings of the case campaign: simulated with noise and not measured at any plant"
FIRST_FOULING = np.array([0.04, 0.05, 0.06, 0.08, 0.10])
DAILY_FOULING = np.array([0.0005, 0.001, 0.002, 0.004, 0.007])
"""In m2 K/kW. The later effects scale faster, as their juice is thicker."""


def main() -> None:
    case = load_case("campaign")
    tags = {quantity: tag for tag, quantity in case.readings.tags.items()}
    truth = true_log(case, lambda day: FIRST_FOULING + DAILY_FOULING * day, np.arange(61) / 2)
    log = noisy(truth, tags, seed=1, errors={"product.brix": 0.3}).round(dict.fromkeys(tags, 2)).astype(object)
    log.loc[24:25, ["feed.flow", "steam.flow", "effect.1.bleed", "effect.2.bleed"]] = [[0, 0, 0, 0], [41.3, 12.6, 0, 0]]
    log.loc[9, "feed.flow"] = log.loc[17, "effect.3.vapour_temperature"] = log.loc[44, "steam.flow"] = "Bad"
    log.loc[37, "product.brix"] = ""
    log.loc[51, "effect.2.vapour_temperature"] += 9
    log["time"] = truth["time"].dt.strftime("%Y-%m-%d %H:%M")
    log.columns = ["Time", *(f"{tag} ({sensor(quantity)[0]})" for quantity, tag in tags.items())]
    text = log.to_csv(index=False, lineterminator="\n", float_format="%.2f")
    (ROOT / "flowsheets/cases/readings.csv").write_text(f"{TITLE}\n{text}", encoding="utf-8")


if __name__ == "__main__":
    main()
