"""The concentrate that leaves a station, and its flash."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from idaes_filmevap.case.phrases import celsius
from idaes_filmevap.case.table import Alternatives, Table, entry
from idaes_filmevap.case.value_types import CONDENSER, Brix, Names, Shares, VapourPressure, VapourTemperature
from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.juices import HIGHEST_SOLIDS_FRACTION
from idaes_filmevap.correlations.maths import ZERO_CELSIUS, Number, smooth_min
from idaes_filmevap.errors import CaseError, ImpossibleCase
from idaes_filmevap.findings import Finding, caution
from idaes_filmevap.plant.equipment.part import HOUR, Cause, Fault, Part, Probe, idle
from idaes_filmevap.plant.limit import Limit
from idaes_filmevap.plant.streams import JUICE, VAPOUR, Outlet, RoughStream, fix_if_given
from idaes_filmevap.readers import Reader, value_of
from idaes_filmevap.results.records import Row

if TYPE_CHECKING:
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
    from idaes_filmevap.plant.network import Network
    from idaes_filmevap.plant.station import Station

FLASH = "product_flash"


class Product(Table):
    """The concentrate that leaves the station."""

    ALTERNATIVES: ClassVar[Alternatives] = (("flash_pressure", "flash_temperature", "flash"),)
    brix: Brix | None = entry("The Brix of the product, after any product flash. Leave it out to solve for it")
    juice: Names | None = entry(
        "In a network, the body, heater or feed whose juice is the product; the sources in a list mix. Default: the "
        "one source that nothing else takes"
    )
    juice_share: Shares | None = entry(
        "In a network, the share of its source's juice that leaves as product, where a body or a heater takes that "
        "juice too. Leave it out for one taker of each source, which gets the rest"
    )
    equal_brix: bool = entry(
        "In a network, whether to divide the juice so that all the product's sources deliver the same Brix, as in "
        "parallel feed",
        False,
    )
    flash: bool | None = entry(
        "Whether the product flashes down to the condenser's pressure, and sends its flash vapour to the condenser. "
        "By default the product is not flashed"
    )
    flash_pressure: VapourPressure | None = entry(
        "The absolute pressure of a product flash vessel that has its own vacuum. Its vapour does not go to the "
        "condenser"
    )
    flash_temperature: VapourTemperature | None = entry(
        "The saturation temperature in a product flash vessel that has its own vacuum, in place of flash_pressure"
    )

    @property
    def own_vacuum(self) -> float | None:
        """K of saturation in a flash that has its own vacuum."""
        return self.flash_temperature or (self.flash_pressure and water.saturation_temperature(self.flash_pressure))


class ProductPart(Part):
    role = "product"

    def __init__(self, network: Network) -> None:
        super().__init__(network, "product", "Product", "product", "product")
        self.table = table = network.tables.product
        self.juice, self.juice_share = table.juice or (), table.juice_share
        self.has_flash = network.case.has_product_flash
        self.joins = CONDENSER if table.flash else None

    @classmethod
    def parts_of(cls, network: Network) -> Iterable[Part]:
        return [cls(network)]

    def check(self) -> None:
        if self.table.flash and CONDENSER not in self.network.headers:
            raise CaseError("product.flash needs a condenser, and no vapour goes to one; give product.flash_pressure")
        feeds = [feed.table for feed in self.network.feeds]
        if all(feed.flow for feed in feeds):
            entering = sum(feed.brix * (feed.flow or 0.0) for feed in feeds) / sum(feed.flow or 0.0 for feed in feeds)
        else:
            entering = min(feed.brix for feed in feeds)
        if self.table.brix is not None and self.table.brix <= entering * (1 + 1e-12):
            raise ImpossibleCase(
                f"the product ({self.table.brix:g} Brix) is no thicker than the feed ({entering:g} Brix); "
                "raise product.brix above feed.brix"
            )

    def idle_keys(self) -> Iterator[Finding]:
        if len(self.network.juice.sources_of(self)) == 1:
            yield from idle([f"product.{key}" for key in self.table.typed("equal_brix")], "it has one source", "note")

    def _same_brix(self) -> list[Part]:
        return self.network.juice.sources_of(self) if self.table.equal_brix else []

    def balance_juice(self, rough: RoughBalance, inflows: list[RoughStream]) -> RoughStream:
        (juice,) = inflows
        if self.has_flash and not rough.is_ideal:
            saturation = self.table.own_vacuum or rough.offered(CONDENSER)
            boiling = self.case.juice.boiling_temperature(rough.solids_fraction(juice), rough.pressure(saturation))
            heat = rough.heat_capacity_flow(juice) * np.maximum(juice.temperature - boiling, 0.01)
            flashed = heat / rough.latent_heat(saturation)
            rough.juice[FLASH] = RoughStream(flashed, saturation)
            juice = RoughStream(juice.flow - flashed, boiling, juice.solids)
        rough.brix_setting("product.brix", juice, self.table.brix)
        sources = [rough.juice[source.id] for source in self._same_brix()]
        for other in sources[1:]:
            dilutions = (each.flow / (each.solids + 1e-12) for each in (other, sources[0]))
            rough.setting("product.equal_brix", True, np.subtract(*dilutions) * self.case.feed.brix / 100)
        return juice

    def add_units(self, station: Station) -> None:
        from idaes_filmevap.unit_models import JuiceFlash

        if self.has_flash:
            flash = station.add(self, FLASH, "Product flash", "flash", JuiceFlash(**station.packages))
            name = "Vapour of the product flash"
            station.delivered[self.id] = Outlet(flash.vapor, VAPOUR, name, lambda rough: rough.juice[FLASH])

    def pass_juice(self, station: Station, inlets: list[Outlet]) -> Outlet:
        (juice,) = inlets
        if self.has_flash:
            station.connect(juice, station.block(FLASH).inlet)
            juice = Outlet(station.block(FLASH).concentrate, JUICE, "Product", lambda rough: rough.juice["product"])
        station.release(self, juice._replace(name="Product"), "Product")
        juice.state.mass_frac_comp  # noqa: B018 - an on-demand property must exist before the model is compiled
        solids = [station.juice[source.id].mass_frac_comp["solids"] for source in self._same_brix()]
        for number, other in enumerate(solids[1:], 2):
            station.require(f"same_brix_{number}", other == solids[0])
        return juice

    def connect(self, station: Station) -> None:
        if self.table.own_vacuum:
            station.release(self, station.delivered[self.id], "Product flash")

    def specify(self, station: Station) -> None:
        solids = station.product.mass_frac_comp["solids"]
        # The last body may give the same Brix as its own.
        if self.table.brix or not any(body.table.brix for body in self.network.bodies):
            fix_if_given(solids, self.table.brix and self.table.brix / 100)
        if self.table.own_vacuum:
            station.delivered[self.id].state.temperature_sat.fix(self.table.own_vacuum)

    def faults(self, station: Station, probe: Probe) -> Iterator[Fault]:
        if not self.has_flash:
            return
        if station.product.flow_and_solids()[1] > HIGHEST_SOLIDS_FRACTION + (1e-9 if probe.is_solved else 0.002):
            message = (
                f"the surface would dry the juice out: the product would pass {100 * HIGHEST_SOLIDS_FRACTION:g} Brix"
            )
            yield Fault(Cause.DRY_OUT, f"{message}; give more feed, cooler steam, less vacuum or less surface")
        if station.delivered[self.id].state.flow_mass.value < -1e-7:
            temperature = celsius(station.block(FLASH).properties_inlet[0].temperature.value)
            rest = "is too cool to flash at that pressure; lower product.flash_pressure, or drop the flash"
            yield Fault(Cause.NO_FLASH, f"the product {rest}", f"the product, at {temperature}, {rest}")

    def limits(self, station: Station, read: Reader) -> Iterator[Limit]:
        if highest := self.case.limits.supersaturation:
            yield Limit("supersaturation", self.label, "", [supersaturation(station, read)], highest, is_upper=True)

    def margins(self, station: Station, read: Reader) -> Iterator[Limit]:
        if self.table.own_vacuum:
            flashed = HOUR * read(station.delivered[self.id].state.flow_mass)
            yield Limit("vapour_flashed", "Product flash", "kg/h", [flashed], 1.0)

    def rows(self, station: Station) -> Iterator[tuple[str, Row]]:
        if self.has_flash:
            yield (
                "equipment",
                self.vapour_row(station.delivered[self.id].state) | {"unit": "Product flash", "id": FLASH},
            )

    def findings(self, station: Station) -> Iterator[Finding]:
        if (brix := 100 * station.product.flow_and_solids()[1]) < 1:
            yield caution(self.label, f"{brix:.3g} Brix is nearly pure water; Brix is in per cent, and not a fraction")
        if self.case.juice.has_own("supersaturation"):
            ratio = supersaturation(station, value_of)
            if 1 + 1e-5 < ratio <= (self.case.limits.supersaturation or np.inf):
                yield caution(self.label, f"supersaturation {ratio:.3g} is above 1, so sugar may crystallise")


def supersaturation(station: Station, read: Reader) -> Number:
    """Of a sugar product. The solubility's fit ends at 100 degC, so a hotter product is judged as if cooled to it."""
    product, fluid = station.product, station.fs.juice.fluid_for(read)
    temperature = smooth_min(read(product.temperature), ZERO_CELSIUS + 100, 0.01)
    return fluid.supersaturation(read(product.mass_frac_comp["solids"]), temperature)
