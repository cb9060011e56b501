"""Writing an optimum down as a case that gives it again."""

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.files import change_case
from idaes_filmevap.case.value_types import FEED, STEAM
from idaes_filmevap.io.quantities import Amount
from idaes_filmevap.plant.counting import given_keys, independent
from idaes_filmevap.plant.equipment.body import BodyPart
from idaes_filmevap.plant.equipment.body_results import wetting_limits
from idaes_filmevap.plant.equipment.part import HOUR
from idaes_filmevap.plant.extraction import read_profiles
from idaes_filmevap.readers import value_of
from idaes_filmevap.studies.optimisation.choices import tube_count
from idaes_filmevap.studies.optimisation.goals import CAPACITY
from idaes_filmevap.studies.optimisation.problem import DesignProblem
from idaes_filmevap.studies.optimisation.retrofit import slack_header, steam_ceiling
from idaes_filmevap.studies.optimisation.starts import user_wetting
from idaes_filmevap.studies.optimisation.takers import placed
from idaes_filmevap.studies.respecify import Changes, dropping_others, level_changes


def as_design(problem: DesignProblem) -> Case:
    """Write the present point with its duty given, and its sizes left to be solved for."""
    read_profiles(problem.station)
    case, changes = problem.station.case, _continuous_changes(problem)
    if problem.vapours:
        places = {each.taker.id: each.headers[each.weights().argmax()].place for each in problem.vapours}
        changes |= placed(case, places)
        changes["user"] = changes["user"][: len(problem.rules.given.user)] or None  # type: ignore[index]
    return change_case(case, changes)


def as_rating(problem: DesignProblem, original: Case, has_whole_tubes: bool) -> Case:
    """Write the present point with every size given. The steam is then solved for or, if it is the goal, the feed."""
    design, station = as_design(problem), problem.station
    network, slack = design.network, slack_header(design)
    last = "feed.flow" if slack is None else slack.level_key()
    shaping = {"plant.equal_areas", *(network.headers[each.name].level_key() for each in problem.shaping_headers())}
    duty = [key for key in given_keys(network) if key not in {last, *shaping}]
    changes = dropping_others(network, independent(network, [*(body.size_key for body in network.bodies), *duty, last]))
    for body in station.network.bodies:
        if body.is_existing:
            own = original.network.bodies[body.number - 1].own
            changes |= {f"{body.key}.{key}": own.written[key] for key in own.typed("area", "tube_count")}
        elif body.has_film and has_whole_tubes:
            changes[f"{body.key}.tube_count"] = round(tube_count(station, body))
        else:
            changes[f"{body.key}.area"] = Amount(body.area(station).value, "m2")
    if last in changes and slack and slack.name == STEAM and "steam_pressure" not in design.optimise.free:
        # The steam that there is stays on record, though the design no longer gives it.
        changes |= steam_ceiling(design, slack.temperature or 0.0)
    return change_case(design, changes)


def _continuous_changes(problem: DesignProblem) -> Changes:
    """The entries that make the start's case give the present design."""
    station, rules, case = problem.station, problem.rules, problem.station.case
    is_equal = case.is_chain and "area_split" not in rules.free and problem.design.proportions is None
    entries: Changes = {"plant.equal_areas": is_equal or None}
    for header in rules.pressures():
        entries |= level_changes(case, header, station.made[header.name].temperature_sat.value, as_pressure=True)
    for header in problem.shaping_headers():
        saturation = station.made[header.name].temperature_sat.value
        entries |= {header.level_key(): None} if is_equal else level_changes(case, header, saturation)
    for body in station.network.bodies:
        if f"{body.key}.area" in problem.design.shape:
            entries[f"{body.key}.area"] = Amount(body.area(station).value, "m2")
    for body in rules.films("tube_length"):
        entries[f"{body.key}.length"] = Amount(body.units(station)[0].tube_length.value, "m")
    for body in rules.films("tube_diameter"):
        bore = body.units(station)[0].tube_inner_diameter.value
        entries[f"{body.key}.inner_diameter"] = Amount(round(1e3 * bore, 8), "mm")
    for body in rules.recirculating():
        if not _holds_own_wetting(problem, body):
            entries[f"{body.key}.recirculation"] = max(body.units(station)[0].recirculation_ratio[0].value, 0.0)
    if case.optimise.objective == CAPACITY:
        entries["feed.flow"] = Amount(HOUR * station.juice[FEED].flow_and_solids()[0], "kg/h")
    for machine in rules.machines():
        entries[f"{machine.key}.fraction"] = min(machine.share(station).value, 1.0)
    return entries


def _holds_own_wetting(problem: DesignProblem, body: BodyPart) -> bool:
    """Whether the case's own wetting key gives the best recirculation, and so can stay in the saved design."""
    (unit,), floor = body.units(problem.station), user_wetting(problem.rules.given.network.bodies[body.number - 1])
    limits = list(wetting_limits(problem.station, unit, body.label, value_of, *floor))
    is_on_floor = any(limit.margins()[0] < 1e-5 * limit.bound for limit in limits)
    return bool(limits) and (is_on_floor or unit.recirculation_ratio[0].value < 1e-6)
