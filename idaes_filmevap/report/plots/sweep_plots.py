"""The plots of a sweep. ``inputs`` and ``outputs`` are columns of its frame."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from idaes_filmevap.report import palette
from idaes_filmevap.report.columns import Display, column, figure
from idaes_filmevap.report.diagrams.drawing import shortened
from idaes_filmevap.report.plots.plotting import (
    MOST_MARKS,
    in_units,
    legend,
    mark_missing,
    ordered_colours,
    panels,
    plot,
    tick,
)
from idaes_filmevap.studies.outcome import SOLVED

MOST_LINES = 8
_MOST_DOTS_ON_A_LINE, _MOST_NAMES = 30, 12
_LONGEST_NAME, _LONGEST_HEADING = 130, 260


def is_number(values: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values)


def _heading(frame: pd.DataFrame, key: str, joint: str = ", ") -> str:
    return joint.join(shortened(text, _LONGEST_HEADING) for text in (key, frame.attrs["inputs"][key]) if text)


def _name(value: Any) -> str:
    return tick(value) if isinstance(value, float) else shortened(figure(value), _LONGEST_NAME)


def _places(values: pd.Series, axis: Axis) -> np.ndarray:
    """Where each point stands on an axis. Names stand at 0, 1, 2 and so on, and become its ticks."""
    if is_number(values):
        if pd.api.types.is_integer_dtype(values):
            axis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
        return values.to_numpy(float)
    places, names = pd.factorize(values)
    shown = range(0, len(names), -(-len(names) // _MOST_NAMES))
    slant: dict[str, Any] = {"rotation": 90, "ha": "right", "va": "center", "rotation_mode": "anchor"}
    axis.set_ticks(shown, [_name(names[n]) for n in shown], **(slant if axis is axis.axes.xaxis else {}))
    if axis is axis.axes.xaxis:
        axis.axes.set_xlim(-0.5, len(names) - 0.5)
    return places.astype(float)


def _unsolved(frame: pd.DataFrame) -> np.ndarray:
    return (frame["status"] != SOLVED).to_numpy()


def _values(axes: Axes, frame: pd.DataFrame, key: str, display: Display) -> np.ndarray:
    axes.set_title(column(key, display).heading)
    return in_units(column(key, display), frame[key].to_numpy(float))


@plot
def lines(frame: pd.DataFrame, inputs: list[str], outputs: list[str], display: Display) -> Figure:
    """Against the first input, with a line for each value of the second."""
    across, *others = inputs
    canvas, grid = panels(len(outputs), 2.3 if is_number(frame[across]) else 3.0, 2)
    groups, names = pd.factorize(frame[others[0]]) if others else (np.zeros(len(frame)), [""])
    for axes, key in zip(grid, outputs, strict=True):
        x, y = _places(frame[across], axes.xaxis), _values(axes, frame, key, display)
        for group, (name, colour) in enumerate(zip(names, ordered_colours(len(names)), strict=True)):
            members = np.flatnonzero(groups == group)
            members = members[np.argsort(x[members])]
            style = "o" if not is_number(frame[across]) else "o-" if len(members) <= _MOST_DOTS_ON_A_LINE else "-"
            axes.plot(x[members], y[members], style, color=colour, label=_name(name))
        mark_missing(axes, x[_unsolved(frame)])
        axes.set_xlabel(_heading(frame, across))
    if others:
        legend(canvas, grid[0], MOST_LINES if is_number(frame[others[0]]) else 4, _heading(frame, others[0]))
    return canvas


@plot
def maps(frame: pd.DataFrame, inputs: list[str], outputs: list[str], display: Display) -> Figure:
    canvas, grid = panels(len(outputs), 2.7, 2)
    for axes, key in zip(grid, outputs, strict=True):
        x, y = _places(frame[inputs[0]], axes.xaxis), _places(frame[inputs[1]], axes.yaxis)
        (xs, columns), (ys, rows) = np.unique(x, return_inverse=True), np.unique(y, return_inverse=True)
        cells = np.full((len(ys), len(xs)), np.nan)
        cells[rows, columns] = _values(axes, frame, key, display)
        mesh = axes.pcolormesh(xs, ys, cells, shading="nearest", cmap="viridis", rasterized=True)
        canvas.colorbar(mesh, format=FuncFormatter(tick), ticks=MaxNLocator(5)).outline.set_visible(False)
        unsolved = _unsolved(frame)
        size = min(5.0, 100 / max(cells.shape))
        axes.plot(x[unsolved], y[unsolved], "x", color=palette.ALARM, ms=size, rasterized=unsolved.sum() > MOST_MARKS)
        axes.set(xlabel=_heading(frame, inputs[0]), ylabel=_heading(frame, inputs[1]))
        axes.grid(visible=False)
    return canvas


@plot
def scatters(frame: pd.DataFrame, inputs: list[str], outputs: list[str], display: Display) -> Figure:
    """A row of panels for each output, and a column for each input."""
    canvas, grid = panels(len(outputs) * len(inputs), 1.65, len(inputs), sharex="col", sharey="row")
    many = len(frame) * len(grid) > MOST_MARKS
    for place, axes in enumerate(grid):
        row, across = divmod(place, len(inputs))
        x, y = _places(frame[inputs[across]], axes.xaxis), _values(axes, frame, outputs[row], display)
        axes.plot(x, y, "o", color=palette.WATER, alpha=0.6, mew=0, ms=3 if many else 4, rasterized=many)
        mark_missing(axes, x[_unsolved(frame)])
        if across:
            axes.set_title("")
        if row == len(outputs) - 1:
            axes.set_xlabel(_heading(frame, inputs[across], "\n").replace(".", ".\n", len(inputs) > 2))
    return canvas


@plot
def histograms(frame: pd.DataFrame, outputs: list[str], display: Display) -> Figure:
    canvas, grid = panels(len(outputs), 1.5, 2)
    for axes, key in zip(grid, outputs, strict=True):
        values = _values(axes, frame, key, display)
        values = values[np.isfinite(values)]
        # Values that differ only by rounding cannot be cut into bands.
        pad = 1e-4 * np.abs(values).max()
        span, bands = (values.min() - pad, values.max() + pad), min(int(len(values) ** 0.5) + 2, 40)
        axes.hist(values, bands, range=span, color=palette.tint(palette.WATER, 0.7), edgecolor="white", linewidth=0.5)
        for edge in np.percentile(values, [5, 95]):
            axes.axvline(edge, color=palette.INK, linestyle="--", linewidth=1)
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    return canvas
