"""A supply of live steam: that of the header "steam", and of any other header that asks for one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated, ClassVar, Self

from pydantic import model_validator

from idaes_filmevap.case.phrases import celsius, tonnes
from idaes_filmevap.case.table import entry
from idaes_filmevap.case.value_types import STEAM, Flow, VapourPressure, quantity
from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.maths import ZERO_CELSIUS
from idaes_filmevap.errors import CaseError
from idaes_filmevap.findings import Finding, note
from idaes_filmevap.io import quantities
from idaes_filmevap.plant.equipment.header import Saturated
from idaes_filmevap.plant.equipment.part import HOUR, Cause, Fault, Part, Probe
from idaes_filmevap.plant.limit import Limit
from idaes_filmevap.plant.streams import VAPOUR
from idaes_filmevap.readers import Reader

if TYPE_CHECKING:
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
    from idaes_filmevap.plant.network import Network
    from idaes_filmevap.plant.station import Station

# K. A temperature and a pressure that were each rounded from one state differ by up to this.
_ROUNDING = 0.6
_HOTTEST_SATURATION = ZERO_CELSIUS + 223.9


class Steam(Saturated):
    """The live steam, in a network the header "steam". Leave out its temperature and pressure to solve for them."""

    COMPANIONS: ClassVar[tuple[str, ...]] = ("temperature", "pressure")
    temperature: Annotated[float, quantity(quantities.TEMPERATURE, 7, 370, "degC")] | None = entry(
        "The saturation temperature of the live steam. If pressure is given too, this is the actual temperature of "
        "superheated steam"
    )
    pressure: VapourPressure | None = entry(
        'The pressure of the live steam, absolute unless marked as gauge, as in "1.5 bar(g)". The steam is saturated '
        "unless temperature is given too"
    )
    flow: Flow | None = entry(
        "The flow of all the live steam that the station takes, motive steam included. It is usually solved for; give "
        "it in place of the feed flow or the product's Brix or, in a rating, the steam's or the condenser's pressure"
    )

    @model_validator(mode="after")
    def _check_temperature(self) -> Self:
        if self.temperature is None:
            return self
        if self.pressure is None and self.temperature > _HOTTEST_SATURATION * (1 + 1e-12):
            raise CaseError("temperature is outside the range 7 to 223.9 degC; for superheated steam, add its pressure")
        saturation = self.saturation or 0.0
        at_pressure = f"saturation at its pressure, {celsius(saturation)}"
        if self.temperature < saturation - _ROUNDING:
            raise CaseError(
                f"temperature {celsius(self.temperature)} is below {at_pressure}; check whether the pressure is gauge "
                "or absolute, or drop one of the two"
            )
        if self.temperature > saturation + water.LARGEST_SUPERHEAT:
            raise CaseError(f"temperature is more than {water.LARGEST_SUPERHEAT:g} K above {at_pressure}")
        return self

    @property
    def superheat(self) -> float | None:
        """K, or None unless both a pressure and a temperature are given."""
        if self.temperature is None or self.pressure is None:
            return None
        return max(self.temperature - water.saturation_temperature(self.pressure), 0.0)


class LiveSteamPart(Part):
    role = "live_steam"
    is_main = True
    delivers_key = "live_steam"

    def __init__(self, network: Network, number: int, header: str) -> None:
        if header == STEAM:
            super().__init__(network, STEAM, "Live steam", STEAM)
        else:
            super().__init__(network, f"steam_{number}", f"Live steam to {header}", f"header.{header}")
        self.header = self.delivers = header
        self.superheat = network.case.steam.superheat if header == STEAM else None

    @classmethod
    def parts_of(cls, network: Network) -> Iterable[Part]:
        names = [STEAM] * (STEAM in network.takers) + [
            table.name for table in network.tables.header if table.live_steam
        ]
        return [cls(network, number, name) for number, name in enumerate(dict.fromkeys(names), 1)]

    def balance(self, rough: RoughBalance) -> None:
        rough.live_steam.append(rough.delivered(self))

    def add_units(self, station: Station) -> None:
        from idaes_filmevap.property_packages import si

        start = self.vapour_outlet(None, self.label, self.header).start
        steam = station.delivered[self.id] = station.supply(self.id, VAPOUR, self.label, "Live steam", start)
        if self.superheat is None:
            station.saturate(steam.port, "vapor")
            return
        block, state = station.block(self.id), steam.state
        temperature = state.temperature_sat + station.variable(block, "superheat", "K", "Superheat")
        enthalpy = water.vapor_enthalpy(temperature / si.K, si.unitless(state.pressure))
        station.require("superheat", si.unitless(state.enth_mass) == enthalpy, block)

    def specify(self, station: Station) -> None:
        if self.superheat is not None:
            station.block(self.id).superheat.fix(self.superheat)

    def _is_shared(self) -> bool:
        return len(self.network.givers[self.header]) > 1

    def faults(self, station: Station, probe: Probe) -> Iterator[Fault]:
        if self._is_shared() and station.delivered[self.id].state.flow_mass.value < -abs(probe.least_flow):
            header = self.network.headers[self.header]
            message = (
                f"{header.phrase} gets more vapour than its takers can condense, so the live steam would run backward"
            )
            advice = "recompress less" if self.network.machines else f"raise {header.level_key()}"
            yield Fault(Cause.BACKWARD_VALVE, f"{message}; {advice}, or take more from it")

    def margins(self, station: Station, read: Reader) -> Iterator[Limit]:
        if self._is_shared() and not any(each.is_automatic for each in self.network.machines):
            yield Limit(
                "steam_taken", self.label, "kg/h", [HOUR * read(station.delivered[self.id].state.flow_mass)], 1.0
            )

    def findings(self, station: Station) -> Iterator[Finding]:
        if self.header != STEAM:
            steam = station.delivered[self.id].state
            yield note(
                self.label,
                f"{tonnes(steam.flow_mass.value)} of the steam comes at {steam.pressure.value / 1e3:.3g} kPa. The "
                "steam pressure that is shown is that of [steam], and all steam has one price",
            )
        if self.superheat is not None:
            saturation = celsius(self.case.steam.saturation or 0.0)
            state = f"{self.superheat:.1f} K of superheat" if self.superheat else "no superheat"
            yield note(
                "Live steam", f"steam.pressure gives saturation at {saturation}, so steam.temperature means {state}"
            )
