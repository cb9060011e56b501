"""A validated case: the tables of a case file, and what follows from them."""

from collections.abc import Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import Annotated, Self, TypeVar, get_args, get_origin

from pydantic import BeforeValidator, ValidationError

from idaes_filmevap.case import chain, checks, schema, study_schema
from idaes_filmevap.case.economics import Economics
from idaes_filmevap.case.fluid import Properties, juice_of
from idaes_filmevap.case.messages import refusal
from idaes_filmevap.case.table import Table, entry, plain
from idaes_filmevap.case.value_types import Accepts, RelativeFlow, read_whole
from idaes_filmevap.correlations import film_limits, surfactants
from idaes_filmevap.correlations.fluids import remember_fluid
from idaes_filmevap.correlations.juices import Juice
from idaes_filmevap.errors import CaseError
from idaes_filmevap.findings import Finding
from idaes_filmevap.plant.equipment import KINDS
from idaes_filmevap.plant.equipment.body_tables import Body, Effect, Tubes, with_defaults
from idaes_filmevap.plant.equipment.compressor import Mvr
from idaes_filmevap.plant.equipment.condenser import Condenser
from idaes_filmevap.plant.equipment.ejector import Thermocompressor
from idaes_filmevap.plant.equipment.feed import Feed, SideFeed
from idaes_filmevap.plant.equipment.flash import Flash
from idaes_filmevap.plant.equipment.header import Header
from idaes_filmevap.plant.equipment.heater import Heater
from idaes_filmevap.plant.equipment.live_steam import Steam
from idaes_filmevap.plant.equipment.product import Product
from idaes_filmevap.plant.equipment.recompression import Recompression
from idaes_filmevap.plant.equipment.user import User
from idaes_filmevap.plant.equipment.valve import Valve
from idaes_filmevap.plant.network import Network

FORMAT = 1
_MOST_EXPANSIONS = 100
_COOLING_WATER_FOR_COSTS = 298.15
AnyTable = TypeVar("AnyTable", bound=Table)


def _read_format(value: object) -> int:
    if read_whole(value, 1, 999) > FORMAT:
        raise CaseError(f"this file is of format {value}, and this release reads up to {FORMAT}; upgrade")
    return FORMAT


_ONE_OR_SEVERAL = BeforeValidator(lambda value: [value] if isinstance(value, dict | Table) else value)


class Case(Table):
    """A case describes one station and its duty. For the keys ``extends`` and ``drop``, see "Extending a case"."""

    format: Annotated[int, Accepts(_read_format, str(FORMAT))] = entry("The version of the case file format", FORMAT)
    """The version of the case file format."""
    title: str = entry("The name of the plant in reports", "Evaporator station")
    """The name of the plant in reports."""
    feed: Feed
    """The table ``[feed]``. Each table is read-only, has its keys as attributes, and holds quantities in SI."""
    side_feed: tuple[SideFeed, ...] = ()
    """The ``[[side_feed]]`` tables, which are the further feeds of a network."""
    product: Product = Product.model_construct()
    """The table ``[product]``, which describes the concentrate."""
    steam: Steam = Steam.model_construct()
    """The table ``[steam]``, which describes the live steam."""
    condenser: Condenser = Condenser.model_construct()
    """The table ``[condenser]``, which describes the last vapour and the cooling water."""
    plant: schema.Plant = schema.Plant.model_construct()
    """The table ``[plant]``, which gives the arrangement and the default losses."""
    tubes: Tubes = Tubes.model_construct()
    """The table ``[tubes]``, which every effect or body inherits."""
    effect: tuple[Effect, ...] = ()
    """The ``[[effect]]`` tables that a chain writes. ``effects`` has every effect, with what it inherits."""
    body: tuple[Body, ...] = ()
    """The ``[[body]]`` tables of a network. A chain has none."""
    header: tuple[Header, ...] = ()
    """The ``[[header]]`` tables, which describe the vapours of a network."""
    valve: tuple[Valve, ...] = ()
    """The ``[[valve]]`` tables, which are the let-down valves of a network."""
    flash: tuple[Flash, ...] = ()
    """The ``[[flash]]`` tables, which are the condensate flash drums."""
    heater: tuple[Heater, ...] = ()
    """The ``[[heater]]`` tables, which are the juice heaters."""
    user: tuple[User, ...] = ()
    """The ``[[user]]`` tables, which are the other consumers of steam and vapour."""
    compressors: Annotated[tuple[Mvr, ...], _ONE_OR_SEVERAL] = entry("", (), alias="mvr")
    """The ``[mvr]`` tables, which are the mechanical vapour recompressors."""
    ejectors: Annotated[tuple[Thermocompressor, ...], _ONE_OR_SEVERAL] = entry("", (), alias="thermocompressor")
    """The ``[thermocompressor]`` tables, which are the steam ejectors."""
    properties: Properties = Properties.model_construct()
    """The table ``[properties]``, which describes a custom juice or changes a built-in one."""
    model: schema.Model = schema.Model.model_construct()
    """The table ``[model]``, which chooses the correlations of the film model."""
    economics: Economics | None = None
    """The table ``[economics]``, or None for a case without prices."""
    limits: study_schema.Limits = study_schema.Limits.model_construct()
    """The table ``[limits]``, which says what a design must respect."""
    optimise: study_schema.Optimise = study_schema.Optimise.model_construct()
    """The table ``[optimise]``, which says what the optimiser seeks and may change."""
    cleaning: study_schema.Cleaning | None = None
    """The table ``[cleaning]``, or None if the case does not say what a cleaning takes."""
    readings: study_schema.Readings = study_schema.Readings.model_construct()
    """The table ``[readings]``, which says how to read the plant's logs."""

    def __init__(self, /, **tables: object) -> None:
        """Validate a case's tables, each as written or as the table of another case. Raises CaseError."""
        written = plain(tables)
        checks.check_size(written)
        self._validate(written | {name: table for name, table in tables.items() if _is_validated(table)})
        vars(self)["written"] = written
        checks.check_case(self)

    def _validate(self, tables: Mapping[str, object]) -> None:
        # Pydantic would check the tables of another case again, which shows in a sweep.
        known = {name: table for name, table in tables.items() if name in _SHARED and _is_validated(table)}
        try:
            super().__init__(**{name: table for name, table in tables.items() if name not in known})
        except ValidationError as error:
            raise refusal(error, self.tables(), tables) from None
        vars(self).update(known)
        self.model_fields_set.update(known)
        self._convert_flows()

    def _convert_flows(self) -> None:
        """Give the flows that are written by volume or on crop their values in kg/s."""
        for name, value in list(vars(self).items()):
            if type(value) is tuple:
                if any(each.relative_flows for each in value):
                    tables = (self._with_mass_flows(each, f"{name}.{n}") for n, each in enumerate(value, 1))
                    vars(self)[name] = tuple(tables)
            elif isinstance(value, Table) and value.relative_flows:
                vars(self)[name] = self._with_mass_flows(value, name)

    def _with_mass_flows(self, table: AnyTable, place: str) -> AnyTable:
        flows = {}
        for key, flow in table.relative_flows.items():
            if flow.basis == "volume":
                brix = getattr(table, "brix", None) or self.feed.brix
                temperature = getattr(table, "inlet_temperature", None) or getattr(table, "temperature")  # noqa: B009
                factor = self.juice.density(brix / 100, temperature)
            elif (factor := self.plant.crop_rate) is None:
                raise CaseError(f"{place}.{key} is in per cent on crop; add plant.crop_rate")
            flows[key] = RelativeFlow.of(flow.basis, flow.number, factor)
        return table.with_values(flows) if flows else table

    @classmethod
    @cache
    def tables(cls) -> dict[str, tuple[type[Table], bool]]:
        """Map each table's name in a file to its class, and to whether the file may hold a list of them."""
        found = {}
        for name, field in cls.model_fields.items():
            for each in (field.annotation, *get_args(field.annotation)):
                if isinstance(each, type) and get_origin(each) is None and issubclass(each, Table):
                    found[field.alias or name] = each, get_origin(field.annotation) is tuple
        return found

    @cached_property
    def sources(self) -> tuple[Path, ...]:
        """The files that the case was read from, with those that it extends."""
        return ()

    @cached_property
    def notes(self) -> tuple[Finding, ...]:
        """The findings that say which entries were moved or replaced when the case was changed."""
        return ()

    @property
    def is_chain(self) -> bool:
        """Whether the case is written in the shorthand of ``plant.effects``, and not body by body."""
        return not self.body

    @cached_property
    def network(self) -> Network:
        """The station as parts on named headers, whichever way it is written."""
        return Network(self, self._as_network() if self.is_chain else self, KINDS)

    def _as_network(self) -> Self:
        """Write a chain body by body. Tables that an earlier chain was expanded into are not validated again."""
        entries = chain.as_network(self.written, self.plant.effects or 0, self.plant.feed_order)
        texts = {name: repr((name, table)) for name, table in entries.items() if table is not self.written.get(name)}
        known = {name: table for name, text in texts.items() if (table := _expansions.get(text))}
        if len(known) == len(texts):
            expanded = self.with_values(known | {"effect": ()})
            expanded._convert_flows()
            return expanded
        kept = {name: vars(self).get(name) for name in entries if name not in texts} | known
        expanded = type(self).__new__(type(self))
        expanded._validate(entries | {name: table for name, table in kept.items() if _is_validated(table)})
        if len(_expansions) > _MOST_EXPANSIONS:
            _expansions.clear()
        _expansions.update({text: vars(expanded).get(name) for name, text in texts.items()})
        return expanded

    @cached_property
    def effects(self) -> list[Effect] | list[Body]:
        """Every effect in steam order, or every body, with what it inherits from [tubes] and [plant] filled in."""
        if not self.is_chain:
            return [body.table for body in self.network.bodies]
        unwritten = [Effect.model_construct()] * ((self.plant.effects or 0) - len(self.effect))
        return [with_defaults(effect, self.tubes, self.plant) for effect in (*self.effect, *unwritten)]

    @property
    def levels(self) -> list[float | None]:
        """The saturation temperatures in K of the steam and of each effect's vapour; None where solved for."""
        network = self.network
        return [self.steam.saturation, *(network.headers[body.vapour].temperature for body in network.bodies)]

    @property
    def path(self) -> list[int]:
        """The effects' numbers in the order that the juice meets them. Parallel feed gives steam order."""
        if self.is_chain:
            return chain.juice_path(self.plant.effects or 0, self.plant.feed_order)
        numbers = {body.id: body.number for body in self.network.bodies}
        return [numbers[part.id] for part in self.network.juice.order if part.id in numbers]

    @property
    def is_parallel(self) -> bool:
        """Whether the case is a chain of several effects in parallel feed."""
        return self.plant.feed_order == "parallel" and self.plant.effects != 1

    @cached_property
    def juice(self) -> Juice:
        """The fluid's correlations, with the case's changes."""
        return juice_of(self)

    def __setstate__(self, state: dict[str, dict[str, object]]) -> None:
        """A case takes its fluid's class along, since a worker process has registered none."""
        super().__setstate__(state)
        if "juice" in vars(self):
            remember_fluid(self.feed.fluid, type(self.juice))

    @property
    def contact_angle(self) -> float:
        """The juice's contact angle on the tube wall in radians, as given, or the additive's, or the default."""
        additive = surfactants.ADDITIVES.get(self.properties.additive or "")
        usual = additive.contact_angle if additive else film_limits.DEFAULT_CONTACT_ANGLE
        return self.properties.contact_angle or usual

    @property
    def cooling_water_temperature(self) -> float | None:
        """The cooling water's inlet temperature in K, or None if the condenser is not modelled.

        A case with prices always has one, since a deep vacuum would otherwise come free.
        """
        return self.condenser.water_temperature or (_COOLING_WATER_FOR_COSTS if self.economics else None)

    @property
    def flash_temperature(self) -> float | None:
        """The saturation temperature in K of a product flash that has its own vacuum, or None."""
        return self.product.own_vacuum

    @property
    def has_product_flash(self) -> bool:
        """Whether the product is flashed, into the condenser or under its own vacuum."""
        return bool(self.product.flash or self.product.own_vacuum)

    @property
    def mvr(self) -> Mvr | None:
        """The first of the ``compressors``, or None."""
        return next(iter(self.compressors), None)

    @property
    def thermocompressor(self) -> Thermocompressor | None:
        """The first of the ``ejectors``, or None."""
        return next(iter(self.ejectors), None)

    @property
    def recompressions(self) -> dict[str, Recompression]:
        """The compressors and ejectors by the names of their blocks, such as "mvr", "mvr_2" or "thermocompressor"."""
        return {machine.id: machine.table for machine in self.network.machines}


_SHARED = {name for name, field in Case.model_fields.items() if not field.is_required() and not field.alias}
"""The tables that one case can take from another as they are."""
_expansions: dict[str, object] = {}
"""By their entries' text, the tables that chains were last expanded into."""


def _is_validated(value: object) -> bool:
    return isinstance(value[0] if value and isinstance(value, tuple) else value, Table)
