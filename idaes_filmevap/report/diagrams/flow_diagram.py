"""The plant as a flow diagram, with the steam running down the page.

Nothing can overlap, because each kind of thing has a column of its own, as wide as its widest label, and each
effect a row as tall as its contents. From the left: the juice's lanes, its values, the effects, their condensate,
the flash drums, the users of each vapour, and the lanes of recompressed vapour.
"""

from itertools import pairwise

from idaes_filmevap.report.diagrams.drawing import LINE, Box, Drawing, card_height, card_width, rectangle, text_width
from idaes_filmevap.report.diagrams.flow_labels import FlowLabels, Lines, machine_targets
from idaes_filmevap.report.palette import INK, JUICE, MUTED, POWER, STEAM, WATER, tint
from idaes_filmevap.results.result import Result

_LANE, _GAP = 10, 22
_BUNDLE = 36
"""The width of the tube bundle that is drawn in each effect."""
_TRAIN_WIDTH = 790
_INLET, _OUTLET = 16, 8
"""The juice's nozzles, from the top and from the foot of an effect."""


def flow_diagram(result: Result, units: str = "metric") -> Drawing:
    return _Layout(result, units).draw()


def _juice_lanes(path: list[int], is_parallel: bool) -> list[int]:
    """A lane for the feed, for each transfer and for the product; 0 is nearest the effects. Short runs go inside."""
    if is_parallel:
        return [0, 1]
    # Effect n's inlet is at height 2n and its outlet at 2n + 1.
    ends = [0, *(2 * n + side for n in path for side in (0, 1)), 2 * len(path) + 2]
    runs = [(min(pair), max(pair)) for pair in zip(ends[::2], ends[1::2], strict=True)]
    lanes: dict[tuple[int, int], int] = {}
    for top, foot in sorted(runs, key=lambda run: run[1] - run[0]):
        taken = {lane for (above, below), lane in lanes.items() if above < foot and top < below}
        lanes[top, foot] = min(set(range(len(runs))) - taken)
    return [lanes[run] for run in runs]


class _Layout:
    def __init__(self, result: Result, units: str) -> None:
        self.case, self.say = result.case, FlowLabels(result, units)
        self.canvas = Drawing("Flow diagram of the plant")
        self.numbers = range(1, self.case.plant.effects + 1)
        self.targets = machine_targets(result)
        self.bodies: dict[int, Box] = {}
        self.machines: dict[str, Box] = {}
        self.returns: dict[str, float] = {}
        """The height at which each machine's discharge joins the steam."""
        self.users_foot = 0.0
        self._set_columns()

    def _set_columns(self) -> None:
        say, numbers = self.say, self.numbers
        lanes = _juice_lanes(self.case.path, self.case.is_parallel)
        self.lanes = [_LANE * (max(lanes) - lane + 1.5) for lane in lanes]
        juice = max(text_width(line) for n in numbers for line in [*say.juice_out(n), say.juice_in(n)])
        self.juice_width = max(max(self.lanes) + juice, *map(card_width, [say.juice("Feed"), *say.product_train()]))
        self.left = self.juice_width + 18
        self.body_width = max(
            *(card_width(say.effect(n)) + _BUNDLE for n in numbers),
            *(card_width([*say.vapour(n), say.chest(n)]) + _BUNDLE / 2 for n in numbers),
            *map(card_width, [say.steam(), say.condenser()]),
        )
        self.right = self.left + self.body_width
        self.spine = self.right - _BUNDLE / 2 - 3
        drains = [line for n in numbers for line in ("Condensate", say.flow(f"Condensate of Effect {n}"), say.vent(n))]
        self.drums_left = self.right + max(map(text_width, drains)) + 16
        drums = [lines for n in numbers if say.flash(n) for lines in (say.flash(n), self._drained(n))]
        self.drum_width = max(map(card_width, drums), default=0.0)
        self.users_left = self.drums_left + self.drum_width + (28 if drums else 20)
        users = [lines for level in (0, *numbers) for lines in say.takers(level).values()]
        self.user_width = max(map(card_width, users), default=0.0)

    def _drained(self, n: int) -> Lines:
        return ["Condensate", self.say.flow(f"Water from Flash {n}")]

    def draw(self) -> Drawing:
        feed_foot, top = self._feed_train()
        self.users_foot = top
        above = self.canvas.card(self.left, top, self.body_width, self.say.steam(), STEAM)
        for n in self.numbers:
            top = self._header(n - 1, above.bottom)
            self.canvas.label(self.spine - 9, top - LINE - 3, self.say.chest(n), MUTED, anchor="end")
            above = self.bodies[n] = self._effect(n, top)
        top = self._header(len(self.numbers), above.bottom)
        self._condenser(top)
        self._condensate()
        self._recompression()
        self._juice(feed_foot, top)
        self._product_train(top)
        return self.canvas

    def _feed_train(self) -> tuple[float, float]:
        """Runs across the top, and wraps like text. Returns where the feed's lane and the steam begin."""
        feed, *heaters = self.say.feed_train()
        last = self.canvas.card(0, 0, self.juice_width, feed, JUICE)
        if not heaters:
            return last.bottom, 0.0
        for lines in heaters:
            width = card_width(lines)
            if last.right + _GAP + width <= _TRAIN_WIDTH:
                box = self.canvas.card(last.right + _GAP, last.top, width, lines, JUICE)
                self.canvas.pipe(JUICE, (last.right, last.middle), (box.left, last.middle))
            else:
                box = self.canvas.card(self.left, last.bottom + 26, width, lines, JUICE)
                self._turn_back(last, box.left + 20)
                self.canvas.pipe(JUICE, (box.left + 20, last.bottom + 11), (box.left + 20, box.top))
            last = box
        self._turn_back(last, self.lanes[0])
        return last.bottom + 11, last.bottom + 26

    def _turn_back(self, card: Box, to: float) -> None:
        x, y = card.right - 20, card.bottom + 11
        self.canvas.pipe(JUICE, (x, card.bottom), (x, y), (to, y), (to, y + 5), arrow=False)

    def _header(self, level: int, top: float) -> float:
        """A vapour on its way down, with its users. Returns the top of the unit that it enters."""
        canvas, takers = self.canvas, self.say.takers(level)
        foot = top + (56 if level else 30)
        if level:
            name, state = self.say.vapour(level)
            canvas.label(self.spine - 9, top + 4, name, STEAM, bold=True, anchor="end")
            canvas.label(self.spine - 9, top + 4 + LINE, state, INK, anchor="end")
        branch = max(top + (32 if level else 14), self.users_foot + 24)
        if takers:
            self._users(takers, branch)
            foot = max(foot, branch + 22)
        for machine in (label for label, target in self.targets.items() if target == level + 1):
            self.returns[machine] = max(foot - 18, self.users_foot + 12)
            self.users_foot = self.returns[machine] + 4
            foot = self.returns[machine] + 22
        canvas.pipe(STEAM, (self.spine, top), (self.spine, foot))
        if takers:
            canvas.joints.append(((self.spine, branch), STEAM))
        return foot

    def _users(self, takers: dict[str, Lines], branch: float) -> None:
        riser, top = self.users_left - 15, branch - 18
        for label, lines in takers.items():
            is_machine = label in self.targets
            box = self.canvas.card(self.users_left, top, self.user_width, lines, POWER if is_machine else STEAM)
            self.canvas.pipe(STEAM, (self.spine, branch), (riser, branch), (riser, top + 18), (box.left, top + 18))
            if is_machine:
                self.machines[label] = box
            self.users_foot, top = box.bottom, box.bottom + 5

    def _effect(self, n: int, top: float) -> Box:
        box = self.canvas.card(self.left, top, self.body_width, self.say.effect(n), INK)
        left, foot = self.spine - 13, box.bottom - 7
        self.canvas.marks.append((rectangle(left, top + 7, left + 26, foot), tint(STEAM, 0.3)))
        tubes = (rectangle(x, top + 7, x + 2, foot) for x in (left + 3 + 6 * place for place in range(4)))
        self.canvas.marks.append(("".join(tubes), JUICE))
        return box

    def _condenser(self, top: float) -> None:
        box = self.canvas.card(self.left, top, self.body_width, self.say.condenser(), WATER)
        if lines := self.say.cooling_water():
            below_users = max(top, self.users_foot + 8) if self._reaches_users(lines) else top
            water = self.canvas.card(self.right + 30, below_users, card_width(lines), lines, WATER)
            turn = self.right + 16
            corners = [(water.left, water.middle), (turn, water.middle), (turn, box.middle), (box.right, box.middle)]
            self.canvas.pipe(WATER, *corners)

    def _reaches_users(self, lines: Lines) -> bool:
        return self.right + 30 + card_width(lines) > self.users_left - 22

    def _condensate(self) -> None:
        canvas, say, above = self.canvas, self.say, None
        for n, body in self.bodies.items():
            y, flash = body.top + 2 * LINE + 4, say.flash(n)
            canvas.label(body.right + 6, body.top, "Condensate", MUTED)
            canvas.label(body.right + 6, body.top + LINE, say.flow(f"Condensate of Effect {n}"), WATER)
            if vent := say.vent(n):
                canvas.label(body.right + 6, y + 6, vent, MUTED)
            canvas.pipe(WATER, (body.right, y), (self.drums_left - (0 if flash else 24), y))
            if not flash and above is None:
                continue
            lines = flash or self._drained(n - 1)
            drum = canvas.card(self.drums_left, y - card_height(lines) / 2, self.drum_width, lines, WATER)
            if above is not None:
                canvas.pipe(WATER, (drum.right - 18, above.bottom), (drum.right - 18, drum.top))
            if flash:
                x, join = drum.left + 18, body.bottom + 14
                canvas.pipe(STEAM, (x, drum.bottom), (x, join), (self.spine + 2, join))
            above = drum if flash else None

    def _recompression(self) -> None:
        for place, (label, box) in enumerate(self.machines.items(), 1):
            lane, y = box.right + 12 * place, self.returns[label]
            self.canvas.pipe(POWER, (box.right, box.middle), (lane, box.middle), (lane, y), (self.spine + 2, y))

    def _juice(self, feed_foot: float, product_top: float) -> None:
        canvas, x = self.canvas, self.left
        inlets = {n: body.top + _INLET for n, body in self.bodies.items()}
        outlets = {n: body.bottom - _OUTLET for n, body in self.bodies.items()}
        path, feed, product = self.case.path, self.lanes[0], self.lanes[-1]
        fed, drained = (path, path) if self.case.is_parallel else (path[:1], path[-1:])
        for n in fed:
            canvas.pipe(JUICE, (feed, feed_foot), (feed, inlets[n]), (x, inlets[n]))
        for n in drained:
            canvas.pipe(JUICE, (x, outlets[n]), (product, outlets[n]), (product, product_top))
        if self.case.is_parallel:
            canvas.joints += [((feed, inlets[n]), JUICE) for n in path[:-1]]
            canvas.joints += [((product, outlets[n]), JUICE) for n in path[1:]]
            for n in path:
                canvas.label(x - 10, inlets[n] - LINE - 3, self.say.juice_in(n), JUICE, anchor="end")
        else:
            for (source, target), lane in zip(pairwise(path), self.lanes[1:], strict=False):
                start, end = outlets[source], inlets[target]
                canvas.pipe(JUICE, (x, start), (lane, start), (lane, end), (x, end))
        for n in path:
            for place, line in enumerate(self.say.juice_out(n)):
                canvas.label(x - 10, outlets[n] - 3 - (2 - place) * LINE, line, JUICE, anchor="end")

    def _product_train(self, top: float) -> None:
        for place, lines in enumerate(self.say.product_train()):
            if place:
                self.canvas.pipe(JUICE, (self.lanes[-1], top - _GAP), (self.lanes[-1], top))
            top = self.canvas.card(0, top, self.juice_width, lines, JUICE).bottom + _GAP
