"""The page and the workbook of what was understood of a log."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure as Canvas

from idaes_filmevap.case.files import case_text
from idaes_filmevap.report import palette
from idaes_filmevap.report.columns import Column, Display, figure, unit_column
from idaes_filmevap.report.document import Book, Figure, Page, Section, Table, Tile, even_parts, listed
from idaes_filmevap.report.plots.plotting import MOST_MARKS, in_units, panels, plot
from idaes_filmevap.report.terminal.readings import TAG_HEADINGS, answer, tag_cells
from idaes_filmevap.results.records import Row
from idaes_filmevap.studies.calibration.reading import PlantLog

_MOST_PANELS = 12


def summaries(log: PlantLog) -> list[Row]:
    return []


def sources(log: PlantLog) -> Iterable[Path]:
    return log.sources


def page(log: PlantLog, display: Display) -> Page:
    caption = "Each dot is one row of the clean table, as a calibration gets it."
    plots = [
        Figure(_series_plot(log, log.tags[part], display), caption) for part in even_parts(len(log.tags), _MOST_PANELS)
    ]
    sections = [Section("The readings", plots), Section("Tags", [_tags(log, display)])]
    tiles = [Tile("Quantities", figure(len(log.tags))), Tile("Rows", figure(log.summary["rows"]))]
    tiles.append(Tile("Readings", figure(sum(row["readings"] for row in log.tags))))
    return Page("Readings", log.case.title, answer(log), tiles, log.findings, sections, _inputs(log))


def book(log: PlantLog, display: Display) -> Book:
    columns = {_heading(row): _column(row, display) for row in log.tags}
    sheets = {"Tags": _tags(log, display), "Readings": listed(log.table.to_dict("records"), display, columns=columns)}
    return Book(log.case.title, sheets, log.findings, _inputs(log))


def _inputs(log: PlantLog) -> dict[str, str]:
    return {"Case file": case_text(log.case)}


def _tags(log: PlantLog, display: Display) -> Table:
    return Table([(heading, "") for heading in TAG_HEADINGS], tag_cells(log, display))


def _heading(tag: Row) -> str:
    return f"{tag['quantity']} ({tag['unit']})"


def _column(tag: Row, display: Display) -> Column:
    return unit_column(tag["unit"], display)._replace(label=tag["quantity"])


@plot
def _series_plot(log: PlantLog, tags: list[Row], display: Display) -> Canvas:
    table, (canvas, grid) = log.table, panels(len(tags), 1.4, 2, sharex=True)
    x, label = table.index + 1, "Row"
    if "time" in table:
        span = table["time"].max() - table["time"].min()
        word, unit = ("Days", "1D") if span > pd.Timedelta(days=3) else ("Hours", "1h")
        x, label = (
            (table["time"] - table["time"].min()) / pd.Timedelta(unit),
            f"{word} from {table['time'].min():%Y-%m-%d %H:%M}",
        )
    is_many = len(x) * len(tags) > MOST_MARKS
    for axes, tag in zip(grid, tags, strict=True):
        shown = _column(tag, display)
        values = in_units(shown, table[_heading(tag)])
        axes.plot(x, values, "o", ms=1.6 if is_many else 3, mew=0, color=palette.WATER, rasterized=is_many)
        axes.set_title(shown.heading, size="medium")
    canvas.supxlabel(label, size="medium")
    return canvas
