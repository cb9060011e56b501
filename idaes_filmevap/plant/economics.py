"""A station's utilities, and its costing."""

from typing import Any

from idaes.core import UnitModelCostingBlock
from pyomo.environ import Var

from idaes_filmevap.correlations import costs
from idaes_filmevap.plant.station import Station
from idaes_filmevap.property_packages import si
from idaes_filmevap.unit_models import EvaporatorCosting

_COSTED_KINDS = ("effect", "compressor", "thermocompressor", "pump")


def add_utilities(station: Station) -> None:
    """The totals ``fs.live_steam`` and ``fs.electricity``."""
    fs = station.fs
    fs.live_steam = Var(initialize=1.0, bounds=(0, None), units=si.KG_S, doc="Live and motive steam")
    fs.electricity = Var(initialize=1e3, bounds=(0, None), units=si.W, doc="Compressor and pumps")
    supplies = [link.outlet.state.flow_mass for link in station.links if link.account == "Live steam"]
    station.require("live_steam", fs.live_steam == sum(supplies))
    powers = [unit.work_mechanical[0] for kind, unit in station.units.values() if kind in ("compressor", "pump")]
    powers += [tube.unit.recirculation_power[0] for tube in station.tubes]
    station.require("electricity", fs.electricity == sum(powers))


def add_costs(station: Station) -> None:
    """``fs.costing``, and a ``costing`` block on each unit that has a cost law."""
    fs, case = station.fs, station.case
    assert case.economics is not None
    fs.costing = EvaporatorCosting(cost_law=case.economics.law, material=case.economics.material)
    for kind, unit in costed_units(station).values():
        arguments = {"kind": case.mvr.kind} if case.mvr and kind == "compressor" else {}
        unit.costing = UnitModelCostingBlock(flowsheet_costing_block=fs.costing, costing_method_arguments=arguments)
    fs.costing.cost_flow(fs.live_steam, "steam")
    fs.costing.cost_flow(fs.electricity, "electricity")
    fs.costing.cost_flow(fs.cooling_water.properties[0].flow_mass, "cooling_water")
    fs.costing.cost_process()


def costed_units(station: Station) -> dict[str, tuple[str, Any]]:
    """The units that carry capital. There are none without [economics]."""
    kinds = _COSTED_KINDS if station.case.economics else ()
    return {label: unit for label, unit in station.units.items() if unit[0] in kinds}


def costing_blocks(station: Station) -> list[Any]:
    blocks = [unit.costing for _, unit in costed_units(station).values()]
    return [*blocks, station.fs.costing] if blocks else []


def specify_costs(station: Station) -> None:
    """Give the costing block the case's prices."""
    if (table := station.case.economics) is None:
        return
    values = {
        "capital_recovery_factor": costs.capital_recovery_factor(table.interest, table.life_years),
        "maintenance_factor": table.maintenance,
        **{
            f"{flow}_cost": getattr(table, f"{flow}_price") for flow in ("steam", "electricity", "cooling_water", "co2")
        },
    }
    for name in (
        *(
            "operating_hours",
            "cost_index",
            "installation_factor",
            "machine_installation_factor",
            "extra_capital",
        ),
        *("reference_cost", "reference_area", "cost_exponent", "steam_co2", "electricity_co2"),
    ):
        values[name] = getattr(table, name)
    for name, number in values.items():
        if number is not None:
            station.fs.costing.component(name).fix(number)
