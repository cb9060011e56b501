"""Plant logs, as CSV or xlsx with a row for each time, read into a table in SI."""

import math
import os
import re
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from typing import NamedTuple, get_args

import pandas as pd

from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.logs.dates import DateOrder, read_times
from idaes_filmevap.io.logs.decimals import candidates, read_numbers
from idaes_filmevap.io.logs.headers import Column, HeaderMatcher, looks_like_unit
from idaes_filmevap.io.logs.sheets import Row, Sheet, open_sheets
from idaes_filmevap.io.numerals import quoted

HEADER_WITHIN_ROWS = 100

_SUMMARY = re.compile(
    r"(?:grand |sub|daily |shift )?(?:totals?|sum|average|avg|mean|median|min(?:imum)?|max(?:imum)?|count|std"
    r"|summe|mittelwert|итого|всего|среднее|разом|всього|середнє)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Readings:
    """A plant log. Which rows are fit to use is for the caller to decide.

    `table` has the columns `line` (the row's number in the file), `time` (NaT where there is none) and one
    for each quantity found, in SI with Brix in per cent. `faults` gives, by line and quantity, the text of
    each cell that is NaN or NaT in the table; a log with no time column has no faults of time.
    """

    table: pd.DataFrame
    faults: dict[int, dict[str, str]]
    ignored_columns: list[str]


class _Table(NamedTuple):
    sheet: Sheet
    header: Row
    columns: list[Column]
    first_rows: list[Row]


def read_readings(
    path: str | os.PathLike[str], tags: Mapping[str, str], names: Mapping[str, str], date_order: DateOrder | None = None
) -> Readings:
    """Read a plant's log.

    `tags` maps a header to a quantity, with its unit if the file gives none: {"FT-101": "feed.flow [t/h]"}.
    `names` maps each name of a quantity of the plant's bodies and headers to that quantity.
    """
    if date_order not in (None, *get_args(DateOrder)):
        raise CaseError(f'{quoted(date_order)} is not a date order; write "day-first" or "month-first"')
    matcher = HeaderMatcher(tags, names)
    sheets = open_sheets(path)
    try:
        # openpyxl warns of features that it drops, none of which bears on the values.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            return _read(_find_table(sheets, matcher), matcher, names, date_order)
    except CaseError as error:
        raise CaseError(f"{path}: {error}") from None


def _find_table(sheets: list[Sheet], matcher: HeaderMatcher) -> _Table:
    """The header is the row that names most quantities, on whichever sheet or with whichever delimiter."""
    tables = []
    for sheet in sheets:
        top = list(islice(sheet.rows, HEADER_WITHIN_ROWS))
        found = [_Table(sheet, row, matcher.columns(row.cells), top[at + 1 :]) for at, row in enumerate(top)]
        found = [table for table in found if not all(column.is_time for column in table.columns)]
        if found:
            tables.append(max(found, key=lambda table: len(table.columns)))
    if not tables:
        raise CaseError(
            f"no header was found in the first {HEADER_WITHIN_ROWS} rows; name the columns like "
            '"Time", "Feed flow (t/h)" and "Effect 1 vapour temperature (degC)", or map the plant\'s tags '
            "to quantities in the case file"
        )
    tables = [table for table in tables if table.first_rows] or tables
    best = max(tables, key=lambda table: len(table.columns))
    rivals = [table.sheet.name for table in tables if len(table.columns) == len(best.columns)]
    if best.sheet.name and len(rivals) > 1:
        raise CaseError(
            f"the sheets {' and '.join(map(quoted, rivals))} each hold readings; "
            "join them on one sheet, or hide all but one"
        )
    return best


def _read(table: _Table, matcher: HeaderMatcher, names: Mapping[str, str], date_order: DateOrder | None) -> Readings:
    _check_columns(table.columns, names)
    clocks = sorted((column for column in table.columns if column.is_time), key=lambda c: c.quantity)
    columns, rows = _units_and_rows(table, matcher)
    times = read_times({row.line: [row.cell(c.index) for c in clocks] for row in rows if clocks}, date_order)
    voided = _misaligned(table, rows) | _summaries(rows, times)
    kept = [row for row in rows if row.line not in voided]
    lines = [row.line for row in rows]
    frame = pd.DataFrame(read_numbers(kept, columns, table.sheet.delimiter), index=[row.line for row in kept])
    if frame.isna().all(axis=None):
        raise CaseError(
            f"no row under the header on line {table.header.line} holds readings"
            + (f"; line {min(voided)} is {voided[min(voided)]}" if voided else "")
            + ("; if the cells are formulas, open the workbook and save it" if table.sheet.name else "")
        )
    if clocks and not times:
        raise CaseError(
            f"line {kept[0].line}: {quoted(_text(kept[0], clocks))} is not a date and time, nor is any other "
            f"in column {quoted(clocks[0].header)}; write them as 2025-10-31 14:00, or remove the column"
        )
    frame = frame.reindex(lines).reset_index(drop=True)
    frame.insert(0, "time", pd.Series([times.get(line) for line in lines], dtype="datetime64[us]"))
    frame.insert(0, "line", lines)
    used = {column.index for column in table.columns}
    ignored = [str(cell) for at, cell in enumerate(table.header.cells) if at not in used and cell != ""]
    return Readings(frame, _faults(frame, rows, table.columns, voided), ignored)


def _check_columns(columns: list[Column], names: Mapping[str, str]) -> None:
    seen: dict[str, Column] = {}
    for column in columns:
        first = seen.setdefault(column.quantity, column)
        if first is not column:
            raise CaseError(
                f"columns {quoted(first.header)} and {quoted(column.header)} both give {column.quantity}; "
                "remove or rename one"
            )
        if column.quantity.startswith("effect.") and column.quantity not in names.values():
            effects = dict.fromkeys(
                name[len("body.") : -len(".brix")] for name in names if re.fullmatch(r"body\..*\.brix", name)
            )
            is_chain = list(effects) == [str(n + 1) for n in range(len(effects))]
            raise CaseError(
                f"column {quoted(column.header)} gives {column.quantity}, but the case has effects "
                f"{f'1 to {len(effects)}' if is_chain else ', '.join(effects)}; correct the case or the column"
            )


def _units_and_rows(table: _Table, matcher: HeaderMatcher) -> tuple[list[Column], list[Row]]:
    """The columns of numbers with their units, and the rows that are neither a header nor units."""
    columns = [column for column in table.columns if not column.is_time]
    rows, begun = [], False
    for row in (*table.first_rows, *table.sheet.rows):
        if row.cells == table.header.cells:
            continue
        if any(candidates(row.cell(column.index), column) for column in columns):
            begun = True
        elif _is_units_row(row, columns, begun):
            columns = [column.with_unit(str(row.cell(column.index))) for column in columns]
            continue
        elif len(named := matcher.columns(row.cells)) > len(table.columns) / 2:
            # Joined exports repeat the header, and may have changed the columns or their units.
            if begun and _layout(named) != _layout(table.columns):
                raise CaseError(
                    f"the header on line {row.line} differs from that on line {table.header.line}; "
                    "keep the same columns and units throughout"
                )
            continue
        rows.append(row)
    for column in columns:
        column.converter()
    return columns, rows


def _is_units_row(row: Row, columns: list[Column], begun: bool) -> bool:
    """Once the readings have begun, a wrong unit is more likely a status code such as "S"."""
    cells = [(str(row.cell(column.index)), column) for column in columns]
    return any(column.spelling(cell) or (not begun and looks_like_unit(cell)) for cell, column in cells)


def _layout(columns: list[Column]) -> list[tuple[int, str, list[str]]]:
    return [(c.index, c.quantity, [(c.spelling(unit) or unit).lower() for unit in c.units]) for c in columns]


def _misaligned(table: _Table, rows: list[Row]) -> dict[int, str]:
    """Rows of text that a stray delimiter has shifted. A remark after the last number shifts nothing."""
    width, last = len(table.header.cells), table.columns[-1]
    if not table.sheet.delimiter:
        return {}
    hint = " (decimal commas need semicolons between the cells)" if table.sheet.delimiter == "," else ""
    return {
        row.line: f"a row of {len(row.cells)} cells under a header of {width}{hint}"
        for row in rows
        if (extra := [cell for cell in row.cells[width:] if cell])
        and (last.index < width - 1 or any(candidates(cell, last) for cell in extra))
    }


def _summaries(rows: list[Row], times: Mapping[int, datetime]) -> dict[int, str]:
    """Totals and footers: rows with no time that are labelled as such, or that follow the last time."""
    last_timed = max(times, default=math.inf)
    labels = {row.line: next(str(c) for c in row.cells if c != "") for row in rows if row.line not in times}
    return {
        line: f"a total or a footer, {quoted(label)}"
        for line, label in labels.items()
        if line > last_timed or _SUMMARY.match(label)
    }


def _faults(
    frame: pd.DataFrame, rows: list[Row], columns: list[Column], voided: Mapping[int, str]
) -> dict[int, dict[str, str]]:
    sources: dict[str, list[Column]] = {}
    for column in columns:
        sources.setdefault("time" if column.is_time else column.quantity, []).append(column)
    faults: dict[int, dict[str, str]] = {}
    for quantity, source in sources.items():
        for at in frame.index[frame[quantity].isna()]:
            row = rows[at]
            faults.setdefault(row.line, {})[quantity] = voided.get(row.line) or _text(row, source)
    return dict(sorted(faults.items()))


def _text(row: Row, columns: list[Column]) -> str:
    return " ".join(str(row.cell(column.index)) for column in columns).strip()
