"""The look of the page's figures and tables."""

from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.figure import Figure


def panels(titles: Sequence[str], xlabel: str, ylabel: str, **axis: Any) -> tuple[Figure, Any]:
    """A row of axes, one for each title."""
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    row = figure.subplots(1, len(titles))
    for axes, title in zip(row, titles, strict=True):
        axes.set(title=title, xlabel=xlabel, ylabel=ylabel, **axis)
        axes.grid(alpha=0.3, which="both")
    return figure, row


def legend_below(figure: Figure, columns: int) -> Figure:
    """Add one legend that names each label once."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns, frameon=False)
    return figure


def markdown(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """A table whose first column names the row."""
    rule = ["---", *["---:"] * (len(header) - 1)]
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in (header, rule, *rows))


def deviation(value: float, reference: float, decimals: int = 2) -> str:
    """The signed difference in per cent."""
    return f"{100 * (value / reference - 1):+z.{decimals}f} %"
