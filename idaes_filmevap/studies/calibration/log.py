"""Which rows of a plant's log are fit to use, judged without the model."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.files import change_case
from idaes_filmevap.correlations import water
from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.logs.readings import Readings
from idaes_filmevap.io.numerals import quoted
from idaes_filmevap.io.quantities import Amount
from idaes_filmevap.plant.equipment.part import Part
from idaes_filmevap.results.records import Row
from idaes_filmevap.studies.calibration.gauges import case_inputs, loads, shared_meters, witnesses
from idaes_filmevap.studies.calibration.pressures import LEAST_SUPERHEAT, superheat
from idaes_filmevap.studies.calibration.result import time_text
from idaes_filmevap.studies.calibration.sensors import LOADS, POSSIBLE, kind_of, shown_value

STOPPAGE_SHARE = 0.4
"""A plant that takes less than this share of its usual flow is starting, stopping or standing."""
_FAR_KELVINS = 12.0
_UNSTEADY = {"feed.flow": 0.15, "product.brix": 0.1}
"""The share by which these may move within one period of a mean."""


@dataclass(frozen=True, eq=False)
class Log:
    """The usable rows in order of time, with NaN for each reading that is left out."""

    case: Case
    table: pd.DataFrame
    sources: dict[str, list[str]]
    """For each input that is logged, the columns that tell it."""
    skipped: list[Row]
    gaps: list[Row]
    warnings: list[str]
    superheat: float | None
    """K, of the live steam, if the log shows some."""
    interpolated: dict[str, float]
    """For each quantity that is interpolated, the number of rows that share one of its readings."""

    @property
    def quantities(self) -> list[str]:
        return list(self.table.columns[2:])

    @property
    def shared_meters(self) -> dict[str, list[Part]]:
        """The logged bleeds that include the case's heaters and users."""
        return shared_meters(self.case, self.table[self.quantities].median().to_dict())

    def usual(self, name: str) -> float | None:
        """The median of an input, if it is logged, or nearly so."""
        values = _input_values(self.table, self.sources, name).dropna()
        return float(values.median()) if len(values) else None


def unit_doubts(case: Case, log: Log) -> Iterator[str]:
    """Inputs so far from the case's that a unit or a tag is more likely wrong. A fit would turn that into fouling."""
    for name, given in case_inputs(case).items():
        usual = log.usual(name)
        if given and usual and kind_of(name) not in LOADS:
            is_near = abs(usual - given) < _FAR_KELVINS if kind_of(name) == "temperature" else 0.5 < usual / given < 2
            if not is_near:
                yield (
                    f"The log's usual {name} is {shown_value(name, usual)}, and the case's is "
                    f"{shown_value(name, given)}; check the column's tag and unit"
                    + (", and whether it is gauge or absolute" if kind_of(log.sources[name][0]) == "pressure" else "")
                )


def skipped_row(row: Any, kind: str, reason: str) -> Row:
    return {"line": int(row["line"]), "time": time_text(row["time"]), "kind": kind, "reason": reason}


def no_rows_message(skipped: list[Row]) -> str:
    """The first line of each kind, with the count of its like."""
    counts, first = Counter(row["kind"] for row in skipped), {row["kind"]: row for row in reversed(skipped)}
    causes = [
        f"{kind}: {n}, such as line {first[kind]['line']} ({first[kind]['reason']})" for kind, n in counts.items()
    ]
    return f"no row can be used, of {len(skipped)}. {'; '.join(causes)}. Check the columns and their units"


def screen(case: Case, readings: Readings) -> Log:
    """Set aside stoppages, gaps and impossible values. Raises CaseError if nothing is left."""
    raw, excess = readings.table, superheat(readings.table)
    dead = [name for name in raw.columns[2:] if raw[name].isna().all()]
    # The temperature of superheated steam does not tell its pressure.
    excess = excess if excess and excess > LEAST_SUPERHEAT else None
    unused = ["steam.temperature"] if (excess or case.steam.superheat) and "steam.temperature" in raw else []
    raw = raw.drop(columns={*dead, *unused})
    clean = raw.copy()
    for name in raw.columns[2:]:
        low, high = POSSIBLE[kind_of(name)]
        if kind_of(name) in LOADS:  # a closed valve's meter wanders to both sides of zero
            low = -0.05 * raw[name].abs().quantile(0.9)
        clean[name] = raw[name].where(raw[name].between(low, high, "both" if kind_of(name) in LOADS else "right"))
        if kind_of(name) == "brix" and 0 < raw[name].median() < 1 < case.feed.brix / 2:
            raise CaseError(f"{name} is below 1, as if it were a fraction; give Brix in per cent")
    case = _as_logged(case, clean.dropna(axis=1, how="all"))
    sources = _sources(case, list(raw.columns))
    faults: dict[Any, tuple[str, str]] = {}
    for at, kind, reason in (
        *_stoppages(raw, sources, readings),
        *_unsteady(raw, readings),
        *_missing(raw, clean, sources, readings),
        *_bad_times(raw, readings),
        *_contradictions(clean, sources),
    ):
        faults.setdefault(at, (kind, reason))
    skipped = [skipped_row(raw.loc[at], *faults[at]) for at in sorted(faults)]
    kept = clean.drop(index=list(faults))
    if kept.empty:
        raise CaseError(no_rows_message(skipped))
    dead += [name for name in kept.columns[2:] if kept[name].isna().all()]
    kept = kept.drop(columns=dead, errors="ignore")
    gaps = [
        {"line": int(raw.at[at, "line"]), "time": time_text(raw.at[at, "time"]), "quantity": name}
        | {"reason": _cell_fault(raw, at, name, readings)[1]}
        for name in kept.columns[2:]
        for at in kept.index[kept[name].isna()]
    ]
    return Log(
        case,
        kept.sort_values(["time", "line"]).reset_index(drop=True),
        {name: [column for column in columns if column in kept] for name, columns in sources.items()},
        skipped,
        sorted(gaps, key=lambda gap: gap["line"]),
        [f"The column of {name} holds no usable reading, and is left out; check it and its unit" for name in dead]
        + [f"The column of {name} is left out, since the case's steam is superheated" for name in unused if not excess],
        excess and min(excess, water.LARGEST_SUPERHEAT),
        readings.interpolated,
    )


def _as_logged(case: Case, table: pd.DataFrame) -> Case:
    """The case in which each heater whose outlet is logged is known by that, and not by its approach or its area."""
    changes: dict[str, object] = {}
    for name, (part, key) in loads(case).items():
        if key == "outlet_temperature" and name in table:
            changes[f"{part.key}.{key}"] = Amount(float(table[name].median()), "K")
    try:
        return change_case(case, changes) if changes else case
    except CaseError as error:
        raise CaseError(
            f"the heaters' logged temperatures do not suit this plant; check their units: {error}"
        ) from None


def _sources(case: Case, columns: list[str]) -> dict[str, list[str]]:
    sources = {name: [each for each in told if each in columns] for name, told in witnesses(case).items()}
    # The other flows depend on the model, so they stand in only where the feed has no meter at all.
    sources["feed.flow"] = sources["feed.flow"][:1]
    sources["product.brix"] = [each for each in sources["product.brix"] if each not in sources["feed.flow"]]
    return {name: told for name, told in sources.items() if told}


def _input_values(table: pd.DataFrame, sources: dict[str, list[str]], name: str) -> pd.Series:
    """An input in each row, from the best of its columns that is of its kind or a pressure."""
    values = pd.Series(np.nan, table.index)
    for column in sources.get(name, []):
        if kind_of(column) == "pressure":
            values = values.fillna(table[column].map(water.saturation_temperature, na_action="ignore"))
        elif column == name or kind_of(column) not in ("flow", *LOADS):
            values = values.fillna(table[column])
    return values


_Faults = Iterator[tuple[Any, str, str]]


def _stoppages(raw: pd.DataFrame, sources: dict[str, list[str]], readings: Readings) -> _Faults:
    for name in sources.get("feed.flow", []):
        flows = raw[name]
        # The median of all rows would itself be a stoppage in a log that runs on after the campaign.
        running = flows[flows > max(0.1 * flows.quantile(0.9, "lower"), 0.0)]
        usual = running.median() if len(running) else 0.0
        if readings.lowest is not None and name in readings.lowest:
            flows = readings.lowest[name][raw.index]
        for at in flows.index[flows.between(-0.1 * usual, STOPPAGE_SHARE * usual)]:
            against = f", against a usual {shown_value(name, usual)}" if usual else ""
            yield at, "stoppage", f"stoppage: {name} is {shown_value(name, flows[at])}{against}"


def _unsteady(raw: pd.DataFrame, readings: Readings) -> _Faults:
    for name, share in _UNSTEADY.items():
        if readings.lowest is not None and readings.highest is not None and name in readings.lowest and name in raw:
            low, high = readings.lowest[name][raw.index], readings.highest[name][raw.index]
            for at in raw.index[high - low > share * raw[name]]:
                moves = f"from {shown_value(name, low[at])} to {shown_value(name, high[at])}"
                yield at, "unsteady", f"unsteady: {name} moves {moves}"


def _missing(raw: pd.DataFrame, clean: pd.DataFrame, sources: dict[str, list[str]], readings: Readings) -> _Faults:
    for columns in sources.values():
        for at in clean.index[clean[columns].isna().all(axis=1)]:
            yield at, *_cell_fault(raw, at, columns[0], readings)


def _cell_fault(raw: pd.DataFrame, at: Any, name: str, readings: Readings) -> tuple[str, str]:
    value = raw.at[at, name]
    if not pd.isna(value):
        return "impossible", f"{name} is {shown_value(name, value)}, which is impossible or beyond the model's range"
    text = readings.faults.get(at, {}).get(name, "")
    if text.startswith(("a row of ", "a total or ")):
        return "unreadable", text
    if text.startswith(("a reading flagged", "a sensor that")):
        return "flagged" if "flagged" in text else "frozen", f"{name} is from {text}".replace(
            "from a reading", "a reading"
        )
    return ("unreadable", f"{name} reads {quoted(text)}") if text else ("gap", f"gap: {name} is empty")


def _bad_times(raw: pd.DataFrame, readings: Readings) -> _Faults:
    times = raw["time"]
    if times.isna().all():
        return
    for at in raw.index[times.isna()]:
        yield at, *_cell_fault(raw, at, "time", readings)
    # One mistyped year would set the slope of every trend.
    early, late = times.quantile(0.1, "higher"), times.quantile(0.9, "lower")
    reach = 2 * (late - early).days + 200
    days = (times - early).dt.days
    for at in raw.index[(days < -reach) | (days > (late - early).days + reach)]:
        yield at, "impossible", "its time lies far from the rest of the log"
    for at in raw.index[raw.drop(columns="line").duplicated()]:
        yield at, "repeat", "it repeats an earlier row, time and all"


def _contradictions(clean: pd.DataFrame, sources: dict[str, list[str]]) -> _Faults:
    for high, low in (("product.brix", "feed.brix"), ("steam.temperature", "condenser.temperature")):
        above, below = (_input_values(clean, sources, name) for name in (high, low))
        for at in clean.index[above <= below]:
            values = shown_value(high, above[at]), shown_value(low, below[at])
            yield at, "impossible", f"{high} ({values[0]}) is not above {low} ({values[1]})"
