"""Operating limits. Read as values they are a result's margins, and as expressions the optimiser's constraints."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from idaes_filmevap.case.phrases import labels
from idaes_filmevap.correlations.juices import SugarSolution, relative_damage_rate
from idaes_filmevap.correlations.maths import ZERO_CELSIUS, Number, smooth_min
from idaes_filmevap.plant.station import Station
from idaes_filmevap.property_packages.si import Reader, unitless
from idaes_filmevap.unit_models.evaporator.axial_grid import FIRST_BOILING_POINT

# Wider than the optimiser's own tolerance, so that a design which sits on a limit meets it.
_ALLOWANCE = 1e-5


class Limit(NamedTuple):
    """Each of ``values`` must be at least, or at most, ``bound``. All are in ``unit``."""

    name: str
    where: str
    unit: str
    values: list[Number]
    is_upper: bool
    bound: Number

    def margins(self) -> list[Number]:
        """Positive where the limit is met."""
        return [self.bound - each if self.is_upper else each - self.bound for each in self.values]

    def row(self) -> dict[str, Any]:
        """For a limit of numbers: its worst value."""
        margin = float(min(self.margins()))
        return {
            "name": self.name,
            "where": self.where,
            "value": float((max if self.is_upper else min)(self.values)),
            "sense": "at most" if self.is_upper else "at least",
            "limit": float(self.bound),
            "unit": self.unit,
            "margin": margin,
            "met": margin >= -_ALLOWANCE * max(abs(float(self.bound)), 0.1),
        }


def limits_of(station: Station, read: Reader, damage: dict[str, Number]) -> list[Limit]:
    """Every limit that the case sets. ``damage`` is what ``heat_damage`` gave."""
    return [
        *_effect_limits(station, read),
        *_user_limits(station, read),
        *_product_limits(station, read, damage),
    ]


def heat_damage(station: Station, read: Reader) -> dict[str, Number]:
    """The equivalent time at the reference temperature and, for sugar, the share of the sucrose inverted.

    Inversion is rate times time. That overstates a loss of 2 % by a hundredth, and keeps the sum separable.
    """
    case, fluid = station.case, station.fs.juice.fluid_for(read)
    reference, energy = case.limits.damage_reference, case.limits.activation_energy
    rates = {"heat_damage_s": lambda w, temperature: relative_damage_rate(temperature, reference, energy)}
    if isinstance(fluid, SugarSolution):
        rates["inversion_percent"] = lambda w, temperature: 100 * fluid.inversion_rate(w, temperature, case.feed.ph)
    exposures = [_exposure(station, n, read, list(rates.values())) for n in range(len(station.effects))]
    solids = read(station.fs.feed.properties[0].flow_mass_comp["solids"])
    return {name: sum(each[place] for each in exposures) / solids for place, name in enumerate(rates)}


def _exposure(station: Station, index: int, read: Reader, rates: list[Callable]) -> list[Number]:
    """For each rate, its sum over the solids that one effect holds: in the film and in the sump."""
    effect = station.effects[index]
    product = effect.properties_concentrate[0]
    w, temperature = read(product.mass_frac_comp["solids"]), read(product.temperature)
    through_sump = read(product.flow_mass_comp["solids"])
    in_film: list[Number] = [0.0] * len(rates)
    if effect.config.has_film_model:
        tube = effect.tube[0]
        through_sump = read(tube.top_flow) * read(tube.solids_fraction[0])
        films = tube.films() if read is unitless else [tube.present_film()]
        zones = read(tube.heating_length), read(tube.boiling_length)
        for place, rate in enumerate(rates):
            local = [film.solids_holdup * rate(film.solids_fraction, film.temperature) for film in films]
            in_film[place] = tube.grid.integral(local if read is unitless else np.concatenate(local).tolist(), *zones)
    in_sump = through_sump * station.case.effects[index].sump_time
    return [film + in_sump * rate(w, temperature) for film, rate in zip(in_film, rates, strict=True)]


def _effect_limits(station: Station, read: Reader) -> Iterator[Limit]:
    given = station.case.limits
    for n, effect in enumerate(station.effects, 1):
        where, product = f"Effect {n}", effect.properties_concentrate[0].temperature
        temperatures = [product]
        if effect.config.has_film_model:
            tube, wetting = effect.tube[0], [read(effect.tube[0].foot_wetting_rate)]
            temperatures = list(tube.temperature.values())[FIRST_BOILING_POINT:]
            if given.wetting_factor:
                least = given.wetting_factor * effect.least_wetting_rate(0, read)
                yield Limit("wetting_factor", where, "kg/(m*s)", wetting, False, least)
            if given.wetting_rate:
                yield Limit("wetting_rate", where, "kg/(m*s)", wetting, False, given.wetting_rate)
            if given.vapour_velocity:
                velocity = read(tube.velocity[tube.grid.foot])
                yield Limit("vapour_velocity", where, "m/s", [velocity], True, given.vapour_velocity)
        if given.juice_temperature:
            celsius = [read(temperature) - ZERO_CELSIUS for temperature in temperatures]
            yield Limit("juice_temperature", where, "degC", celsius, True, given.juice_temperature - ZERO_CELSIUS)
        if given.temperature_difference:
            difference = read(effect.properties_steam[0].temperature_sat) - read(product)
            yield Limit("temperature_difference", where, "K", [difference], False, given.temperature_difference)


def _user_limits(station: Station, read: Reader) -> Iterator[Limit]:
    case = station.case
    needs = [(f"Bleed {n}", n, effect.bleed_temperature) for n, effect in enumerate(case.effects, 1)]
    needs += [
        (label, user.vapour, user.temperature) for label, user in zip(labels(case, "user"), case.user, strict=True)
    ]
    for where, level, least in needs:
        if least is not None:
            saturation = read(station.vapours[level].temperature_sat) - ZERO_CELSIUS
            yield Limit("bleed_temperature", where, "degC", [saturation], False, least - ZERO_CELSIUS)
    for label, table, heater in zip(labels(case, "heater"), case.heater, station.heaters, strict=True):
        if table.outlet_temperature is not None:
            yield Limit("heater_approach", label, "K", [read(heater.approach[0])], False, case.limits.heater_approach)
    if case.limits.cooling_water_approach:
        approach = read(station.vapours[len(station.effects)].temperature_sat) - case.cooling_water_temperature
        yield Limit("cooling_water_approach", "Condenser", "K", [approach], False, case.limits.cooling_water_approach)


def _product_limits(station: Station, read: Reader, damage: dict[str, Number]) -> Iterator[Limit]:
    given = station.case.limits
    if given.supersaturation:
        yield Limit("supersaturation", "Product", "", [supersaturation(station, read)], True, given.supersaturation)
    if given.inversion is not None:
        yield Limit("inversion", "Plant", "%", [damage["inversion_percent"]], True, 100 * given.inversion)
    if given.heat_damage is not None:
        yield Limit("heat_damage", "Plant", "s", [damage["heat_damage_s"]], True, given.heat_damage)


def supersaturation(station: Station, read: Reader) -> Number:
    """Of a sugar product. The solubility's fit ends at 100 degC, so a hotter product is judged as if cooled to it."""
    product, fluid = station.product, station.fs.juice.fluid_for(read)
    temperature = smooth_min(read(product.temperature), ZERO_CELSIUS + 100, 0.01)
    return fluid.supersaturation(read(product.mass_frac_comp["solids"]), temperature)
