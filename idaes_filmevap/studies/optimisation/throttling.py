"""Whether a retrofit keeps the case's steam pressure, or throttles the steam."""

from collections.abc import Callable

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.files import change_case
from idaes_filmevap.case.phrases import listed
from idaes_filmevap.correlations import water
from idaes_filmevap.errors import SolveError
from idaes_filmevap.findings import caution
from idaes_filmevap.results.records import Row
from idaes_filmevap.studies.colder_users import colder_users
from idaes_filmevap.studies.optimisation.candidate import SOLVED
from idaes_filmevap.studies.optimisation.optimum import Optimum
from idaes_filmevap.studies.optimisation.retrofit import steam_ceiling, throttled_supply

# K. Less than this is only what whole tubes leave over.
_NOTABLE_THROTTLING = 0.5
_NOTABLE_GAIN = 1e-3


def held_or_throttled(case: Case, study: Callable[[Case], Optimum]) -> Optimum:
    """Hold the steam if every count can do so. Otherwise all may throttle it, so that they are compared alike."""
    if (supply := throttled_supply(case)) is None:
        return study(case)
    freed = {"optimise.free": [*case.optimise.free, "steam_pressure"]} | steam_ceiling(case, supply)
    throttled = study(change_case(case, freed))
    lowest = water.saturation_pressure(supply - _NOTABLE_THROTTLING) / 1e3
    if all(row["steam_pressure_kPa"] > lowest for row in _designs(throttled)):
        return throttled
    try:
        held = study(case)
    except SolveError:
        held = None
    best, given = throttled.best, f"{water.saturation_pressure(supply) / 1e3:.4g} kPa"
    used = f"{best['steam_pressure_kPa']:.4g} kPa"
    if held is None or len(_designs(held)) < len(_designs(throttled)):
        message = f"Some count has no design at the case's steam pressure of {given}, so the steam may be throttled"
        return throttled.with_findings(caution("Study", f"{message}; the best design has {used}"))
    gain = abs(best["objective"] / held.best["objective"] - 1) if held.best["objective"] else 0.0
    if gain < _NOTABLE_GAIN:
        return held
    which = f"{best['effects']} effects do" if case.is_chain else "the plant does"
    colder = listed(label for label, _ in colder_users(held.result, throttled.result))
    price = f", which gives colder vapour to {colder}" if colder else ""
    return held.with_findings(
        caution(
            "Study",
            f"The steam is held at {given}, but {which} {100 * gain:.1f} % better with it "
            f"throttled to {used}{price}. To see that design, add --free steam_pressure "
            f"and set limits.steam_pressure to {given}",
        )
    )


def _designs(optimum: Optimum) -> list[Row]:
    return [row for row in optimum.rows if row["status"] == SOLVED]
