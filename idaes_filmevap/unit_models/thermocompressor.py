"""The thermocompressor: a steam jet that lifts vapour to a higher pressure."""

from typing import TYPE_CHECKING, Any

from idaes.core import declare_process_block_class
from pyomo.common.config import ConfigValue, In
from pyomo.environ import Var, value

from idaes_filmevap.correlations import equipment
from idaes_filmevap.correlations.maths import Number, smooth_abs
from idaes_filmevap.correlations.water_state import water_state
from idaes_filmevap.property_packages.si import guess, unitless
from idaes_filmevap.readers import Reader, value_of
from idaes_filmevap.unit_models.base import STEAM_PACKAGE, UnitData, UnitInitializer, unit_config

if TYPE_CHECKING:  # declare_process_block_class defines it at run time
    Thermocompressor: Any


class ThermocompressorInitializer(UnitInitializer):
    """Also refuses an ejector that would beat a reversible machine."""

    def converge(self, model: Any) -> None:
        super().converge(model)
        for t in model.flowsheet().time:
            if reason := model.impossibility(t):
                raise ValueError(reason)


@declare_process_block_class("Thermocompressor")
class ThermocompressorData(UnitData):
    """A steam ejector, in which motive steam entrains vapour and lifts it to a higher pressure.

    The inlet ports are ``motive`` and ``suction``, and both streams leave by ``discharge``.

    Fix the state of ``suction``, the ``pressure`` and ``enth_mass`` of ``motive``, and the ``pressure`` of
    ``discharge``. The motive flow follows from ``motive_ratio``, the mass of motive steam for each unit mass entrained.
    The initialiser refuses an ejector that would beat a reversible machine.

    Args:
        steam_property_package: A ``SteamParameterBlock``.
        correlation: The correlation for ``motive_ratio``. "el_dessouky" (default) is El-Dessouky's, for compression
            ratios above 1.89 and motive ratios below 4. "truffault" is Truffault's, as Hugot gives it, for suction near
            or above 1 bar. With None, fix ``motive_ratio`` yourself.
    """

    CONFIG = unit_config(STEAM_PACKAGE)
    CONFIG.declare(
        "correlation",
        ConfigValue(
            default="el_dessouky",
            domain=In(["el_dessouky", "truffault", None]),
            description="The correlation for the motive ratio. With None, fix motive_ratio",
        ),
    )
    default_initializer = ThermocompressorInitializer
    REPORTED = ("motive_ratio",)

    def build(self) -> None:
        """Add the ports, variables and constraints."""
        super().build()
        self._add_stream("motive", STEAM_PACKAGE, inlet=True)
        self._add_stream("suction", STEAM_PACKAGE, inlet=True)
        self._add_stream("discharge", STEAM_PACKAGE, inlet=False)
        time = self.flowsheet().time
        motive, suction, discharge = (
            self.properties_motive,
            self.properties_suction,
            self.properties_discharge,
        )
        self.motive_ratio = Var(time, initialize=1.0, bounds=(0, None), doc="Motive over entrained mass")

        @self.Constraint(time, doc="The motive flow is the motive ratio times the suction flow")
        def motive_flow_eqn(b: Any, t: float) -> Any:
            return motive[t].flow_mass == b.motive_ratio[t] * suction[t].flow_mass

        @self.Constraint(time, doc="The motive steam and the entrained vapour leave together")
        def material_balance(b: Any, t: float) -> Any:
            return discharge[t].flow_mass == motive[t].flow_mass + suction[t].flow_mass

        @self.Constraint(time, doc="The discharge has the mixed enthalpy of motive steam and suction, even at no flow")
        def energy_balance(b: Any, t: float) -> Any:
            ratio = b.motive_ratio[t]
            return (1 + ratio) * discharge[t].enth_mass == ratio * motive[t].enth_mass + suction[t].enth_mass

        if self.config.correlation is not None:

            @self.Constraint(time, doc="The motive ratio follows from the three pressures, by the correlation")
            def motive_ratio_eqn(b: Any, t: float) -> Any:
                return b.motive_ratio[t] * b._entrainment(t, unitless) == 1

    def _entrainment(self, t: float, read: Reader) -> Number:
        suction, discharge = self.properties_suction[t], self.properties_discharge[t]
        pressures = read(self.properties_motive[t].pressure), read(discharge.pressure)
        if self.config.correlation == "truffault":
            temperatures = read(discharge.temperature_sat), read(suction.temperature_sat)
            return equipment.truffault_entrainment(*pressures, *temperatures)
        ratio = equipment.el_dessouky_ratio(*pressures, read(suction.pressure), read(suction.temperature_sat))
        return 1 / smooth_abs(ratio)

    def impossibility(self, t: float = 0) -> str | None:
        """Say why no real ejector can do what the values at the time point ``t`` ask, or return None if one can."""
        states = self.properties_motive[t], self.properties_suction[t], self.properties_discharge[t]
        ratio = self.motive_ratio[t].value
        if not states[0].pressure.value > states[2].pressure.value > states[1].pressure.value:
            return "the discharge pressure must lie between those of the suction and the motive steam"
        if self.config.correlation == "truffault" and self._entrainment(t, value_of) < 1e-3:
            return "the motive steam is too weak for this lift; raise its pressure, or lift across fewer effects"
        motive, suction, discharge = (
            water_state(state.enth_mass.value, state.pressure.value).entropy(state.pressure.value) for state in states
        )
        if (1 + ratio) * discharge < ratio * motive + suction:
            return (
                f"a motive ratio of {ratio:.3g} would beat a reversible machine for this lift; "
                "it needs more motive steam, or stronger"
            )
        return None

    def warnings(self, t: float = 0) -> list[str]:
        """List where the solved unit leaves its correlation's range at the time point ``t``."""
        motive, suction = self.properties_motive[t].pressure.value, self.properties_suction[t].pressure.value
        compression, ratio = self.properties_discharge[t].pressure.value / suction, self.motive_ratio[t].value
        checks = {
            "truffault": [(suction < 0.8e5, f"suction {suction / 1e5:.3g} bar is below 0.8")],
            "el_dessouky": [
                (compression < 1.89, f"compression ratio {compression:.3g} is below 1.89"),
                (ratio > 4, f"motive ratio {ratio:.3g} is above 4"),
                (motive < 1e5, f"motive pressure {motive / 1e5:.3g} bar is below 1"),
            ],
            None: [],
        }[self.config.correlation]
        return [
            f"{text}, the limit of the {self.config.correlation} correlation" for outside, text in checks if outside
        ]

    def initialization_candidates(self) -> list[Any]:
        candidates = []
        for t in self.flowsheet().time:
            motive, suction = self.properties_motive[t], self.properties_suction[t]
            candidates += [motive.enth_mass, motive.pressure, suction.enth_mass, suction.pressure]
            candidates += [self.properties_discharge[t].pressure, suction.flow_mass]
        return candidates

    def estimate(self) -> None:
        for t in self.flowsheet().time:
            motive, suction, discharge = (
                self.properties_motive[t],
                self.properties_suction[t],
                self.properties_discharge[t],
            )
            for state in (motive, suction, discharge):
                state.estimate()
            if self.config.correlation is not None:
                guess(self.motive_ratio[t], 1 / max(self._entrainment(t, value_of), 0.05))
            guess(motive.flow_mass, self.motive_ratio[t].value * suction.flow_mass.value)
            ratio = self.motive_ratio[t].value
            enthalpy = (ratio * motive.enth_mass.value + suction.enth_mass.value) / (1 + ratio)
            discharge.guess_state(value(motive.flow_mass + suction.flow_mass), enthalpy, discharge.pressure.value)
