"""Which users and heaters may move to another vapour, and the cases that move them. Nothing here imports IDAES."""

from collections.abc import Iterator, Mapping

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.files import change_case
from idaes_filmevap.case.phrases import listed
from idaes_filmevap.case.value_types import STEAM
from idaes_filmevap.findings import Finding, caution
from idaes_filmevap.plant.equipment.bleed import BleedPart
from idaes_filmevap.plant.equipment.flash import FlashPart
from idaes_filmevap.plant.equipment.header import HeaderPart
from idaes_filmevap.plant.equipment.heater import HeaterPart
from idaes_filmevap.plant.equipment.part import Part, idle
from idaes_filmevap.plant.equipment.user import UserPart
from idaes_filmevap.studies.respecify import Changes

BLEEDS = "bleeds"


def movers(case: Case) -> list[Part]:
    """List the users and heaters that the optimiser may move."""
    return [part for part in _takers(case) if not _why_it_stays(part)] if BLEEDS in case.optimise.free else []


def vapours_for(taker: Part) -> list[HeaderPart]:
    """List the headers on which it could draw, from the hot end down."""
    network = taker.network
    drums = [drum for drum in network.of_kind(FlashPart) if taker in drum.sources]
    # Its condensate must stay hotter than the vapour into which it flashes.
    end = min((network.depths[drum.target] for drum in drums), default=len(network.bodies) + 1)
    return [each for name, each in network.headers.items() if network.depths[name] < end or name == taker.draws]


def with_bleeds_as_users(case: Case) -> Case:
    """Write each bleed of known flow and temperature as a user, which has a name by which it can be moved."""
    changes: Changes = {}
    users = list(case.written.get("user", []))
    for bleed in case.network.of_kind(BleedPart) if BLEEDS in case.optimise.free else []:
        header = case.network.headers[bleed.header]
        if bleed.flow and bleed.least_temperature:
            written = header.table.written
            needs = {"flow": written["bleed"], "temperature": written["bleed_temperature"]}
            users.append({"name": bleed.label, "vapour": header.place, **needs})
            changes |= {header.own_key("bleed"): None, header.own_key("bleed_temperature"): None}
    return change_case(case, changes | {"user": users}) if changes else case


def placed(case: Case, places: Mapping[str, int | str]) -> Changes:
    """Make the changes that put takers, by their ids, on these vapours."""
    changes: Changes = {}
    for name, kind in (("heater", HeaterPart), ("user", UserPart)):
        parts = zip(case.network.of_kind(kind), case.written.get(name, []), strict=True)
        changes[name] = [own | {"vapour": places.get(part.id, own["vapour"])} for part, own in parts] or None
    return changes


def on_live_steam(case: Case) -> Case:
    """Put every mover on the live steam, where it leaves any count of effects a plant that can run."""
    places: dict[str, int | str] = dict.fromkeys((part.id for part in movers(case)), STEAM)
    return change_case(case, placed(case, places)) if places else case


def with_taps(case: Case) -> Case:
    """Give each header one more user, without a flow, through which the movers can draw on it."""
    if not movers(case):
        return case
    taps = [{"vapour": header.place, "flow": "0 kg/h"} for header in case.network.headers.values()]
    return change_case(case, {"user": [*case.written.get("user", []), *taps]})


def findings_on_takers(case: Case) -> Iterator[Finding]:
    """Say which takers stay where they are, and whose move is not paid for."""
    if BLEEDS not in case.optimise.free:
        return
    for part in _takers(case):
        if reason := _why_it_stays(part):
            yield caution(part.label, f"the search cannot move it, since {reason}")
    for bleed in case.network.of_kind(BleedPart):
        key = case.network.headers[bleed.header].own_key("bleed_temperature")
        if bleed.flow and not bleed.least_temperature:
            yield caution(
                bleed.label, f"the search cannot move it, since the case does not say what it needs; give {key}"
            )
    if not movers(case):
        yield from idle(["optimise.free = bleeds"], "no user or heater can be moved")
    unsized = [part for part in movers(case) if isinstance(part, HeaterPart) and part.table.u is None]
    if unsized and case.optimise.objective == "annual_cost":
        keys = listed(f"{part.key}.u" for part in unsized)
        yield caution(
            "Study", f"A heater without a u moves to a colder vapour without paying for its surface; give {keys}"
        )


def _takers(case: Case) -> list[Part]:
    return [*case.network.of_kind(HeaterPart), *case.network.of_kind(UserPart)]


def _why_it_stays(part: Part) -> str | None:
    """On a colder vapour these would seem to save steam, but only by leaving their work undone."""
    if isinstance(part, HeaterPart):
        is_free = part.table.outlet_temperature is not None or _feeds_a_body(part)
        advice = f"give {part.key}.outlet_temperature"
        return None if is_free else f"a colder one would leave its juice colder at no cost to this station; {advice}"
    unknown = f"the case does not say what it needs; give {part.key}.temperature"
    return unknown if part.least_temperature is None else None


def _feeds_a_body(part: Part) -> bool:
    takers = [pipe.taker for pipe in part.network.juice.pipes_from[part.id]]
    return any(taker.role == "body" or _feeds_a_body(taker) for taker in takers)
