"""Whether two plants do the same job at the same prices, so that their difference is a saving."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.economics import OWN_LAW, Economics
from idaes_filmevap.correlations.maths import ZERO_CELSIUS

if TYPE_CHECKING:
    from idaes_filmevap.results.result import Result

_SAME_DUTY = 1e-3
# The same bleed from a later effect carries a little more heat.
_SAME_HEAT = 0.03
_CORRELATIONS = ("heat_transfer", "friction", "thickness")
_COST_LAW_KEYS = ("law", *OWN_LAW, "material", "installation_factor", "machine_installation_factor", "cost_index")
_PRICE_KEYS = tuple(key for key in Economics.model_fields if key not in (*_COST_LAW_KEYS, "cost_law", "extra_capital"))
# K. Steam that is hotter, or a vacuum that is deeper, by less than this is taken to be there.
_WITHIN_REACH = 1.0


class _Duty(NamedTuple):
    name: str
    unit: str
    value: float
    tolerance: float = _SAME_DUTY
    more_is_harder: bool = True


def differences(base: "Result", other: "Result") -> Iterator[str]:
    """Say each way in which the comparison is not like for like."""
    duties = [f"{new.name} {new.value:.4g} against {old.value:.4g} {new.unit}" for old, new in _changed(base, other)]
    if other.case.feed.fluid != base.case.feed.fluid:
        duties.insert(0, f"{other.case.feed.fluid} against {base.case.feed.fluid}")
    if duties:
        yield f"its duty is not the base's, so its savings are not like for like: {'; '.join(duties)}"
    if keys := _differing(base.case.model, other.case.model, _CORRELATIONS):
        yield f"[model] differs from the base's in {keys}, so part of the change in area is the correlation's"
    yield from _money_differences(base.case, other.case)
    yield from demands(base, other)


def demands(base: "Result", other: "Result") -> Iterator[str]:
    """Say so if a plant that is solved for its steam or its vacuum needs more of it than the base."""
    for name, sign, word in (("steam", 1, "hotter steam"), ("condenser", -1, "a deeper vacuum")):
        old, new = (result.summary[f"{name}_temperature_C"] for result in (base, other))
        header = other.case.network.headers.get(name)
        if header and header.temperature is None and old is not None and sign * (new - old) > _WITHIN_REACH:
            before, after = (result.summary[f"{name}_pressure_kPa"] for result in (base, other))
            yield f"it needs {word}: {after:.3g} kPa in place of the base's {before:.3g}"


def is_fair(base: "Result", other: "Result") -> bool:
    """Whether a plant does at least the base's duty, by the same correlations and at the same prices."""
    is_easier = any((new.value < old.value) == new.more_is_harder for old, new in _changed(base, other))
    is_other_model = _differing(base.case.model, other.case.model, _CORRELATIONS)
    is_other_fluid = other.case.feed.fluid != base.case.feed.fluid
    has_other_prices = base.case.economics and other.case.economics and any(_money_differences(base.case, other.case))
    return not (is_easier or is_other_model or is_other_fluid or has_other_prices)


def _changed(base: "Result", other: "Result") -> Iterator[tuple[_Duty, _Duty]]:
    for old, new in zip(_duty(base), _duty(other), strict=True):
        if not math.isclose(old.value, new.value, rel_tol=old.tolerance, abs_tol=1e-6):
            yield old, new


def _duty(result: "Result") -> list[_Duty]:
    summary, network = result.summary, result.case.network
    others = [row["heat_kW"] for row in result.table_rows("vapours") if network.part(row["id"]).is_for_others]
    entering = summary["product_brix"] * summary["product_kg_h"] / summary["feed_kg_h"]
    return [
        _Duty("feed", "t/h", summary["feed_kg_h"] / 1e3),
        _Duty("feed", "Brix", entering, more_is_harder=False),
        _Duty("feed at", "degC", result.case.feed.temperature - ZERO_CELSIUS, more_is_harder=False),
        _Duty("product", "Brix", summary["product_brix"]),
        _Duty("heat to bleeds and other users", "MW", sum(others) / 1e3, _SAME_HEAT),
    ]


def _money_differences(base: Case, other: Case) -> Iterator[str]:
    if base.economics is None or other.economics is None:
        if base.economics or other.economics:
            yield f"{'it' if base.economics else 'the base'} has no [economics], so there are no savings or payback"
        return
    if base.economics.currency != other.economics.currency:
        yield "its currency is not the base's, so there are no savings or payback"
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
