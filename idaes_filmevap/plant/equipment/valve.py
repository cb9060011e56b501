"""A valve that lets vapour down from one header to a colder one. It keeps the enthalpy, and never runs backward."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from idaes_filmevap.case.phrases import celsius
from idaes_filmevap.case.table import Table, entry
from idaes_filmevap.case.value_types import CONDENSER, STEAM, ColderPlace, FlowOrZero, Place
from idaes_filmevap.errors import ImpossibleCase
from idaes_filmevap.plant.equipment.part import HOUR, Cause, Fault, Part, Probe, numbered
from idaes_filmevap.plant.limit import Limit
from idaes_filmevap.plant.streams import fix_if_given
from idaes_filmevap.readers import Reader
from idaes_filmevap.results.records import Row

if TYPE_CHECKING:
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
    from idaes_filmevap.plant.network import Network
    from idaes_filmevap.plant.station import Station


class Valve(Table):
    """A valve that lets steam or vapour down from one header of a network to a colder one."""

    name: str | None = entry("The name of the valve in reports")
    source: Place = entry(
        "The header from which the valve draws. A body's name stands for the header that receives its vapour",
        ...,
        alias="from",
    )
    to: ColderPlace = entry(
        "The header, at a lower pressure, that the valve feeds. A body's name stands for the header that receives its "
        "vapour",
        ...,
    )
    flow: FlowOrZero | None = entry(
        "The flow through the valve. Leave it out, and the valve passes whatever holds a header at the pressure that "
        "the case gives it"
    )


class ValvePart(Part):
    role = "valve"
    draws_key = "from"

    def __init__(self, network: Network, number: int, table: Valve) -> None:
        super().__init__(network, f"valve_{number}", numbered("valve", number, table.name), f"valve.{number}")
        self.table = table
        self.source = self.draws = network.vapour_at(table.source, f"{self.key}.from")
        self.target = self.delivers = network.vapour_at(table.to, f"{self.key}.to")

    @classmethod
    def parts_of(cls, network: Network) -> Iterable[Part]:
        return [cls(network, number, table) for number, table in enumerate(network.tables.valve, 1)]

    def falls(self) -> Iterable[tuple[str, str]]:
        return [(self.source, self.target)]

    def check(self) -> None:
        source, target = self.network.headers[self.source], self.network.headers[self.target]
        if source.hottest and target.temperature and source.hottest <= target.temperature:
            raise ImpossibleCase(
                f'{self.key}: the valve would run backward: "{self.source}" is at {celsius(source.hottest)} at most, '
                f'and {target.level_key()} puts "{self.target}" at {celsius(target.temperature)}'
            )

    def expected_draw(self) -> float:
        return self.table.flow or 0.0

    def balance(self, rough: RoughBalance) -> None:
        rough.require_flows(rough.delivered(self), rough.drawn(self))
        rough.flow_setting(f"{self.key}.flow", rough.drawn(self), self.table.flow)

    def add_units(self, station: Station) -> None:
        from idaes_filmevap.unit_models.valve import SteamValve

        unit = station.add(self, self.id, self.label, "valve", SteamValve(steam_property_package=station.fs.water))
        station.delivered[self.id] = self.vapour_outlet(unit.outlet, f"Vapour from {self.label}", self.target)

    def connect(self, station: Station) -> None:
        station.connect(station.drawn[self.id], station.block(self.id).inlet)

    def specify(self, station: Station) -> None:
        fix_if_given(station.block(self.id).inlet.flow_mass[0], self.table.flow)

    def faults(self, station: Station, probe: Probe) -> Iterator[Fault]:
        unit, backward = station.block(self.id), f"{self.key}: the valve would run backward"
        target = self.network.headers[self.target]
        if self.table.flow is None and unit.inlet.flow_mass[0].value < probe.least_flow:
            held = target.level_key() if target.temperature else "the pressure it holds"
            advice = f"let the vapour the other way, or give the valve a flow and leave out {held}"
            # A search that fails may stop at an empty valve for many reasons, so then any other is the likelier.
            cause = Cause.BACKWARD_VALVE if probe.is_solved else Cause.NO_FLASH
            lack = f'"{self.target}" needs no vapour from "{self.source}"'
            if self.target == CONDENSER:
                lack, advice = f'"{self.source}" has no vapour to spare', f'make its lack up by a valve from "{STEAM}"'
            yield Fault(cause, f"{backward}: {lack}; {advice}")
        elif probe.is_solved and unit.outlet.pressure[0].value > unit.inlet.pressure[0].value and self.table.flow != 0:
            reason = f'"{self.target}" would be at a higher pressure than "{self.source}"'
            yield Fault(
                Cause.BACKWARD_VALVE, f"{backward}: {reason}; pass less through it, or draw from a hotter header"
            )

    def margins(self, station: Station, read: Reader) -> Iterator[Limit]:
        unit = station.block(self.id)
        drop = (read(unit.inlet.pressure[0]) - read(unit.outlet.pressure[0])) / 1e3
        yield Limit("pressure_drop", self.label, "kPa", [drop], 0.1)
        if self.table.flow is None:
            yield Limit("vapour_passed", self.label, "kg/h", [HOUR * read(unit.inlet.flow_mass[0])], 1.0)

    def rows(self, station: Station) -> Iterator[tuple[str, Row]]:
        unit = station.block(self.id)
        ratio = unit.outlet.pressure[0].value / unit.inlet.pressure[0].value
        yield "equipment", self.vapour_row(unit.properties_inlet[0]) | {"pressure_ratio": ratio}
