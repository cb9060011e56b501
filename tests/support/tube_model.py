"""The Pyomo evaporator on one of the tubes that ``tube_ode`` integrates."""

from pyomo.environ import SolverFactory, assert_optimal_termination, value
from single_tube import single_tube
from tube_ode import Outcome

from idaes_filmevap.solver import SOLVER_NAME


def solve_model(tube, **config):
    model, unit = single_tube(
        fluid=tube.juice.name,
        purity=getattr(tube.juice, "purity", None),
        feed_kg_h=tube.feed_kg_h,
        brix=tube.brix,
        feed_C=tube.feed_celsius,
        steam_C=tube.steam_celsius,
        vapour_C=tube.vapor_celsius,
        d_mm=1e3 * tube.diameter,
        length_m=tube.length,
        fouling_m2K_kW=1e3 * tube.fouling,
        **config,
    )
    unit.wall_thickness.fix(tube.wall)
    unit.wall_conductivity.fix(tube.wall_conductivity)
    unit.recirculation_ratio.fix(tube.recirculation)
    unit.initialize()
    assert_optimal_termination(SolverFactory(SOLVER_NAME).solve(model))
    return Outcome(
        vapor_kg_h=3600 * value(unit.properties_vapor[0].flow_mass),
        duty=value(unit.heat_duty[0]),
        pressure_drop=value(unit.pressure_drop[0]),
        heating_length=value(unit.tube[0].heating_length),
    )
