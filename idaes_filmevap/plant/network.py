"""A station as parts that attach to named vapour headers and pass juice to one another. Nothing here imports IDAES."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import cached_property
from graphlib import CycleError
from typing import TYPE_CHECKING, TypeVar

from idaes_filmevap.case.value_types import CONDENSER, LIVE_STEAM, STEAM
from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.suggestions import suggestion
from idaes_filmevap.plant.equipment.body import BodyPart
from idaes_filmevap.plant.equipment.feed import FeedPart
from idaes_filmevap.plant.equipment.header import HeaderPart
from idaes_filmevap.plant.equipment.part import Part
from idaes_filmevap.plant.equipment.recompression import MachinePart
from idaes_filmevap.plant.juice_route import JuiceRoute
from idaes_filmevap.plant.ordering import in_order

if TYPE_CHECKING:
    from idaes_filmevap.case.case import Case

AnyPart = TypeVar("AnyPart", bound=Part)


class Network:
    """The parts of a case, with every name resolved. Building it refuses connections that make no sense.

    Args:
        tables: The case written body by body, which for a network is the case itself.
        kinds: Each makes its parts in turn, and may look at those that are already made.
    """

    def __init__(self, case: Case, tables: Case, kinds: Sequence[type[Part]]) -> None:
        self.case, self.tables = case, tables
        self.parts: list[Part] = []
        self._of_kind: dict[type[Part], list[Part]] = defaultdict(list)
        self._by_id: dict[str, Part] = {}
        self.givers: dict[str, list[Part]] = defaultdict(list)
        self.takers: dict[str, list[Part]] = defaultdict(list)
        """By a header's name, the parts that feed it, and those that draw on it."""
        self.elevations: dict[Hashable, float] = {}
        """The boiling-point elevations that the bodies have worked out to check the case."""
        for kind in kinds:
            for part in kind.parts_of(self):
                self.add(part)
        self.headers = {header.name: header for header in self.of_kind(HeaderPart)}
        """By name, each after those whose heat it gets."""
        self.juice = JuiceRoute(self)

    def add(self, part: Part) -> None:
        """Take in a part, and attach it to its headers."""
        self.parts.append(part)
        self._by_id[part.id] = part
        for kind in type(part).__mro__:
            self._of_kind[kind].append(part)
        if part.draws:
            self.takers[part.draws].append(part)
        if part.delivers:
            self.givers[part.delivers].append(part)

    def of_kind(self, kind: type[AnyPart]) -> list[AnyPart]:
        """The parts of a class, in the order of the case."""
        return self._of_kind[kind]  # type: ignore[return-value]

    def part(self, part_id: str) -> Part:
        return self._by_id[part_id]

    def joining(self, part: Part) -> list[Part]:
        """The parts whose vapour goes straight into this one."""
        return [each for each in self.parts if each.joins == part.id]

    @property
    def bodies(self) -> list[BodyPart]:
        return self.of_kind(BodyPart)

    @property
    def feeds(self) -> list[FeedPart]:
        return self.of_kind(FeedPart)

    @property
    def machines(self) -> list[MachinePart]:
        """The compressors and ejectors."""
        return self.of_kind(MachinePart)

    @property
    def is_rating(self) -> bool:
        """Whether every body's size is given."""
        sized = [body.table.given_area is not None for body in self.bodies]
        return any(sized) if self.case.plant.equal_areas else all(sized)

    def body_at(self, place: int | str, key: str) -> BodyPart | None:
        """The body that a key names, or None if it names a header."""
        name = str(place)
        is_header = any(name in (body.steam, body.vapour) for body in self.bodies)
        body = None if is_header else next((body for body in self.bodies if body.name == name), None)
        if body is None and isinstance(place, int) and place != LIVE_STEAM and not is_header:
            if self.case.is_chain:
                raise CaseError(f"{key}: there is no effect {place}; plant.effects is {len(self.bodies)}")
            names = dict.fromkeys(name for body in self.bodies for name in (body.name, body.vapour))
            raise CaseError(f'{key}: no body or header is named "{place}"; {suggestion(name, names)}')
        return body

    def vapour_at(self, place: int | str, key: str) -> str:
        """The header that a key names, itself or by the body whose vapour it takes."""
        if body := self.body_at(place, key):
            return body.vapour
        is_last = self.case.is_chain and place == f"V{len(self.bodies)}"
        return STEAM if place == LIVE_STEAM else CONDENSER if is_last else str(place)

    @cached_property
    def depths(self) -> dict[str, int]:
        """For each header, from the hot end down, the most bodies that its heat has passed since it was steam."""
        return self.find_depths()

    def find_depths(self) -> dict[str, int]:
        """Work out the depths from the parts that there are so far. Refuses heat that goes in a circle."""
        falls = [(part, *fall) for part in self.parts for fall in part.falls()]
        above: dict[str, dict[str, None]] = {name: {} for name in (*self.givers, *self.takers)}
        for _, hot, cold in falls:
            above[cold][hot] = None
        try:
            order = in_order(above)
        except CycleError as error:
            circle = error.args[1]
            part, hot, cold = [fall for fall in falls if {fall[1], fall[2]} <= set(circle)][-1]
            raise CaseError(
                f'{part.key}: {part.label} would run backward, from "{hot}" to "{cold}", which is no colder: '
                f"the heat would go in a circle, {' to '.join(circle)}"
            ) from None
        depths = dict.fromkeys(order, 0)
        for part, hot, cold in sorted(falls, key=lambda fall: order.index(fall[1])):
            depths[cold] = max(depths[cold], depths[hot] + isinstance(part, BodyPart))
        return dict(sorted(depths.items(), key=lambda item: (item[1], item[0] != STEAM)))
