"""What was understood of a log, in the terminal, and the table that its page shares."""

from idaes_filmevap.report.columns import Display, unit_column
from idaes_filmevap.report.terminal.printing import print_findings, print_grid, print_text
from idaes_filmevap.studies.calibration.reading import PlantLog

TAG_HEADINGS = ("Quantity", "Column", "Unit", "Readings", "Left out", "Mean", "Least", "Most", "First", "Last")
_LEFT_OUT = ("flagged", "frozen", "unreadable", "impossible")


def print_readings(log: PlantLog, display: Display) -> None:
    """Print a line for each tag, and the findings."""
    print_text(log.case.title, "bold")
    print_text(answer(log))
    print_grid("Tags", TAG_HEADINGS, tag_cells(log, display))
    print_text("")
    print_findings(log.findings)


def answer(log: PlantLog) -> str:
    """Say how much there is."""
    summary = log.summary
    span = f", from {summary['first_time']} to {summary['last_time']}" if summary["first_time"] else ", without times"
    return f"{len(log.tags)} quantities were understood. They make {summary['rows']:,} rows{span}."


def tag_cells(log: PlantLog, display: Display) -> list[list[object]]:
    """A line for each tag, under ``TAG_HEADINGS``."""
    lines: list[list[object]] = []
    for row in log.tags:
        shown = unit_column(row["unit"], display)
        counts = row["readings"], sum(row[key] for key in _LEFT_OUT)
        values = [shown.convert(row[key]) for key in ("mean", "least", "most")]
        times = [row[key] and row[key][:16] for key in ("first_time", "last_time")]
        lines.append([row["quantity"], row["column"], shown.unit, *counts, *values, *times])
    return lines
