"""The page and the workbook of an optimisation."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.files import case_text
from idaes_filmevap.report import palette
from idaes_filmevap.report.columns import amount, column, limit_column
from idaes_filmevap.report.document import Book, Figure, Page, Section, Table, listed, tiles
from idaes_filmevap.report.html import plant_page
from idaes_filmevap.report.plots.plotting import in_units, legend, mark_missing, panels, plot
from idaes_filmevap.report.terminal.optimise import OBJECTIVE_KEYS
from idaes_filmevap.report.terminal.plant import cost_item
from idaes_filmevap.results.records import Row
from idaes_filmevap.studies.optimisation.study import Optimum

_CURVES = ("steam_kg_h", "total_area_m2", "condenser_pressure_kPa")
_TILES = ("effects", "annual_cost", *_CURVES, "economy", "steam_pressure_kPa", "capital_cost", "co2_kg_h")
_COST_COLOURS = {
    "capital": palette.LOSS,
    "steam": palette.STEAM,
    "electricity": palette.POWER,
    "cooling_water": palette.WATER,
    "co2": palette.EARTH,
}
_GOALS = {"annual_cost": "annual cost", "steam": "use of steam", "area": "heating surface", "co2": "emission of CO2"}


def page(optimum: Optimum, units: str, case: Case | None = None) -> Page:
    result = optimum.result
    sections = [
        _curves(optimum, units),
        Section("Limits that bind", [_binding_text(optimum), _binding(optimum, units)]),
        plant_page.flow_section("The best plant", result, units),
        Section("Its effects", plant_page.by_effect(result.table_rows("effects"), units)),
        plant_page.costs_section("Its costs", result, units),
        plant_page.limits_section(result, units),
    ]
    shown = tiles(optimum.best, units, _TILES)[:8]
    answer, inputs = _answer(optimum, units), _inputs(optimum, case)
    return Page("Optimisation", result.case.title, answer, shown, optimum.warnings, sections, inputs)


def book(optimum: Optimum, units: str, case: Case | None = None) -> Book:
    left_out = ("objective", "binding", "costs")
    candidates = [{key: value for key, value in row.items() if key not in left_out} for row in optimum.rows]
    costs = [
        {"effects": row["effects"], "item": cost_item(item), "annual_cost": cost}
        for row in optimum.rows
        for item, cost in row["costs"].items()
    ]
    sheets = {
        "Candidates": listed(candidates, units),
        "Candidates' costs": listed(costs, units),
        "Binding limits": _binding(optimum, units),
    }
    sheets |= plant_page.plant_sheets(optimum.result, units)
    return Book(optimum.case.title, sheets, optimum.warnings, _inputs(optimum, case))


def _inputs(optimum: Optimum, case: Case | None) -> dict[str, str]:
    return ({"Case file": case_text(case)} if case else {}) | {"The best design": case_text(optimum.case)}


def _effects(row: Row) -> str:
    return f"{row['effects']} effect{'s' * (row['effects'] > 1)}"


def _answer(optimum: Optimum, units: str) -> str:
    best, key = optimum.best, OBJECTIVE_KEYS[optimum.objective]
    text = (
        f"The least {_GOALS[optimum.objective]} is {amount(key, best[key], units)}, with {_effects(best)} and the "
        f"condenser at {amount('condenser_pressure_kPa', best['condenser_pressure_kPa'], units)}."
    )
    if others := [row for row in optimum.rows if row["status"] == "solved" and row is not best]:
        second = min(others, key=lambda row: row[key])
        text += f" The next best, with {_effects(second)}, is {amount(key, second[key] - best[key], units)} more."
    return text


def _curves(optimum: Optimum, units: str) -> Section:
    rows = [row | {"status": "best"} if row is optimum.best else row for row in optimum.rows]
    keys = ("effects", "status", "annual_cost", *_CURVES, "co2_kg_h")
    reasons = [f"{_effects(row)}, {row['status']}: {row['reason']}" for row in rows if row["reason"]]
    blocks: list[Figure | Table] = [
        Figure(_objective_plot(optimum, units), "Each count is at its own best design."),
        Figure(_design_plot(optimum, units), "The best design for each count."),
        listed(rows, units, keys, stressed=[optimum.rows.index(optimum.best)]),
    ]
    return Section("Cost curves" if optimum.objective == "annual_cost" else "Curves", [*blocks, *reasons])


def _binding_text(optimum: Optimum) -> str:
    if not optimum.best["binding"]:
        return "No limit binds: the best design lies inside all of them."
    return "These limits hold the best design back. The saving is a slope, and holds for small changes only."


def _binding(optimum: Optimum, units: str) -> Table:
    goal, cells = column(OBJECTIVE_KEYS[optimum.objective], units), []
    for limit in optimum.best["binding"]:
        shown = limit_column(limit["unit"], units)
        place = plant_page.limit_name(limit["name"]), limit["where"], limit["sense"]
        cells.append([*place, shown.convert(limit["limit"]), shown.unit, limit["price"] * goal.factor / shown.factor])
    headings = [(heading, "") for heading in ("Limit", "Where", "Must be", "Bound", "Unit")]
    return Table([*headings, ("Saved by easing it one unit", goal.unit)], cells)


def _draw_curve(axes: Axes, optimum: Optimum, key: str, units: str) -> None:
    shown, counts = column(key, units), [row["effects"] for row in optimum.rows]
    axes.plot(counts, in_units(shown, [row[key] for row in optimum.rows]), "o-", color=palette.INK, label=shown.label)
    best = optimum.best["effects"], shown.convert(optimum.best[key])
    axes.plot(*best, "o", markersize=11, mfc="none", mew=2, color=palette.ALARM, label="Best", clip_on=False)
    mark_missing(axes, [row["effects"] for row in optimum.rows if row["status"] != "solved"], "No design")
    ticks = counts if len(counts) < 9 else counts[::2]
    axes.set(title=shown.heading, xlabel="Effects", xticks=ticks, xlim=(min(counts) - 0.6, max(counts) + 0.6))


@plot
def _objective_plot(optimum: Optimum, units: str) -> Canvas:
    figure, (axes,) = panels(1, 2.7)
    if optimum.objective == "annual_cost":
        counts, below = [row["effects"] for row in optimum.rows], np.zeros(len(optimum.rows))
        for item in optimum.best["costs"]:
            costs = np.array([row["costs"].get(item, 0.0) for row in optimum.rows])
            if costs.any():
                colour = palette.tint(_COST_COLOURS.get(item, palette.JUICE), 0.7)
                axes.bar(counts, costs, 0.55, below, color=colour, label=cost_item(item))
            below = below + costs
        axes.grid(axis="x", visible=False)
    _draw_curve(axes, optimum, OBJECTIVE_KEYS[optimum.objective], units)
    legend(figure, axes, 6)
    return figure


@plot
def _design_plot(optimum: Optimum, units: str) -> Canvas:
    figure, grid = panels(len(_CURVES), 1.5, len(_CURVES))
    for axes, key in zip(grid, _CURVES, strict=True):
        _draw_curve(axes, optimum, key, units)
    return figure
