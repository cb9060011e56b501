"""Two ways in which a logged pressure misleads: a gauge reading taken as absolute, and superheat beside it."""

from collections.abc import Iterator, Mapping

import pandas as pd

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.phrases import celsius
from idaes_filmevap.correlations import water
from idaes_filmevap.io.logs.series import Series
from idaes_filmevap.io.numerals import quoted
from idaes_filmevap.io.units import ATMOSPHERE
from idaes_filmevap.studies.calibration.gauges import gauges
from idaes_filmevap.studies.calibration.sensors import kind_of

GAUGE = "is probably gauge pressure"
LEAST_SUPERHEAT = 1.0
"""K. A thermometer and a pressure gauge that are both in order differ by less."""


def superheat(table: pd.DataFrame) -> float | None:
    """K by which the steam's thermometer usually reads above saturation at its pressure, if both are logged."""
    if not {"steam.pressure", "steam.temperature"} <= set(table.columns):
        return None
    pressure = table["steam.pressure"].where(table["steam.pressure"].between(*water.PRESSURE_RANGE))
    excess = (table["steam.temperature"] - pressure.map(water.saturation_temperature, na_action="ignore")).dropna()
    return float(excess.median()) if len(excess) else None


def datum_doubts(case: Case, table: pd.DataFrame, series: Mapping[str, Series], unmarked: list[str]) -> Iterator[str]:
    """Name each pressure whose unit has no datum, and which suits the other readings only as gauge pressure."""
    places, network = gauges(case), case.network
    usual = table.drop(columns=["line", "time"]).median()
    temperatures = {places[name].place: usual[name] for name in usual.dropna().index if _is_of_vapour(name, places)}
    for name in (name for name in unmarked if usual[name] > -ATMOSPHERE + water.PRESSURE_RANGE[0]):
        header, pressure = network.headers[places[name].place], min(usual[name], water.PRESSURE_RANGE[1] - ATMOSPHERE)
        absolute = water.saturation_temperature(max(pressure, water.PRESSURE_RANGE[0]))
        as_gauge = water.saturation_temperature(pressure + ATMOSPHERE)
        below = [temperatures.get(cold, 0.0) for part in header.takers for _, cold in part.falls()]
        expected = temperatures.get(header.name) or header.temperature
        if max(below, default=0.0) > absolute:
            reason = f"colder than the vapour that it heats, at {celsius(max(below))}"
        elif name == "steam.pressure" and header.name in temperatures and not _is_near(expected, as_gauge):
            if temperatures[header.name] > absolute + 0.7 * (as_gauge - absolute):
                yield (
                    f"Column {quoted(series[name].column.header)} is read as absolute pressure, and the steam as "
                    "superheated. If it is gauge pressure, the fouling comes out too low. "
                    'Write the unit as "bar(g)" or "bar(a)", say'
                )
            continue
        elif expected and abs(as_gauge - expected) < 0.3 * abs(absolute - expected):
            witness = "its thermometer reads" if header.name in temperatures else "the case has"
            reason = f"where {witness} {celsius(expected)}"
        else:
            continue
        yield (
            f"Column {quoted(series[name].column.header)} {GAUGE}, though its unit does not say so: as absolute "
            f'pressure it means {celsius(absolute)}, {reason}. Write the unit as "bar(g)" or "bar(a)", say'
        )


def _is_near(temperature: float | None, saturation: float) -> bool:
    return temperature is not None and abs(temperature - saturation) < 1.5 * LEAST_SUPERHEAT


def _is_of_vapour(name: str, places: Mapping[str, tuple[str, str]]) -> bool:
    return kind_of(name) == "temperature" and places[name][0] == "vapour"
