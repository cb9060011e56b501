"""Series joined by time into one table, and averaged where they are fine."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from idaes_filmevap.io.logs.series import Series

MOST_PERIODS = 600
"""A fine log is averaged to about this many rows at most. More would slow the fit, and tell it nothing."""
_FINE = pd.Timedelta(minutes=30)
_PERIODS = [pd.Timedelta(hours=hours) for hours in (1, 2, 4, 8, 12, 24, 48, 96, 168)]
_SPARSE = 1.8
_SPIKE_DEVIATIONS = 6.0
_LEAST_GAP = pd.Timedelta(hours=1)


@dataclass(frozen=True, eq=False)
class Readings:
    """A plant log. Which rows are fit to use is for the caller to decide.

    `table` has the columns `line` (the row's number in its file), `time` (NaT where there is none) and one
    for each quantity found, in SI with Brix in per cent. `faults` gives, by the row's index and the quantity, why a
    cell is NaN or NaT, unless it was only empty.
    """

    table: pd.DataFrame
    faults: dict[int, dict[str, str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    period: pd.Timedelta | None = None
    """That of the means, if the rows are means."""
    lowest: pd.DataFrame | None = None
    highest: pd.DataFrame | None = None
    """For means, the least and the greatest of each period's four quarters."""
    interpolated: dict[str, float] = field(default_factory=dict)
    """For each quantity that is interpolated, the number of rows that share one of its readings."""


class Joining(NamedTuple):
    """How to join. None leaves a choice to the log; a period of zero keeps every row."""

    period: pd.Timedelta | None = None
    longest_gap: pd.Timedelta | None = None


def join(series: Mapping[str, Series], leaders: Sequence[str] = (), how: Joining = Joining()) -> Readings:  # noqa: B008
    """Make one table, on the times of the first of the ``leaders`` that is read often, or else of the densest tag."""
    steps = {name: usual_step(each) for name, each in series.items()}
    known = [step for step in steps.values() if step is not None]
    often = [name for name, step in steps.items() if step is not None and step <= _SPARSE * pd.Series(known).median()]
    by_count = sorted(often or series, key=lambda name: -_count(series[name]))
    ample = [name for name in leaders if name in often and _count(series[name]) > 0.5 * _count(series[by_count[0]])]
    base = series[next(iter([*ample, *by_count]))]
    step = steps[base.quantity]
    period = _usual_period(base, step) if how.period is None else how.period
    if period and step is not None and period > step:
        return _averaged(series, base, period, how.longest_gap)
    return _at_the_times_of(base, series, step, how.longest_gap)


def usual_step(series: Series) -> pd.Timedelta | None:
    """The median time from one reading to the next. A cell that holds a fault counts as a reading."""
    is_filled = ~np.isnan(series.values)
    is_filled[list(series.faults)] = True
    times = np.unique(series.times[is_filled & ~np.isnat(series.times)])
    return pd.Timedelta(np.median(np.diff(times))) if len(times) > 1 else None


def _count(series: Series) -> int:
    return int(np.count_nonzero(~np.isnan(series.values)))


def _usual_period(base: Series, step: pd.Timedelta | None) -> pd.Timedelta | None:
    if step is None or step >= _FINE or _count(base) < 60:
        return None
    return next((period for period in _PERIODS if _count(base) * (step / period) <= MOST_PERIODS * 1.01), _PERIODS[-1])


def _at_the_times_of(
    base: Series, series: Mapping[str, Series], step: pd.Timedelta | None, gap: pd.Timedelta | None
) -> Readings:
    sparse = {name for name, each in series.items() if step is not None and _is_sparse(each, step)}
    beside = [each for name, each in series.items() if each.times is base.times and name not in sparse]
    # A row that holds only a laboratory's value is not a state of the plant.
    is_row = np.any([~np.isnan(each.values) for each in beside], axis=0)
    is_row[[at for each in beside for at in each.faults]] = True
    if all(each.times is base.times for each in series.values()):
        is_row |= np.all([np.isnan(each.values) for each in series.values()], axis=0)
    rows = np.flatnonzero(is_row)
    found = Readings(pd.DataFrame({"line": base.lines[rows].astype(int), "time": base.times[rows]}))
    _note_faults(found, "time", base.time_faults, rows)
    for name, each in series.items():
        if name in sparse:
            found.table[name] = _interpolated(each, base.times[rows], gap, found.notes)
            found.interpolated[name] = _rows_for_each_reading(found.table[name], each)
            continue
        places = rows if each.times is base.times else _nearest(each, base.times[rows], step)
        found.table[name] = np.where(places >= 0, each.values[places], np.nan)
        _note_faults(found, name, each.faults, places)
    return found


def _is_sparse(series: Series, step: pd.Timedelta) -> bool:
    own = usual_step(series)
    if own is None:
        return _count(series) == 1 and not series.faults
    return _count(series) > 0 and own > _SPARSE * step


def _note_faults(found: Readings, name: str, faults: Mapping[int, str], places: np.ndarray) -> None:
    for row in np.flatnonzero(np.isin(places, list(faults))).tolist():
        found.faults.setdefault(row, {})[name] = faults[places[row]]


def _nearest(series: Series, times: np.ndarray, step: pd.Timedelta | None) -> np.ndarray:
    """For each time, the place of the series' reading within half a step of it, or -1."""
    timed = np.flatnonzero(~np.isnat(series.times))
    own, first = np.unique(series.times[timed], return_index=True)
    if not len(own):
        return np.full(len(times), -1)
    places, wanted = np.full(len(times), -1), ~np.isnat(times)
    nearest = pd.DatetimeIndex(own).get_indexer(times[wanted], method="nearest", tolerance=(step or _LEAST_GAP) / 2)
    places[wanted] = np.where(nearest >= 0, timed[first][nearest], -1)
    return places


def _interpolated(series: Series, times: np.ndarray, gap: pd.Timedelta | None, notes: list[str]) -> np.ndarray:
    """Along straight lines between readings that lie within the gap, and otherwise held for half of it."""
    is_read = ~np.isnan(series.values) & ~np.isnat(series.times)
    own, first = np.unique(series.times[is_read], return_index=True)
    if not len(own):
        return np.full(len(times), np.nan)
    step = usual_step(series)
    gap = gap if gap is not None else max(2.5 * step, _LEAST_GAP) if step else pd.Timedelta(hours=24)
    known, wanted = ((each - own[0]) / gap.to_timedelta64() for each in (own, times))
    values = series.values[is_read][first]
    after = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
    before = np.maximum(after - 1, 0)
    nearest = np.where(np.abs(known[before] - wanted) < np.abs(known[after] - wanted), before, after)
    held = np.where(np.abs(known[nearest] - wanted) <= 0.5, values[nearest], np.nan)
    is_between = (known[before] <= wanted) & (wanted <= known[after]) & (known[after] - known[before] <= 1)
    notes.append(
        f"{series.quantity} is read only {len(own):,} times, and is interpolated across gaps of up to "
        f"{span_text(gap)}; readings.longest_gap sets that"
    )
    return np.where(is_between, np.interp(wanted, known, values), held)


def _rows_for_each_reading(values: pd.Series, series: Series) -> float:
    return max(values.count() / max(_count(series), 1), 1.0)


def _averaged(series: Mapping[str, Series], base: Series, period: pd.Timedelta, gap: pd.Timedelta | None) -> Readings:
    timed = pd.DataFrame({"line": base.lines.astype(int), "time": base.times}).dropna()
    rows = timed.groupby(timed["time"].dt.floor(period)).agg({"line": "min", "time": "mean"})
    rows["time"] = rows["time"].dt.round("s")
    lowest, highest = pd.DataFrame(index=rows.index), pd.DataFrame(index=rows.index)
    interpolated: dict[str, float] = {}
    notes = [f"The readings are averaged over periods of {span_text(period)}; --average sets that"]
    for name, each in series.items():
        step = usual_step(each)
        if step is None or step > period / 2:
            rows[name] = _interpolated(each, rows["time"].to_numpy(), gap, notes)
            interpolated[name] = _rows_for_each_reading(rows[name], each)
            continue
        values = pd.Series(each.values, pd.DatetimeIndex(each.times))
        values = values[values.notna().to_numpy() & values.index.notna()]
        quarters = values.groupby(values.index.floor(period / 4)).median()
        by_period = quarters.groupby(quarters.index.floor(period))
        lowest[name], highest[name] = by_period.min(), by_period.max()
        # Readings that cover less than half of a period do not tell its mean.
        needed = 2 if len(rows) > 2 else 1
        rows[name] = _mean_without_spikes(values, period).where(by_period.size() >= needed)
    rows, lowest, highest = (frame.reset_index(drop=True) for frame in (rows, lowest, highest))
    return Readings(rows, {}, notes, period, lowest, highest, interpolated)


def _mean_without_spikes(values: pd.Series, period: pd.Timedelta) -> pd.Series:
    labels = values.index.floor(period)
    departures = (values - values.groupby(labels).transform("median")).abs()
    # The greater of the two, since a coarse sensor reads its median most of the time.
    spread = np.maximum(departures.groupby(labels).transform("median") / 0.6745, departures.quantile(0.95) / 2)
    return values.where(departures <= _SPIKE_DEVIATIONS * spread).groupby(labels).mean()


def span_text(span: pd.Timedelta) -> str:
    """A length of time for a message."""
    for unit, seconds in (("d", 86400), ("h", 3600), ("min", 60)):
        if span.total_seconds() >= seconds:
            return f"{span.total_seconds() / seconds:.3g} {unit}"
    return f"{span.total_seconds():.3g} s"
