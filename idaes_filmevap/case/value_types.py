"""The kinds of entry in a case file. Each reads what a person wrote, and yields a number in SI or a name."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BeforeValidator

from idaes_filmevap.errors import CaseError
from idaes_filmevap.io import quantities
from idaes_filmevap.io.quantities import Kind
from idaes_filmevap.io.suggestions import suggestion


@dataclass(frozen=True)
class Accepts:
    """What an entry takes, in words, for the reference page."""

    text: str
    kind: Kind | None = None


def _ranged(read: Callable[[Any], float], low: float, high: float, span: str, kind: Kind | None = None) -> Any:
    def check(value: Any) -> float:
        number = read(value)
        # The allowance is for a limit that was typed in another unit.
        if not low - 1e-12 * abs(low) <= number <= high + 1e-12 * abs(high):
            raise CaseError(f"{value!r} is outside the range {span}".replace("'", '"'))
        return number

    return Annotated[float, BeforeValidator(check), Accepts(span, kind)]


def quantity(kind: Kind, low: float, high: float, unit: str) -> Any:
    """A number with its unit, within limits that are stated in ``unit``."""

    def read(value: Any) -> float:
        return quantities.parse_quantity(value, kind)

    lowest, highest = (quantities.to_si(limit, unit, kind) for limit in (low, high))
    return _ranged(read, lowest, highest, f"{low:g} to {high:g} {unit}", kind)


def number(low: float, high: float) -> Any:
    return _ranged(quantities.parse_number, low, high, f"{low:g} to {high:g}")


def percent(low: float, high: float) -> Any:
    """Brix or purity, where 15 and "15 %" are the same."""
    return _ranged(quantities.parse_percent, low, high, f"{low:g} to {high:g} %")


def fraction(low: float, high: float) -> Any:
    """A share, where 0.02 and "2 %" are the same."""
    span = f'{low:g} to {high:g}, or "{100 * low:g} %" to "{100 * high:g} %"'
    return _ranged(quantities.parse_fraction, low, high, span)


def read_whole(value: Any, low: int, high: int) -> int:
    result = quantities.parse_number(value)
    if result != int(result) or not low <= result <= high:
        raise CaseError(f"{result:g} is not a whole number from {low} to {high}")
    return int(result)


def whole(low: int, high: int) -> Any:
    return Annotated[int, BeforeValidator(lambda value: read_whole(value, low, high)), Accepts(f"{low} to {high}")]


def read_choice(value: Any, names: Iterable[str]) -> str:
    """Letter case, spaces and hyphens do not matter."""
    name = re.sub(r"[\s_-]+", "_", str(value).strip().lower())
    if name not in names:
        raise CaseError(f'"{str(value)[:40]}" is not known; {suggestion(name, names)}')
    return name


def choice(*names: str) -> Any:
    listed = ", ".join(f'"{name}"' for name in names)
    return Annotated[str, BeforeValidator(lambda value: read_choice(value, names)), Accepts(listed)]


def custom(annotation: Any, read: Callable[[Any], Any], accepts: str) -> Any:
    return Annotated[annotation, BeforeValidator(read), Accepts(accepts)]
