"""A mechanical vapour compressor, with the spray that desuperheats its discharge."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated

from idaes_filmevap.case.table import entry
from idaes_filmevap.case.value_types import choice, fraction
from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.costs import COMPRESSOR_LAWS
from idaes_filmevap.correlations.water_state import water_state
from idaes_filmevap.errors import CaseError
from idaes_filmevap.findings import Finding, caution
from idaes_filmevap.plant.equipment.part import HOUR, Part, idle
from idaes_filmevap.plant.equipment.recompression import MachinePart, Recompression
from idaes_filmevap.plant.limit import Limit
from idaes_filmevap.plant.streams import Branch, share_of, state_of
from idaes_filmevap.readers import Component, Reader
from idaes_filmevap.results.records import Row

if TYPE_CHECKING:
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
    from idaes_filmevap.plant.network import Network
    from idaes_filmevap.plant.station import Station

_USUAL_SPRAY = 0.02


class Mvr(Recompression):
    """A mechanical vapour recompressor, with a condensate spray to desuperheat. For several, write [[mvr]]."""

    efficiency: Annotated[float, fraction(0.2, 1)] = entry("The isentropic efficiency of the compressor", 0.8)
    kind: Annotated[str, choice(*COMPRESSOR_LAWS)] = entry(
        "The type of compressor, which affects only its capital cost", "centrifugal"
    )


class CompressorPart(MachinePart):
    TABLE, LABEL = "mvr", "Compressor"
    table: Mvr

    @classmethod
    def parts_of(cls, network: Network) -> Iterable[Part]:
        return [cls(network, number, table) for number, table in enumerate(network.tables.compressors, 1)]

    @property
    def _heated(self) -> Part | None:
        """The body whose condensate gives the spray."""
        bodies = (body for body in self.network.bodies if body.steam == self.target)
        return self.network.part(self.joins) if self.joins else next(bodies, None)

    def check(self) -> None:
        super().check()
        if self._heated is None:
            raise CaseError(
                f'{self.key}.to_effect: "{self.target}" heats no body, whose condensate would give the spray'
            )

    def idle_keys(self) -> Iterator[Finding]:
        if self.case.economics is None:
            keys = [f"{self.key}.{key}" for key in self.table.typed("kind")]
            yield from idle(keys, "it sets only the cost, and there is no [economics]", "note")

    def balance(self, rough: RoughBalance) -> None:
        source = rough.offered(self.source)
        # The work, and so the spray, is a heat pump's: the latent heat times the lift over the temperature.
        spray = (rough.offered(self.target) - source) / source / self.table.efficiency
        self.balance_flow(rough, 1.0 if rough.is_ideal else 1 + spray)

    def add_units(self, station: Station) -> None:
        from idaes.models.unit_models import Compressor

        unit = station.add(self, self.id, self.label, "compressor", Compressor(property_package=station.fs.water))
        heated, tag = self._heated or self, self.tag
        condensate = station.condensate[heated.id]
        branches = {
            "spray": Branch(f"Spray water{tag}", share_of(condensate.start, _USUAL_SPRAY)),
            "rest": Branch(f"{condensate.name}, less spray", condensate.start),
        }
        outlets = station.split(self, f"spray_splitter{self.suffix}", f"Spray splitter{tag}", condensate, branches)
        station.condensate[heated.id] = outlets["rest"]
        inlets = [self.discharge(unit.outlet, f"Compressed vapour{tag}"), outlets["spray"]]
        cooled = station.mix(
            self, f"desuperheater{self.suffix}", f"Desuperheater{tag}", inlets, f"Desuperheated vapour{tag}"
        )
        station.saturate(cooled.port, "vapor")
        station.delivered[self.id] = cooled

    def connect(self, station: Station) -> None:
        self.connect_suction(station, station.block(self.id).inlet)

    def specify(self, station: Station) -> None:
        super().specify(station)
        station.block(self.id).efficiency_isentropic.fix(self.table.efficiency)

    def start(self, station: Station, rough: RoughBalance) -> None:
        unit = station.block(self.id)
        inlet, outlet = state_of(unit.inlet), state_of(unit.outlet)
        # Well inside the superheated region, away from the corner at saturation.
        for state in (unit.properties_isentropic[0], outlet):
            state.guess_state(inlet.flow_mass.value, outlet.enth_mass.value + 3e4, outlet.pressure.value)

    def signed_variables(self, station: Station) -> Iterable[Component]:
        return [station.block(self.id).properties_isentropic[0].flow_mass]

    def power(self, station: Station) -> Iterable[Component]:
        return [station.block(self.id).work_mechanical[0]]

    def costed(self, station: Station) -> Iterable[tuple[Component, dict[str, object]]]:
        return [(station.block(self.id), {"kind": self.table.kind})]

    def margins(self, station: Station, read: Reader) -> Iterator[Limit]:
        """The steam properties end at a superheat. It is measured by enthalpy here, which is exact at that end."""
        outlet, most = state_of(station.block(self.id).outlet), water.LARGEST_SUPERHEAT
        saturation, pressure = read(station.offered[self.target].temperature_sat), read(outlet.pressure)
        saturated, hottest = (water.vapor_enthalpy(saturation + rise, pressure) for rise in (0.0, most))
        superheat = most * (read(outlet.enth_mass) - saturated) / (hottest - saturated)
        yield Limit("superheat", self.label, "K", [superheat], most - 0.01, is_upper=True)

    def rows(self, station: Station) -> Iterator[tuple[str, Row]]:
        unit, spray = station.block(self.id), station.block(f"desuperheater{self.suffix}").inlet_2.flow_mass[0].value
        power = unit.work_mechanical[0].value
        yield (
            "equipment",
            self.lift_row(unit.inlet, unit.outlet) | {"power_kW": power / 1e3, "spray_kg_h": spray * HOUR},
        )

    def exchanges(self, station: Station) -> Iterable[tuple[str, float, float]]:
        return [(self.id, 0.0, station.block(self.id).work_mechanical[0].value)]

    def findings(self, station: Station) -> Iterator[Finding]:
        outlet, most = state_of(station.block(self.id).outlet), water.LARGEST_SUPERHEAT
        state = water_state(outlet.enth_mass.value, outlet.pressure.value)
        if (superheat := state.temperature - state.temperature_sat) > most:
            yield caution(self.label, f"superheat {superheat:.0f} K is above the steam properties' limit of {most:g}")
