"""The plain records of which a result is made."""

from typing import Any, NamedTuple

Row = dict[str, Any]
"""One row of a table, as JSON holds it. ``quantities.py`` says what each key holds."""


class Stream(NamedTuple):
    """One stream, in SI. Its ends are the labels of units, and None is the outside."""

    name: str
    kind: str
    """"juice", "vapour", "condensate" or "cooling water"."""
    source: str | None
    destination: str | None
    account: str | None
    """For a stream that crosses the boundary, its line in the energy account."""
    flow: float
    enthalpy: float
    pressure: float | None
    """None for juice, whose pumps are not modelled."""
    solids: float = 0.0
    temperature: float | None = None
    """None for water and steam, where it follows from enthalpy and pressure."""
    id: str = ""
    source_id: str | None = None
    destination_id: str | None = None
    """Its own id and those of the units at its ends, which never depend on display text."""
    source_part: str | None = None
    part: str = ""
    """The ids of the part that it leaves, and of the part that takes it or sends it out of the plant."""


class Unit(NamedTuple):
    """One unit, and the energy that it exchanges with the outside, in W."""

    kind: str
    heat_out: float = 0.0
    """An effect's loss, or what a user receives."""
    work_in: float = 0.0
    id: str = ""
    label: str = ""
    part: str = ""
    """The id of the part that it serves."""
