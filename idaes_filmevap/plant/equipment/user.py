"""A user of vapour outside the evaporator, such as the pans, which condenses what it takes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated, ClassVar, Self

from pydantic import model_validator

from idaes_filmevap.case.table import Alternatives, Table, entry
from idaes_filmevap.case.value_types import FlowOrZero, Place, VapourTemperature, quantity
from idaes_filmevap.errors import CaseError
from idaes_filmevap.io import quantities
from idaes_filmevap.plant.equipment.header import temperature_limit
from idaes_filmevap.plant.equipment.part import Part, numbered
from idaes_filmevap.plant.initialization.rough_balance import LATENT_HEAT
from idaes_filmevap.plant.limit import Limit
from idaes_filmevap.plant.streams import RoughStream, fix_if_given, state_of
from idaes_filmevap.readers import Reader

if TYPE_CHECKING:
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
    from idaes_filmevap.plant.network import Network
    from idaes_filmevap.plant.station import Station


class User(Table):
    """A consumer of steam or vapour outside the station, such as pans or a diffuser. It condenses what it takes."""

    ALTERNATIVES: ClassVar[Alternatives] = (("duty", "flow"),)
    name: str | None = entry("The name of the consumer in reports, by which a [[flash]] can also take its condensate")
    vapour: Place = entry(
        'The vapour that the consumer draws, named by its header or by the effect or body that makes it. "steam" is '
        "the live steam",
        ...,
    )
    duty: Annotated[float, quantity(quantities.POWER, 0, 1e7, "kW")] | None = entry(
        "The heat that the consumer needs, from which its flow of vapour follows. Give either duty or flow"
    )
    flow: FlowOrZero | None = entry("The flow of vapour that the consumer draws, in place of duty")
    temperature: VapourTemperature | None = entry(
        "The lowest saturation temperature of vapour that the consumer can use. Colder vapour is reported as a broken "
        "limit"
    )

    @model_validator(mode="after")
    def _check_complete(self) -> Self:
        if not self.given("duty", "flow"):
            raise CaseError("add duty or flow")
        return self


class UserPart(Part):
    role = "user"
    is_for_others = True

    def __init__(self, network: Network, number: int, table: User) -> None:
        label, name = numbered("user", number, table.name), (table.name or f"User {number}").strip()
        super().__init__(network, f"user_{number}", label, f"user.{number}", name)
        self.table, self.least_temperature = table, table.temperature
        self.header = self.draws = network.vapour_at(table.vapour, f"{self.key}.vapour")

    @classmethod
    def parts_of(cls, network: Network) -> Iterable[Part]:
        return [cls(network, number, table) for number, table in enumerate(network.tables.user, 1)]

    def expected_draw(self) -> float:
        return self.table.flow or (self.table.duty or 0.0) / LATENT_HEAT

    def balance(self, rough: RoughBalance) -> None:
        steam = rough.offered(self.header)
        rough.require_flows(rough.drawn(self), self.table.flow or (self.table.duty or 0.0) / rough.latent_heat(steam))
        rough.condensate[self.id] = RoughStream(rough.drawn(self), steam)

    def add_units(self, station: Station) -> None:
        from idaes.models.unit_models import Heater

        unit = station.add(self, self.id, self.label, "user", Heater(property_package=station.fs.water))
        if self.table.temperature is not None:
            state_of(unit.inlet).temperature_sat  # noqa: B018 - an on-demand property must exist before compiling
        station.saturate(unit.outlet, "liquid")
        station.condensate[self.id] = self.condensate_outlet(unit.outlet)

    def connect(self, station: Station) -> None:
        station.connect(station.drawn[self.id], station.block(self.id).inlet)

    def specify(self, station: Station) -> None:
        unit = station.block(self.id)
        fix_if_given(unit.heat_duty[0], self.table.duty and -self.table.duty)
        fix_if_given(unit.inlet.flow_mass[0], self.table.flow)

    def limits(self, station: Station, read: Reader) -> Iterator[Limit]:
        if self.table.temperature is not None:
            yield temperature_limit(state_of(station.block(self.id).inlet), read, self.label, self.table.temperature)

    def exchanges(self, station: Station) -> Iterable[tuple[str, float, float]]:
        return [(self.id, -station.block(self.id).heat_duty[0].value, 0.0)]
