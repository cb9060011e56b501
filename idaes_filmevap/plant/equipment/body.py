"""An evaporator body: a falling film, a lump with a given or Dessin's coefficient, or a steam balance alone.

A body with passes is one evaporator unit for each pass, in series on the juice and side by side on the steam.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import TYPE_CHECKING

from idaes_filmevap.case.phrases import celsius, listed
from idaes_filmevap.correlations import equipment, water
from idaes_filmevap.correlations.juices import HIGHEST_SOLIDS_FRACTION
from idaes_filmevap.correlations.maths import Number, polynomial
from idaes_filmevap.correlations.ranges import Departure
from idaes_filmevap.errors import CaseError, ImpossibleCase
from idaes_filmevap.findings import Finding
from idaes_filmevap.plant.equipment import body_results
from idaes_filmevap.plant.equipment.body_tables import DESSIN, Body, with_defaults
from idaes_filmevap.plant.equipment.part import Fault, Part, Probe, idle
from idaes_filmevap.plant.initialization.rough_balance import LATENT_HEAT, USUAL_COEFFICIENT, USUAL_DIFFERENCE
from idaes_filmevap.plant.limit import Limit
from idaes_filmevap.plant.streams import JUICE, Branch, Component, Outlet, Reader, RoughStream, fix_if_given, share_of
from idaes_filmevap.results.records import Row

if TYPE_CHECKING:
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
    from idaes_filmevap.plant.network import Network
    from idaes_filmevap.plant.station import Station

_GEOMETRY = ("inner_diameter", "outer_diameter", "wall_thickness", "length")
_FILM_ONLY = ("film_factor", "wall_conductivity", "recirculation", "wetting_rate", "wetting_factor")


class BodyPart(Part):
    role = "body"
    is_main = True
    gives_juice = True
    draws_key, delivers_key = "steam", "vapour"

    def __init__(self, network: Network, number: int, own: Body) -> None:
        case, name = network.case, own.name
        label = f"Effect {name}" if case.is_chain else f"Body {name}"
        super().__init__(network, f"effect_{number}", label, f"{'effect' if case.is_chain else 'body'}.{name}", name)
        self.number, self.own, self.table = number, own, with_defaults(own, case.tubes, case.plant)
        self.steam = self.draws = own.steam
        self.vapour = self.delivers = own.vapour
        self.juice, self.juice_share = own.juice, own.juice_share
        self.has_film = self.table.u is None and bool(self.table.given(*_GEOMETRY))
        self.has_surface = self.has_film or self.table.u is not None
        self.shares = self._pass_shares() if self.has_surface else (1.0,)
        """Each pass's part of the surface."""
        self._check_tubes()

    @classmethod
    def parts_of(cls, network: Network) -> Iterable[Part]:
        names = [table.name for table in network.tables.body]
        if twice := [name for name in names if names.count(name) > 1]:
            raise CaseError(f'body.{twice[0]}: two bodies have the name "{twice[0]}"; give each its own')
        return [cls(network, number, table) for number, table in enumerate(network.tables.body, 1)]

    @property
    def size_key(self) -> str:
        return f"{self.key}.{'tube_count' if self.table.tube_count else 'area'}"

    @property
    def given_u(self) -> float | None:
        return self.table.u if isinstance(self.table.u, float) else None

    def _pass_shares(self) -> tuple[float, ...]:
        passes, shares = self.table.passes, self.table.pass_shares
        key = f"{self.key if self.own.pass_shares else 'tubes'}.pass_shares"
        if shares is None:
            return (1 / (passes or 1),) * (passes or 1)
        if passes not in (None, len(shares)):
            raise CaseError(f"{key} has {len(shares)} shares, but passes is {passes}")
        if min(shares) < 1 and abs(sum(shares) - 1) > 0.011:
            raise CaseError(f"{key} adds up to {sum(shares):.4g}; give shares that add up to 1, or tube counts")
        return tuple(share / sum(shares) for share in shares)

    def _check_tubes(self) -> None:
        table = self.table
        has_bore = table.given("inner_diameter", "outer_diameter")
        missing = ["inner_diameter"] * (not has_bore) + ["length"] * (table.length is None)
        if table.wall_thickness is None and (table.u is None or table.outer_diameter):
            missing.insert(not has_bore, "wall_thickness")
        lacks = f"{self.phrase} lacks {', '.join(missing)}; add to [tubes] or to {self.key}"
        if missing and table.u is not None and table.tube_count:
            raise CaseError(f"{lacks}, or give its area in place of tube_count")
        if missing and table.u is None and table.given("area", "tube_count"):
            raise CaseError(
                f"{lacks}, or give it a u. To find u from measured pressures, give any first guess of it, take the "
                "pressures between the effects out of the case, and run `filmevap calibrate`: one row of readings "
                "will do"
            )
        if missing and table.u is None and (self.has_film or self.case.plant.equal_areas):
            raise CaseError(f"{lacks}, or give it a u")
        if table.bore is not None and table.bore < 5e-3 * (1 - 1e-9):
            raise CaseError(f"{self.phrase}: outer_diameter less twice wall_thickness leaves a bore below 5 mm")

    def falls(self) -> Iterable[tuple[str, str]]:
        return [(self.steam, self.vapour)]

    def check(self) -> None:
        hottest = self.network.headers[self.steam].hottest
        if self.table.u == DESSIN and hottest is not None and hottest <= equipment.DESSIN_ZERO + 1:
            raise ImpossibleCase(
                f"{self.key}.u: Dessin's formula needs steam above {celsius(equipment.DESSIN_ZERO)} (130 degF), and "
                f"this body's is at {celsius(hottest)} at most; give it a u"
            )
        if self.table.brix is not None and self.table.brix <= (least := self.least_brix(entering=True)):
            raise ImpossibleCase(
                f"{self.key}.brix ({self.table.brix:g}) is no thicker than the juice that it gets "
                f"({least:g} Brix at least)"
            )

    def least_brix(self, entering: bool = False) -> float:
        """A lower bound of the Brix that leaves it, or that enters it."""
        return self.network.juice.least_brix(self, entering)

    def why_idle(self, key: str) -> str | None:
        """Why a key of [tubes] cannot act on this body, or None."""
        table = self.table
        kind = "its u is given" if self.has_surface else "a steam balance has no tubes"
        sizes_it = table.tube_count and (key != "wall_thickness" or table.outer_diameter)
        if key == "dessin_constant" and table.u != DESSIN:
            return 'it is for u = "dessin"'
        if self.has_film:
            return "a falling film has no level; it is for a body with a u" if key == "juice_level" else None
        if key == "fouling" and self.has_surface:
            return "a given u includes the fouling"
        if key in ("passes", "pass_shares"):
            return None if self.has_surface else kind
        return kind if key in ("fouling", *_FILM_ONLY) or (key in _GEOMETRY and not sizes_it) else None

    def idle_keys(self) -> Iterator[Finding]:
        reasons = {key: self.why_idle(key) for key in self.own.written}
        for reason in filter(None, dict.fromkeys(reasons.values())):
            yield from idle([f"{self.key}.{key}" for key in reasons if reasons[key] == reason], reason)
        if not self.has_surface:
            bare = [body.label for body in self.network.bodies if not body.has_surface]
            is_partial = len(bare) < len(self.network.bodies)
            message = "with no tubes and no u, this is a steam balance alone, with no area and no capital"
            yield Finding("caution" if is_partial else "note", listed(bare) if is_partial else "Plant", message)

    def elevation(self, w: Number, saturation: Number) -> Number:
        """K by which its juice boils above its vapour's saturation, with any level's head."""
        juice, given = self.case.juice, self.table.boiling_point_elevation
        level = 0.0 if self.has_film else self.table.juice_level
        if not level and given is not None:
            return given
        if not level and juice.given_elevation is not None:
            return polynomial(juice.given_elevation, w)
        pressure = water.saturation_pressure(saturation)
        if level:
            pressure = pressure + equipment.mean_head(juice.density(w, saturation), level)
        if given is not None:
            return water.saturation_temperature(pressure) + given - saturation
        return juice.boiling_temperature(w, pressure) - saturation

    def rough_coefficient(self, rough: RoughBalance) -> Number:
        """Its overall coefficient in the rough balance."""
        if rough.is_ideal:
            return USUAL_COEFFICIENT
        w = rough.solids_fraction(rough.juice[self.id])
        if self.table.u == DESSIN:
            latent_heat, steam = rough.latent_heat(rough.temperature(self.vapour)), rough.offered(self.steam)
            return equipment.dessin_coefficient(100 * w, steam, latent_heat, self.table.dessin_constant)
        return self.given_u or (2000 - 1900 * w) * rough.corrections.get(self.id, 1.0)

    def balance_juice(self, rough: RoughBalance, inflows: list[RoughStream]) -> RoughStream:
        (feed,), vapour = inflows, rough.temperature(self.vapour)
        evaporation = rough.delivered(self, feed.flow * rough.evaporated_share)
        product = RoughStream(feed.flow - evaporation, vapour, feed.solids)
        rough.duty[self.id] = evaporation * rough.latent_heat(vapour)
        if not rough.is_ideal:
            product = product._replace(temperature=vapour + self.elevation(rough.solids_fraction(product), vapour))
            rough.duty[self.id] += rough.heat_capacity_flow(feed) * (product.temperature - feed.temperature)
        rough.prefer_positive(product.flow - product.solids / HIGHEST_SOLIDS_FRACTION)
        if not self.case.is_chain:
            rough.brix_setting(f"{self.key}.brix", product, self.table.brix)
        return product

    def balance(self, rough: RoughBalance) -> None:
        table, steam = self.table, rough.offered(self.steam)
        condensed = rough.duty[self.id] / rough.latent_heat(steam) / (1 - (table.heat_loss or 0.0))
        rough.condensate[self.id] = RoughStream(condensed, steam)
        joined = sum(rough.delivered(part) for part in self.network.joining(self))
        if rough.is_ideal:
            rough.require_flows(rough.drawn(self) + joined, rough.delivered(self))
        else:
            rough.require_flows(rough.drawn(self) + joined, condensed / (1 - (table.vent_loss or 0.0)))
        if self.has_surface:
            usual_area = rough.usual_flow * LATENT_HEAT / (USUAL_COEFFICIENT * USUAL_DIFFERENCE)
            difference = (steam - rough.juice[self.id].temperature) / USUAL_DIFFERENCE
            needed = rough.duty[self.id] / self.rough_coefficient(rough) / USUAL_DIFFERENCE
            rough.setting(self.size_key, bool(table.given_area), needed / (table.given_area or usual_area) - difference)
            if self.case.plant.equal_areas:
                smallness = rough.unknown("usual area over the common area", 1.0, 1.0, low=1e-4)
                rough.setting("plant.equal_areas", True, needed * smallness / usual_area - difference)

    def unit_ids(self) -> list[str]:
        return [self.id] if len(self.shares) == 1 else [f"{self.id}_pass_{n + 1}" for n in range(len(self.shares))]

    def units(self, station: Station) -> list[Component]:
        """The evaporator of each pass."""
        return [station.units[name].block for name in self.unit_ids()]

    def area(self, station: Station) -> Component:
        """The variable of its whole surface."""
        return station.units[self.id].block.area if len(self.shares) == 1 else station.block(f"{self.id}_area")

    def add_units(self, station: Station) -> None:
        labels = (
            [self.label] if len(self.shares) == 1 else [f"{self.label}, pass {n + 1}" for n in range(len(self.shares))]
        )
        units = [self._add_pass(station, name, label) for name, label in zip(self.unit_ids(), labels, strict=True)]
        vapour_name = self.network.headers[self.vapour].label if self.case.is_chain else f"Vapour of {self.label}"
        vapour, condensate = (
            self.vapour_outlet(units[0].vapor, vapour_name, self.vapour),
            self.condensate_outlet(units[0].condensate),
        )
        if len(units) > 1:
            self._tie_passes(station, units)
            vapour = self._gather(station, vapour, "vapor", "Vapour", labels)
            condensate = self._gather(station, condensate, "condensate", "Condensate", labels)
        station.delivered[self.id], station.condensate[self.id] = vapour, condensate

    def _add_pass(self, station: Station, name: str, label: str) -> Component:
        from idaes_filmevap.property_packages import si
        from idaes_filmevap.unit_models import FallingFilmEvaporator

        table, model = self.table, self.case.model
        unit = FallingFilmEvaporator(
            **station.packages,
            **{key: getattr(model, key) for key in type(model).model_fields},
            has_film_model=self.has_film,
            has_given_elevation=table.boiling_point_elevation is not None,
            has_juice_level=table.juice_level is not None and not self.has_film,
            has_subcooling=table.condensate_subcooling is not None,
        )
        station.add(self, name, label, "effect", unit)
        if self.has_film and table.wetting_factor is not None:
            factor = station.variable(unit, "held_wetting", "NONE", "The least multiple of the minimum wetting rate")
            unit.hold_wetting_rate(factor * unit.minimum_wetting_rate[0])
        elif self.has_film and table.wetting_rate is not None:
            unit.hold_wetting_rate(station.variable(unit, "held_wetting", "KG_MS", "The least wetting rate"))
        if table.u == DESSIN:
            coefficient = equipment.dessin_coefficient(
                100 * unit.properties_concentrate[0].mass_frac_comp["solids"],
                si.unitless(unit.properties_steam[0].temperature_sat),
                water.latent_heat(si.unitless(unit.properties_vapor[0].temperature_sat)),
                station.variable(unit, "dessin_constant", "NONE", "The constant of Dessin's formula"),
            )
            station.require("dessin", si.unitless(unit.overall_heat_transfer_coefficient[0]) == coefficient, unit)
        return unit

    def _tie_passes(self, station: Station, units: list[Component]) -> None:
        area = station.variable(station.fs, f"{self.id}_area", "M2", "The surface of all passes", 100.0)
        for unit, share in zip(units, self.shares, strict=True):
            station.require("share", unit.area == share * area, unit)
            if self.has_film and unit is not units[0]:
                station.require("one_shell", unit.tube_length == units[0].tube_length, unit)

    def _gather(self, station: Station, whole: Outlet, port: str, word: str, labels: list[str]) -> Outlet:
        """Join what the passes give. They share one vapour space."""
        outlets = [
            Outlet(unit.component(port), whole.kind, f"{word} of {label}", share_of(whole.start, share))
            for unit, label, share in zip(self.units(station), labels, self.shares, strict=True)
        ]
        name, label = f"{self.id}_{port}_mixer", f"{word} space of {self.label}"
        return station.mix(self, name, label, outlets, whole.name, one_pressure=port == "vapor")

    def pass_juice(self, station: Station, inlets: list[Outlet]) -> Outlet:
        (juice,), part_id = inlets, self.id
        for name, done in zip(self.unit_ids(), accumulate(self.shares), strict=True):

            def start(rough: RoughBalance, done: float = done) -> RoughStream:
                product = rough.juice[part_id]
                return product._replace(flow=product.flow + (1 - done) * rough.delivered(rough.network.part(part_id)))

            unit = station.units[name]
            station.connect(juice, unit.block.inlet)
            juice = Outlet(unit.block.concentrate, JUICE, f"Juice from {unit.label}", start)
        return juice

    def connect(self, station: Station) -> None:
        n, tag = self.number, self.name
        inlets = [station.drawn[self.id], *(station.delivered[part.id] for part in self.network.joining(self))]
        steam = station.mix(
            self, f"chest_mixer_{n}", f"Chest mixer {tag}", inlets, f"Steam for {self.label}", one_pressure=True
        )
        if self.table.vent_loss is not None:
            branches = {
                "vent": Branch(f"Vent {tag}", share_of(steam.start, 0.0)),
                "chest": Branch(f"Steam condensed in {self.label}", steam.start),
            }
            outlets = station.split(self, f"vent_{n}", f"Vent splitter {tag}", steam, branches)
            station.release(self, outlets["vent"], "Vents")
            steam = outlets["chest"]
        branches = {
            name: Branch(f"Steam to {station.units[name].label}", share_of(steam.start, share))
            for name, share in zip(self.unit_ids(), self.shares, strict=True)
        }
        for name, outlet in station.split(self, f"{self.id}_shell", f"Shell of {self.label}", steam, branches).items():
            station.connect(outlet, station.units[name].block.steam)

    def specify(self, station: Station) -> None:
        table, units = self.table, self.units(station)
        by_count = self.has_film and len(units) == 1
        fix_if_given(self.area(station), table.area if by_count else table.given_area)
        if by_count:
            fix_if_given(units[0].tube_count, table.tube_count)
        for unit in units:
            self._specify_pass(unit)
        if self.has_film:
            units[0].tube_length.fix(table.length)
        if table.brix is not None:
            units[-1].properties_concentrate[0].mass_frac_comp["solids"].fix(table.brix / 100)
        if table.vent_loss is not None:
            station.block(f"vent_{self.number}").split_fraction[0, "vent"].fix(table.vent_loss)

    def _specify_pass(self, unit: Component) -> None:
        table = self.table
        # A steam balance has no coefficient. Any will do, since its area is never shown.
        fix_if_given(unit.overall_heat_transfer_coefficient[0], self.given_u if self.has_surface else USUAL_COEFFICIENT)
        fix_if_given(unit.boiling_point_elevation[0], table.boiling_point_elevation)
        unit.heat_loss_fraction.fix(table.heat_loss or 0.0)
        for name in ("juice_level", "condensate_subcooling", "dessin_constant"):
            if (variable := unit.component(name)) is not None:
                variable.fix(getattr(table, name))
        if not self.has_film:
            return
        unit.tube_inner_diameter.fix(table.bore)
        unit.wall_thickness.fix(table.wall_thickness)
        unit.wall_conductivity.fix(table.wall_conductivity)
        unit.fouling_resistance.fix(table.fouling)
        unit.film_factor.fix(table.film_factor)
        unit.contact_angle.fix(self.case.contact_angle)
        if held := table.given("wetting_rate", "wetting_factor"):
            unit.held_wetting.fix(getattr(table, held[0]))
        fix_if_given(unit.recirculation_ratio[0], None if held else table.recirculation or 0.0)

    def start(self, station: Station, rough: RoughBalance) -> None:
        from idaes_filmevap.property_packages.si import guess

        boiling, coefficient = rough.juice[self.id].temperature, self.rough_coefficient(rough)
        duty = max(rough.duty[self.id], 0.01 * rough.usual_flow * LATENT_HEAT)
        difference = rough.offered(self.steam) - boiling
        # Only a search for what is impossible has a negative difference, and with it a negative area.
        difference = difference if difference < -1e-3 and not self.table.given_area else max(difference, 0.01)
        area = self.table.given_area or duty / coefficient / difference
        guess(self.area(station), area)
        for unit, share in zip(self.units(station), self.shares, strict=True):
            guess(unit.area, share * area)
            guess(unit.heat_duty[0], share * duty)
            guess(unit.boiling_point_elevation[0], boiling - rough.temperature(self.vapour))
            if self.has_film:
                # It is held while the tubes are switched off.
                unit.overall_heat_transfer_coefficient[0].set_value(float(duty / area / difference))
                guess(unit.tube_length, self.table.length or 0.0)
                guess(unit.recirculation_ratio[0], 0.0)
                unit.estimate_tube_count()
            else:
                guess(unit.overall_heat_transfer_coefficient[0], coefficient)

    def signed_variables(self, station: Station) -> Iterator[Component]:
        for unit in self.units(station):
            yield unit.area
            if self.has_film:
                yield from (unit.tube_count, unit.recirculation_ratio[0])

    def power(self, station: Station) -> Iterable[Component]:
        return [unit.recirculation_power[0] for unit in self.units(station) if self.has_film]

    def costed(self, station: Station) -> Iterable[tuple[Component, dict[str, object]]]:
        return [(self.units(station)[0], {"area": self.area(station)})] if self.has_surface else []

    def faults(self, station: Station, probe: Probe) -> Iterable[Fault]:
        return body_results.faults(self, station, probe)

    def is_starved(self, station: Station, probe: Probe) -> bool:
        unit = self.units(station)[0]
        has_hot_feed = unit.properties_inlet[0].temperature.value >= unit.properties_concentrate[0].temperature.value
        lacks_steam = station.drawn[self.id].state.flow_mass.value < probe.least_flow and not self.network.joining(self)
        return lacks_steam or (has_hot_feed and unit.properties_vapor[0].flow_mass.value < probe.least_flow)

    def limits(self, station: Station, read: Reader) -> Iterable[Limit]:
        return body_results.limits(self, station, read)

    def margins(self, station: Station, read: Reader) -> Iterable[Limit]:
        return body_results.margins(self, station, read)

    def rows(self, station: Station) -> Iterable[tuple[str, Row]]:
        return body_results.rows(self, station)

    def exchanges(self, station: Station) -> Iterator[tuple[str, float, float]]:
        loss = self.table.heat_loss or 0.0
        for unit in self.units(station):
            yield unit.local_name, unit.heat_duty[0].value * loss / (1 - loss), 0.0

    def findings(self, station: Station) -> Iterable[Finding]:
        return body_results.findings(self, station)

    def departures(self, station: Station) -> Iterable[tuple[Departure, float]]:
        return body_results.departures(self, station)
