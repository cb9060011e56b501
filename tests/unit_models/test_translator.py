"""Streams between our packages and IDAES's modular ones, whose enthalpy of water lies 15.9 MJ/kg lower."""

import pytest
from CoolProp.CoolProp import PropsSI
from idaes.core.util.exceptions import ConfigurationError, InitializationError
from idaes.core.util.initialization import propagate_state
from idaes.core.util.model_statistics import degrees_of_freedom
from other_packages import modular_syrup, modular_water
from pyomo.environ import TransformationFactory, value
from pyomo.network import Arc
from pyomo.util.check_units import assert_units_consistent
from stock_flowsheets import fix_juice, flowsheet, initialise

from idaes_filmevap.unit_models import StreamTranslator

NAMES = {"water": "H2O", "sucrose": "solids"}


def there_and_back(m, ours, other, **config):
    fs = m.fs
    fs.other = other
    fs.there = StreamTranslator(inlet_property_package=ours, outlet_property_package=other, **config)
    fs.back = StreamTranslator(inlet_property_package=other, outlet_property_package=ours, **config)
    fs.between = Arc(source=fs.there.outlet, destination=fs.back.inlet)
    TransformationFactory("network.expand_arcs").apply_to(m)


def solve_both(m):
    assert degrees_of_freedom(m) == 0
    assert_units_consistent(m.fs.there)
    initialise(m.fs.there)
    propagate_state(m.fs.between)
    initialise(m.fs.back)
    return m.fs.there.properties_out[0]


def above_reference(translator):
    states = translator.properties_out[0], translator.reference_out[0]
    leaving, reference = (sum(value(each.get_enthalpy_flow_terms(p)) for p in each.phase_list) for each in states)
    return leaving - reference


@pytest.mark.parametrize(
    ("phases", "temperature", "reference"),
    [
        (["Liq"], 350, (298.15, 101325)),
        (["Vap"], 450, (400, 101325)),
    ],
)
def test_water_and_steam_keep_their_mass_and_energy(phases, temperature, reference):
    m = flowsheet()
    config = dict(zip(("reference_temperature", "reference_pressure"), reference, strict=True))
    there_and_back(m, m.fs.water, modular_water(*phases), **config)
    inlet, enthalpy = m.fs.there.inlet, m.fs.water.htpx(T=temperature, p=1.2e5)
    inlet.flow_mass.fix(0.2)
    inlet.pressure.fix(1.2e5)
    inlet.enth_mass.fix(enthalpy)
    other = solve_both(m)

    assert value(other.flow_mol) == pytest.approx(0.2 / 0.018015, rel=1e-3)
    assert value(other.temperature) == pytest.approx(temperature, abs=1.5)
    heat = PropsSI("H", "T", temperature, "P", 1.2e5, "Water") - PropsSI(
        "H", "T", reference[0], "P", reference[1], "Water"
    )
    assert above_reference(m.fs.there) == pytest.approx(0.2 * heat, rel=3e-3)
    back = m.fs.back.outlet
    assert [back.flow_mass[0].value, back.enth_mass[0].value] == pytest.approx([0.2, enthalpy])


def test_juice_keeps_each_component_and_its_energy():
    m = flowsheet()
    there_and_back(m, m.fs.juice, modular_syrup(), components=NAMES)
    fix_juice(m.fs.there.inlet, water=8, solids=2, temperature=360)
    other, juice = solve_both(m), m.fs.juice.numeric_fluid
    assert value(other.flow_mol_comp["sucrose"]) == pytest.approx(2 / 0.3423)
    assert above_reference(m.fs.there) == pytest.approx(10 * (juice.enthalpy(0.2, 360) - juice.enthalpy(0.2, 298.15)))
    assert value(other.temperature) == pytest.approx(360, abs=0.5)
    back = m.fs.back.outlet
    assert [back.flow_mass_comp[0, "solids"].value, back.temperature[0].value] == pytest.approx([2, 360])


def test_pure_water_in_two_modular_phases_is_refused():
    m = flowsheet()
    with pytest.raises(ConfigurationError, match="phase split"):
        there_and_back(m, m.fs.water, modular_water("Liq", "Vap"))


def test_a_component_that_would_be_lost_is_refused():
    m = flowsheet()
    m.fs.other = modular_syrup()
    with pytest.raises(ConfigurationError, match="sucrose"):
        m.fs.unit = StreamTranslator(
            inlet_property_package=m.fs.other, outlet_property_package=m.fs.water, components={"water": "H2O"}
        )


@pytest.mark.parametrize(("phase", "reference"), [("Vap", 298.15), ("Liq", 400)])
def test_a_reference_in_a_phase_that_the_package_lacks_is_refused(phase, reference):
    m = flowsheet()
    with pytest.raises(ConfigurationError, match="latent heat would be lost"):
        there_and_back(m, m.fs.water, modular_water(phase), reference_temperature=reference)


def test_wet_steam_does_not_pass_for_cold_vapour():
    m = flowsheet()
    there_and_back(m, m.fs.water, modular_water("Vap"), reference_temperature=400)
    m.fs.there.inlet.flow_mass.fix(0.2)
    m.fs.there.inlet.pressure.fix(1.2e5)
    m.fs.there.inlet.enth_mass.fix(m.fs.water.htpx(p=1.2e5, x=0.95))
    with pytest.raises(InitializationError, match="packages disagree"):
        initialise(m.fs.there)
