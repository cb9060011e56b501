"""The cells of a CSV file or a workbook, before anything is known of their meaning."""

import csv
import io
import os
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.encodings import decode, read_bytes

MAX_FILE_BYTES = 1_000_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_ROWS = 20_000_000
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
    title: str = ""
    """The name of the sheet or of the file, which may be that of its one tag."""
    done: Callable[[], float] = lambda: 0.0
    """The share of its rows that has been gone through, as far as that is known."""


def open_sheets(path: str | os.PathLike[str], encoding: str | None = None, expected: Sequence[str] = ()) -> list[Sheet]:
    """Every table that the file might hold: its worksheets, or its text split at each usual delimiter.

    ``expected`` are words that the text may hold, by which to tell its code page.
    """
    data = read_bytes(path, MAX_FILE_BYTES)
    if data.startswith(_OLD_OFFICE_MARK):
        raise CaseError(f"{path} is an old .xls workbook, or has a password; save it as plain .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        return _worksheets(data, str(path))
    text = decode(data, str(path), encoding, expected)
    if text[:1000].lstrip()[:9].lower().startswith(("<?xml", "<html", "<!doctype", "<table")):
        raise CaseError(f"{path} holds HTML or XML; open it in a spreadsheet and save it as .xlsx or CSV")
    declared = re.match(r'"?sep=([^\w"\n])', text, re.IGNORECASE)
    texts = [_Text(text, sign) for sign in (declared[1] if declared else ",;\t|")]
    return [Sheet(_rows(each.records()), "", each.delimiter, Path(path).stem, each.done) for each in texts]


def frame_sheet(frame: pd.DataFrame) -> Sheet:
    """A DataFrame as a sheet. An index that is more than a count of its rows is its first column."""
    if not pd.api.types.is_integer_dtype(frame.index) or frame.index.name:
        frame = frame.reset_index(allow_duplicates=True)
    header = [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.columns]
    rows = (["" if pd.isna(cell) else cell for cell in row] for row in frame.itertuples(index=False, name=None))
    return Sheet(_rows(enumerate(chain([header], rows), 1)))


def _rows(lines: Iterable[tuple[int, Iterable[Any]]]) -> Iterator[Row]:
    count = 0
    for line, values in lines:
        cells = [value.strip() if isinstance(value, str) else value for value in values]
        if cells.count("") == len(cells):
            continue
        count += 1
        if count > MAX_ROWS:
            raise CaseError(f"there are more than {MAX_ROWS} rows; average the readings, or split the file")
        if len(cells) > MAX_COLUMNS and any(cell != "" for cell in cells[MAX_COLUMNS:]):
            raise CaseError(f"line {line} has more than {MAX_COLUMNS} columns; export fewer")
        yield Row(line, cells[:MAX_COLUMNS])


class _Text:
    """A text that is split into records as they are asked for, so that no list of its lines is held."""

    def __init__(self, text: str, delimiter: str) -> None:
        self.text, self.delimiter, self._place = text, delimiter, 0

    def done(self) -> float:
        return min(self._place / max(len(self.text), 1), 1.0)

    def records(self) -> Iterator[tuple[int, list[str]]]:
        number = 1
        while self._place < len(self.text):
            line = self._line_at(self._place)
            cells, lines = self._quoted(line, number) if '"' in line else (line.split(self.delimiter), [line])
            self._place += sum(map(len, lines)) + len(lines)
            yield number, cells
            number += len(lines)

    def _line_at(self, place: int) -> str:
        end = self.text.find("\n", place)
        return self.text[place : end if end >= 0 else None]

    def _quoted(self, line: str, number: int) -> tuple[list[str], list[str]]:
        """The cells that begin on one line, and the lines that they take.

        A quoted cell may hold a few line breaks, but a stray quote must not swallow the readings after it.
        """
        taken: list[str] = []

        def window() -> Iterator[str]:
            place = self._place
            while place < len(self.text) and len(taken) < 50:
                taken.append(self._line_at(place))
                place += len(taken[-1]) + 1
                yield taken[-1].rstrip(" ") + "\n"

        with suppress(csv.Error):
            return next(csv.reader(window(), delimiter=self.delimiter, skipinitialspace=True, strict=True)), taken
        try:
            return next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True)), [line]
        except csv.Error:
            raise CaseError(f"line {number} is too long to be a row of readings; is it the right file?") from None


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
    return [Sheet(_rows(_worksheet_lines(sheet)), name=sheet.title, title=sheet.title) for sheet in visible]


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
    shown_as = cell.number_format or ""
    if type(cell.value) in (int, float) and "%" in shown_as and "%" in re.sub(r'"[^"]*"|\\.', "", shown_as):
        return cell.value * 100
    return cell.value
