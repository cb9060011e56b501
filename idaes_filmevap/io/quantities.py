"""Quantities such as "200 t/h", read into SI.

The messages do not name the key that held the value: the caller puts that in front.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from numbers import Real
from typing import Any, TypeGuard, TypeVar

from idaes_filmevap.errors import CaseError
from idaes_filmevap.io import units
from idaes_filmevap.io.numerals import LONGEST_VALUE, NUMERAL, finite, quoted, read_numeral, tidy

Numbers = TypeVar("Numbers", bound=Any)


@dataclass(frozen=True)
class Kind:
    """What a quantity measures, its SI unit, and an example for messages."""

    name: str
    si_unit: str
    example: str


@dataclass(frozen=True)
class Amount:
    """A number with its unit. It is how a program hands a quantity to a case, with nothing lost to printing."""

    number: float
    unit: str

    def __str__(self) -> str:
        return f"{float(self.number)!r} {self.unit}"


MASS_FLOW = Kind("mass flow", "kg/s", "200 t/h")
VOLUME_FLOW = Kind("volume flow", "m3/s", "180 m3/h")
TEMPERATURE = Kind("temperature", "K", "125 degC")
TEMPERATURE_DIFFERENCE = Kind("temperature difference", "K", "1.5 K")
PRESSURE = Kind("pressure", "Pa", "0.45 bar")
LENGTH = Kind("length", "m", "33 mm")
AREA = Kind("area", "m2", "1500 m2")
VOLUME = Kind("volume", "m3", "2 m3")
TIME = Kind("time", "s", "2400 h")
POWER = Kind("power", "W", "500 kW")
VELOCITY = Kind("velocity", "m/s", "20 m/s")
HEAT_TRANSFER_COEFFICIENT = Kind("heat-transfer coefficient", "W/(m2*K)", "2500 W/(m2*K)")
FOULING = Kind("fouling resistance", "m2*K/W", "0.1 m2*K/kW")
FOULING_RATE = Kind("fouling rate", "m2*K/W/s", "0.002 m2*K/kW/d")
CONDUCTIVITY = Kind("thermal conductivity", "W/(m*K)", "16 W/(m*K)")
WETTING_RATE = Kind("wetting rate", "kg/(m*s)", "0.3 kg/(m*s)")
VISCOSITY = Kind("viscosity", "Pa*s", "0.75 mPa*s")
MOLAR_MASS = Kind("molar mass", "kg/mol", "210 g/mol")
SURFACE_TENSION = Kind("surface tension", "N/m", "65 mN/m")
ANGLE = Kind("angle", "rad", "40 deg")
MOLAR_ENERGY = Kind("molar energy", "J/mol", "110 kJ/mol")
PRICE_PER_MASS = Kind("price per mass", "USD/kg", "13.2 USD/t")
PRICE_PER_ENERGY = Kind("price per energy", "USD/J", "0.078 USD/kWh")
MONEY = Kind("sum of money", "USD", "500 kUSD")
MASS_PER_MASS = Kind("mass per mass", "kg/kg", "170 kg/t")
MASS_PER_ENERGY = Kind("mass per energy", "kg/J", "0.4 kg/kWh")

PERCENT_SIGN = re.compile(
    r"(?:%|per ?cent|pct|wt ?%)? ?(?:(?:°|deg(?:rees?)?)? ?(?:bx|brix)|w/w|wt|DS|RDS|СВ|СР)?", re.IGNORECASE
)
_QUANTITY = re.compile(rf"(?:(?P<currency>[$€£¥₴₽₹]|US\$|R\$|[A-Z]{{3}}) ?)?(?P<numeral>{NUMERAL}) ?(?P<unit>.*)")


def parse_quantity(value: object, kind: Kind) -> float:
    """Read text such as "200 t/h", or an Amount, as a number in the SI unit of `kind`. Any currency counts as one."""
    if isinstance(value, Amount):
        return _checked_si(finite(value.number), value.unit, kind, str(value))
    if _is_number(value):
        raise _needs_unit(parse_number(value), kind)
    if not isinstance(value, str):
        raise CaseError(f"{quoted(value)} is not a quantity; {_wanted(kind)}")
    return _parse_text(value, kind)


def split_quantity(text: str) -> tuple[float, str]:
    """Split "200 t/h" into 200.0 and "t/h". The unit is not checked, and is empty for a bare number."""
    parts = _parts(text)
    if not parts:
        raise CaseError(f'{quoted(text)} is not a number followed by a unit, such as "200 t/h"')
    return parts


def unit_of(value: object) -> str:
    """The unit in which a value is written; empty if it has none, or is no quantity."""
    if isinstance(value, Amount):
        return value.unit
    return parts[1] if isinstance(value, str) and (parts := _parts(value)) else ""


def to_si(number: Numbers, unit_text: str, kind: Kind) -> Numbers:
    """Convert a number or an array from the given unit to SI."""
    scale, offset = _conversion(unit_text, kind)
    return number * scale + offset


def from_si(number: Numbers, unit_text: str, kind: Kind) -> Numbers:
    """Convert a number or an array from SI to the given unit."""
    scale, offset = _conversion(unit_text, kind)
    return (number - offset) / scale


def parse_number(value: object) -> float:
    """Read a plain, finite number, which may be text with a decimal comma."""
    number, sign = _number_and_sign(value)
    if sign:
        raise CaseError(f"{quoted(value)} should be a plain number with no unit, such as {number:.12g}")
    return number


def parse_percent(value: object) -> float:
    """Read a Brix or a purity in per cent: 15, "15 %" and "15 °Bx" all give 15."""
    number, sign = _number_and_sign(value)
    if not PERCENT_SIGN.fullmatch(sign):
        raise CaseError(f'{quoted(value)} is not in per cent; write a number such as 15, or "15 %"')
    return number


def parse_fraction(value: object) -> float:
    """Read a fraction: 0.02 and "2 %" both give 0.02."""
    number, sign = _number_and_sign(value)
    if sign.lower() not in ("", "%", "percent", "per cent"):
        raise CaseError(f'{quoted(value)} is not a fraction; write one such as 0.02, or "2 %"')
    return number / 100 if sign else number


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, Real) and not isinstance(value, bool)


def _number_and_sign(value: object) -> tuple[float, str]:
    if isinstance(value, Amount):
        return finite(value.number), value.unit
    if _is_number(value):
        return finite(value), ""
    if isinstance(value, str) and (parts := _parts(value)):
        return parts
    raise CaseError(f"{quoted(value)} is not a number; write one such as 1.5")


@lru_cache(maxsize=1024)
def _parts(text: str) -> tuple[float, str] | None:
    match = _QUANTITY.fullmatch(tidy(text)) if len(text) <= LONGEST_VALUE else None
    if not match:
        return None
    currency, unit = match["currency"] or "", match["unit"]
    # $500k is 500 k$, and $13/t is 13 $/t.
    return read_numeral(match["numeral"]), unit + currency if unit in ("k", "K", "M") else currency + unit


@lru_cache(maxsize=1024)
def _parse_text(text: str, kind: Kind) -> float:
    parts = _parts(text)
    if not parts:
        raise CaseError(f"{quoted(text)} is not a number followed by a unit; {_wanted(kind)}")
    number, unit = parts
    if not unit:
        raise _needs_unit(number, kind)
    return _checked_si(number, unit, kind, text)


def _checked_si(number: float, unit: str, kind: Kind, text: str) -> float:
    result = finite(to_si(number, unit, kind))
    if kind == TEMPERATURE and result < 0:
        raise CaseError(f"{quoted(text)} is below absolute zero")
    if kind == PRESSURE and number < 0 and _conversion(unit, kind)[0] < 0:
        raise CaseError(f"{quoted(text)} is ambiguous: a vacuum counts down already, so drop the minus sign")
    if kind == PRESSURE and result < 0:
        raise CaseError(
            f'{quoted(text)} is below a perfect vacuum; write an absolute pressure such as "0.4 bar", '
            'or a gauge pressure such as "-0.6 bar(g)"'
        )
    return result


@lru_cache(maxsize=256)
def _conversion(unit_text: str, kind: Kind) -> tuple[float, float]:
    try:
        if kind == TEMPERATURE:
            return units.temperature_scale(unit_text)
        if kind == PRESSURE:
            return units.pressure_scale(unit_text)
        if "USD" in kind.si_unit:
            return units.scale_to(units.split_currency(unit_text)[1], kind.si_unit), 0.0
        return units.scale_to(unit_text, kind.si_unit), 0.0
    except units.UnitMismatch as error:
        raise CaseError(f"{error}; {_wanted(kind)}") from None


def _wanted(kind: Kind) -> str:
    article = "an" if kind.name[0] in "aeiou" else "a"
    return f'give {article} {kind.name}, such as "{kind.example}"'


def _needs_unit(number: float, kind: Kind) -> CaseError:
    return CaseError(f"{number:.12g} has no unit; {_wanted(kind)}")
