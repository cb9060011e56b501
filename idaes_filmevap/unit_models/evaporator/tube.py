"""The inside of an evaporator's tubes, as a Pyomo block.

The block adds one equation more than it has variables: the heat that the tubes pass is the unit's duty.
With the block deactivated and the overall coefficient fixed, the unit is the textbook lump.
"""

import math
from typing import TYPE_CHECKING, Any

from pyomo.core.base.block import BlockData, declare_custom_block
from pyomo.environ import Constraint, Set, Var

from idaes_filmevap.correlations import heat_transfer, water
from idaes_filmevap.correlations.maths import GRAVITY, Number, exp, log, smooth_abs, smooth_max, sqrt
from idaes_filmevap.property_packages import si
from idaes_filmevap.property_packages.juice import SOLIDS_BOUNDS, TEMPERATURE_BOUNDS
from idaes_filmevap.property_packages.si import unitless
from idaes_filmevap.readers import Reader
from idaes_filmevap.unit_models.evaporator.axial_grid import FIRST_BOILING_POINT, HEATING_POSITIONS, AxialGrid
from idaes_filmevap.unit_models.evaporator.heating_film import add_heating_film
from idaes_filmevap.unit_models.evaporator.local_film import QUANTITIES, FilmCorrelations, LocalFilm, TubeConditions

if TYPE_CHECKING:  # declare_custom_block defines it at run time
    Tube: Any

_STATE = {
    "flow_mass_vapor": (si.KG_S, (None, None), "Mass flow of vapour in all tubes together"),
    "solids_fraction": (si.NONE, SOLIDS_BOUNDS, "Solids mass fraction of the juice"),
    "temperature": (si.K, TEMPERATURE_BOUNDS, "Temperature of juice and vapour"),
    "pressure": (si.PA, (500.0, 3e6), "Absolute pressure inside the tubes"),
}
_SCALARS = {
    "top_flow": (si.KG_S, (0, None), "Mass flow of feed and recirculation together, at the top of the tubes"),
    "top_enthalpy": (si.J_KG, (None, None), "Specific enthalpy of feed and recirculation together"),
    "shell_resistance": (si.M2K_W, (None, None), "Thermal resistance of the condensate, on the inner surface"),
    "outer_resistance": (si.M2K_W, (None, None), "Thermal resistance of fouling, wall and condensate together"),
    "preheat": (si.J_KG, (None, None), "Heat that brings each kg of juice at the top to the boil"),
    "heating_units": (si.NONE, (-1, None), "Number of transfer units of the heating zone"),
    "heating_length": (si.M, (None, None), "Length of the heating zone, where the juice does not yet boil"),
    "boiling_length": (si.M, (0, None), "Length of the boiling zone"),
    "pressure_drop": (si.PA, (None, None), "Pressure at the top of the tubes less that of the vapour space"),
    "residence_time": (si.S, (None, None), "Mean time of the solids in the tubes, recirculation included"),
}


def preheat_needed(boiling_enthalpy: Number, top_enthalpy: Number) -> Number:
    """J/kg: none for a feed that flashes. The corner is rounded over 0.025 K."""
    return smooth_max(boiling_enthalpy - top_enthalpy, 0.0, 100.0)


def heating_approach(steam_temperature: Number, boiling_temperature: Number) -> Number:
    """K at the end of the heating zone. A strong flash can lift the top above the steam's temperature."""
    return smooth_max(steam_temperature - boiling_temperature, 0.0, 0.01)


def foot_pressure(body_pressure: Number, mass_flux: Number, temperature: Number) -> Number:
    """The body's pressure, unless the vapour chokes.

    The momentum balance is singular at the isothermal speed of sound, so the foot is held at 95 % of it.
    """
    choking_pressure = mass_flux * sqrt(water.SPECIFIC_GAS_CONSTANT * temperature) / 0.95
    return body_pressure * smooth_max(1.0, choking_pressure / body_pressure, 1e-3)


@declare_custom_block(name="Tube")
class TubeData(BlockData):
    """The inside of one evaporator's tubes at one time point, with the film's variables at each axial point.

    The points run from the top down, through a heating zone of variable length and then the boiling zone.
    """

    def build(self, correlations: FilmCorrelations, elements: int) -> None:
        self.correlations, self.grid = correlations, AxialGrid(elements)
        self.correlation_names = self.unit.correlation_names()
        self._add_variables()
        films = self.films()
        if correlations.has_heating_film:
            add_heating_film(self, films)
        self._add_film(films)
        self._add_outside()
        self._add_top(films)
        self._add_heating_zone(films)
        self._add_boiling_zone(films)
        self._add_totals(films)

    @property
    def unit(self) -> Any:
        return self.parent_block()

    @property
    def foot_wetting_rate(self) -> Any:
        return self.wetting_rate[self.grid.foot]

    def stream(self, port: str) -> Any:
        return self.unit.component(f"properties_{port}")[self.index()]

    def films(self) -> list[LocalFilm]:
        """The film at each point, in terms of the block's variables."""
        fluid = self.unit.config.property_package.fluid
        conditions = TubeConditions.of(fluid, self.correlations, *map(unitless, self.condition_variables))
        variables = {name: self.component(name) for name in self.local_names}
        return [LocalFilm(conditions, **{n: unitless(v[i]) for n, v in variables.items()}) for i in self.points]

    def outside_resistances(self, read: Reader, condensate_flow: Number) -> tuple[Number, Number]:
        """Those of the condensate and of the wall, in m2 K/W of inner surface."""
        inner = read(self.unit.tube_inner_diameter)
        outer = inner + 2 * read(self.unit.wall_thickness)
        wetting_rate = smooth_abs(condensate_flow / (math.pi * outer * read(self.unit.tube_count)))
        shell = heat_transfer.condensation_coefficient(wetting_rate, read(self.stream("steam").temperature_sat))
        return inner / smooth_abs(outer * shell), heat_transfer.wall_resistance(
            inner, outer, read(self.unit.wall_conductivity)
        )

    def top_mixture(self, read: Reader) -> tuple[Number, Number, Number]:
        """The flow, solids fraction and specific enthalpy of feed and recirculation together."""
        fluid, ratio = (
            self.unit.config.property_package.fluid_for(read),
            read(self.unit.recirculation_ratio[self.index()]),
        )
        feed, product = self.stream("inlet"), self.stream("concentrate")
        w = [read(state.mass_frac_comp["solids"]) for state in (feed, product)]
        h = [fluid.enthalpy(w[0], read(feed.temperature)), fluid.enthalpy(w[1], read(product.temperature))]
        flow = sum(map(read, feed.flow_mass_comp.values()))
        return flow * (1 + ratio), (w[0] + ratio * w[1]) / (1 + ratio), (h[0] + ratio * h[1]) / (1 + ratio)

    def falls(self, read: Reader) -> Number:
        """How many times the solids run down the tubes, on average."""
        feed, product = (sum(map(read, self.stream(port).flow_mass_comp.values())) for port in ("inlet", "concentrate"))
        return 1 + read(self.unit.recirculation_ratio[self.index()]) * feed / smooth_abs(product)

    def _add_variables(self) -> None:
        self.points = Set(initialize=self.grid.points, doc="Axial points, from the top of the tubes down")
        self.heating_points = Set(
            initialize=self.grid.points[:FIRST_BOILING_POINT], doc="Axial points at which the juice does not yet boil"
        )
        self.boiling_points = Set(
            initialize=self.grid.points[FIRST_BOILING_POINT:], doc="Axial points at which the juice boils"
        )
        self.quantity_names = [
            name for name, q in QUANTITIES.items() if q.only_for in (None, *self.correlations.models)
        ]
        local = {name: (q.unit, q.bounds, q.__doc__) for name, q in QUANTITIES.items() if name in self.quantity_names}
        self.local_names = [*_STATE, *local]
        for indices, declarations in (((self.points,), _STATE | local), ((), _SCALARS)):
            for name, (unit, bounds, doc) in declarations.items():
                start = min(max(1.0, bounds[0] or 0.0), bounds[1] or math.inf)
                self.add_component(name, Var(*indices, initialize=start, bounds=bounds, units=unit, doc=doc))
        self.local_variables = [variable for name in self.local_names for variable in self.component(name).values()]
        self.boiling_temperatures = [self.temperature[point] for point in self.boiling_points]
        # In the order of TubeConditions.of.
        self.condition_variables = [
            self.unit.tube_inner_diameter,
            self.unit.tube_count,
            self.top_flow,
            self.stream("steam").temperature_sat,
            self.outer_resistance,
            self.unit.film_factor,
        ]

    def _add_film(self, films: list[LocalFilm]) -> None:
        for name in self.quantity_names:
            sides = [film.equation(name) for film in films]
            if name == "nusselt" and self.correlations.has_heating_film:
                sides[:FIRST_BOILING_POINT] = [(self.nusselt[i], self.heating_nusselt[i]) for i in self.heating_points]
            equations = {point: left == right for point, (left, right) in enumerate(sides)}
            self.add_component(
                f"{name}_eqn",
                Constraint(self.points, rule=equations, doc=f"Defines {name}: {QUANTITIES[name].__doc__}"),
            )

    def _add_outside(self) -> None:
        shell, wall = self.outside_resistances(unitless, unitless(self.stream("steam").flow_mass))
        self.shell_resistance_eqn = Constraint(
            expr=unitless(self.shell_resistance) == shell,
            doc="The condensate's resistance follows from its flow, by Chen, Gerner and Tien",
        )
        self.outer_resistance_eqn = Constraint(
            expr=self.outer_resistance == self.unit.fouling_resistance + wall * si.M2K_W + self.shell_resistance,
            doc="The resistances of fouling, wall and condensate add up",
        )

    def _add_top(self, films: list[LocalFilm]) -> None:
        flow, w, enthalpy = self.top_mixture(unitless)
        top, boiling, fluid = films[0], films[FIRST_BOILING_POINT], films[0].tube.fluid
        boiling_enthalpy = fluid.enthalpy(top.solids_fraction, boiling.temperature)
        self.top_flow_eqn = Constraint(
            expr=unitless(self.top_flow) == flow, doc="The flow at the top is the feed plus the recirculation"
        )
        self.top_solids_eqn = Constraint(
            expr=top.solids_fraction == w,
            doc="The solids fraction at the top is that of the mixed feed and recirculation",
        )
        self.top_enthalpy_eqn = Constraint(
            expr=unitless(self.top_enthalpy) == enthalpy,
            doc="The enthalpy at the top is that of the mixed feed and recirculation",
        )
        self.preheat_eqn = Constraint(
            expr=unitless(self.preheat) == preheat_needed(boiling_enthalpy, unitless(self.top_enthalpy)),
            doc="The preheat is the enthalpy that the juice at the top lacks to boil, or zero if it flashes",
        )
        self.top_temperature_eqn = Constraint(
            expr=fluid.enthalpy(top.solids_fraction, top.temperature) == boiling_enthalpy - unitless(self.preheat),
            doc="The juice at the top is below its boiling point by the preheat",
        )
        self.flash_eqn = Constraint(
            expr=self.enth_flow[FIRST_BOILING_POINT] == self.top_flow * (self.top_enthalpy + self.preheat),
            doc="Boiling starts with the top's enthalpy plus the preheat, so hotter juice flashes at once",
        )

        @self.Constraint(self.grid.points[1:], doc="The solids stay in the film")
        def solids_balance(b: Any, i: int) -> Any:
            liquid = b.top_flow - b.flow_mass_vapor[i]
            return liquid * b.solids_fraction[i] == b.top_flow * b.solids_fraction[0]

    def _add_heating_zone(self, films: list[LocalFilm]) -> None:
        boiling = films[FIRST_BOILING_POINT]
        approach = heating_approach(boiling.tube.steam_temperature, boiling.temperature)
        numbers = self.heating_nusselt if self.correlations.has_heating_film else self.nusselt
        heating = zip(films[: FIRST_BOILING_POINT + 1], numbers.values(), strict=False)
        capacity = self.grid.heating_mean([film.heating_inertia(nusselt) for film, nusselt in heating])
        self.heating_length_eqn = Constraint(
            expr=unitless(self.heating_length) * boiling.tube.perimeter
            == unitless(self.top_flow) * self.heating_units * capacity,
            doc="The heating zone is as long as its number of transfer units needs",
        )
        self.boiling_length_eqn = Constraint(
            expr=self.heating_length + self.boiling_length == self.unit.tube_length,
            doc="The heating and boiling zones together make up the tube length",
        )

        @self.Constraint(
            self.heating_points, doc="In the heating zone, the juice nears the steam's temperature exponentially"
        )
        def heating_temperature_eqn(b: Any, i: int) -> Any:
            remaining_units = (1 - HEATING_POSITIONS[i]) * b.heating_units
            return films[i].temperature == boiling.temperature - approach * (exp(remaining_units) - 1)

        @self.Constraint(self.heating_points, doc="No vapour forms before the juice boils")
        def heating_vapor_eqn(b: Any, i: int) -> Any:
            return b.flow_mass_vapor[i] == 0

        @self.Constraint(
            self.heating_points, doc="In the heating zone, the pressure changes only by the weight of still vapour"
        )
        def heating_pressure_eqn(b: Any, i: int) -> Any:
            height = (1 - HEATING_POSITIONS[i]) * unitless(b.heating_length)
            return films[i].pressure == boiling.pressure - boiling.dens_mass_vapor * GRAVITY * height

    def _add_boiling_zone(self, films: list[LocalFilm]) -> None:
        tube, length = films[0].tube, unitless(self.boiling_length)
        stepped_points = self.grid.points[FIRST_BOILING_POINT + 1 :]

        @self.Constraint(self.boiling_points, doc="The juice boils at the local pressure")
        def boiling_eqn(b: Any, i: int) -> Any:
            film = films[i]
            return log(film.pressure) == b.unit.log_boiling_pressure(b.index(), film.solids_fraction, film.temperature)

        @self.Constraint(stepped_points, doc="Heat through the wall raises the enthalpy flow of juice and vapour")
        def energy_balance(b: Any, i: int) -> Any:
            start, weights = b.grid.step_to(i)
            heat = tube.perimeter * length * sum(weight * films[j].heat_flux for j, weight in weights)
            return films[i].enth_flow == films[start].enth_flow + heat

        @self.Constraint(stepped_points, doc="Weight and friction act on the vapour's pressure and momentum")
        def momentum_balance(b: Any, i: int) -> Any:
            start, weights = b.grid.step_to(i)
            force = length * sum(weight * films[j].core_force for j, weight in weights)
            here, above = films[i], films[start]
            return here.pressure + here.momentum_flux == above.pressure + above.momentum_flux + force

    def _add_totals(self, films: list[LocalFilm]) -> None:
        foot, body_pressure = films[-1], self.stream("vapor").pressure
        mass_flux = foot.flow_mass_vapor / foot.tube.section
        self.foot_pressure_eqn = Constraint(
            expr=foot.pressure == foot_pressure(unitless(body_pressure), mass_flux, foot.temperature),
            doc="The foot of the tubes is at the pressure of the vapour space, unless the vapour chokes",
        )
        self.heat_duty_eqn = Constraint(
            expr=self.unit.heat_duty[self.index()]
            == self.enth_flow[self.grid.foot] - self.top_flow * self.top_enthalpy,
            doc="The unit's heat duty is the rise in enthalpy flow from the top to the foot",
        )
        self.pressure_drop_eqn = Constraint(
            expr=self.pressure_drop == self.pressure[0] - body_pressure,
            doc="The pressure drop is the pressure at the top less that of the vapour space",
        )
        zones = unitless(self.heating_length), unitless(self.boiling_length)
        fall = self.grid.integral([film.slowness for film in films], *zones)
        self.residence_time_eqn = Constraint(
            expr=unitless(self.residence_time) == fall * self.falls(unitless),
            doc="The residence time is the time of one fall times the mean number of falls",
        )
