"""Linear weighted least squares on rows from which the unknown operating point has been projected out."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

LARGEST_ROW_ERROR = 0.5
"""What one row fixes no better than this share of 1/U is not identifiable. More rows would shrink the random
error, but a steady offset of one standard deviation in the sensors would still move it this far."""
FEWEST_DEGREES = 5
_LEAST_SCATTER = 0.05
_LARGEST_LEAK = 0.2


class Scatter(NamedTuple):
    """How an estimate's variance follows from that which the stated sensor errors give."""

    factor: float
    persistence: float
    """The number of rows that count as one, because their errors are alike."""
    degrees: float


class Regression:
    """One Gauss-Newton step, and the errors of any linear function of the parameters.

    Args:
        design: (rows, sensors, parameters), in standard deviations of each sensor.
        residuals: (rows, sensors), likewise.
        sizes: Each parameter's natural size, the 1/U of its effect.
        is_real: For each sensor. The others stand for assumptions, which have a steady error and no noise.
    """

    def __init__(self, design: np.ndarray, residuals: np.ndarray, sizes: np.ndarray, is_real: np.ndarray) -> None:
        self.design, self._sizes, self._is_real = design, sizes, is_real
        scaled = design.reshape(-1, len(sizes)) * sizes
        strengths, self._directions = np.linalg.eigh(scaled.T @ scaled / len(design))
        self._strengths = np.maximum(strengths, 1e-8)
        self._is_known = self._strengths > LARGEST_ROW_ERROR**-2
        known = self._directions[:, self._is_known] * sizes[:, None]
        self.rank = known.shape[1]
        self.covariance = known / (len(design) * self._strengths[self._is_known]) @ known.T
        self.step = self.covariance @ np.einsum("isp,is->p", design, residuals)
        self.residuals = residuals - design @ self.step

    def identifies(self, weights: np.ndarray) -> bool:
        """Whether the rows fix this sum of the parameters."""
        shares = (weights * self._sizes) @ self._directions
        return bool(np.sum(shares**2 / self._strengths) < (LARGEST_ROW_ERROR * np.abs(weights) @ self._sizes) ** 2)

    def nearly_identifies(self, weights: np.ndarray) -> bool:
        """Whether the sum lies so near the known directions that the allowance in ``error`` covers the rest."""
        scaled = weights * self._sizes
        unknown = (scaled @ self._directions)[~self._is_known]
        return bool(np.linalg.norm(unknown) < _LARGEST_LEAK * np.linalg.norm(scaled))

    def influence(self, weights: np.ndarray) -> np.ndarray:
        """How far one standard deviation in each reading moves the sum."""
        return self.design @ (self.covariance @ weights)

    def scatter(self, weights: np.ndarray, terms: int, rows_alike: np.ndarray) -> Scatter:
        """From the rows' own disagreement about this sum, to which so many terms in time were fitted.

        Each sum has its own factor, so its interval holds even if the sensors' errors are wrongly stated.
        ``rows_alike`` says for each sensor how many rows share one reading, and so its error.
        """
        influence = self.influence(weights)
        pulls, expected = (
            np.sum(influence * self.residuals, axis=1),
            np.sum(influence[:, self._is_real] ** 2, axis=1) + 1e-30,
        )
        count = expected.sum() ** 2 / np.sum(expected**2)
        degrees = count - terms
        factor = np.sum(pulls**2) / expected.sum() * count / max(degrees, 1.0)
        if degrees < FEWEST_DEGREES - 0.5:
            return Scatter(max(factor, 1.0), 1.0, np.inf)
        rows_as_one = persistence(pulls) if factor > _LEAST_SCATTER**2 else 1.0
        shares = np.sum(influence**2, axis=0) * self._is_real
        rows_as_one = max(rows_as_one, float(shares @ rows_alike / expected.sum()))
        degrees = max(count / rows_as_one - terms, 2.0)
        return Scatter(max(factor, _LEAST_SCATTER**2), rows_as_one, degrees)

    def error(self, weights: np.ndarray, scatter: Scatter) -> float:
        """The standard error, with an allowance for the directions that stay at the case's values."""
        unknown = ((weights * self._sizes) @ self._directions)[~self._is_known]
        random = np.sum(self.influence(weights)[:, self._is_real] ** 2) * scatter.factor * scatter.persistence
        return float(np.sqrt(random + np.sum((LARGEST_ROW_ERROR / 2 * unknown) ** 2)))


def half_width(error: float, scatter: Scatter, confidence: float) -> float:
    share = (1 + confidence) / 2
    return error * float(stdtrit(scatter.degrees, share) if np.isfinite(scatter.degrees) else ndtri(share))


def persistence(series: np.ndarray) -> float:
    """The integrated autocorrelation time, summed to the first lag that is not positive."""
    count, total, power = len(series), 1.0, series @ series + 1e-300
    for lag in range(1, count // 3):
        correlation = series[lag:] @ series[:-lag] / power
        if correlation <= (2 / np.sqrt(count) if lag == 1 else 0.0):
            break
        total += 2 * correlation
    return total
