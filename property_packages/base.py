"""What the steam and juice packages share: one phase, mass flows in SI, and initialisation without a solver."""

from contextlib import suppress
from typing import Any

from idaes.core import (
    EnergyBalanceType,
    MaterialBalanceType,
    MaterialFlowBasis,
    StateBlock,
    StateBlockData,
)
from idaes.core.initialization.initializer_base import InitializerBase
from idaes.core.util.exceptions import InitializationError
from idaes.core.util.initialization import fix_state_vars, revert_state_vars
from idaes.core.util.model_statistics import large_residuals_set
from pyomo.environ import Expression
from pyomo.network.port import Port, ScalarPort

from idaes_filmevap.correlations.maths import Number
from idaes_filmevap.property_packages import si
from idaes_filmevap.property_packages.scaling import MagnitudeScaler
from idaes_filmevap.solver.structure import equations_only, fix_until_square


def declare_metadata(metadata: Any, state: list[str], on_demand: list[str], custom: dict[str, Any]) -> None:
    """Register SI units and the properties; each on-demand one is built by the method ``_<name>``."""
    metadata.add_default_units({"time": si.S, "length": si.M, "mass": si.KG, "amount": si.MOL, "temperature": si.K})
    metadata.add_properties({name: {"method": None} for name in state})
    metadata.add_properties({name: {"method": f"_{name}"} for name in on_demand})
    metadata.define_custom_properties({name: {"method": f"_{name}", "units": unit} for name, unit in custom.items()})


class StateInitializer(InitializerBase):
    """Computes a state's properties from its state variables, which needs no solver."""

    def initialization_routine(self, model: Any) -> None:
        for state in model.values() if model.is_indexed() else [model]:
            state.estimate()


class StatePort(ScalarPort):
    """A port of our states. IDAES's stock units square their inlets with its ``fix()``."""

    def fix(self) -> None:
        """Fix the port's variables, except where a fixed property, such as the Brix, already stands in for one."""
        variables = list(self.iter_vars(expr_vars=True))
        for state in dict.fromkeys(variable.parent_block() for variable in variables):
            if isinstance(state, ExplicitStateBlockData):
                state.fix_state()
        for variable in variables:
            if not isinstance(variable.parent_block(), ExplicitStateBlockData):
                variable.fix()


class ExplicitStateBlock(StateBlock):
    """The methods of a whole, indexed set of states."""

    default_initializer = StateInitializer
    default_scaler = MagnitudeScaler

    def fix_initialization_states(self) -> None:
        """Fix the state variables, except where a fixed property already stands in for one."""
        for state in self.values():
            state.fix_state()

    def build_port(self, *arguments: Any, **keywords: Any) -> tuple[Port, list[Any]]:
        plain, references = super().build_port(*arguments, **keywords)
        return StatePort(initialize=dict(plain.vars), doc=plain.doc), references

    def initialize(
        self,
        state_args: dict | None = None,
        hold_state: bool = False,
        state_vars_fixed: bool = False,
        **solver_arguments: Any,
    ) -> dict | None:
        """Initialise in IDAES's older way. With ``hold_state``, returns the flags for ``release_state``."""
        flags = None
        if not state_vars_fixed:
            # IDAES's function fixes every state variable, so here it only sets their values.
            flags = fix_state_vars(self, state_args)
            revert_state_vars(self, flags)
            self.fix_initialization_states()
        for state in self.values():
            state.estimate()
        failed = any(large_residuals_set(state) for state in self.values())
        if failed or not hold_state:
            self.release_state(flags)
        if failed:
            raise InitializationError(
                f"{self.name} failed to initialize successfully. Please check the output logs for more "
                "information. Its constraints do not hold at the values of its state variables."
            )
        return flags if hold_state else None

    def release_state(self, flags: dict | None, outlvl: Any = None) -> None:
        """Free the state variables that ``initialize`` fixed."""
        if flags is not None:
            revert_state_vars(self, flags)


class ExplicitStateBlockData(StateBlockData):
    """One state."""

    def estimate(self) -> None:
        """Set the variables of the properties that have been built from the state variables."""
        raise NotImplementedError

    def state_variables(self) -> list[Any]:
        """The state variables, one by one."""
        return [data for variable in self.define_state_vars().values() for data in variable.values()]

    def fix_state(self) -> None:
        """Fix as many state variables as leave the state square."""
        self.estimate()
        with equations_only(self):
            fix_until_square(self, self.state_variables())

    def _estimate_new_property(self) -> None:
        """A property that is first asked for after a solve must still have the solved state's value."""
        if all(variable.value is not None for variable in self.state_variables()):
            with suppress(ArithmeticError, ValueError):  # the state is far out of range
                self.estimate()

    def _add_property(self, name: str, expression: Number, doc: str) -> None:
        self.add_component(name, Expression(expr=expression, doc=doc))

    def _flow_vol(self) -> None:
        self._add_property("flow_vol", self.flow_mass / self.dens_mass, "Volume flow")

    def _visc_k(self) -> None:
        self._add_property("visc_k", self.visc_d / self.dens_mass, "Kinematic viscosity")

    def _flow_mol(self) -> None:
        self._add_property("flow_mol", self.flow_mass / self.mw, "Molar flow")

    def _enth_mol(self) -> None:
        self._add_property("enth_mol", self.enth_mass * self.mw, "Molar enthalpy")

    def _enth_flow(self) -> None:
        self._add_property("enth_flow", self.flow_mass * self.enth_mass, "Enthalpy flow")

    def _energy_density(self) -> None:
        internal_energy = self.dens_mass * self.enth_mass - self.pressure
        self._add_property("energy_density", internal_energy, "Internal energy per volume")

    def get_enthalpy_flow_terms(self, p: str) -> Any:
        return self.enth_flow

    def get_energy_density_terms(self, p: str) -> Any:
        return self.energy_density

    def default_material_balance_type(self) -> Any:
        return MaterialBalanceType.componentTotal

    def default_energy_balance_type(self) -> Any:
        return EnergyBalanceType.enthalpyTotal

    def get_material_flow_basis(self) -> Any:
        return MaterialFlowBasis.mass


SHARED_PROPERTIES = ["flow_vol", "visc_k", "flow_mol", "enth_mol"]
SHARED_CUSTOM_PROPERTIES = {"enth_flow": si.W, "energy_density": si.PA}
