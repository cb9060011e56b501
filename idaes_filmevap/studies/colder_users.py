"""Users and bleeds that a change puts on colder vapour, where the case does not say how hot they need it."""

import math
from collections.abc import Iterator
from itertools import accumulate, pairwise, product
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from idaes_filmevap.results.result import Result

# K. A smaller fall is within what a user's own control takes up.
_COLDER = 2.0
# Flows that differ by less than this share are the same flow.
_SAME_FLOW = 0.01


class _Supply(NamedTuple):
    label: str
    header: str
    temperature: float
    """degC of saturation."""
    flow: float
    missing_key: str | None
    """The key that would say what is needed, if the case does not give it."""


def colder_users(before: "Result", after: "Result") -> Iterator[tuple[str, str]]:
    """Give the label of each such user or bleed, and what to say of it."""
    users = product(_supplies(before, "user"), _supplies(after, "user"))
    pairs = [(old, new) for old, new in users if old.label == new.label]
    pairs += _follow_bleeds(_supplies(before, "bleed"), _supplies(after, "bleed"))
    for new in dict.fromkeys(new for _, new in pairs):
        hottest = max(old.temperature for old, same in pairs if same == new)
        if new.missing_key and new.temperature < hottest - _COLDER:
            fall = f"the vapour falls from {hottest:.1f} to {new.temperature:.1f} degC"
            yield new.label, f"{fall}, and the case does not say what is needed; give {new.missing_key}"


def _supplies(result: "Result", role: str) -> list[_Supply]:
    network, found = result.case.network, []
    for row in result.table_rows("vapours"):
        part, header = network.part(row["id"]), network.headers[row["header"]]
        if part.role == role and (role == "user" or row["flow_kg_h"] > 0):
            key = f"{part.key}.temperature" if role == "user" else header.own_key("bleed_temperature")
            missing = key if part.least_temperature is None else None
            found.append(_Supply(part.label, header.name, row["temperature_C"], row["flow_kg_h"], missing))
    return found


def _follow_bleeds(before: list[_Supply], after: list[_Supply]) -> list[tuple[_Supply, _Supply]]:
    """Pair each bleed with those that it may have been, since a bleed has no name by which to follow it.

    One with the same header and flow has stayed. Of the others, the hottest flow is taken to have stayed the hottest.
    """
    pairs = [
        (old, new)
        for old, new in product(before, after)
        if old.header == new.header and math.isclose(old.flow, new.flow, rel_tol=_SAME_FLOW)
    ]
    gone = _stacked([each for each in before if each not in (old for old, _ in pairs)])
    come = _stacked([each for each in after if each not in (new for _, new in pairs)])
    for (old, old_start, old_end), (new, start, end) in product(gone, come):
        if min(old_end, end) - max(old_start, start) > _SAME_FLOW * min(old_end - old_start, end - start):
            pairs.append((old, new))
    return pairs


def _stacked(bleeds: list[_Supply]) -> list[tuple[_Supply, float, float]]:
    """Stack bleeds from the hottest down, each with the shares of their whole flow at which it starts and ends."""
    bleeds, total = sorted(bleeds, key=lambda bleed: -bleed.temperature), sum(bleed.flow for bleed in bleeds)
    marks = accumulate((bleed.flow / total for bleed in bleeds), initial=0.0)
    return [(bleed, start, end) for bleed, (start, end) in zip(bleeds, pairwise(marks), strict=True)]
