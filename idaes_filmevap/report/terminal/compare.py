"""A comparison in the terminal."""

from collections import defaultdict

from idaes_filmevap.report.columns import Column, column
from idaes_filmevap.report.terminal.printing import print_grid, print_text, print_warnings
from idaes_filmevap.studies.comparison.study import FIGURES, Comparison

MONEY_COLUMNS = {
    "capital_cost": Column("Capital if built new", "USD"),
    "annual_cost": Column("Annual cost if built new", "USD/year"),
    "operating_cost": Column("Operating cost", "USD/year"),
    "annual_savings": Column("Savings", "USD/year"),
    "added_capital": Column("Added capital", "USD"),
}


def print_comparison(comparison: Comparison, units: str = "metric") -> None:
    """A column for each case, and the warnings."""
    rows = comparison.rows
    for row in rows:
        print_text(f"{row['case']}: {row['title']}" + (" (no solution)" if row["reason"] else ""), "bold")
    lines = []
    for key in FIGURES:
        shown = MONEY_COLUMNS.get(key) or column(key, units)
        cells = [shown.convert(row.get(key)) for row in rows]
        if any(cell is not None for cell in cells):
            lines.append([shown.heading, *cells])
    print_grid(f"Against {rows[0]['case']}", ["", *(row["case"] for row in rows)], lines)
    print_text("")
    print_warnings(plant_warnings(comparison))
    print_warnings(comparison.warnings)


def plant_warnings(comparison: Comparison) -> list[str]:
    """The warnings of every result, each said once with the cases that have it."""
    cases = defaultdict(list)
    for name, result in comparison.results.items():
        for warning in result.warnings if result else ():
            cases[warning].append(name)
    return [f"{', '.join(names)}: {warning}" for warning, names in cases.items()]
