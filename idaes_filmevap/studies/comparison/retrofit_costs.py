"""What it costs to turn one plant into another, and what that saves."""

from itertools import combinations
from typing import TYPE_CHECKING

from idaes_filmevap.correlations import costs
from idaes_filmevap.plant.equipment.body import BodyPart
from idaes_filmevap.results.records import Row

if TYPE_CHECKING:
    from idaes_filmevap.results.result import Result

# Two solves of one plant agree far more closely than this share of its cost.
_ROUND_OFF = 1e-6


def operating_cost(result: "Result") -> float:
    """The annual cost without the charge for capital."""
    return sum(row["annual_cost"] for row in result.table_rows("costs") if row["item"] != "capital")


def added_capital_rows(base: "Result", alternative: "Result") -> list[Row]:
    """For each unit of the alternative, its cost less that of the base's unit that serves for it.

    Nothing is refunded for a unit that shrinks or goes, and none of it pays for another.
    """
    old, new = ({row["id"]: row for row in result.table_rows("capital")} for result in (base, alternative))
    old_bodies, new_bodies = (
        [b for b in result.case.network.bodies if b.has_surface] for result in (base, alternative)
    )

    def addition(before: BodyPart, after: BodyPart) -> float:
        """A Robert body cannot serve as a falling film, nor the other way."""
        kept = old[before.id]["capital_cost"] if before.has_film == after.has_film else 0.0
        return _rise(kept, new[after.id]["capital_cost"]) - new[after.id]["capital_cost"]

    if base.case.is_chain and alternative.case.is_chain:
        # The bodies that stay keep their order. New ones go, and spare ones leave, wherever that costs least.
        count = min(len(old_bodies), len(new_bodies))
        pairings = (
            list(zip(befores, afters, strict=True))
            for afters in combinations(new_bodies, count)
            for befores in combinations(old_bodies, count)
        )
        pairs = min(pairings, key=lambda pairs: sum(addition(*pair) for pair in pairs))
    else:
        from scipy.optimize import linear_sum_assignment

        pairs = [(before, after) for before in old_bodies for after in new_bodies if before.name == after.name]
        spare = [body for body in old_bodies if body not in dict(pairs)]
        added = [body for body in new_bodies if body not in dict(pairs).values()]
        if spare and added:  # a body that has only changed its name is not bought again
            places = linear_sum_assignment([[addition(before, after) for after in added] for before in spare])
            pairs += [(spare[row], added[column]) for row, column in zip(*places, strict=True)]

    serves = {unit: unit for unit in new.keys() & old.keys() - {body.id for body in new_bodies}}
    serves |= {after.id: before.id for before, after in pairs if before.has_film == after.has_film}
    existing: dict[str, Row] = {
        unit: old[serves[unit]] if unit in serves else {"unit": None, "capital_cost": 0.0} for unit in new
    }
    return [
        {
            "unit": row["unit"],
            "existing_unit": existing[unit]["unit"],
            "capital_cost": row["capital_cost"],
            "added_capital": _rise(existing[unit]["capital_cost"], row["capital_cost"]),
        }
        for unit, row in new.items()
    ]


def have_one_currency(base: "Result", alternative: "Result") -> bool:
    """Whether both plants have prices, and their money can be set side by side."""
    return "currency" in base.summary and base.summary["currency"] == alternative.summary.get("currency")


def payback(base: "Result", alternative: "Result") -> Row:
    """The savings in operating cost, the added capital, their ratio, and what is left after paying for the capital."""
    prices = alternative.case.economics
    assert prices is not None
    before, after = operating_cost(base), operating_cost(alternative)
    # What the base has spent on extras stays in the plant, and is still to be kept up.
    after += prices.maintenance * _rise(prices.extra_capital or 0.0, _extra_capital(base))
    savings = _rise(after, before) - _rise(before, after)
    added = sum(row["added_capital"] for row in added_capital_rows(base, alternative))
    return {
        "annual_savings": savings,
        "added_capital": added,
        "payback_years": added / savings if savings > 0 else None,
        "net_annual_savings": savings - added * costs.capital_recovery_factor(prices.interest, prices.life_years),
    }


def _extra_capital(result: "Result") -> float:
    return sum(row["capital_cost"] for row in result.table_rows("capital") if row["id"] == "extra_capital")


def _rise(old: float, new: float) -> float:
    return new - old if new - old > _ROUND_OFF * old else 0.0
