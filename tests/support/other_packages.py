"""IDAES's modular packages for water and for a syrup, which count in moles and from the enthalpy of formation."""

from idaes.core import Component, LiquidPhase
from idaes.models.properties.modular_properties import GenericParameterBlock
from idaes.models.properties.modular_properties.eos.ideal import Ideal
from idaes.models.properties.modular_properties.examples import CO2_H2O_Ideal_VLE
from idaes.models.properties.modular_properties.pure import ConstantProperties
from idaes.models.properties.modular_properties.state_definitions import FTPx
from pyomo.environ import units as u


def modular_water(*phases):
    """IDAES's own data for water, from the NIST WebBook and Perry's handbook."""
    config = CO2_H2O_Ideal_VLE.configuration
    water = dict(config["components"]["H2O"])
    if len(phases) == 1:
        water.pop("phase_equilibrium_form")
        config = {key: each for key, each in config.items() if "equilibrium" not in key and "bubble" not in key}
    phase_configs = {phase: config["phases"][phase] for phase in phases}
    return GenericParameterBlock(**config | {"components": {"H2O": water}, "phases": phase_configs})


def modular_syrup():
    def component(molar_mass, heat_capacity, formation):
        data = {
            "mw": (molar_mass, u.kg / u.mol),
            "cp_mol_liq_comp_coeff": (heat_capacity, u.J / u.mol / u.K),
            "enth_mol_form_liq_comp_ref": (formation, u.J / u.mol),
            "dens_mol_liq_comp_coeff": (1000 / molar_mass, u.mol / u.m**3),
        }
        methods = dict.fromkeys(
            ["enth_mol_liq_comp", "cp_mol_liq_comp", "dens_mol_liq_comp"], ConstantProperties.Constant
        )
        return {"type": Component, **methods, "parameter_data": data}

    return GenericParameterBlock(
        components={"water": component(0.018015, 75.4, -285.8e3), "sucrose": component(0.3423, 710.0, -2221e3)},
        phases={"Liq": {"type": LiquidPhase, "equation_of_state": Ideal}},
        base_units={"time": u.s, "length": u.m, "mass": u.kg, "amount": u.mol, "temperature": u.K},
        state_definition=FTPx,
        pressure_ref=(101325, u.Pa),
        temperature_ref=(298.15, u.K),
    )
