"""The plots of one plant."""

import numpy as np
from matplotlib.figure import Figure

from idaes_filmevap.report import palette
from idaes_filmevap.report.columns import Display, column
from idaes_filmevap.report.diagrams.drawing import shortened
from idaes_filmevap.report.diagrams.heat_flows import composite_curves
from idaes_filmevap.report.plots.plotting import in_units, legend, ordered_colours, panels, plot
from idaes_filmevap.results.records import Row
from idaes_filmevap.results.result import Result

# From the steam down to the vapour.
PARTS = {
    "condensation_K": ("condensation", palette.tint(palette.STEAM, 0.75)),
    "wall_K": ("the tube wall", palette.LOSS),
    "fouling_K": ("fouling", palette.EARTH),
    "film_K": ("the juice film", palette.JUICE),
    "given_u_K": ("heat transfer at the given U", palette.GOLD),
    "elevation_K": ("boiling-point elevation", palette.tint(palette.WATER, 0.75)),
    "juice_level_K": ("the juice level", palette.tint(palette.JUICE, 0.45)),
    "pressure_drop_K": ("pressure drop", palette.POWER),
}
_MOST_LABELLED = 16
_NOT_RESISTANCES = ("elevation_K", "juice_level_K", "pressure_drop_K")
_PROFILES = ("brix", "temperature_C", "u_W_m2K", "heat_flux_W_m2", "vapour_velocity_m_s", "wetting_rate_kg_m_s")


def _stack(split: Row) -> dict[str, float]:
    """The parts, with the resistances shrunk by what a cold feed gives back, so that they fill the difference."""
    parts = {key: max(split.get(key, 0.0), 0.0) for key in PARTS}
    others = sum(parts[key] for key in _NOT_RESISTANCES)
    scale = max(split["total_K"] - others, 0.0) / (sum(parts.values()) - others or 1.0)
    return {key: part if key in _NOT_RESISTANCES else part * scale for key, part in parts.items()}


@plot
def cascade_plot(result: Result, display: Display) -> Figure:
    figure, (axes,) = panels(1, 2.9)
    effects, splits = result.table_rows("effects"), result.table_rows("temperature_split")
    temperature, difference = column("temperature_C", display), column("total_K", display)
    numbers, stacks = [row["effect"] for row in effects], [_stack(row) for row in splits]
    steam = top = in_units(temperature, [row["steam_temperature_C"] for row in effects])
    for key, (name, colour) in PARTS.items():
        heights = in_units(difference, [stack[key] for stack in stacks])
        if any(key in row for row in splits):
            label = name.removeprefix("the ")
            axes.bar(numbers, -heights, 0.62, top, color=colour, label=label[0].upper() + label[1:])
        top = top - heights
    for n, high, low in zip(numbers, steam, top, strict=True) if len(numbers) <= _MOST_LABELLED else ():
        axes.annotate(f"{high:.1f}", (n, high), (0, 3), textcoords="offset points", ha="center", va="bottom")
        axes.annotate(f"{low:.1f}", (n, low), (0, -3), textcoords="offset points", ha="center", va="top")
    room, side = 0.09 * (steam.max() - top.min()), max(0.6, 2 - len(numbers) / 2)
    axes.set(xlabel="Effect" if result.case.is_chain else "Body", ylabel=temperature.heading, xticks=numbers)
    names = [shortened(row["name"], 70) for row in effects]
    axes.set_xticklabels(names, rotation=90 if sum(len(name) + 2 for name in names) > 90 else 0)
    axes.set(xlim=(1 - side, len(numbers) + side), ylim=(top.min() - room, steam.max() + room))
    axes.grid(axis="x", visible=False)
    legend(figure, axes, 6 if len(axes.containers) < 7 else 4)
    return figure


@plot
def composite_plot(result: Result, display: Display) -> Figure:
    figure, (axes,) = panels(1, 2.6)
    heat, temperature = column("heat_kW", display), column("temperature_C", display)
    names = "Hot: steam and vapours condensing", "Cold: juice, users and cooling water"
    for corners, name, colour in zip(composite_curves(result), names, (palette.STEAM, palette.WATER), strict=True):
        heats, temperatures = np.transpose(corners)
        axes.plot(heat.convert(heats), temperature.convert(temperatures), color=colour, label=name)
    axes.set(xlabel=f"Heat transferred, {heat.unit}", ylabel=temperature.heading, xlim=(0, None))
    legend(figure, axes)
    return figure


@plot
def profiles_plot(result: Result, display: Display) -> Figure:
    figure, grid = panels(len(_PROFILES), 1.95, 3, sharex=True)
    bodies = result.case.network.bodies
    position, colours = column("position_m", display), ordered_colours(len(bodies))
    for place, tube in result.tubes.items():
        n, number = place if isinstance(place, tuple) else (place, 1)
        profile, style = tube.frame(), "--" if len(colours) > 6 and n % 2 == 0 else "-"
        # The passes of a body share its colour, and the later ones are dotted.
        label, style = (shortened(bodies[n - 1].label, 100), style) if number == 1 else (None, ":")
        for axes, key in zip(grid, _PROFILES, strict=True):
            shown = column(key, display)
            points = position.convert(profile["position_m"]), shown.convert(profile[key])
            axes.plot(*points, style, color=colours[n - 1], label=label)
            axes.set_title(shown.heading.replace("Overall coefficient", "Local"))
    figure.supxlabel(f"Distance from the top of the tube, {position.unit}", size="medium")
    legend(figure, grid[0], 6)
    return figure
