"""The heat of a solved plant, arranged for the Sankey diagram and for the composite curves. Powers are in kW."""

from collections.abc import Iterator
from typing import NamedTuple

from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.maths import ZERO_CELSIUS
from idaes_filmevap.report.diagrams.flow_labels import machine_targets
from idaes_filmevap.results.records import Row
from idaes_filmevap.results.result import Result

# A share of the largest flow, below which a flow is only the solver's rounding.
_NEGLIGIBLE = 1e-6


class HeatFlow(NamedTuple):
    """Heat that joins the cascade, or leaves it if negative. Of kind "effect", it is the duty that passes through."""

    name: str
    kind: str
    heat: float


def heat_cascade(result: Result) -> list[HeatFlow]:
    """From the live steam to the condenser. A vapour carries the heat that it gives in condensing to saturation."""
    flows = list(_Cascade(result).flows())
    least = _NEGLIGIBLE * max(abs(flow.heat) for flow in flows)
    return [flow for flow in flows if abs(flow.heat) > least or flow.kind == "effect"]


class _Cascade:
    def __init__(self, result: Result) -> None:
        self.result, self.targets = result, machine_targets(result)
        self.streams = {row["stream"]: row for row in result.table_rows("streams")}
        self.levels = {row["vapour"]: row["temperature_C"] for row in result.table_rows("vapours")}

    def heat(self, stream: str, level: int) -> float:
        """Above water that is saturated at a vapour's temperature."""
        if (row := self.streams.get(stream)) is None:
            return 0.0
        saturated = water.liquid_enthalpy(self.levels[level] + ZERO_CELSIUS) / 1e3
        return row["flow_kg_h"] / 3600 * (row["enthalpy_kJ_kg"] - saturated)

    def flows(self) -> Iterator[HeatFlow]:
        effects = self.result.table_rows("effects")
        yield HeatFlow("Live steam", "steam", self.heat("Live steam", 0))
        for n, effect in enumerate(effects, 1):
            yield from self._users(n - 1)
            yield from self._recompressed(n)
            yield self._losses(n)
            yield HeatFlow(f"Effect {n}", "effect", effect["duty_kW"])
            yield self._juice(n)
            yield HeatFlow(f"Condensate flash {n}", "water", self.heat(f"Vapour of Flash {n}", n))
        yield from self._users(len(effects))
        last = next(row for row in self.result.table_rows("vapours") if row["user"] == "Condenser")
        yield HeatFlow("Product flash", "juice", self.product_flash())
        yield HeatFlow("Condenser", "water", -last["heat_kW"] - self.product_flash())

    def product_flash(self) -> float:
        """What a flash of the product adds to the last vapour."""
        case = self.result.case
        return self.heat("Vapour of the product flash", case.plant.effects) if case.product.flash else 0.0

    def _users(self, level: int) -> Iterator[HeatFlow]:
        _, *rows = (row for row in self.result.table_rows("vapours") if row["vapour"] == level)
        for row in rows:
            is_machine = row["user"] in self.targets
            name = f"To the {row['user'].lower()}" if is_machine else row["user"]
            yield HeatFlow(name, "machine" if is_machine else "user", -row["heat_kW"])

    def _recompressed(self, n: int) -> Iterator[HeatFlow]:
        if self.targets.get("Compressor") == n:
            work = self.result.units["Compressor"].work_in / 1e3
            yield HeatFlow("Electricity", "steam", work)
            yield HeatFlow("Vapour from the compressor", "machine", self.heat("Desuperheated vapour", n - 1) - work)
        if self.targets.get("Thermocompressor") == n:
            motive = self.heat("Motive steam", n - 1)
            yield HeatFlow("Motive steam", "steam", motive)
            yield HeatFlow("Entrained vapour", "machine", self.heat("Ejector discharge", n - 1) - motive)

    def _losses(self, n: int) -> HeatFlow:
        vent, loss = self.heat(f"Vent {n}", n - 1), self.result.units[f"Effect {n}"].heat_out / 1e3
        name = "Vent and heat loss" if vent and loss else "Vent" if vent else "Heat loss"
        return HeatFlow(f"{name}, effect {n}", "loss", -vent - loss)

    def _juice(self, n: int) -> HeatFlow:
        """What the juice gives up in cooling to its boiling point, or takes in warming to it."""
        body = f"Effect {n}"
        heat = sum(
            ((row["destination"] == body) - (row["source"] == body)) * self.heat(name, n)
            for name, row in self.streams.items()
            if row["kind"] == "juice"
        )
        return HeatFlow(f"Juice {'cools' if heat > 0 else 'warms'} in effect {n}", "juice", heat)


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
    heaters = {row["heater"]: row for row in result.table_rows("heaters")}
    needs = {row["where"]: row["limit"] for row in result.table_rows("limits") if row["name"] == "bleed_temperature"}
    streams = {row["stream"]: row["temperature_C"] for row in result.table_rows("streams")}
    flashed = _Cascade(result).product_flash()
    for row in result.table_rows("vapours"):
        user, saturation = row["user"], row["temperature_C"]
        if user in heaters:
            low, high = heaters[user]["inlet_temperature_C"], heaters[user]["outlet_temperature_C"]
        elif user == "Condenser" and "Warm water" in streams:
            low, high = streams["Cooling water"], streams["Warm water"]
        elif user.startswith("Effect") or user in machine_targets(result):
            continue
        else:
            low = high = needs.get(user, saturation)
        yield saturation, Segment(low, high, row["heat_kW"] + (flashed if user == "Condenser" else 0.0))


def _boiling(result: Result, effect: Row) -> Iterator[Segment]:
    """A cold feed is warmed first, and the rest of the duty boils it."""
    feed, boiling, duty = effect["feed_temperature_C"], effect["boiling_temperature_C"], effect["duty_kW"]
    cold, hot = (result.case.juice.enthalpy(effect["brix_in"] / 100, t + ZERO_CELSIUS) for t in (feed, boiling))
    warming = min(max(effect["feed_kg_h"] / 3600 * (hot - cold) / 1e3, 0.0), duty)
    yield Segment(feed, boiling, warming)
    yield Segment(boiling, boiling, duty - warming)
