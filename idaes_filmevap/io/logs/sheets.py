"""The cells of a CSV file or a workbook, before anything is known of their meaning."""

import csv
import io
import os
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.encodings import decode, read_bytes

MAX_FILE_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_ROWS = 100_000
MAX_COLUMNS = 1000

_EXCEL_ROWS = 1_048_576
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"
_DAMAGED = "is damaged, or is not an .xlsx workbook; open it and save it again as .xlsx or CSV"


class Row(NamedTuple):
    """A row that is not empty. Its cells are trimmed text or, in a workbook, numbers and dates too."""

    line: int
    cells: list[Any]

    def cell(self, index: int) -> Any:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """A worksheet, or a text file split at one delimiter. Its rows can be gone through once."""

    rows: Iterator[Row]
    name: str = ""
    delimiter: str = ""


def open_sheets(path: str | os.PathLike[str]) -> list[Sheet]:
    """Every table that the file might hold: its worksheets, or its text split at each usual delimiter."""
    data = read_bytes(path, MAX_FILE_BYTES)
    if data.startswith(_OLD_OFFICE_MARK):
        raise CaseError(f"{path} is an old .xls workbook, or has a password; save it as plain .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        return _worksheets(data, str(path))
    text = decode(data, str(path))
    if text.lstrip()[:9].lower().startswith(("<?xml", "<html", "<!doctype", "<table")):
        raise CaseError(f"{path} holds HTML or XML; open it in a spreadsheet and save it as .xlsx or CSV")
    declared = re.match(r'"?sep=([^\w"\n])', text, re.IGNORECASE)
    return [Sheet(_rows(_split(text, sign)), delimiter=sign) for sign in (declared[1] if declared else ",;\t|")]


def _rows(lines: Iterable[tuple[int, Iterable[Any]]]) -> Iterator[Row]:
    count = 0
    for line, values in lines:
        cells = [value.strip() if isinstance(value, str) else value for value in values]
        if all(cell == "" for cell in cells):
            continue
        count += 1
        if count > MAX_ROWS:
            raise CaseError(f"there are more than {MAX_ROWS} rows; average the readings, or split the file")
        if any(cell != "" for cell in cells[MAX_COLUMNS:]):
            raise CaseError(f"line {line} has more than {MAX_COLUMNS} columns; export fewer")
        yield Row(line, cells[:MAX_COLUMNS])


def _split(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines = text.split("\n")
    start = 0
    while start < len(lines):
        cells, used = _record(lines, start, delimiter)
        yield start + 1, cells
        start += used


def _record(lines: list[str], start: int, delimiter: str) -> tuple[list[str], int]:
    """The cells that begin on one line, and how many lines they take.

    A quoted cell may hold a few line breaks, but a stray quote must not swallow the readings after it.
    """
    line = lines[start]
    if '"' not in line:
        return line.split(delimiter), 1
    window = (text.rstrip(" ") + "\n" for text in lines[start : start + 50])
    reader = csv.reader(window, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        pass
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)), 1
    except csv.Error:
        raise CaseError(f"line {start + 1} is too long to be a row of readings; is it the right file?") from None


def _worksheets(data: bytes, name: str) -> list[Sheet]:
    import openpyxl

    try:
        unpacked = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise CaseError(f"{name} unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB; save less of it")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    except CaseError:
        raise
    except Exception:  # A damaged workbook fails in the zip, XML or openpyxl layer, each in its own way.
        raise CaseError(f"{name} {_DAMAGED}") from None
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    return [Sheet(_rows(_worksheet_lines(sheet)), name=sheet.title) for sheet in visible]


def _worksheet_lines(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    # Some exporters state a wrong size, which would cut the table short.
    sheet.reset_dimensions()
    try:
        for line, cells in enumerate(islice(sheet.iter_rows(), _EXCEL_ROWS), start=1):
            yield line, [_shown_value(cell) for cell in cells]
    except Exception:
        raise CaseError(f"the file {_DAMAGED}") from None


def _shown_value(cell: Any) -> Any:
    """A cell that shows 15 % holds 0.15, unless the sign is quoted in its format."""
    if cell.value is None:
        return ""
    if type(cell.value) in (int, float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
        return cell.value * 100
    return cell.value
