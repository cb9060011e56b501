"""The heat of a solved plant, arranged for the Sankey diagram and for the composite curves. Powers are in kW."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from idaes_filmevap.case.value_types import CONDENSER
from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.maths import ZERO_CELSIUS
from idaes_filmevap.plant.equipment.body import BodyPart
from idaes_filmevap.plant.equipment.part import Part
from idaes_filmevap.plant.streams import CONDENSATE, COOLING_WATER, JUICE, VAPOUR
from idaes_filmevap.results.records import Row, Stream
from idaes_filmevap.results.result import Result

# A share of the largest flow, below which a flow is only the solver's rounding.
_NEGLIGIBLE = 1e-6


class HeatFlow(NamedTuple):
    """Heat that joins the cascade, or leaves it if negative. Of kind "effect", it is a duty that passes through."""

    name: str
    kind: str
    heat: float
    stage: int = 0
    """The bodies of one stage stand side by side."""


def heat_cascade(result: Result) -> list[HeatFlow]:
    """From the live steam to the condenser. A vapour carries the heat that it gives in condensing to saturation."""
    flows = list(_Cascade(result).flows())
    least = _NEGLIGIBLE * max(abs(flow.heat) for flow in flows)
    return [flow for flow in flows if abs(flow.heat) > least or flow.kind == "effect"]


class _Cascade:
    def __init__(self, result: Result) -> None:
        self.result, self.network = result, result.case.network
        self.levels = {row["name"]: row["offered_temperature_C"] for row in result.table_rows("headers")}
        self.drawn = {row["id"]: row["heat_kW"] for row in result.table_rows("vapours")}

    def heat(self, streams: Iterable[Stream], header: str) -> float:
        """Above water that is saturated at a header's temperature."""
        saturated = water.liquid_enthalpy(self.levels[header] + ZERO_CELSIUS)
        return sum(stream.flow * (stream.enthalpy - saturated) for stream in streams) / 1e3

    def leaving(self, part: Part, kind: str) -> list[Stream]:
        """What a part gives to another, or sends out of the plant."""
        given = (each for each in self.result.stream_records if each.kind == kind and each.source_part == part.id)
        return [each for each in given if each.part != part.id or each.destination is None]

    def entering(self, part: Part, kind: str) -> list[Stream]:
        taken = (each for each in self.result.stream_records if each.kind == kind and each.part == part.id)
        return [each for each in taken if each.source_part != part.id and each.destination is not None]

    def flows(self) -> Iterator[HeatFlow]:
        network = self.network
        for stage in range(max(network.depths.values()) + 1):
            headers = [header for name, header in network.headers.items() if network.depths[name] == stage]
            for header in headers:
                for part in header.givers:
                    yield from self._given(part, header.name)
                yield from (self._taken(part) for part in header.takers if not part.is_main)
            bodies = [body for body in network.bodies if network.headers[body.steam] in headers]
            for body in bodies:
                for part in network.joining(body):
                    yield from self._given(part, body.steam)
                yield from self._in_chest(body)
            for body in bodies:
                yield HeatFlow(
                    body.label, "effect", self.result.table_rows("effects")[body.number - 1]["duty_kW"], stage
                )
            yield from map(self._juice, bodies)
        if CONDENSER in network.headers:
            yield HeatFlow("Product flash", "juice", self.product_flash())
            yield HeatFlow("Condenser", "water", -self.drawn[CONDENSER] - self.product_flash())

    def product_flash(self) -> float:
        """What a flash of the product adds to the last vapour."""
        product = self.network.part("product")
        return self.heat(self.leaving(product, VAPOUR), CONDENSER) if product.joins else 0.0

    def _given(self, part: Part, header: str) -> Iterator[HeatFlow]:
        if isinstance(part, BodyPart):
            return
        if part.role == "live_steam":
            supplied = [each for each in self.result.stream_records if each.id == f"{part.id}.outlet"]
            yield HeatFlow(part.label, "steam", self.heat(supplied, header))
            return
        work = sum(unit.work_in for unit in self.result.units.values() if unit.part == part.id) / 1e3
        motive = self.heat((each for each in self.entering(part, VAPOUR) if each.source is None), header)
        yield HeatFlow("Electricity", "steam", work)
        yield HeatFlow("Motive steam", "steam", motive)
        name = f"From {part.phrase}" if part.draws else part.label
        given = self.heat(self.leaving(part, VAPOUR), header) - work - motive
        yield HeatFlow(name, "machine" if part.draws else "water", given)

    def _taken(self, part: Part) -> HeatFlow:
        returns = part.delivers or part.joins
        name = f"To {part.phrase}" if returns else part.label
        return HeatFlow(name, "machine" if returns else "user", -self.drawn[part.id])

    def _in_chest(self, body: BodyPart) -> Iterator[HeatFlow]:
        vent = self.heat((each for each in self.leaving(body, VAPOUR) if each.part == body.id), body.steam)
        loss = sum(unit.heat_out for unit in self.result.units.values() if unit.part == body.id) / 1e3
        name = "Vent and heat loss" if vent and loss else "Vent" if vent else "Heat loss"
        yield HeatFlow(
            f"Condensate cools in {body.phrase}", "water", -self.heat(self.leaving(body, CONDENSATE), body.steam)
        )
        yield HeatFlow(f"{name}, {body.phrase}", "loss", -vent - loss)

    def _juice(self, body: BodyPart) -> HeatFlow:
        """What the juice gives up in cooling to its boiling point, or takes in warming to it."""
        heat = self.heat(self.entering(body, JUICE), body.vapour) - self.heat(self.leaving(body, JUICE), body.vapour)
        return HeatFlow(f"Juice {'cools' if heat > 0 else 'warms'} in {body.phrase}", "juice", heat)


class Segment(NamedTuple):
    """Heat given or taken evenly between two temperatures in degC, which are equal for a change of phase."""

    low: float
    high: float
    heat: float


def composite_curves(result: Result) -> tuple[list[tuple[float, float]], list[tuple[float, float]]]:
    """The corners of the hot and of the cold curve, as (kW, degC). Every exchange counts once in each."""
    exchanges = list(_exchanges(result))
    least = _NEGLIGIBLE * sum(taken.heat for _, taken in exchanges)
    exchanges = [(temperature, taken) for temperature, taken in exchanges if taken.heat > least]
    hot = [Segment(temperature, temperature, taken.heat) for temperature, taken in exchanges]
    return composite(hot), composite([taken for _, taken in exchanges])


def composite(segments: list[Segment]) -> list[tuple[float, float]]:
    """At each temperature where a segment begins or ends, the heat below it, and the heat up to and at it."""
    corners = []
    for level in sorted({end for segment in segments for end in segment[:2]}):
        below = sum(heat * _share_below(low, high, level) for low, high, heat in segments)
        latent = sum(heat for low, high, heat in segments if low == high == level)
        corners += [(below, level), (below + latent, level)]
    return corners


def _share_below(low: float, high: float, level: float) -> float:
    return 0.0 if level <= low else 1.0 if level >= high else (level - low) / (high - low)


def _exchanges(result: Result) -> Iterator[tuple[float, Segment]]:
    """The condensing temperature of each exchange, and how its heat is taken."""
    for effect in result.table_rows("effects"):
        yield from ((effect["steam_temperature_C"], segment) for segment in _boiling(result, effect))
    network, flashed = result.case.network, _Cascade(result).product_flash()
    heaters = {row["id"]: row for row in result.table_rows("heaters")}
    cooling = [row["temperature_C"] for row in result.table_rows("streams") if row["kind"] == COOLING_WATER]
    for row in result.table_rows("vapours"):
        part, saturation = network.part(row["id"]), row["temperature_C"]
        if part.id in heaters:
            low, high = heaters[part.id]["inlet_temperature_C"], heaters[part.id]["outlet_temperature_C"]
        elif part.id == CONDENSER and cooling:
            low, high = cooling
        elif part.delivers or part.joins:
            continue
        else:
            low = high = part.least_temperature - ZERO_CELSIUS if part.least_temperature else saturation
        yield saturation, Segment(low, high, row["heat_kW"] + (flashed if part.id == CONDENSER else 0.0))


def _boiling(result: Result, effect: Row) -> Iterator[Segment]:
    """A cold feed is warmed first, and the rest of the duty boils it."""
    feed, boiling, duty = effect["feed_temperature_C"], effect["boiling_temperature_C"], effect["duty_kW"]
    cold, hot = (result.case.juice.enthalpy(effect["brix_in"] / 100, t + ZERO_CELSIUS) for t in (feed, boiling))
    warming = min(max(effect["feed_kg_h"] / 3600 * (hot - cold) / 1e3, 0.0), duty)
    yield Segment(feed, boiling, warming)
    yield Segment(boiling, boiling, duty - warming)
