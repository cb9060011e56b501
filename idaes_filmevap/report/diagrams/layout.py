"""Placing cards in rows, and leading pipes between them so that none can cross a card.

All text is inside the cards. Pipes leave a card at its foot and enter at its top. They run level only in the channels
between the rows, each net on a track of its own, and they pass a row through a narrow slot that stands among its cards.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression, linprog
from scipy.sparse import lil_array

from idaes_filmevap.report.diagrams.drawing import Drawing

_GAP, _SLOT_GAP, _TRACK, _CLEARANCE = 14.0, 11.0, 7.0, 13.0
_WIDEST_ROW = 960.0
_SWEEPS = 12
_WEIGHT_OF_WIDTH = 0.5


@dataclass(eq=False)
class Node:
    """A card or, if it has no size, a slot. The layout sets ``left`` and ``top``."""

    row: int
    width: float = 0.0
    height: float = 0.0
    order: float = 0.0
    """Where it starts among its row: lower is further left."""
    left: float = 0.0
    top: float = 0.0


class Pin(NamedTuple):
    """A place on a node's top or foot, by its distance from the left edge."""

    node: Node
    offset: float = 0.0

    @property
    def x(self) -> float:
        return round(self.node.left + self.offset)


@dataclass(eq=False)
class Net:
    """A pipe from the foot of one card to the tops of others. Each target has a weight: how straight to run to it."""

    colour: str
    source: Pin
    targets: list[tuple[Pin, float]] = field(default_factory=list)
    slots: dict[int, Node] = field(default_factory=dict)
    """By row."""


Tie = tuple[Pin, Pin, float]
"""Two pins that should stand one over the other, and how much that matters."""


class _Run(NamedTuple):
    """A net within one channel, with its pins on the row above and on the row below."""

    net: Net
    above: list[Pin]
    below: list[Pin]

    @property
    def span(self) -> tuple[float, float]:
        places = [pin.x for pin in (*self.above, *self.below)]
        return min(places), max(places)


def lay_out(nodes: list[Node], nets: list[Net], canvas: Drawing) -> None:
    """Give every node its place, and draw the pipes."""
    rows = _wrapped(nodes)
    for net in nets:
        _add_slots(net, rows)
    _put_in_order(rows, _ties(_runs(nets)))
    _untwist(nets)
    runs = _runs(nets)
    _straighten(rows, _ties(runs))
    y = 0.0
    for number in range(len(rows) + 1):  # channel n lies above row n
        tracks = _tracks(runs[number])
        first = y + _CLEARANCE - 4
        y += 2 * _CLEARANCE + _TRACK * max(tracks.values(), default=-1) if runs[number] else 0.0
        for node in rows[number] if number < len(rows) else []:
            node.top = y
        for place, run in enumerate(runs[number]):
            _draw(run, first + _TRACK * tracks[place], canvas)
        y += max((node.height for node in rows[number]), default=0.0) if number < len(rows) else 0.0


def _wrapped(nodes: list[Node]) -> list[list[Node]]:
    """Number the rows from 0 without gaps, and break one that is too wide for a page."""
    rows: list[list[Node]] = []
    for number in sorted({node.row for node in nodes}):
        rows.append([])
        for node in sorted((node for node in nodes if node.row == number), key=lambda node: node.order):
            if rows[-1] and sum(each.width + _GAP for each in rows[-1]) + node.width > _WIDEST_ROW:
                rows.append([])
            rows[-1].append(node)
    for number, row in enumerate(rows):
        for node in row:
            node.row = number
    return rows


def _add_slots(net: Net, rows: list[list[Node]]) -> None:
    channels = [net.source.node.row + 1, *(pin.node.row for pin, _ in net.targets)]
    # A pipe to or from a card at the side keeps to that side.
    side = max((net.source.node.order, *(pin.node.order for pin, _ in net.targets)), key=abs)
    for number in range(min(channels), max(channels)):
        net.slots[number] = Node(number, order=side)
        rows[number].append(net.slots[number])


def _runs(nets: list[Net]) -> dict[int, list[_Run]]:
    runs: dict[int, list[_Run]] = defaultdict(list)
    for net in nets:
        own: dict[int, _Run] = defaultdict(lambda net=net: _Run(net, [], []))  # type: ignore[misc]
        own[net.source.node.row + 1].above.append(net.source)
        for pin, _ in net.targets:
            own[pin.node.row].below.append(pin)
        for number, slot in net.slots.items():
            own[number].below.append(Pin(slot))
            own[number + 1].above.append(Pin(slot))
        for number, run in own.items():
            runs[number].append(run)
    return runs


def _ties(runs: dict[int, list[_Run]]) -> list[Tie]:
    ties = []
    for run in (run for channel in runs.values() for run in channel):
        weights, (first, *others) = dict(run.net.targets), (*run.above, *run.below)
        for pin in others:
            between_slots = 2.0 if not first.node.width and not pin.node.width else 0.0
            ties.append((first, pin, weights.get(pin) or max(between_slots, *weights.values())))
    return ties


def _put_in_order(rows: list[list[Node]], ties: list[Tie]) -> None:
    """Move each node toward what it is joined to, row by row, and let it pass its neighbours."""
    pulls: dict[Node, list[Tie]] = defaultdict(list)
    for one, other, weight in ties:
        pulls[one.node].append((one, other, weight))
        pulls[other.node].append((other, one, weight))
    for row in rows:
        _pack(row, dict.fromkeys(row, (0.0, 1.0)))
    for sweep in range(_SWEEPS):
        for row in rows if sweep % 2 == 0 else reversed(rows):
            wishes = {node: _wish(node, pulls[node], is_first=sweep == 0) for node in row}
            row.sort(key=lambda node: wishes[node][0] + node.width / 2 + node.order)
            _pack(row, wishes)


def _untwist(nets: list[Net]) -> None:
    """Hand out a card's inlets of one colour from left to right, in the order in which their pipes arrive."""
    arrivals: dict[tuple[Node, str], list[tuple[float, Net, int]]] = defaultdict(list)
    for net in nets:
        for place, (pin, _) in enumerate(net.targets):
            slot = net.slots.get(pin.node.row - 1) or net.slots.get(pin.node.row)
            arrivals[pin.node, net.colour].append((slot.left if slot else net.source.x, net, place))
    for arriving in arrivals.values():
        pins = sorted((net.targets[place][0] for _, net, place in arriving), key=lambda pin: pin.offset)
        for pin, (_, net, place) in zip(pins, sorted(arriving, key=lambda each: each[0]), strict=True):
            net.targets[place] = pin, net.targets[place][1]


def _straighten(rows: list[list[Node]], ties: list[Tie]) -> None:
    """Keep the order, and find the places with the least weighted length of level pipe: a linear program."""
    place = {node: n for n, node in enumerate(node for row in rows for node in row)}
    width = len(place) + len(ties)  # the variables are each left edge, each tie's length, and the whole width
    rules: list[tuple[list[tuple[int, float]], float]] = []
    for n, (one, other, _) in enumerate(ties, len(place)):
        for sign in (1, -1):
            terms = [(place[one.node], sign), (place[other.node], -sign), (n, -1.0)]
            rules.append((terms, sign * (other.offset - one.offset)))
    for row in rows:
        rules += [([(place[a], 1.0), (place[b], -1.0)], -_room(a, b)) for a, b in pairwise(row)]
        rules.append(([(place[row[-1]], 1.0), (width, -1.0)], -row[-1].width))
    matrix = lil_array((len(rules), width + 1))
    for number, (terms, _) in enumerate(rules):
        for column, factor in terms:
            matrix[number, column] += factor
    weights = [0.0] * len(place) + [weight for _, _, weight in ties] + [_WEIGHT_OF_WIDTH]
    narrowest = max(sum(_room(a, b) for a, b in pairwise(row)) + row[-1].width for row in rows)
    bounds = [(0, None)] * width + [(0, max(narrowest + 1, _WIDEST_ROW))]
    found = linprog(weights, matrix.tocsr(), [bound for _, bound in rules], bounds=bounds)
    for node, n in place.items():
        node.left = round(found.x[n] + 1e-6)


def _room(one: Node, other: Node) -> float:
    """From one node's left edge to that of the next."""
    return one.width + (_GAP if one.width and other.width else _SLOT_GAP)


def _wish(node: Node, pulls: list[Tie], is_first: bool) -> tuple[float, float]:
    """The left edge that makes its strongest pipes straight, and how much that matters."""
    pulls = [pull for pull in pulls if pull[1].node.row < node.row] if is_first else pulls
    pulls = [pull for pull in pulls if pull[1].node is not node]
    if not pulls:
        return node.left, 0.01
    places, weights = np.array(
        [(other.node.left + other.offset - own.offset, weight) for own, other, weight in pulls]
    ).T
    order = np.argsort(places, kind="stable")
    median = order[np.searchsorted(np.cumsum(weights[order]), weights.sum() / 2)]
    return float(places[median]), float(weights.sum()) ** 2


def _pack(row: list[Node], wishes: dict[Node, tuple[float, float]]) -> None:
    """The places nearest to the wishes that keep the order and the gaps."""
    starts = np.cumsum([0.0, *(_room(one, other) for one, other in pairwise(row))])
    places, weights = np.array([wishes[node] for node in row]).T
    for node, left in zip(row, isotonic_regression(places - starts, weights=weights).x + starts, strict=True):
        node.left = float(left)


def _tracks(runs: list[_Run]) -> dict[int, int]:
    """A track for each run of a channel. One that comes down where another goes on down must turn off above it."""

    def is_over(one: _Run, other: _Run) -> bool:
        return any(abs(upper.x - lower.x) < 5 for upper in one.above for lower in other.below)

    def is_beside(one: _Run, other: _Run) -> bool:
        return one.span[0] < other.span[1] + _SLOT_GAP and other.span[0] < one.span[1] + _SLOT_GAP

    tracks: dict[int, int] = {}
    # Those that turn back to their own row keep close to it.
    waiting = sorted(range(len(runs)), key=lambda n: (bool(runs[n].below) - bool(runs[n].above), np.ptp(runs[n].span)))
    while waiting:
        free = (n for n in waiting if not any(is_over(runs[m], runs[n]) for m in waiting if m != n))
        waiting.remove(chosen := next(free, waiting[0]))
        run = runs[chosen]
        taken = {track for n, track in tracks.items() if np.ptp(runs[n].span) and is_beside(runs[n], run)}
        highest = max((track + 1 for n, track in tracks.items() if is_over(runs[n], run)), default=0)
        tracks[chosen] = next(t for t in range(highest, 2 * len(runs) + 1) if t not in taken) if np.ptp(run.span) else 0
    return tracks


def _draw(run: _Run, y: float, canvas: Drawing) -> None:
    colour, (left, right) = run.net.colour, run.span
    if left == right and len(run.above) == len(run.below) == 1:
        (upper,), (lower,) = run.above, run.below
        canvas.pipe(
            colour, (left, upper.node.top + upper.node.height), (left, lower.node.top), arrow=bool(lower.node.width)
        )
        return
    for pin in run.above:
        canvas.pipe(colour, (pin.x, pin.node.top + pin.node.height), (pin.x, y), arrow=False)
    for pin in run.below:
        canvas.pipe(colour, (pin.x, y), (pin.x, pin.node.top), arrow=bool(pin.node.width))
    if left < right:
        canvas.pipe(colour, (left - 0.9, y), (right + 0.9, y), arrow=False)
        places = [pin.x for pin in (*run.above, *run.below)]
        canvas.joints += [((x, y), colour) for x in set(places) if left < x < right or places.count(x) > 1]
