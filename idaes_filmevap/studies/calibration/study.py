"""Each effect's fouling from a plant's log. The input is judged first, and IDAES is imported only after that."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from idaes_filmevap.case.bundled import bundled_files, examples
from idaes_filmevap.case.case import Case
from idaes_filmevap.case.remarks import remarks, without_remarks_on_changes
from idaes_filmevap.errors import CaseError, SolveError
from idaes_filmevap.findings import Finding, caution, ranked, texts
from idaes_filmevap.io.logs.dates import DateOrder
from idaes_filmevap.io.logs.readings import read_readings
from idaes_filmevap.io.numerals import quoted
from idaes_filmevap.studies.calibration.cases import check_sizes, usual_inputs
from idaes_filmevap.studies.calibration.estimates import Clock, Estimates
from idaes_filmevap.studies.calibration.findings import calibration_of
from idaes_filmevap.studies.calibration.fit import Fit, Progress
from idaes_filmevap.studies.calibration.gauges import case_inputs, spellings
from idaes_filmevap.studies.calibration.log import Log, screen, unit_doubts
from idaes_filmevap.studies.calibration.result import Calibration
from idaes_filmevap.studies.calibration.sensors import kind_of, sensors_of, shown_value

if TYPE_CHECKING:
    from idaes_filmevap.studies.calibration.plant import LoggedPlant

_PLACES = {"start": 0.0, "middle": 0.5, "end": 1.0}
_DATE = r"\d{4}-\d\d-\d\d"


def calibrate(
    case: Case,
    readings: str | os.PathLike[str],
    *,
    at: str | datetime = "end",
    since: str | datetime | None = None,
    until: str | datetime | None = None,
    confidence: float = 0.95,
    progress: Progress | None = None,
) -> Calibration:
    """Estimate each effect's fouling and its trend, by weighted least squares with errors in all readings.

    Args:
        readings: A CSV or xlsx log, or the bundled name "readings".
        at: When the fouling is given and saved: "start", "middle", "end", or a time within the log.
        since: Use no row before this time.
        until: Use no row after this time. A date alone includes that day.
        confidence: Of the intervals.
        progress: Called with the number of solves done and the number expected.

    Raises:
        CaseError: The case lacks a size, or the log cannot be read or has no usable row.
        SolveError: The plant has no solution at the readings, or the fit does not converge.
    """
    if not 0.5 <= confidence <= 0.9999:
        raise CaseError(f"a confidence of {confidence:g} is not from 0.5 to 0.9999; write for example 0.95")
    sensors_of(case)
    orders: dict[str | None, DateOrder] = {"day_first": "day-first", "month_first": "month-first"}
    order = orders.get(case.readings.date_order)
    found = read_readings(locate_log(readings), case.readings.tags, spellings(case), order)
    if foreign := [name for name in found.table.columns[2:] if name not in sensors_of(case)]:
        raise CaseError(
            f"{readings} gives {foreign[0]}, which this plant does not have; correct the case or the column"
        )
    window = _time(since), _time(until, ends_day=True)
    try:
        log = screen(case, found, window)
    except CaseError as error:
        raise CaseError(f"{readings}: {error}") from None
    _chosen_time(at, log.table["time"])
    check_sizes(case)
    if not log.sources:
        raise CaseError(f"{readings} holds no reading of the feed, product, steam or condenser; log at least one")

    doubts = list(unit_doubts(case, log))
    try:
        plant = logged_plant(case, log)
        result = fit_log(case, log, plant, at, confidence, progress)
    except SolveError as error:
        raise SolveError(". ".join([str(error), *doubts])) from None
    if found.ignored_columns:
        result.notes.append(f"Columns not used: {', '.join(map(quoted, found.ignored_columns))}")
    findings = [*(caution("Study", doubt) for doubt in doubts), *result.findings]
    own_point = without_remarks_on_changes(_own_point(result.case), case, result.case)
    findings = ranked([*findings, *own_point, *plant.range_findings()])
    sources = [*case.sources, Path(locate_log(readings)).resolve()]
    return replace(result, warnings=texts(findings), findings=findings, sources=sources)


def logged_plant(case: Case, log: Log) -> "LoggedPlant":
    """The model for a log. It serves any other log of the same columns too."""
    from idaes_filmevap.studies.calibration.plant import LoggedPlant

    usual, given = usual_inputs(case, log), case_inputs(case)
    inputs = [name for name in usual if name in log.sources or given[name] is None]
    return LoggedPlant(case, usual, inputs, list(_measured(case, log)))


def fit_log(
    case: Case,
    log: Log,
    plant: "LoggedPlant",
    at: str | datetime = "end",
    confidence: float = 0.95,
    progress: Progress | None = None,
) -> Calibration:
    measured, sensors, clock = _measured(case, log), sensors_of(case), Clock(log.table["time"])
    fit = Fit(plant, [sensors[name] for name in measured], measured.to_numpy(float), clock.basis(clock.times))
    fit.run(progress or (lambda done, expected: None))
    time = _chosen_time(at, clock.times if _place(at) is None else clock.times.iloc[fit.used])
    # The correlations' ranges are then judged at a typical row, and not at whichever came last.
    plant.at(np.median(fit.tangents.point[fit.used], axis=0))
    return calibration_of(case, log, Estimates(fit, clock, time, confidence), list(_input_notes(case, log)))


def _measured(case: Case, log: Log) -> pd.DataFrame:
    """The model solves for the feed flow, so one that comes from the case enters as a reading."""
    table = log.table[log.quantities]
    is_from_case = "feed.flow" not in log.sources and case.feed.flow
    return table.assign(**{"feed.flow": case.feed.flow}) if is_from_case else table


def _input_notes(case: Case, log: Log) -> Iterator[str]:
    unlogged = {name: value for name, value in case_inputs(case).items() if name not in log.sources}
    if taken := [f"{name} = {shown_value(name, value)}" for name, value in unlogged.items() if value is not None]:
        yield f"Not logged, and so taken from the case, with no allowance for an error in it: {', '.join(taken)}"
    if free := [name for name, value in unlogged.items() if value is None and kind_of(name) != "bleed"]:
        yield f"Neither logged nor in the case, and so estimated for each row: {', '.join(free)}"


def _own_point(case: Case) -> Iterator[Finding]:
    """What the calibrated case does at its own flow and temperatures, and which of its keys are in doubt."""
    from idaes_filmevap.plant.extraction import read_result
    from idaes_filmevap.plant.simulate import SolvedStation

    yield from (finding for finding in remarks(case) if finding.severity == "caution")
    try:
        yield from read_result(SolvedStation(case).station).broken_limits
    except SolveError as error:
        yield caution("Study", f"With this fouling, the case has no solution at its own flow and temperatures: {error}")


def locate_log(readings: str | os.PathLike[str]) -> str | os.PathLike[str]:
    """The file of a log, which may be given by a bundled name."""
    name = os.fspath(readings).lower()
    is_bundled = name in bundled_files() and name not in examples() and not os.path.isfile(readings)
    return bundled_files()[name] if is_bundled else readings


def _place(at: Any) -> float | None:
    return _PLACES.get(str(at).strip().lower())


def _time(value: str | datetime | None, ends_day: bool = False) -> Any:
    """Only ISO dates are taken, because 01/02/2025 has two meanings."""
    if value is None:
        return None
    text = str(value).strip()
    try:
        time = pd.Timestamp(datetime.fromisoformat(text).replace(tzinfo=None))
    except ValueError:
        raise CaseError(f"{quoted(text)} is not a time; write it as 2025-10-31 or '2025-10-31 14:00'") from None
    return time.replace(hour=23, minute=59, second=59) if ends_day and re.fullmatch(_DATE, text) else time


def _chosen_time(at: str | datetime, times: pd.Series) -> Any:
    first, last = times.min(), times.max()
    if (place := _place(at)) is not None:
        return first + place * (last - first)
    try:
        time = _time(at)
    except CaseError as error:
        raise CaseError(f"{error}, or as start, middle or end") from None
    if pd.isna(first):
        raise CaseError(f"the log has no times, so the fouling at {time} is not known; add a Time column")
    if not first.floor("D") <= time <= last.ceil("D"):
        raise CaseError(f"{time} is not within the log's usable rows, {first} to {last}; a trend is not extrapolated")
    return time
