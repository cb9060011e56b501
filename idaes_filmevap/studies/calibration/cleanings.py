"""Finding cleanings: falls in the rows' own fouling, at a stoppage or without one."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from idaes_filmevap.studies.calibration.regression import persistence
from idaes_filmevap.studies.calibration.runs import FEWEST_ROWS_FOR_TREND

# Standard errors. A fall is looked for at every row, so without a stoppage it must be larger to count.
_AT_A_STOPPAGE, _ANYWHERE, _TAKES_PART, _RISE = 3.0, 4.5, 1.5, 4.0
# Of a body's 1/U. A smaller fall is not worth the name, however sure it is.
_LEAST_FALL = 0.02
_WINDOWS = (3, 8, 24)
_FEWEST_ROWS, _MOST_CANDIDATES = 8, 200
_OWN_SLOPES = 0.005


class Step(NamedTuple):
    """A cleaning just before a row."""

    row: int
    bodies: list[int]
    is_doubtful: bool
    """Another body's fouling rises there, as it does when a sensor or a load changes."""


class Sawtooth:
    """Each row's own estimate of each body's fouling, to be fitted with levels between cleanings and one slope.

    Args:
        fouling: (rows, bodies).
        resistances: Each body's 1/U, in the same unit.
        rows_alike: How many rows share one reading of a tag that is interpolated.
    """

    def __init__(self, days: np.ndarray, fouling: np.ndarray, resistances: np.ndarray, rows_alike: float = 1.0) -> None:
        self.days, self.fouling, self.resistances = days, fouling, resistances
        self.rows_alike = rows_alike

    def steps(self, after_stoppages: Collection[int]) -> list[Step]:
        """Start from every likely row, and drop the least sure fall until all that are left are sure."""
        if len(self.days) < _FEWEST_ROWS:
            return []
        stoppages = {row for row in after_stoppages if 0 < row < len(self.days)}
        falls = [row for row in self._local_falls() if all(abs(row - each) > 2 for each in stoppages)]
        rows = sorted({*stoppages, *falls[:_MOST_CANDIDATES]})
        for _ in range(2):
            while rows and (sureness := self._sureness(rows, stoppages)).min() < 1:
                del rows[int(sureness.argmin())]
            for place, row in enumerate(rows):
                rows[place] = row if row in stoppages else self._best_row(rows, place)
        return [
            Step(row, np.flatnonzero((scores > _TAKES_PART) | (row in stoppages)).tolist(), scores.min() < -_RISE)
            for row, scores in zip(rows, self._scores(rows)[0], strict=True)
        ]

    def has_own_slopes(self, body: int, places: np.ndarray) -> bool:
        """Whether a body's runs, to which ``places`` assigns the rows, foul at clearly different rates."""
        counts = np.bincount(places)
        long = np.flatnonzero(counts >= FEWEST_ROWS_FOR_TREND)
        if len(long) < 2:
            return False
        kept = np.isin(places, long)
        days, fouling = (_centred(each, places)[kept] for each in (self.days, self.fouling[:, body]))
        groups = np.searchsorted(long, places[kept])
        slopes = np.bincount(groups, days * fouling) / np.maximum(np.bincount(groups, days**2), 1e-12)
        own, shared = fouling - slopes[groups] * days, fouling - days * (days @ fouling) / max(days @ days, 1e-12)
        extra, left = len(long) - 1, len(days) - 2 * len(long)
        ratio = (shared @ shared - own @ own) / extra / max(own @ own / left * persistence(own), 1e-12)
        return bool(fdtrc(extra, left, max(ratio, 0.0)) < _OWN_SLOPES)

    def _local_falls(self) -> Iterator[int]:
        """Rows at which the mean of a few rows falls by more than their noise."""
        noise = np.maximum(np.median(np.abs(np.diff(self.fouling, axis=0)), axis=0) / 0.954, 1e-3 * self.resistances)
        totals = np.vstack([0 * self.fouling[:1], np.cumsum(self.fouling, axis=0)])
        rows, taken = np.arange(2, len(self.days) - 1), list[int]()
        for window in _WINDOWS:
            before, after = np.maximum(rows - window, 0), np.minimum(rows + window, len(self.days))
            left, right = (rows - before)[:, None], (after - rows)[:, None]
            falls = (totals[rows] - totals[before]) / left - (totals[after] - totals[rows]) / right
            scores = (falls / noise / np.sqrt(1 / left + 1 / right)).max(axis=1)
            for place in np.argsort(-scores)[: np.count_nonzero(scores > 2.5)]:
                if all(abs(rows[place] - row) > window for row in taken):
                    taken.append(int(rows[place]))
                    yield taken[-1]

    def _fit(self, rows: list[int]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The run of each row, the slopes, and the residuals."""
        places = np.searchsorted(rows, np.arange(len(self.days)), side="right")
        days, fouling = _centred(self.days, places), np.column_stack([_centred(y, places) for y in self.fouling.T])
        slopes = days @ fouling / max(days @ days, 1e-12)
        return places, slopes, fouling - np.outer(days, slopes)

    def _scores(self, rows: list[int]) -> tuple[np.ndarray, np.ndarray]:
        """As (cleanings, bodies): each fall over its standard error, and over the body's 1/U."""
        places, slopes, residuals = self._fit(rows)
        counts = np.bincount(places)
        apart = np.diff(np.bincount(places, self.days) / counts)
        levels = np.column_stack([np.bincount(places, each) / counts for each in self.fouling.T])
        falls = np.outer(apart, slopes) - np.diff(levels, axis=0)
        variances = (residuals**2).sum(axis=0) / max(len(places) - len(counts) - 1, 1)
        variances *= np.maximum(list(map(persistence, residuals.T)), self.rows_alike)
        variances = np.maximum(variances, (1e-3 * self.resistances) ** 2)
        leverage = 1 / counts[1:] + 1 / counts[:-1] + apart**2 / max((_centred(self.days, places) ** 2).sum(), 1e-12)
        return falls / np.sqrt(np.outer(leverage, variances)), falls / self.resistances

    def _sureness(self, rows: list[int], stoppages: Collection[int]) -> np.ndarray:
        """For each cleaning, one or more if it is sure."""
        scores, shares = self._scores(rows)
        best = np.maximum(scores.max(axis=1), scores.sum(axis=1) / np.sqrt(scores.shape[1]))
        needed = [_AT_A_STOPPAGE if row in stoppages else _ANYWHERE for row in rows]
        return np.minimum(best / needed, shares.max(axis=1) / _LEAST_FALL)

    def _best_row(self, rows: list[int], place: int) -> int:
        """Move one cleaning, between its neighbours, to where it leaves the least residuals."""
        edges = [0, *rows, len(self.days)]
        reach = range(
            max(edges[place] + 1, rows[place] - _WINDOWS[-1]), min(edges[place + 2], rows[place] + _WINDOWS[-1])
        )

        def misfit(row: int) -> float:
            residuals = self._fit([*rows[:place], row, *rows[place + 1 :]])[2]
            return float(np.log((residuals**2).mean(axis=0) + (1e-3 * self.resistances) ** 2).sum())

        return min(reach, key=misfit)


def _centred(values: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Each value less the mean of its run."""
    return values - (np.bincount(places, values) / np.maximum(np.bincount(places), 1))[places]
