"""The juice that enters a station: its main feed, and any that join it on the way."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated

from idaes_filmevap.case.fluid import FLUID
from idaes_filmevap.case.table import Table, entry
from idaes_filmevap.case.value_types import FEED, Brix, JuiceFlow, JuiceTemperature, Name, number, percent
from idaes_filmevap.findings import Finding
from idaes_filmevap.io.units import ATMOSPHERE
from idaes_filmevap.plant.equipment.part import Part, idle
from idaes_filmevap.plant.streams import JUICE, Outlet, RoughStream, fix_if_given
from idaes_filmevap.readers import Component

if TYPE_CHECKING:
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
    from idaes_filmevap.plant.network import Network
    from idaes_filmevap.plant.station import Station


class Feed(Table):
    """The juice that enters the station. In a network it is the source named "feed"."""

    fluid: Annotated[str, FLUID] = entry(
        'The kind of juice, which sets its physical properties. Describe a "custom" juice in [properties]', ...
    )
    flow: JuiceFlow | None = entry("The flow of the feed juice. Leave it out to solve for the capacity")
    brix: Brix = entry("The dissolved solids of the feed juice, in per cent by mass", ...)
    purity: Annotated[float, percent(50, 100)] | None = entry(
        "The sucrose in the feed's dissolved solids, for sugar juice only. Default 100 %"
    )
    temperature: JuiceTemperature = entry("The temperature of the feed juice, before any heater", ...)
    ph: Annotated[float, number(2, 11)] = entry(
        "The pH of the juice at process temperature, which sets the rate of sucrose inversion", 7.0
    )


class SideFeed(Table):
    """A further feed of a network, such as melt. It has the main feed's fluid and purity."""

    name: Name = entry("The name by which a body, a heater or the product takes this side feed as its juice", ...)
    flow: JuiceFlow | None = entry("The flow of the side feed. Leave it out to solve for it")
    brix: Brix = entry("The dissolved solids of the side feed, in per cent by mass", ...)
    temperature: JuiceTemperature = entry("The temperature at which the side feed enters", ...)


class FeedPart(Part):
    role = "feed"
    gives_juice = True

    def __init__(self, network: Network, number: int, table: Feed | SideFeed) -> None:
        if isinstance(table, Feed):
            super().__init__(network, FEED, "Feed", FEED, FEED)
        else:
            super().__init__(
                network, f"side_feed_{number}", f"Feed {table.name}", f"side_feed.{table.name}", table.name
            )
        self.table = table

    @classmethod
    def parts_of(cls, network: Network) -> Iterable[Part]:
        tables: list[Feed | SideFeed] = [network.tables.feed, *network.tables.side_feed]
        return [cls(network, n, table) for n, table in enumerate(tables)]

    def idle_keys(self) -> Iterator[Finding]:
        if isinstance(self.table, Feed):
            needs = {"ph": "inversion_rate", "purity": "purity_percent"}
            keys = [f"feed.{key}" for key in self.table.typed(*needs) if not self.case.juice.has_own(needs[key])]
            yield from idle(keys, "only sugar juice has a purity and inverts", "note")

    def balance_juice(self, rough: RoughBalance, inflows: list[RoughStream]) -> RoughStream:
        flow = rough.flow(self.id, self.table.flow or rough.feed_flow * (1.0 if self.id == FEED else 0.1))
        rough.flow_setting(f"{self.key}.flow", flow, self.table.flow)
        return RoughStream(flow, self.table.temperature, flow * self.table.brix / 100)

    def pass_juice(self, station: Station, inlets: list[Outlet]) -> Outlet:
        part_id = self.id
        return station.supply(self.id, JUICE, self.label, "Feed", lambda rough: rough.juice[part_id])

    def specify(self, station: Station) -> None:
        specify_juice(station.juice[self.id], self.table.flow, self.table.brix, self.table.temperature)


def specify_juice(state: Component, flow: float | None, brix: float, temperature: float) -> None:
    """Fix a juice that comes from outside."""
    fix_if_given(state.mass_frac_comp["solids"], brix / 100)
    fix_if_given(state.flow_mass_comp["solids"], flow and flow * brix / 100)
    fix_if_given(state.temperature, temperature)
    fix_if_given(state.pressure, ATMOSPHERE)
