"""A station's costing. The model counts in USD, and a result in the case's currency."""

from collections.abc import Iterator

from idaes.core import UnitModelCostingBlock
from pyomo.environ import value

from idaes_filmevap.case.economics import PRICES
from idaes_filmevap.case.phrases import listed, rounded
from idaes_filmevap.correlations import costs
from idaes_filmevap.findings import COSTS, Finding, caution, note
from idaes_filmevap.plant.equipment.part import HOUR, Part
from idaes_filmevap.plant.station import Station
from idaes_filmevap.plant.streams import fix_if_given
from idaes_filmevap.readers import Component
from idaes_filmevap.results.records import Row
from idaes_filmevap.unit_models import EvaporatorCosting
from idaes_filmevap.unit_models.costing import Extrapolation, cost_extrapolation

# An assumption behind less than this share of the cost is worth a note, and no caution.
_MATERIAL_SHARE = 0.05
_PLAIN_KEYS = (
    "operating_hours",
    "cost_index",
    "installation_factor",
    "machine_installation_factor",
    "reference_area",
    "cost_exponent",
    "steam_co2",
    "electricity_co2",
)


def add_costs(station: Station) -> None:
    """Add ``fs.costing``, and a ``costing`` block to each unit that has a cost law."""
    fs, prices = station.fs, station.case.economics
    assert prices is not None
    fs.costing = EvaporatorCosting(cost_law=prices.law, material=prices.material)
    for part in station.network.parts:
        for unit, arguments in part.costed(station):
            unit.costing = UnitModelCostingBlock(flowsheet_costing_block=fs.costing, costing_method_arguments=arguments)
    fs.costing.cost_flow(fs.live_steam, "steam")
    fs.costing.cost_flow(fs.electricity, "electricity")
    for cooling_water in station.supplies["Condenser"]:
        fs.costing.cost_flow(cooling_water.flow_mass, "cooling_water")
    fs.costing.cost_process()


def costed_units(station: Station) -> list[tuple[Part, Component]]:
    """The units that carry capital, each with its part. There are none without [economics]."""
    parts = station.network.parts if station.case.economics else []
    return [(part, unit) for part in parts for unit, _ in part.costed(station)]


def specify_costs(station: Station) -> None:
    """Give the costing block the case's prices."""
    if (prices := station.case.economics) is None:
        return
    values = {key: getattr(prices, key) for key in _PLAIN_KEYS}
    values |= {key.replace("price", "cost"): prices.in_dollars(key) for key in PRICES}
    values |= {key: prices.in_dollars(key) for key in prices.given("extra_capital", "reference_cost")}
    values["capital_recovery_factor"] = costs.capital_recovery_factor(prices.interest, prices.life_years)
    values["maintenance_factor"] = prices.maintenance
    for name, number in values.items():
        if number is not None:
            fix_if_given(station.fs.costing.component(name), number)


def cost_rows(station: Station) -> dict[str, list[Row]]:
    """The tables ``costs`` and ``capital``."""
    if (prices := station.case.economics) is None:
        return {"costs": [], "capital": []}
    costing, capital = station.fs.costing, []
    for part, unit in costed_units(station):
        own = part if part.role == "body" else station.units[unit.local_name]
        capital.append({"unit": own.label, "capital_cost": prices.rate * unit.costing.capital_cost.value, "id": own.id})
    built = [part for part in station.network.parts if part.is_existing]
    capital += [{"unit": part.label, "capital_cost": 0.0, "id": part.id} for part in built]
    if prices.extra_capital:
        capital.append({"unit": "Extra capital", "capital_cost": prices.extra_capital, "id": "extra_capital"})
    items = costing.annual_cost_item.items()
    return {
        "costs": [{"item": name, "annual_cost": prices.rate * item.value} for name, item in items],
        "capital": capital,
    }


def cost_summary(station: Station, rows: dict[str, list[Row]]) -> Row:
    """The money in a result's summary, and what it rests on."""
    if (prices := station.case.economics) is None:
        return {}
    bodies = {body.id: body.area(station).value for body in station.network.bodies if body.costed(station)}
    of_bodies = sum(row["capital_cost"] for row in rows["capital"] if row["id"] in bodies)
    is_whole = all(body.has_surface or body.is_existing for body in station.network.bodies)
    return {
        "co2_kg_h": value(station.fs.costing.co2_flow) * HOUR,
        "capital_cost": sum(row["capital_cost"] for row in rows["capital"]) if is_whole else None,
        "annual_cost": sum(row["annual_cost"] for row in rows["costs"]),
        "currency": prices.currency,
        "cost_law": prices.law if bodies else None,
        "installed_cost_per_m2": of_bodies / sum(bodies.values()) if bodies else None,
    }


def cost_findings(station: Station, summary: Row, rows: dict[str, list[Row]]) -> Iterator[Finding]:
    """Say which of the assumptions behind the money the case did not make itself."""
    if (prices := station.case.economics) is None:
        return
    if summary["capital_cost"] is None:
        yield caution(COSTS, "the annual cost leaves out the capital of each effect that is a steam balance alone")
    if summary["cost_law"]:
        basis = f"which installs a m2 for {rounded(summary['installed_cost_per_m2'])} {prices.currency}"
        factors = costs.BODY_LAWS[prices.law].installation_factors if prices.law in costs.BODY_LAWS else (1, 1)
        if prices.law != "custom" and prices.cost_law is None:
            yield caution(
                COSTS,
                f"the capital rests on the default cost law, {prices.law}, {basis}. Published laws differ tenfold, "
                "and that moves the best design; choose economics.cost_law, or give your own from a quotation",
            )
        elif factors[0] != factors[1] and not prices.typed("material", "installation_factor"):
            yield caution(
                COSTS,
                f"the cost law {prices.law} has its default installation factor, {factors[1]:g} for stainless steel, "
                f"{basis}; give economics.material or economics.installation_factor",
            )
        elif prices.law == "custom" and not prices.typed("installation_factor"):
            yield caution(
                COSTS,
                f"economics.reference_cost is taken as the installed cost, {basis}. If it is a purchase price, "
                "installing it costs 2 to 5 times as much; give economics.installation_factor, even if that is 1",
            )
    shares = {row["item"]: row["annual_cost"] / (summary["annual_cost"] or 1.0) for row in rows["costs"]}
    guessed = [item for item in ("steam", "electricity", "cooling_water") if not prices.typed(f"{item}_price")]
    if guessed := [item for item in guessed if shares.get(item, 0.0) > 1e-9]:
        share, keys = sum(shares[item] for item in guessed), listed(f"economics.{item}_price" for item in guessed)
        message = f"{100 * share:.2g} % of the annual cost rests on default prices, which are placeholders; give {keys}"
        yield Finding("caution" if share > _MATERIAL_SHARE else "note", COSTS, message)
    if bare := [f"heater.{n}.u" for n, heater in enumerate(station.case.heater, 1) if heater.u is None]:
        yield note(COSTS, f"a heater without a u has no area, and so no capital; give {listed(bare)}")
    if prices.lacks_rate:
        message = f"without economics.exchange_rate, machines and default prices count one USD as one {prices.currency}"
        yield caution(COSTS, message)
    yield from _outside_laws(station, rows["capital"])


def _outside_laws(station: Station, capital: list[Row]) -> Iterator[Finding]:
    """One finding for the bodies beyond each end of their law's range, with the furthest, and one for each machine."""
    total = sum(row["capital_cost"] for row in capital)
    outside: dict[tuple[str, str], list[tuple[Row, Extrapolation]]] = {}
    for (part, unit), row in zip(costed_units(station), capital, strict=False):
        if beyond := cost_extrapolation(unit.costing):
            outside.setdefault(("body" if part.role == "body" else row["id"], beyond.side), []).append((row, beyond))
    for found in outside.values():
        share, where = sum(row["capital_cost"] for row, _ in found) / total, listed(row["unit"] for row, _ in found)
        furthest = max((beyond for _, beyond in found), key=lambda beyond: abs(beyond.size - beyond.limit))
        yield Finding("caution" if share > _MATERIAL_SHARE else "note", where, furthest.message)
