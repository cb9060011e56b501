"""A solved plant as plain data. Every key and column carries its unit in its name."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from idaes_filmevap.case.case import Case
from idaes_filmevap.correlations.maths import ZERO_CELSIUS
from idaes_filmevap.correlations.water_state import water_state
from idaes_filmevap.results import energy
from idaes_filmevap.results.records import Row, Stream, Unit
from idaes_filmevap.unit_models.evaporator.profile import TubeProfile

_TABLES = (
    *("effects", "streams", "vapours", "heaters", "equipment", "energy", "exergy", "temperature_split"),
    *("limits", "costs", "capital"),
)


def _table(name: str, doc: str) -> Any:
    return property(lambda result: pd.DataFrame(result.table_rows(name)), doc=doc)


@dataclass(frozen=True)
class Result:
    """The answer in ``summary``, its ``warnings``, and tables as DataFrames. A table that does not apply is empty."""

    case: Case = field(repr=False)
    summary: Row
    """The numbers at the top level of ``to_dict()``."""
    warnings: list[str]
    rows: dict[str, list[Row]] = field(repr=False)
    stream_records: list[Stream] = field(repr=False)
    units: dict[str, Unit] = field(repr=False)
    tubes: dict[int, TubeProfile] = field(repr=False)

    effects = _table("effects", "One row for each effect, in steam order.")
    streams = _table("streams", "Every stream, with the units at its ends.")
    vapours = _table("vapours", "Who takes each vapour. Vapour 0 is the live steam.")
    heaters = _table("heaters", "The juice heaters.")
    equipment = _table("equipment", "Compressors, flash vessels, the condenser and the vacuum pump.")
    energy = _table("energy", "What enters and leaves the plant.")
    exergy = _table("exergy", "The exergy destroyed in each unit, at an ambient of 25 degC.")
    temperature_split = _table("temperature_split", "What uses each effect's temperature difference.")
    limits = _table("limits", "The margin to each limit.")
    costs = _table("costs", "The annual cost by item, in USD.")
    capital = _table("capital", "The installed cost of each unit, in USD.")

    @property
    def profiles(self) -> pd.DataFrame:
        """The profiles down the tubes of every film effect."""
        frames = {n: tube.frame() for n, tube in self.tubes.items()}
        if not frames:
            return pd.DataFrame()
        return pd.concat(frames, names=["effect", None]).reset_index(0).reset_index(drop=True)

    def to_dict(self) -> dict[str, Any]:
        """What ``filmevap run --json`` prints: the summary, the warnings, and every table but the profiles."""
        tables = {name: [dict(row) for row in self.table_rows(name)] for name in _TABLES}
        return {"title": self.case.title, **self.summary, "warnings": list(self.warnings), **tables}

    def table_rows(self, name: str) -> list[Row]:
        """A table as a list of dicts. Those that a sweep does not need are worked out only here."""
        if name not in self.rows:
            self.rows[name] = getattr(self, f"_{name}_rows")()
        return self.rows[name]

    def _streams_rows(self) -> list[Row]:
        return [_stream_row(stream) for stream in self.stream_records]

    def _energy_rows(self) -> list[Row]:
        return energy.account_rows(self.stream_records, self.units, 1e3 * self.summary["electricity_kW"])

    def _exergy_rows(self) -> list[Row]:
        return energy.exergy_rows(self.stream_records, self.units, self.case.juice)

    def _temperature_split_rows(self) -> list[Row]:
        return [energy.temperature_split_row(row, self.tubes.get(row["effect"])) for row in self.rows["effects"]]


def _stream_row(stream: Stream) -> Row:
    temperature = stream.temperature or water_state(stream.enthalpy, stream.pressure or 0.0).temperature
    return {
        "stream": stream.name,
        "kind": stream.kind,
        "source": stream.source,
        "destination": stream.destination,
        "flow_kg_h": max(stream.flow, 0.0) * 3600,
        "brix": 100 * stream.solids if stream.kind == "juice" else None,
        "temperature_C": temperature - ZERO_CELSIUS,
        "pressure_kPa": stream.pressure and stream.pressure / 1e3,
        "enthalpy_kJ_kg": stream.enthalpy / 1e3,
    }
