"""Plant logs of known fouling, made by the public simulator, and repeated calibrations on them."""

import numpy as np
import pandas as pd

from idaes_filmevap.flowsheets import Simulator, change_case
from idaes_filmevap.io.logs.readings import Readings
from idaes_filmevap.studies.calibration.log import screen
from idaes_filmevap.studies.calibration.study import fit_log, logged_plant

START = pd.Timestamp("2025-10-01")
# The ending of a quantity: its unit, its standard deviation, and whether that is a share of the value.
SENSORS = {
    "flow": ("t/h", 0.02, True),
    "bleed": ("t/h", 0.05, True),
    "temperature": ("degC", 0.3, False),
    "pressure": ("kPa", 0.01, True),
    "feed.brix": ("%", 0.15, False),
    "brix": ("%", 0.4, False),
}
SMALL_PLANT = {
    "feed": {"fluid": "sugar", "flow": "50 t/h", "brix": 15, "temperature": "100 degC"},
    "product": {"brix": 70},
    "condenser": {"temperature": "65 degC"},
    "plant": {"effects": 3},
    "effect": [
        {"area": "450 m2", "u": "2500 W/(m2*K)", "bleed": "4 t/h"},
        {"area": "400 m2", "u": "1800 W/(m2*K)"},
        {"area": "400 m2", "u": "1000 W/(m2*K)"},
    ],
}
SMALL_SENSORS = [
    *("feed.flow", "feed.brix", "feed.temperature", "steam.flow", "steam.pressure", "condenser.pressure"),
    *("product.brix", "effect.1.bleed", "effect.1.vapour_temperature", "effect.2.vapour_temperature"),
]
_TO_SI = {"t/h": (1 / 3.6, 0.0), "degC": (1.0, 273.15), "kPa": (1e3, 0.0), "%": (1.0, 0.0)}


def sensor(quantity):
    return next(found for ending, found in SENSORS.items() if quantity.endswith(ending))


def true_log(case, fouling_at, days, seed=0, load_swing=0.08):
    """What exact sensors would read on these days. `fouling_at(day)` gives each effect's, in m2 K/kW.

    The feed, the product's Brix, the vacuum and the bleeds wander about the case's, and the steam follows.
    """
    random, simulator, rows = np.random.default_rng(seed), Simulator(), []
    for day in days:
        draw = iter(random.uniform(-1, 1, 5 + case.plant.effects))
        changes = {
            "steam": None,
            "feed.flow": f"{case.feed.flow * (1 + load_swing * next(draw))} kg/s",
            "feed.brix": case.feed.brix + 0.7 * next(draw),
            "feed.temperature": f"{case.feed.temperature + 2 * next(draw)} K",
            "product.brix": case.product.brix + 1.5 * next(draw),
            "condenser.temperature": f"{case.levels[-1] + 1.5 * next(draw)} K",
        }
        for n, (effect, fouling) in enumerate(zip(case.effects, fouling_at(day), strict=True), 1):
            if effect.u:
                changes[f"effect.{n}.u"] = f"{1 / (1 / effect.u + fouling / 1e3)} W/(m2*K)"
            else:
                changes[f"effect.{n}.fouling"] = f"{fouling} m2*K/kW"
            if effect.bleed:
                changes[f"effect.{n}.bleed"] = f"{effect.bleed * (1 + 0.2 * next(draw))} kg/s"
        result = simulator.simulate(change_case(case, changes))
        rows.append({"time": START + pd.Timedelta(days=day).round("s"), **readings_of(result)})
    return pd.DataFrame(rows)


def readings_of(result):
    plant, case = result.summary, result.case
    row = {
        "feed.flow": plant["feed_kg_h"] / 1e3,
        "feed.brix": case.feed.brix,
        "feed.temperature": case.feed.temperature - 273.15,
        "steam.flow": plant["steam_kg_h"] / 1e3,
        "steam.pressure": plant["steam_pressure_kPa"],
        "steam.temperature": plant["steam_temperature_C"],
        "condenser.pressure": plant["condenser_pressure_kPa"],
        "condenser.temperature": plant["condenser_temperature_C"],
        "product.brix": plant["product_brix"],
        "product.flow": plant["product_kg_h"] / 1e3,
    }
    for n, effect in enumerate(result.table_rows("effects"), 1):
        row |= {
            f"effect.{n}.vapour_temperature": effect["vapour_temperature_C"],
            f"effect.{n}.boiling_temperature": effect["boiling_temperature_C"],
            f"effect.{n}.pressure": effect["pressure_kPa"],
            f"effect.{n}.brix": effect["brix_out"],
            f"effect.{n}.bleed": (case.effects[n - 1].bleed or 0.0) * 3.6,
        }
    return row


def noisy(truth, quantities, seed, scale=1.0, memory=0.0, errors=None):
    """These columns with normal noise. `memory` is its correlation from one row to the next."""
    random, log = np.random.default_rng(seed), truth[["time"]].copy()
    for quantity in quantities:
        _, error, is_relative = sensor(quantity)
        noise = random.standard_normal(len(truth))
        for at in range(1, len(noise) if memory else 0):
            noise[at] = memory * noise[at - 1] + np.sqrt(1 - memory**2) * noise[at]
        error = (errors or {}).get(quantity, error) * scale
        log[quantity] = truth[quantity] + noise * error * (truth[quantity] if is_relative else 1.0)
    return log


def with_units(log):
    return log.rename(
        columns={quantity: f"{quantity} ({sensor(quantity)[0]})" for quantity in log if quantity != "time"}
    )


def write_log(log, path):
    with_units(log).to_csv(path, index=False)
    return path


def screened(case, log):
    """As if the log had been written and read again."""
    scales = {quantity: _TO_SI[sensor(quantity)[0]] for quantity in log if quantity != "time"}
    numbers = {quantity: log[quantity] * scale + offset for quantity, (scale, offset) in scales.items()}
    return screen(case, Readings(pd.DataFrame({"line": log.index + 2, "time": log["time"], **numbers})))


def repeated_fits(case, truth, quantities, seeds, **noise):
    """A calibration for each seed, all on one compiled model."""
    plant = None
    for seed in seeds:
        log = screened(case, noisy(truth, quantities, seed, **noise))
        plant = plant or logged_plant(log)
        yield fit_log(case, log, plant)
