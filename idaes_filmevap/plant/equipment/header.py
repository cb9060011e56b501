"""A vapour header. It has one pressure; its vapours mix, and every taker gets that mixture.

The bodies' vapour passes the line first. Flashed, let-down and recompressed vapour joins after it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Annotated, ClassVar, NamedTuple

from idaes_filmevap.case import chain
from idaes_filmevap.case.phrases import celsius, listed, tonnes
from idaes_filmevap.case.table import Alternatives, Table, entry
from idaes_filmevap.case.value_types import (
    CONDENSER,
    STEAM,
    Difference,
    Name,
    VapourPressure,
    VapourTemperature,
    flow,
    or_words,
)
from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.maths import ZERO_CELSIUS
from idaes_filmevap.errors import CaseError, ImpossibleCase
from idaes_filmevap.plant.connections import check_connected
from idaes_filmevap.plant.equipment.body import BodyPart
from idaes_filmevap.plant.equipment.part import HOUR, Cause, Fault, Part, Probe
from idaes_filmevap.plant.initialization.rough_balance import USUAL_DIFFERENCE
from idaes_filmevap.plant.limit import Limit
from idaes_filmevap.plant.streams import VAPOUR, Branch, Outlet, RoughStream, Start, fix_if_given, state_of
from idaes_filmevap.readers import Component, Reader
from idaes_filmevap.results.records import Row

if TYPE_CHECKING:
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
    from idaes_filmevap.plant.network import Network
    from idaes_filmevap.plant.station import Station

REST = "rest"
_EFFECT_KEYS = {theirs: own for own, theirs in chain.HEADER_KEYS.items()}


class Saturated(Table):
    """A table that gives a vapour by its pressure or its saturation temperature."""

    ALTERNATIVES: ClassVar[Alternatives] = (("temperature", "pressure"),)
    temperature: VapourTemperature | None = entry(
        "The saturation temperature of the vapour, before any line loss. Leave out both temperature and pressure to "
        "solve for them"
    )
    pressure: VapourPressure | None = entry(
        "The pressure of the vapour before any line loss, in place of temperature. It is absolute unless marked as "
        "gauge or vacuum"
    )

    @cached_property
    def saturation(self) -> float | None:
        """K, from whichever of the two is given."""
        return self.temperature if self.pressure is None else water.saturation_temperature(self.pressure)


class Header(Saturated):
    """A vapour main of a network. Naming a header creates it, so add this table only to give it one of these keys."""

    name: Name = entry("The name by which bodies and other equipment refer to this header", ...)
    bleed: Annotated[float | str, or_words(flow(0), REST)] | None = entry(
        'The flow of vapour bled from this header to consumers that the case does not describe. "rest" bleeds '
        "whatever the header's other consumers leave"
    )
    bleed_temperature: VapourTemperature | None = entry(
        "The lowest saturation temperature that the consumers of this header's bleed can use. Colder vapour is "
        "reported as a broken limit"
    )
    line_loss: Difference | None = entry(
        "The fall in saturation temperature from the bodies that feed this header to its consumers. Default: "
        "plant.line_loss, if a body feeds the header"
    )
    live_steam: bool = entry(
        "Whether this header has its own supply of saturated live steam, apart from [steam], which gives as much as "
        "the header needs",
        False,
    )


@lru_cache(maxsize=256)
def _unwritten(name: str) -> Header:
    return Header(name=name)


class Ceiling(NamedTuple):
    """The nearest hotter header whose temperature is given, and the K that are lost on the way from it."""

    header: HeaderPart
    elevation: float = 0.0
    lines: float = 0.0

    @property
    def temperature(self) -> float:
        return (self.header.temperature or 0.0) - self.elevation - self.lines


class HeaderPart(Part):
    role = "header"

    def __init__(self, network: Network, number: int, table: Header) -> None:
        name, case = table.name, network.case
        self.number, self.table = number, table
        self.tag = str(number) if case.is_chain else name
        """What stands for it in labels."""
        is_last = name == CONDENSER and not case.is_chain
        steam = "Live steam" if len(network.givers[name]) == 1 else "Steam"
        label = steam if name == STEAM else "Last vapour" if is_last else f"Vapour {self.tag}"
        super().__init__(network, f"header_{number}", label, f"header.{name}", name)
        self.givers, self.takers = network.givers[name], network.takers[name]
        self.makers = [part for part in self.givers if part.is_main] or self.givers
        """The givers whose vapour passes the line."""
        has_bodies = any(isinstance(part, BodyPart) for part in self.givers)
        self.line_loss = case.plant.line_loss if table.line_loss is None and has_bodies else table.line_loss
        own = {STEAM: case.steam, CONDENSER: case.condenser}.get(name)
        if own and own.saturation and table.saturation:
            raise CaseError(f"{self.own_key('temperature')} and [{name}] say the same thing; drop one")
        self._level_table = own if own and not table.saturation else table
        self.temperature = self._level_table.saturation
        """K of saturation where its vapour is made, or None if that is solved for."""

    @classmethod
    def parts_of(cls, network: Network) -> Iterable[Part]:
        tables: dict[str, Header] = {}
        for table in network.tables.header:
            if tables.setdefault(table.name, table) is not table:
                raise CaseError(f'header.{table.name}: two [[header]] tables have the name "{table.name}"; join them')
        check_connected(network, tables)
        first = int(STEAM not in network.depths)
        return [
            cls(network, number, tables.get(name) or _unwritten(name))
            for number, name in enumerate(network.depths, first)
        ]

    def own_key(self, key: str) -> str:
        """The place in the case of a key of its [[header]] table."""
        return f"effect.{self.number}.{_EFFECT_KEYS[key]}" if self.case.is_chain else f"{self.key}.{key}"

    def level_key(self, key: str | None = None) -> str:
        """The place of its "temperature" or "pressure"; by default, of the one that the case gives."""
        key = key or ("pressure" if self._level_table.pressure else "temperature")
        return self.own_key(key) if self._level_table is self.table else f"{self.name}.{key}"

    @property
    def phrase(self) -> str:
        """Its name within a sentence."""
        if self.name == STEAM:
            return "the live steam"
        return f"the vapour of effect {self.number}" if self.case.is_chain else f'the vapour "{self.name}"'

    @cached_property
    def hottest(self) -> float | None:
        """K: its given temperature, or else the lowest that is given for a header which must be hotter."""
        if self.temperature is not None:
            return self.temperature
        above = [self.network.headers[hot].hottest for part in self.givers for hot, _ in part.falls()]
        return min(filter(None, above), default=None)

    def _ceiling(self, cold: float, known: dict[str, Ceiling | None]) -> Ceiling | None:
        """The tightest bound on its temperature. Elevations are taken at ``cold``, where they are least."""
        if self.name not in known:
            found = []
            for part in self.givers:
                for name, _ in part.falls():
                    hot = self.network.headers[name]
                    if above := Ceiling(hot) if hot.temperature else hot._ceiling(cold, known):
                        rise = part.least_elevation(cold) if isinstance(part, BodyPart) else 0.0
                        found.append(
                            Ceiling(above.header, above.elevation + rise, above.lines + (hot.line_loss or 0.0))
                        )
            known[self.name] = min(found, key=lambda ceiling: ceiling.temperature, default=None)
        return known[self.name]

    def check(self) -> None:
        if self.temperature is None or (ceiling := self._ceiling(self.temperature, {})) is None:
            return
        hot, span = ceiling.header, (ceiling.header.temperature or 0.0) - self.temperature
        top, bottom = (
            "the steam" if hot.name == STEAM else hot.phrase,
            "the condenser" if self.name == CONDENSER else self.phrase,
        )
        keys = "" if self.case.is_chain else f"{self.level_key()}: "
        if span <= 0:
            raise ImpossibleCase(
                f"{keys}{top} ({celsius(self.temperature + span)}) must be hotter than {bottom} "
                f"({celsius(self.temperature)}): there is no temperature difference to drive the heat"
            )
        if ceiling.temperature <= self.temperature:
            lines = f" with line losses ({ceiling.lines:.1f} K)" if ceiling.lines else ""
            raise ImpossibleCase(
                f"{keys}boiling-point elevation (at least {ceiling.elevation:.1f} K){lines} uses up the temperature "
                f"difference of {span:.1f} K between {top} and {bottom}; use hotter steam, a deeper vacuum or "
                "fewer effects"
            )

    def balance(self, rough: RoughBalance) -> None:
        givers, takers = self.givers, self.takers
        majors = [part for part in givers if not part.is_minor], [part for part in takers if not part.is_minor]
        if rough.is_ideal and all(majors):
            givers, takers = majors
        rough.require_flows(sum(map(rough.delivered, givers)), sum(map(rough.drawn, takers)), self.name)
        excess = rough.temperature(self.name) - (self.temperature or 0.0)
        rough.setting(self.level_key(), self.temperature is not None, excess / USUAL_DIFFERENCE)

    def add_units(self, station: Station) -> None:
        n, label = self.number, self.label
        made = [station.delivered[part.id] for part in self.makers]
        station.made[self.name] = made[0].state
        vapour = station.mix(self, f"vapour_mixer_{n}", f"{label} collector", made, label, one_pressure=True)
        if self.line_loss is not None:
            vapour = self._add_line(station, vapour)
        later = [part for part in self.givers if part not in self.makers]
        word = "flash" if all(part.is_minor for part in later) else "added vapour"
        inlets, mixer = (
            [vapour, *(station.delivered[part.id] for part in later)],
            f"{word.capitalize()} mixer {self.tag}",
        )
        vapour = station.mix(self, f"flash_mixer_{n}", mixer, inlets, f"{label} with {word}", one_pressure=True)
        station.offered[self.name] = vapour.state
        for state in (made[0].state, vapour.state):
            state.temperature_sat  # noqa: B018 - an on-demand property must exist before the model is compiled

        takers = sorted(self.takers, key=lambda part: part.is_main)
        branches = {self.port(part): Branch(f"{label} to {part.label}", self._start_of(part.id)) for part in takers}
        outlets = station.split(self, self.id, f"{label} header", vapour, branches)
        station.drawn |= {part.id: outlets[self.port(part)] for part in takers}

    def port(self, taker: Part) -> str:
        """The name of a taker's outlet on the header's splitter."""
        is_first = taker is next((part for part in self.takers if part.is_main), None)
        return "onward" if is_first else "bleed" if taker.role == "bleed" else taker.id

    def _start_of(self, taker_id: str) -> Start:
        name = self.name
        return lambda rough: RoughStream(rough.drawn(rough.network.part(taker_id)), rough.offered(name))

    def _add_line(self, station: Station, vapour: Outlet) -> Outlet:
        from idaes.models.unit_models import PressureChanger
        from idaes.models.unit_models.pressure_changer import ThermodynamicAssumption

        line = PressureChanger(
            property_package=station.fs.water, thermodynamic_assumption=ThermodynamicAssumption.adiabatic
        )
        station.add(self, f"line_{self.number}", f"Line {self.tag}", "line", line)
        station.connect(vapour, line.inlet)
        loss = station.variable(line, "temperature_loss", "K", "Fall of the saturation temperature")
        after = state_of(line.outlet).temperature_sat
        station.require("temperature_loss", after == station.made[self.name].temperature_sat - loss, line)
        name = self.name

        def start(rough: RoughBalance) -> RoughStream:
            return vapour.start(rough)._replace(temperature=rough.offered(name))

        return Outlet(line.outlet, VAPOUR, f"{self.label} after its line", start)

    def specify(self, station: Station) -> None:
        fix_if_given(station.made[self.name].temperature_sat, self.temperature)
        if self.line_loss is not None:
            station.block(f"line_{self.number}").temperature_loss.fix(self.line_loss)

    def share_bled(self, station: Station) -> float:
        """What its bleed, heaters and users take, over what its bodies, valves and machines give."""
        users = (part for part in self.takers if not (part.is_main or part.delivers or part.joins))
        given = sum(station.delivered[part.id].state.flow_mass.value for part in self.givers if not part.is_minor)
        return sum(station.drawn[part.id].state.flow_mass.value for part in users) / given if given > 0 else 0.0

    def faults(self, station: Station, probe: Probe) -> Iterator[Fault]:
        (lowest, highest), margin = water.PRESSURE_RANGE, 1.0 if probe.is_solved else 1.03
        # Between two given temperatures, one that has run away is only a symptom.
        if self.hottest is None and station.made[self.name].pressure.value * margin > highest:
            message = f"no steam up to {highest / 1e5:g} bar gets this duty through the surface"
            yield Fault(Cause.OUT_OF_RANGE, f"{message}; add surface, or feed less")
        is_end = self.temperature is None and not any(part.falls() for part in self.takers)
        if is_end and station.offered[self.name].pressure.value < lowest * margin:
            where = "" if self.name == CONDENSER else f" on {self.phrase}"
            message = f"no vacuum{where} gets this duty through the surface"
            yield Fault(Cause.OUT_OF_RANGE, f"{message}; add surface, use hotter steam, or feed or bleed less")
        if any(part.is_starved(station, probe) for part in self.takers):
            yield from self._shortage(station, probe)

    def _shortage(self, station: Station, probe: Probe) -> Iterator[Fault]:
        """Blame its own users if it has vapour for them to take, and otherwise the costliest bleed above it."""

        def taken(header: HeaderPart) -> float:
            return sum(station.drawn[part.id].state.flow_mass.value for part in header.takers if not part.is_main)

        depths, there = self.network.depths, station.offered[self.name].flow_mass.value
        above = [each for each in self.network.headers.values() if 0 < depths[each.name] < depths[self.name]]
        is_own = depths[self.name] > 0 and min(taken(self), there) > abs(probe.least_flow)
        header = self if is_own else max(above, key=lambda each: depths[each.name] * taken(each), default=None)
        if header is None or taken(header) <= abs(probe.least_flow):
            return
        users = [part for part in header.takers if not part.is_main]
        names, source = (
            listed(part.label for part in users),
            f"effect {header.tag}" if self.case.is_chain else header.phrase,
        )
        expected = [part.expected_draw() for part in users]
        bleed = f"the bleed from {source} ({tonnes(sum(expected)) + ' ' if all(expected) else ''}to {names})"
        advice = "bleed less, or from an earlier effect"
        if not is_own or taken(self) < there:
            yield Fault(
                Cause.VAPOUR_SHORTAGE,
                f"{bleed} leaves too little vapour for the later effects and their users; {advice}",
            )
            return
        digits = 2 if there < 0.95 * taken(self) < 2.5 else 3
        exact = f"the bleed from {source} ({tonnes(taken(self), digits)} to {names}) exceeds the effect's vapour"
        figures = f"{exact} ({tonnes(there, digits)}); {advice}" if self.name == CONDENSER else None
        yield Fault(Cause.VAPOUR_SHORTAGE, f"{bleed} exceeds the effect's vapour; {advice}", figures)

    def limits(self, station: Station, read: Reader) -> Iterator[Limit]:
        if self.table.bleed_temperature is not None:
            yield temperature_limit(station.offered[self.name], read, f"Bleed {self.tag}", self.table.bleed_temperature)

    def margins(self, station: Station, read: Reader) -> Iterator[Limit]:
        # A machine that is left to itself takes all that it can use, and leaves exactly nothing.
        left_to_itself = [each for each in self.network.machines if each.is_automatic and not each.is_free(station)]
        is_emptied = any(self.name in (each.draws, each.target) for each in left_to_itself)
        for part in self.takers:
            if part.is_main and not is_emptied and (len(self.takers) > 1 or self.network.joining(part)):
                yield Limit(
                    "vapour_left", self.label, "kg/h", [HOUR * read(station.drawn[part.id].state.flow_mass)], 1.0
                )

    def rows(self, station: Station) -> Iterator[tuple[str, Row]]:
        made, offered = station.made[self.name], station.offered[self.name]
        saturation = offered.temperature_sat.value
        yield "headers", {
            "name": self.name,
            "temperature_C": made.temperature_sat.value - ZERO_CELSIUS,
            "pressure_kPa": made.pressure.value / 1e3,
            "offered_temperature_C": saturation - ZERO_CELSIUS,
            "flow_kg_h": max(offered.flow_mass.value, 0.0) * HOUR,
            "id": self.id,
        }  # fmt: skip
        liquid = water.liquid_enthalpy(saturation)
        for part in sorted(self.takers, key=lambda part: not part.is_main):
            state = station.drawn[part.id].state
            flow = max(state.flow_mass.value, 0.0)
            yield "vapours", {
                "vapour": self.place,
                "user": part.label,
                "temperature_C": saturation - ZERO_CELSIUS,
                "flow_kg_h": flow * HOUR,
                "heat_kW": flow * (state.enth_mass.value - liquid) / 1e3,
                "header": self.name,
                "role": part.role,
                "id": part.id,
            }  # fmt: skip

    @property
    def place(self) -> int | str:
        """What stands for it in a result's column ``vapour``: a chain's number, or a network's name."""
        return self.number if self.case.is_chain else self.name


def temperature_limit(vapour: Component, read: Reader, where: str, least: float) -> Limit:
    """Make the limit that a taker sets on the saturation temperature of its vapour's state."""
    saturation = read(vapour.temperature_sat) - ZERO_CELSIUS
    breach = "its vapour is at {value:.1f} degC, which breaks the limit of at least {limit:.1f} degC that it needs"
    return Limit("bleed_temperature", where, "degC", [saturation], least - ZERO_CELSIUS, breach=breach)
