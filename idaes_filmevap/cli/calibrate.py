"""``filmevap calibrate``."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from idaes_filmevap.case.bundled import bundled_files
from idaes_filmevap.cli import common

if TYPE_CHECKING:
    from idaes_filmevap.studies.calibration.result import Calibration


@click.command("calibrate")
@common.case_argument
@click.argument("readings", metavar="READINGS")
@click.option("--out", "--save", "out", metavar="FILE.toml", help="Save the calibrated case, whole.")
@click.option("--at", default="end", metavar="TIME", help="Give the fouling at start, middle, end (default) or a date.")
@click.option("--from", "since", metavar="TIME", help="Use no row before this, as 2025-10-31.")
@click.option("--until", metavar="TIME", help="Use no row after this.")
@click.option("--confidence", type=float, default=0.95, show_default=True, help="Of the intervals.")
@common.plant_options
def command(
    source: str,
    readings: str,
    out: str | None,
    at: str,
    since: str | None,
    until: str | None,
    confidence: float,
    settings: tuple[str, ...],
    as_json: bool,
    units: str,
    report: str | None,
    xlsx: str | None,
) -> None:
    """Find each effect's fouling from plant readings.

    CASE gives every effect's size. READINGS is a CSV or xlsx log. Try `filmevap calibrate campaign readings`.
    """
    case = common.read_case(source, settings)
    common.check_outputs(out, report, xlsx, inputs=[*case.sources, readings, *bundled_files().values()])
    with common.quiet(), _progress_bar() as progress:
        from idaes_filmevap.studies.calibration.study import calibrate

        result = calibrate(case, readings, at=at, since=since, until=until, confidence=confidence, progress=progress)
    if out is not None:
        common.save_case(result.case, out, _comments(result))
    common.write_documents(result, report, xlsx, units, case=case)
    if as_json:
        common.print_json(result.to_dict())
    else:
        from idaes_filmevap.report.columns import Display
        from idaes_filmevap.report.terminal.calibrate import print_calibration

        print_calibration(result, Display(units))


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    """It starts with the first solve, so that a refusal stands alone."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    bar = Progress(*Progress.get_default_columns(), MofNCompleteColumn(), console=Console(stderr=True))
    task = bar.add_task("Solving rows")

    def show(done: int, expected: int) -> None:
        bar.update(task, completed=done, total=expected)
        bar.start()

    try:
        yield show
    finally:
        if bar.live.is_started:
            bar.stop()


def _comments(result: "Calibration") -> list[str]:
    summary = result.summary
    lines = [f"Calibrated on {summary['rows_used']} rows of readings."]
    lines += [f"The fouling is that at {summary['time']}."] if summary["time"] else []
    lines += [f"Effect {row['name']}: {row['note']}." for row in result.table_rows("fouling") if row["note"]]
    return lines
