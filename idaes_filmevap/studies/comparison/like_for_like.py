"""Whether two plants do the same job at the same prices, so that their difference is a saving."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.study_schema import Economics
from idaes_filmevap.correlations.maths import ZERO_CELSIUS

if TYPE_CHECKING:
    from idaes_filmevap.results.result import Result

_SAME_DUTY = 1e-3
# The same bleed from a later effect carries a little more heat.
_SAME_HEAT = 0.03
_COST_LAW_KEYS = (
    *("law", "reference_cost", "reference_area", "cost_exponent", "material"),
    *("installation_factor", "machine_installation_factor", "cost_index"),
)
_PRICE_KEYS = tuple(key for key in Economics.model_fields if key not in (*_COST_LAW_KEYS, "cost_law", "extra_capital"))


def differences(base: "Result", other: "Result") -> Iterator[str]:
    """A warning for each way in which the comparison is not like for like."""
    if duties := list(_duty_differences(base, other)):
        yield f"its duty is not the base's, so its savings are not like for like: {'; '.join(duties)}"
    if keys := _differing(base.case.model, other.case.model, ("heat_transfer", "friction", "thickness")):
        yield f"[model] differs from the base's in {keys}, so part of the change in area is the correlation's"
    yield from _money_differences(base.case, other.case)


def _duty_differences(base: "Result", other: "Result") -> Iterator[str]:
    if other.case.feed.fluid != base.case.feed.fluid:
        yield f"{other.case.feed.fluid} against {base.case.feed.fluid}"
    for (name, unit, old, tolerance), (_, _, new, _) in zip(_duty(base), _duty(other), strict=True):
        if not math.isclose(old, new, rel_tol=tolerance, abs_tol=1e-6):
            yield f"{name} {new:.4g} against {old:.4g} {unit}"


def _duty(result: "Result") -> list[tuple[str, str, float, float]]:
    feed = result.case.feed
    return [
        ("feed", "t/h", result.summary["feed_kg_h"] / 1e3, _SAME_DUTY),
        ("feed", "Brix", feed.brix, _SAME_DUTY),
        ("feed at", "degC", feed.temperature - ZERO_CELSIUS, _SAME_DUTY),
        ("product", "Brix", result.summary["product_brix"], _SAME_DUTY),
        ("heat to bleeds and other users", "MW", _heat_to_others(result) / 1e3, _SAME_HEAT),
    ]


def _heat_to_others(result: "Result") -> float:
    """kW. Heaters of the station's own feed are part of the station."""
    users = [row["heat_kW"] for row in result.table_rows("vapours") if row["user"].startswith(("Bleed", "User"))]
    heaters = zip(result.case.heater, result.table_rows("heaters"), strict=True)
    return sum(users) + sum(row["duty_kW"] for heater, row in heaters if heater.flow is not None)


def _money_differences(base: Case, other: Case) -> Iterator[str]:
    if base.economics is None or other.economics is None:
        if base.economics or other.economics:
            yield f"{'it' if base.economics else 'the base'} has no [economics], so there are no savings or payback"
        return
    if keys := _differing(base.economics, other.economics, _PRICE_KEYS):
        yield f"its prices are not the base's, so part of the change in cost or CO2 is theirs: {keys}"
    if keys := _differing(base.economics, other.economics, _COST_LAW_KEYS):
        yield f"its cost law is not the base's, so its added capital and payback mean little: {keys}"


def _differing(one: object, other: object, keys: tuple[str, ...]) -> str:
    found = [key for key in keys if not _same(getattr(one, key), getattr(other, key))]
    return ", ".join("cost_law" if key == "law" else key for key in found)


def _same(one: object, other: object) -> bool:
    return math.isclose(one, other) if isinstance(one, float) and isinstance(other, float) else one == other
