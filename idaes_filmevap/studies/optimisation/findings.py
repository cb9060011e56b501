"""What a reader must be told of an optimisation, beside the findings of its best plant."""

from collections.abc import Iterator

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.phrases import listed
from idaes_filmevap.case.value_types import CONDENSER, MOST_EFFECTS, STEAM
from idaes_filmevap.findings import Finding, caution, merged, note
from idaes_filmevap.plant.counting import given_keys
from idaes_filmevap.results.result import Result
from idaes_filmevap.studies.colder_users import colder_users
from idaes_filmevap.studies.comparison.like_for_like import WITHIN_REACH
from idaes_filmevap.studies.optimisation.candidate import (
    FAILED,
    IN_PROPORTION,
    SOLVED,
    Candidate,
)
from idaes_filmevap.studies.optimisation.goals import CAPACITY
from idaes_filmevap.studies.optimisation.problem import LEAST_SHARE
from idaes_filmevap.studies.optimisation.retrofit import built_areas
from idaes_filmevap.studies.optimisation.search import SEARCHED
from idaes_filmevap.studies.optimisation.starts import Design
from idaes_filmevap.studies.respecify import ends

_AT_EDGE = {
    "water_warming": "; give limits.cooling_water_approach, or the cooling water grows without bound",
    "quoted_pressure_ratio": "; a motive_ratio holds only for the case's own lift, so drop it to use a correlation",
    "vapour_left": "; bleeds or recompression leave a body, or the condenser, next to none of this vapour",
}


def curve_findings(
    candidates: dict[int, Candidate], best: Candidate, given: Candidate | None, is_chain: bool
) -> Iterator[Finding]:
    """Say where the curve or the best design may mislead."""
    for count, each in candidates.items():
        if each.status == FAILED:
            yield caution("Study", f"{count} effects could not be optimised, and might be better: {each.row['reason']}")
    if rivals := [str(count) for count, each in candidates.items() if _might_beat(each, best)]:
        message = f"The arrangements of {listed(rivals)} effects were only searched, and one might be better"
        yield caution("Study", f"{message}; a greater optimise.effort searches further")
    counts, count = list(candidates), best.row["effects"]
    fewest = max(built_areas(best.case), default=1) if best.case else 1
    if len(counts) > 1 and (count == counts[-1] or count == counts[0] > fewest):
        beyond = "no chain may have more" if count == MOST_EFFECTS else "try beyond it"
        yield caution("Study", f"The best count, {count}, is at the edge of those tried; {beyond}")
    for limit in best.row["binding"]:
        if limit["name"] in ("share_of_mean_area", "share_of_mean_duty"):
            yield caution(limit["where"], "this body is as small as the search allows; try the plant without it")
        elif limit["is_edge"]:
            bound = f"{limit['name'].replace('_', ' ')}, {limit['sense']} {limit['limit']:.4g} {limit['unit']}".rstrip()
            message = f"the best design is set by an edge of the search ({bound}), and not by the objective"
            yield caution(limit["where"], message + _AT_EDGE.get(limit["name"], ""))
    for machine in best.case.network.machines if best.case and "recompression" in best.case.optimise.free else []:
        if (machine.table.fraction or 1.0) < 2 * LEAST_SHARE:
            yield caution(machine.label, "it does not pay, and stands almost idle; try the plant without it")
    if given and given.is_better_than(best):
        own = given.row["effects"]
        yield caution("Study", f"The case as given, with {own} effects, is better than any count tried; try {own} too")
    if is_chain and best.row["areas"] == IN_PROPORTION and len(counts) > 1:
        message = f"The study favours {count} effects, whose areas are {IN_PROPORTION}, while the others' are equal"
        yield caution("Study", f"{message}; add --free area_split to compare the counts alike")
    elif is_chain and best.row["areas"] not in ("equal", "free"):
        yield note("Study", f"The best design's areas are {best.row['areas']}")


def on_other_counts(candidates: dict[int, Candidate], best: Candidate) -> list[Finding]:
    """Say what had to be moved to fit the counts that lost, each under its count."""
    own = best.case.notes if best.case else ()
    notes = {count: each.case.notes for count, each in candidates.items() if each.case}
    return merged(
        (
            (f"With {count} effect{'s' * (count > 1)}", [note for note in found if note not in own])
            for count, found in notes.items()
        ),
        "count",
    )


def against_given(before: Result, after: Result, given: Candidate, best: Candidate) -> Iterator[Finding]:
    """Say what the best design changes of the case as given, beyond what was asked."""
    if before.broken_limits and given.is_better_than(best):
        yield note("Study", f"The case as given does better only by breaking a limit: {before.broken_limits[0].text}")
    elif given.is_better_than(best.before_rounding()) and given.row["effects"] == best.row["effects"]:
        message = "The case as given does better, but lies outside the bounds or bores of [optimise]"
        yield caution("Study", message + ", or has too much superheat" * bool(before.case.compressors))
    yield from (caution(*each) for each in colder_users(before, after))


def on_implied_pressures(asked: Case, before: Result, after: Result) -> Iterator[Finding]:
    """Say so if the best design uses hotter steam or a deeper vacuum than the case, and nobody asked for that."""
    ends_of_plant = (
        (STEAM, 1, "hotter steam", "limits.steam_pressure"),
        (CONDENSER, -1, "a deeper vacuum", "optimise.lowest_condenser_pressure"),
    )
    for name, sign, need, bound in ends_of_plant:
        old, new = (result.summary[f"{name}_temperature_C"] for result in (before, after))
        if f"{name}_pressure" not in asked.optimise.free and old and new and sign * (new - old) > WITHIN_REACH:
            given, used = (result.summary[f"{name}_pressure_kPa"] for result in (before, after))
            message = f"Part of the gain comes from {need}: {used:.4g} kPa, where the case as given has {given:.4g}"
            yield caution("Study", f"{message}. The case leaves that pressure out, so it is free as far as {bound}")


def _might_beat(other: Candidate, best: Candidate) -> bool:
    search = other.row["search"]
    if other is best or not search or search["method"] != SEARCHED:
        return False
    if other.status != SOLVED or search["gap_percent"] is None:
        return True
    return other.cost - search["gap_percent"] / 100 * abs(other.cost) < best.cost


def on_duty(case: Case, own: Design) -> Iterator[Finding]:
    """Say what the study holds although the case leaves it out, and what it lets go although the case gives it."""
    network, given = own.case.network, given_keys(case.network)
    advice = {"product.brix": "give it to design for another"}
    if case.optimise.objective != CAPACITY:
        advice["feed.flow"] = "give it to design for another, or choose the objective capacity"
    for header in ends(network):
        if (name := f"{header.name}_pressure") not in case.optimise.free:
            advice[header.level_key()] = f"give it, or add --free {name}"
    for key in (key for key in given_keys(network) if key in advice and key not in given):
        message = f"The case leaves out {key}, and the study holds it where the case's own solution puts it"
        yield note("Study", f"{message}; {advice[key]}")
    if "steam.flow" in given and not case.limits.steam_flow:
        yield caution(
            "Study", "The study does not hold steam.flow; if it is all the steam there is, add limits.steam_flow"
        )
