"""Where a film leaves the range of its fluid or of a chosen correlation.

Each argument is a float, or an array down a tube. There is one message for each fluid or
correlation, with the worst value of every quantity that is out of its range.
"""

import math
from typing import NamedTuple

import numpy as np

from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.friction import (
    PETRENKO_DIAMETER_RANGE,
    PETRENKO_FLOW_RANGE,
    PETRENKO_HIGHEST_BRIX,
    PETRENKO_PRESSURE_RANGE,
    PETRENKO_VELOCITY_RANGE,
    AnnularFlow,
    vapor_reynolds,
)
from idaes_filmevap.correlations.intermittency import HIGHEST_REYNOLDS
from idaes_filmevap.correlations.juices import Juice, SugarSolution
from idaes_filmevap.correlations.maths import ZERO_CELSIUS, Number
from idaes_filmevap.correlations.thickness import MEASURED_FLOW_RANGE

Range = tuple[float, float]

_HIGHEST_MACH_NUMBER = 0.5
_TURBULENT_CORE = (4000.0, math.inf)
_ANY = (0.0, math.inf)
# A value that a solver has put on a limit is within it.
_SLACK = 1e-6


class _FilmRange(NamedTuple):
    subject: str
    reynolds: Range
    prandtl: Range = _ANY


_HEAT_TRANSFER = {
    "intermittency": _FilmRange("the intermittency model", (0.0, HIGHEST_REYNOLDS)),
    "nusselt": _FilmRange("Nusselt's wave-free film", (0.0, 30.0)),
    "chun_seban": _FilmRange("Chun and Seban's correlation", (320.0, 21000.0), (1.77, 5.7)),
    "prost": _FilmRange("Prost's correlation", (15.0, 3000.0), (2.5, 200.0)),
}
_THICKNESS = {
    "intermittency": _HEAT_TRANSFER["intermittency"],
    "nusselt": _FilmRange("Nusselt's laminar thickness", (0.0, 1600.0)),
}
_MEASURED_THICKNESS = {"ardashev": "Ardashev's film thickness", "pryadko": "Pryadko's film thickness"}


def juice_range_warnings(juice: Juice, w: Number, temperature: Number) -> list[str]:
    """Where the solids fraction, the temperature in K or the purity leaves the fluid's range."""
    departures = _departures("Brix", 100 * w, (0.0, juice.highest_brix))
    departures += _departures("temperature", temperature - ZERO_CELSIUS, juice.celsius_range, " degC")
    if isinstance(juice, SugarSolution):
        departures += _departures("purity", juice.purity, (juice.lowest_purity, 100.0))
    return _message(f"the {juice.name} properties", departures)


def range_warnings(
    juice: Juice,
    flow: AnnularFlow,
    *,
    w: Number,
    temperature: Number,
    pressure: Number,
    reynolds: Number,
    prandtl: Number,
    heat_transfer: str,
    friction: str,
    thickness: str,
) -> list[str]:
    """Where a film leaves the range of its fluid, or of the three correlations that are named.

    An unknown name stands for a user's own function, which is not checked.
    """
    warnings = juice_range_warnings(juice, w, temperature)
    warnings += _film_warnings(_HEAT_TRANSFER.get(heat_transfer), reynolds, prandtl)
    warnings += _friction_warnings(friction, flow, w, pressure)
    if thickness in _MEASURED_THICKNESS:
        warnings += _message(_MEASURED_THICKNESS[thickness], _flow_departures(flow, MEASURED_FLOW_RANGE))
    elif not thickness == heat_transfer == "intermittency":
        warnings += _film_warnings(_THICKNESS.get(thickness), reynolds, prandtl)
    mach = _largest(flow.vapor_velocity / water.speed_of_sound(temperature))
    sonic = _departures("Mach number", mach, (-math.inf, _HIGHEST_MACH_NUMBER))
    return warnings + [f"the vapour nears the speed of sound: {departure}" for departure in sonic]


def _film_warnings(limits: _FilmRange | None, reynolds: Number, prandtl: Number) -> list[str]:
    if limits is None:
        return []
    departures = _departures("Reynolds number", reynolds, limits.reynolds)
    return _message(limits.subject, departures + _departures("Prandtl number", prandtl, limits.prandtl))


def _friction_warnings(name: str, flow: AnnularFlow, w: Number, pressure: Number) -> list[str]:
    # Every tube starts with its vapour at rest, so only the fastest vapour is judged.
    if name in ("dry_wall", "wallis"):
        laminar = _departures("vapour Reynolds number", _largest(vapor_reynolds(flow)), _TURBULENT_CORE)
        return _message("Wallis's friction factor" if name == "wallis" else "dry-wall friction", laminar)
    if name != "petrenko":
        return []
    fastest = _largest(flow.vapor_velocity)
    departures = [
        *_departures("vapour velocity", fastest, PETRENKO_VELOCITY_RANGE, " m/s"),
        *_departures("pressure", pressure, PETRENKO_PRESSURE_RANGE, " kPa", 1e-3),
        *_flow_departures(flow, PETRENKO_FLOW_RANGE),
        *_departures("diameter", flow.diameter, PETRENKO_DIAMETER_RANGE, " mm", 1e3),
        *_departures("Brix", 100 * w, (0.0, PETRENKO_HIGHEST_BRIX)),
    ]
    return _message("Petrenko's friction factor", departures)


def _flow_departures(flow: AnnularFlow, limits: Range) -> list[str]:
    return _departures("film flow", flow.volume_wetting_rate, limits, " L/(m s)", 1e3)


def _largest(values: Number) -> float:
    return values.max() if isinstance(values, np.ndarray) else values


def _smallest(values: Number) -> float:
    return values.min() if isinstance(values, np.ndarray) else values


def _departures(quantity: str, values: Number, limits: Range, unit: str = "", scale: float = 1) -> list[str]:
    """A phrase for each end of the range that is passed. A lower limit of zero is no limit."""
    low, high = limits
    passed = []
    if low > 0 and (smallest := _smallest(values)) < low * (1 - _SLACK):
        passed.append((smallest, "below", low))
    if high < math.inf and (largest := _largest(values)) > high * (1 + _SLACK):
        passed.append((largest, "above", high))
    return [
        f"{quantity} {_told_apart(value * scale, limit * scale)}{unit} is {side} {limit * scale:g}"
        for value, side, limit in passed
    ]


def _told_apart(value: float, limit: float) -> str:
    """Three figures, or as many more as it takes to differ from the limit."""
    roundings = (float(f"{value:.{figures}g}") for figures in range(3, 9))
    return f"{next((r for r in roundings if not math.isclose(r, limit)), value):.8g}"


def _message(subject: str, departures: list[str]) -> list[str]:
    return [f"outside the range of {subject}: {'; '.join(departures)}"] if departures else []
