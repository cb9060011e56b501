"""A juice heater, on the station's own juice or on another.

In a design, a heater must do what the case asks. In a rating it does what its vapour allows: it may fall short of
its outlet temperature, which breaks a limit, or stand idle.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated, ClassVar, Self

import numpy as np
from pydantic import model_validator

from idaes_filmevap.case.phrases import celsius
from idaes_filmevap.case.table import Alternatives, Table, entry
from idaes_filmevap.case.value_types import (
    Area,
    Brix,
    Coefficient,
    EffectNumber,
    JuiceFlow,
    JuiceTemperature,
    Names,
    Place,
    Shares,
    quantity,
)
from idaes_filmevap.correlations import film_limits, surfactants
from idaes_filmevap.correlations.maths import ZERO_CELSIUS, smooth_max, smooth_min
from idaes_filmevap.correlations.ranges import Departure
from idaes_filmevap.errors import CaseError, ImpossibleCase
from idaes_filmevap.findings import Finding, caution
from idaes_filmevap.io import quantities
from idaes_filmevap.plant.equipment.feed import specify_juice
from idaes_filmevap.plant.equipment.part import HOUR, Cause, Fault, Part, Probe, idle, numbered
from idaes_filmevap.plant.initialization.rough_balance import LATENT_HEAT
from idaes_filmevap.plant.limit import Limit
from idaes_filmevap.plant.streams import JUICE, Outlet, RoughStream, fix_if_given
from idaes_filmevap.readers import Component, Reader
from idaes_filmevap.results.records import Row

if TYPE_CHECKING:
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
    from idaes_filmevap.plant.network import Network
    from idaes_filmevap.plant.station import Station

# K. A heater whose surface is not given is taken to come this near to its vapour, and no nearer.
_CLOSEST_APPROACH = 0.05
_SHORTFALL = (
    "it cannot reach its outlet temperature of {limit:.1f} degC: its vapour lets it reach {value:.1f} degC at most"
)


class Heater(Table):
    """A juice heater. Those without after, juice or flow heat the station's feed, in the order of the file."""

    ALTERNATIVES: ClassVar[Alternatives] = (("outlet_temperature", "approach", "area"),)
    name: str | None = entry(
        "The name of the heater in reports, by which a network's bodies and heaters can also take its juice"
    )
    vapour: Place = entry(
        'The vapour that condenses in the heater, named by its header or by the effect or body that makes it. "steam" '
        "is the live steam",
        ...,
    )
    after: EffectNumber | None = entry("In a chain, the number of the effect whose outgoing juice the heater heats")
    juice: Names | None = entry(
        "In a network, the feed, body or heater from which this heater takes its juice. The sources in a list mix"
    )
    juice_share: Shares | None = entry(
        "In a network, the share of its source's juice that this heater takes. Leave it out for one taker of "
        "each source, which gets the rest"
    )
    outlet_temperature: JuiceTemperature | None = entry(
        "The temperature at which the juice leaves the heater. Give one of outlet_temperature, approach and area"
    )
    approach: Annotated[float, quantity(quantities.TEMPERATURE_DIFFERENCE, 0.1, 100, "K")] | None = entry(
        "How far below the saturation temperature of the heating vapour the juice leaves the heater, in place of "
        "outlet_temperature"
    )
    area: Area | None = entry(
        "The heating surface of the heater, in place of outlet_temperature, which is then solved for. It needs u"
    )
    u: Coefficient | None = entry(
        "The overall heat-transfer coefficient of the heater. Without it, the heater's area and capital cost are not "
        "calculated"
    )
    existing: bool = entry(
        "Whether the heater is already built, and so costs no capital. An existing heater needs area and u", False
    )
    juice_side_coefficient: Coefficient | None = entry(
        "The heat-transfer coefficient on the juice side of the heater without a surfactant, which must be above u. "
        "Only properties.surfactant_in_heaters uses it"
    )
    flow: JuiceFlow | None = entry(
        "The flow of an outside juice, such as raw juice, that the heater heats in place of the station's own. It "
        "needs inlet_temperature"
    )
    inlet_temperature: JuiceTemperature | None = entry(
        "The temperature at which an outside juice, given by flow, enters the heater"
    )
    brix: Brix | None = entry("The Brix of an outside juice, given by flow. Default: feed.brix")

    @model_validator(mode="after")
    def _check_complete(self) -> Self:
        if not self.given(*self.ALTERNATIVES[0]):
            raise CaseError("add one of outlet_temperature, approach and area")
        if self.u is None and (needs := self.given("area", "juice_side_coefficient")):
            raise CaseError(f"{needs[0]} needs u too")
        if self.existing and self.area is None:
            raise CaseError("an existing heater has the surface that it has; give its area and u")
        if self.juice_side_coefficient is not None and self.juice_side_coefficient <= (self.u or 0.0):
            raise CaseError("juice_side_coefficient must be above u, of which it is a part")
        if self.given("flow", "inlet_temperature", "brix") and len(self.given("flow", "inlet_temperature")) < 2:
            raise CaseError("another juice needs flow and inlet_temperature; the station's own feed takes neither")
        if self.flow is not None and (own := self.given("juice", "after", "juice_share")):
            raise CaseError(f"{own[0]} is for the station's own juice, and flow for another; drop one")
        if self.juice_share is not None and self.juice is None:
            raise CaseError("juice_share needs juice, the source of which it is a share")
        return self


class HeaterPart(Part):
    role = "heater"
    is_minor = True

    def __init__(self, network: Network, number: int, table: Heater) -> None:
        name = (table.name or f"Heater {number}").strip()
        label = numbered("heater", number, network.case.heater[number - 1].name)
        super().__init__(network, f"heater_{number}", label, f"heater.{number}", name)
        self.number, self.table, self.is_existing = number, table, table.existing
        self.header = self.draws = network.vapour_at(table.vapour, f"{self.key}.vapour")
        self.juice, self.juice_share = table.juice or (), table.juice_share
        self.gives_juice = table.flow is None
        self.is_on_feed = self.gives_juice and not table.juice

    @classmethod
    def parts_of(cls, network: Network) -> Iterable[Part]:
        return [cls(network, number, table) for number, table in enumerate(network.tables.heater, 1)]

    @property
    def is_for_others(self) -> bool:  # type: ignore[override]
        return not self.gives_juice

    @property
    def _is_costed(self) -> bool:
        return self.case.economics is not None and self.table.u is not None and not self.table.existing

    @property
    def _other_juice(self) -> RoughStream:
        flow, brix = self.table.flow or 0.0, self.table.brix or self.case.feed.brix
        return RoughStream(flow, self.table.inlet_temperature, flow * brix / 100)

    def _known_inlet(self) -> float | None:
        """K: the least that its juice can come at, where the case alone tells."""
        if not self.gives_juice:
            return self.table.inlet_temperature
        source, *others = self.network.juice.sources_of(self)
        if isinstance(source, HeaterPart) and not others:
            return source.table.outlet_temperature or source._known_inlet()
        return next((feed.table.temperature for feed in self.network.feeds if feed is source and not others), None)

    def check(self) -> None:
        inlet, outlet, header = self._known_inlet(), self.table.outlet_temperature, self.network.headers[self.header]
        if self.case.properties.surfactant_in_heaters and self.table.u and self.table.juice_side_coefficient is None:
            raise CaseError(f"{self.key}: properties.surfactant_in_heaters needs its juice_side_coefficient")
        if self.network.is_rating and self.gives_juice:
            return
        if inlet and outlet and outlet < inlet:
            raise ImpossibleCase(f"{self.label} would cool its juice from {celsius(inlet)} to {celsius(outlet)}")
        if not self.network.is_rating and header.hottest and header.hottest <= (outlet or inlet or 0.0):
            raise ImpossibleCase(
                f"{self.label} cannot heat juice at {celsius(outlet or inlet or 0.0)}: {header.phrase} is at "
                f"{celsius(header.hottest)} at most; use an earlier vapour, or ask for less"
            )

    def idle_keys(self) -> Iterator[Finding]:
        if not self.case.properties.surfactant_in_heaters:
            keys = [f"{self.key}.{key}" for key in self.table.typed("juice_side_coefficient")]
            yield from idle(keys, "properties.surfactant_in_heaters is not set", "note")
        if self.table.existing and self.case.economics is None:
            yield from idle([f"{self.key}.existing"], "without [economics] there is no capital", "note")

    def expected_draw(self) -> float:
        feed, table, inlet = self.case.feed, self.table, self._known_inlet()
        flow = feed.flow if self.is_on_feed else table.flow
        if not (flow and inlet and table.outlet_temperature):
            return 0.0
        w, enthalpy = (table.brix or feed.brix) / 100, self.case.juice.enthalpy
        return max(flow * (enthalpy(w, table.outlet_temperature) - enthalpy(w, inlet)) / LATENT_HEAT, 0.0)

    def coefficient(self) -> float | None:
        """Its overall coefficient, with a surfactant's thinner boundary layer if the case asks for it."""
        case, table = self.case, self.table
        if not case.properties.surfactant_in_heaters or table.u is None or table.juice_side_coefficient is None:
            return table.u
        state = (table.brix or case.feed.brix) / 100, table.inlet_temperature or case.feed.temperature
        plain = type(case.juice)().surface_tension(*state), film_limits.DEFAULT_CONTACT_ANGLE
        ratio = surfactants.boundary_layer_ratio(case.juice.surface_tension(*state), case.contact_angle, *plain)
        return 1 / (1 / table.u - (1 - ratio) / table.juice_side_coefficient)

    def balance_juice(self, rough: RoughBalance, inflows: list[RoughStream]) -> RoughStream:
        (juice,), table, steam = inflows, self.table, rough.offered(self.header)
        capacity = rough.heat_capacity_flow(juice)
        if table.area is not None:
            remaining = np.exp(-(table.u or 0.0) * table.area / np.maximum(capacity, 1e-6))
            outlet = steam - (steam - juice.temperature) * remaining
        else:
            outlet = table.outlet_temperature or steam - table.approach
        if not rough.is_ideal:
            outlet = np.maximum(np.minimum(outlet, steam) if self.network.is_rating else outlet, juice.temperature)
        rough.require_flows(rough.drawn(self), capacity * (outlet - juice.temperature) / rough.latent_heat(steam))
        rough.condensate[self.id] = RoughStream(rough.drawn(self), steam)
        return juice._replace(temperature=outlet)

    def balance(self, rough: RoughBalance) -> None:
        if not self.gives_juice:
            rough.juice[f"other>{self.id}"] = self._other_juice
            rough.juice[self.id] = self.balance_juice(rough, [self._other_juice])

    def add_units(self, station: Station) -> None:
        from idaes_filmevap.property_packages.si import unitless
        from idaes_filmevap.unit_models.heater import CORNER, JuiceHeater

        unit = station.add(self, self.id, self.label, "heater", JuiceHeater(**station.packages))
        station.condensate[self.id] = self.condensate_outlet(unit.condensate)
        if self.table.area is not None:
            unit.add_surface(can_idle=self.network.is_rating)
            return
        if self._is_costed:
            unit.add_coefficient()
        if self.network.is_rating:
            steam = unitless(unit.properties_steam[0].temperature_sat)
            setting = unitless(
                station.variable(unit, "setting", "K", "The outlet temperature or the approach asked for")
            )
            wanted = steam - setting if self.table.approach else smooth_min(setting, steam - _CLOSEST_APPROACH, CORNER)
            reached = smooth_max(wanted, unitless(unit.properties_inlet[0].temperature), CORNER)
            station.require("outlet", unitless(unit.properties_outlet[0].temperature) == reached, unit)

    def pass_juice(self, station: Station, inlets: list[Outlet]) -> Outlet:
        unit, part_id = station.block(self.id), self.id
        station.connect(inlets[0], unit.inlet)
        return Outlet(unit.outlet, JUICE, f"Juice from {self.label}", lambda rough: rough.juice[part_id])

    def connect(self, station: Station) -> None:
        station.connect(station.drawn[self.id], station.block(self.id).steam)
        if not self.gives_juice:
            name, key = f"other_juice_{self.number}", f"other>{self.id}"
            juice = station.supply(name, JUICE, f"Juice to {self.label}", self.label, lambda rough: rough.juice[key])
            station.release(self, self.pass_juice(station, [juice]), self.label)

    def specify(self, station: Station) -> None:
        unit, table = station.block(self.id), self.table
        if table.area is not None or self._is_costed:
            unit.overall_heat_transfer_coefficient.fix(self.coefficient())
        if table.area is not None:
            unit.area.fix(table.area)
        elif self.network.is_rating:
            unit.setting.fix(table.outlet_temperature or table.approach)
        else:
            fix_if_given(unit.properties_outlet[0].temperature, table.outlet_temperature)
            fix_if_given(unit.approach[0], table.approach)
        if table.flow is not None and table.inlet_temperature is not None:
            other_juice = station.block(f"other_juice_{self.number}").properties[0]
            specify_juice(other_juice, table.flow, table.brix or self.case.feed.brix, table.inlet_temperature)

    def start(self, station: Station, rough: RoughBalance) -> None:
        from idaes_filmevap.property_packages.si import guess

        unit = station.block(self.id)
        guess(unit.approach[0], rough.offered(self.header) - rough.juice[self.id].temperature)
        unit.estimate()

    def costed(self, station: Station) -> Iterable[tuple[Component, dict[str, object]]]:
        return [(station.block(self.id), {})] if self._is_costed else []

    def _temperatures(self, station: Station) -> tuple[float, float, float]:
        """K of the juice that enters, of that which leaves, and of the vapour."""
        unit = station.block(self.id)
        inlet, outlet = unit.properties_inlet[0].temperature.value, unit.properties_outlet[0].temperature.value
        return inlet, outlet, unit.properties_steam[0].temperature_sat.value

    def falls_short(self, station: Station) -> bool:
        """Whether it misses its outlet temperature, as only that of a rating can."""
        wanted = self.table.outlet_temperature
        return self.network.is_rating and wanted is not None and self._temperatures(station)[1] < wanted - 0.01

    def faults(self, station: Station, probe: Probe) -> Iterator[Fault]:
        if self.network.is_rating:
            return
        (inlet, outlet, steam), phrase = self._temperatures(station), self.network.headers[self.header].phrase
        if outlet < inlet - 1e-6:
            why = "its outlet_temperature" if self.table.outlet_temperature else f"{phrase} can make it"
            message = f"{self.label} would cool its juice, which comes hotter than {why}"
            yield Fault(Cause.HEATER, message, f"{message}: from {celsius(inlet)} to {celsius(outlet)}")
        elif outlet >= steam and self.table.outlet_temperature:
            start, advice = (
                f"{self.label} cannot reach {celsius(outlet)}: {phrase} is",
                "use an earlier vapour, or ask for less",
            )
            yield Fault(Cause.HEATER, f"{start} too cold; {advice}", f"{start} at {celsius(steam)}; {advice}")

    def limits(self, station: Station, read: Reader) -> Iterator[Limit]:
        unit, wanted = station.block(self.id), self.table.outlet_temperature
        if wanted is None:
            return
        if self.falls_short(station):
            reached = [read(unit.properties_outlet[0].temperature) - ZERO_CELSIUS]
            yield Limit("heater_outlet", self.label, "degC", reached, wanted - ZERO_CELSIUS, breach=_SHORTFALL)
        elif not (self.network.is_rating and self._temperatures(station)[0] >= wanted):
            yield Limit("heater_approach", self.label, "K", [read(unit.approach[0])], self.case.limits.heater_approach)

    def margins(self, station: Station, read: Reader) -> Iterator[Limit]:
        unit = station.block(self.id)
        # Two heaters that share a vapour and an approach leave the second exactly nothing to do.
        sources = self.network.juice.sources_of(self)
        has_twin = any(isinstance(source, HeaterPart) and source.header == self.header for source in sources)
        if not has_twin and not (self.table.outlet_temperature and unit.properties_inlet[0].temperature.fixed):
            yield self.rise_limit(station, read, 0.0 if self.table.outlet_temperature else 0.01)

    def rise_limit(self, station: Station, read: Reader, least: float) -> Limit:
        """Make the limit that it heats its juice by at least so many kelvins."""
        unit = station.block(self.id)
        rise = read(unit.properties_outlet[0].temperature) - read(unit.properties_inlet[0].temperature)
        return Limit("temperature_rise", self.label, "K", [rise], least)

    def rows(self, station: Station) -> Iterator[tuple[str, Row]]:
        unit, coefficient = station.block(self.id), self.coefficient()
        inlet, outlet, steam = self._temperatures(station)
        can_be_sized = coefficient and outlet < steam and not self.falls_short(station)
        yield "heaters", {
            "heater": self.label,
            "vapour": self.network.headers[self.header].place,
            "juice_kg_h": unit.properties_inlet[0].flow_and_solids()[0] * HOUR,
            "inlet_temperature_C": inlet - ZERO_CELSIUS,
            "outlet_temperature_C": outlet - ZERO_CELSIUS,
            "steam_temperature_C": steam - ZERO_CELSIUS,
            "steam_kg_h": unit.properties_steam[0].flow_mass.value * HOUR,
            "duty_kW": unit.heat_duty[0].value / 1e3,
            "u_W_m2K": coefficient,
            "area_m2": self.table.area or (unit.required_area(coefficient) if can_be_sized else None),
            "id": self.id,
        }  # fmt: skip

    def findings(self, station: Station) -> Iterator[Finding]:
        inlet, outlet, _ = self._temperatures(station)
        if self.network.is_rating and outlet - inlet < 0.01 and not self.falls_short(station):
            keys = ", ".join(
                f"{self.key}.{key}" for key in self.table.typed(*self.table.ALTERNATIVES[0], "u", "vapour")
            )
            message = f"it stands idle, since its juice comes at {celsius(inlet)}, as hot as it could make it"
            yield caution(self.label, f"{message}; check {keys}")
        if self.table.flow is None and outlet > (self.case.limits.juice_temperature or np.inf) + 0.01:
            message = f"it heats the juice to {celsius(outlet)}, above limits.juice_temperature"
            yield caution(self.label, f"{message}, which holds only in the bodies")

    def departures(self, station: Station) -> Iterable[tuple[Departure, float]]:
        return [(departure, 0.0) for departure in station.block(self.id).departures()]
