"""A header's bleed: vapour that leaves the station for users that the case does not describe."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from idaes_filmevap.case.value_types import CONDENSER
from idaes_filmevap.errors import CaseError
from idaes_filmevap.plant.equipment.header import Header
from idaes_filmevap.plant.equipment.part import HOUR, Part, Probe
from idaes_filmevap.plant.limit import Limit
from idaes_filmevap.plant.streams import Reader, fix_if_given

if TYPE_CHECKING:
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
    from idaes_filmevap.plant.network import Network
    from idaes_filmevap.plant.station import Station


class BleedPart(Part):
    role = "bleed"
    is_for_others = True
    draws_key = "bleed"

    def __init__(self, network: Network, number: int, table: Header) -> None:
        tag = table.name
        if network.case.is_chain:
            number = len(network.bodies) if table.name == CONDENSER else int(table.name.removeprefix("V"))
            tag = str(number)
        super().__init__(network, f"bleed_{number}", f"Bleed {tag}", f"header.{table.name}")
        self.least_temperature = table.bleed_temperature
        self.header = self.draws = table.name
        self.flow = table.bleed if isinstance(table.bleed, float) else None
        """kg/s, or None if it takes the rest."""

    @classmethod
    def parts_of(cls, network: Network) -> Iterable[Part]:
        return [cls(network, n, table) for n, table in enumerate(network.tables.header, 1) if table.bleed is not None]

    def check(self) -> None:
        if self.flow is None and self.header == CONDENSER:
            raise CaseError(f"{self.key}.bleed: the condenser takes the rest of this vapour already; give a flow")

    def expected_draw(self) -> float:
        return self.flow or 0.0

    def balance(self, rough: RoughBalance) -> None:
        if self.flow is not None:
            rough.require_flows(rough.drawn(self), self.flow)

    def connect(self, station: Station) -> None:
        station.release(self, station.drawn[self.id]._replace(name=self.label), self.label)

    def specify(self, station: Station) -> None:
        fix_if_given(station.drawn[self.id].state.flow_mass, self.flow)

    def is_starved(self, station: Station, probe: Probe) -> bool:
        return station.drawn[self.id].state.flow_mass.value < -abs(probe.least_flow)

    def margins(self, station: Station, read: Reader) -> Iterator[Limit]:
        if self.flow is None:
            yield Limit("vapour_left", self.label, "kg/h", [HOUR * read(station.drawn[self.id].state.flow_mass)], 1.0)
