"""A validated case: the tables of a case file, and what follows from them."""

# mypy: disable-error-code="valid-type"
from functools import cached_property
from typing import Any

from pydantic import PrivateAttr

from idaes_filmevap import defaults
from idaes_filmevap.case import schema, study_schema
from idaes_filmevap.case.schema import Effect, Table, entry, saturation
from idaes_filmevap.case.value_types import custom, read_whole
from idaes_filmevap.correlations import film_limits, surfactants
from idaes_filmevap.correlations.juices import AppleJuice, Juice, SugarSolution
from idaes_filmevap.errors import CaseError

FORMAT = 1
_EFFECT_DEFAULTS = {
    "fouling": 0.0,
    "wall_conductivity": defaults.DEFAULT_WALL_CONDUCTIVITY,
    "sump_time": 30.0,
}
_COOLING_WATER_FOR_COSTS = 298.15


def _read_format(value: Any) -> int:
    if read_whole(value, 1, 999) > FORMAT:
        raise CaseError(f"this file is of format {value}, and this release reads up to {FORMAT}; upgrade")
    return FORMAT


class Case(Table):
    """The top of the file. `extends` and `drop` are described under "Extending a case"."""

    format: custom(int, _read_format, str(FORMAT)) = entry("Version of the file format", FORMAT)
    title: str = entry("For the report", "Evaporator station")
    feed: schema.Feed
    product: schema.Product = schema.Product.model_construct()
    steam: schema.Steam = schema.Steam.model_construct()
    condenser: schema.Condenser = schema.Condenser.model_construct()
    plant: schema.Plant
    tubes: schema.Tubes = schema.Tubes.model_construct()
    effect: tuple[Effect, ...] = ()
    heater: tuple[schema.Heater, ...] = ()
    user: tuple[schema.User, ...] = ()
    mvr: schema.Mvr | None = None
    thermocompressor: schema.Thermocompressor | None = None
    properties: schema.Properties = schema.Properties.model_construct()
    model: schema.Model = schema.Model.model_construct()
    economics: study_schema.Economics | None = None
    limits: study_schema.Limits = study_schema.Limits.model_construct()
    optimise: study_schema.Optimise = study_schema.Optimise.model_construct()
    readings: study_schema.Readings = study_schema.Readings.model_construct()

    _entries: dict[str, Any] = PrivateAttr(default_factory=dict)
    _notes: tuple[str, ...] = PrivateAttr(default=())

    @cached_property
    def effects(self) -> list[Effect]:
        """Every effect in steam order, with what it inherits from [tubes] and [plant] filled in."""
        shared = _EFFECT_DEFAULTS | _given(self.tubes)
        shared |= {key: getattr(self.plant, key) for key in schema.Losses.model_fields}
        own_entries = [_given(effect) for effect in self.effect]
        own_entries += [{}] * (self.plant.effects - len(own_entries))
        effects = []
        for own in own_entries:
            replaced = [key for group in Effect.ALTERNATIVES if own.keys() & set(group) for key in group]
            effects.append(_BLANK_EFFECT.model_copy(update=shared | dict.fromkeys(replaced) | own))
        return effects

    @cached_property
    def levels(self) -> list[float | None]:
        """The saturation temperatures of the steam and of each effect's vapour; None where it is solved for."""
        vapours = [saturation(effect.vapour_temperature, effect.vapour_pressure) for effect in self.effects]
        vapours[-1] = vapours[-1] or saturation(self.condenser.temperature, self.condenser.pressure)
        return [saturation(self.steam.temperature, self.steam.pressure), *vapours]

    @property
    def path(self) -> list[int]:
        """The effects' numbers in the order that the juice meets them. Parallel feed gives steam order."""
        order, numbers = self.plant.feed_order, list(range(1, self.plant.effects + 1))
        return list(order) if isinstance(order, tuple) else numbers[::-1] if order == "backward" else numbers

    @property
    def is_parallel(self) -> bool:
        return self.plant.feed_order == "parallel" and self.plant.effects > 1

    @cached_property
    def juice(self) -> Juice:
        """The fluid's correlations, with the case's changes."""
        given, additive = self.properties, surfactants.ADDITIVES.get(self.properties.additive or "")
        capacity = given.heat_capacity_kJ_kgK
        changes: dict[str, Any] = {
            "given_heat_capacity": capacity and tuple(1e3 * coefficient for coefficient in capacity),
            "given_elevation": given.boiling_point_elevation_K,
            "given_surface_tension": given.surface_tension or (additive and additive.surface_tension),
        }
        if self.feed.fluid == "apple":
            return AppleJuice(**changes)
        return SugarSolution(purity=self.feed.purity or 100.0, **changes)

    @property
    def contact_angle(self) -> float:
        additive = surfactants.ADDITIVES.get(self.properties.additive or "")
        usual = additive.contact_angle if additive else film_limits.DEFAULT_CONTACT_ANGLE
        return self.properties.contact_angle or usual

    @property
    def cooling_water_temperature(self) -> float | None:
        """None for a plant without a condenser unit. Costs need one, or a deep vacuum would come free."""
        return self.condenser.water_temperature or (_COOLING_WATER_FOR_COSTS if self.economics else None)

    @property
    def flash_temperature(self) -> float | None:
        """Saturation in a product flash that has its own vacuum."""
        return saturation(self.product.flash_temperature, self.product.flash_pressure)

    @property
    def has_product_flash(self) -> bool:
        return bool(self.product.flash or self.product.given("flash_temperature", "flash_pressure"))

    @property
    def recompressions(self) -> dict[str, schema.Recompression]:
        """The machines that the case has, by the names of their tables."""
        return {name: getattr(self, name) for name in self.given("mvr", "thermocompressor")}


_BLANK_EFFECT = Effect.model_construct()


def _given(table: Table) -> dict[str, Any]:
    return {key: getattr(table, key) for key in table.model_fields_set if getattr(table, key) is not None}
