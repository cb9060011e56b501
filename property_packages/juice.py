"""The property package of any :class:`Juice`, and its ready forms for sugar and apple."""

import dataclasses
import logging
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from idaes.core import LiquidPhase, PhysicalParameterBlock, Solute, Solvent, declare_process_block_class
from idaes.core.util.exceptions import ConfigurationError
from pyomo.common.config import ConfigValue, IsInstance
from pyomo.environ import Constraint, Expression, Param, Var

from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.fluids import check_fluid, pure_water_doubts
from idaes_filmevap.correlations.juices import HIGHEST_SOLIDS_FRACTION, AppleJuice, Juice, SugarSolution
from idaes_filmevap.correlations.maths import exp
from idaes_filmevap.errors import CaseError
from idaes_filmevap.property_packages import base, si
from idaes_filmevap.property_packages.si import guess, unitless
from idaes_filmevap.readers import Reader, value_of

if TYPE_CHECKING:  # declare_process_block_class defines these at run time
    AppleJuiceParameterBlock: Any
    JuiceParameterBlock: Any
    JuiceStateBlock: Any
    SugarSolutionParameterBlock: Any

_log = logging.getLogger(__name__)

# A little wider than the range, so that a juice at the end of its range does not sit on a bound.
SOLIDS_BOUNDS = (0.0, HIGHEST_SOLIDS_FRACTION + 0.005)
TEMPERATURE_BOUNDS = (273.15, 503.15)

# Each property that is a plain correlation: the method of the fluid, and the unit.
_CORRELATED = {
    "dens_mass": ("density", si.KG_M3),
    "enth_mass": ("enthalpy", si.J_KG),
    "cp_mass": ("heat_capacity", si.J_KGK),
    "visc_d": ("viscosity", si.PA_S),
    "therm_cond": ("conductivity", si.W_MK),
    "surf_tens": ("surface_tension", si.N_M),
}


def _fluid_config(default: Juice | None) -> Any:
    config = PhysicalParameterBlock.CONFIG()
    doc = "The juice's correlations, as an instance of a subclass of Juice"
    config.declare("fluid", ConfigValue(default=default, domain=IsInstance(Juice), description=doc))
    return config


def numeric_fields(fluid: Juice) -> dict[str, float]:
    """The fields of a fluid that become mutable parameters."""
    values = {field.name: getattr(fluid, field.name) for field in dataclasses.fields(fluid)}
    return {name: number for name, number in values.items() if type(number) in (int, float)}


@declare_process_block_class("JuiceParameterBlock")
class JuiceParameterData(PhysicalParameterBlock):
    """The property package of any juice, as water and dissolved solids in one liquid phase.

    The components are ``H2O`` and ``solids``. The state variables are ``flow_mass_comp`` (kg/s), ``temperature`` (K)
    and ``pressure`` (Pa). Pressure does not act on the properties, and a state never flashes by itself. The solids
    fraction ends at 0.8. A state builds these properties on demand, in SI units:

    - Composition: ``mass_frac_comp``, ``mole_frac_phase_comp``, ``conc_mass_comp`` and ``mw``. To give the Brix, fix
      ``mass_frac_comp["solids"]`` at Brix/100.
    - Flows: ``flow_mass``, ``flow_mol``, ``flow_vol`` and ``enth_flow``.
    - Heat: ``enth_mass``, ``enth_mol``, ``cp_mass``, ``energy_density``, and ``pressure_sat``, at which the juice
      boils. Enthalpy counts from 0 degC.
    - Transport: ``dens_mass``, ``visc_d``, ``visc_k``, ``therm_cond`` and ``surf_tens``.

    Args:
        fluid: The juice's correlations, as an instance of a subclass of ``Juice``; by default a pure sucrose solution.
            Each of its fields that holds a number becomes a mutable parameter of the same name.

    Raises:
        ConfigurationError: The fluid's correlations contradict each other or the steam properties.
    """

    CONFIG = _fluid_config(SugarSolution())

    def build(self) -> None:
        """Check the fluid, and add the components, the phase and the parameters."""
        super().build()
        self._check_fluid()
        self._state_block_class = JuiceStateBlock  # noqa: F821
        self.H2O = Solvent()
        self.solids = Solute()
        self.Liq = LiquidPhase()
        self._fluid, numbers = self.config.fluid, numeric_fields(self.config.fluid)
        self._parameter_names = list(numbers)
        for name, number in numbers.items():
            self.add_component(name, Param(initialize=number, mutable=True))

    def _check_fluid(self) -> None:
        try:
            check_fluid(self.config.fluid)
        except CaseError as error:
            raise ConfigurationError(f"{self.name}: {error}") from None
        for doubt in pure_water_doubts(self.config.fluid):
            _log.warning("%s: %s", self.name, doubt)

    @property
    def fluid(self) -> Juice:
        """The juice's correlations for use in constraints, which follow later changes of the parameters."""
        return self.fluid_for(unitless)

    @property
    def numeric_fluid(self) -> Juice:
        """The juice's correlations at the parameters' present values, for floats and arrays."""
        return self.fluid_for(value_of)

    def fluid_for(self, read: Reader) -> Juice:
        """Return the juice's correlations, to go with the way that variables are read.

        Args:
            read: ``si.unitless`` for ``fluid``, or ``readers.value_of`` for ``numeric_fluid``.
        """
        fields = {name: read(self.component(name)) for name in self._parameter_names}
        if read is value_of and all(getattr(self._fluid, name) == number for name, number in fields.items()):
            return self._fluid
        return dataclasses.replace(self._fluid, **fields)

    @classmethod
    def define_metadata(cls, obj: Any) -> None:
        """Declare the package's SI units and its properties to IDAES."""
        on_demand = [
            *("flow_mass", "mass_frac_comp", "mole_frac_phase_comp", "conc_mass_comp", "mw", "pressure_sat"),
            *_CORRELATED,
            *base.SHARED_PROPERTIES,
        ]
        state = ["flow_mass_comp", "temperature", "pressure"]
        base.declare_metadata(obj, state, on_demand, base.SHARED_CUSTOM_PROPERTIES)


@declare_process_block_class("SugarSolutionParameterBlock")
class SugarSolutionParameterData(JuiceParameterData):
    """The property package of sugar solutions, for 0 to 80 Brix, a purity of 80 to 100 %, and 10 to 140 degC.

    It has the states and properties of :class:`JuiceParameterData`. ``purity``, the sucrose in per cent of the solids,
    is a mutable parameter that starts at 100.

    The density is ICUMSA's, the enthalpy after Bubník et al., the viscosity Génotelle's, the conductivity by Riedel's
    ratio, and the water activity by Starzak and Peacock (1997). They are extrapolated above 100 degC.
    """


@declare_process_block_class("AppleJuiceParameterBlock")
class AppleJuiceParameterData(JuiceParameterData):
    """The property package of clarified apple juice, for 0 to 75 Brix and 10 to 105 degC.

    It has the states and properties of :class:`JuiceParameterData`. The viscosity is that of Constenla, Lozano and
    Crapiste (1989), whose coefficients were not compared with the original. The water activity has Norrish's form, with
    this project's own constants. The other properties are those of a pure sucrose solution.
    """

    CONFIG = _fluid_config(AppleJuice())


def _correlated(name: str) -> Callable[[Any], None]:
    method, unit = _CORRELATED[name]

    def build_property(state: Any) -> None:
        correlation = getattr(state.params.fluid, method)
        number = correlation(state.mass_frac_comp["solids"], unitless(state.temperature))
        state._add_property(name, number * unit, method.replace("_", " ").capitalize())

    return build_property


@declare_process_block_class("JuiceStateBlock", block_class=base.ExplicitStateBlock)
class JuiceStateBlockData(base.ExplicitStateBlockData):
    """A liquid juice. Pressure does not act on its properties, and it never flashes by itself."""

    def build(self) -> None:
        super().build()
        self.flow_mass_comp = Var(
            self.component_list,
            initialize={"H2O": 0.85, "solids": 0.15},
            bounds=(0, None),
            units=si.KG_S,
            doc="Mass flow of each component",
        )
        self.temperature = Var(initialize=353.15, bounds=TEMPERATURE_BOUNDS, units=si.K, doc="Temperature")
        self.pressure = Var(initialize=101325.0, bounds=(0, None), units=si.PA, doc="Pressure")

    def define_state_vars(self) -> dict[str, Any]:
        return {
            "flow_mass_comp": self.flow_mass_comp,
            "temperature": self.temperature,
            "pressure": self.pressure,
        }

    def get_material_flow_terms(self, p: str, j: str) -> Any:
        return self.flow_mass_comp[j]

    def get_material_density_terms(self, p: str, j: str) -> Any:
        return self.conc_mass_comp[j]

    def estimate(self) -> None:
        if not self.is_property_constructed("mass_frac_comp"):
            return
        fractions, flows = self.mass_frac_comp, self.flow_mass_comp
        if fractions["solids"].fixed or fractions["H2O"].fixed:
            self._estimate_flows(fractions["solids"].value if fractions["solids"].fixed else 1 - fractions["H2O"].value)
        if (total := sum(flow.value for flow in flows.values())) > 0:
            for name, flow in flows.items():
                guess(fractions[name], flow.value / total)

    def _estimate_flows(self, w: float) -> None:
        """Make the free flows agree with a fixed Brix."""
        solids, solvent = self.flow_mass_comp["solids"], self.flow_mass_comp["H2O"]
        total = solids.value + solvent.value
        if solvent.fixed:
            total = solvent.value / (1 - w)
        elif solids.fixed and w > 0:
            total = solids.value / w
        guess(solids, total * w)
        guess(solvent, total * (1 - w))

    def guess_state(self, flow: float, w: float, temperature: float, pressure: float) -> None:
        """Give start values, in SI, to the variables that are not fixed."""
        guess(self.flow_mass_comp["solids"], flow * w)
        guess(self.flow_mass_comp["H2O"], flow * (1 - w))
        guess(self.temperature, temperature)
        guess(self.pressure, pressure)
        self.estimate()

    def flow_and_solids(self) -> tuple[float, float]:
        """The present mass flow and solids fraction."""
        solids = self.flow_mass_comp["solids"].value
        flow = solids + self.flow_mass_comp["H2O"].value
        return flow, solids / flow

    _dens_mass = _correlated("dens_mass")
    _enth_mass = _correlated("enth_mass")
    _cp_mass = _correlated("cp_mass")
    _visc_d = _correlated("visc_d")
    _therm_cond = _correlated("therm_cond")
    _surf_tens = _correlated("surf_tens")

    def _flow_mass(self) -> None:
        self._add_property("flow_mass", self.flow_mass_comp["H2O"] + self.flow_mass_comp["solids"], "Mass flow")

    def _mass_frac_comp(self) -> None:
        self.mass_frac_comp = Var(
            self.component_list,
            initialize={"H2O": 0.85, "solids": 0.15},
            bounds={"H2O": (None, None), "solids": SOLIDS_BOUNDS},
            units=si.NONE,
            doc="Mass fraction; that of the solids is Brix/100",
        )
        self.mass_frac_comp_eqn = Constraint(
            self.component_list,
            rule=lambda b, j: b.mass_frac_comp[j] * b.flow_mass == b.flow_mass_comp[j],
            doc="Each mass fraction is that component's share of the flow",
        )
        self._estimate_new_property()

    def _conc_mass_comp(self) -> None:
        self.conc_mass_comp = Expression(
            self.component_list,
            rule=lambda b, j: b.mass_frac_comp[j] * b.dens_mass,
            doc="Mass of each component per volume",
        )

    def _mole_frac_phase_comp(self) -> None:
        solids = self.params.fluid.solids_mole_fraction(self.mass_frac_comp["solids"])
        self.mole_frac_phase_comp = Expression(
            self.phase_component_set,
            rule=lambda b, p, j: solids if j == "solids" else 1 - solids,
            doc="Mole fraction of each component",
        )

    def _mw(self) -> None:
        w = self.mass_frac_comp["solids"]
        moles = w / self.params.fluid.solids_molar_mass() + (1 - w) / water.MOLAR_MASS
        self._add_property("mw", si.KG_MOL / moles, "Mean molar mass")

    def _pressure_sat(self) -> None:
        logarithm = self.params.fluid.log_vapor_pressure(self.mass_frac_comp["solids"], unitless(self.temperature))
        self._add_property("pressure_sat", exp(logarithm) * si.PA, "Pressure at which the juice boils")
