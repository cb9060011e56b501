"""The liquid-ring vacuum pump."""

from typing import TYPE_CHECKING, Any

from idaes.core import declare_process_block_class
from pyomo.environ import Var

from idaes_filmevap.correlations import equipment, water
from idaes_filmevap.correlations.maths import Number
from idaes_filmevap.defaults import DEFAULT_VACUUM_VOLUME
from idaes_filmevap.property_packages import si
from idaes_filmevap.property_packages.si import guess, unitless
from idaes_filmevap.readers import Reader, value_of
from idaes_filmevap.unit_models.base import UnitData, unit_config

if TYPE_CHECKING:  # declare_process_block_class defines it at run time
    VacuumPump: Any

_RESULTS = {
    "air_flow": (si.KG_S, "Air leakage"),
    "vapor_flow": (si.KG_S, "Vapour carried with the air"),
    "suction_volume": (si.M3 / si.S, "Volume flow at the suction"),
    "work_mechanical": (si.W, "Power"),
}


@declare_process_block_class("VacuumPump")
class VacuumPumpData(UnitData):
    """A liquid-ring vacuum pump, which draws off the air that leaks into a condenser, saturated with vapour.

    It has no ports and no options: the air and its vapour, some tens of kg/h, stay out of the plant's balances.

    Fix the suction ``pressure`` (Pa) and the air's ``vent_temperature`` (K). The ``volume`` under vacuum starts fixed
    at 100 m3. The results are ``air_flow`` and ``vapor_flow`` (kg/s), ``suction_volume`` (m3/s) and ``work_mechanical``
    (W).

    The leakage and the power are by Seider's correlations. They hold for a suction above 3.3 kPa and a load of 0.2 to
    16 (kg/h)/torr. A smaller load still takes the smallest pump.
    """

    CONFIG = unit_config()
    REPORTED = ("pressure", "vent_temperature", "volume", *_RESULTS)

    def build(self) -> None:
        """Add the variables and constraints."""
        super().build()
        time = self.flowsheet().time
        self.pressure = Var(time, initialize=2e4, bounds=(500, None), units=si.PA, doc="Suction pressure")
        self.vent_temperature = Var(time, initialize=303.0, units=si.K, doc="Temperature of the air")
        self.volume = Var(initialize=DEFAULT_VACUUM_VOLUME, units=si.M3, doc="Volume under vacuum")
        self.volume.fix()
        for name, (unit, doc) in _RESULTS.items():
            self.add_component(name, Var(time, initialize=0.01, bounds=(0, None), units=unit, doc=doc))

        @self.Constraint(
            time, list(_RESULTS), doc="Air, vapour, suction volume and power follow from the vacuum and its volume"
        )
        def performance_eqn(b: Any, t: float, name: str) -> Any:
            return unitless(b.component(name)[t]) == b._performance(t, unitless)[name]

    def _performance(self, t: float, read: Reader) -> dict[str, Number]:
        pressure, temperature = read(self.pressure[t]), read(self.vent_temperature[t])
        water_pressure = water.saturation_pressure(temperature)
        air = equipment.air_leakage(pressure, read(self.volume))
        vapor = equipment.carried_vapor(air, pressure, water_pressure)
        return {
            "air_flow": air,
            "vapor_flow": vapor,
            "suction_volume": equipment.suction_volume(air, pressure, water_pressure, temperature),
            "work_mechanical": equipment.liquid_ring_power(equipment.pump_size(air + vapor, pressure)),
        }

    def warnings(self, t: float = 0) -> list[str]:
        """List where the solved unit leaves the range of liquid-ring pumps at the time point ``t``."""
        pressure, lowest, largest = (
            self.pressure[t].value,
            equipment.LOWEST_PUMP_SUCTION,
            equipment.PUMP_SIZE_RANGE[1],
        )
        size = equipment.pump_size(self.air_flow[t].value + self.vapor_flow[t].value, pressure)
        found = []
        if pressure < lowest:
            found.append(f"suction {pressure / 1e3:.3g} kPa is below a two-stage pump's limit of {lowest / 1e3:.3g}")
        if size > largest:
            found.append(f"load {size:.3g} (kg/h)/torr is above the power correlation's limit of {largest:g}")
        return found

    def initialization_candidates(self) -> list[Any]:
        return [*self.pressure.values(), *self.vent_temperature.values()]

    def estimate(self) -> None:
        for t in self.flowsheet().time:
            for name, number in self._performance(t, value_of).items():
                guess(self.component(name)[t], max(number, 1e-6))
