"""The points of a sweep, and the order in which they are visited. Nothing here imports IDAES."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.files import change_case
from idaes_filmevap.case.value_types import read_whole
from idaes_filmevap.errors import CaseError
from idaes_filmevap.studies.sweeps.variations import MOST_POINTS, Variation, read_variations, rounded, spaced

Vary = str | Iterable[str] | Mapping[str, Any]
Values = tuple[Any, ...]
_LARGEST_SEED = 2**32 - 1


class Plan:
    """A grid, in which the last input changes fastest, or a Latin hypercube sample. Points are numbered from 0."""

    def __init__(self, vary: Vary, samples: int | None = None, seed: int = 0) -> None:
        self.variations = read_variations(_pairs(vary))
        self.seed = None if samples is None else _setting("seed", seed, 0, _LARGEST_SEED)
        self.count = self._grid_size() if samples is None else _setting("samples", samples, 1, MOST_POINTS)
        self._draws: np.ndarray | None = None

    @property
    def is_sample(self) -> bool:
        return self.seed is not None

    def values(self, number: int) -> Values:
        """A point's inputs, each in its own unit."""
        if self.is_sample:
            draws = zip(self.variations, self._sample()[number].tolist(), strict=True)
            return tuple(each.values[int(draw)] if each.values else rounded(draw) for each, draw in draws)
        values = []
        for variation in reversed(self.variations):
            number, place = divmod(number, len(variation.values))
            values.append(variation.values[place])
        return tuple(reversed(values))

    def route(self) -> Iterator[int]:
        """Every point's number, in an order that keeps to one compiled model and takes short steps."""
        axes = sorted(range(len(self.variations)), key=lambda axis: not self.variations[axis].changes_model)
        if self.is_sample:
            return map(int, np.lexsort(self._sample()[:, axes[::-1]].T))
        sizes = [len(variation.values) for variation in self.variations]
        return _to_and_fro([(sizes[axis], math.prod(sizes[axis + 1 :])) for axis in axes], self.count)

    def probes(self) -> Iterator[dict[str, object]]:
        """The changes of a few points from all over the sweep."""
        return (changes_at(self.variations, self.values(number)) for number in spaced(self.count))

    def check(self, case: Case) -> None:
        """Refuse a sweep whose points are all refused for a reason that their values do not alter."""
        reasons = set()
        for changes in self.probes():
            try:
                change_case(case, changes)
            except CaseError as error:
                reasons.add(str(error))
            else:
                return
        if len(reasons) == 1:
            raise CaseError(reasons.pop())

    def _grid_size(self) -> int:
        for variation in self.variations:
            if variation.uniform:
                raise CaseError(f"{variation.key}: add the number of points, as in FIRST..LAST:11, or give --samples")
            if variation.normal:
                raise CaseError(f"{variation.key}: a distribution needs a number of samples, as in --samples 200")
        count = math.prod(len(variation.values) for variation in self.variations)
        if count > MOST_POINTS:
            raise CaseError(f"the grid has {count:,} points, and the limit is {MOST_POINTS:,}; use fewer, or --samples")
        return count

    def _sample(self) -> np.ndarray:
        """A row for each point. A column holds numbers, or places in a list of values."""
        if self._draws is None:
            from scipy.stats import qmc

            shares = qmc.LatinHypercube(len(self.variations), seed=self.seed).random(self.count)
            self._draws = np.column_stack(list(map(_quantiles, self.variations, shares.T)))
        return self._draws


def changes_at(variations: Iterable[Variation], values: Values) -> dict[str, object]:
    """A point as the argument of ``change_case``."""
    return {variation.key: variation.setting(value) for variation, value in zip(variations, values, strict=True)}


def _pairs(vary: Vary) -> Iterator[tuple[str, Any]]:
    if isinstance(vary, Mapping):
        yield from vary.items()
        return
    for text in [vary] if isinstance(vary, str) else vary:
        key, equals, values = (part.strip() for part in text.partition("="))
        if not key or not equals:
            raise CaseError(f"\"{text}\" is not KEY=VALUES; write for example 'feed.flow=150 t/h..250 t/h:11'")
        yield key, values


def _setting(name: str, value: Any, low: int, high: int) -> int:
    try:
        return read_whole(value, low, high)
    except CaseError:
        raise CaseError(f"{name} must be a whole number from {low} to {high:,}") from None


def _quantiles(variation: Variation, shares: np.ndarray) -> np.ndarray:
    from scipy.stats import norm

    if variation.normal:
        return norm.ppf(shares, *variation.normal)
    if variation.uniform:
        first, last = variation.uniform
        return first + (last - first) * shares
    return np.minimum(np.floor(shares * len(variation.values)), len(variation.values) - 1)


def _to_and_fro(axes: list[tuple[int, int]], count: int) -> Iterator[int]:
    """Cross a grid as a plough does, so that each step moves one axis by one place.

    Args:
        axes: The size and the stride of each, slowest first.
    """
    for step in range(count):
        number, sweeps = 0, step
        for size, stride in reversed(axes):
            sweeps, place = divmod(sweeps, size)
            number += stride * (size - 1 - place if sweeps % 2 else place)
        yield number
