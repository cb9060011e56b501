"""How a result's keys are shown. A key's ending gives its unit, and the rest its label."""

import math
import re
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

from idaes_filmevap.correlations.maths import FOOT, POUND

_BTU = 1055.05585262
_BTU_PER_HOUR = _BTU / 3600
_FOULING_TO_US = 1e-3 * _BTU_PER_HOUR * 1.8 / FOOT**2
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


class _Unit(NamedTuple):
    metric: str
    us: str | None = None
    us_factor: float = 1.0
    us_offset: float = 0.0


# Longer endings stand first.
_UNITS = {
    "_kg_per_t_water": _Unit("kg/t", "lb/1000 lb"),
    "_percent_on_crop": _Unit("%"),
    "_m2K_kW_day": _Unit("m²·K/kW a day", "10⁻⁶ h·ft²·°F/Btu a day", 1e6 * _FOULING_TO_US),
    "_kg_m_s": _Unit("kg/(m·s)", "lb/(ft·h)", 3600 * FOOT / POUND),
    "_m2K_kW": _Unit("m²·K/kW", "h·ft²·°F/Btu", _FOULING_TO_US),
    "_W_m2K": _Unit("W/(m²·K)", "Btu/(h·ft²·°F)", FOOT**2 / _BTU_PER_HOUR / 1.8),
    "_kJ_kg": _Unit("kJ/kg", "Btu/lb", 1e3 * POUND / _BTU),
    "_mPa_s": _Unit("mPa·s", "cP"),
    "_percent": _Unit("%"),
    "_years": _Unit("years"),
    "_W_m2": _Unit("W/m²", "Btu/(h·ft²)", FOOT**2 / _BTU_PER_HOUR),
    "_kg_h": _Unit("kg/h", "lb/h", 1 / POUND),
    "_m_s": _Unit("m/s", "ft/s", 1 / FOOT),
    "_kPa": _Unit("kPa", "psia", 1e3 / 6894.757293),
    "_kW": _Unit("kW", "kBtu/h", 1 / _BTU_PER_HOUR),
    "_Pa": _Unit("Pa", "psi", 1 / 6894.757293),
    "_m2": _Unit("m²", "ft²", 1 / FOOT**2),
    "_mm": _Unit("mm", "in", 1 / 25.4),
    "_m": _Unit("m", "ft", 1 / FOOT),
    "_C": _Unit("°C", "°F", 1.8, 32.0),
    "_K": _Unit("K", "°F", 1.8),
    "_s": _Unit("s"),
}
_WHOLE_KEYS = {
    "annual_cost": ("Annual cost", _Unit("USD/year")),
    "capital_cost": ("Capital", _Unit("USD")),
    "electricity_kW": ("Electricity", _Unit("kW")),
    "power_kW": ("Power", _Unit("kW")),
    "percent": ("Share", _Unit("%")),
}
_LABELS = {
    "u_W_m2K": "Overall coefficient U",
    "co2_kg_h": "CO2",
    "given_u_K": "Given U",
    "heat_damage_s": "Heat damage, as time at reference",
    "inversion_percent": "Sucrose inverted",
    "steam_kg_per_t_water": "Steam per water evaporated",
    "steam_percent_on_crop": "Steam on crop",
    "case_m2K_kW": "In the case",
    "saved_u_W_m2K": "Saved U",
    "product_brix": "Product Brix",
    "recirculation": "Recirculation per feed",
}
_LIMIT_UNITS = {
    "degC": "_C",
    "K": "_K",
    "m/s": "_m_s",
    "kg/(m*s)": "_kg_m_s",
    "kPa": "_kPa",
    "kg/h": "_kg_h",
    "m": "_m",
    "s": "_s",
}


class Column(NamedTuple):
    """A key's label and unit in one system of units."""

    label: str
    unit: str
    factor: float = 1.0
    offset: float = 0.0

    @property
    def heading(self) -> str:
        return f"{self.label}, {self.unit}" if self.unit else self.label

    def convert(self, value: Any) -> Any:
        """From the key's own unit. Text, truth values and None pass unchanged."""
        unchanged = isinstance(value, bool | str) or value is None or (self.factor, self.offset) == (1, 0)
        return value if unchanged else value * self.factor + self.offset


def column(key: str, units: str = "metric") -> Column:
    """How to show a key, in "metric" or "us" units."""
    ending = next((ending for ending in _UNITS if key.endswith(ending)), "")
    label = _LABELS.get(key) or key.removesuffix(ending).replace("_", " ").capitalize()
    label, unit = _WHOLE_KEYS.get(key) or (label, _UNITS.get(ending, _Unit("")))
    if units == "us" and unit.us:
        return Column(label, unit.us, unit.us_factor, unit.us_offset)
    return Column(label, unit.metric)


def limit_column(unit: str, units: str = "metric") -> Column:
    """How to show the values of a limit, whose row names its own unit."""
    return column(_LIMIT_UNITS[unit], units) if unit in _LIMIT_UNITS else Column("", unit)


def figure(value: Any) -> str:
    """A value for reading: about four figures, with thousands marked."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, Real):
        return "" if value is None else str(value)
    number = float(value)
    if not math.isfinite(number):
        return ""
    if isinstance(value, int) or abs(number) >= 999.95:
        return f"{number:,.0f}"
    if abs(number) < 1e-5:
        return "0"
    exponent = math.floor(math.log10(abs(number) * (1 + 5e-5)))
    return f"{number:.{(3 if exponent > -3 else 2) - exponent}f}"


def amount(key: str, value: Any, units: str = "metric") -> str:
    """A key's value with its unit, for a label or a sentence."""
    shown = column(key, units)
    return f"{figure(shown.convert(value))} {shown.unit}".rstrip()


def present_keys(rows: Sequence[Mapping[str, Any]], keys: Sequence[str] | None = None) -> list[str]:
    """Those of the keys, or of all the rows' keys, that have a value in some row."""
    candidates = keys or dict.fromkeys(key for row in rows for key in row)
    return [key for key in candidates if any(not is_blank(row.get(key)) for row in rows)]


def is_blank(value: Any) -> bool:
    """None, or pandas's NaN or NaT, which differ from themselves."""
    return value is None or value != value


def printable(text: Any) -> str:
    """Text without the characters that XML forbids or that would reverse the text around it."""
    return _UNPRINTABLE.sub(" ", str(text))
