"""The page and the workbook of a sweep, whose result is a DataFrame."""

from collections import Counter
from itertools import zip_longest

import pandas as pd

from idaes_filmevap.errors import CaseError
from idaes_filmevap.findings import Finding, caution, merged, ranked
from idaes_filmevap.report.columns import Column, Display, amount, column, figure
from idaes_filmevap.report.document import Book, Figure, Page, Section, Table, Tile, even_parts, listed
from idaes_filmevap.report.plots import sweep_plots
from idaes_filmevap.results.records import Row
from idaes_filmevap.studies.outcome import SOLVED
from idaes_filmevap.studies.sweeps.rows import PERCENTILES, SEPARATOR

_OUTPUTS = (
    *("steam_kg_h", "annual_cost", "total_area_m2", "economy", "product_brix", "feed_kg_h", "electricity_kW"),
    *("steam_pressure_kPa", "condenser_pressure_kPa"),
)
_MOST_OUTPUTS, _MOST_ROWS, _MOST_FAULTS, _INPUTS_ACROSS = 4, 200, 30, 4
_LEAST_CHANGE = 1e-5


def summaries(frame: pd.DataFrame) -> list[Row]:
    keys = [key for key in ("feed_kg_h", "currency", "cost_law", "installed_cost_per_m2") if key in _checked(frame)]
    return frame[keys].to_dict("records")


def sources(frame: pd.DataFrame) -> list[str]:
    return frame.attrs.get("sources", [])


def page(frame: pd.DataFrame, display: Display) -> Page:
    frame = _checked(frame)
    outputs, is_sample = _outputs(frame), frame.attrs.get("seed") is not None
    sections = [
        Section("Spread of the results", _distribution(frame, outputs, display) if is_sample and outputs else []),
        Section("The sweep", _plots(frame, outputs, display) if outputs else []),
        Section(
            "Points without a solution", _first(frame[frame["status"] != SOLVED], ["reason"], display, _MOST_FAULTS)
        ),
        Section("Points", _first(frame, [*outputs, "limits_met"], display, _MOST_ROWS)),
    ]
    shown = [Tile("Points", figure(len(frame))), Tile("Solved", figure(int((frame["status"] == SOLVED).sum())))]
    for key in outputs[:3]:
        each = column(key, display)
        ends = ("lowest", frame[key].min()), ("highest", frame[key].max())
        shown += [Tile(f"{each.label}, {end}", figure(each.convert(value)), each.unit) for end, value in ends]
    return Page(
        "Sweep", _title(frame), _answer(frame, outputs, display), shown, _findings(frame), sections, _inputs(frame)
    )


def book(frame: pd.DataFrame, display: Display) -> Book:
    frame = _checked(frame)
    others = [key for key in frame if key not in frame.attrs["inputs"] and not key.endswith((".unit", "severities"))]
    sheets = {"Points": _table(frame, others, display)}
    if frame.attrs.get("seed") is not None:
        sheets["Percentiles"] = _percentiles(frame, _moving(frame, [k for k in others if "error" not in k]), display)
    return Book(_title(frame), sheets, _findings(frame), _inputs(frame))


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


def _answer(frame: pd.DataFrame, outputs: list[str], display: Display) -> str:
    seed, solved = frame.attrs.get("seed"), int((frame["status"] == SOLVED).sum())
    kind = "a grid" if seed is None else f"a sample (seed {seed})"
    text = f"{solved:,} of {len(frame):,} points solved, in {kind} of {', '.join(frame.attrs['inputs'])}."
    for key in outputs[:2]:
        shown, low, high = column(key, display), frame[key].min(), frame[key].max()
        text += f" {shown.label} ranges from {figure(shown.convert(low))} to {amount(key, high, display)}."
    return text


def _findings(frame: pd.DataFrame) -> list[Finding]:
    found = []
    if "limits_met" in frame and (breaking := int(frame["limits_met"].eq(False).sum())):
        found.append(Finding("limit", "Study", f"Points that break a limit: {breaking:,}"))
    if (planned := frame.attrs.get("planned", 0)) > len(frame):
        found.append(caution("Study", f"Only {len(frame):,} of the {planned:,} planned points are here"))
    for status, count in Counter(frame["status"]).items():
        if status != SOLVED:
            found.append(
                caution("Study", f"Points {status}: {count:,}. They have no results, and the ranges leave them out")
            )
    severities = frame["severities"].fillna("") if "severities" in frame else pd.Series("", frame.index)
    points = []
    for n, kinds, texts in zip(frame.index, severities, frame["warnings"].fillna(""), strict=True):
        pairs = zip_longest(
            filter(None, kinds.split(SEPARATOR)), filter(None, texts.split(SEPARATOR)), fillvalue="caution"
        )
        points.append((f"Point {n + 1}", [Finding.of_text(*pair) for pair in pairs]))
    return ranked(found + merged(points, "point"))


def _plots(frame: pd.DataFrame, outputs: list[str], display: Display) -> list[Figure]:
    inputs = sorted(
        frame.attrs["inputs"], key=lambda key: (not sweep_plots.is_number(frame[key]), -frame[key].nunique())
    )
    missing = " A red cross marks a point without a solution." * bool((frame["status"] != SOLVED).any())
    if frame.attrs.get("seed") is not None or len(inputs) > 2:
        caption = f"Every point, against each input in turn.{missing}"
        parts = even_parts(len(inputs), _INPUTS_ACROSS)
        return [Figure(sweep_plots.scatters(frame, inputs[part], outputs, display), caption) for part in parts]
    if len(inputs) == 2 and frame[inputs[1]].nunique() > sweep_plots.MOST_LINES:
        return [Figure(sweep_plots.maps(frame, inputs, outputs, display), f"Each cell is one point.{missing}")]
    return [Figure(sweep_plots.lines(frame, inputs, outputs, display), f"The main results that move.{missing}")]


def _distribution(frame: pd.DataFrame, outputs: list[str], display: Display) -> list[Figure | Table]:
    caption = "The number of solved points in each band. The dashed lines are the 5 % and 95 % percentiles."
    return [Figure(sweep_plots.histograms(frame, outputs, display), caption), _percentiles(frame, outputs, display)]


def _percentiles(frame: pd.DataFrame, keys: list[str], display: Display) -> Table:
    cells = []
    for key in keys:
        shown = column(key, display)
        values = frame[key].mean(), *frame[key].quantile([percent / 100 for percent in PERCENTILES])
        cells.append([shown.heading, *(shown.convert(float(value)) for value in values)])
    return Table([("Quantity", ""), ("Mean", ""), *((f"{percent} %", "") for percent in PERCENTILES)], cells)


def _table(frame: pd.DataFrame, keys: list[str], display: Display) -> Table:
    """The inputs stay in the units in which they were given."""
    given = {key: Column(key, unit) for key, unit in frame.attrs["inputs"].items()}
    rows = frame.assign(point=frame.index + 1).to_dict("records")
    unsolved = [place for place, row in enumerate(rows) if row["status"] != SOLVED]
    return listed(rows, display, ["point", *given, "status", *keys], columns=given, alarming=unsolved)


def _first(frame: pd.DataFrame, keys: list[str], display: Display, most: int) -> list[str | Table]:
    note = f"The first {most} of {len(frame):,}. The workbook and the CSV file have them all." * (len(frame) > most)
    return [note, _table(frame.head(most), keys, display)]
