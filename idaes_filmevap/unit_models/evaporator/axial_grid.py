"""The points down a tube, and the rules that integrate over them.

A heating zone of variable length comes first, and the boiling zone takes the rest, so no kink moves
through the grid as the feed crosses its boiling point. The heating zone has four Lobatto points,
the last of which is the first boiling point. Each element of the boiling zone has three Radau points;
that rule stays stable where the juice closes in on the steam's temperature.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import Polynomial

from idaes_filmevap.correlations.maths import Number

HEATING_POSITIONS = (0.0, 0.5 - 0.05**0.5, 0.5 + 0.05**0.5, 1.0)
HEATING_WEIGHTS = (1 / 12, 5 / 12, 5 / 12, 1 / 12)
FIRST_BOILING_POINT = len(HEATING_POSITIONS) - 1

_RADAU_POSITIONS = ((4 - 6**0.5) / 10, (4 + 6**0.5) / 10, 1.0)
_STAGES = len(_RADAU_POSITIONS)


@cache
def _radau_weights() -> list[list[float]]:
    """Row i integrates from the start of an element to its point i."""
    bases = [Polynomial.fit(_RADAU_POSITIONS, row, _STAGES - 1).convert().integ() for row in np.eye(_STAGES)]
    return [[float(basis(position)) for basis in bases] for position in _RADAU_POSITIONS]


@dataclass(frozen=True)
class AxialGrid:
    """Points are numbered from the top. Positions and weights are shares of their own zone's length."""

    elements: int

    @property
    def points(self) -> range:
        return range(FIRST_BOILING_POINT + 1 + _STAGES * self.elements)

    @property
    def foot(self) -> int:
        return self.points[-1]

    def step_to(self, point: int) -> tuple[int, list[tuple[int, float]]]:
        """The start of a boiling point's element, and the weights that integrate from there to it."""
        element, stage = divmod(point - FIRST_BOILING_POINT - 1, _STAGES)
        start = FIRST_BOILING_POINT + _STAGES * element
        return start, [(start + 1 + j, w / self.elements) for j, w in enumerate(_radau_weights()[stage])]

    def running_integral(self, values: np.ndarray) -> np.ndarray:
        """The integral from the start of the boiling zone to each point, along the last axis."""
        tubes = values.shape[:-1]
        within = values[..., FIRST_BOILING_POINT + 1 :].reshape(*tubes, -1, _STAGES) @ np.transpose(_radau_weights())
        before = np.cumsum(within[..., -1:], axis=-2) - within[..., -1:]
        boiling = (within + before).reshape(*tubes, -1) / self.elements
        return np.concatenate([np.zeros((*tubes, FIRST_BOILING_POINT + 1)), boiling], axis=-1)

    @cached_property
    def _shares(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        rest = _STAGES * self.elements
        return (
            np.pad(HEATING_POSITIONS, (0, rest), constant_values=1.0),
            self.running_integral(np.ones(len(self.points))),
            np.pad(HEATING_WEIGHTS, (0, rest)),
            np.pad(_radau_weights()[-1] * self.elements, (FIRST_BOILING_POINT + 1, 0)) / self.elements,
        )

    def positions(self, heating_length: Number, boiling_length: Number) -> np.ndarray:
        """The distance of each point from the top."""
        return heating_length * self._shares[0] + boiling_length * self._shares[1]

    def lengths(self, heating_length: Number, boiling_length: Number) -> np.ndarray:
        """The length of tube that each point stands for."""
        return heating_length * self._shares[2] + boiling_length * self._shares[3]

    def length_terms(self, heating_length: Number, boiling_length: Number) -> list[Number]:
        """The same for a model's variables."""
        shares = zip(self._shares[2].tolist(), self._shares[3].tolist(), strict=True)
        return [heating * heating_length + boiling * boiling_length for heating, boiling in shares]

    def heating_mean(self, values: Sequence[Number]) -> Number:
        """The mean over the heating zone."""
        return sum(weight * value for weight, value in zip(HEATING_WEIGHTS, values, strict=False))

    def integral(self, values: Sequence[Number], heating_length: Number, boiling_length: Number) -> Number:
        """The integral over the whole tube."""
        boiling_mean = sum(w * value for w, value in zip(self._shares[3].tolist(), values, strict=True) if w)
        return heating_length * self.heating_mean(values) + boiling_length * boiling_mean
