"""The page and the workbook of a sweep, whose result is a DataFrame."""

from collections import Counter

import pandas as pd

from idaes_filmevap.errors import CaseError
from idaes_filmevap.report.columns import Column, amount, column, figure, is_blank
from idaes_filmevap.report.document import Book, Figure, Page, Section, Table, Tile, even_parts, listed
from idaes_filmevap.report.plots import sweep_plots
from idaes_filmevap.studies.outcome import SOLVED
from idaes_filmevap.studies.sweeps.rows import PERCENTILES

_OUTPUTS = (
    *("steam_kg_h", "annual_cost", "total_area_m2", "economy", "product_brix", "feed_kg_h", "electricity_kW"),
    *("steam_pressure_kPa", "condenser_pressure_kPa"),
)
_MOST_OUTPUTS, _MOST_ROWS, _MOST_FAULTS, _INPUTS_ACROSS = 4, 200, 30, 4
_LEAST_CHANGE = 1e-5


def page(frame: pd.DataFrame, units: str) -> Page:
    frame = _checked(frame)
    outputs, is_sample = _outputs(frame), frame.attrs.get("seed") is not None
    sections = [
        Section("Spread of the results", _distribution(frame, outputs, units) if is_sample and outputs else []),
        Section("The sweep", _plots(frame, outputs, units) if outputs else []),
        Section("Points without a solution", _first(frame[frame["status"] != SOLVED], ["reason"], units, _MOST_FAULTS)),
        Section("Points", _first(frame, [*outputs, "limits_met"], units, _MOST_ROWS)),
    ]
    shown = [Tile("Points", figure(len(frame))), Tile("Solved", figure(int((frame["status"] == SOLVED).sum())))]
    for key in outputs[:3]:
        each = column(key, units)
        ends = ("lowest", frame[key].min()), ("highest", frame[key].max())
        shown += [Tile(f"{each.label}, {end}", figure(each.convert(value)), each.unit) for end, value in ends]
    return Page(
        "Sweep", _title(frame), _answer(frame, outputs, units), shown, _warnings(frame), sections, _inputs(frame)
    )


def book(frame: pd.DataFrame, units: str) -> Book:
    frame = _checked(frame)
    others = [key for key in frame if key not in frame.attrs["inputs"] and not key.endswith(".unit")]
    sheets = {"Points": _table(frame, others, units)}
    if frame.attrs.get("seed") is not None:
        sheets["Percentiles"] = _percentiles(frame, _moving(frame, [k for k in others if "error" not in k]), units)
    return Book(_title(frame), sheets, _warnings(frame), _inputs(frame))


def _checked(frame: pd.DataFrame) -> pd.DataFrame:
    """With the points' numbers, from 0, as its index."""
    if "inputs" not in frame.attrs or not {*frame.attrs["inputs"], "status", "reason", "warnings"} <= set(frame):
        raise CaseError("this DataFrame is not a sweep's; give the one that sweep returned, or some of its rows")
    if frame.empty:
        raise CaseError("this sweep has no points to report")
    return frame if pd.api.types.is_integer_dtype(frame.index) else frame.reset_index(drop=True)


def _title(frame: pd.DataFrame) -> str:
    return frame.attrs.get("title", "Sweep")


def _inputs(frame: pd.DataFrame) -> dict[str, str]:
    return {"Case file": frame.attrs["case"]} if "case" in frame.attrs else {}


def _moving(frame: pd.DataFrame, keys: list[str]) -> list[str]:
    numbers = frame[keys].select_dtypes(float)
    return [key for key, values in numbers.items() if values.max() - values.min() > _LEAST_CHANGE * values.abs().max()]


def _outputs(frame: pd.DataFrame) -> list[str]:
    """The main results that the sweep moves, led by what the case solves for."""
    keys = dict.fromkeys([frame.attrs.get("solved_for"), *_OUTPUTS])
    # A result such as feed_kg_h only repeats the input feed.flow.
    repeats = [key.replace("feed.flow", "feed.kg_h").replace(".", "_") for key in frame.attrs["inputs"]]
    repeats += [key.replace("temperature", "pressure") for key in repeats]
    present = [key for key in keys if key in frame and frame[key].notna().any() and not key.startswith(tuple(repeats))]
    return _moving(frame, present)[:_MOST_OUTPUTS] or present[:1]


def _answer(frame: pd.DataFrame, outputs: list[str], units: str) -> str:
    seed, solved = frame.attrs.get("seed"), int((frame["status"] == SOLVED).sum())
    kind = "a grid" if seed is None else f"a sample (seed {seed})"
    text = f"{solved:,} of {len(frame):,} points solved, in {kind} of {', '.join(frame.attrs['inputs'])}."
    for key in outputs[:2]:
        shown, low, high = column(key, units), frame[key].min(), frame[key].max()
        text += f" {shown.label} ranges from {figure(shown.convert(low))} to {amount(key, high, units)}."
    return text


def _warnings(frame: pd.DataFrame) -> list[str]:
    warnings = []
    if (planned := frame.attrs.get("planned", 0)) > len(frame):
        warnings.append(f"Only {len(frame):,} of the {planned:,} planned points are here")
    for status, count in Counter(frame["status"]).items():
        if status != SOLVED:
            warnings.append(f"Points {status}: {count:,}. They have no results, and the ranges leave them out")
    if "limits_met" in frame and (breaking := int(frame["limits_met"].eq(False).sum())):
        warnings.append(f"Points that break a limit: {breaking:,}")
    warned = [(n + 1, text) for n, text in frame["warnings"].items() if not is_blank(text) and text]
    if warned:
        warnings += [f"Point {warned[0][0]}: {text}" for text in warned[0][1].split(" | ")]
    if len(warned) > 1:
        warnings.append(f"Other points with warnings: {len(warned) - 1:,}. The workbook and the CSV file have them all")
    return warnings


def _plots(frame: pd.DataFrame, outputs: list[str], units: str) -> list[Figure]:
    inputs = sorted(
        frame.attrs["inputs"], key=lambda key: (not sweep_plots.is_number(frame[key]), -frame[key].nunique())
    )
    missing = " A red cross marks a point without a solution." * bool((frame["status"] != SOLVED).any())
    if frame.attrs.get("seed") is not None or len(inputs) > 2:
        caption = f"Every point, against each input in turn.{missing}"
        parts = even_parts(len(inputs), _INPUTS_ACROSS)
        return [Figure(sweep_plots.scatters(frame, inputs[part], outputs, units), caption) for part in parts]
    if len(inputs) == 2 and frame[inputs[1]].nunique() > sweep_plots.MOST_LINES:
        return [Figure(sweep_plots.maps(frame, inputs, outputs, units), f"Each cell is one point.{missing}")]
    return [Figure(sweep_plots.lines(frame, inputs, outputs, units), f"The main results that move.{missing}")]


def _distribution(frame: pd.DataFrame, outputs: list[str], units: str) -> list[Figure | Table]:
    caption = "The number of solved points in each band. The dashed lines are the 5 % and 95 % percentiles."
    return [Figure(sweep_plots.histograms(frame, outputs, units), caption), _percentiles(frame, outputs, units)]


def _percentiles(frame: pd.DataFrame, keys: list[str], units: str) -> Table:
    cells = []
    for key in keys:
        shown = column(key, units)
        values = frame[key].mean(), *frame[key].quantile([percent / 100 for percent in PERCENTILES])
        cells.append([shown.heading, *(shown.convert(float(value)) for value in values)])
    return Table([("Quantity", ""), ("Mean", ""), *((f"{percent} %", "") for percent in PERCENTILES)], cells)


def _table(frame: pd.DataFrame, keys: list[str], units: str) -> Table:
    """The inputs stay in the units in which they were given."""
    given = {key: Column(key, unit) for key, unit in frame.attrs["inputs"].items()}
    rows = frame.assign(point=frame.index + 1).to_dict("records")
    unsolved = [place for place, row in enumerate(rows) if row["status"] != SOLVED]
    return listed(rows, units, ["point", *given, "status", *keys], columns=given, alarming=unsolved)


def _first(frame: pd.DataFrame, keys: list[str], units: str, most: int) -> list[str | Table]:
    note = f"The first {most} of {len(frame):,}. The workbook and the CSV file have them all." * (len(frame) > most)
    return [note, _table(frame.head(most), keys, units)]
