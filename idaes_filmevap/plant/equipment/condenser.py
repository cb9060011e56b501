"""The condenser, which takes what is left of the header "condenser", and its vacuum pump."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated

from idaes_filmevap import defaults
from idaes_filmevap.case.phrases import celsius, tonnes
from idaes_filmevap.case.table import entry
from idaes_filmevap.case.value_types import CONDENSER, Difference, quantity
from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.maths import Number
from idaes_filmevap.errors import CaseError, ImpossibleCase
from idaes_filmevap.findings import Finding, caution, note
from idaes_filmevap.io import quantities
from idaes_filmevap.io.units import ATMOSPHERE
from idaes_filmevap.plant.equipment.body_results import LEAST_DIFFERENCE
from idaes_filmevap.plant.equipment.header import Saturated
from idaes_filmevap.plant.equipment.part import HOUR, Cause, Fault, Part, Probe, idle
from idaes_filmevap.plant.limit import Limit
from idaes_filmevap.plant.streams import COOLING_WATER, Outlet, fix_if_given
from idaes_filmevap.readers import Component, Reader, value_of
from idaes_filmevap.results.records import Row

if TYPE_CHECKING:
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
    from idaes_filmevap.plant.network import Network
    from idaes_filmevap.plant.station import Station

# K. Below this, a kg of vapour takes more than about 190 kg of cooling water.
_LITTLE_WARMING = 3.0
PUMP = "vacuum_pump"


class Condenser(Saturated):
    """The condenser, and the last effect's vapour that goes to it. In a network that is the header "condenser"."""

    water_temperature: Annotated[float, quantity(quantities.TEMPERATURE, 1, 95, "degC")] | None = entry(
        "The inlet temperature of the cooling water; giving it adds a direct-contact condenser and a vacuum pump to "
        "the model. Default 25 degC if the case has [economics], and otherwise neither is modelled"
    )
    approach: Difference = entry(
        "How far below the vapour's saturation temperature the cooling water leaves the condenser",
        defaults.DEFAULT_CONDENSER_APPROACH,
    )
    volume: Annotated[float, quantity(quantities.VOLUME, 0.01, 1e5, "m3")] = entry(
        "The volume of the vessels and pipes under vacuum, which sets the air leakage that the vacuum pump must remove",
        defaults.DEFAULT_VACUUM_VOLUME,
    )


class CondenserPart(Part):
    role = "condenser"
    is_main = True
    draws = CONDENSER

    def __init__(self, network: Network) -> None:
        super().__init__(network, CONDENSER, "Condenser", CONDENSER)
        self.table, self.water_temperature = network.case.condenser, network.case.cooling_water_temperature
        """K, or None if the vapour only leaves the station."""

    @classmethod
    def parts_of(cls, network: Network) -> Iterable[Part]:
        return [cls(network)] if CONDENSER in network.givers else []

    def _is_too_warm(self, saturation: float) -> bool:
        return self.water_temperature is not None and saturation - self.table.approach <= self.water_temperature + 0.1

    def check(self) -> None:
        header = self.network.headers[CONDENSER]
        if self.case.limits.cooling_water_approach is not None and self.water_temperature is None:
            raise CaseError("limits.cooling_water_approach needs condenser.water_temperature; add it")
        if header.temperature and self._is_too_warm(saturation := header.temperature - (header.line_loss or 0.0)):
            raise ImpossibleCase(
                f"the cooling water ({celsius(self.water_temperature or 0.0)}) is too warm for this vacuum: the vapour "
                f"condenses at {celsius(saturation)}, and the water leaves {self.table.approach:g} K below that; raise "
                "condenser.pressure, or lower condenser.water_temperature"
            )

    def idle_keys(self) -> Iterator[Finding]:
        if self.water_temperature is None:
            keys = [f"condenser.{key}" for key in self.table.typed("approach", "volume")]
            yield from idle(keys, "without condenser.water_temperature, the condenser is not modelled")
        elif self.table.water_temperature is None:
            yield note("Condenser", f"condenser.water_temperature is taken as {celsius(self.water_temperature)}")

    def add_units(self, station: Station) -> None:
        from idaes_filmevap.unit_models import DirectContactCondenser, VacuumPump

        if self.water_temperature is not None:
            unit = DirectContactCondenser(steam_property_package=station.fs.water)
            station.add(self, self.id, self.label, "condenser", unit)
            pump = station.add(self, PUMP, "Vacuum pump", "pump", VacuumPump())
            station.require("vacuum", pump.pressure[0] == unit.vapor.pressure[0])

    def connect(self, station: Station) -> None:
        inlets = [station.drawn[self.id], *(station.delivered[part.id] for part in self.network.joining(self))]
        stream = "Vapour to Condenser, with flash"
        vapour = station.mix(self, "condenser_mixer", "Condenser mixer", inlets, stream, one_pressure=True)
        if self.water_temperature is None:
            station.release(self, vapour, "Condenser")
            return
        unit = station.block(self.id)
        station.connect(vapour, unit.vapor)
        station.connect(
            station.supply("cooling_water", COOLING_WATER, "Cooling water", "Condenser", vapour.start), unit.water
        )
        station.release(self, Outlet(unit.outlet, COOLING_WATER, "Warm water", vapour.start), "Condenser")

    def specify(self, station: Station) -> None:
        if (temperature := self.water_temperature) is None:
            return
        cooling, pump = station.supplies["Condenser"][0], station.block(PUMP)
        fix_if_given(cooling.pressure, ATMOSPHERE)
        fix_if_given(cooling.enth_mass, water.subcooled_enthalpy(temperature, ATMOSPHERE))
        fix_if_given(station.block(self.id).approach, self.table.approach)
        # The air leaves a counter-current condenser where the cold water enters.
        fix_if_given(pump.vent_temperature[0], temperature + self.table.approach)
        fix_if_given(pump.volume, self.table.volume)

    def start(self, station: Station, rough: RoughBalance) -> None:
        if self.water_temperature is not None:
            unit, pump = station.block(self.id), station.block(PUMP)
            unit.estimate()
            pump.pressure[0].set_value(unit.vapor.pressure[0].value, skip_validation=True)
            pump.estimate()

    def power(self, station: Station) -> Iterable[Component]:
        return [] if self.water_temperature is None else [station.block(PUMP).work_mechanical[0]]

    def costed(self, station: Station) -> Iterable[tuple[Component, dict[str, object]]]:
        return [(station.block(PUMP), {})]

    def is_starved(self, station: Station, probe: Probe) -> bool:
        return station.drawn[self.id].state.flow_mass.value < -abs(probe.least_flow)

    def faults(self, station: Station, probe: Probe) -> Iterator[Fault]:
        saturation = station.offered[CONDENSER].temperature_sat.value - (0.0 if probe.is_solved else 0.5)
        if self.network.headers[CONDENSER].temperature is None and self._is_too_warm(saturation):
            yield Fault(
                Cause.OUT_OF_RANGE,
                "the cooling water is too warm for the vacuum that this duty needs; add surface, use hotter steam, "
                "feed less, or lower condenser.water_temperature",
            )

    def limits(self, station: Station, read: Reader) -> Iterator[Limit]:
        if least := self.case.limits.cooling_water_approach:
            approach = read(station.offered[CONDENSER].temperature_sat) - self.water_temperature
            yield Limit("cooling_water_approach", self.label, "K", [approach], least)

    def margins(self, station: Station, read: Reader) -> Iterator[Limit]:
        if self.water_temperature is not None:
            yield Limit("water_warming", self.label, "K", [self._warming(station, read)], LEAST_DIFFERENCE)

    def _warming(self, station: Station, read: Reader) -> Number:
        """K by which the cooling water warms."""
        return read(station.offered[CONDENSER].temperature_sat) - self.table.approach - (self.water_temperature or 0.0)

    def rows(self, station: Station) -> Iterator[tuple[str, Row]]:
        if self.water_temperature is None:
            return
        unit, pump = station.block(self.id), station.block(PUMP)
        water_flow = max(unit.properties_water[0].flow_mass.value, 0.0)
        yield "equipment", self.vapour_row(unit.properties_vapor[0]) | {"water_kg_h": water_flow * HOUR}
        air, power = pump.air_flow[0].value * HOUR, pump.work_mechanical[0].value / 1e3
        yield "equipment", {"unit": station.units[PUMP].label, "id": PUMP, "air_kg_h": air, "power_kW": power}

    def findings(self, station: Station) -> Iterator[Finding]:
        if self.water_temperature is not None:
            yield from (caution(station.units[PUMP].label, text) for text in station.block(PUMP).warnings())
            if (warming := self._warming(station, value_of)) < _LITTLE_WARMING:
                flow = tonnes(station.block(self.id).properties_water[0].flow_mass.value)
                message = f"the cooling water warms by only {warming:.2g} K, so it takes {flow}"
                yield caution(self.label, f"{message}; check that the site has so much, or use less vacuum")
