"""Whether two plants do the same job at the same prices, so that their difference is a saving."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.economics import OWN_LAW, Economics
from idaes_filmevap.case.phrases import celsius, listed, tonnes
from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.maths import ZERO_CELSIUS
from idaes_filmevap.plant.equipment.bleed import BleedPart
from idaes_filmevap.plant.equipment.live_steam import LiveSteamPart
from idaes_filmevap.plant.equipment.part import HOUR
from idaes_filmevap.studies.colder_users import colder_users, unmet_needs

if TYPE_CHECKING:
    from idaes_filmevap.results.result import Result

_SAME_DUTY = 1e-3
# The same bleed from a later effect carries a little more heat.
_SAME_HEAT = 0.03
_CORRELATIONS = ("heat_transfer", "friction", "thickness")
_PROPERTIES = ("viscosity", "solids_molar_mass", "heat_capacity_kJ_kgK", "boiling_point_elevation_K")
_UPPER_LIMITS = (
    "steam_pressure",
    "steam_flow",
    "total_area",
    "juice_temperature",
    "vapour_velocity",
    "supersaturation",
    "inversion",
    "heat_damage",
)
_OF_DAMAGE = ("damage_reference", "activation_energy")
_COST_LAW_KEYS = ("law", *OWN_LAW, "material", "installation_factor", "machine_installation_factor", "cost_index")
_PRICE_KEYS = tuple(key for key in Economics.model_fields if key not in (*_COST_LAW_KEYS, "cost_law", "extra_capital"))
# K. Steam that is hotter, or a vacuum that is deeper, by less than this is taken to be there.
WITHIN_REACH = 1.0
_MUCH_MORE_WATER = 1.5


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
    yield from _eased_assumptions(base, other)
    yield from _money_differences(base.case, other.case)
    yield from demands(base, other)


def demands(base: "Result", other: "Result") -> Iterator[str]:
    """Say what a plant needs of its site beyond what the base does, at no cost that the comparison counts."""
    hottest, needed = _hottest_steam(base), _hottest_steam(other)
    if water.saturation_temperature(needed) - water.saturation_temperature(hottest) > WITHIN_REACH:
        yield f"it needs hotter steam: {needed / 1e3:.3g} kPa in place of the base's {hottest / 1e3:.3g}"
    elif _rise(base, other, "steam_temperature_C") > WITHIN_REACH:
        yield f"it needs hotter steam in its chests: {_against(base, other, 'steam_pressure_kPa')}"
    if _rise(base, other, "condenser_temperature_C") < -WITHIN_REACH:
        yield f"it needs a deeper vacuum: {_against(base, other, 'condenser_pressure_kPa')}"
    old, new = base.case.cooling_water_temperature, other.case.cooling_water_temperature
    if old and new and old - new > WITHIN_REACH:
        yield f"it needs colder cooling water: {celsius(new)} in place of the base's {celsius(old)}"
    old, new = (each.summary.get("cooling_water_kg_h") for each in (base, other))
    if old and new and new > _MUCH_MORE_WATER * old:
        yield f"it needs more cooling water: {tonnes(new / HOUR)} in place of the base's {tonnes(old / HOUR)}"
    for label, fall in colder_users(base, other):
        yield f"for {label[0].lower()}{label[1:]}, {fall}"


def _rise(base: "Result", other: "Result", key: str) -> float:
    old, new = base.summary[key], other.summary[key]
    return 0.0 if old is None or new is None else new - old


def _against(base: "Result", other: "Result", key: str) -> str:
    return f"{other.summary[key]:.3g} kPa in place of the base's {base.summary[key]:.3g}"


def _hottest_steam(result: "Result") -> float:
    """Pa of the hottest live steam that a plant takes, motive steam included."""
    supplied = {part.header for part in result.case.network.of_kind(LiveSteamPart)}
    pressures = [1e3 * row["pressure_kPa"] for row in result.table_rows("headers") if row["name"] in supplied]
    return max([*pressures, *(each.motive_pressure for each in result.case.ejectors)], default=water.PRESSURE_RANGE[0])


def is_fair(base: "Result", other: "Result") -> bool:
    """Whether a plant does at least the base's duty, within its limits, by the same model and at the same prices."""
    is_easier = any((new.value < old.value) == new.more_is_harder for old, new in _changed(base, other))
    is_other_fluid = other.case.feed.fluid != base.case.feed.fluid
    has_other_prices = base.case.economics and other.case.economics and any(_money_differences(base.case, other.case))
    return not (is_easier or is_other_fluid or has_other_prices or any(_eased_assumptions(base, other)))


def _eased_assumptions(base: "Result", other: "Result") -> Iterator[str]:
    """A gain that comes from these is not the plant's."""
    old, new = base.case, other.case
    if keys := _differing(old.model, new.model, _CORRELATIONS):
        yield f"[model] differs from the base's in {keys}, so part of the change in area is the correlation's"
    if keys := _differing(old.properties, new.properties, _PROPERTIES):
        yield f"[properties] differs from the base's in {keys}, so part of the change is the juice's, not the plant's"
    if grown := listed(_grown_for_nothing(base, other)):
        yield f"it marks as existing, and so gets for nothing, surface that the base does not have: {grown}"
    if keys := listed([*_eased_limits(old, new), *unmet_needs(base, other)]):
        yield f"its limits are looser than the base's, so it may break those: {keys}"


def _grown_for_nothing(base: "Result", other: "Result") -> Iterator[str]:
    """Name each existing body or heater for which the base has none left that is as large."""
    for table in ("effects", "heaters"):
        spare = sorted(row["area_m2"] or math.inf for row in base.table_rows(table))
        for row in sorted(other.table_rows(table), key=lambda row: row["area_m2"] or 0.0):
            part, needed = other.case.network.part(row["id"]), (row["area_m2"] or 0.0) * (1 - _SAME_DUTY)
            if part.is_existing and (found := next((area for area in spare if area >= needed), None)):
                spare.remove(found)
            elif part.is_existing:
                yield part.label


def _eased_limits(base: Case, other: Case) -> Iterator[str]:
    for key in type(base.limits).model_fields:
        old, new = getattr(base.limits, key), getattr(other.limits, key)
        if old is None or _same(old, new):
            continue
        if new is None or key in _OF_DAMAGE or (new > old) == (key in _UPPER_LIMITS):
            yield f"limits.{key}"


def _changed(base: "Result", other: "Result") -> Iterator[tuple[_Duty, _Duty]]:
    for old, new in zip(_duty(base), _duty(other), strict=True):
        if not math.isclose(old.value, new.value, rel_tol=old.tolerance, abs_tol=1e-6):
            yield old, new


def _duty(result: "Result") -> list[_Duty]:
    summary, network = result.summary, result.case.network
    used = wasted = 0.0
    for row in result.table_rows("vapours"):
        part = network.part(row["id"])
        if isinstance(part, BleedPart) and part.seems_wasted(row["temperature_C"] + ZERO_CELSIUS):
            wasted += row["heat_kW"]
        elif part.is_for_others:
            used += row["heat_kW"]
    entering = summary["product_brix"] * summary["product_kg_h"] / summary["feed_kg_h"]
    return [
        _Duty("feed", "t/h", summary["feed_kg_h"] / 1e3),
        _Duty("feed", "Brix", entering, more_is_harder=False),
        _Duty("purity", "%", result.case.feed.purity or 100.0, more_is_harder=False),
        _Duty("feed at", "degC", result.case.feed.temperature - ZERO_CELSIUS, more_is_harder=False),
        _Duty("product", "Brix", summary["product_brix"]),
        _Duty("heat to bleeds and other users", "MW", used / 1e3, _SAME_HEAT),
        _Duty("cold vapour that takes no cooling water", "MW", wasted / 1e3, _SAME_HEAT, more_is_harder=False),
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
