"""The compiled plant as a function from its inputs and its fouling to what its sensors would read."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from idaes_filmevap.errors import SolveError
from idaes_filmevap.findings import Finding
from idaes_filmevap.plant.diagnosis import impossibility
from idaes_filmevap.plant.equipment.body import BodyPart
from idaes_filmevap.plant.extraction import read_profiles
from idaes_filmevap.plant.findings import film_findings
from idaes_filmevap.plant.simulate import SolvedStation
from idaes_filmevap.readers import Component
from idaes_filmevap.studies.calibration.cases import case_fouling, fouled_u, working_case
from idaes_filmevap.studies.calibration.gauges import gauges
from idaes_filmevap.studies.calibration.log import Log
from idaes_filmevap.studies.calibration.sensors import kind_of

_STAGES = 4


class Tangent(NamedTuple):
    """The plant at one point, which is its inputs followed by each effect's fouling in m2 K/kW.

    The point's last entry multiplies the resistance of every film.
    """

    point: np.ndarray
    readings: np.ndarray
    jacobian: np.ndarray
    resistance: np.ndarray
    """1/U of each effect, in m2 K/kW."""
    flux: np.ndarray
    film: np.ndarray
    """The part of 1/U that is the film's."""


class LoggedPlant:
    """A station that is moved from one row's operating point to the next.

    Args:
        usual: Every input that the model holds, with a value at which to start.
        inputs: Those of them that change from row to row.
        assumed: The inputs that are taken from the case. Their readings are predicted after the log's.
    """

    def __init__(self, log: Log, usual: Mapping[str, float], inputs: Sequence[str], assumed: Sequence[str]) -> None:
        case, quantities = log.case, [*log.quantities, *assumed]
        try:
            solved = SolvedStation(working_case(case, usual, log.superheat))
        except SolveError as error:
            raise SolveError(
                f"at the log's usual readings and the case's fouling, which is the first guess: {error}"
            ) from None
        self.station, self._newton = solved.station, solved.newton
        self.inputs, self._quantities = list(inputs), list(quantities)
        self.assumed, self._shared_meters = list(assumed), log.shared_meters
        self._gauges, self._bodies = gauges(case), self.station.network.bodies
        self.coefficients = [
            None if body.has_film else body.given_u or 1e3 / self._resistance(body) for body in self._bodies
        ]
        """The u of each body without a film. That of Dessin's formula is at the log's usual readings."""
        held = [[self._input_variable(name)] for name in inputs] + list(map(self._fouling_variables, self._bodies))
        self._films = [body for body in self._bodies if body.has_film]
        held += [[unit.film_factor for unit in body.units(self.station)] for body in self._films]
        self.film_factors = np.array([body.table.film_factor for body in self._films], float)
        self._held = [variable for variables in held for variable in variables]
        self._owners = np.repeat(np.eye(len(held)), [len(variables) for variables in held], axis=0)
        """For each held variable, which entry of a point sets it. A body has one variable for each pass."""
        self._parts = [self._reading_variables(name, name in assumed) for name in quantities]
        self._point = np.array([*(usual[name] for name in inputs), *case_fouling(case), 1.0])
        self.start = self._tangent(self._point)

    def at(self, point: np.ndarray) -> tuple[Tangent | None, str | None]:
        """The tangent if the equations solve, and why the point is no plant's if it is not."""
        if self._solve(point) or all(map(self._solve, np.linspace(self._point, point, _STAGES + 1)[1:])):
            return self._tangent(point), impossibility(self.station, solved=True)
        self._hold(self._point)
        return None, "the model has no solution at these readings"

    def range_findings(self) -> list[Finding]:
        """Where the last solved point lies outside a correlation's range."""
        read_profiles(self.station)
        return film_findings(self.station, [])

    def film_disagreement(self) -> np.ndarray:
        """For each body at the last solved point, how far another correlation would move its 1/U, in m2 K/kW."""
        read_profiles(self.station)
        return np.array([self._disagreement(body) if body.has_film else 0.0 for body in self._bodies])

    def _disagreement(self, body: BodyPart) -> float:
        profiles = [self.station.profiles[name] for name in body.unit_ids]
        own = np.dot(body.shares, [each.length_share @ each.film.heat_transfer_coefficient for each in profiles])
        others = np.dot(body.shares, [list(each.mean_coefficients().values()) for each in profiles])
        return float(np.abs(1e3 / others - 1e3 / own).max())

    def equivalent_factors(self, point: np.ndarray, fouling: Mapping[int, float]) -> dict[int, float]:
        """For these bodies by their numbers, the film factors with which this fouling gives the point's U."""
        wanted, own, moved = self.at(point)[0], self.film_factors.copy(), point.copy()
        places = {body.number: place for place, body in enumerate(self._films) if body.number in fouling}
        tangent = wanted
        for _ in range(8):
            if wanted is None or tangent is None:
                raise SolveError("no film_factor makes up for that fouling; check the sizes and the log's units")
            for n, place in places.items():
                at = len(self.inputs) + n - 1
                lack = wanted.resistance[n - 1] - tangent.resistance[n - 1] - (fouling[n] - moved[at])
                self.film_factors[place] /= np.clip(1 + lack / tangent.film[n - 1], 0.4, 2.5)
                moved[at] = fouling[n]
            tangent = self.at(moved)[0]
        found, self.film_factors = self.film_factors / point[-1], own
        self.at(point)
        return {n: float(found[place]) for n, place in places.items()}

    def _solve(self, point: np.ndarray) -> bool:
        self._hold(point)
        is_solved = self._newton.solve(iterations=15, full_steps=4) or self._newton.solve(iterations=15)
        if is_solved:
            self._point = point.copy()
        return is_solved

    def _fouling_variables(self, body: BodyPart) -> list[Component]:
        units = body.units(self.station)
        if body.has_film:
            return [unit.fouling_resistance for unit in units]
        return [unit.overall_heat_transfer_coefficient[0] if body.given_u else unit.dessin_constant for unit in units]

    def _resistance(self, body: BodyPart) -> float:
        """m2 K/kW, as the mean of its passes."""
        coefficients = [unit.overall_heat_transfer_coefficient[0].value for unit in body.units(self.station)]
        return 1e3 / float(np.dot(coefficients, body.shares))

    def _hold(self, point: np.ndarray) -> None:
        for variable, value in zip(self._held, (self._owners @ self._held_values(point)[0]).tolist(), strict=True):
            variable.set_value(value, skip_validation=True)

    def _scale(self, name: str) -> float:
        """A quantity's variable over the quantity. A user's heat is negative, and a juice is held by its solids."""
        if name.startswith("heater.") and name.endswith(".flow"):
            heater = self.station.block(self._gauges[name].place)
            return heater.properties_inlet[0].flow_and_solids()[1]
        return {"brix": 0.01, "duty": -1.0}.get(kind_of(name), 1.0)

    def _held_values(self, point: np.ndarray) -> np.ndarray:
        """The model's variables in its own units, and their derivatives for the point."""
        scales = list(map(self._scale, self.inputs))
        pairs = [(scale * value, scale) for scale, value in zip(scales, point, strict=False)]
        for body, u, fouling in zip(self._bodies, self.coefficients, point[len(scales) : -1], strict=True):
            if u is None:
                pairs.append((1e-3 * fouling, 1e-3))
            elif body.given_u:
                pairs.append((fouled_u(u, fouling), -1e-3 * fouled_u(u, fouling) ** 2))
            else:
                constant = body.table.dessin_constant or 0.0
                pairs.append((constant * u / fouled_u(u, fouling), 1e-3 * constant * u))
        pairs += [(factor / point[-1], -factor / point[-1] ** 2) for factor in self.film_factors]
        return np.array(pairs).T

    def _tangent(self, point: np.ndarray) -> Tangent:
        outputs = [variable for parts in self._parts for variable in parts]
        by_held = self._newton.sensitivities(outputs, self._held) @ self._owners * self._held_values(point)[1]
        slopes = iter(np.column_stack([by_held[:, : len(point) - 1], by_held[:, len(point) - 1 :].sum(axis=1)]))
        readings, jacobian = [], []
        for name, parts in zip(self._quantities, self._parts, strict=True):
            own = [next(slopes) for _ in parts]
            value, slope = sum(part.value for part in parts), sum(own)
            if kind_of(name) != "brix":
                value, slope = value / self._scale(name), slope / self._scale(name)
            else:
                solids = parts[0].value / value
                value, slope = 100 * solids, 100 * (own[0] - solids * slope) / value
            readings.append(value)
            jacobian.append(slope)
        resistance = list(map(self._resistance, self._bodies))
        duties = [sum(unit.heat_duty[0].value for unit in body.units(self.station)) for body in self._bodies]
        flux = [duty / body.area(self.station).value for duty, body in zip(duties, self._bodies, strict=True)]
        films = list(map(self._film_resistance, self._bodies, resistance))
        return Tangent(point.copy(), *map(np.array, (readings, jacobian, resistance, flux, films)))

    def _film_resistance(self, body: BodyPart, resistance: float) -> float:
        outside = body.units(self.station)[0].tube[0].outer_resistance.value if body.has_film else np.inf
        return max(resistance - 1e3 * outside, 0.01 * resistance * body.has_film)

    def _state(self, name: str) -> Component:
        station, (stream, place) = self.station, self._gauges[name]
        if stream == "bleed":
            return next(station.drawn[part.id].state for part in station.network.takers[place] if part.role == "bleed")
        return station.juice[place] if stream == "juice" else station.made.get(place)

    def _input_variable(self, name: str) -> Component:
        if self._gauges[name].stream == "bleed":
            return self._state(name).flow_mass
        is_brix = kind_of(name) == "brix"
        return self._state(name).mass_frac_comp["solids"] if is_brix else self._reading_variables(name, True)[0]

    def _reading_variables(self, name: str, is_input: bool) -> list[Component]:
        """Their sum is the reading, except that a Brix is the first one's share of the sum."""
        if self._gauges[name].stream == "load":
            return [self._load_variable(name, is_input)]
        state, kind = self._state(name), kind_of(name)
        if name in self._shared_meters:
            return [
                state.flow_mass,
                *(self.station.drawn[part.id].state.flow_mass for part in self._shared_meters[name]),
            ]
        if name == "steam.flow":
            return [self.station.fs.live_steam]
        if kind in ("flow", "brix"):
            return [state.flow_mass_comp["solids"], state.flow_mass_comp["H2O"]]
        if kind == "temperature":
            return [state.temperature if self._gauges[name].stream == "juice" else state.temperature_sat]
        return [state.flow_mass if kind == "bleed" else state.pressure]

    def _load_variable(self, name: str, is_input: bool) -> Component:
        part, key = self.station.network.part(self._gauges[name].place), name.rpartition(".")[2]
        unit = self.station.block(part.id)
        if part.role != "heater":
            return unit.heat_duty[0] if key == "duty" else unit.inlet.flow_mass[0]
        if key == "outlet_temperature":
            return unit.setting if is_input else unit.properties_outlet[0].temperature
        juice = self.station.block(part.id.replace("heater", "other_juice")).properties[0]
        return juice.temperature if key == "inlet_temperature" else juice.flow_mass_comp["solids"]
