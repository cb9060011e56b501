"""An optimisation in the terminal."""

from idaes_filmevap.report.columns import column, limit_column
from idaes_filmevap.report.terminal.plant import HEADLINE_KEYS
from idaes_filmevap.report.terminal.printing import print_across, print_grid, print_rows, print_text, print_warnings
from idaes_filmevap.studies.optimisation.study import Optimum

OBJECTIVE_KEYS = {"annual_cost": "annual_cost", "steam": "steam_kg_h", "area": "total_area_m2", "co2": "co2_kg_h"}
_CURVE_KEYS = ("effects", "status", "annual_cost", "condenser_pressure_kPa", "steam_kg_h", "total_area_m2", "co2_kg_h")
_EFFECT_KEYS = (
    *("brix_out", "vapour_kg_h", "bleed_kg_h", "vapour_temperature_C", "area_m2", "u_W_m2K", "whole_tubes"),
    *("tube_length_m", "recirculation", "wetting_rate_kg_m_s", "vapour_velocity_m_s"),
)


def print_optimum(optimum: Optimum, units: str = "metric") -> None:
    """The curve, why any count is missing from it, the best design and what holds it back."""
    best, result = optimum.best, optimum.result
    print_text(result.case.title, "bold")
    rows = [row | {"status": "best"} if row is best else row for row in optimum.rows]
    goal = column(OBJECTIVE_KEYS[optimum.objective], units)
    print_rows(f"The best design for each count, by {optimum.objective.replace('_', ' ')}", rows, units, _CURVE_KEYS)
    for row in optimum.rows:
        if row["reason"]:
            print_text(f"{row['effects']} effects, {row['status']}: {row['reason']}")
    print_across(f"The best design: {best['effects']} effects", None, [result.summary], units, HEADLINE_KEYS)
    effects = result.table_rows("effects")
    print_across("Its effects", [str(row["effect"]) for row in effects], effects, units, _EFFECT_KEYS)
    lines = []
    for limit in best["binding"]:
        shown = limit_column(limit["unit"], units)
        name, price = limit["name"].replace("_", " "), limit["price"] * goal.factor / shown.factor
        lines.append([name, limit["where"], limit["sense"], shown.convert(limit["limit"]), shown.unit, price])
    headings = ["Limit", "Where", "", "Value", "Unit", f"Saved by easing it\none unit, {goal.unit}"]
    print_grid("Limits that bind", headings, lines)
    print_text("" if lines else "\nNo limit binds.\n")
    print_warnings(optimum.warnings)
