"""What belongs to the station as a whole: its steam, power and evaporation, equal areas, and its limits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from idaes_filmevap.case.phrases import listed, tonnes
from idaes_filmevap.case.value_types import CONDENSER, FEED, STEAM
from idaes_filmevap.correlations.juices import HIGHEST_SOLIDS_FRACTION
from idaes_filmevap.errors import ImpossibleCase
from idaes_filmevap.findings import Finding, caution
from idaes_filmevap.plant.equipment.body_results import FLASHES_TOO_MUCH
from idaes_filmevap.plant.equipment.heater import HeaterPart
from idaes_filmevap.plant.equipment.part import HOUR, Cause, Fault, Part, Probe
from idaes_filmevap.plant.initialization.rough_balance import LATENT_HEAT
from idaes_filmevap.plant.limit import Limit
from idaes_filmevap.plant.streams import fix_if_given
from idaes_filmevap.readers import Reader, value_of

if TYPE_CHECKING:
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
    from idaes_filmevap.plant.network import Network
    from idaes_filmevap.plant.station import Station

# A kg of vapour may give this much more heat than the usual latent heat, so a duty may take that much less of it.
_MOST_HEAT = 1.16


class TotalsPart(Part):
    role = "totals"

    @classmethod
    def parts_of(cls, network: Network) -> Iterable[Part]:
        return [cls(network, "totals", "Plant", "plant")]

    def most_evaporation(self) -> float | None:
        """kg/s that the feeds give up to the product's Brix, or the highest there is; None if a flow is not given."""
        feeds, brix = [feed.table for feed in self.network.feeds], self.case.product.brix
        if not all(feed.flow for feed in feeds):
            return None
        return sum((feed.flow or 0.0) * (1 - feed.brix / (brix or 100 * HIGHEST_SOLIDS_FRACTION)) for feed in feeds)

    def _makes_its_own_vapour(self) -> bool:
        """Whether no live steam reaches the headers that the bodies feed."""
        depths = self.network.depths
        return all(
            part.role in ("body", "flash") for name in depths if depths[name] for part in self.network.givers[name]
        )

    def check(self) -> None:
        most, wanted = self.most_evaporation(), self.case.plant.evaporation
        if most is None:
            return
        if wanted and wanted > most and self.case.product.brix is None:
            raise ImpossibleCase(f"plant.evaporation exceeds the {tonnes(most)} that the feed gives up to 80 Brix")
        users = [
            part
            for part in self.network.parts
            if part.role in ("bleed", "user") and self.network.depths[part.draws or ""]
        ]
        # No condensate flashes by half, and no plant has more of it than its feed and its evaporation together.
        has_flash = any(part.role == "flash" for part in self.network.parts)
        flashed = (sum(feed.table.flow or 0.0 for feed in self.network.feeds) + most) / 2 if has_flash else 0.0
        for machine in self.network.machines if self._makes_its_own_vapour() else []:
            if self.network.depths[machine.source] and (machine.table.flow or 0.0) > most + flashed:
                raise ImpossibleCase(
                    f"{machine.key}.flow exceeds all the vapour that the plant evaporates, {tonnes(most)} at most; "
                    "recompress less"
                )
        if self._makes_its_own_vapour() and sum(part.expected_draw() for part in users) / _MOST_HEAT > most + flashed:
            bleeds = listed(f"{part.label}: {tonnes(part.expected_draw())}" for part in users)
            raise ImpossibleCase(
                f"the bleeds ({bleeds}) exceed all the vapour that the plant evaporates, {tonnes(most)} at most; "
                "bleed less"
            )

    def overdrawn(self) -> str | None:
        """Say so if the bleeds need more evaporation than there is, by Rillieux's count of the case's figures."""
        network, most = self.network, self.case.plant.evaporation or self.most_evaporation()
        if most is None or network.machines or not self._makes_its_own_vapour():
            return None
        # A kg that is bled after n bodies has taken a kg of water from the juice in each of them.
        needed = sum(
            network.depths[name] * part.expected_draw() for name in network.headers for part in network.takers[name]
        )
        if needed <= most:
            return None
        return f"the bleeds need about {tonnes(needed)} of evaporation, and the feed gives {tonnes(most)}"

    def balance(self, rough: RoughBalance) -> None:
        evaporation = sum(rough.juice[feed.id].flow for feed in self.network.feeds) - rough.juice["product"].flow
        rough.flow_setting("plant.evaporation", evaporation, self.case.plant.evaporation)
        rough.flow_setting("steam.flow", sum(rough.live_steam), self.case.steam.flow)

    def connect(self, station: Station) -> None:
        from idaes_filmevap.property_packages import si

        fs, network = station.fs, self.network
        steam = sum((state.flow_mass for state in station.supplies["Live steam"]), 0 * si.KG_S)
        station.require("live_steam", station.variable(fs, "live_steam", "KG_S", "Live and motive steam") == steam)
        power = sum((power for part in network.parts for power in part.power(station)), 0 * si.W)
        station.require("electricity", station.variable(fs, "electricity", "W", "Compressors and pumps", 1e3) == power)
        for total in (fs.live_steam, fs.electricity):
            total.setlb(0)  # IDAES's costing asks for it
        if self.case.plant.evaporation is not None:
            water = sum(station.juice[feed.id].flow_mass for feed in network.feeds) - station.product.flow_mass
            station.require("evaporation", station.variable(fs, "evaporation", "KG_S", "Water evaporated") == water)
        if self.case.plant.equal_areas and len(network.bodies) > 1:
            self._add_equal_areas(station)

    def _add_equal_areas(self, station: Station) -> None:
        from pyomo.environ import Constraint, Var

        from idaes_filmevap.property_packages import si

        fs, areas = station.fs, {body.number: body.area(station) for body in self.network.bodies}
        later = list(areas)[1:]
        fs.area_excess = Var(later, initialize=0.0, units=si.M2, doc="Each area less the first. Free it to split")
        fs.equal_area_eqn = Constraint(later, rule=lambda b, n: areas[n] == areas[1] + fs.area_excess[n])

    def specify(self, station: Station) -> None:
        fix_if_given(station.fs.live_steam, self.case.steam.flow)
        if self.case.plant.evaporation is not None:
            station.fs.evaporation.fix(float(self.case.plant.evaporation))
        if station.block("area_excess") is not None:
            station.fs.area_excess.fix(0.0)

    def faults(self, station: Station, probe: Probe) -> Iterator[Fault]:
        """Steam can only add to the vapour that a hot feed gives as it cools on its way down a chain."""
        case = self.case
        if (
            not case.is_chain
            or case.product.brix is None
            or case.path != sorted(case.path)
            or case.is_parallel
            or case.heater
        ):
            return
        w, units = case.feed.brix / 100, station.evaporators
        released = case.juice.enthalpy(w, case.feed.temperature) - case.juice.enthalpy(
            w, station.product.temperature.value
        )
        # On average the flashed vapour is used again in half of the effects.
        flashed = released / LATENT_HEAT * (len(self.network.bodies) + 1) / 2
        is_idle = any(min(unit.heat_duty[0].value, unit.area.value) < 1e-9 for unit in units)
        if flashed > 1 - case.feed.brix / case.product.brix and is_idle:
            yield Fault(Cause.FLASHING, FLASHES_TOO_MUCH)

    def findings(self, station: Station) -> Iterator[Finding]:
        is_short = any(heater.falls_short(station) for heater in self.network.of_kind(HeaterPart))
        # Flash lets a plant beat Rillieux's count, so the count explains nothing while any vapour is left over.
        left = station.drawn[CONDENSER].state.flow_mass.value if CONDENSER in self.network.headers else 0.0
        if is_short and left < 1e-3 * (self.most_evaporation() or 0.0) and (overdrawn := self.overdrawn()):
            yield caution(self.label, f"{overdrawn}, which is why its heaters fall short")

    def limits(self, station: Station, read: Reader) -> Iterator[Limit]:
        given = self.case.limits
        if given.steam_pressure and STEAM in station.made:
            pressure = [read(station.made[STEAM].pressure) / 1e3]
            yield Limit("steam_pressure", self.label, "kPa", pressure, given.steam_pressure / 1e3, is_upper=True)
        if given.steam_flow:
            flow = [HOUR * read(station.fs.live_steam)]
            yield Limit("steam_flow", self.label, "kg/h", flow, HOUR * given.steam_flow, is_upper=True)
        if given.product_brix:
            brix = [100 * read(station.product.mass_frac_comp["solids"])]
            yield Limit("product_brix", self.label, "Brix", brix, given.product_brix)
        if given.feed_flow:
            flow = [HOUR * sum(map(read, station.juice[FEED].flow_mass_comp.values()))]
            yield Limit("feed_flow", self.label, "kg/h", flow, HOUR * given.feed_flow)
        if given.total_area and all(body.has_surface for body in self.network.bodies):
            area = [sum(read(body.area(station)) for body in self.network.bodies)]
            yield Limit("total_area", self.label, "m2", area, given.total_area, is_upper=True)
        damage = station.damage if read is value_of else station.modelled_damage
        if given.inversion is not None:
            yield Limit(
                "inversion", self.label, "%", [damage["inversion_percent"]], 100 * given.inversion, is_upper=True
            )
        if given.heat_damage is not None:
            yield Limit("heat_damage", self.label, "s", [damage["heat_damage_s"]], given.heat_damage, is_upper=True)
