"""The page and the workbook of a comparison."""

from operator import itemgetter

import numpy as np
from matplotlib.figure import Figure as Canvas

from idaes_filmevap.case.files import case_text
from idaes_filmevap.report import palette
from idaes_filmevap.report.columns import Column, amount, column, figure, present_keys
from idaes_filmevap.report.diagrams.drawing import shortened
from idaes_filmevap.report.document import Book, Figure, Page, Section, Table, Tile, across, listed
from idaes_filmevap.report.html import plant_page
from idaes_filmevap.report.plots.plotting import in_units, panels, plot
from idaes_filmevap.report.terminal.compare import MONEY_COLUMNS, plant_warnings
from idaes_filmevap.results.records import Row
from idaes_filmevap.studies.comparison.study import FIGURES, Comparison

_PLOTTED = (
    *("steam_kg_h", "electricity_kW", "total_area_m2", "cooling_water_kg_h", "co2_kg_h", "operating_cost"),
    *("annual_savings", "added_capital", "payback_years"),
)
# Pixels, for a case's name in a plot and elsewhere.
_LONGEST_TICK, _LONGEST_NAME = 150, 400
_SAME_STEAM = 1e-6
# USD. An addition below this is only rounding.
_LEAST_CAPITAL = 0.5


def page(comparison: Comparison, units: str) -> Page:
    rows, base = comparison.rows, comparison.rows[0]
    added = [row for row in comparison.capital_rows if row["added_capital"] > _LEAST_CAPITAL]
    caption = "The base case is grey. A case that saves nothing has no payback."
    sections = [
        Section("The cases", [listed(rows, units, ("case", "title", "status", "reason"), alarming=_unsolved(rows))]),
        Section("Comparison", [Figure(_bars(rows, units), caption) if present_keys(rows, _PLOTTED) else None]),
        Section("The figures", across([_name(row) for row in rows], rows, units, FIGURES, MONEY_COLUMNS)),
        Section("Added capital, by unit", [listed(added, units, bar="added_capital", columns=MONEY_COLUMNS)]),
        *(
            plant_page.flow_section(f"Flow diagram: {shortened(name, _LONGEST_NAME)}", result, units)
            for name, result in comparison.results.items()
            if result
        ),
    ]
    answer, shown = _answer(rows, units), _tiles(rows, units)
    return Page("Energy study", base["title"], answer, shown, _warnings(comparison), sections, _inputs(comparison))


def book(comparison: Comparison, units: str) -> Book:
    sheets = {
        "Comparison": listed(comparison.rows, units, columns=MONEY_COLUMNS),
        "Added capital": listed(comparison.capital_rows, units, columns=MONEY_COLUMNS),
    }
    each = {name: plant_page.plant_sheets(result, units) for name, result in comparison.results.items() if result}
    for sheet in ("Streams", "Effects", "Profiles", "Costs", "Energy", "Vapours", "Limits"):
        sheets[sheet] = _stacked({name: tables[sheet] for name, tables in each.items()})
    return Book(comparison.rows[0]["title"], sheets, _warnings(comparison), _inputs(comparison))


def _stacked(tables: dict[str, Table]) -> Table:
    """Every case's rows in one table, behind the case's name."""
    headings = list(dict.fromkeys(heading for table in tables.values() for heading in table.headings))
    cells = [
        [name, *map(dict(zip(table.headings, row, strict=True)).get, headings)]
        for name, table in tables.items()
        for row in table.cells
    ]
    return Table([("Case", ""), *headings], cells)


def _name(row: Row) -> str:
    return shortened(row["case"], _LONGEST_NAME)


def _unsolved(rows: list[Row]) -> list[int]:
    return [place for place, row in enumerate(rows) if row["reason"]]


def _warnings(comparison: Comparison) -> list[str]:
    unsolved = [f"{row['case']} has no solution: {row['reason']}" for row in comparison.rows if row["reason"]]
    return [*unsolved, *comparison.warnings, *plant_warnings(comparison)]


def _inputs(comparison: Comparison) -> dict[str, str]:
    return {f"Case file: {name}": case_text(result.case) for name, result in comparison.results.items() if result}


def _leaders(rows: list[Row]) -> dict[str, Row]:
    """The alternative that does best by each measure, if any improves on the base."""
    base, *others = rows
    rounding = _SAME_STEAM * (base.get("steam_kg_h") or 0.0)
    contests = {
        "steam_saved_kg_h": (max, [row for row in others if (row.get("steam_saved_kg_h") or 0.0) > rounding]),
        "annual_savings": (max, [row for row in others if (row.get("annual_savings") or 0.0) > 0]),
        "payback_years": (min, [row for row in others if row.get("payback_years") is not None]),
    }
    return {key: best(found, key=itemgetter(key)) for key, (best, found) in contests.items() if found}


def _answer(rows: list[Row], units: str) -> str:
    if rows[0]["reason"]:
        return "The base case has no solution, so nothing can be set against it."
    leaders, text = _leaders(rows), "No alternative saves steam."
    if row := leaders.get("steam_saved_kg_h"):
        share = "" if row["steam_saved_percent"] is None else f", or {row['steam_saved_percent']:.1f} % of the base's"
        text = f"“{_name(row)}” saves most steam: {amount('steam_kg_h', row['steam_saved_kg_h'], units)}{share}."
    if row := leaders.get("annual_savings"):
        text += f" The operating cost falls most with “{_name(row)}”, by {figure(row['annual_savings'])} USD a year."
    if row := leaders.get("payback_years"):
        time = f"in {row['payback_years']:.1f} years" if row["payback_years"] else "which needs no capital"
        text += f" The quickest to pay back is “{_name(row)}”, {time}."
    return text


def _column(key: str, units: str) -> Column:
    return MONEY_COLUMNS.get(key) or column(key, units)


def _tiles(rows: list[Row], units: str) -> list[Tile]:
    labels = {
        "steam_saved_kg_h": "Most steam saved",
        "annual_savings": "Most saved",
        "payback_years": "Quickest payback",
    }
    figures = [("Steam in the base case", "steam_kg_h", rows[0])] * (not rows[0]["reason"])
    figures += [(f"{labels[key]}: {_name(row)}", key, row) for key, row in _leaders(rows).items()]
    shown = [(label, _column(key, units), row[key]) for label, key, row in figures]
    return [Tile(label, figure(each.convert(value)), each.unit) for label, each, value in shown]


@plot
def _bars(rows: list[Row], units: str) -> Canvas:
    keys = present_keys(rows, _PLOTTED)
    keys = [key for key in keys if any(row[key] for row in rows)] or keys
    canvas, grid = panels(len(keys), 0.45 + 0.21 * len(rows), 3, sharey=True)
    names = [shortened(row["case"], _LONGEST_TICK) for row in rows]
    colours = [palette.LOSS] + [palette.tint(palette.WATER, 0.8)] * (len(rows) - 1)
    for axes, key in zip(grid, keys, strict=True):
        shown = _column(key, units)
        values = in_units(shown, [row[key] for row in rows])
        lengths = np.nan_to_num(values)
        axes.barh(range(len(rows)), lengths, 0.66, color=colours)
        for place, value in enumerate(values):
            text = "no solution" if rows[place]["reason"] else figure(value) or "–"
            axes.annotate(text, (max(lengths[place], 0), place), (3, 0), textcoords="offset points", va="center")
        low, high = min(lengths.min(), 0.0), max(lengths.max(), 0.0)
        # Room for the numbers.
        axes.set(title=shown.heading, xticks=[], xlim=(low, high + 0.6 * (high - low or 1.0)))
        axes.set(yticks=range(len(rows)), yticklabels=names, ylim=(len(rows) - 0.5, -0.5))
        axes.tick_params(labelcolor=palette.INK)
        axes.spines["bottom"].set_visible(False)
        axes.spines["left"].set_visible(low == 0)
        axes.grid(visible=False)
    return canvas
