"""The tables of a case file that describe the plant. Every value is held in SI; Brix and purity in per cent."""

# mypy: disable-error-code="valid-type"
import math
from collections.abc import Hashable
from functools import cached_property
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from idaes_filmevap import defaults
from idaes_filmevap.case.value_types import (
    choice,
    custom,
    fraction,
    number,
    percent,
    quantity,
    read_choice,
    read_whole,
    whole,
)
from idaes_filmevap.correlations import film_limits, friction, heat_transfer, surfactants, thickness, water
from idaes_filmevap.correlations.costs import COMPRESSOR_LAWS
from idaes_filmevap.errors import CaseError
from idaes_filmevap.io import quantities as kinds

MOST_EFFECTS = 12
MOST_ELEMENTS = 100
LIVE_STEAM = 0
"""The number of the live steam among the vapours."""

Alternatives = tuple[tuple[str, ...], ...]


def _read_vapour(value: Any) -> int:
    if isinstance(value, str) and not value.strip().isdigit():
        read_choice(value, ["steam"])
        return LIVE_STEAM
    return read_whole(value, LIVE_STEAM, MOST_EFFECTS)


def _read_feed_order(value: Any) -> str | tuple[int, ...]:
    if isinstance(value, list | tuple):
        return tuple(read_whole(effect, 1, MOST_EFFECTS) for effect in value)
    return read_choice(value, ("forward", "backward", "parallel"))


def _read_polynomial(value: Any) -> tuple[float, ...]:
    if not isinstance(value, list | tuple) or not 1 <= len(value) <= 8:
        raise CaseError("give a list of one to eight coefficients, lowest power first, such as [4.19, -2.35]")
    return tuple(map(kinds.parse_number, value))


Flow: Any = quantity(kinds.MASS_FLOW, 1e-3, 1e7, "kg/h")
FlowOrNone: Any = quantity(kinds.MASS_FLOW, 0, 1e7, "kg/h")
JuiceTemperature: Any = quantity(kinds.TEMPERATURE, 1, 200, "degC")
VapourTemperature: Any = quantity(kinds.TEMPERATURE, 7, 223.9, "degC")
VapourPressure: Any = quantity(kinds.PRESSURE, 1, 2500, "kPa")
Difference: Any = quantity(kinds.TEMPERATURE_DIFFERENCE, 0, 50, "K")
Coefficient: Any = quantity(kinds.HEAT_TRANSFER_COEFFICIENT, 1, 1e5, "W/(m2*K)")
Area: Any = quantity(kinds.AREA, 0.01, 1e6, "m2")
TubeLength: Any = quantity(kinds.LENGTH, 0.3, 50, "m")
WettingRate: Any = quantity(kinds.WETTING_RATE, 0, 10, "kg/(m*s)")
Brix: Any = percent(0.01, 80)
Loss: Any = fraction(0, 0.3)
Share: Any = fraction(1e-4, 1)
HeatTransferName: Any = choice(*heat_transfer.CORRELATIONS)
FrictionName: Any = choice(*friction.CORRELATIONS)
ThicknessName: Any = choice(*thickness.CORRELATIONS, "intermittency")
EffectNumber: Any = whole(1, MOST_EFFECTS)
Vapour: Any = custom(int, _read_vapour, 'an effect\'s number, or "steam"')
Polynomial: Any = custom(tuple[float, ...], _read_polynomial, "a list of coefficients")


def entry(description: str, default: Any = None) -> Any:
    """An entry and its line on the reference page. A default of ``...`` makes it required."""
    return Field(default, description=description)


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)
    ALTERNATIVES: ClassVar[Alternatives] = ()
    """Groups of keys of which one at most may be given. Setting one replaces the others."""

    @model_validator(mode="after")
    def _check_alternatives(self) -> Self:
        for group in self.ALTERNATIVES:
            if len(given := self.given(*group)) > 1:
                raise CaseError(f"{given[0]} and {given[1]} say the same thing in two ways; drop one")
        return self

    def given(self, *keys: str) -> list[str]:
        """Those of the keys that have a value."""
        return [key for key in keys if getattr(self, key) is not None]

    @cached_property
    def structure(self) -> Hashable:
        """Equal for two tables, or cases, that differ only in numbers, and so can share one compiled model."""
        return tuple([_without_numbers(getattr(self, key)) for key in type(self).model_fields])


def _without_numbers(value: Any) -> Hashable:
    if value is None or isinstance(value, float | dict):
        return None if value is None else "given"
    if isinstance(value, tuple):
        return tuple([each.structure if isinstance(each, Table) else each for each in value])
    return value.structure if isinstance(value, Table) else value


def saturation(temperature: float | None, pressure: float | None) -> float | None:
    """K, from whichever of the two is given."""
    return temperature if pressure is None else water.saturation_temperature(pressure)


class Feed(Table):
    """The juice that enters the station."""

    fluid: choice("sugar", "apple") = entry("The juice", ...)
    flow: Flow | None = entry("Leave it out to solve for capacity")
    brix: Brix = entry("Dissolved solids", ...)
    purity: percent(50, 100) | None = entry("Sugar only. Default 100")
    temperature: JuiceTemperature = entry("Before any heater", ...)
    ph: number(2, 11) = entry("At process temperature; it sets the rate of inversion", 7.0)


class Product(Table):
    """The concentrate that leaves the station."""

    ALTERNATIVES: ClassVar[Alternatives] = (("flash_pressure", "flash_temperature", "flash"),)
    brix: Brix | None = entry("After any flash. Leave it out to solve for it")
    flash: bool | None = entry("Flash the product into the condenser")
    flash_pressure: VapourPressure | None = entry("Flash the product in a vessel with its own vacuum")
    flash_temperature: VapourTemperature | None = entry("The same, by saturation temperature")


class Steam(Table):
    """Saturated steam in the first effect's chest. Leave it out to solve for it."""

    ALTERNATIVES: ClassVar[Alternatives] = (("temperature", "pressure"),)
    temperature: VapourTemperature | None = entry("Saturation temperature")
    pressure: VapourPressure | None = entry("Or its pressure")


class Condenser(Steam):
    """The last effect's vapour, and what condenses it. Leave out temperature and pressure to solve for them."""

    water_temperature: quantity(kinds.TEMPERATURE, 1, 95, "degC") | None = entry(
        "Of the cooling water. It adds a direct-contact condenser and a vacuum pump. 25 degC with [economics]"
    )
    approach: Difference = entry("The water leaves this far below saturation", defaults.DEFAULT_CONDENSER_APPROACH)
    volume: quantity(kinds.VOLUME, 0.01, 1e5, "m3") = entry(
        "Under vacuum; it sets the air leakage", defaults.DEFAULT_VACUUM_VOLUME
    )


class Losses(Table):
    heat_loss: Loss | None = entry("Share of the heating steam's heat that is lost")
    vent_loss: Loss | None = entry("Share of the heating steam that is vented")
    line_loss: Difference | None = entry("Fall of saturation temperature in the vapour line")


class Plant(Losses):
    """The arrangement. The three losses hold for every effect that does not give its own."""

    effects: EffectNumber = entry("Number of effects", ...)
    feed_order: custom(
        str | tuple[int, ...],
        _read_feed_order,
        '"forward", "backward", "parallel", or a path such as [2, 3, 1]',
    ) = entry("The juice's way through the effects", "forward")
    equal_areas: bool = entry("Give every effect the same area", False)
    condensate_flash: bool = entry("Flash each effect's condensate into that effect's vapour, in cascade", False)
    condensate_flash_from: EffectNumber = entry("The first effect whose condensate is flashed", 1)
    crop_rate: Flow | None = entry("Beet, cane or fruit processed, for steam in per cent on crop")


class Tubes(Table):
    """The tubes of every effect that does not give its own."""

    ALTERNATIVES: ClassVar[Alternatives] = (("recirculation", "wetting_rate", "wetting_factor"),)
    inner_diameter: quantity(kinds.LENGTH, 5, 200, "mm") | None = entry("Required for the film model")
    wall_thickness: quantity(kinds.LENGTH, 0, 20, "mm") | None = entry("Required for the film model")
    length: TubeLength | None = entry("Required for the film model")
    fouling: quantity(kinds.FOULING, 0, 20, "m2*K/kW") | None = entry("On the inner surface. Default 0")
    wall_conductivity: quantity(kinds.CONDUCTIVITY, 0.1, 500, "W/(m*K)") | None = entry("Default 16 W/(m*K)")
    recirculation: number(0, 200) | None = entry("Product returned for each unit of the effect's feed")
    wetting_rate: WettingRate | None = entry("Or recirculate to hold at least this at the tube foot")
    wetting_factor: number(0, 20) | None = entry("Or hold at least this multiple of the minimum wetting rate")
    sump_time: quantity(kinds.TIME, 0, 7200, "s") | None = entry(
        "Of the flow through the sump; it adds to heat damage. Default 30 s"
    )


class Effect(Tubes, Losses):
    """One effect, in steam order. It also takes every key of [tubes], and the three losses of [plant]."""

    ALTERNATIVES: ClassVar[Alternatives] = (
        *Tubes.ALTERNATIVES,
        ("tube_count", "area"),
        ("vapour_temperature", "vapour_pressure"),
    )
    tube_count: number(0.01, 1e6) | None = entry("Its size")
    area: Area | None = entry("Or its inner surface")
    vapour_temperature: VapourTemperature | None = entry("Saturation temperature of its vapour")
    vapour_pressure: VapourPressure | None = entry("Or its pressure")
    bleed: FlowOrNone | None = entry("Vapour taken off to users that the case does not describe")
    bleed_temperature: VapourTemperature | None = entry("The least saturation temperature that they need")
    u: Coefficient | None = entry("A given overall coefficient, fouling included, in place of the film model")
    boiling_point_elevation: Difference | None = entry("A given value, in place of the fluid's")

    @property
    def given_area(self) -> float | None:
        """The effect's size as an area, in whichever way it is given."""
        if self.tube_count and self.inner_diameter and self.length:
            return self.tube_count * math.pi * self.inner_diameter * self.length
        return self.area


class Properties(Table):
    """Changes to the fluid. Polynomials are in the solids fraction, lowest power first."""

    heat_capacity_kJ_kgK: Polynomial | None = entry("Then h = cp t, with t in degC")
    boiling_point_elevation_K: Polynomial | None = entry("In place of the fluid's")
    surface_tension: quantity(kinds.SURFACE_TENSION, 10, 100, "mN/m") | None = entry("In place of the fluid's")
    contact_angle: quantity(kinds.ANGLE, 1, 89, "deg") | None = entry("On the tube wall. Default 40 deg")
    additive: choice(*surfactants.ADDITIVES) | None = entry("Sets whichever of the two is not given")
    surfactant_in_heaters: bool = entry("Let the two also act on the juice side of heaters", False)


class Model(Table):
    """The correlations of the film model."""

    heat_transfer: HeatTransferName = entry("Of the film", "intermittency")
    friction: FrictionName = entry("Between vapour and film", "petrenko")
    thickness: ThicknessName | None = entry("Default: the fluid's own")
    minimum_wetting: choice(*film_limits.MINIMUM_WETTING) = entry("The minimum wetting rate", "hartley_murgatroyd")
    elements: whole(1, MOST_ELEMENTS) = entry("Axial elements, each of three points", defaults.DEFAULT_ELEMENTS)


class Heater(Table):
    """A juice heater. Without flow, it heats the station's own feed, in the order of the file."""

    ALTERNATIVES: ClassVar[Alternatives] = (("outlet_temperature", "approach", "area"),)
    name: str | None = entry("For the report")
    vapour: Vapour = entry("What heats it", ...)
    outlet_temperature: JuiceTemperature | None = entry("Of the juice")
    approach: quantity(kinds.TEMPERATURE_DIFFERENCE, 0.1, 100, "K") | None = entry("Or this far below the vapour")
    area: Area | None = entry("Or its surface, with u")
    u: Coefficient | None = entry("Overall coefficient; with it the report shows the area")
    juice_side_coefficient: Coefficient | None = entry("The part of u on which a surfactant acts")
    flow: Flow | None = entry("Of another juice, such as raw juice")
    inlet_temperature: JuiceTemperature | None = entry("Of that juice")
    brix: Brix | None = entry("Of that juice. Default: the feed's")

    @model_validator(mode="after")
    def _check_complete(self) -> Self:
        if not self.given(*self.ALTERNATIVES[0]):
            raise CaseError("add one of outlet_temperature, approach and area")
        if self.u is None and (needs := self.given("area", "juice_side_coefficient")):
            raise CaseError(f"{needs[0]} needs u too")
        if self.juice_side_coefficient is not None and self.juice_side_coefficient <= self.u:
            raise CaseError("juice_side_coefficient must be above u, of which it is a part")
        if self.given("flow", "inlet_temperature", "brix") and len(self.given("flow", "inlet_temperature")) < 2:
            raise CaseError("another juice needs flow and inlet_temperature; the station's own feed takes neither")
        return self


class User(Table):
    """Any other user of steam, such as pans or a diffuser. It condenses what it takes."""

    ALTERNATIVES: ClassVar[Alternatives] = (("duty", "flow"),)
    name: str | None = entry("For the report")
    vapour: Vapour = entry("What heats it", ...)
    duty: quantity(kinds.POWER, 0, 1e7, "kW") | None = entry("Its heat")
    flow: FlowOrNone | None = entry("Or the vapour that it takes")
    temperature: VapourTemperature | None = entry("The least saturation temperature that it needs")

    @model_validator(mode="after")
    def _check_complete(self) -> Self:
        if not self.given("duty", "flow"):
            raise CaseError("add duty or flow")
        return self


class Recompression(Table):
    ALTERNATIVES: ClassVar[Alternatives] = (("flow", "fraction"),)
    from_effect: EffectNumber = entry("Whose vapour it draws", 1)
    to_effect: EffectNumber = entry("Whose chest it feeds", 1)
    flow: Flow | None = entry("Vapour drawn. Without flow or fraction: as much as the first effect can use")
    fraction: Share | None = entry("Or the share of that vapour")

    @property
    def is_automatic(self) -> bool:
        return self.flow is None and self.fraction is None


class Mvr(Recompression):
    """A mechanical compressor. Condensate desuperheats its discharge, and live steam makes up what is short."""

    efficiency: fraction(0.2, 1) = entry("Isentropic", 0.8)
    kind: choice(*COMPRESSOR_LAWS) = entry("For its cost", "centrifugal")


class Thermocompressor(Recompression):
    """A steam ejector. Its motive steam is saturated, and counts as live steam."""

    ALTERNATIVES: ClassVar[Alternatives] = (*Recompression.ALTERNATIVES, ("motive_ratio", "correlation"))
    motive_pressure: VapourPressure = entry("Of the motive steam", ...)
    motive_ratio: number(0.01, 50) | None = entry("A vendor's motive over entrained mass")
    correlation: choice("el_dessouky", "truffault") | None = entry('Or its correlation. Default "el_dessouky"')
