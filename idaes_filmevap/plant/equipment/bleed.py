"""A header's bleed: vapour that leaves the station for users that the case does not describe."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from idaes_filmevap.case.phrases import celsius, tonnes
from idaes_filmevap.case.value_types import CONDENSER
from idaes_filmevap.correlations.maths import ZERO_CELSIUS, Number
from idaes_filmevap.errors import CaseError
from idaes_filmevap.findings import Finding, caution
from idaes_filmevap.plant.equipment.header import Header
from idaes_filmevap.plant.equipment.part import HOUR, Cause, Fault, Part, Probe
from idaes_filmevap.plant.limit import Limit
from idaes_filmevap.plant.streams import fix_if_given
from idaes_filmevap.readers import Reader

if TYPE_CHECKING:
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
    from idaes_filmevap.plant.network import Network
    from idaes_filmevap.plant.station import Station

_COLDEST_OF_USE = ZERO_CELSIUS + 75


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

    def drawn(self, station: Station, read: Reader) -> Number:
        """kg/h."""
        return HOUR * read(station.drawn[self.id].state.flow_mass)

    def faults(self, station: Station, probe: Probe) -> Iterator[Fault]:
        if self.flow is None and station.drawn[self.id].state.flow_mass.value < -abs(probe.least_flow):
            header = self.network.headers[self.header]
            lower = f"lower {header.level_key()}, or " if header.temperature else ""
            yield Fault(
                Cause.BACKWARD_VALVE,
                f'{self.key}.bleed: no vapour is left for it, as the other takers of "{self.header}" need more than '
                f"there is; {lower}make the lack up by a valve without a flow, in place of the bleed",
            )

    def margins(self, station: Station, read: Reader) -> Iterator[Limit]:
        if self.flow is None:
            yield Limit("vapour_left", self.label, "kg/h", [self.drawn(station, read)], 1.0)

    def seems_wasted(self, saturation: float) -> bool:
        """Whether it is whatever is left of a vapour so cold that it more likely goes to a condenser than to a user."""
        return self.flow is None and self.least_temperature is None and saturation < _COLDEST_OF_USE

    def findings(self, station: Station) -> Iterator[Finding]:
        saturation, flow = station.offered[self.header].temperature_sat.value, station.drawn[self.id].state.flow_mass
        if self.seems_wasted(saturation):
            yield caution(
                self.label,
                f'"rest" counts {tonnes(flow.value)} at {celsius(saturation)} as used outside the station. If it is '
                f'condensed, write a valve to "{CONDENSER}" instead, so that its cooling water counts; if it is '
                f"used, give {self.key}.bleed_temperature",
            )
