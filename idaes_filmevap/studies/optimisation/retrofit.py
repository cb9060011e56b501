"""What existing bodies and quoted machines mean for an optimisation. Nothing here imports IDAES."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.files import change_case
from idaes_filmevap.case.value_types import CONDENSER, STEAM
from idaes_filmevap.correlations import water
from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.quantities import Amount
from idaes_filmevap.plant.equipment.ejector import EjectorPart
from idaes_filmevap.plant.equipment.header import HeaderPart
from idaes_filmevap.readers import value_of
from idaes_filmevap.studies.optimisation.goals import CAPACITY
from idaes_filmevap.studies.respecify import Changes, ends

if TYPE_CHECKING:
    from idaes_filmevap.plant.station import Station


def built_areas(case: Case) -> dict[int, float]:
    """Give the area of each existing body, by its number."""
    bodies = [body for body in case.network.bodies if body.is_existing]
    if unsized := [body for body in bodies if not body.table.given_area]:
        raise CaseError(f"{unsized[0].key}.existing needs the size that it has; add its tube_count or area")
    return {body.number: body.table.given_area or 0.0 for body in bodies}


class Kept(NamedTuple):
    """What every design must keep of the case as it was given."""

    areas: Mapping[int, float]
    """By their numbers, the areas of the bodies that exist."""
    lifts: Mapping[str, float]
    """By their ids, the pressure ratios of the ejectors whose motive ratio is a vendor's. It holds for no more."""


def kept_of(case: Case, solved: "Station | None") -> Kept:
    """Gather what must be kept. A case without a solution has no lifts."""
    quoted = [each for each in case.network.of_kind(EjectorPart) if each.table.motive_ratio]
    lifts = {each.id: each.lift(solved, value_of) for each in quoted} if solved else {}
    return Kept(built_areas(case), lifts)


def implied_freedoms(case: Case) -> Iterator[str]:
    """Name what a retrofit frees: each new body's area, and a pressure that the case leaves out.

    With a new body in the case, that pressure follows from a guess of its size, and is held unless it has a limit.
    """
    if not (built := built_areas(case)):
        return
    yield "area_split"
    for header in ends(case.network):
        has_limit = header.name == STEAM and case.limits.steam_pressure
        if header.temperature is None and (has_limit or len(built) == len(case.network.bodies)):
            yield f"{header.name}_pressure"


def with_implied_freedoms(case: Case) -> Case:
    """Add those to the case's own."""
    implied = [name for name in implied_freedoms(case) if name not in case.optimise.free]
    return change_case(case, {"optimise.free": [*case.optimise.free, *implied]}) if implied else case


def throttled_supply(case: Case) -> float | None:
    """Give the saturation temperature, in K, of steam that a retrofit holds but could throttle. None if it has none."""
    steam = case.network.headers.get(STEAM)
    return steam.temperature if steam and built_areas(case) and "steam_pressure" not in case.optimise.free else None


def steam_ceiling(case: Case, saturation: float) -> Changes:
    """Make the change that records the steam that there is as a limit, unless the case has a lower one."""
    supply = round(water.saturation_pressure(saturation), 1)
    is_lower = supply < (case.limits.steam_pressure or math.inf)
    return {"limits.steam_pressure": Amount(supply / 1e3, "kPa")} if is_lower else {}


def check_counts(case: Case, counts: Sequence[int]) -> None:
    """Refuse counts that a retrofit of this chain cannot have. New effects stand after the case's own."""
    built, own = built_areas(case), len(case.network.bodies)
    if built and min(counts) < max(built):
        raise CaseError(
            f"effect {max(built)} exists, so there cannot be {min(counts)}; start --effects at {max(built)}"
        )
    if built and max(counts) > own and not case.tubes.given("u", "length"):
        raise CaseError("to add effects to those that exist, describe the new ones in [tubes]: their tubes, or a u")


def slack_header(case: Case) -> HeaderPart | None:
    """Find the header whose pressure gives way when every size is set. None if the feed does."""
    if case.optimise.objective == CAPACITY:
        return None
    headers = case.network.headers
    held = [header for header in headers.values() if header.temperature]
    # A case cannot leave out the pressure of steam whose superheat it gives.
    if STEAM in headers and case.steam.superheat is not None:
        return headers.get(CONDENSER)
    return held[0] if held else None
