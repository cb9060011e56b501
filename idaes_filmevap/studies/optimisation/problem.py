"""The nonlinear program for one design: a solved station with its freedoms, its limits and its objective."""

from pyomo.environ import (
    Block,
    Constraint,
    ConstraintList,
    Expression,
    Objective,
    Param,
    Suffix,
    Var,
    check_optimal_termination,
    value,
)

from idaes_filmevap.case.value_types import CONDENSER, FEED
from idaes_filmevap.plant.builder import utility_flows
from idaes_filmevap.plant.diagnosis import evaporation_of
from idaes_filmevap.plant.equipment.header import HeaderPart
from idaes_filmevap.plant.heat_damage import add_damage
from idaes_filmevap.property_packages.si import unitless
from idaes_filmevap.readers import Component, value_of
from idaes_filmevap.results.records import Row
from idaes_filmevap.solver import CompiledModel
from idaes_filmevap.solver.equilibration import sizes_of_zeros
from idaes_filmevap.solver.lookup import solve_from_near
from idaes_filmevap.solver.reduced import Reach, ReducedProblem
from idaes_filmevap.studies.optimisation.branching import NO_SCORE, Choice, Point, Score
from idaes_filmevap.studies.optimisation.choices import bore_choices, tube_count, tube_step, vapour_choices
from idaes_filmevap.studies.optimisation.goals import CAPACITY, cost_of
from idaes_filmevap.studies.optimisation.retrofit import slack_header
from idaes_filmevap.studies.optimisation.rules import Rules
from idaes_filmevap.studies.optimisation.starts import Design

# Breaking a limit by its own size costs this many times the objective. Far above any usual limit's price,
# it leaves a feasible optimum where it is, and lets an infeasible count show which limits it cannot meet.
_PENALTY = 300.0
_SMALLEST_BREACH = 2e-6
LEAST_SHARE = 1e-3
_ROUGH, _FINE = 2e-5, 1e-8
_MOST_ITERATIONS = 60
# IPOPT's first barrier parameter. A large one would push a point that is nearly the optimum away from its limits again.
_BARRIER_FROM_AFAR, _BARRIER_FROM_NEAR = 1e-4, 1e-6


class DesignProblem:
    """Turns a solved, square station into the optimisation, in place."""

    def __init__(self, rules: Rules, design: Design, solver: Component, square: CompiledModel) -> None:
        self.rules, self.station, self.design, self._solver = rules, rules.station, design, solver
        model = self.station.model
        model.design = block = Block()
        self._decisions: list[Component] = []
        self._free_variables()
        self.vapours = vapour_choices(self.station)
        self._decisions += [share for each in self.vapours for share in each.shares]
        self.bores = bore_choices(self.station, rules.films("tube_diameter"))
        self.choices: list[Choice] = [*self.vapours, *self.bores]
        add_damage(self.station, block)
        limits = rules.all(unitless)
        self._sizes = [rules.size_of(limit) for limit in limits]
        objective = cost_of(self.station, unitless)
        self._objective_size = abs(value(objective)) or 1.0
        margins = {
            (place, point): margin / self._sizes[place]
            for place, limit in enumerate(limits)
            for point, margin in enumerate(limit.margins())
        }
        block.breach = Var(range(len(limits)), bounds=(0, None), initialize=0.0)
        block.limit = Constraint(list(margins), rule=lambda b, *key: margins[key] + b.breach[key[0]] >= 0)
        block.weight = Param(initialize=1.0, mutable=True)
        block.design_cost = Expression(expr=block.weight * objective / self._objective_size)
        block.objective = Objective(expr=block.design_cost + _PENALTY * sum(block.breach.values()))
        model.dual = Suffix(direction=Suffix.IMPORT)
        self._compile(square)

    def _compile(self, earlier: CompiledModel) -> None:
        block, reaches = self.station.model.design, self._reaches()
        self.compiled = CompiledModel(self.station.model, reuse=earlier)
        self._least_sizes = sizes_of_zeros(self.compiled)
        sides = [*block.proportion.values(), *block.one_bore.values(), *(each.whole for each in self.vapours)]
        self._reduced = ReducedProblem(
            self.compiled, self._decisions, sides, reaches, block.breach.values(), utility_flows(self.station)
        )

    def explore(self, start: Point, tolerance: float = _ROUGH) -> Point:
        """Go from a solved plant to the optimum, or to the design that is nearest to the limits."""
        model = self.station.model
        model.design.weight = 1.0
        self.compiled.load(start.values)
        self._clear_breaches()
        ending = self._reduced.minimise(tolerance)
        for constraint, dual in ending.duals:
            model.dual[constraint] = dual
        return Point(Score(ending.violation, self._cost()), self.compiled.values(), ending.is_converged)

    def solve(self, start: Point) -> Point:
        """Do the same in full, with the chosen solver.

        Far from the optimum, or on a tight design, its steps can leave the region where the film's equations resemble
        their linear forms, and it never finds its way back. The reduced search then leads it nearer.
        """
        self.station.model.design.weight = 1.0
        self.compiled.load(start.values)
        barrier = _BARRIER_FROM_NEAR if start.is_converged and not start.score.breach else _BARRIER_FROM_AFAR
        if (point := self._solve_from_here(barrier)) and not _is_worse(point, start):
            return point
        near = self.explore(start, _FINE)
        if (point := self._solve_from_here()) and not _is_worse(point, near):
            return point
        near = self.explore(near, _FINE)
        self._fill_breaches()
        return near

    def _solve_from_here(self, barrier: float = _BARRIER_FROM_AFAR) -> Point | None:
        """A failure leaves the variables as they were."""
        self._fill_breaches()
        before = self.compiled.values()
        options = {"mu_init": barrier, "max_iter": _MOST_ITERATIONS}
        if not check_optimal_termination(solve_from_near(self._solver, self.compiled, self._least_sizes, **options)):
            self.compiled.load(before)
            return None
        breaches = [each.value for each in self.station.model.design.breach.values() if each.value > _SMALLEST_BREACH]
        return Point(Score(sum(breaches), self._cost()), self.compiled.values())

    def _cost(self) -> float:
        return value(self.station.model.design.design_cost) * self._objective_size

    def _clear_breaches(self) -> None:
        for breach in self.station.model.design.breach.values():
            breach.set_value(0.0)

    def _fill_breaches(self) -> None:
        """Give each limit just the breach that the present design needs."""
        self._clear_breaches()
        block = self.station.model.design
        for (place, _), limit in block.limit.items():
            block.breach[place].set_value(block.breach[place].value - min(limit.slack(), 0.0))

    def present_point(self) -> Point:
        """The variables' values, as a start."""
        return Point(NO_SCORE, self.compiled.values())

    def best_start(self) -> Point:
        """Choose the point to set out from. A machine often pays at full size or not at all, so both are tried."""
        start, ends = self.present_point(), []
        for share in (machine.share(self.station) for machine in self.rules.machines()):
            for end in (LEAST_SHARE, 1.0):
                share.bounds = (end, end)
                far = self.explore(start)
                share.bounds = (LEAST_SHARE, 1.0)
                ends.append(self.explore(far))
        best = min([self.explore(start), *ends], key=lambda point: point.score) if ends else start
        return start if best.score.breach else start._replace(values=best.values)

    @property
    def work(self) -> int:
        """The steps of ``explore`` so far, times the variables. It is about in proportion to their time."""
        return self._reduced.steps * len(self.compiled.variables)

    def put_limits_first(self) -> None:
        """Solve with an objective that counts for almost nothing, to see whether the limits can be met at any price."""
        self.station.model.design.weight = 1e-3
        # If this search is lost, the variables stay at the nearest design so far.
        self._solve_from_here()

    def allow_whole_tubes(self) -> None:
        """Give the areas room to be rounded, and let the steam take up what that leaves over."""
        station = self.station
        films = [body for body in self.rules.new_bodies() if body.has_film]
        room = 2 * max(tube_step(body) / tube_count(station, body) for body in films)
        for misfit in station.model.design.misfit.values():
            misfit.bounds = (-room, room)
        levels = [state.temperature_sat.value for state in station.made.values()]
        self._allow_throttling(most=0.6 * room * (max(levels) - min(levels)))
        self._compile(self.compiled)

    def _allow_throttling(self, most: float) -> None:
        """Let the plant use up to ``most`` K less than its whole temperature difference."""
        header = slack_header(self.station.case)
        if header is None or not (level := self.station.made[header.name].temperature_sat).fixed:
            return
        self._free(level)
        is_cold_end = header.name == CONDENSER
        level.bounds = (level.value, level.value + most) if is_cold_end else (level.value - most, level.value)

    def _free(self, variable: Component) -> None:
        """Make a decision of a variable that the square plant holds."""
        if variable.fixed:
            variable.unfix()
            self._decisions.append(variable)

    def _free_variables(self) -> None:
        station, rules = self.station, self.rules
        for header in [*rules.pressures(), *self.shaping_headers()]:
            self._free(station.made[header.name].temperature_sat)
        self._free_areas()
        for body in rules.films("tube_length"):
            self._free(body.units(station)[0].tube_length)
        station.model.design.one_bore = ConstraintList()
        for body in rules.films("tube_diameter"):
            first, *others = (unit.tube_inner_diameter for unit in body.units(station))
            self._free(first)
            for bore in others:
                self._free(bore)
                station.model.design.one_bore.add(bore == first)
        if station.case.optimise.objective == CAPACITY:
            self._free(station.juice[FEED].flow_mass_comp["solids"])
        for body in rules.recirculating():
            (unit,) = body.units(station)
            unit.del_component("recirculation_eqn")
            unit.recirculation_ratio.fix()
            self._free(unit.recirculation_ratio[0])
            unit.recirculation_ratio.setlb(0)
        for machine in rules.machines():
            if machine.is_automatic:
                station.fs.del_component(f"{machine.control}_eqn")
            station.drawn[machine.id].state.flow_mass.unfix()
            machine.share(station).fix()
            self._free(machine.share(station))
            machine.share(station).bounds = (LEAST_SHARE, 1)
        # A start may lack vapour somewhere. The margins then lead back to a plant, where a bound could not.
        for flow in utility_flows(station):
            if flow.value < flow.lb:
                flow.setlb(None)

    def shaping_headers(self) -> list[HeaderPart]:
        """The headers whose temperatures divide the surface among the bodies."""
        return [header for name, header in self.station.network.headers.items() if name in self.design.shape]

    def _free_areas(self) -> None:
        station = self.station
        areas = [body.area(station) for body in station.network.bodies]
        for area in areas:
            self._free(area)
        if station.block("area_excess") is not None:
            for excess in station.fs.area_excess.values():
                self._free(excess)
        block, parts = station.model.design, self.design.proportions or [1.0] * len(areas)
        tied = [] if "area_split" in self.rules.free else range(1, len(areas))
        block.misfit = Var(tied, bounds=(0, 0), initialize=0.0, doc="The room that whole tubes need")
        self._decisions += block.misfit.values()
        block.proportion = Constraint(
            tied, rule=lambda b, n: areas[n] / areas[0] == (1 + b.misfit[n]) * parts[n] / parts[0]
        )

    def _reaches(self) -> list[Reach]:
        """What shapes the design, and a safe step for each: a distance, and a share of its value."""
        station = self.station
        steps = [(state.temperature_sat, 8.0, 0.0) for state in station.made.values()]
        steps += [(body.area(station), 0.0, 0.4) for body in station.network.bodies]
        steps += [(machine.share(station), 0.2, 0.0) for machine in self.rules.machines()]
        steps += [(body.units(station)[0].tube_length, 0.0, 0.3) for body in self.rules.films("tube_length")]
        steps += [(tube.unit.tube_count, 0.0, 0.6) for tube in station.tubes]
        flows = [state.flow_mass for state in station.supplies["Live steam"]]
        flows += [
            station.drawn[part.id].state.flow_mass for part in station.network.parts if part.is_main and part.draws
        ]
        steps += [(flow, evaporation_of(station), 0.0) for flow in flows]
        steps += [(misfit, 0.1, 0.0) for misfit in station.model.design.misfit.values()]
        steps += [(share, 1.0, 0.0) for each in self.vapours for share in each.shares]
        steps += [(tube.unit.tube_inner_diameter, 0.0, 0.2) for tube in station.tubes]
        steps += [(station.juice[FEED].flow_mass_comp["solids"], 0.0, 0.3)]
        steps += [(tube.unit.recirculation_ratio[0], 0.3, 0.5) for tube in station.tubes]
        return [Reach(*step) for step in steps if not step[0].fixed]

    def broken_limits(self) -> list[Row]:
        """The rows of the limits that the best point could not meet."""
        breaches = self.station.model.design.breach
        return [each.row() for n, each in enumerate(self.rules.all(value_of)) if breaches[n].value > _SMALLEST_BREACH]

    def binding_limits(self) -> list[Row]:
        """Those that bind, each with its price: the objective saved by easing it one unit."""
        model, own = self.station.model, self.rules.of_case(value_of)
        rows = [limit.row() for limit in own + self.rules.edges(value_of)]
        duals = [0.0] * len(self._sizes)
        for (place, _), constraint in model.design.limit.items():
            duals[place] += abs(model.dual.get(constraint, 0.0)) / model.design.weight.value
        return [
            {key: row[key] for key in ("name", "where", "sense", "limit", "unit")}
            | {"price": dual * self._objective_size / size, "is_edge": place >= len(own)}
            for place, (row, dual, size) in enumerate(zip(rows, duals, self._sizes, strict=False))
            if (dual > 1e-5 and row["margin"] < 1e-5 * size)
            or (place >= len(own) and row["unit"] == "kg/h" and row["margin"] < 1.0)
        ]


def _is_worse(point: Point, known: Point) -> bool:
    """Whether a solver has strayed from a design that was known to meet its limits."""
    if known.score.breach:
        return False
    return bool(point.score.breach) or point.score.cost > known.score.cost + 10 * _ROUGH * abs(known.score.cost)
