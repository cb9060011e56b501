"""An evaporator body: a falling film, a lump with a given or Dessin's coefficient, or a steam balance alone.

Its longer steps have files of their own: ``body_balance``, ``body_units`` and ``body_results``.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from idaes_filmevap.case.phrases import celsius, listed
from idaes_filmevap.correlations import equipment, water
from idaes_filmevap.correlations.maths import Number, polynomial
from idaes_filmevap.correlations.ranges import Departure
from idaes_filmevap.errors import CaseError, ImpossibleCase
from idaes_filmevap.findings import Finding, note
from idaes_filmevap.plant.equipment import body_balance, body_results, body_units
from idaes_filmevap.plant.equipment.body_tables import DESSIN, Body, with_defaults
from idaes_filmevap.plant.equipment.part import Fault, Part, Probe, idle
from idaes_filmevap.plant.limit import Limit
from idaes_filmevap.plant.streams import Outlet, RoughStream
from idaes_filmevap.readers import Component, Reader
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
        self.is_existing = own.existing
        self.steam = self.draws = own.steam
        self.vapour = self.delivers = own.vapour
        self.juice, self.juice_share = own.juice, own.juice_share
        self.has_film = self.table.u is None and bool(self.table.given(*_GEOMETRY))
        self.has_surface = self.has_film or self.table.u is not None
        self._level = 0.0 if self.has_film else self.table.juice_level
        self.shares = self._pass_shares() if self.has_surface else (1.0,)
        """Each pass's part of the surface."""
        count = len(self.shares)
        self.unit_ids = [self.id] if count == 1 else [f"{self.id}_pass_{n + 1}" for n in range(count)]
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
        if self.table.brix is not None and self.table.brix <= (least := self.network.juice.least_brix_into(self)):
            raise ImpossibleCase(
                f"{self.key}.brix ({self.table.brix:g}) is no thicker than the juice that it gets "
                f"({least:g} Brix at least)"
            )

    def least_elevation(self, saturation: float) -> float:
        """A lower bound of its ``elevation``: that of the thinnest juice that can leave it."""
        w, known = self.network.juice.least_brix[self.id] / 100, self.network.elevations
        # Most bodies are alike in all of these, and finding a boiling point is the slowest step in checking a case.
        key = w, saturation, self.table.boiling_point_elevation, self._level
        if key not in known:
            known[key] = self.elevation(w, saturation)
        return known[key]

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
        if self.is_existing and self.case.economics is None:
            yield note("[optimise]", f"without [economics], only `filmevap optimise` uses {self.key}.existing")
        if not self.has_surface:
            bare = [body.label for body in self.network.bodies if not body.has_surface]
            is_partial = len(bare) < len(self.network.bodies)
            message = "with no tubes and no u, this is a steam balance alone, with no area and no capital"
            yield Finding("caution" if is_partial else "note", listed(bare) if is_partial else "Plant", message)

    def elevation(self, w: Number, saturation: Number) -> Number:
        """K by which its juice boils above its vapour's saturation, with any level's head."""
        juice, given, level = self.case.juice, self.table.boiling_point_elevation, self._level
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
        return body_balance.rough_coefficient(self, rough)

    def balance_juice(self, rough: RoughBalance, inflows: list[RoughStream]) -> RoughStream:
        return body_balance.balance_juice(self, rough, inflows)

    def balance(self, rough: RoughBalance) -> None:
        body_balance.balance(self, rough)

    def units(self, station: Station) -> list[Component]:
        """The evaporator of each pass."""
        return station.passes[self.id]

    def area(self, station: Station) -> Component:
        """The variable of its whole surface."""
        return station.units[self.id].block.area if len(self.shares) == 1 else station.block(f"{self.id}_area")

    def add_units(self, station: Station) -> None:
        body_units.add_units(self, station)

    def pass_juice(self, station: Station, inlets: list[Outlet]) -> Outlet:
        return body_units.pass_juice(self, station, inlets)

    def connect(self, station: Station) -> None:
        body_units.connect(self, station)

    def specify(self, station: Station) -> None:
        body_units.specify(self, station)

    def start(self, station: Station, rough: RoughBalance) -> None:
        body_units.start(self, station, rough)

    def signed_variables(self, station: Station) -> Iterator[Component]:
        for unit in self.units(station):
            yield unit.area
            if self.has_film:
                yield from (unit.tube_count, unit.recirculation_ratio[0])

    def power(self, station: Station) -> Iterable[Component]:
        return [unit.recirculation_power[0] for unit in self.units(station) if self.has_film]

    def costed(self, station: Station) -> Iterable[tuple[Component, dict[str, object]]]:
        is_bought = self.has_surface and not self.is_existing
        return [(self.units(station)[0], {"area": self.area(station)})] if is_bought else []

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
        for name, unit in zip(self.unit_ids, self.units(station), strict=True):
            yield name, unit.heat_duty[0].value * loss / (1 - loss), 0.0

    def findings(self, station: Station) -> Iterable[Finding]:
        return body_results.findings(self, station)

    def departures(self, station: Station) -> Iterable[tuple[Departure, float]]:
        return body_results.departures(self, station)
