"""What a page or a workbook holds, apart from how it is written."""

import math
import platform
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module, metadata
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

from idaes_filmevap import __version__
from idaes_filmevap.errors import CaseError
from idaes_filmevap.findings import Finding
from idaes_filmevap.report.columns import Column, Display, column, figure, is_blank, present_keys
from idaes_filmevap.results.records import Row

if TYPE_CHECKING:
    from idaes_filmevap.report.diagrams.drawing import Drawing

Rows = Sequence[Row]
Columns = Mapping[str, Column] | None
"""For keys that are not to be shown in the usual way."""
# By the name of a result's class, the module whose ``page`` and ``book`` describe it. Its ``summaries`` gives
# those of the result's plants, and its ``sources`` the files that were read for them.
_SUBJECTS = {
    "Result": "plant",
    "Optimum": "optimise",
    "DataFrame": "sweep",
    "Comparison": "compare",
    "Calibration": "calibrate",
    "PlantLog": "readings",
    "Forecast": "forecast",
}
_LIBRARIES = ("idaes-pse", "pyomo", "casadi", "numpy", "scipy")
_MOST_ACROSS = 6


def subject_module(result: object) -> ModuleType:
    """The module that describes a result. Refuses what no page or workbook can be made of."""
    name = next((_SUBJECTS[kind.__name__] for kind in type(result).__mro__ if kind.__name__ in _SUBJECTS), None)
    if name is None:
        raise CaseError(f"a {type(result).__name__} cannot be reported; give what simulate or a study returned")
    return import_module(f"idaes_filmevap.report.html.{name}_page")


def versions() -> dict[str, str]:
    found = {name: metadata.version(name) for name in _LIBRARIES}
    return {"idaes-filmevap": __version__, "Python": platform.python_version(), **found}


@dataclass
class Table:
    """Cells that are already in their units, under a label and a unit for each column."""

    headings: list[tuple[str, str]]
    cells: list[list[object]]
    caption: str = ""
    bars: Sequence[float] = ()
    """For each row, a length from 0 to 1."""
    stressed: Sequence[int] = ()
    alarming: Sequence[int] = ()
    """The places of the rows that stand out, as the best or as faults."""

    @property
    def is_text(self) -> list[bool]:
        """For each column."""
        return [
            all(isinstance(row[place], str | bool) or row[place] is None for row in self.cells)
            for place in range(len(self.headings))
        ]


def listed(
    rows: Rows,
    display: Display,
    keys: Sequence[str] | None = None,
    bar: str | None = None,
    columns: Columns = None,
    stressed: Sequence[int] = (),
    alarming: Sequence[int] = (),
) -> Table:
    """A line for each row and a column for each key. ``bar`` names a key to draw too."""
    shown = _shown(rows, display, keys, columns)
    cells = [[_cell(each, row.get(key)) for key, each in shown.items()] for row in rows]
    longest = max((row[bar] for row in rows), default=0) if bar else 0
    bars = [max(row[bar], 0) / longest for row in rows] if bar and longest > 0 else []
    return Table([(each.label, each.unit) for each in shown.values()], cells, "", bars, stressed, alarming)


def across(
    names: Sequence[str], rows: Rows, display: Display, keys: Sequence[str] | None = None, columns: Columns = None
) -> list[Table]:
    """A column for each row and a line for each key, in as many tables as fit a page's width."""
    shown = _shown(rows, display, keys, columns)
    tables = []
    for part in even_parts(len(rows), _MOST_ACROSS):
        cells = [[each.heading, *(_cell(each, row.get(key)) for row in rows[part])] for key, each in shown.items()]
        tables.append(Table([(name, "") for name in ("", *names[part])], cells))
    return tables


def _shown(rows: Rows, display: Display, keys: Sequence[str] | None, columns: Columns) -> dict[str, Column]:
    return {key: (columns or {}).get(key) or column(key, display) for key in present_keys(rows, keys)}


def even_parts(count: int, most: int) -> list[slice]:
    """As few slices as hold ``most`` items or fewer each, of like length."""
    if not count:
        return []
    size = math.ceil(count / math.ceil(count / most))
    return [slice(start, start + size) for start in range(0, count, size)]


def _cell(shown: Column, value: object) -> object:
    if isinstance(value, list | tuple):
        return "; ".join(map(str, value))
    return None if is_blank(value) else shown.convert(value)


class Figure(NamedTuple):
    """A plot as SVG text, or a ``Drawing``."""

    picture: "str | Drawing"
    caption: str


class Tile(NamedTuple):
    """One number of the answer."""

    label: str
    value: str
    unit: str = ""


def tiles(row: Row, display: Display, keys: Iterable[str]) -> list[Tile]:
    shown = {key: column(key, display) for key in present_keys([row], list(keys))}
    return [Tile(each.label, figure(each.convert(row[key])), each.unit) for key, each in shown.items()]


class Section(NamedTuple):
    """Paragraphs, tables and figures under a heading. Empty blocks are left out, and so is a section of them."""

    title: str
    blocks: Sequence[str | Table | Figure | None]

    @property
    def shown(self) -> list[str | Table | Figure]:
        return [block for block in self.blocks if block and (not isinstance(block, Table) or block.cells)]


@dataclass
class Page:
    kind: str
    title: str
    answer: str
    tiles: list[Tile]
    findings: Sequence[Finding]
    sections: list[Section]
    inputs: dict[str, str] = field(default_factory=dict)
    """The text of each case file that repeating the work needs, by its heading."""
    basis: str | None = None
    """What its money rests on."""


@dataclass
class Book:
    title: str
    sheets: dict[str, Table]
    findings: Sequence[Finding]
    inputs: dict[str, str] = field(default_factory=dict)


def summary_sheet(row: Row, display: Display) -> Table:
    """A line for each key, with its value and its unit."""
    shown = {key: column(key, display) for key in present_keys([row])}
    cells = [[each.label, _cell(each, row[key]), each.unit] for key, each in shown.items()]
    return Table([("Quantity", ""), ("Value", ""), ("Unit", "")], cells)


def cost_basis(summaries: Iterable[Row], display: Display) -> str | None:
    """Say by which law the bodies of these plants are costed, and what that makes of a square metre."""
    costed = [row for row in summaries if not is_blank(row.get("cost_law"))]
    if not costed:
        return None
    shown = column("installed_cost_per_m2", display)._replace(is_rounded=True)
    low, high = (figure(shown.convert(pick(row["installed_cost_per_m2"] for row in costed))) for pick in (min, max))
    laws = " and ".join(dict.fromkeys(row["cost_law"] for row in costed))
    span = low if low == high else f"{low} to {high}"
    return f"Capital is by the cost law {laws}, which gives {span} {shown.unit} of surface, installed."
