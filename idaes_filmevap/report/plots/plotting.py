"""What every plot shares: its style, its labels, and its way into a page."""

import hashlib
import io
import re
import warnings
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec

import matplotlib
import matplotlib.style
import numpy as np
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter
from numpy.typing import ArrayLike

from idaes_filmevap.report import palette
from idaes_filmevap.report.columns import Column

Arguments = ParamSpec("Arguments")
MOST_MARKS = 400
"""More marks than this are drawn as one image, to keep the page small."""
_WIDTH = 7.4
_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "filmevap",
    "text.parse_math": False,
    "font.size": 8,
    "text.color": palette.INK,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.labelcolor": palette.INK,
    "axes.edgecolor": palette.LOSS,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": palette.tint(palette.RULE, 0.7),
    "xtick.color": palette.MUTED,
    "ytick.color": palette.MUTED,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "xtick.major.pad": 6,
    "ytick.major.pad": 5,
    "lines.linewidth": 1.6,
    "lines.markersize": 4,
    "legend.frameon": False,
    "savefig.dpi": 150,
}


def plot(draw: Callable[Arguments, Figure]) -> Callable[Arguments, Markup]:
    """Makes a function that draws a figure return SVG, whatever the user's own Matplotlib settings are."""

    @wraps(draw)
    def drawn(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Markup:
        text = io.StringIO()
        with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
            # The browser sets the text, from its own fonts.
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
            draw(*arguments, **keywords).savefig(text, format="svg", metadata={"Date": None})
        return _inline(text.getvalue())

    return drawn


def _inline(svg: str) -> Markup:
    """Without its prologue, its own style sheet and its fonts, and with ids that no other plot has."""
    svg = re.sub(r"<metadata>.*?</metadata>|<style.*?</style>", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    prefix = "p" + hashlib.sha256(svg.encode()).hexdigest()[:6]

    def tidy(tag: re.Match[str]) -> str:
        text = re.sub(r'(?<=^<g) id="[^"]*"| xmlns(:\w+)?="[^"]*"|font-family: [^;"]*;?', "", tag[0])
        text = re.sub(r'( id="|href="#|url\(#)', rf"\1{prefix}", text)
        return re.sub(r"\s+", " ", re.sub(r"(?<=\d\.\d\d)\d+", "", text) if " d=" in text[:8] else text)

    svg = re.sub(r">\s+<", "><", re.sub(r"<[^>]*>", tidy, svg))
    return Markup(svg.replace("<svg", '<svg class="plot" role="img"', 1))


def panels(count: int, height: float, columns: int = 1, **sharing: Any) -> tuple[Figure, list[Axes]]:
    """A figure of the page's width, with a grid of panels that are each ``height`` inches tall."""
    columns = min(columns, count)
    rows = -(-count // columns)
    figure = Figure(figsize=(_WIDTH, rows * height + 0.5), layout="constrained")
    grid = list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)
    for spare in grid[count:]:
        spare.remove()
    for axes in grid[:count]:
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FuncFormatter(tick))
        axes.locator_params(nbins={1: 7, 2: 5}.get(columns, 4))
    return figure, grid[:count]


def tick(value: float, _place: int | None = None) -> str:
    return f"{value / 1e6:,.7g} M" if abs(value) >= 1e6 else f"{round(value, 12) + 0:,.7g}"


def legend(figure: Figure, axes: Axes, columns: int = 4, title: str | None = None) -> None:
    """Above the panels, where it can hide nothing."""
    figure.legend(
        *axes.get_legend_handles_labels(),
        loc="outside upper left",
        ncols=columns,
        columnspacing=1.4,
        title=title,
        alignment="left",
    )


def mark_missing(axes: Axes, places: ArrayLike, label: str = "") -> None:
    """Crosses on the x axis, for points that have no value to draw."""
    if len(x := np.unique(places)):
        axes.update_datalim(np.column_stack([x, x]), updatey=False)
        style: dict[str, Any] = {"color": palette.ALARM, "ms": 6, "mew": 1.4, "clip_on": False, "label": label}
        axes.plot(
            x, 0 * x, "x", transform=axes.get_xaxis_transform(), rasterized=len(x) > MOST_MARKS, zorder=3, **style
        )


def in_units(shown: Column, values: ArrayLike) -> np.ndarray:
    """Converted values; None becomes a gap."""
    return shown._replace(is_rounded=False).convert(np.array(values, dtype=float))


def ordered_colours(count: int) -> list[Any]:
    """For series that have an order, such as effects from hot to cold."""
    if count == 1:
        return [palette.WATER]
    scale = matplotlib.colors.LinearSegmentedColormap.from_list(
        "", ["#8c1d18", palette.STEAM, palette.GOLD, palette.JUICE, "#4aa3d8", "#33307a"]
    )
    return [scale(share) for share in np.linspace(0, 1, count)]
