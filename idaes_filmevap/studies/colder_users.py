"""Users that a change puts on colder vapour, where the case does not say how hot they need it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from idaes_filmevap.results.result import Result

# K. A smaller fall is within what a user's own control takes up.
_COLDER = 2.0
_BLEEDS = "The bleeds"


class _Supply(NamedTuple):
    temperature: float
    """degC of saturation."""
    keys: list[str]
    """Those that would say what is needed, and that the case does not give."""


def colder_users(before: "Result", after: "Result") -> Iterator[tuple[str, str]]:
    """Give the label of each such user, and what to say of it."""
    old = _supplies(before)
    for label, new in _supplies(after).items():
        if new.keys and label in old and new.temperature < old[label].temperature - _COLDER:
            fall = f"the vapour falls from {old[label].temperature:.1f} to {new.temperature:.1f} degC"
            yield label, f"{fall}, and the case does not say what is needed; give {', '.join(new.keys)}"


def _supplies(result: "Result") -> dict[str, _Supply]:
    """A bleed has no name by which to follow it to another header, so all of them count as one, at their mean."""
    network, found, bleeds, keys = result.case.network, {}, [], []
    for row in result.table_rows("vapours"):
        part = network.part(row["id"])
        is_open = part.least_temperature is None
        if part.role == "user":
            found[part.label] = _Supply(row["temperature_C"], [f"{part.key}.temperature"] * is_open)
        elif part.role == "bleed" and row["heat_kW"] > 0:
            bleeds.append((row["temperature_C"], row["heat_kW"]))
            keys += [network.headers[row["header"]].own_key("bleed_temperature")] * is_open
    if bleeds:
        temperatures, heats = zip(*bleeds, strict=True)
        found[_BLEEDS] = _Supply(float(np.average(temperatures, weights=heats)), keys)
    return found
