"""The heat as a Sankey diagram: one trunk down the page, joined from the left and left to the right.

Each side hands out its rows from the top down, so no two branches or labels can meet.
"""

from idaes_filmevap.report import palette
from idaes_filmevap.report.columns import amount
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


def sankey_diagram(result: Result, units: str = "metric") -> Drawing:
    flows = heat_cascade(result)
    layout = _Layout(_TRUNK / sum(flow.heat for flow in flows if flow.heat > 0 and flow.kind != "effect"), units)
    for flow in flows:
        (layout.cross if flow.kind == "effect" else layout.join if flow.heat > 0 else layout.leave)(flow)
    return layout.finish()


class _Layout:
    def __init__(self, scale: float, units: str) -> None:
        self.scale, self.units = scale, units
        self.canvas = Drawing("Sankey diagram of the heat")
        self.left = self.right = _TRUNK
        self.y = self.free_left = self.free_right = 0.0
        self.left_edge: list[Point] = []
        self.right_edge: list[Point] = []

    def _text(self, flow: HeatFlow) -> str:
        return f"{shortened(flow.name, _LONGEST_NAME)}: {amount('heat_kW', abs(flow.heat), self.units)}"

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

    def cross(self, flow: HeatFlow) -> None:
        """An effect's heating surface, as a bar across the trunk."""
        y = max(self.y + 12, self.free_left + LINE / 2 + _SPACE)
        self.canvas.marks.append((rectangle(-_REACH, y - 0.4, self.left, y + 0.4), palette.LOSS))
        self.canvas.marks.append((rectangle(self.left, y - 2.5, max(self.right, self.left + 1), y + 2.5), palette.INK))
        self.canvas.label(-_REACH - 6, y - LINE / 2, self._text(flow), bold=True, anchor="end")
        self.y, self.free_left = y + 8, y + LINE / 2 + _SPACE

    def finish(self) -> Drawing:
        outline = polygon(*self.left_edge, (self.left, self.y), *reversed(self.right_edge))
        self.canvas.areas.append((outline, _TRUNK_COLOUR))
        self.canvas.extent = [(0.0, 0.0), (_TRUNK, max(self.free_left, self.free_right))]
        return self.canvas
