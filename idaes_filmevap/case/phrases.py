"""Numbers and lists as they stand in messages."""

from collections.abc import Iterable

from idaes_filmevap.correlations.maths import ZERO_CELSIUS

_MOST_NAMED = 14


def celsius(temperature: float) -> str:
    """Write a temperature that is given in K."""
    return f"{temperature - ZERO_CELSIUS:.1f} degC"


def tonnes(flow: float, figures: int = 3) -> str:
    """Write a flow that is given in kg/s, in t/h."""
    return f"{rounded(flow * 3.6, figures)} t/h"


def rounded(number: float, figures: int = 3) -> str:
    """Write a number to a few figures, with thousands marked."""
    return f"{float(f'{number:.{figures}g}'):,.15g}"


def listed(names: Iterable[str]) -> str:
    """Join names with commas, and cut a long list short."""
    found = list(dict.fromkeys(names))
    return ", ".join(found[:_MOST_NAMED]) + (
        f" and {len(found) - _MOST_NAMED} more" if len(found) > _MOST_NAMED else ""
    )
