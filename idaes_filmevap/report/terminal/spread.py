"""The spread between heat-transfer correlations, in the terminal."""

from idaes_filmevap.report.columns import column, figure
from idaes_filmevap.report.terminal.printing import print_rows, print_text, print_warnings
from idaes_filmevap.studies.spread.study import Spread


def print_spread(spread: Spread, units: str = "metric") -> None:
    """A line for each correlation, the range, and why any has no solution."""
    keys = ("correlation", "status", spread.quantity, "change_percent", "steam_kg_h", "annual_cost")
    print_rows(f"Under each heat-transfer correlation (the case's is {spread.chosen})", spread.rows, units, keys)
    print_text("")
    if sentence := spread_sentence(spread, units):
        print_text(sentence, "bold")
    for row in spread.rows:
        if row["reason"]:
            print_text(f"No solution under {row['correlation']}: {row['reason']}")
    print_warnings(spread.warnings)


def spread_sentence(spread: Spread, units: str = "metric") -> str | None:
    """The range in words, if two or more correlations solved."""
    summary, shown = spread.summary, column(spread.quantity, units)
    if summary["ratio"] is None:
        return None
    lowest, highest = (figure(shown.convert(summary[end])) for end in ("lowest", "highest"))
    span = f"{lowest} to {highest} {shown.unit}".rstrip()
    return f"{shown.label} ranges from {span}, a factor of {summary['ratio']:.2f}."
