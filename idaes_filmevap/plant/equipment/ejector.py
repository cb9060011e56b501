"""A thermocompressor: a steam jet that lifts vapour with motive steam."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated, ClassVar

import numpy as np

from idaes_filmevap.case.table import Alternatives, entry
from idaes_filmevap.case.value_types import VapourPressure, choice, number
from idaes_filmevap.correlations import equipment, water
from idaes_filmevap.correlations.maths import Number
from idaes_filmevap.errors import ImpossibleCase
from idaes_filmevap.findings import Finding, caution
from idaes_filmevap.plant.equipment.part import HOUR, Cause, Fault, Part, Probe
from idaes_filmevap.plant.equipment.recompression import MachinePart, Recompression
from idaes_filmevap.plant.streams import VAPOUR, fix_if_given
from idaes_filmevap.readers import Component
from idaes_filmevap.results.records import Row

if TYPE_CHECKING:
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
    from idaes_filmevap.plant.network import Network
    from idaes_filmevap.plant.station import Station


class Thermocompressor(Recompression):
    """A steam ejector, whose saturated motive steam counts as live steam. For several, write [[thermocompressor]]."""

    ALTERNATIVES: ClassVar[Alternatives] = (*Recompression.ALTERNATIVES, ("motive_ratio", "correlation"))
    motive_pressure: VapourPressure = entry(
        "The pressure of the saturated motive steam, absolute unless marked as gauge", ...
    )
    motive_ratio: Annotated[float, number(0.01, 50)] | None = entry(
        "The mass of motive steam for each unit mass of vapour entrained, as a vendor quotes it. Leave it out to use "
        "a correlation"
    )
    correlation: Annotated[str, choice("el_dessouky", "truffault")] | None = entry(
        "The correlation that predicts the ratio of motive steam to entrained vapour, in place of motive_ratio. "
        'Default "el_dessouky"; "truffault" is for suction near or above 1 bar'
    )


class EjectorPart(MachinePart):
    TABLE, LABEL = "thermocompressor", "Thermocompressor"
    table: Thermocompressor

    @classmethod
    def parts_of(cls, network: Network) -> Iterable[Part]:
        return [cls(network, number, table) for number, table in enumerate(network.tables.ejectors, 1)]

    def check(self) -> None:
        super().check()
        chest, suction = (self.network.headers[name].temperature for name in (self.target, self.source))
        if chest is None:
            return
        motive, discharge = self.table.motive_pressure, water.saturation_pressure(chest)
        if motive <= discharge:
            raise ImpossibleCase(
                f"{self.key}.motive_pressure ({motive / 1e5:.3g} bar) must be above that of "
                f"the chest it feeds ({discharge / 1e5:.3g} bar)"
            )
        is_truffault = self.table.correlation == "truffault" and suction is not None
        if is_truffault and equipment.truffault_entrainment(motive, discharge, chest, suction) <= 1e-3:
            raise ImpossibleCase(f"{self.key}.motive_pressure is too low for this lift; raise it")

    def _rough_ratio(self, rough: RoughBalance) -> Number:
        if self.table.motive_ratio or rough.is_ideal:
            return self.table.motive_ratio or 1.0
        suction, motive = rough.offered(self.source), self.table.motive_pressure
        chest = np.maximum(rough.offered(self.target), suction + 0.5)
        if self.table.correlation == "truffault":
            return 1 / np.maximum(equipment.truffault_entrainment(motive, rough.pressure(chest), chest, suction), 0.05)
        return equipment.el_dessouky_ratio(motive, rough.pressure(chest), rough.pressure(suction), suction)

    def balance(self, rough: RoughBalance) -> None:
        self.balance_flow(rough, 1 + self._rough_ratio(rough))
        rough.live_steam.append(rough.delivered(self) - rough.drawn(self))

    def add_units(self, station: Station) -> None:
        from idaes_filmevap import unit_models

        correlation = None if self.table.motive_ratio else self.table.correlation or "el_dessouky"
        unit = unit_models.Thermocompressor(steam_property_package=station.fs.water, correlation=correlation)
        station.add(self, self.id, self.label, "thermocompressor", unit)
        discharge = station.delivered[self.id] = self.discharge(unit.discharge, f"Ejector discharge{self.tag}")
        motive = station.supply(
            f"motive_steam{self.suffix}", VAPOUR, f"Motive steam{self.tag}", "Live steam", discharge.start
        )
        station.saturate(motive.port, "vapor")
        station.connect(motive, unit.motive)

    def connect(self, station: Station) -> None:
        self.connect_suction(station, station.block(self.id).suction)

    def specify(self, station: Station) -> None:
        super().specify(station)
        station.block(f"motive_steam{self.suffix}").pressure.fix(self.table.motive_pressure)
        fix_if_given(station.block(self.id).motive_ratio[0], self.table.motive_ratio)

    def start(self, station: Station, rough: RoughBalance) -> None:
        station.block(self.id).estimate()

    def costed(self, station: Station) -> Iterable[tuple[Component, dict[str, object]]]:
        return [(station.block(self.id), {})]

    def faults(self, station: Station, probe: Probe) -> Iterator[Fault]:
        yield from super().faults(station, probe)
        unit = station.block(self.id)
        # A plant whose temperatures have crossed has another fault, which another part names.
        lifts = unit.discharge.pressure[0].value > unit.suction.pressure[0].value
        if lifts and (reason := unit.impossibility()):
            yield Fault(Cause.MACHINE, f"{self.key}: {reason}")

    def rows(self, station: Station) -> Iterator[tuple[str, Row]]:
        unit = station.block(self.id)
        motive = {"motive_kg_h": unit.motive.flow_mass[0].value * HOUR, "motive_ratio": unit.motive_ratio[0].value}
        yield "equipment", self.lift_row(unit.suction, unit.discharge) | motive

    def findings(self, station: Station) -> Iterator[Finding]:
        return (caution(self.label, text) for text in station.block(self.id).warnings())
