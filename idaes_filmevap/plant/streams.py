"""The streams of a plant while it is being wired. Nothing here imports IDAES."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from idaes_filmevap.correlations.maths import Number
from idaes_filmevap.readers import Component

if TYPE_CHECKING:
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance

JUICE, VAPOUR, CONDENSATE, COOLING_WATER = "juice", "vapour", "condensate", "cooling water"


def state_of(port: Component) -> Component:
    """The state block behind a port."""
    # A port's members are references, and each look-up in one costs as much as reading a hundred variables.
    if "filmevap_state" not in vars(port):
        port.filmevap_state = (port.pressure[0].parent_block(),)
    return port.filmevap_state[0]


def fix_if_given(variable: Component, number: float | None) -> None:
    """Fix a variable at a number, or free it if there is none."""
    variable.fixed = number is not None
    if number is not None and number != variable.value:
        variable.set_value(float(number), skip_validation=True)


class RoughStream(NamedTuple):
    """A stream of the rough balance, in kg/s and K. For water and steam, the temperature is that of saturation."""

    flow: Number
    temperature: Number
    solids: Number = 0.0

    def with_flow(self, flow: Number) -> RoughStream:
        """A part of this stream."""
        return RoughStream(flow, self.temperature, self.solids * flow / (self.flow + 1e-12))

    @staticmethod
    def mixed(streams: Sequence[RoughStream]) -> RoughStream:
        """These streams together."""
        if len(streams) == 1:
            return streams[0]
        weights = [abs(stream.flow) + 1e-12 for stream in streams]
        temperature = sum(w * stream.temperature for w, stream in zip(weights, streams, strict=True)) / sum(weights)
        return RoughStream(sum(each.flow for each in streams), temperature, sum(each.solids for each in streams))


Start: TypeAlias = "Callable[[RoughBalance], RoughStream]"
"""A stream's start values, from the solved rough balance."""


def share_of(start: Start, share: float) -> Start:
    """The start values of a fixed part of a stream."""
    return lambda rough: start(rough).with_flow(share * start(rough).flow)


class Outlet(NamedTuple):
    """A port that is waiting to be connected, and what flows from it."""

    port: Component
    kind: str
    name: str
    start: Start
    account: str | None = None
    """For a stream that comes from outside, its line in the energy account."""

    @property
    def state(self) -> Component:
        return state_of(self.port)


class Branch(NamedTuple):
    """One of the streams into which a splitter divides."""

    name: str
    start: Start
