"""Each body's fouling as a straight line in each run between its cleanings."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

FEWEST_ROWS_FOR_TREND, SHORTEST_TREND_DAYS = 6, 1.0
DAY = pd.Timedelta(days=1)


class _Run(NamedTuple):
    middle: float
    """The mean day of its rows."""
    level: int
    slope: int | None
    """The places of its two parameters."""


class Runs:
    """The parameters of a fit, and how each row's fouling follows from them.

    Each run has its own level. A body's runs share one slope, unless it is among ``own_slopes``.

    Args:
        cleanings: For each body, the times of its cleanings.
    """

    def __init__(
        self, times: pd.Series, cleanings: Sequence[Sequence[pd.Timestamp]], own_slopes: Sequence[int] = ()
    ) -> None:
        self.times, self.start = times, times.min()
        days = self.days(times)
        self.has_trend = times.nunique() >= FEWEST_ROWS_FOR_TREND and np.ptp(days) >= SHORTEST_TREND_DAYS
        self.cleanings = [_with_rows_between(sorted(own), times) for own in cleanings]
        self.earlier = [max((time for time in own if time <= self.start), default=None) for own in cleanings]
        """For each body, its last cleaning before the log, if that is known."""
        self.owners: list[int] = []
        """The body of each parameter."""
        self.shares: list[float] = []
        """The share of the rows on which each parameter acts."""
        self._spreads: dict[int, float] = {}
        self._runs = [self._add_body(body, days, body in own_slopes) for body in range(len(cleanings))]

    def days(self, times: pd.Series) -> np.ndarray:
        """From the first row. A log without times has them all on one day."""
        return np.zeros(len(times)) if pd.isna(self.start) else ((times - self.start) / DAY).to_numpy(float)

    def places(self, body: int, times: pd.Series) -> np.ndarray:
        """The run of each time, counted from zero."""
        edges = self.days(pd.Series(self.cleanings[body], dtype="datetime64[us]"))
        return np.searchsorted(edges, self.days(times), side="right")

    def basis(self, times: pd.Series) -> np.ndarray:
        """(times, bodies, parameters). With the parameters, it gives each body's fouling."""
        basis, days = np.zeros((len(times), len(self._runs), len(self.owners))), self.days(times)
        for body, runs in enumerate(self._runs):
            places = self.places(body, times)
            for place, run in enumerate(runs):
                basis[places == place, body, run.level] = 1.0
                if run.slope is not None:
                    basis[places == place, body, run.slope] = (days[places == place] - run.middle) / self._spreads[
                        run.slope
                    ]
        return basis

    def terms(self, time: pd.Timestamp) -> list[np.ndarray]:
        """As (bodies, parameters): the level in the middle of each body's run at a time, and any slope of it."""
        terms = np.zeros((2, len(self._runs), len(self.owners)))
        for body, run in enumerate(self._runs_at(time)):
            terms[0, body, run.level] = 1.0
            if run.slope is not None:
                terms[1, body, run.slope] = 1.0
        return list(terms[: 1 + self.has_trend])

    def slopes(self, time: pd.Timestamp) -> np.ndarray:
        """As (bodies, parameters): the growth in a day."""
        return self.terms(time)[-1] / [self._spreads.get(place, np.inf) for place in range(len(self.owners))]

    def began(self, body: int, time: pd.Timestamp) -> pd.Timestamp:
        """The body's last cleaning before a time, or else the start of the log."""
        return [self.earlier[body] or self.start, *self.cleanings[body]][self.places(body, pd.Series([time]))[0]]

    def _runs_at(self, time: pd.Timestamp) -> list[_Run]:
        return [runs[self.places(body, pd.Series([time]))[0]] for body, runs in enumerate(self._runs)]

    def _add_body(self, body: int, days: np.ndarray, has_own_slopes: bool) -> list[_Run]:
        places = self.places(body, self.times)
        counts = np.bincount(places)
        middles = np.bincount(places, days) / counts
        levels = [self._add_parameter(body, count / len(days)) for count in counts]
        # A run that is too short for a slope of its own takes that of the last long one.
        groups = np.maximum(np.cumsum(counts >= FEWEST_ROWS_FOR_TREND) - 1, 0) * has_own_slopes
        slopes = {}
        for group in np.unique(groups) if self.has_trend else []:
            offsets = (days - middles[places])[groups[places] == group]
            if offsets.std() > 0:
                slopes[group] = self._add_parameter(body, len(offsets) / len(days))
                self._spreads[slopes[group]] = float(offsets.std())
        return [_Run(middle, level, slopes.get(g)) for middle, level, g in zip(middles, levels, groups, strict=True)]

    def _add_parameter(self, body: int, share: float) -> int:
        self.owners.append(body)
        self.shares.append(share)
        return len(self.owners) - 1


def _with_rows_between(cleanings: list[pd.Timestamp], times: pd.Series) -> list[pd.Timestamp]:
    """Of several cleanings with no row between them the last counts, and none outside the log does."""
    by_rows_before = {int((times < time).sum()): time for time in cleanings}
    return [time for count, time in by_rows_before.items() if 0 < count < len(times)]
