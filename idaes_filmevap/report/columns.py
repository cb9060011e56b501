"""How a result's keys are shown: in which unit, and to how many figures."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from numbers import Real
from typing import NamedTuple, Self, TypeVar

from idaes_filmevap.errors import CaseError
from idaes_filmevap.io import units
from idaes_filmevap.results.quantities import INTERNAL_KEYS, MONEY, MONEY_A_YEAR, MONEY_PER_AREA, quantity
from idaes_filmevap.results.records import Row

Value = TypeVar("Value")
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LARGE_FEED = 10_000.0  # kg/h
_US_UNITS = {
    "kg/h": "lb/h",
    "kg/h(small)": "lb/h",
    "kg/(m*s)": "lb/(ft*h)",
    "m2*K/kW": "h*ft2*degF/Btu",
    "W/(m2*K)": "Btu/(h*ft2*degF)",
    "kJ/kg": "Btu/lb",
    "mPa*s": "cP",
    "W/m2": "Btu/(h*ft2)",
    "m/s": "ft/s",
    "kPa": "psia",
    "kW": "kBtu/h",
    "Pa": "psi",
    "m2": "ft2",
    "mm": "in",
    "m": "ft",
    "K": "degF",
}
_SIGNS = {"*": "·", "m2": "m²", "ft2": "ft²", "deg": "°"}


class Display(NamedTuple):
    """How one report shows its figures. A page is for a manager, and so rounds money and has a large plant in t/h."""

    system: str = "metric"
    currency: str = "USD"
    rounds_money: bool = False
    is_large: bool = False

    @classmethod
    def of(cls, system: str, summaries: Iterable[Row], is_page: bool = False) -> Self:
        """Choose for the plants of these summaries. ``system`` is "metric" or "us"."""
        if system not in ("metric", "us"):
            raise CaseError(f'units must be "metric" or "us", not {system!r}')
        rows = list(summaries)
        currencies = dict.fromkeys(row["currency"] for row in rows if not is_blank(row.get("currency")))
        is_large = any(not is_blank(row.get("feed_kg_h")) and row["feed_kg_h"] >= _LARGE_FEED for row in rows)
        return cls(system, " or ".join(currencies) or "USD", is_page, is_page and is_large)


class Column(NamedTuple):
    """A key's label and unit as one report shows them."""

    label: str
    unit: str
    factor: float = 1.0
    offset: float = 0.0
    is_rounded: bool = False

    @property
    def heading(self) -> str:
        return f"{self.label}, {self.unit}" if self.unit else self.label

    def convert(self, value: Value) -> Value:
        """Convert a number or an array from the key's own unit. Text, truth values and None pass unchanged."""
        if isinstance(value, bool | str) or value is None:
            return value
        if (self.factor, self.offset) != (1, 0):
            value = value * self.factor + self.offset  # type: ignore[operator, assignment]
        if self.is_rounded and isinstance(value, float) and math.isfinite(value):
            short = float(f"{value:.3g}")
            return round(short) if abs(short) >= 100 else short  # type: ignore[return-value]
        return value


def column(key: str, display: Display) -> Column:
    """How to show a key."""
    registered = quantity(key)
    return unit_column(registered.unit, display)._replace(label=registered.label)


@cache
def unit_column(unit: str, display: Display) -> Column:
    """How to show values of a unit, such as those of a limit, whose row names its own."""
    is_us = display.system == "us"
    if unit in (MONEY, MONEY_A_YEAR, MONEY_PER_AREA):
        per = unit_column("m2", display) if unit == MONEY_PER_AREA else Column("", unit.partition("/")[2])
        text = f"{display.currency}/{per.unit}".removesuffix("/")
        return Column("", text, 1 / per.factor, is_rounded=display.rounds_money)
    if unit == "degC":
        return Column("", "°F", 1.8, 32.0) if is_us else Column("", "°C")
    if unit == "m2*K/kW/d":
        fouling = unit_column("m2*K/kW", display)
        return Column("", f"{'10⁻⁶ ' * is_us}{fouling.unit} a day", fouling.factor * (1e6 if is_us else 1))
    if unit == "kg/t":
        return Column("", "lb/1000 lb" if is_us else unit)
    own = re.sub(r"\((e|small)\)", "", unit)
    shown = _US_UNITS.get(unit, own) if is_us else "t/h" if unit == "kg/h" and display.is_large else own
    text = re.sub("|".join(map(re.escape, _SIGNS)), lambda found: _SIGNS[found[0]], shown)
    return Column("", text, units.scale_to(own, "psi" if shown == "psia" else shown))


def figure(value: object) -> str:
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


def amount(key: str, value: object, display: Display) -> str:
    """A key's value with its unit, for a label or a sentence."""
    shown = column(key, display)
    return f"{figure(shown.convert(value))} {shown.unit}".rstrip()


def present_keys(rows: Sequence[Mapping[str, object]], keys: Sequence[str] | None = None) -> list[str]:
    """Those of the keys, or of all the rows' keys, that have a value in some row."""
    candidates = keys or dict.fromkeys(key for row in rows for key in row if key not in INTERNAL_KEYS)
    return [key for key in candidates if any(_is_known(key, row.get(key)) for row in rows)]


def _is_known(key: str, value: object) -> bool:
    """A case without CO2 factors has no CO2 in its result, which a reader would take for a clean plant."""
    return not (is_blank(value) or (key == "co2_kg_h" and value == 0))


def is_blank(value: object) -> bool:
    """None, or pandas's NaN or NaT, which differ from themselves."""
    return value is None or value != value


def printable(text: object) -> str:
    """Text without the characters that XML forbids or that would reverse the text around it."""
    return _UNPRINTABLE.sub(" ", str(text))
