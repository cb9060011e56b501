"""The numbers in a log's columns. Whether 1,500 is 1.5 or 1500 is settled by the numbers around it."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.logs.headers import Column
from idaes_filmevap.io.numerals import LONGEST_VALUE, NUMERAL, interpretations, quoted, tidy

MARKS = ".,"
_NUMBER_AND_UNIT = re.compile(rf"'?({NUMERAL}) ?(.*)")
_PLAIN = re.compile(r"-?([0-9]{1,30})(?:([.,])([0-9]{1,30}))?")
_NO_NUMBER = (math.nan, math.nan)


class Numbers:
    """One column's cells as they are read, each as its value under either decimal mark."""

    def __init__(self, column: Column) -> None:
        self.column = column
        self.texts: dict[int, str] = {}
        """By its place, each cell that is neither a number nor empty."""
        self._parts: list[np.ndarray] = [np.zeros((0, 2))]
        self._count = 0
        self._doubtful: tuple[int, str] | None = None
        self._has_comma = False

    def add(self, cells: Sequence[object], lines: Sequence[int]) -> None:
        values = np.array([both_ways(cell, self.column) for cell in cells]).reshape(-1, 2)
        for at in np.flatnonzero(np.isnan(values).all(axis=1)).tolist():
            if cells[at] != "":
                self.texts[self._count + at] = str(cells[at])[:LONGEST_VALUE]
        doubtful = np.flatnonzero(np.abs(values[:, 0] - values[:, 1]) > 0).tolist()
        if doubtful and self._doubtful is None:
            self._doubtful = lines[doubtful[0]], str(cells[doubtful[0]])
        self._has_comma = self._has_comma or any("," in str(cells[at]) for at in doubtful)
        self._parts.append(values)
        self._count += len(cells)

    def marks_shown(self) -> set[str]:
        """The decimal marks of the cells that can be read in one way only."""
        is_read = ~np.isnan(np.concatenate(self._parts))
        return {mark for place, mark in enumerate(MARKS) if (is_read[:, place] & ~is_read[:, 1 - place]).any()}

    def values(self, file_marks: set[str], delimiter: str) -> np.ndarray:
        """The numbers in SI, with NaN for cells that hold none."""
        marks = self.marks_shown() or file_marks
        # A file with commas between its cells and none within has decimal points.
        if not marks and delimiter == "," and not self._has_comma:
            marks = {"."}
        if self._doubtful and len(marks) != 1:
            raise self._ambiguous(*self._doubtful)
        both: np.ndarray = np.concatenate(self._parts)
        first, second = (both[:, 1], both[:, 0]) if marks == {","} else (both[:, 0], both[:, 1])
        convert = self.column.converter()
        zero = convert(0.0)
        with np.errstate(over="ignore", invalid="ignore"):
            numbers: np.ndarray = np.where(np.isnan(first), second, first)
            values = zero + (convert(1.0) - zero) * numbers
        return np.where(np.isfinite(values), values, np.nan)

    def _ambiguous(self, line: int, text: str) -> CaseError:
        small, large = sorted(both_ways(text, self.column), key=abs)
        return CaseError(
            f"line {line}, column {quoted(self.column.header)}: {quoted(text)} may be "
            f"{small:.12g} or {large:.12g}, and the other numbers do not settle it; export without thousands "
            "separators, and with one decimal mark and other than three decimals"
        )


def is_number(cell: object, column: Column) -> bool:
    """Whether a cell is a number, which may repeat its column's unit."""
    return not all(map(math.isnan, both_ways(cell, column)))


def both_ways(cell: object, column: Column) -> tuple[float, float]:
    """A cell's value with a decimal point, and with a decimal comma. NaN is a way in which it cannot be read."""
    if not isinstance(cell, str):
        is_real = isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < 1e300
        return (cell, cell) if is_real else _NO_NUMBER  # type: ignore[return-value]
    # Nearly every cell of a long log is plain, and takes this short way.
    if plain := _PLAIN.fullmatch(cell):
        whole, mark, decimals = plain.groups()
        if mark is None:
            return float(cell), float(cell)
        may_be_thousands = len(decimals) == 3 and len(whole) <= 3 and whole[0] != "0"
        other = float(cell.replace(mark, "")) if may_be_thousands else math.nan
        return (float(cell), other) if mark == "." else (other, float(cell.replace(",", ".")))
    return _from_text(cell, column) if 0 < len(cell) <= LONGEST_VALUE else _NO_NUMBER


@lru_cache(maxsize=1024)
def _from_text(text: str, column: Column) -> tuple[float, float]:
    match = _NUMBER_AND_UNIT.fullmatch(_minus_in_front(tidy(text)))
    found = interpretations(match[1]) if match and (not match[2] or _repeats_unit(match[2], column)) else {}
    return found.get(".", math.nan), found.get(",", math.nan)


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
