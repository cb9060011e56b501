"""Gauss-Newton on a whole log, with errors in all variables.

Each row has an unknown operating point, and all share each effect's level and slope of fouling. A row is
replaced by the model's tangent, and is solved again only when its estimate has moved away from that tangent.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from idaes_filmevap.errors import SolveError
from idaes_filmevap.studies.calibration.regression import Regression
from idaes_filmevap.studies.calibration.sensors import POSSIBLE, Sensor, kind_of

if TYPE_CHECKING:
    from idaes_filmevap.studies.calibration.plant import LoggedPlant

Progress = Callable[[int, int], None]
"""Takes the number of solves done, and the number now expected."""

OUTLIER_DEVIATIONS = 5.0
_PILOT_ROWS = 24
_MOST_PASSES, _PASSES_FOR_A_ROW = 40, 12
_NEIGHBOURS = 15
# Each of these changes the plant by about 1 %, so the tangent errs by about 0.01 %.
_REACH = {"feed.brix": 0.2, "feed.temperature": 1.5, "brix": 0.3, "temperature": 0.2}
_REACH_OF_BLEED, _REACH_OF_FOULING = 0.02, 0.01
_LONGEST_MOVE = {"brix": 8.0, "temperature": 15.0, "bleed": np.inf}


class Projection(NamedTuple):
    """Rows in standard deviations of each sensor, less all that their own operating points can explain."""

    residuals: np.ndarray
    design: np.ndarray
    """The derivative for each effect's fouling."""
    projector: np.ndarray
    inputs: np.ndarray
    """The best operating point of each row."""


class Fit:
    """The state of the search. After ``run()``, ``regression`` holds the statistics of the ``used`` rows.

    Args:
        readings: (rows, sensors), in order of time, with NaN where there is none.
        basis: (rows, terms). A row's fouling is its basis times ``parameters``, which is (terms, effects).
    """

    def __init__(self, plant: "LoggedPlant", sensors: list[Sensor], readings: np.ndarray, basis: np.ndarray) -> None:
        self.plant, self.sensors, self.readings, self.basis = plant, sensors, readings, basis
        count, self._split = len(readings), len(plant.inputs)
        self.tangents = type(plant.start)(*(np.repeat(part[None], count, axis=0) for part in plant.start))
        self.parameters = np.zeros((basis.shape[1], len(plant.start.flux)))
        self.parameters[0] = plant.start.point[self._split :]
        self.faults: dict[int, str] = {}
        self.outliers: dict[int, int] = {}
        """The sensor that is furthest out, by row."""
        self.used = np.arange(count)
        self._usual = np.nanmedian(np.abs(readings), axis=0)
        self._tried = np.full_like(self.tangents.point, np.inf)
        self._tries, self._solves = np.zeros(count, int), 0
        self._has_tangent = np.ones(count, bool)

    def run(self, progress: Progress) -> None:
        """A few rows find the fouling roughly, so that most of the others need solving only once."""
        rows = np.arange(len(self.readings))
        pilot = np.unique(np.linspace(0, rows[-1], _PILOT_ROWS).round().astype(int))
        self._converge(pilot, progress, is_pilot=True)
        lenders = self.used
        borrowers = np.setdiff1d(rows, pilot)
        nearest = lenders[np.abs(borrowers[:, None] - lenders).argmin(axis=1)]
        for part in self.tangents:
            part[borrowers] = part[nearest]
        self._tries[:] = np.minimum(self._tries, 1)
        self._converge(rows, progress, is_pilot=False)

    def project(self, rows: np.ndarray) -> Projection:
        """These rows at the present parameters."""
        point, predicted, jacobian = (part[rows] for part in self.tangents[:3])
        present, split = ~np.isnan(self.readings[rows]), self._split
        # Weights from the fitted values, since those from the readings would favour the low ones.
        spreads = [each.deviations(predicted[:, s], self._usual[s]) for s, each in enumerate(self.sensors)]
        weights = present / np.column_stack(spreads)
        jacobian = jacobian * weights[..., None]
        by_input, by_fouling = jacobian[..., :split], jacobian[..., split:]
        misfit = np.nan_to_num(self.readings[rows] - predicted) * weights
        misfit -= _times(by_fouling, self.basis[rows] @ self.parameters - point[:, split:])
        lengths = np.maximum(np.linalg.norm(by_input, axis=1), 1e-12)
        inverse = np.linalg.pinv(by_input / lengths[:, None], rcond=1e-8) / lengths[..., None]
        projector = present[..., None] * np.eye(len(self.sensors)) - by_input @ inverse
        inputs = point[:, :split] + _times(inverse, misfit)
        return Projection(_times(projector, misfit), projector @ by_fouling, projector, inputs)

    def _converge(self, rows: np.ndarray, progress: Progress, is_pilot: bool) -> None:
        for number in range(_MOST_PASSES):
            self._choose_rows(rows, is_pilot, keep_outliers=number > _PASSES_FOR_A_ROW)
            is_whole_step = self._step()
            goals = self._goals(rows)
            moved = np.abs(goals - self._tried[rows]) > self._reach(rows)
            is_moved = moved.any(axis=1) & (np.isin(rows, self.used) | (self._tries[rows] < 4))
            is_settled = is_whole_step and not moved[np.isin(rows, self.used), self._split :].any()
            if is_settled and number > _PASSES_FOR_A_ROW and is_moved.any():
                self.faults |= dict.fromkeys(rows[is_moved].tolist(), "no operating point settles at these readings")
                self._has_tangent[rows[is_moved]] = False
                self._tries[rows[is_moved]] = _MOST_PASSES
            elif is_settled and not is_moved.any():
                return
            else:
                self._solve(rows[is_moved], goals[is_moved], progress)
        raise SolveError(
            "the fit does not converge; check the case's sizes and bleeds, "
            "the log's units, and whether its pressures are gauge or absolute"
        )

    def _choose_rows(self, rows: np.ndarray, is_pilot: bool, keep_outliers: bool) -> None:
        """While the fouling is still far off, a solution that is no plant's yet shows the way."""
        found = _outliers(self.project(rows))
        self.outliers = (self.outliers if keep_outliers else {}) | {int(rows[at]): s for at, s in found.items()}
        excluded = [*self.outliers, *([] if is_pilot else self.faults)]
        self.used = np.setdiff1d(rows[self._has_tangent[rows]], excluded)
        if not len(self.used):
            reason = next(iter(self.faults.values()), "they contradict each other")
            raise SolveError(f"no row of the log fits this plant ({reason}); check the sizes, bleeds and units")

    def _step(self) -> bool:
        """False if the step had to be shortened to keep every resistance positive."""
        rows, terms = self.used, self.basis.shape[1]
        projection, resistance = self.project(rows), self.tangents.resistance[rows]
        design = np.concatenate([projection.design * term[:, None, None] for term in self.basis[rows].T], axis=2)
        self.regression = Regression(design, projection.residuals, np.tile(np.median(resistance, axis=0), terms))
        step = self.regression.step.reshape(terms, -1)
        change = self.basis[rows] @ step / resistance
        excess = max(1.0, change.max(), -change.min() / 0.4)
        self.parameters += step / excess
        return excess == 1

    def _goals(self, rows: np.ndarray) -> np.ndarray:
        """Where each row's tangent should be. One that stops at a bound still reaches the estimate beyond it."""
        kinds = [kind_of(name) for name in self.plant.inputs]
        now, longest = self.tangents.point[rows, : self._split], np.array([_LONGEST_MOVE[kind] for kind in kinds])
        inputs = np.clip(self.project(rows).inputs, now - longest, now + longest)
        inputs = np.clip(inputs, *np.array([POSSIBLE[kind] for kind in kinds]).reshape(-1, 2).T)
        return np.column_stack([inputs, self.basis[rows] @ self.parameters])

    def _reach(self, rows: np.ndarray) -> np.ndarray:
        usual = dict(zip((each.quantity for each in self.sensors), self._usual, strict=True))
        inputs = [
            _REACH.get(name) or _REACH.get(kind_of(name)) or _REACH_OF_BLEED * usual[name] + 1e-6
            for name in self.plant.inputs
        ]
        reach = np.column_stack([np.tile(inputs, (len(rows), 1)), _REACH_OF_FOULING * self.tangents.resistance[rows]])
        # A short log can afford close tangents. In a long one the wider reach still errs far less than the noise.
        return reach * np.interp(len(self.readings), (_PILOT_ROWS, 100, 500), (0.3, 1.0, 3.0))

    def _solve(self, rows: np.ndarray, goals: np.ndarray, progress: Progress) -> None:
        done = int(np.count_nonzero(self._tries))
        for at, (row, goal) in enumerate(zip(rows.tolist(), goals, strict=True)):
            tangent, fault = self.plant.at(goal)
            done += not self._tries[row]
            self._tried[row], self._has_tangent[row] = goal, tangent is not None
            self._tries[row] += 1
            self.faults.pop(row, None)
            if fault:
                self.faults[row] = fault
            for part, value in zip(self.tangents, tangent or (), strict=False):
                part[row] = value
            self._solves += 1
            progress(self._solves, self._solves + max(len(self.readings) - done, len(rows) - at - 1))


def _times(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return np.einsum("ijk,ik->ij", matrices, vectors)


def _outliers(projection: Projection) -> dict[int, int]:
    """Rows that stand out from their neighbours. A steady bias or a cleaning is no outlier, and so stays in."""
    if len(projection.residuals) < 5:
        return {}
    shares = np.einsum("iss->is", projection.projector)
    scores = pd.DataFrame(projection.residuals / np.sqrt(np.where(shares > 1e-6, shares, np.nan)))
    departures = (scores - scores.rolling(_NEIGHBOURS, center=True, min_periods=1).median()).abs()
    spread = (departures.median() / 0.6745).clip(lower=1.0)
    is_out = (departures / spread).max(axis=1) > OUTLIER_DEVIATIONS
    return {int(at): int(departures.loc[at].idxmax()) for at in departures.index[is_out]}
