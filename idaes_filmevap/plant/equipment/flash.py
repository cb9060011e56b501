"""A flash drum, in which condensate gives vapour to a colder header."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from idaes_filmevap.case.phrases import listed
from idaes_filmevap.case.table import Table, entry
from idaes_filmevap.case.value_types import CONDENSER, ColderPlace, Name, Names
from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.suggestions import suggestion
from idaes_filmevap.plant.equipment.part import HOUR, Cause, Fault, Part, Probe
from idaes_filmevap.plant.limit import Limit
from idaes_filmevap.plant.streams import RoughStream
from idaes_filmevap.readers import Reader
from idaes_filmevap.results.records import Row

if TYPE_CHECKING:
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
    from idaes_filmevap.plant.network import Network
    from idaes_filmevap.plant.station import Station

_WATER_HEAT_CAPACITY = 4220.0
_CONDENSING = ("body", "heater", "user")


class Flash(Table):
    """A drum in which condensate flashes. For the usual cascade, set plant.condensate_flash instead."""

    name: Name | None = entry("The name of the drum in reports, by which a later drum can also take its water")
    condensate: Names = entry(
        "The effects, bodies, heaters, users and earlier drums whose condensate flows into this drum", ...
    )
    to: ColderPlace = entry(
        "The colder vapour that the drum's flash vapour joins, named by its header or by the effect or body that "
        "makes it",
        ...,
    )


class FlashPart(Part):
    role = "flash"
    is_minor = True

    def __init__(self, network: Network, id: str, tag: str, key: str, sources: list[Part], target: str) -> None:
        super().__init__(network, id, f"Flash {tag}", key)
        self.tag, self.sources = tag, sources
        self.target = self.delivers = target

    @classmethod
    def parts_of(cls, network: Network) -> Iterable[Part]:
        drums = cls._listed(network)
        return drums + cls._cascade(network, drums) if network.case.plant.condensate_flash else drums

    @classmethod
    def _listed(cls, network: Network) -> list[FlashPart]:
        givers = [part for part in network.parts if part.role in _CONDENSING]
        drums: list[FlashPart] = []
        for number, table in enumerate(network.tables.flash, 1):
            key, sources = f"flash.{number}", []
            for name in table.condensate:
                found = [part for part in (*givers, *drums) if part.name == name]
                if not found:
                    hint = suggestion(name, [part.name for part in (*givers, *drums)])
                    raise CaseError(
                        f'{key}.condensate: no body, heater, user or earlier drum is named "{name}"; {hint}'
                    )
                if len(found) > 1:
                    raise CaseError(f'{key}.condensate: {listed(part.key for part in found)} share the name "{name}"')
                if found[0] in sources or any(found[0] in drum.sources for drum in drums):
                    raise CaseError(
                        f'{key}.condensate: the water of "{name}" is flashed already; name that drum instead'
                    )
                sources.append(found[0])
            tag = f"drum {number}" + (f" ({table.name})" if table.name else "")
            drums.append(
                cls(network, f"flash_drum_{number}", tag, key, sources, network.vapour_at(table.to, f"{key}.to"))
            )
            drums[-1].name = table.name or f"Flash {number}"
        return drums

    @classmethod
    def _cascade(cls, network: Network, others: list[FlashPart]) -> list[FlashPart]:
        """A drum for the bodies between each two headers, and for the water of the drums at their steam's pressure."""
        plant, key = network.case.plant, "plant.condensate_flash"
        place, depths = plant.condensate_flash_from, network.find_depths()
        if not plant.typed("condensate_flash_from"):
            first = 0
        elif isinstance(place, int) and not any(body.name == str(place) for body in network.bodies):
            first = place - 1
        elif body := network.body_at(place, f"{key}_from"):
            first = depths[body.steam]
        elif (first := depths.get(str(place), -1)) < 0:
            names = [body.name for body in network.bodies]
            raise CaseError(f'{key}_from: there is no body "{place}"; {suggestion(str(place), names)}')
        taken = {source for drum in others for source in drum.sources}
        drums: dict[tuple[str, str], FlashPart] = {}
        for body in sorted(network.bodies, key=lambda body: depths[body.steam]):
            if depths[body.steam] < first or body.vapour == CONDENSER or body in taken:
                continue
            if drum := drums.get((body.steam, body.vapour)):
                drum.sources.append(body)
                continue
            carried = [drum for drum in drums.values() if drum.target == body.steam and drum not in taken]
            taken.update(carried)
            drums[body.steam, body.vapour] = cls(
                network, f"flash_{body.number}", body.name, key, [body, *carried], body.vapour
            )
        return list(drums.values())

    def falls(self) -> Iterable[tuple[str, str]]:
        pressures = {source.draws or source.delivers or "" for source in self.sources}
        # Of a mixture, only the mean must be the hotter.
        return [(pressures.pop(), self.target)] if len(pressures) == 1 else []

    def balance(self, rough: RoughBalance) -> None:
        water, saturation = (
            RoughStream.mixed([rough.condensate[part.id] for part in self.sources]),
            rough.offered(self.target),
        )
        share = _WATER_HEAT_CAPACITY * (water.temperature - saturation) / rough.latent_heat(saturation)
        rough.require_flows(rough.delivered(self), share * water.flow)
        rough.condensate[self.id] = RoughStream(water.flow - rough.delivered(self), saturation)

    def add_units(self, station: Station) -> None:
        from idaes_filmevap.unit_models import CondensateFlash

        drum = station.add(self, self.id, self.label, "flash", CondensateFlash(steam_property_package=station.fs.water))
        waters = [station.condensate.pop(source.id) for source in self.sources]
        name = self.id.replace("flash", "condensate_mixer")
        station.connect(
            station.mix(self, name, f"Condensate mixer {self.tag}", waters, f"Water to {self.label}"), drum.inlet
        )
        station.delivered[self.id] = self.vapour_outlet(drum.vapor, f"Vapour of {self.label}", self.target)
        station.condensate[self.id] = self.condensate_outlet(drum.liquid, f"Water from {self.label}")

    def faults(self, station: Station, probe: Probe) -> Iterator[Fault]:
        if probe.is_solved and station.delivered[self.id].state.flow_mass.value < probe.least_flow:
            target = self.network.headers[self.target].phrase
            message = f"{self.key}: the water of {self.label} is too cool to flash into {target}"
            yield Fault(Cause.NO_FLASH, f"{message}; flash it into a colder vapour, or subcool it less")

    def margins(self, station: Station, read: Reader) -> Iterator[Limit]:
        yield Limit(
            "vapour_flashed", self.label, "kg/h", [HOUR * read(station.delivered[self.id].state.flow_mass)], 0.01
        )

    def rows(self, station: Station) -> Iterator[tuple[str, Row]]:
        yield "equipment", self.vapour_row(station.delivered[self.id].state)
