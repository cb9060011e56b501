"""A canvas for the diagrams. It knows the room that each label takes, so that a layout can leave that room."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import matplotlib
from matplotlib.ft2font import FT2Font

from idaes_filmevap.report import palette
from idaes_filmevap.report.columns import printable

Point = tuple[float, float]
FONT_SIZE, LINE, PADDING = 11, 14, 7
_MARGIN = 4
_FONTS = {False: "DejaVuSans.ttf", True: "DejaVuSans-Bold.ttf"}
# In ems: an emoji, or a letter that the measuring font lacks; and the narrowest capital but I.
_WIDEST_GLYPH, _NARROWEST_CAPITAL = 1.4, 0.56


@cache
def _advance(character: str, bold: bool) -> float:
    """In ems. Matplotlib's DejaVu Sans is wider than the fonts that the page asks for, so this is an upper bound."""
    font = _font(bold)
    if unicodedata.east_asian_width(character) in "WF" or not font.get_char_index(ord(character)):
        return _WIDEST_GLYPH
    advance = font.load_char(ord(character)).linearHoriAdvance / 65536 / 100
    return max(advance, _NARROWEST_CAPITAL) if character.isupper() else advance


@cache
def _font(bold: bool) -> FT2Font:
    font = FT2Font(str(Path(matplotlib.get_data_path(), "fonts", "ttf", _FONTS[bold])))
    font.set_size(100, 72)
    return font


def text_width(text: str, bold: bool = False) -> float:
    return FONT_SIZE * sum(_advance(character, bold) for character in text)


def shortened(text: str, width: float, bold: bool = False) -> str:
    """One line that fits the width. The tables give the whole name."""
    text = " ".join(printable(text).split())
    if len(text) < width and text_width(text, bold) <= width:
        return text
    text = text[: int(width)]
    while text and text_width(text + "…", bold) > width:
        text = text[:-1]
    return text + "…"


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2


class Label(NamedTuple):
    text: str
    x: float
    anchor: str
    box: Box
    colour: str
    bold: bool


class Card(NamedTuple):
    box: Box
    colour: str
    fill: str


class Pipe(NamedTuple):
    points: Sequence[Point]
    colour: str
    head: str
    """The path of its arrowhead, if it has one."""


def card_width(lines: Sequence[str]) -> float:
    """Of a card whose first line is bold."""
    return max(text_width(line, bold=not place) for place, line in enumerate(lines)) + 2 * PADDING


def card_height(lines: Sequence[str]) -> float:
    return len(lines) * LINE + 8


@dataclass
class Drawing:
    """Shapes in pixels, y downward. ``templates/drawing.svg`` paints them in the order of these fields."""

    description: str
    areas: list[tuple[str, str]] = field(default_factory=list)
    """The path and the colour of each filled shape."""
    pipes: list[Pipe] = field(default_factory=list)
    cards: list[Card] = field(default_factory=list)
    marks: list[tuple[str, str]] = field(default_factory=list)
    """Filled shapes that lie over the cards."""
    joints: list[tuple[Point, str]] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    extent: list[Point] = field(default_factory=list)
    """Points that the frame must hold for the sake of the filled shapes."""

    def label(
        self, x: float, top: float, text: str, colour: str = palette.INK, *, bold: bool = False, anchor: str = "start"
    ) -> None:
        width = text_width(text, bold)
        left = x - width if anchor == "end" else x
        self.labels.append(Label(text, x, anchor, Box(left, top, left + width, top + LINE), colour, bold))

    def card(self, left: float, top: float, width: float, lines: Sequence[str], colour: str) -> Box:
        """A box around a bold name and some values."""
        box = Box(left, top, left + width, top + card_height(lines))
        self.cards.append(Card(box, colour, palette.tint(colour, 0.08)))
        for place, line in enumerate(lines):
            self.label(left + PADDING, top + 4 + place * LINE, line, bold=not place)
        return box

    def pipe(self, colour: str, *points: Point, arrow: bool = True) -> None:
        """A line of level and upright runs."""
        head = ""
        if arrow:
            (x0, y0), (x, y) = points[-2:]
            dx, dy = (x > x0) - (x < x0), (y > y0) - (y < y0)
            base = x - 7 * dx, y - 7 * dy
            head = polygon((x, y), (base[0] + 4 * dy, base[1] + 4 * dx), (base[0] - 4 * dy, base[1] - 4 * dx))
            points = (*points[:-1], base)
        self.pipes.append(Pipe(points, colour, head))

    @property
    def crossings(self) -> list[tuple[Point, str]]:
        """Where a level run passes over an upright one without joining it, and the level run's colour."""
        runs = [(min(run), max(run), pipe.colour) for pipe in self.pipes for run in pairwise(pipe.points)]
        return [
            ((x, y), colour)
            for (left, y), (right, _), colour in runs
            for (x, top), (_, foot), _ in runs
            if left < x < right and top < y < foot
        ]

    @property
    def frame(self) -> Box:
        """Holds every label, card and pipe."""
        boxes = [each.box for each in self.labels] + [each.box for each in self.cards]
        boxes += [Box(x, y, x, y) for points in (self.extent, *(pipe.points for pipe in self.pipes)) for x, y in points]
        left, top, right, bottom = zip(*boxes, strict=True)
        return Box(min(left) - _MARGIN, min(top) - _MARGIN, max(right) + _MARGIN, max(bottom) + _MARGIN)


def polygon(*points: Point) -> str:
    return "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in points) + "Z"


def rectangle(left: float, top: float, right: float, bottom: float) -> str:
    return polygon((left, top), (right, top), (right, bottom), (left, bottom))
