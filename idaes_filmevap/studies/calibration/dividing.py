"""Dividing a fit into runs between cleanings, which the case gives or the log shows."""

import numpy as np
import pandas as pd

from idaes_filmevap.case.case import Case
from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.suggestions import suggestion
from idaes_filmevap.studies.calibration.cleanings import Sawtooth
from idaes_filmevap.studies.calibration.fit import Fit, Progress
from idaes_filmevap.studies.calibration.log import Log
from idaes_filmevap.studies.calibration.result import time_text
from idaes_filmevap.studies.calibration.runs import Runs

Cleanings = list[list[pd.Timestamp]]
"""For each body, the times of its cleanings."""
# A historian may write nothing while the plant stands. A gap of so many usual steps may hide a stoppage.
_LONG_GAP = 2.9


def typed_cleanings(case: Case, times: pd.Series) -> Cleanings | None:
    """Those of ``readings.cleanings``, or None if they are to be found."""
    if case.readings.cleanings is None:
        return None
    given, names = dict(case.readings.cleanings), [body.name for body in case.network.bodies]
    for name in given.keys() - {"all", *names}:
        raise CaseError(f'readings.cleanings: there is no body "{name}"; {suggestion(name, [*names, "all"])}')
    if times.isna().all() and any(given.values()):
        raise CaseError("the log has no times, so readings.cleanings cannot be placed in it; add a Time column")
    return [list(map(pd.Timestamp, (*given.get("all", ()), *given.get(name, ())))) for name in names]


def divide_into_runs(fit: Fit, log: Log, typed: Cleanings | None, progress: Progress) -> list[str]:
    """Move a converged fit to the runs that its rows show. Returns what is doubtful about them."""
    if not fit.runs.has_trend:
        return []
    times, resistances = fit.runs.times.iloc[fit.used], np.median(fit.tangents.resistance[fit.used], axis=0)
    sawtooth = Sawtooth(fit.runs.days(times), fit.own_fouling(), resistances, fit.rows_alike.max())
    bodies, doubts = range(len(resistances)), []
    cleanings: Cleanings = typed or [[] for _ in bodies]
    for step in sawtooth.steps(_rows_after_stoppages(times, log)) if typed is None else []:
        before, after = times.iloc[step.row - 1], times.iloc[step.row]
        time = (before + (after - before) / 2).round("s")
        for body in bodies if step.is_doubtful else step.bodies:
            cleanings[body].append(time)
        if step.is_doubtful:
            doubts.append(
                f"At {time_text(time)} the fouling falls in one effect and rises in another, which is more like a "
                "change of a sensor or of a load than a cleaning; check, and give readings.cleanings"
            )
    if late := [time for own in typed or [] for time in own if time > times.max()]:
        doubts.append(f"The cleaning of {time_text(min(late))} is after the last row, so the fouling is that before it")
    if any(cleanings):
        runs = Runs(fit.runs.times, cleanings)
        own_slopes = [body for body in bodies if sawtooth.has_own_slopes(body, runs.places(body, times))]
        fit.use_runs(Runs(runs.times, cleanings, own_slopes), fit.basis @ fit.parameters)
        fit.settle(progress)
    return doubts


def _rows_after_stoppages(times: pd.Series, log: Log) -> set[int]:
    stopped = pd.to_datetime([row["time"] for row in log.skipped if row["kind"] == "stoppage" and row["time"]])
    steps = times.diff()
    return {*times.searchsorted(stopped).tolist(), *np.flatnonzero(steps > _LONG_GAP * steps.median()).tolist()}
