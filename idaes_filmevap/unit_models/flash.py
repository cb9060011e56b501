"""Flash vessels for juice and for condensate. IDAES's own Flash needs a package with phase equilibrium."""

from typing import TYPE_CHECKING, Any

from idaes.core import declare_process_block_class

from idaes_filmevap.correlations import water
from idaes_filmevap.unit_models.base import JUICE_PACKAGE, STEAM_PACKAGE, UnitData, unit_config
from idaes_filmevap.unit_models.boiling import BoilingUnitData

if TYPE_CHECKING:  # declare_process_block_class defines these at run time
    CondensateFlash: Any
    JuiceFlash: Any


def _inlet_and_vapor_pressure(unit: Any) -> list[Any]:
    inlet = [variable for state in unit.properties_inlet.values() for variable in state.state_variables()]
    return inlet + [state.pressure for state in unit.properties_vapor.values()]


@declare_process_block_class("JuiceFlash")
class JuiceFlashData(BoilingUnitData):
    """Hot juice boils down to a lower pressure. Give the inlet and the vapour's pressure."""

    CONFIG = unit_config(JUICE_PACKAGE, STEAM_PACKAGE)

    def build(self) -> None:
        super().build()
        self._add_boiling()

    def initialization_candidates(self) -> list[Any]:
        return _inlet_and_vapor_pressure(self)

    def estimate(self) -> None:
        for t in self.flowsheet().time:
            self.estimate_outlets(t, 0.01 * self.properties_inlet[t].flow_mass_comp["H2O"].value)


@declare_process_block_class("CondensateFlash")
class CondensateFlashData(UnitData):
    """Hot water parts into saturated ``vapor`` and ``liquid``. Give the inlet and the vapour's pressure."""

    CONFIG = unit_config(STEAM_PACKAGE)

    def build(self) -> None:
        super().build()
        self._add_stream("inlet", STEAM_PACKAGE, inlet=True)
        self._add_stream("vapor", STEAM_PACKAGE, inlet=False)
        self._add_stream("liquid", STEAM_PACKAGE, inlet=False)
        time = self.flowsheet().time
        inlet, vapor, liquid = self.properties_inlet, self.properties_vapor, self.properties_liquid

        @self.Constraint(time)
        def material_balance(b: Any, t: float) -> Any:
            return inlet[t].flow_mass == vapor[t].flow_mass + liquid[t].flow_mass

        @self.Constraint(time)
        def energy_balance(b: Any, t: float) -> Any:
            return inlet[t].enth_flow == vapor[t].enth_flow + liquid[t].enth_flow

        @self.Constraint(time)
        def liquid_pressure_eqn(b: Any, t: float) -> Any:
            return liquid[t].pressure == vapor[t].pressure

        @self.Constraint(time)
        def vapor_enthalpy_eqn(b: Any, t: float) -> Any:
            return vapor[t].enth_mass == vapor[t].enth_mass_sat_vapor

        @self.Constraint(time)
        def liquid_enthalpy_eqn(b: Any, t: float) -> Any:
            return liquid[t].enth_mass == vapor[t].enth_mass_sat_liquid

    def initialization_candidates(self) -> list[Any]:
        return _inlet_and_vapor_pressure(self)

    def estimate(self) -> None:
        for t in self.flowsheet().time:
            inlet, vapor = self.properties_inlet[t], self.properties_vapor[t]
            vapor.estimate()
            saturation, pressure, flow = (
                vapor.temperature_sat.value,
                vapor.pressure.value,
                inlet.flow_mass.value,
            )
            liquid, latent = water.liquid_enthalpy(saturation), water.latent_heat(saturation)
            flashed = flow * (inlet.enth_mass.value - liquid) / latent
            vapor.guess_state(flashed, liquid + latent, pressure)
            self.properties_liquid[t].guess_state(flow - flashed, liquid, pressure)
