"""What each logged quantity is: its error and its possible values."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from idaes_filmevap.case.case import Case
from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.juices import HIGHEST_SOLIDS_FRACTION
from idaes_filmevap.correlations.maths import ZERO_CELSIUS, Number
from idaes_filmevap.errors import CaseError
from idaes_filmevap.io import quantities
from idaes_filmevap.io.suggestions import suggestion
from idaes_filmevap.studies.calibration.gauges import gauges, spellings

HIGHEST_BRIX = 100 * HIGHEST_SOLIDS_FRACTION
DEFAULT_ERRORS = {
    "flow": "2 %",
    "bleed": "5 %",
    "duty": "5 %",
    "temperature": "0.3 K",
    "pressure": "1 %",
    "brix": 0.4,
    "feed.brix": 0.15,
}
"""Standard deviations of one reading, by kind of sensor or by quantity."""
ASSUMED_ERRORS = {"flow": "5 %", "bleed": "20 %", "duty": "20 %", "temperature": "2 K", "brix": 2.0, "feed.brix": 0.5}
"""The same for an input that is not logged, and so is taken from the case."""
POSSIBLE = {
    "flow": (0.0, 1e7 / 3600),
    "bleed": (0.0, 1e7 / 3600),
    "duty": (0.0, 1e10),
    "temperature": (ZERO_CELSIUS + 1, ZERO_CELSIUS + 223.9),
    "pressure": water.PRESSURE_RANGE,
    "brix": (0.01, HIGHEST_BRIX),
}
_MAY_BE_RELATIVE = {"flow": quantities.MASS_FLOW, "bleed": quantities.MASS_FLOW, "pressure": quantities.PRESSURE}
_MAY_BE_RELATIVE["duty"] = quantities.POWER
LOADS = ("bleed", "duty")
"""The kinds that may well be zero."""
_SHOWN = {
    "flow": ("kg/h", 3600.0),
    "bleed": ("kg/h", 3600.0),
    "duty": ("kW", 1e-3),
    "pressure": ("kPa", 1e-3),
    "temperature": ("K", 1.0),
    "brix": ("Brix", 1.0),
}


@dataclass(frozen=True)
class Sensor:
    """A quantity with the standard deviation of its readings: in SI, or as a share of the value."""

    quantity: str
    error: float
    is_relative: bool

    @property
    def unit(self) -> str:
        """Of its residuals."""
        return "%" if self.is_relative else _SHOWN[kind_of(self.quantity)][0]

    @property
    def shown_error(self) -> float:
        return self.error * (100 if self.is_relative else _SHOWN[kind_of(self.quantity)][1])

    def deviations(self, values: np.ndarray, usual: float) -> np.ndarray:
        """A meter is no more exact near zero than at a fifth of its usual reading."""
        if not self.is_relative:
            return np.full(len(values), self.error)
        return self.error * np.maximum(np.abs(values), max(0.2 * usual, 1e-6))


def kind_of(quantity: str) -> str:
    """The flows of users, heaters and valves count as bleeds."""
    kind = quantity.replace("_", ".").rpartition(".")[2]
    return "bleed" if kind == "flow" and quantity.startswith(("user.", "heater.", "valve.")) else kind


def in_result_units(quantity: str, values: Number) -> tuple[Number, str]:
    """Readings in the unit of a result, and that unit."""
    if kind_of(quantity) == "temperature":
        return values - ZERO_CELSIUS, "degC"
    unit, factor = _SHOWN[kind_of(quantity)]
    return values * factor, unit


def shown_value(quantity: str, value: float) -> str:
    """A reading for a message."""
    number, unit = in_result_units(quantity, value)
    return f"{number:.{4 if unit == 'degC' else 6}g} {unit}"


def sensors_of(case: Case, assumed: Collection[str] = ()) -> dict[str, Sensor]:
    """Every quantity that a log of this plant may hold. Those that are ``assumed`` have the error of an assumption."""
    names = list(gauges(case))
    own_names = {spelling.lower(): name for spelling, name in spellings(case).items()}
    given = {own_names.get(key, key): value for key, value in _flattened(case.readings.errors)}
    for key, value in given.items():
        try:
            if key not in (*names, *POSSIBLE):
                raise CaseError(f"not a quantity or a kind of sensor; {suggestion(key, [*POSSIBLE, *names])}")
            _sensor(key, value)
        except CaseError as error:
            raise CaseError(f"readings.errors.{key}: {error}") from None
    stated = {
        name: next(table[key] for table in (given, DEFAULT_ERRORS) for key in (name, kind_of(name)) if key in table)
        for name in names
    }
    for name in assumed:
        stated[name] = given.get(name) or ASSUMED_ERRORS.get(name) or ASSUMED_ERRORS[kind_of(name)]
    return {name: _sensor(name, value) for name, value in stated.items()}


def _flattened(table: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    """TOML reads a dotted key without quotes as tables within tables."""
    for key, value in table.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}".lower(), value


def _sensor(quantity: str, stated: object) -> Sensor:
    kind = kind_of(quantity)
    is_relative = kind in _MAY_BE_RELATIVE and isinstance(stated, str) and stated.strip().endswith("%")
    if is_relative:
        error = quantities.parse_fraction(stated)
    elif kind == "brix":
        error = quantities.parse_percent(stated)
    elif kind == "temperature":
        error = quantities.parse_quantity(stated, quantities.TEMPERATURE_DIFFERENCE)
    else:
        error = quantities.parse_quantity(stated, _MAY_BE_RELATIVE[kind])
        # Taking off the unit's zero makes a gauge pressure a difference.
        error -= quantities.to_si(0.0, quantities.split_quantity(str(stated))[1], _MAY_BE_RELATIVE[kind])
    if not 1e-9 < error < 1e9:
        raise CaseError(f"a standard deviation must be above zero, and of a sensor's size, as {DEFAULT_ERRORS[kind]!r}")
    return Sensor(quantity, error, is_relative)
