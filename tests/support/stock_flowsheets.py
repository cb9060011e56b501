"""Flowsheets that are wired, initialised and solved as an IDAES modeller would."""

from itertools import pairwise

from idaes.core import FlowsheetBlock
from idaes.core.util.initialization import propagate_state
from idaes.models.unit_models import Feed, Mixer, MomentumMixingType, Separator
from pyomo.environ import ConcreteModel, Constraint, TransformationFactory
from pyomo.network import Arc, SequentialDecomposition

from idaes_filmevap import FallingFilmEvaporator, use_bundled_solver
from idaes_filmevap.property_packages import JuiceParameterBlock, SteamParameterBlock, SugarSolutionParameterBlock


def flowsheet(fluid=None, **config):
    m = ConcreteModel()
    m.fs = FlowsheetBlock(**(config or {"dynamic": False}))
    m.fs.juice = JuiceParameterBlock(fluid=fluid) if fluid else SugarSolutionParameterBlock()
    m.fs.water = SteamParameterBlock()
    return m


def evaporator(fs, **config):
    return FallingFilmEvaporator(property_package=fs.juice, steam_property_package=fs.water, **{"elements": 2} | config)


def fix_tubes(unit, count=320):
    unit.tube_count.fix(count)
    unit.tube_length.fix(9)
    unit.tube_inner_diameter.fix(0.033)
    unit.wall_thickness.fix(0.0015)
    unit.fouling_resistance.fix(1e-4)


def fix_juice(port, water=8.0, solids=2.0, temperature=360):
    port.flow_mass_comp[:, "H2O"].fix(water)
    port.flow_mass_comp[:, "solids"].fix(solids)
    port.temperature.fix(temperature)
    port.pressure.fix(2e5)


def fix_effect(m, **juice):
    unit = m.fs.unit
    fix_juice(unit.inlet, **juice)
    unit.steam.pressure.fix(1.2e5)
    unit.steam.enth_mass.fix(m.fs.water.htpx(p=1.2e5, x=1))
    unit.vapor.pressure.fix(0.7e5)
    fix_tubes(unit)
    return unit


def single_effect(fluid=None, **juice):
    m = flowsheet(fluid)
    m.fs.unit = evaporator(m.fs)
    fix_effect(m, **juice)
    return m


def train(recycle=False, vacuum=0.4e5, steam=2e5, tubes=260):
    """Three effects, forward fed. With ``recycle``, a fifth of the product returns to the feed."""
    m = flowsheet()
    fs = m.fs
    fs.feed, fs.steam = Feed(property_package=fs.juice), Feed(property_package=fs.water)
    fs.e1, fs.e2, fs.e3 = (evaporator(fs) for _ in range(3))
    effects, fresh = [fs.e1, fs.e2, fs.e3], fs.feed.outlet
    if recycle:
        fs.mixer = Mixer(property_package=fs.juice, momentum_mixing_type=MomentumMixingType.none)
        fs.mixer.pressure_eqn = Constraint(expr=fs.mixer.outlet.pressure[0] == fs.mixer.inlet_1.pressure[0])
        fs.splitter = Separator(property_package=fs.juice)
        fs.splitter.split_fraction[0, "outlet_2"].fix(0.2)
        fs.to_mixer = Arc(source=fresh, destination=fs.mixer.inlet_1)
        fs.to_splitter = Arc(source=fs.e3.concentrate, destination=fs.splitter.inlet)
        fs.recycle = Arc(source=fs.splitter.outlet_2, destination=fs.mixer.inlet_2)
        fresh = fs.mixer.outlet
    fs.juice_1 = Arc(source=fresh, destination=fs.e1.inlet)
    fs.vapor_1 = Arc(source=fs.steam.outlet, destination=fs.e1.steam)
    for n, (before, after) in enumerate(pairwise(effects), 2):
        fs.add_component(f"juice_{n}", Arc(source=before.concentrate, destination=after.inlet))
        fs.add_component(f"vapor_{n}", Arc(source=before.vapor, destination=after.steam))
    TransformationFactory("network.expand_arcs").apply_to(m)

    fix_juice(fs.feed.outlet, water=15.3, solids=2.7, temperature=375)
    fs.steam.pressure.fix(steam)
    fs.steam.enth_mass.fix(fs.water.htpx(p=steam, x=1))
    fs.e3.vapor.pressure.fix(vacuum)
    for unit in effects:
        fix_tubes(unit, tubes)
    return m


def initialise(unit):
    with use_bundled_solver():
        unit.default_initializer().initialize(unit)


def initialise_in_turn(m):
    """Unit by unit, for a train without a recycle."""
    fs = m.fs
    initialise(fs.feed)
    initialise(fs.steam)
    for n in (1, 2, 3):
        propagate_state(fs.component(f"juice_{n}"))
        propagate_state(fs.component(f"vapor_{n}"))
        initialise(fs.component(f"e{n}"))


def initialise_by_decomposition(m):
    sequence = SequentialDecomposition(select_tear_method="heuristic", iterLim=3)
    if m.fs.component("recycle") is not None:
        sequence.set_tear_set([m.fs.recycle])
        flows = {(0, "H2O"): 1.0, (0, "solids"): 0.6}
        guess = {"flow_mass_comp": flows, "temperature": {0: 350}, "pressure": {0: 4e4}}
        sequence.set_guesses_for(m.fs.mixer.inlet_2, guess)
    sequence.run(m, initialise)
