"""The page and the workbook of a calibration."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure as Canvas

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.files import case_text
from idaes_filmevap.report import palette
from idaes_filmevap.report.columns import Column, Display, amount, column, figure, unit_column
from idaes_filmevap.report.document import Book, Figure, Page, Section, Table, Tile, even_parts, listed, summary_sheet
from idaes_filmevap.report.plots.plotting import MOST_MARKS, in_units, legend, panels, plot
from idaes_filmevap.report.terminal.calibrate import RUN_KEYS, WHAT_IS_COVERED
from idaes_filmevap.results.records import Row
from idaes_filmevap.studies.calibration.result import DRIFT_KEYS, ESTIMATE_KEYS, Calibration

_FOULING, _TREND = ESTIMATE_KEYS[0], DRIFT_KEYS[0]
_ASSUMED = {"name": Column("Matters most for effect", "")}
_MOST_LINES, _MOST_PANELS = 60, 15


def summaries(result: Calibration) -> list[Row]:
    return []


def sources(result: Calibration) -> Iterable[Path]:
    return result.sources


def page(result: Calibration, display: Display, case: Case | None = None) -> Page:
    runs = result.table_rows("runs") if result.cleanings else []
    sections = [
        _fouling(result, display),
        _trend(result, display),
        Section("Runs between cleanings", [listed(runs, display, RUN_KEYS)]),
        Section("What is not logged", [listed(result.table_rows("assumptions"), display, columns=_ASSUMED)]),
        _residuals(result, display),
        _left_out("Skipped rows", result.table_rows("skipped"), "kind", display),
        _left_out("Readings missing from rows that are still used", result.table_rows("gaps"), "quantity", display),
        Section("Notes", [f"{note}." for note in result.notes]),
    ]
    shown, summary = column(_FOULING, display), result.summary
    tiles = [
        Tile(f"Fouling of effect {row['name']}", figure(shown.convert(row[_FOULING])), shown.unit)
        for row in _identified(result)
    ]
    tiles += [Tile("Rows used", figure(summary["rows_used"])), Tile("Rows skipped", figure(summary["rows_skipped"]))]
    if summary["scatter_ratio"] is not None:
        tiles.append(Tile("Scatter", f"{summary['scatter_ratio']:.2f}", "× expected"))
    answer, inputs = _answer(result, display), _inputs(result, case)
    return Page("Calibration", result.case.title, answer, tiles, result.findings, sections, inputs)


def book(result: Calibration, display: Display, case: Case | None = None) -> Book:
    names = {"Fouling": "fouling", "Means": "combinations", "Trend": "trend", "Skipped": "skipped", "Gaps": "gaps"}
    names |= {"Runs": "runs", "Assumptions": "assumptions"}
    sensors = {row["quantity"]: _sensor(row, display) for row in result.table_rows("residuals")}
    sheets = {
        "Summary": summary_sheet(result.summary, display),
        **{sheet: listed(getattr(result, name).to_dict("records"), display) for sheet, name in names.items()},
        "Sensors": _sensors(result, display),
        "Residuals": listed(result.row_residuals.to_dict("records"), display, columns=sensors),
        "Notes": Table([("Note", "")], [[note] for note in result.notes]),
    }
    return Book(result.case.title, sheets, result.findings, _inputs(result, case))


def _inputs(result: Calibration, case: Case | None) -> dict[str, str]:
    return ({"Case file": case_text(case)} if case else {}) | {"The calibrated case": case_text(result.case)}


def _identified(result: Calibration) -> list[Row]:
    return [row for row in result.table_rows("fouling") if row["identifiable"]]


def _level(result: Calibration) -> str:
    return f"{100 * result.summary['confidence']:g} %"


def _answer(result: Calibration, display: Display) -> str:
    summary, known, shown = result.summary, _identified(result), column(_FOULING, display)
    span = f" from {summary['first_time'][:10]} to {summary['last_time'][:10]}" if summary["first_time"] else ""
    count = len(result.case.network.bodies)
    effects = (
        "every effect" if len(known) == count else f"{len(known)} of the {count} effects" if known else "no effect"
    )
    text = f"The usable rows{span}, {summary['rows_used']:,} in all, give the fouling of {effects}."
    if known:
        worst = max(known, key=lambda row: row[_FOULING])
        low, high = (figure(shown.convert(worst[key])) for key in ESTIMATE_KEYS[2:])
        text += (
            f" It is highest in effect {worst['name']}: {amount(_FOULING, worst[_FOULING], display)}"
            f"{' on ' + summary['time'][:10] if summary['time'] else ''} ({_level(result)} interval {low} to {high})."
        )
    if result.cleanings:
        text += f" Cleanings: {', '.join(time[:10] for time in result.cleanings)}."
    if rising := [row for row in known if (row[DRIFT_KEYS[2]] or 0) > 0]:
        fastest = max(rising, key=lambda row: row[_TREND])
        growth = amount(_TREND, fastest[_TREND], display).replace(" 10⁻", " × 10⁻")
        text += f" It grows fastest in effect {fastest['name']}, by {growth}."
    return text


def _estimates(result: Calibration) -> list[Row]:
    rows = [row | {"effect": row["name"]} for row in result.table_rows("fouling")]
    return rows + [row | {"effect": f"Mean of {row['effects']}"} for row in result.table_rows("combinations")]


def _fouling(result: Calibration, display: Display) -> Section:
    time, rows = result.summary["time"], _estimates(result)
    text = f"{f'At {time}' if time else 'Over the whole log'}, with {_level(result)} intervals. {WHAT_IS_COVERED}"
    keys = ("effect", *ESTIMATE_KEYS, "offset_error_m2K_kW", "total_error_m2K_kW", "saved_m2K_kW", "saved_film_factor")
    unknown = [place for place, row in enumerate(rows) if row.get("identifiable") is False]
    notes = [f"Effect {row['effect']}: {row['note']}." for row in rows if row.get("note")]
    return Section("Fouling", [text, listed(rows, display, keys, alarming=unknown), *notes])


def _trend(result: Calibration, display: Display) -> Section:
    caption = f"Each dot is one period's own estimate, with its {_level(result)} interval. The line fits each run."
    picture = Figure(_trend_plot(result, display), caption) if result.table_rows("trend") else None
    rows = [row for row in _estimates(result) if row[_TREND] is not None]
    return Section("Fouling trend", [picture, listed(rows, display, ("effect", *DRIFT_KEYS))])


def _sensor(row: Row, display: Display) -> Column:
    shown = unit_column(row["unit"], display)
    return shown._replace(label=row["quantity"])


def _sensors(result: Calibration, display: Display) -> Table:
    rows, cells = result.table_rows("residuals"), []
    for row in rows:
        shown = _sensor(row, display)
        values = [shown.convert(row[key]) for key in ("sensor_error", "mean", "scatter")]
        cells.append([shown.label, shown.unit, row["readings"], *values, bool(row["suspect"])])
    headings = ("Sensor", "Unit", "Readings", "Stated error", "Mean", "Scatter", "Suspect")
    suspects = [place for place, row in enumerate(rows) if row["suspect"]]
    return Table([(heading, "") for heading in headings], cells, alarming=suspects)


def _residuals(result: Calibration, display: Display) -> Section:
    rows = result.table_rows("residuals")
    caption = "Each reading less its fitted value. The band is twice the sensor's stated error."
    plots = [
        Figure(_residual_plot(result, rows[part], display), caption) for part in even_parts(len(rows), _MOST_PANELS)
    ]
    return Section("Residuals", [*plots, _sensors(result, display)])


def _left_out(title: str, rows: list[Row], key: str, display: Display) -> Section:
    """A long list shows the first lines of each kind."""
    counts, seen, shown = Counter(row[key] for row in rows), Counter[str](), []
    for row in rows:
        seen[row[key]] += 1
        if len(rows) <= _MOST_LINES or seen[row[key]] <= max(_MOST_LINES // len(counts), 1):
            shown.append(row | {"line": str(row["line"])})
    text = f"In all {len(rows):,}: {', '.join(f'{kind} {count:,}' for kind, count in counts.most_common())}."
    text += " These are the first of each kind; the workbook lists every one." * (len(shown) < len(rows))
    return Section(title, [text, listed(shown, display, ("line", "time", "reason"))] if rows else [])


def _timeline(result: Calibration, frame: pd.DataFrame, fallback: str) -> tuple[np.ndarray, str]:
    """Days into the log or, without times, another column; and the label of that axis."""
    if not (start := result.summary["first_time"]) or frame["time"].isna().any():
        return frame[fallback].to_numpy(float), f"{fallback.capitalize()} of the log"
    days = (frame["time"] - pd.Timestamp(start)) / pd.Timedelta(days=1)
    return days.to_numpy(float), f"Days from {start[:16]}"


@plot
def _trend_plot(result: Calibration, display: Display) -> Canvas:
    shown, effects = column(_FOULING, display), result.trend.groupby("effect")
    canvas, grid = panels(len(effects), 1.8, 2 if len(effects) in (2, 4) else 3, sharey=True)
    for axes, (effect, periods) in zip(grid, effects, strict=True):
        x, label = _timeline(result, periods, "period")
        level, low, high = (in_units(shown, periods[key]) for key in (_FOULING, *ESTIMATE_KEYS[2:]))
        line = np.array([x, in_units(shown, periods["fitted_m2K_kW"])])
        if runs := [row for row in result.table_rows("runs") if row["effect"] == effect]:
            ends = pd.DataFrame(
                [
                    {"time": row.get(f"{end}_time"), "level": row.get(f"{end}_m2K_kW")}
                    for row in runs
                    for end in ("first", "last")
                ]
            )
            line = np.array(
                [_timeline(result, ends.astype({"time": "datetime64[us]"}), "level")[0], in_units(shown, ends["level"])]
            )
        axes.plot(*line, color=palette.STEAM, label="Fitted line")
        axes.errorbar(x, level, (level - low, high - level), fmt="o", ms=3, lw=1, color=palette.WATER, label="Period")
        axes.set_title(result.case.network.bodies[effect - 1].label)
    canvas.supxlabel(label, size="medium")
    canvas.supylabel(shown.heading, size="medium")
    legend(canvas, grid[0])
    return canvas


@plot
def _residual_plot(result: Calibration, sensors: list[Row], display: Display) -> Canvas:
    canvas, grid = panels(len(sensors), 1.25, 3)
    x, label = _timeline(result, result.row_residuals, "line")
    many = len(x) * len(sensors) > MOST_MARKS
    for axes, row in zip(grid, sensors, strict=True):
        shown = _sensor(row, display)
        band, colour = 2 * shown.convert(row["sensor_error"]), palette.ALARM if row["suspect"] else palette.WATER
        axes.axhspan(-band, band, color=palette.tint(palette.LOSS, 0.2), linewidth=0, zorder=0)
        residuals = in_units(shown, result.row_residuals[row["quantity"]])
        axes.plot(x, residuals, "o", ms=1.6 if many else 3, mew=0, color=colour, rasterized=many)
        axes.set_title(shown.heading.replace("_temperature", "_temp."), size="medium")
    canvas.supxlabel(label, size="medium")
    return canvas
