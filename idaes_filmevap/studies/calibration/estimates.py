"""From a converged fit to each effect's fouling: its level, its trend, and its value in each period."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from idaes_filmevap.results.records import Row
from idaes_filmevap.studies.calibration.fit import Fit
from idaes_filmevap.studies.calibration.regression import Regression, Scatter, half_width
from idaes_filmevap.studies.calibration.result import DRIFT_KEYS, ESTIMATE_KEYS, time_text

FEWEST_ROWS_FOR_TREND, SHORTEST_TREND_DAYS = 6, 1.0
SIGNIFICANCE = 1e-3
_ROWS_IN_PERIOD, _MOST_PERIODS = 8, 30
_DAY = pd.Timedelta(days=1)


class Clock:
    """A log's times, centred and scaled so that a level and a slope are of one size."""

    def __init__(self, times: pd.Series) -> None:
        self.times, self.middle = times, times.mean()
        self.has_trend = (
            times.nunique() >= FEWEST_ROWS_FOR_TREND and (times.max() - times.min()) / _DAY >= SHORTEST_TREND_DAYS
        )
        self.spread_days = times.std(ddof=0) / _DAY if self.has_trend else 1.0

    def basis(self, times: pd.Series) -> np.ndarray:
        level = np.ones((len(times), 1))
        return np.column_stack([level, (times - self.middle) / _DAY / self.spread_days]) if self.has_trend else level


@dataclass
class Estimates:
    """The figures of a fit. A `mix` weights the effects, and is a unit vector for one effect alone."""

    fit: Fit
    clock: Clock
    time: pd.Timestamp
    confidence: float

    def identifies(self, mix: np.ndarray) -> bool:
        """In the middle of the log and, if it has a trend, along it: a sensor may have been read only briefly."""
        return all(self.fit.regression.identifies(np.kron(term, mix)) for term in np.eye(self._terms))

    def scatter(self, mix: np.ndarray) -> Scatter:
        return self.fit.regression.scatter(np.kron(np.eye(self._terms)[0], mix), self._terms)

    def figures(self, mix: np.ndarray) -> Row:
        """The level at the chosen time and the trend, with their intervals."""
        regression, scatter, parameters = self.fit.regression, self.scatter(mix), self.fit.parameters.ravel()
        level = np.kron(self.clock.basis(pd.Series([self.time]))[0], mix)
        row = self._interval(ESTIMATE_KEYS, level @ parameters, regression.error(level, scatter), scatter)
        if self.clock.has_trend:
            slope = np.kron([0.0, 1 / self.clock.spread_days], mix)
            row |= self._interval(DRIFT_KEYS, slope @ parameters, regression.error(slope, scatter), scatter)
        return row | {"offset_error_m2K_kW": float(np.linalg.norm(regression.influence(level).sum(axis=0)))}

    def groups(self, unknown: list[int]) -> Iterator[tuple[list[int], np.ndarray]]:
        """The shortest runs of these effects whose mean is known. Heat flux weights it, as it does the lost kelvins."""
        flux = np.median(self.fit.tangents.flux[self.fit.used], axis=0)
        first = 0
        while first < len(unknown):
            for last in range(first + 1, len(unknown)):
                members = unknown[first : last + 1]
                mix = flux * np.isin(np.arange(1, len(flux) + 1), members)
                if all(self.fit.regression.nearly_identifies(np.kron(term, mix)) for term in np.eye(self._terms)):
                    yield members, mix / mix.sum()
                    first = last
                    break
            first += 1

    def periods(self, mixes: dict[int, np.ndarray]) -> list[Row]:
        """Each period's own estimate for these effects, by one more Gauss-Newton step from the fitted line."""
        fit, times = self.fit, self.clock.times.iloc[self.fit.used]
        projection, sizes = fit.project(fit.used), np.median(fit.tangents.resistance[fit.used], axis=0)
        scatters = {n: self.scatter(mix)._replace(persistence=1.0) for n, mix in mixes.items()}
        labels, rows = _period_labels(times), []
        for period, label in enumerate(np.unique(labels), 1):
            chosen = labels == label
            local = Regression(projection.design[chosen], projection.residuals[chosen], sizes)
            line, time = fit.basis[fit.used[chosen]].mean(axis=0) @ fit.parameters, times[chosen].mean()
            day = None if pd.isna(time) else (time - times.min()) / _DAY
            when = {"period": period, "time": time_text(time), "day": day, "rows": int(chosen.sum())}
            for n, mix in mixes.items():
                if local.identifies(mix):
                    value, error = mix @ (line + local.step), local.error(mix, scatters[n])
                    own = self._interval(ESTIMATE_KEYS, value, error, scatters[n])
                    rows.append({"effect": n, **when, **own, "fitted_m2K_kW": float(mix @ line)})
        return sorted(rows, key=lambda row: row["effect"])

    def leaves_line(self, periods: list[Row]) -> bool:
        """Whether one effect's periods lie further from its line than their errors allow."""
        misfit = sum(((r["fouling_m2K_kW"] - r["fitted_m2K_kW"]) / r["standard_error_m2K_kW"]) ** 2 for r in periods)
        return len(periods) > self._terms and chdtrc(len(periods) - self._terms, misfit) < SIGNIFICANCE

    @property
    def _terms(self) -> int:
        return self.fit.basis.shape[1]

    def _interval(self, keys: tuple[str, ...], value: Any, error: float, scatter: Scatter) -> Row:
        half = half_width(error, scatter, self.confidence)
        return dict(zip(keys, map(float, (value, error, value - half, value + half)), strict=True))


def _period_labels(times: pd.Series) -> np.ndarray:
    """Equal lengths of time or, in a log without times, equal numbers of rows."""
    count = min(len(times), max(len(times) // _ROWS_IN_PERIOD, 4), _MOST_PERIODS)
    places = np.arange(len(times)) if times.nunique() < 2 else ((times - times.min()) / _DAY).to_numpy()
    return np.minimum(places / (places.max() or 1) * count, count - 1).astype(int)
