"""A solved plant in the terminal."""

from idaes_filmevap.report.columns import limit_column
from idaes_filmevap.report.terminal.printing import print_across, print_grid, print_rows, print_text, print_warnings
from idaes_filmevap.results.result import Result

HEADLINE_KEYS = (
    *("feed_kg_h", "product_kg_h", "product_brix", "evaporation_kg_h", "steam_kg_h", "economy"),
    *("steam_kg_per_t_water", "steam_percent_on_crop", "total_area_m2", "steam_pressure_kPa"),
    *(
        "condenser_pressure_kPa",
        "electricity_kW",
        "cooling_water_kg_h",
        "co2_kg_h",
        "capital_cost",
        "annual_cost",
    ),
    "limits_met",
)


def print_plant(result: Result, units: str = "metric") -> None:
    """The answer, then each effect, the equipment, the energy and the costs, and last the warnings."""
    rows = result.table_rows
    print_text(result.case.title, "bold")
    print_across("Plant", None, [result.summary], units, HEADLINE_KEYS)
    for title, table in (("Effects", "effects"), ("Use of the temperature difference", "temperature_split")):
        numbers = [str(row["effect"]) for row in rows(table)]
        print_across(title, numbers, [{**row, "effect": None} for row in rows(table)], units)
    heater_keys = ("heater", "vapour", "outlet_temperature_C", "steam_kg_h", "duty_kW", "area_m2")
    print_rows("Heaters", rows("heaters"), units, heater_keys)
    print_rows("Equipment", rows("equipment"), units)
    if len(rows("vapours")) > len(rows("effects")) + 1:
        print_rows("Users of each vapour (0 is live steam)", rows("vapours"), units)
    print_rows("Energy account", rows("energy"), units)
    print_rows("Annual cost", [row | {"item": cost_item(row["item"])} for row in rows("costs")], units)
    if "limits_met" in result.summary:
        _print_tightest_limits(result, units)
    print_text("")
    print_warnings(result.warnings)


def cost_item(name: str) -> str:
    return "CO2" if name == "co2" else name.replace("_", " ").capitalize()


def _print_tightest_limits(result: Result, units: str) -> None:
    tightest: dict[str, dict] = {}
    for row in sorted(result.table_rows("limits"), key=lambda row: row["margin"]):
        tightest.setdefault(row["name"], row)
    lines = []
    for name, row in sorted(tightest.items()):
        shown = limit_column(row["unit"], units)
        value, limit = shown.convert(row["value"]), shown.convert(row["limit"])
        lines.append([name.replace("_", " "), row["where"], value, row["sense"], limit, shown.unit, row["met"]])
    print_grid("Limits, each where it is nearest", ["Limit", "Where", "Value", "", "Limit", "Unit", "Met"], lines)
