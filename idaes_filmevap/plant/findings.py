"""The findings of a solved station, ranked by what they mean for the answer."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from idaes_filmevap.case.phrases import listed
from idaes_filmevap.case.remarks import remarks
from idaes_filmevap.correlations import film_limits, heat_transfer
from idaes_filmevap.correlations.ranges import THICK_JUICE_PRANDTL, Departure, messages
from idaes_filmevap.findings import Finding, caution, note, ranked
from idaes_filmevap.plant.economics import cost_findings
from idaes_filmevap.plant.equipment.part import Part
from idaes_filmevap.plant.limit import Limit
from idaes_filmevap.plant.station import Station
from idaes_filmevap.results.records import Row

# A departure is a caution if it puts more than this share of the plant's driving temperature difference in doubt.
_DOUBT_THAT_MATTERS = 0.05
# The share of a term that is taken to be in doubt for each unit of Departure.distance: a half at 2.7 times the limit.
_DOUBT_BY_DISTANCE = {"heat_transfer": 0.5, "friction": 1.0}
_JUST_OUTSIDE = 0.03
_NEAR_LIMIT = 0.8
# Per cent of the sucrose. Factories aim at about a tenth of this.
_MUCH_INVERSION = 0.5


def findings_of(station: Station, summary: Row, rows: dict[str, list[Row]], limits: list[Limit]) -> list[Finding]:
    """Gather every finding, with broken limits first."""
    found = [limit.finding() for limit in limits if not limit.is_met]
    found += remarks(station.case)
    for part in station.network.parts:
        found += part.findings(station)
    found += _inversion(station, summary)
    found += cost_findings(station, summary, rows)
    found += film_findings(station, limits)
    found += _unused_recirculation(station)
    return ranked(found)


def film_findings(station: Station, limits: list[Limit]) -> list[Finding]:
    """Say where the juice is thicker than the heat transfer was checked for, and where it leaves a range."""
    return [*_thick_juice(station), *_ranges(station, limits), *_wetting(station)]


def places(parts: Iterable[Part]) -> str:
    """Name some parts together, as in "Effects 1, 2, 4"."""
    parts = list(dict.fromkeys(parts))
    if len(parts) > 1 and all(part.role == "body" for part in parts):
        return f"{'Effects' if parts[0].case.is_chain else 'Bodies'} {listed(p.name for p in parts)}"
    return listed(part.label for part in parts)


def _inversion(station: Station, summary: Row) -> Iterator[Finding]:
    inverted = summary.get("inversion_percent", 0.0)
    if inverted > _MUCH_INVERSION and station.case.limits.inversion is None:
        message = f"{inverted:.2g} % of the sucrose inverts, at a feed.ph of {station.case.feed.ph:g}"
        yield caution("Plant", f"{message}; raise the pH, or keep the juice cooler or for a shorter time")


def _thick_juice(station: Station) -> Iterator[Finding]:
    if station.case.model.heat_transfer == "prost":  # fitted to sucrose up to a Prandtl number of 200
        return
    highest: dict[Part, float] = {
        body: max(station.profiles[name].foot_prandtl for name in body.unit_ids)
        for body in station.network.bodies
        if body.has_film
    }
    is_untested = station.case.model.heat_transfer == heat_transfer.ROLLING_LAYERS
    doubt = heat_transfer.UNTESTED if is_untested else "the surface needed is probably overstated"
    if thick := [body for body, prandtl in highest.items() if prandtl > THICK_JUICE_PRANDTL]:
        yield caution(
            places(thick),
            f"the juice is thick, with a Prandtl number of up to {max(highest.values()):.0f}. Above "
            f"{THICK_JUICE_PRANDTL:g} the heat transfer is extrapolated, and {doubt}",
        )
    elif is_untested and highest:
        yield note("Case", heat_transfer.UNTESTED)


def _wetting(station: Station) -> Iterator[Finding]:
    """The minimum wetting rate is an estimate, and on the unsafe side of what has been measured."""
    factors: dict[Part, float] = {}
    for body in (body for body in station.network.bodies if body.has_film):
        profiles = [station.profiles[name] for name in body.unit_ids]
        factors[body] = min(each.foot_wetting_rate / each.minimum_wetting_rate for each in profiles)
    doubt, properties = film_limits.morison_doubt(station.case.contact_angle), station.case.properties
    if factors and doubt and station.case.model.minimum_wetting == "morison":
        yield caution("Case", f"{doubt}; give properties.contact_angle, or drop model.minimum_wetting")
    if factors and station.case.contact_angle < 0.5 * film_limits.DEFAULT_CONTACT_ANGLE and not properties.additive:
        message = "the minimum wetting rate rests on a small properties.contact_angle, which a dry or dirty tube lacks"
        yield caution("Case", f"{message}; check the wetting at the default angle too")
    if thin := [body for body, factor in factors.items() if film_limits.thin_margin(factor)]:
        least = min(factors[body] for body in thin)
        yield note(places(thin), f"{film_limits.thin_margin(least)}; a wetting_factor of 1.5 allows for that")


def _ranges(station: Station, limits: list[Limit]) -> Iterator[Finding]:
    """One line for each correlation."""
    by_subject: dict[str, list[tuple[Part, Departure, float]]] = defaultdict(list)
    for part in station.network.parts:
        for departure, stake in part.departures(station):
            by_subject[departure.subject].append((part, departure, stake))
    for found in by_subject.values():
        (message,), where = messages(each for _, each, _ in found), places([part for part, _, _ in found])
        term = found[0][1].term
        if term in _DOUBT_BY_DISTANCE:
            # A pass that leaves several ranges has its one stake counted once, by the furthest of them.
            doubts: dict[tuple[str, float], float] = defaultdict(float)
            for part, each, stake in found:
                doubt = stake * min(_DOUBT_BY_DISTANCE[term] * each.distance, 1.0)
                doubts[part.id, stake] = max(doubts[part.id, stake], doubt)
            driving = _driving_difference(station)
            matters = sum(doubts.values()) > _DOUBT_THAT_MATTERS * driving
            name = "pressure drop" if term == "friction" else "film"
            message += (
                f". The {name} there takes {sum(stake for _, stake in doubts):.2g} K of the plant's {driving:.3g} K"
            )
        elif term == "thickness":  # it sets the residence time, and so the heat damage
            damage = [limit for limit in limits if limit.name in ("inversion", "heat_damage")]
            matters = any(max(limit.values) > _NEAR_LIMIT * limit.bound for limit in damage)
        else:
            matters = term == "sound" or any(each.distance > _JUST_OUTSIDE for _, each, _ in found)
        yield Finding("caution" if matters else "note", where, message)


def _driving_difference(station: Station) -> float:
    """K from steam to juice, summed down the plant. Bodies side by side count as one."""
    network, total = station.network, 0.0
    for body in network.bodies:
        last = body.units(station)[-1]
        difference = last.properties_steam[0].temperature_sat.value - last.properties_concentrate[0].temperature.value
        total += difference / len(network.headers[body.vapour].makers)
    return total


def _unused_recirculation(station: Station) -> Iterator[Finding]:
    """Name a wetting to hold that the juice alone exceeds, wherever that key applies."""
    is_used: dict[str, bool] = defaultdict(bool)
    for body in station.network.bodies:
        for key in body.table.given("wetting_rate", "wetting_factor") if body.has_film else []:
            ratio = max(unit.recirculation_ratio[0].value for unit in body.units(station))
            is_used[f"{body.key if body.own.typed(key) else 'tubes'}.{key}"] |= ratio > 1e-4
    if keys := [key for key, used in is_used.items() if not used]:
        yield note("Case", f"the juice alone meets {listed(keys)}, so nothing is recirculated for it")
