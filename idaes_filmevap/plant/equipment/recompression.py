"""What compressors and ejectors share: where they draw and deliver, and how much."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

from idaes_filmevap.case.table import Alternatives, Table, entry
from idaes_filmevap.case.value_types import CONDENSER, STEAM, Flow, Place, Share
from idaes_filmevap.correlations.maths import Number, smooth_min, sqrt
from idaes_filmevap.errors import CaseError
from idaes_filmevap.plant.equipment.part import HOUR, Cause, Fault, Part, Probe
from idaes_filmevap.plant.streams import Outlet, RoughStream, fix_if_given
from idaes_filmevap.readers import Component, Reader
from idaes_filmevap.results.records import Row

if TYPE_CHECKING:
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
    from idaes_filmevap.plant.network import Network
    from idaes_filmevap.plant.station import Station


class Recompression(Table):
    """The keys of any machine that lifts vapour to a hotter place."""

    ALTERNATIVES: ClassVar[Alternatives] = (("flow", "fraction"),)
    name: str | None = entry("The name of the machine in reports")
    from_effect: Place = entry("The effect, body or header whose vapour the machine draws", 1)
    to_effect: Place = entry(
        "The effect or body into whose steam chest the machine discharges, or the header into which it discharges", 1
    )
    flow: Flow | None = entry(
        "The flow of vapour that the machine draws. Without flow or fraction, it replaces as much live steam as it "
        "can or, where it feeds a header without live steam, its flow is solved for"
    )
    fraction: Share | None = entry("The share of the vapour of from_effect that the machine draws, in place of flow")

    @property
    def is_automatic(self) -> bool:
        return self.flow is None and self.fraction is None


class MachinePart(Part):
    """A machine. ``source`` and ``target`` are the headers between whose pressures it works."""

    role = "machine"
    draws_key, delivers_key = "from_effect", "to_effect"
    TABLE: ClassVar[str]
    LABEL: ClassVar[str]

    def __init__(self, network: Network, number: int, table: Recompression) -> None:
        self.suffix = f"_{number}" * (number > 1)
        is_one_of_several = isinstance(network.case.written.get(self.TABLE), list)
        self.tag = f" {number}" * (number > 1)
        label = self.LABEL + self.tag + (f" ({table.name})" if table.name else "")
        super().__init__(network, self.TABLE + self.suffix, label, self.TABLE + f".{number}" * is_one_of_several)
        self.table = table
        first = network.bodies[0].name
        source, target = (
            getattr(table, key) if key in table.written else first for key in ("from_effect", "to_effect")
        )
        self.source = self.draws = network.vapour_at(source, f"{self.key}.from_effect")
        if body := network.body_at(target, f"{self.key}.to_effect"):
            self.target, self.joins = body.steam, body.id
        else:
            self.target = self.delivers = network.vapour_at(target, f"{self.key}.to_effect")

    @property
    def _live_steam(self) -> Part | None:
        """The supply of the header whose steam it replaces."""
        return next((part for part in self.network.givers[self.target] if part.role == "live_steam"), None)

    @property
    def is_automatic(self) -> bool:
        """Whether it replaces all the live steam that it can. Elsewhere, a flow that is left out is solved for."""
        return self.table.is_automatic and self._live_steam is not None

    def check(self) -> None:
        depths, headers = self.network.depths, self.network.headers
        source, target = headers[self.source].temperature, headers[self.target].hottest
        if self.source == self.target or (source and target and target <= source) or self._is_below_source():
            raise CaseError(f"{self.key}.to_effect must be {self.key}.from_effect or an earlier, hotter effect")
        starves_the_rest = self.TABLE == "mvr" and depths[self.source] < max(depths.values())
        if self.case.is_chain and self.table.is_automatic and (self.target != STEAM or starves_the_rest):
            raise CaseError(
                f"{self.key}: other effects need this vapour too; add {self.key}.flow or {self.key}.fraction"
            )
        rivals = [each for each in self.network.machines if each.is_automatic and each.target == self.target]
        if len(rivals) > 1 and any(
            None in (one.joins, other.joins) or one.joins == other.joins
            for one in rivals
            for other in rivals
            if one is not other
        ):
            keys = " and ".join(each.key for each in rivals)
            raise CaseError(f"{keys} cannot both fill the first chest; give one a flow or a fraction")

    def _is_below_source(self) -> bool:
        below = {self.source}
        for name in self.network.depths:
            if any(hot in below for part in self.network.givers[name] for hot, _ in part.falls()):
                below.add(name)
        return self.target in below

    def balance_flow(self, rough: RoughBalance, gain: Number) -> None:
        """Write how much it draws, and that it delivers ``gain`` times that."""
        drawn, table = rough.drawn(self), self.table
        rough.require_flows(rough.delivered(self), gain * drawn)
        if table.fraction is not None:
            whole = sum(map(rough.delivered, self.network.givers[self.source]))
            rough.setting(f"{self.key}.fraction", True, (drawn - table.fraction * whole) / rough.usual_flow)
        elif not self.is_automatic:
            rough.flow_setting(f"{self.key}.flow", drawn, table.flow)
        else:
            make_up = (
                rough.drawn(self.network.part(self.joins)) if self.joins else rough.delivered(self._live_steam or self)
            )
            if self.source == CONDENSER and not rough.is_ideal:
                spare = rough.drawn(self.network.part(CONDENSER))
                make_up = make_up + spare - sqrt(make_up**2 + spare**2 + 1e-12)  # zero if either one is
            rough.require_flows(make_up, 0.0)

    def discharge(self, port: Component, name: str) -> Outlet:
        """Describe the vapour that it delivers."""
        outlet, target = self.vapour_outlet(port, name, self.target), self.target
        return outlet._replace(start=lambda rough: RoughStream(outlet.start(rough).flow, rough.offered(target)))

    def _make_up(self, station: Station) -> Component:
        """The flow of the steam that it adds to."""
        outlet = station.drawn[self.joins] if self.joins else station.delivered[(self._live_steam or self).id]
        return outlet.state.flow_mass

    @property
    def control(self) -> str:
        """The name of the equation that sets an automatic machine's flow."""
        is_first = self is next(each for each in self.network.machines if each.is_automatic or each is self)
        return "recompression" if is_first else f"recompression_{self.id}"

    def connect_suction(self, station: Station, port: Component) -> None:
        """Connect what it draws. Left to itself, it replaces the live steam, unless it runs out of vapour first."""
        from idaes_filmevap.property_packages.si import unitless

        station.connect(station.drawn[self.id], port)
        if self.is_automatic:
            make_up = unitless(self._make_up(station))
            if self.source == CONDENSER:
                make_up = smooth_min(make_up, unitless(station.drawn[CONDENSER].state.flow_mass), 1e-5)
            station.require(self.control, make_up == 0)

    def share(self, station: Station) -> Component:
        """The variable of its share of the vapour, or None if it takes all."""
        header = station.block(self.network.headers[self.source].id)
        return None if header is None else header.split_fraction[0, self.id]

    def is_free(self, station: Station) -> bool:
        """Whether the optimiser chooses its share. One whose flow the plant's balance sets has none to choose."""
        is_set_by_balance = self.table.is_automatic and not self.is_automatic
        return "recompression" in self.case.optimise.free and not is_set_by_balance and self.share(station) is not None

    def specify(self, station: Station) -> None:
        fix_if_given(station.drawn[self.id].state.flow_mass, self.table.flow)
        if (share := self.share(station)) is not None:
            fix_if_given(share, self.table.fraction)

    def faults(self, station: Station, probe: Probe) -> Iterator[Fault]:
        if self.joins and self._make_up(station).value < -abs(probe.least_flow):
            body = self.network.part(self.joins).phrase
            message = f"recompression delivers more vapour than {body} can condense; recompress less"
            yield Fault(Cause.VAPOUR_SHORTAGE, message)
        if (
            probe.is_solved
            and station.offered[self.target].pressure.value <= station.offered[self.source].pressure.value
        ):
            yield Fault(Cause.NO_FLASH, f"{self.label} would lower its vapour's pressure; use a [[valve]] in its place")

    def lift(self, station: Station, read: Reader) -> Number:
        """The pressure to which it delivers, over that at which it draws."""
        return read(station.offered[self.target].pressure) / read(station.offered[self.source].pressure)

    def lift_row(self, suction: Component, discharge: Component) -> Row:
        """The start of its row of equipment, from its two ports."""
        return {
            "unit": self.label,
            "id": self.id,
            "vapour_kg_h": suction.flow_mass[0].value * HOUR,
            "pressure_kPa": suction.pressure[0].value / 1e3,
            "pressure_ratio": discharge.pressure[0].value / suction.pressure[0].value,
        }
