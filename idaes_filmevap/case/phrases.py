"""Numbers and names as they stand in messages."""

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.schema import LIVE_STEAM
from idaes_filmevap.correlations.maths import ZERO_CELSIUS


def celsius(temperature: float) -> str:
    return f"{temperature - ZERO_CELSIUS:.1f} degC"


def tonnes(flow: float) -> str:
    return f"{flow * 3.6:.4g} t/h"


def vapour_name(number: int) -> str:
    return "the live steam" if number == LIVE_STEAM else f"the vapour of effect {number}"


def labels(case: Case, table: str) -> list[str]:
    """A label for each heater or user. They are distinct, so that streams can name their ends by them."""
    return [
        f"{table.capitalize()} {n}" + (f" ({each.name})" if each.name else "")
        for n, each in enumerate(getattr(case, table), 1)
    ]
