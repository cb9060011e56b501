"""Putting the headers of a station, or the parts on its juice's way, each after those that feed it."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from graphlib import TopologicalSorter


def in_order(sources: Mapping[str, Iterable[str]]) -> tuple[str, ...]:
    """Order names so that each follows its sources. Raises ``graphlib.CycleError`` if they form a circle."""
    return _in_order(tuple([(name, tuple(own)) for name, own in sources.items()]))


@lru_cache(maxsize=256)  # every point of a sweep asks again
def _in_order(sources: tuple[tuple[str, tuple[str, ...]], ...]) -> tuple[str, ...]:
    return tuple(TopologicalSorter(dict(sources)).static_order())
