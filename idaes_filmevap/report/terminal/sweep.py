"""A sweep in the terminal: its progress, its points and the percentiles of a sample."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from idaes_filmevap.report.columns import column
from idaes_filmevap.report.terminal.printing import print_grid, print_text, print_warnings
from idaes_filmevap.studies.sweeps.rows import PERCENTILES, SweepRows

_USUAL_KEYS = ("steam_kg_h", "economy", "total_area_m2", "annual_cost", "limits_met")
_LOG_SECONDS = 30.0


@contextmanager
def progress_bar(total: int) -> Iterator[Callable[[], None]]:
    """Yield a function to call after each point. Away from a terminal it writes a line now and then."""
    if not sys.stderr.isatty():
        yield _log_progress(total)
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = ("Solving", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4) as progress:
        task = progress.add_task("", total=total)
        yield lambda: progress.advance(task)


def _log_progress(total: int) -> Callable[[], None]:
    done, last = 0, time.monotonic()

    def advance() -> None:
        nonlocal done, last
        done += 1
        if time.monotonic() - last > _LOG_SECONDS:
            last = time.monotonic()
            click.echo(f"{done:,} of {total:,} points", err=True)

    return advance


def tally(rows: SweepRows) -> str:
    """Such as "20 of 20 points: 18 solved, 2 failed"."""
    counts = ", ".join(f"{count:,} {status}" for status, count in rows.counts.items() if count)
    return f"{len(rows):,} of {rows.plan.count:,} points: {counts}"


def print_points(rows: SweepRows, solved_for: str, units: str = "metric") -> None:
    """A line for each point, with the main results, and then why any has no solution."""
    points, inputs = list(rows), rows.plan.variations
    keys = [key for key in (solved_for, *_USUAL_KEYS) if any(point.get(key) is not None for point in points)]
    shown = {key: column(key, units) for key in keys}
    headings = [
        "Point",
        *(f"{variation.key}\n{variation.unit}" for variation in inputs),
        "Status",
        *(f"{each.label.replace(' ', chr(10), 1)}\n{each.unit}" for each in shown.values()),
    ]
    lines = [
        [number, *(point[variation.key] for variation in inputs), point["status"]]
        + [each.convert(point[key]) for key, each in shown.items()]
        for number, point in enumerate(points, 1)
    ]
    print_grid("Points", headings, lines)
    print_text("")
    for number, point in enumerate(points, 1):
        if point["reason"]:
            print_text(f"Point {number} {point['status']}: {point['reason']}")


def print_percentiles(rows: SweepRows, units: str = "metric") -> None:
    """Of each result that the sample moves."""
    statistics = ["mean", *(f"p{percent}" for percent in PERCENTILES)]
    lines = []
    for row in rows.percentiles():
        low, high = row[statistics[1]], row[statistics[-1]]
        if high - low > 1e-7 * max(abs(high), 1):
            shown = column(row["quantity"], units)
            lines.append([shown.heading, *(shown.convert(row[name]) for name in statistics)])
    headings = ["", "Mean", *(f"{percent} %" for percent in PERCENTILES)]
    print_grid(f"Percentiles of the {rows.counts['solved']:,} points that solved", headings, lines)


def print_first_warnings(rows: SweepRows) -> None:
    """Every point may have several, so only those of one are shown."""
    warned = ((number, row["warnings"]) for number, row in enumerate(rows, 1) if row["warnings"])
    if first := next(warned, None):
        print_warnings(f"point {first[0]}: {warning}" for warning in first[1])
        if others := sum(1 for _ in warned):
            print_text(f"Other points with warnings: {others:,}. The rows of --out and --json have them all.", "yellow")
