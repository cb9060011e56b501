"""What the fit leaves unexplained, and which sensors could be the cause."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from idaes_filmevap.errors import SolveError
from idaes_filmevap.results.records import Row
from idaes_filmevap.studies.calibration.assumptions import explained_by_assumptions
from idaes_filmevap.studies.calibration.estimates import SIGNIFICANCE
from idaes_filmevap.studies.calibration.fit import Fit

_LARGEST_SCATTER, _ABSURD_SCATTER = 1.3, 10.0
# An offset is named if it is beyond chance, and if it is also large enough to matter.
_OFFSET_SCORE, _LEAST_OFFSET = 4.0, 0.5
_LEAST_REDUNDANCY = 0.005


class Residuals:
    """Of the used rows, for the sensors that are really logged."""

    def __init__(self, fit: Fit, logged: list[str]) -> None:
        self._sensors = {s: each for s, each in enumerate(fit.sensors) if each.quantity in logged}
        regression, projector = fit.regression, fit.project(fit.used).projector
        # An assumption that is off within its allowance is no lack of fit, and no sensor's fault.
        scores = regression.residuals - explained_by_assumptions(fit)
        self.degrees = round(np.einsum("iss->s", projector) @ fit.is_real) - regression.rank
        self._misfit = float(np.sum(scores**2))
        self.scatter = float(np.sqrt(self._misfit / self.degrees)) if self.degrees > 0 else None
        """The residuals' size over that which the stated sensor errors predict."""

        # The fit of one more parameter, a steady offset, for each sensor in turn.
        shared = regression.design.sum(axis=0)
        information = np.einsum("iss->s", projector) - np.einsum("sp,pq,sq->s", shared, regression.covariance, shared)
        present = ~np.isnan(fit.readings[fit.used])
        is_checked = information > _LEAST_REDUNDANCY * np.maximum(present.sum(axis=0), 1)
        self._offsets = scores.sum(axis=0) / np.where(is_checked, information, np.nan)
        self._gains = np.nan_to_num(self._offsets * scores.sum(axis=0))
        self.suspects = self._suspects()

        shown = np.where(present, scores, np.nan)
        self.by_row = pd.DataFrame({each.quantity: shown[:, s] * each.shown_error for s, each in self._sensors.items()})

    def rows(self) -> list[Row]:
        return [
            {
                "quantity": each.quantity,
                "unit": each.unit,
                "readings": int(self.by_row[each.quantity].count()),
                "sensor_error": each.shown_error,
                "mean": _number(self.by_row[each.quantity].mean()),
                "scatter": _number(self.by_row[each.quantity].std()),
                "offset": _number(self._offsets[s] * each.shown_error),
                "suspect": s in self.suspects,
            }
            for s, each in self._sensors.items()
        ]

    def check(self) -> None:
        """A log that contradicts the case outright gives no figures."""
        if self.scatter is not None and self.scatter > _ABSURD_SCATTER:
            names = " or ".join(self._sensors[s].quantity for s in self.suspects)
            raise SolveError(
                f"the readings contradict the case, by {self.scatter:.0f} times their stated errors; check the tag and "
                f"unit of {names or 'each column'}, the case's bleeds, and readings.errors"
            )

    def warnings(self) -> list[str]:
        found = []
        if self.scatter is None:
            found.append("No reading is left over to check the fit, so the intervals rest on the stated sensor errors")
        elif self.scatter > _LARGEST_SCATTER and chdtrc(self.degrees, self._misfit) < SIGNIFICANCE:
            found.append(
                f"Lack of fit: the residuals are {self.scatter:.1f} times what sensor errors explain. The intervals "
                "allow for wider scatter but not for a wrong case; check its bleeds and losses, or set readings.errors"
            )
        if self.suspects:
            offsets = [(self._sensors[s], self._offsets[s] * self._sensors[s].shown_error) for s in self.suspects]
            causes = [
                f"{each.quantity} reads {abs(offset):.3g} {each.unit} {'high' if offset > 0 else 'low'}"
                for each, offset in offsets
            ]
            found.append(
                f"Steady bias: {', or '.join(causes)}"
                + (" (the log cannot tell which)" if len(causes) > 1 else "")
                + ", unless the case lacks a bleed or a loss. The fouling is biased too; correct the column, "
                "or give it a large entry in readings.errors"
            )
        return found

    def _suspects(self) -> list[int]:
        """The sensor whose offset explains most, and those that explain about as much."""
        ranked = sorted(self._sensors, key=lambda s: -self._gains[s])
        best = self._gains[ranked[0]]
        noise = max((self._misfit - best) / max(self.degrees - 1, 1), 1.0)
        if best < noise * _OFFSET_SCORE**2 or abs(self._offsets[ranked[0]]) < _LEAST_OFFSET:
            return []
        return [s for s in ranked if best - self._gains[s] < max(6 * noise, 0.02 * best)]


def _number(value: float) -> float | None:
    return None if np.isnan(value) else float(value)
