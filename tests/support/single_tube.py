"""One evaporator, set up by hand."""

from idaes.core import FlowsheetBlock
from pyomo.environ import ConcreteModel

from idaes_filmevap import FallingFilmEvaporator
from idaes_filmevap.property_packages import (
    AppleJuiceParameterBlock,
    SteamParameterBlock,
    SugarSolutionParameterBlock,
)


def single_tube(
    fluid="sugar",
    purity=92,
    feed_kg_h=150,
    brix=15,
    feed_C=126,
    steam_C=132,
    vapour_C=125,
    d_mm=33,
    length_m=9,
    fouling_m2K_kW=0.1,
    **config,
):
    """A specified but uninitialised evaporator with one tube and a 1.5 mm wall."""
    m = ConcreteModel()
    m.fs = FlowsheetBlock(dynamic=False)
    if fluid == "sugar":
        m.fs.juice = SugarSolutionParameterBlock()
        m.fs.juice.purity.set_value(purity)
    else:
        m.fs.juice = AppleJuiceParameterBlock()
    m.fs.water = SteamParameterBlock()
    m.fs.unit = unit = FallingFilmEvaporator(property_package=m.fs.juice, steam_property_package=m.fs.water, **config)
    unit.inlet.flow_mass_comp[0, "solids"].fix(feed_kg_h / 3600 * brix / 100)
    unit.inlet.flow_mass_comp[0, "H2O"].fix(feed_kg_h / 3600 * (1 - brix / 100))
    unit.inlet.temperature.fix(feed_C + 273.15)
    unit.inlet.pressure.fix(3e5)
    unit.steam.pressure.fix(m.fs.water.saturation_pressure(steam_C + 273.15))
    unit.steam.enth_mass.fix(m.fs.water.htpx(T=steam_C + 273.15, x=1))
    unit.vapor.pressure.fix(m.fs.water.saturation_pressure(vapour_C + 273.15))
    unit.tube_count.fix(1)
    unit.tube_length.fix(length_m)
    unit.tube_inner_diameter.fix(d_mm / 1000)
    unit.wall_thickness.fix(0.0015)
    unit.fouling_resistance.fix(fouling_m2K_kW / 1000)
    # The unit alone would not keep its model alive.
    return m, unit
