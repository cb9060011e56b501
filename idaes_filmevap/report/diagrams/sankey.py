"""The heat as a Sankey diagram: one trunk down the page, joined from the left and left to the right.

Each side hands out its rows from the top down, so no two branches or labels can meet.
"""

from itertools import groupby

from idaes_filmevap.report import palette
from idaes_filmevap.report.columns import Display, amount
from idaes_filmevap.report.diagrams.drawing import LINE, Drawing, Point, polygon, rectangle, shortened
from idaes_filmevap.report.diagrams.heat_flows import HeatFlow, heat_cascade
from idaes_filmevap.results.result import Result

_TRUNK = 160.0
"""The width of all the heat that enters."""
_BEND, _REACH, _TIP, _SPACE = 8.0, 46.0, 7.0, 4.0
_THINNEST, _LONGEST_NAME = 1.0, 200
_TRUNK_COLOUR = palette.tint(palette.STEAM, 0.62)
_COLOURS = {
    "steam": _TRUNK_COLOUR,
    "user": palette.tint(palette.STEAM, 0.36),
    "juice": palette.tint(palette.JUICE, 0.7),
    "water": palette.tint(palette.WATER, 0.6),
    "machine": palette.tint(palette.POWER, 0.55),
    "loss": palette.LOSS,
}


def sankey_diagram(result: Result, display: Display) -> Drawing:
    flows = heat_cascade(result)
    layout = _Layout(_TRUNK / sum(flow.heat for flow in flows if flow.heat > 0 and flow.kind != "effect"), display)
    for stage, group in groupby(flows, lambda flow: flow.stage if flow.kind == "effect" else None):
        together = list(group)
        if stage is not None:
            layout.cross(together)
            continue
        for flow in together:
            (layout.join if flow.heat > 0 else layout.leave)(flow)
    return layout.finish()


class _Layout:
    def __init__(self, scale: float, display: Display) -> None:
        self.scale, self.display = scale, display
        self.canvas = Drawing("Sankey diagram of the heat")
        self.left = self.right = _TRUNK
        self.y = self.free_left = self.free_right = 0.0
        self.left_edge: list[Point] = []
        self.right_edge: list[Point] = []

    def _text(self, flow: HeatFlow) -> str:
        return f"{shortened(flow.name, _LONGEST_NAME)}: {amount('heat_kW', abs(flow.heat), self.display)}"

    def join(self, flow: HeatFlow) -> None:
        width = flow.heat * self.scale
        band, row = max(width, _THINNEST), max(width, LINE)
        middle = max(self.free_left + row / 2, self.y - _BEND - band / 2)
        top, foot = middle - band / 2, middle + band / 2
        self.y, self.free_left = foot + _BEND, middle + row / 2 + _SPACE
        outer, tail = _BEND + band, -_REACH
        self.canvas.areas.append((
            f"M{tail} {top:.1f}H{self.left - outer:.1f}A{outer:.1f} {outer:.1f} 0 0 1 {self.left:.1f} {self.y:.1f}v1"
            f"h{-band:.1f}v-1a{_BEND} {_BEND} 0 0 0 {-_BEND} {-_BEND}H{tail}"
            f"L{tail + min(_TIP, band):.1f} {middle:.1f}Z",
            _COLOURS[flow.kind],
        ))  # fmt: skip
        self.canvas.label(tail - 6, middle - LINE / 2, self._text(flow), anchor="end")
        self.left_edge += [(self.left, self.y), (self.left - width, self.y)]
        self.right_edge = self.right_edge or [(self.right, self.y)]
        self.left -= width

    def leave(self, flow: HeatFlow) -> None:
        width = -flow.heat * self.scale
        band, row = max(width, _THINNEST), max(width, LINE)
        middle = max(self.free_right + row / 2, self.y + _SPACE + _BEND + band / 2)
        top, foot = middle - band / 2, middle + band / 2
        self.y, self.free_right = top - _BEND, middle + row / 2 + _SPACE
        outer, neck = _BEND + band, _TRUNK + _REACH - _TIP
        self.canvas.areas.append((
            f"M{self.right:.1f} {self.y - 1:.1f}v1a{_BEND} {_BEND} 0 0 0 {_BEND} {_BEND}H{neck}"
            f"v-2L{neck + _TIP} {middle:.1f}L{neck} {foot + 2:.1f}v-2H{self.right + _BEND:.1f}"
            f"A{outer:.1f} {outer:.1f} 0 0 1 {self.right - band:.1f} {self.y:.1f}v-1Z",
            _COLOURS[flow.kind],
        ))  # fmt: skip
        self.canvas.label(neck + _TIP + 6, middle - LINE / 2, self._text(flow))
        self.right_edge += [(self.right, self.y), (self.right - width, self.y)]
        self.right -= width

    def cross(self, duties: list[HeatFlow]) -> None:
        """The heating surfaces of one stage, as bars across the trunk that are each as wide as their duty."""
        start = self.left
        for flow in duties:
            y, end = max(self.y + 12, self.free_left + LINE / 2 + _SPACE), start + max(flow.heat * self.scale, 1)
            self.canvas.marks.append((rectangle(-_REACH, y - 0.4, start, y + 0.4), palette.LOSS))
            self.canvas.marks.append((rectangle(start, y - 2.5, end, y + 2.5), palette.INK))
            self.canvas.label(-_REACH - 6, y - LINE / 2, self._text(flow), bold=True, anchor="end")
            self.y, self.free_left, start = y + 6, y + LINE / 2 + _SPACE, end

    def finish(self) -> Drawing:
        outline = polygon(*self.left_edge, (self.left, self.y), *reversed(self.right_edge))
        self.canvas.areas.append((outline, _TRUNK_COLOUR))
        self.canvas.extent = [(0.0, 0.0), (_TRUNK, max(self.free_left, self.free_right))]
        return self.canvas
