"""What it costs to turn one plant into another, and what that saves."""

from itertools import combinations
from typing import TYPE_CHECKING

from idaes_filmevap.results.records import Row

if TYPE_CHECKING:
    from idaes_filmevap.results.result import Result

# Two solves of one plant agree far more closely than this share of its cost.
_ROUND_OFF = 1e-7


def operating_cost(result: "Result") -> float:
    """The annual cost without the charge for capital."""
    return sum(row["annual_cost"] for row in result.table_rows("costs") if row["item"] != "capital")


def added_capital_rows(base: "Result", alternative: "Result") -> list[Row]:
    """For each unit of the alternative, its cost less that of the base's unit that serves for it.

    Nothing is refunded for a unit that shrinks or goes, and none of it pays for another.
    """
    old, new = _capital(base), _capital(alternative)
    old_bodies, new_bodies = _bodies(base), _bodies(alternative)
    serves = {unit: unit for unit in new if unit in old and unit not in new_bodies}

    def cost_of(pairs: dict[str, str]) -> float:
        return sum(_rise(old.get(pairs.get(body, ""), 0.0), new[body]) for body in new_bodies)

    # The bodies that stay keep their order. New ones go, and spare ones leave, wherever that costs least.
    kept = min(len(old_bodies), len(new_bodies))
    pairings = (
        dict(zip(places, bodies, strict=True))
        for places in combinations(new_bodies, kept)
        for bodies in combinations(old_bodies, kept)
    )
    serves |= min(pairings, key=cost_of)
    return [
        {
            "unit": unit,
            "existing_unit": serves.get(unit),
            "capital_cost": cost,
            "added_capital": _rise(old.get(serves.get(unit, ""), 0.0), cost),
        }
        for unit, cost in new.items()
    ]


def payback(base: "Result", alternative: "Result") -> Row:
    """The savings in operating cost, the added capital and their ratio, which is None if nothing is saved."""
    before, after = operating_cost(base), operating_cost(alternative)
    savings = _rise(after, before) - _rise(before, after)
    added = sum(row["added_capital"] for row in added_capital_rows(base, alternative))
    return {
        "annual_savings": savings,
        "added_capital": added,
        "payback_years": added / savings if savings > 0 else None,
    }


def _capital(result: "Result") -> dict[str, float]:
    return {row["unit"]: row["capital_cost"] for row in result.table_rows("capital")}


def _bodies(result: "Result") -> list[str]:
    return [label for label, unit in result.units.items() if unit.kind == "effect"]


def _rise(old: float, new: float) -> float:
    return new - old if new - old > _ROUND_OFF * old else 0.0
