"""Cold starts: random chains and networks, their ratings, turndown, and feed temperature through the boiling point.

    python benchmarks/convergence.py [--plants 500] [--networks 1000] [--first 0]

Every solve builds its own model, starts from nothing, and ends with IPOPT. It exits 1 if any fails.
"""

import argparse
import gc
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import random_networks
from random_plants import LEFT_OUT, random_plant, rating_changes

from idaes_filmevap import CaseError, SolveError
from idaes_filmevap.flowsheets import change_case, load_case, simulate

Outcome = tuple[str, str | None]
"""The kind of trial, and why it failed."""

_ROUND_TRIP_KEYS = ("product_brix", "feed_kg_h", "steam_pressure_kPa", "condenser_pressure_kPa", "steam_kg_h")


def _solve(case):
    result = simulate(case)
    if max(result.summary["mass_balance_error"], result.summary["energy_balance_error"]) > 1e-6:
        raise SolveError("the balances do not close")
    return result


def design_and_rate(seed: int, is_network: bool = False) -> list[Outcome]:
    """Design a random plant, then rate that design and expect its inputs back."""
    left_out = LEFT_OUT[seed % len(LEFT_OUT)]
    draw, to_rating = (
        (random_networks.random_network, random_networks.rating_changes)
        if is_network
        else (random_plant, rating_changes)
    )
    designs, ratings = ("network design", "network rating") if is_network else ("design", "rating")
    try:
        design = _solve(load_case(draw(seed)))
    except (CaseError, SolveError) as error:
        return [(designs, f"seed {seed}: {error}")]
    try:
        rating = _solve(change_case(design.case, to_rating(design, left_out)))
        for key in _ROUND_TRIP_KEYS:
            if not np.isclose(rating.summary[key], design.summary[key], rtol=1e-5, atol=1e-2):
                raise SolveError(f"{key} came back as {rating.summary[key]}, not {design.summary[key]}")
    except (CaseError, SolveError) as error:
        return [(designs, None), (ratings, f"seed {seed}, without {left_out}: {error}")]
    return [(designs, None), (ratings, None)]


def turndown(name: str) -> list[Outcome]:
    """An example's own surface at 100 to 40 % of its feed and bleeds, solved for the steam."""
    design = simulate(load_case(name))
    outcomes = []
    for share in np.linspace(1, 0.4, 13):
        changes = rating_changes(design, "steam.temperature") | {"feed.flow": f"{share * design.case.feed.flow} kg/s"}
        for n, effect in enumerate(design.case.effects, 1):
            changes[f"effect.{n}.bleed"] = effect.bleed and f"{share * effect.bleed} kg/s"
        outcomes.append(_trial("turndown", f"{name} at {share:.0%}", design.case, changes))
    return outcomes


def through_boiling(name: str) -> list[Outcome]:
    """Feed from 3 K below the first effect's boiling point to 3 K above it, in steps of 0.1 K."""
    design = simulate(load_case(name))
    boiling = design.table_rows("effects")[0]["boiling_temperature_C"]
    return [
        _trial("feed temperature", f"{name} at {feed:.1f} degC", design.case, {"feed.temperature": f"{feed} degC"})
        for feed in boiling + np.linspace(-3, 3, 61)
    ]


def _trial(kind, label, case, changes) -> Outcome:
    try:
        _solve(change_case(case, changes))
    except (CaseError, SolveError) as error:
        return kind, f"{label}: {error}"
    return kind, None


def main() -> int:
    gc.set_threshold(200_000, 20, 50)  # as the command line does
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, default=500)
    parser.add_argument("--networks", type=int, default=1000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--plants-only", action="store_true")
    arguments = parser.parse_args()
    examples = [] if arguments.plants_only else ["sugar", "apple"]
    tried, solved = Counter(), Counter()
    with ProcessPoolExecutor() as pool:
        futures = [pool.submit(design_and_rate, arguments.first + n) for n in range(arguments.plants)]
        futures += [pool.submit(design_and_rate, arguments.first + n, True) for n in range(arguments.networks)]
        futures += [pool.submit(study, name) for study in (turndown, through_boiling) for name in examples]
        for kind, failure in (outcome for future in futures for outcome in future.result()):
            tried[kind] += 1
            solved[kind] += failure is None
            if failure:
                print(f"FAILED {kind}, {failure}", flush=True)
    for kind in tried:
        print(f"{kind}: {solved[kind]} of {tried[kind]} solved")
    return int(solved != tried)


if __name__ == "__main__":
    sys.exit(main())
