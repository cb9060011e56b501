"""A sweep in the terminal: its progress, its points and the percentiles of a sample."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from idaes_filmevap.findings import Finding, merged
from idaes_filmevap.report.columns import Display, column
from idaes_filmevap.report.terminal.printing import print_cost_basis, print_findings, print_grid, print_text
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


def print_points(rows: SweepRows, solved_for: str, display: Display) -> None:
    """A line for each point, with the main results, and then why any has no solution."""
    points, inputs = list(rows), rows.plan.variations
    keys = [key for key in (solved_for, *_USUAL_KEYS) if any(point.get(key) is not None for point in points)]
    shown = {key: column(key, display) for key in keys}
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
    print_cost_basis(points, display)
    print_text("")
    for number, point in enumerate(points, 1):
        if point["reason"]:
            print_text(f"Point {number} {point['status']}: {point['reason']}")


def print_percentiles(rows: SweepRows, display: Display) -> None:
    """Of each result that the sample moves."""
    statistics = ["mean", *(f"p{percent}" for percent in PERCENTILES)]
    lines = []
    for row in rows.percentiles():
        low, high = row[statistics[1]], row[statistics[-1]]
        if high - low > 1e-7 * max(abs(high), 1):
            shown = column(row["quantity"], display)
            lines.append([shown.heading, *(shown.convert(row[name]) for name in statistics)])
    headings = ["", "Mean", *(f"{percent} %" for percent in PERCENTILES)]
    print_grid(f"Percentiles of the {rows.counts['solved']:,} points that solved", headings, lines)
    print_cost_basis(rows, display)


def print_findings_of(rows: SweepRows) -> None:
    """Every point may have several findings, so each kind is printed once."""
    points = ((f"Point {n}", [Finding(**each) for each in row["findings"]]) for n, row in enumerate(rows, 1))
    print_findings(merged(points, "point"))
