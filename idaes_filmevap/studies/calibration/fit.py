"""Gauss-Newton on a whole log, with errors in all variables.

Each row has an unknown operating point, and all share each effect's level and slope of fouling. A row is
replaced by the model's tangent, and is solved again only when its estimate has moved away from that tangent.
"""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from idaes_filmevap.errors import SolveError
from idaes_filmevap.studies.calibration.regression import Regression
from idaes_filmevap.studies.calibration.runs import Runs
from idaes_filmevap.studies.calibration.sensors import POSSIBLE, Sensor, kind_of

if TYPE_CHECKING:
    from idaes_filmevap.studies.calibration.plant import LoggedPlant

Progress = Callable[[int, int], None]
"""Takes the number of solves done, and the number now expected."""

OUTLIER_DEVIATIONS = 5.0
_FIRM = 10.0
_PILOT_ROWS = 24
_MOST_PASSES, _PASSES_FOR_A_ROW = 40, 12
_NEIGHBOURS = 15
# Each of these changes the plant by about 1 %, so the tangent errs by about 0.01 %.
_REACH = {"feed.brix": 0.2, "feed.temperature": 1.5, "brix": 0.3, "temperature": 0.2}
_REACH_OF_BLEED, _REACH_OF_FOULING = 0.02, 0.01
_LONGEST_MOVE = {"brix": 8.0, "temperature": 15.0, "bleed": np.inf, "duty": np.inf}


class Projection(NamedTuple):
    """Rows in standard deviations of each sensor, less all that their own operating points can explain."""

    residuals: np.ndarray
    design: np.ndarray
    """The derivative for each effect's fouling."""
    film: np.ndarray
    """That for the multiplier of the films' resistance."""
    projector: np.ndarray
    inputs: np.ndarray
    """The best operating point of each row."""


class Fit:
    """The state of the search. After ``run()``, ``regression`` holds the statistics of the ``used`` rows.

    Args:
        readings: (rows, sensors), in order of time, with NaN where there is none.
        runs: How each row's fouling follows from ``parameters``.
        interpolated: For such quantities, the number of rows that share one reading.
    """

    def __init__(
        self,
        plant: "LoggedPlant",
        sensors: list[Sensor],
        readings: np.ndarray,
        runs: Runs,
        interpolated: Mapping[str, float],
    ) -> None:
        self.rows_alike = np.array([interpolated.get(each.quantity, 1.0) for each in sensors])
        self.plant, self.sensors, self.readings = plant, sensors, readings
        self.is_real = np.array([each.quantity not in plant.assumed for each in sensors])
        self.firmness = np.where(self.is_real, 1.0, _FIRM)
        """A factor on each weight. It holds an assumption at its value, unless the readings contradict that."""
        self.film_resistance = 1.0
        count, self._split = len(readings), len(plant.inputs)
        self.tangents = type(plant.start)(*(np.repeat(part[None], count, axis=0) for part in plant.start))
        self.use_runs(runs, self.tangents.point[:, self._split : -1])
        self.faults: dict[int, str] = {}
        self.outliers: dict[int, int] = {}
        """The sensor that is furthest out, by row."""
        self.used = np.arange(count)
        self._usual = np.nanmedian(np.abs(readings), axis=0)
        self._tried = np.full_like(self.tangents.point, np.inf)
        self._tries, self._solves = np.zeros(count, int), 0
        self._has_tangent = np.ones(count, bool)

    def use_runs(self, runs: Runs, fouling: np.ndarray) -> None:
        """Take other parameters, and start them as near to this fouling of each row as they can be."""
        self.runs, self.basis = runs, runs.basis(runs.times)
        self.parameters = np.linalg.lstsq(self.basis.reshape(fouling.size, -1), fouling.ravel(), rcond=None)[0]

    def settle(self, progress: Progress) -> None:
        """Converge again, after a change of the runs or of the films' resistance."""
        self._tries[:] = np.minimum(self._tries, 1)
        self._converge(np.arange(len(self.readings)), progress, is_pilot=False)

    def offsets(self, influence: np.ndarray) -> np.ndarray:
        """How far a steady error of one standard deviation in each sensor, or assumption, moves an estimate."""
        return influence.sum(axis=0) * self.firmness

    def own_fouling(self) -> np.ndarray:
        """(used rows, bodies): each row's own estimate. What the sensors cannot tell stays on the fitted line."""
        projection, sizes = self.project(self.used), np.median(self.tangents.resistance[self.used], axis=0)
        information = np.einsum("isb,isc->bc", projection.design, projection.design) / len(self.used)
        pulls = np.einsum("isb,is->ib", projection.design, projection.residuals)
        return self.basis[self.used] @ self.parameters + pulls @ np.linalg.inv(information + np.diag(sizes**-2.0))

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
        self.settle(progress)

    def project(self, rows: np.ndarray) -> Projection:
        """These rows at the present parameters."""
        point, predicted, jacobian = (part[rows] for part in self.tangents[:3])
        present, split = ~np.isnan(self.readings[rows]), self._split
        # Weights from the fitted values, since those from the readings would favour the low ones.
        spreads = [each.deviations(predicted[:, s], self._usual[s]) for s, each in enumerate(self.sensors)]
        weights = present * self.firmness / np.column_stack(spreads)
        jacobian = jacobian * weights[..., None]
        by_input, by_shared = jacobian[..., :split], jacobian[..., split:]
        misfit = np.nan_to_num(self.readings[rows] - predicted) * weights
        misfit -= _times(by_shared, self._shared(rows) - point[:, split:])
        lengths = np.maximum(np.linalg.norm(by_input, axis=1), 1e-12)
        inverse = np.linalg.pinv(by_input / lengths[:, None], rcond=1e-8) / lengths[..., None]
        projector = present[..., None] * np.eye(len(self.sensors)) - by_input @ inverse
        inputs = point[:, :split] + _times(inverse, misfit)
        design = projector @ by_shared
        return Projection(_times(projector, misfit), design[..., :-1], design[..., -1], projector, inputs)

    def _shared(self, rows: np.ndarray) -> np.ndarray:
        """The end of each row's point: its fouling, and the multiplier of the films' resistance."""
        return np.column_stack([self.basis[rows] @ self.parameters, np.full(len(rows), self.film_resistance)])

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
        found = _outliers(self.project(rows), self.is_real)
        self.outliers = (self.outliers if keep_outliers else {}) | {int(rows[at]): s for at, s in found.items()}
        excluded = [*self.outliers, *([] if is_pilot else self.faults)]
        self.used = np.setdiff1d(rows[self._has_tangent[rows]], excluded)
        if not len(self.used):
            reason = next(iter(self.faults.values()), "they contradict each other")
            raise SolveError(f"no row of the log fits this plant ({reason}); check the sizes, bleeds and units")

    def _step(self) -> bool:
        """False if the step had to be shortened to keep every resistance positive."""
        rows, runs = self.used, self.runs
        projection, resistance = self.project(rows), self.tangents.resistance[rows]
        # A short run's level is judged by what its own rows tell.
        sizes = np.median(resistance, axis=0)[runs.owners] / np.sqrt(runs.shares)
        self.regression = Regression(projection.design @ self.basis[rows], projection.residuals, sizes, self.is_real)
        step = self.regression.step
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
        return np.column_stack([inputs, self._shared(rows)])

    def _reach(self, rows: np.ndarray) -> np.ndarray:
        usual = dict(zip((each.quantity for each in self.sensors), self._usual, strict=True))
        usual = dict(zip(self.plant.inputs, self.plant.start.point, strict=False)) | usual
        inputs = [
            _REACH.get(name) or _REACH.get(kind_of(name)) or _REACH_OF_BLEED * usual[name] + 1e-6
            for name in self.plant.inputs
        ]
        reach = np.column_stack([np.tile(inputs, (len(rows), 1)), _REACH_OF_FOULING * self.tangents.resistance[rows]])
        reach = np.column_stack([reach, np.full(len(rows), 2 * _REACH_OF_FOULING)])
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


def _outliers(projection: Projection, is_real: np.ndarray) -> dict[int, int]:
    """Rows that stand out from their neighbours. A steady bias or a cleaning is no outlier, and so stays in."""
    if len(projection.residuals) < 5:
        return {}
    shares = np.einsum("iss->is", projection.projector)
    scores = pd.DataFrame(projection.residuals / np.sqrt(np.where((shares > 1e-6) & is_real, shares, np.nan)))
    departures = (scores - scores.rolling(_NEIGHBOURS, center=True, min_periods=1).median()).abs()
    spread = (departures.median() / 0.6745).clip(lower=1.0)
    is_out = (departures / spread).max(axis=1) > OUTLIER_DEVIATIONS
    return {int(at): int(departures.loc[at].idxmax()) for at in departures.index[is_out]}
