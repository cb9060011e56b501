"""Which alternative of a comparison to recommend, if any."""

from typing import TYPE_CHECKING, NamedTuple

from idaes_filmevap.results.records import Row
from idaes_filmevap.studies.comparison.like_for_like import is_fair
from idaes_filmevap.studies.outcome import solved_for

if TYPE_CHECKING:
    from idaes_filmevap.results.result import Result

# A gain below this share of the base's figure is none that a plant could measure.
_LEAST_GAIN = 1e-3


class Recommendation(NamedTuple):
    """The case, and the key of its row by which it is best. Without a case, ``measure`` is what none improves."""

    case: str | None
    measure: str | None


def eligible(results: "dict[str, Result | None]") -> list[str]:
    """The alternatives that solve, break no limit, and are fair to set against the base."""
    (_, base), *others = results.items()
    return [name for name, each in others if base and each and not each.broken_limits and is_fair(base, each)]


def recommend(rows: list[Row], results: "dict[str, Result | None]") -> Recommendation:
    """Choose among the eligible alternatives.

    A plant that is rated for its capacity is judged by that first. Otherwise the best saves most money after paying
    for its capital or, without prices, most steam. If the base breaks a limit, the best need not save anything.
    """
    base, names = next(iter(results.values())), eligible(results)
    if base is None:
        return Recommendation(None, None)
    first, rivals = rows[0], [row for row in rows if row["case"] in names]
    if solved_for(base.case) == "feed_kg_h":
        best = max(rivals, key=lambda row: row["feed_kg_h"], default=None)
        if best and best["feed_kg_h"] > (1 + _LEAST_GAIN) * first["feed_kg_h"]:
            return Recommendation(best["case"], "feed_kg_h")
    has_prices = any(row.get("net_annual_savings") is not None for row in rows[1:])
    measure, whole = ("net_annual_savings", "operating_cost") if has_prices else ("steam_saved_kg_h", "steam_kg_h")
    gaining = [row for row in rivals if (row.get(measure) or 0.0) > _LEAST_GAIN * first[whole] + 1e-3]
    best = max(rivals if base.broken_limits else gaining, key=lambda row: row.get(measure) or 0.0, default=None)
    return Recommendation(best["case"] if best else None, measure)
