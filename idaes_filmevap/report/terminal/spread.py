"""The spread between heat-transfer correlations, in the terminal."""

from idaes_filmevap.report.columns import Display, column, figure
from idaes_filmevap.report.terminal.printing import print_cost_basis, print_findings, print_rows, print_text
from idaes_filmevap.studies.spread.study import Spread


def print_spread(spread: Spread, display: Display) -> None:
    """A line for each correlation, the range, and why any has no solution."""
    keys = ("correlation", "status", spread.quantity, "change_percent", "steam_kg_h", "annual_cost")
    print_rows(f"Under each heat-transfer correlation (the case's is {spread.chosen})", spread.rows, display, keys)
    print_cost_basis(spread.rows, display)
    print_text("")
    if sentence := spread_sentence(spread, display):
        print_text(sentence, "bold")
    for row in spread.rows:
        if row["reason"]:
            print_text(f"No solution under {row['correlation']}: {row['reason']}")
    print_findings(spread.findings)


def spread_sentence(spread: Spread, display: Display) -> str | None:
    """The range in words, if two or more correlations solved."""
    summary, shown = spread.summary, column(spread.quantity, display)
    if summary["ratio"] is None:
        return None
    lowest, highest = (figure(shown.convert(summary[end])) for end in ("lowest", "highest"))
    span = f"{lowest} to {highest} {shown.unit}".rstrip()
    return f"{shown.label} ranges from {span}, a factor of {summary['ratio']:.2f}."
