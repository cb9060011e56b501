"""Where a film leaves the range of its fluid or of a chosen correlation.

Each argument is a float, an array down a tube, or an array with such a row for each of several tubes.
"""

import math
from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np

from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.friction import (
    PETRENKO_DIAMETER_RANGE,
    PETRENKO_FLOW_RANGE,
    PETRENKO_HIGHEST_BRIX,
    PETRENKO_PRESSURE_RANGE,
    PETRENKO_VELOCITY_RANGE,
    CoreFlow,
    vapor_reynolds,
)
from idaes_filmevap.correlations.intermittency import HIGHEST_REYNOLDS
from idaes_filmevap.correlations.juices import Juice
from idaes_filmevap.correlations.maths import ZERO_CELSIUS, Number
from idaes_filmevap.correlations.thickness import MEASURED_FLOW_RANGE

Range = tuple[float, float]
Term = Literal["properties", "heat_transfer", "friction", "thickness", "sound"]
"""The part of the model on which a departure casts doubt."""

THICK_JUICE_PRANDTL = 10.0
"""Beyond it, every heat-transfer correlation here but Prost's is extrapolated."""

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
_HEAT_TRANSFER["rolling_layers"] = _HEAT_TRANSFER["intermittency"]
_THICKNESS = {
    "intermittency": _HEAT_TRANSFER["intermittency"],
    "nusselt": _FilmRange("Nusselt's laminar thickness", (0.0, 1600.0)),
}
_MEASURED_THICKNESS = {"ardashev": "Ardashev's film thickness", "pryadko": "Pryadko's film thickness"}


class Departure(NamedTuple):
    """One quantity beyond one end of a correlation's range. The value and the limit are in ``unit``."""

    subject: str
    term: Term
    quantity: str
    value: float
    limit: float
    unit: str = ""
    row: int = 0
    """Which of several tubes it is in."""

    @property
    def side(self) -> str:
        """The side of the limit on which the value lies, as "below" or "above"."""
        return "below" if self.value < self.limit else "above"

    @property
    def distance(self) -> float:
        """How far outside the value lies, as the size of the logarithm of its ratio to the limit, and at most 2."""
        return min(abs(math.log(max(self.value / self.limit, 1e-9))), 2.0)

    @property
    def phrase(self) -> str:
        """The quantity, its value and its limit in words, for a message."""
        return f"{self.quantity} {_told_apart(self.value, self.limit)}{self.unit} is {self.side} {self.limit:g}"


class _Check(NamedTuple):
    """A quantity's values in SI, its range, and the unit and the factor in which to show it."""

    quantity: str
    values: Number
    limits: Range
    unit: str = ""
    scale: float = 1.0


def juice_departures(juice: Juice, w: Number, temperature: Number) -> list[Departure]:
    """Find where the solids fraction, the temperature in K or the purity leaves the fluid's range."""
    checks = [
        _Check("Brix", 100 * w, (juice.lowest_brix, juice.highest_brix)),
        _Check("temperature", temperature - ZERO_CELSIUS, juice.celsius_range, " degC"),
    ]
    if (purity := juice.purity_percent()) is not None:
        checks.append(_Check("purity", np.full(np.shape(w), purity), (juice.lowest_purity, 100.0)))
    return _departures(f"the {juice.name} properties", "properties", checks)


def film_departures(
    juice: Juice,
    flow: CoreFlow,
    *,
    w: Number,
    temperature: Number,
    pressure: Number,
    reynolds: Number,
    prandtl: Number,
    heat_transfer: str,
    friction: str,
    thickness: str,
) -> list[Departure]:
    """Find where a film leaves the range of its fluid or of its three correlations, or its vapour passes Mach 0.5.

    An unknown name stands for a user's own function, which is not checked.

    Args:
        juice: The fluid.
        flow: The film and its core, in SI units.
        w: The solids mass fraction, kg/kg.
        temperature: The film's temperature, K.
        pressure: The vapour's pressure, Pa.
        reynolds: The film's Reynolds number.
        prandtl: The liquid's Prandtl number.
        heat_transfer: The name of the heat-transfer correlation.
        friction: The name of the friction correlation.
        thickness: The name of the thickness correlation.

    Returns:
        One departure for each end of a range that is passed.
    """
    found = juice_departures(juice, w, temperature)
    found += _number_departures(_HEAT_TRANSFER.get(heat_transfer), "heat_transfer", reynolds, prandtl)
    found += _friction_departures(friction, flow, w, pressure)
    if thickness in _MEASURED_THICKNESS:
        found += _departures(_MEASURED_THICKNESS[thickness], "thickness", [_flow_check(flow, MEASURED_FLOW_RANGE)])
    elif _THICKNESS.get(thickness) != _HEAT_TRANSFER.get(heat_transfer):
        found += _number_departures(_THICKNESS.get(thickness), "thickness", reynolds, prandtl)
    mach = _Check("Mach number", flow.vapor_velocity / water.speed_of_sound(temperature), (0.0, _HIGHEST_MACH_NUMBER))
    return found + _departures("", "sound", [mach])


def messages(departures: Iterable[Departure]) -> list[str]:
    """Say in one line for each correlation what the worst value of each quantity is."""
    worst: dict[str, dict[tuple[str, str], Departure]] = {}
    for each in departures:
        known = worst.setdefault(each.subject, {}).setdefault((each.quantity, each.side), each)
        if abs(each.value - each.limit) > abs(known.value - known.limit):
            worst[each.subject][each.quantity, each.side] = each
    return [
        (f"outside the range of {subject}: " if subject else "the vapour nears the speed of sound: ")
        + "; ".join(each.phrase for each in found.values())
        for subject, found in worst.items()
    ]


def _number_departures(limits: _FilmRange | None, term: Term, reynolds: Number, prandtl: Number) -> list[Departure]:
    if limits is None:
        return []
    checks = [_Check("Reynolds number", reynolds, limits.reynolds), _Check("Prandtl number", prandtl, limits.prandtl)]
    return _departures(limits.subject, term, checks)


def _friction_departures(name: str, flow: CoreFlow, w: Number, pressure: Number) -> list[Departure]:
    # Every tube starts with its vapour at rest, so only the fastest vapour is judged.
    if name in ("dry_wall", "wallis"):
        check = _Check("vapour Reynolds number", _largest(vapor_reynolds(flow)), _TURBULENT_CORE)
        return _departures("Wallis's friction factor" if name == "wallis" else "dry-wall friction", "friction", [check])
    if name != "petrenko":
        return []
    checks = [
        _Check("vapour velocity", _largest(flow.vapor_velocity), PETRENKO_VELOCITY_RANGE, " m/s"),
        _Check("pressure", pressure, PETRENKO_PRESSURE_RANGE, " kPa", 1e-3),
        _flow_check(flow, PETRENKO_FLOW_RANGE),
        _Check("diameter", flow.diameter, PETRENKO_DIAMETER_RANGE, " mm", 1e3),
        _Check("Brix", 100 * w, (0.0, PETRENKO_HIGHEST_BRIX)),
    ]
    return _departures("Petrenko's friction factor", "friction", checks)


def _flow_check(flow: CoreFlow, limits: Range) -> _Check:
    return _Check("film flow", flow.volume_wetting_rate, limits, " L/(m s)", 1e3)


def _largest(values: Number) -> np.ndarray:
    """The largest value of each tube, as a column."""
    return np.array(values, ndmin=2).max(axis=1, keepdims=True)


def _departures(subject: str, term: Term, checks: list[_Check]) -> list[Departure]:
    """One for each tube and each end of a range that it passes. A lower limit of zero is no limit."""
    found = []
    for quantity, values, (low, high), unit, scale in checks:
        # For a dozen values, Python's own min and max are five times quicker than NumPy's.
        for row, points in enumerate(np.array(values, ndmin=2).tolist()):
            if low > 0 and (smallest := min(points)) < low * (1 - _SLACK):
                found.append(Departure(subject, term, quantity, smallest * scale, low * scale, unit, row))
            if high < math.inf and (largest := max(points)) > high * (1 + _SLACK):
                found.append(Departure(subject, term, quantity, largest * scale, high * scale, unit, row))
    return found


def _told_apart(value: float, limit: float) -> str:
    """Three figures, or as many more as it takes to differ from the limit."""
    roundings = (float(f"{value:.{figures}g}") for figures in range(3, 9))
    return f"{next((r for r in roundings if not math.isclose(r, limit)), value):.8g}"
