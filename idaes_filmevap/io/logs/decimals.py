"""The numbers in a log's columns. Whether 1,500 is 1.5 or 1500 is settled by the numbers around it."""

import math
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.logs.headers import Column
from idaes_filmevap.io.logs.sheets import Row
from idaes_filmevap.io.numerals import LONGEST_VALUE, NUMERAL, interpretations, quoted, tidy

# A cell's value under each decimal mark that it can be read with.
Candidates = dict[str, float]

_NUMBER_AND_UNIT = re.compile(rf"'?({NUMERAL}) ?(.*)")


def read_numbers(rows: list[Row], columns: list[Column], delimiter: str) -> dict[str, list[float]]:
    """Each column's values in SI, with NaN for cells that hold no number."""
    cells = {column: [candidates(row.cell(column.index), column) for row in rows] for column in columns}
    marks = {column: _marks_shown(cells[column]) for column in columns}
    file_marks = set().union(*marks.values())
    values = {}
    for column in columns:
        convert, numbers = column.converter(), []
        for row, options in zip(rows, cells[column], strict=True):
            number = _choose(options, marks[column] or file_marks)
            # A file with commas between its cells and none within has decimal points.
            if number is None and delimiter == "," and not file_marks and "," not in row.cell(column.index):
                number = options["."]
            if number is None:
                raise _ambiguous(row, column, options)
            number = convert(number)
            numbers.append(number if math.isfinite(number) else math.nan)
        values[column.quantity] = numbers
    return values


def candidates(cell: object, column: Column) -> Candidates:
    """What a cell may mean; nothing if it is no number. It may repeat its column's unit."""
    text = str(cell)
    if len(text) > LONGEST_VALUE:
        return {}
    if type(cell) in (int, float):
        return dict.fromkeys(".,", float(text))
    match = _NUMBER_AND_UNIT.fullmatch(_minus_in_front(tidy(text))) if isinstance(cell, str) else None
    return interpretations(match[1]) if match and (not match[2] or _repeats_unit(match[2], column)) else {}


def _minus_in_front(text: str) -> str:
    """Accounting formats write -0.6 as (0.6) or 0.6-."""
    if text.startswith("(") and text.endswith(")"):
        return "-" + text[1:-1]
    return "-" + text[:-1] if text.endswith("-") else text


@lru_cache(maxsize=256)
def _repeats_unit(unit: str, column: Column) -> bool:
    try:
        column.with_unit(unit).converter()
    except CaseError:
        return False
    return bool(column.spelling(unit))


def _marks_shown(cells: Iterable[Candidates]) -> set[str]:
    return {mark for options in cells if len(options) == 1 for mark in options}


def _choose(options: Candidates, marks: set[str]) -> float | None:
    if len(set(options.values())) < 2:
        return next(iter(options.values()), math.nan)
    return options[next(iter(marks))] if len(marks) == 1 else None


def _ambiguous(row: Row, column: Column, options: Mapping[str, float]) -> CaseError:
    small, large = sorted(options.values(), key=abs)
    return CaseError(
        f"line {row.line}, column {quoted(column.header)}: {quoted(row.cell(column.index))} may be "
        f"{small:.12g} or {large:.12g}, and the other numbers do not settle it; export without thousands "
        "separators, and with one decimal mark and other than three decimals"
    )
