"""Users and bleeds that a change puts on colder vapour."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from idaes_filmevap.case.phrases import celsius
from idaes_filmevap.correlations.maths import ZERO_CELSIUS
from idaes_filmevap.studies.vapour_users import follow_users

if TYPE_CHECKING:
    from idaes_filmevap.results.result import Result

# K. A smaller fall is within what a user's own control takes up.
_COLDER = 2.0


def colder_users(before: "Result", after: "Result") -> Iterator[tuple[str, str]]:
    """Find those whose need is not known. Gives the label that each has ``before``, and what to say of it."""
    pairs = follow_users(before, after)
    # A need that came with another user, in a merger, says nothing of this one.
    with_anothers_need = {new for old, new in pairs if old.need}
    open_pairs = [(old, new) for old, new in pairs if not old.need and (not new.need or new in with_anothers_need)]
    for old in dict.fromkeys(old for old, _ in open_pairs):
        coldest = min(new.temperature for same, new in open_pairs if same == old)
        if coldest < old.temperature - _COLDER:
            fall = f"the vapour falls from {old.temperature - ZERO_CELSIUS:.1f} to {coldest - ZERO_CELSIUS:.1f} degC"
            yield old.label, f"{fall}, and the case does not say what is needed; give {old.need_key}"


def unmet_needs(base: "Result", other: "Result") -> Iterator[str]:
    """Name those whose vapour is colder than the base says that they need, where the other plant breaks no limit."""
    for old, new in follow_users(base, other):
        if old.need and (new.need or 0.0) < new.temperature + 1e-3 < old.need:
            yield f"the base's {old.label} needs {celsius(old.need)}"
