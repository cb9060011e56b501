"""A costing package for IDAES's costing framework."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from idaes.core import FlowsheetCostingBlockData, declare_process_block_class, register_idaes_currency_units
from idaes.models.unit_models import Compressor
from pyomo.common.config import ConfigValue, In
from pyomo.environ import Constraint, Expression, Var, units, value

from idaes_filmevap import defaults
from idaes_filmevap.correlations import costs
from idaes_filmevap.correlations.maths import Number, smooth_abs
from idaes_filmevap.property_packages import si
from idaes_filmevap.property_packages.si import guess, unitless
from idaes_filmevap.unit_models.evaporator.unit import FallingFilmEvaporator
from idaes_filmevap.unit_models.heater import JuiceHeater
from idaes_filmevap.unit_models.thermocompressor import Thermocompressor
from idaes_filmevap.unit_models.vacuum_pump import VacuumPump

if TYPE_CHECKING:  # declare_process_block_class defines it at run time
    EvaporatorCosting: Any

_HOURS_PER_YEAR = 8766.0  # of the unit `year`, in which IDAES aggregates the flows' costs


def _add_capital(block: Any, size: Any, law: costs.CostLaw, factor: Number) -> None:
    package, unit = block.costing_package, units.get_units(size)
    block.size = Expression(expr=size, doc="Size of the unit as its cost law takes it, in SI")
    block.size_range, block.size_unit = law.size_range, str(unit)
    block.capital_cost = Var(
        initialize=1e5, bounds=(0, None), units=package.base_currency, doc="Installed cost of the unit"
    )
    cost = law.cost(smooth_abs(size / unit)) * factor
    index = package.cost_index / law.cost_index if law.cost_index else 1
    block.capital_cost_constraint = Constraint(
        expr=unitless(block.capital_cost) == cost * index,
        doc="The installed cost is the cost law's, times its factors and the ratio of cost indices",
    )


def cost_evaporator(block: Any, area: Any = None) -> None:
    """One body, by the package's cost law. ``area`` replaces the unit's own where it is one pass of a larger body."""
    package = block.costing_package
    law = costs.BODY_LAWS.get(package.config.cost_law)
    if law is None:
        references = unitless(package.reference_cost), unitless(package.reference_area), package.cost_exponent
        law = costs.CostLaw(lambda area: costs.power_law(area, *references), cost_index=0)
    _add_capital(block, block.unit_model.area if area is None else area, law, package.installation_factor)


def _cost_machine(block: Any, size: Any, law: costs.CostLaw) -> None:
    package = block.costing_package
    _add_capital(block, size, law, package.material_factor(law) * package.machine_installation_factor)


def cost_compressor(block: Any, kind: str = "centrifugal") -> None:
    """A "centrifugal" compressor or a "blower", from its power at the first time point."""
    _cost_machine(block, _first(block.unit_model.work_mechanical), costs.COMPRESSOR_LAWS[kind])


def cost_heater(block: Any) -> None:
    """Cost a juice heater by its area or, after ``add_coefficient``, by the area that its duty needs."""
    heater = block.unit_model
    area = heater.component("area")
    if area is None:
        time = heater.flowsheet().time.first()
        area = heater.required_area(unitless(heater.overall_heat_transfer_coefficient), time, unitless) * si.M2
    _cost_machine(block, area, costs.HEATER_LAWS[block.costing_package.config.material])


def cost_thermocompressor(block: Any) -> None:
    """From its discharge flow."""
    _cost_machine(block, _first(block.unit_model.properties_discharge).flow_mass, costs.THERMOCOMPRESSOR_LAW)


def cost_vacuum_pump(block: Any) -> None:
    """From its suction volume."""
    _cost_machine(block, _first(block.unit_model.suction_volume), costs.VACUUM_PUMP_LAW)


def _first(component: Any) -> Any:
    return next(iter(component.values()))


@declare_process_block_class("EvaporatorCosting")
class EvaporatorCostingData(FlowsheetCostingBlockData):
    """A flowsheet costing package for the capital and the annual cost of an evaporator station, in USD.

    Give a ``UnitModelCostingBlock`` to each ``FallingFilmEvaporator``, ``JuiceHeater``, ``Thermocompressor``,
    ``VacuumPump`` or IDAES ``Compressor``. Register flows with ``cost_flow`` as "steam", "electricity" or
    "cooling_water", and then call ``cost_process``. The results are ``total_capital``, ``annual_cost``,
    ``annual_cost_item`` and ``co2_flow``. The block has no ports.

    Every price and factor is a fixed variable, and the default prices are placeholders. ``operating_hours`` starts
    without a value, so fix it at the hours run in a year. Published costs are brought to ``cost_index``, which starts
    at the CEPCI of 2023. Heaters, compressors and vacuum pumps follow Seider's laws.

    Args:
        cost_law: The law for the cost of an evaporator body: Turton's "turton_long_tube" (default; 100 to 10,000 m2) or
            "turton_falling_film" (50 to 500 m2), Seider's "seider_long_tube" (9.3 to 743 m2), "linear", or "custom".
            With "custom", fix ``reference_cost``, ``reference_area`` and ``cost_exponent``.
        material: The material of construction: "stainless" (default) or "carbon_steel".
    """

    CONFIG = FlowsheetCostingBlockData.CONFIG()
    CONFIG.declare(
        "cost_law",
        ConfigValue(
            default="turton_long_tube",
            domain=In([*costs.BODY_LAWS, "custom"]),
            description="The cost law of a body. With custom, fix reference_cost, reference_area and cost_exponent",
        ),
    )
    CONFIG.declare(
        "material",
        ConfigValue(
            default="stainless", domain=In(["carbon_steel", "stainless"]), description="The material of construction"
        ),
    )

    unit_mapping: ClassVar[dict[Any, Callable]] = {
        FallingFilmEvaporator: cost_evaporator,
        JuiceHeater: cost_heater,
        Compressor: cost_compressor,
        Thermocompressor: cost_thermocompressor,
        VacuumPump: cost_vacuum_pump,
    }
    """The default costing method of each class of unit."""

    def material_factor(self, law: costs.CostLaw) -> float:
        """Return the factor by which a cost law multiplies its purchase cost, for the configured material."""
        return law.installation_factors[self.config.material == "stainless"]

    def build_global_params(self) -> None:
        """Add the prices and factors as fixed variables, and define the flows that can be costed."""
        register_idaes_currency_units()
        self.base_currency = usd = units.USD_2023
        law = costs.BODY_LAWS.get(self.config.cost_law)
        recovery = costs.capital_recovery_factor(defaults.DEFAULT_INTEREST, defaults.DEFAULT_LIFE_YEARS)
        for name, start, unit, doc in (
            ("operating_hours", None, si.NONE, "Hours of operation in a year"),
            ("capital_recovery_factor", recovery, si.NONE, "Share of the capital that is charged each year"),
            ("maintenance_factor", 0.0, si.NONE, "Share of the capital that upkeep costs each year"),
            ("cost_index", costs.CEPCI_2023, si.NONE, "The CEPCI to which published costs are brought"),
            (
                "installation_factor",
                self.material_factor(law) if law else 1.0,
                si.NONE,
                "Installed over purchase cost of an evaporator body",
            ),
            ("machine_installation_factor", 1.0, si.NONE, "Installed over purchase cost of a heater or a machine"),
            ("extra_capital", 0.0, usd, "Installed cost of equipment that has no costing block"),
            ("reference_cost", 1e5, usd, "Cost of a body of the reference area, in the custom cost law"),
            ("reference_area", 100.0, si.M2, "Area of the body that has the reference cost, in the custom cost law"),
            ("cost_exponent", 0.6, si.NONE, "Exponent of the area in the custom cost law"),
            ("steam_cost", defaults.DEFAULT_STEAM_PRICE, usd / si.KG, "Price of steam"),
            ("electricity_cost", defaults.DEFAULT_ELECTRICITY_PRICE, usd / si.J, "Price of electricity"),
            ("cooling_water_cost", defaults.DEFAULT_COOLING_WATER_PRICE, usd / si.KG, "Price of cooling water"),
            ("co2_cost", 0.0, usd / si.KG, "Price of CO2"),
            ("steam_co2", 0.0, si.NONE, "CO2 for each kg of steam"),
            ("electricity_co2", 0.0, si.KG / si.J, "CO2 for each J of electricity"),
        ):
            self.add_component(name, Var(initialize=start, units=unit, doc=doc))
            self.component(name).fixed = True
        for flow in ("steam", "electricity", "cooling_water"):
            self.defined_flows[flow] = self.component(f"{flow}_cost")

    def build_process_costs(self) -> None:
        """Add the total capital, the flow of CO2, and the annual cost with its items."""
        usd_per_year = self.base_currency / units.year
        running = self.operating_hours / _HOURS_PER_YEAR
        self.total_capital = Expression(
            expr=self.aggregate_capital_cost + self.extra_capital,
            doc="Installed cost of all units, with the extra capital",
        )
        self.co2_flow = Expression(
            expr=sum(
                self.component(f"{flow}_co2") * self.component(f"aggregate_flow_{flow}")
                for flow in ("steam", "electricity")
                if flow in self.used_flows
            )
            + 0 * si.KG_S,
            doc="CO2 from steam and electricity, while running",
        )
        items = {
            "capital": self.capital_recovery_factor * self.total_capital / units.year,
            "maintenance": self.maintenance_factor * self.total_capital / units.year,
            **{flow: running * self.aggregate_flow_costs[flow] for flow in self.used_flows},
            "co2": self.operating_hours * 3600 * si.S * self.co2_cost * self.co2_flow / units.year,
        }
        self.annual_cost_item = Var(list(items), initialize=0.0, units=usd_per_year, doc="Annual cost by item")
        self.annual_cost_item_eqn = Constraint(
            list(items),
            rule=lambda b, name: b.annual_cost_item[name] == items[name],
            doc="Each item of the annual cost follows from the capital, or from a flow and its price",
        )
        self.annual_cost = Expression(expr=sum(self.annual_cost_item.values()), doc="Annual cost of all items together")

    def initialize_build(self) -> None:
        """Give each item of the annual cost the value that its equation has at present."""
        for name, equation in self.annual_cost_item_eqn.items():
            guess(self.annual_cost_item[name], value(equation.expr.args[1]))


class Extrapolation(NamedTuple):
    """A costed unit's size beyond one end of the range of its cost law."""

    size: float
    limit: float
    unit: str

    @property
    def side(self) -> str:
        return "below" if self.size < self.limit else "above"

    @property
    def message(self) -> str:
        return f"outside the range of its cost law: size {self.size:.4g} {self.unit} is {self.side} {self.limit:.4g}"


def cost_extrapolation(block: Any) -> Extrapolation | None:
    """Find where a costed unit's size leaves the range of its cost law."""
    size, (low, high) = value(block.size), block.size_range
    if low <= size <= high:
        return None
    return Extrapolation(size, low if size < low else high, block.size_unit.replace("**", ""))
