"""An optimisation in the terminal."""

from idaes_filmevap.report.columns import Display, column, unit_column
from idaes_filmevap.report.terminal.plant import HEADLINE_KEYS, print_effects
from idaes_filmevap.report.terminal.printing import (
    print_across,
    print_cost_basis,
    print_findings,
    print_grid,
    print_rows,
    print_text,
)
from idaes_filmevap.results.records import Row
from idaes_filmevap.studies.optimisation.study import Optimum

_CURVE_KEYS = ("effects", "status", "annual_cost", "condenser_pressure_kPa", "steam_kg_h", "total_area_m2", "co2_kg_h")
_EFFECT_KEYS = (
    *("brix_out", "vapour_kg_h", "bleed_kg_h", "vapour_temperature_C", "area_m2", "u_W_m2K", "whole_tubes"),
    *("tube_length_m", "recirculation", "wetting_rate_kg_m_s", "vapour_velocity_m_s"),
)


def print_optimum(optimum: Optimum, display: Display) -> None:
    """The curve, why any count is missing from it, the best design and what holds it back."""
    best, result = optimum.best, optimum.result
    print_text(result.case.title, "bold")
    rows = [row | {"status": "best"} if row is best else row for row in optimum.rows]
    rows += [optimum.given | {"status": "as given"}] if optimum.given else []
    goal = column(optimum.objective_key, display)
    print_rows(f"The best design for each count, by {optimum.objective.replace('_', ' ')}", rows, display, _CURVE_KEYS)
    for row in optimum.rows:
        if row["reason"]:
            print_text(f"{size_of(optimum, row)}, {row['status']}: {row['reason']}")
    print_across(f"The best design: {size_of(optimum, best)}", None, [result.summary], display, HEADLINE_KEYS)
    print_effects("Its effects", result, result.table_rows("effects"), display, _EFFECT_KEYS)
    print_cost_basis([result.summary], display)
    lines = []
    for limit in best["binding"]:
        shown = unit_column(limit["unit"], display)
        name, price = limit["name"].replace("_", " "), limit["price"] * goal.factor / shown.factor
        lines.append([name, limit["where"], limit["sense"], shown.convert(limit["limit"]), shown.unit, price])
    headings = ["Limit", "Where", "", "Value", "Unit", f"Saved by easing it\none unit, {goal.unit}"]
    print_grid("Limits that bind", headings, lines)
    print_text("" if lines else "\nNo limit binds.\n")
    print_findings(optimum.findings)


def size_of(optimum: Optimum, row: Row) -> str:
    """Say how many effects, or bodies, a candidate has."""
    one, several = ("effect", "effects") if optimum.case.is_chain else ("body", "bodies")
    return f"{row['effects']} {several if row['effects'] > 1 else one}"
