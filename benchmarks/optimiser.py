"""The optimiser on seeded stations with heaters and users, each of which is feasible as it is given.

    python benchmarks/optimiser.py [--plants 200] [--first 0]

It exits 1 if any is called infeasible, is not improved on by the search itself, or ends worse than it was given.
"""

import argparse
import gc
import random
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from random_plants import Entries

from idaes_filmevap import CaseError, SolveError
from idaes_filmevap.flowsheets import load_case, simulate
from idaes_filmevap.studies import optimise


def random_station(seed: int) -> Entries:
    """A design whose heaters and users need their vapours to within a few kelvins of the given temperatures."""
    rng = random.Random(f"station {seed}")
    count, flow, product_brix = rng.randint(2, 6), rng.uniform(40, 400), rng.uniform(55, 70)
    levels = [rng.uniform(55, 80)]
    for n in range(count):  # uneven steps, so that equal areas give other temperatures
        levels.insert(0, levels[0] + (5 if n == 0 else 2) + rng.uniform(3.5, 5 + 25 / count))
    vapour = flow * (1 - 15 / product_brix) / count
    has_film = rng.random() < 0.5
    effects: list[Entries] = [
        {} if has_film else {"u": f"{rng.uniform(0.8, 1.2) * (2600 - 1900 * n / count)} W/(m2*K)"}
        for n in range(1, count + 1)
    ]
    for effect, level in zip(effects, levels[1:-1], strict=False):
        effect["vapour_temperature"] = f"{level} degC"
    heated = sorted(rng.sample(range(1, count), rng.randint(1, min(count - 1, 2))), reverse=True)
    outlets = [levels[n] - rng.uniform(1.2, 4) for n in heated]
    users = [
        {
            "vapour": n,
            "flow": f"{rng.uniform(0.05, 0.3) * vapour * count / n / 2} t/h",
            "temperature": f"{levels[n] - rng.uniform(0, 6)} degC",
        }
        for n in rng.choices(range(1, count), k=rng.randint(1, 2))
    ]
    tubes = {
        "inner_diameter": "40 mm",
        "wall_thickness": "1.5 mm",
        "length": "9 m",
        "fouling": "0.1 m2*K/kW",
        "wetting_factor": 1.3,
    }
    return {
        "feed": {
            "fluid": "sugar",
            "flow": f"{flow} t/h",
            "brix": 15,
            "temperature": f"{outlets[0] - rng.uniform(3, 8)} degC",
        },
        "product": {"brix": product_brix},
        "steam": {"temperature": f"{levels[0]} degC"},
        "condenser": {"temperature": f"{levels[-1]} degC"},
        "plant": {"effects": count},
        "effect": effects,
        "heater": [{"vapour": n, "outlet_temperature": f"{t} degC"} for n, t in zip(heated, outlets, strict=True)],
        "user": users,
        "economics": {"operating_hours": 3000, "steam_price": f"{rng.uniform(10, 50)} USD/t"},
        "optimise": {
            "objective": rng.choice(["area", "annual_cost", "annual_cost", "steam"]),
            "free": ["area_split", *(name for name in ("condenser_pressure", "steam_pressure") if rng.random() < 0.5)],
        },
        **({"tubes": tubes, "model": {"elements": 2}} if has_film else {}),
    }


def trial(seed: int) -> tuple[str, str]:
    """Optimise one station at its own count. Returns the outcome, and what went wrong."""
    try:
        case = load_case(random_station(seed))
        given = simulate(case)
        if given.broken_limits:
            return "not feasible as given", given.warnings[0]
        optimum = optimise(case, [case.plant.effects])
    except (CaseError, SolveError) as error:
        return "refused", str(error)
    before, after = (result.summary[optimum.objective_key] for result in (given, optimum.result))
    if after > before * (1 + 1e-6) or optimum.result.broken_limits:
        return "worse", f"{after} against {before}"
    return ("left as given", optimum.warnings[0]) if optimum.best["areas"] == "as given" else ("improved", "")


def main() -> int:
    gc.set_threshold(200_000, 20, 50)  # as the command line does
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, default=200)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    arguments = parser.parse_args()
    seeds, outcomes = range(arguments.first, arguments.first + arguments.plants), Counter[str]()
    with ProcessPoolExecutor() as pool:
        for seed, (outcome, reason) in zip(seeds, pool.map(trial, seeds), strict=True):
            outcomes[outcome] += 1
            if reason:
                print(f"seed {seed}, {outcome}: {reason}", flush=True)
    print(", ".join(f"{outcome}: {count}" for outcome, count in outcomes.items()))
    return int(outcomes["improved"] != len(seeds))


if __name__ == "__main__":
    sys.exit(main())
