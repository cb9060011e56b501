"""One plant at many values of its inputs."""

import os
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace
from functools import cache, partial
from itertools import islice
from typing import TYPE_CHECKING

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.files import change_case
from idaes_filmevap.errors import CaseError, SolveError
from idaes_filmevap.findings import as_json
from idaes_filmevap.results.records import Row
from idaes_filmevap.studies.execution import run_tasks
from idaes_filmevap.studies.outcome import SOLVED, Outcome, failure
from idaes_filmevap.studies.sweeps.plan import Plan, Values, Vary, changes_at
from idaes_filmevap.studies.sweeps.rows import SweepRows
from idaes_filmevap.studies.sweeps.variations import Variation

if TYPE_CHECKING:
    import pandas as pd

    from idaes_filmevap.plant.simulate import Simulator

# A worker gets a run of neighbours. Long runs save messages; short ones share the work out and lose less to a stop.
_LONGEST_RUN = 32
_FEWEST_RUNS = 16


def sweep(
    case: Case,
    vary: Vary,
    *,
    samples: int | None = None,
    seed: int = 0,
    solver: str | None = None,
    executor: Executor | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> "pd.DataFrame":
    """Solve a case on a grid of inputs, or on a seeded sample of them.

    Args:
        case: The plant whose entries are varied.
        vary: One or more texts as ``--vary`` takes them, such as ``"feed.flow=150 t/h..250 t/h:11"``; or a mapping from
            each key to a sequence of values, or to the text that would follow the equals sign.
        samples: The number of points of a Latin hypercube sample, in place of the grid.
        seed: The seed of the sample. The same seed gives the same points.
        solver: The name of a Pyomo solver that also solves each point, which is slower.
        executor: Any ``concurrent.futures`` executor, to spread the points over processes.
        out: The path of a CSV file that gets each row as it finishes, and keeps them after an interrupt.
        progress: A function that is called after each point, with the number done and the number in all.

    Returns:
        A table with a row for each point. It holds the varied inputs, the ``status`` ("solved", "refused" or "failed"),
        the ``reason`` why a point did not solve, the keys of ``Result.summary``, and the ``warnings``.

    Raises:
        CaseError: An argument is wrongly written, or ``out`` cannot be written. A point without a solution raises
            nothing.
    """
    plan = Plan(vary, samples, seed)
    plan.check(case)
    with SweepRows(plan, out, case.sources) as rows, closing(solve_points(case, plan, solver, executor)) as points:
        for number, row in points:
            rows.add(number, row)
            if progress:
                progress(len(rows), plan.count)
        return rows.frame(case)


def solve_points(
    case: Case, plan: Plan, solver: str | None, executor: Executor | None
) -> Generator[tuple[int, Row], None, None]:
    """Yield each point's number and row, as they finish."""
    # A task needs the keys and the units, but not the lists of values.
    inputs = [replace(variation, values=()) for variation in plan.variations]
    if executor is None:
        simulator = _new_simulator(solver)
        for run in _runs(plan, _LONGEST_RUN):
            yield from zip(run, _rows(case, inputs, simulator, run), strict=True)
        return
    length = max(1, min(_LONGEST_RUN, plan.count // _FEWEST_RUNS))
    with closing(run_tasks(partial(_solve_run, case, inputs, solver), _runs(plan, length), executor)) as finished:
        for run, rows in finished:
            yield from zip(run, rows, strict=True)


def _runs(plan: Plan, length: int) -> Iterator[dict[int, Values]]:
    route = plan.route()
    while run := {number: plan.values(number) for number in islice(route, length)}:
        yield run


def _new_simulator(solver: str | None) -> "Simulator":
    from idaes_filmevap.plant.simulate import Simulator

    return Simulator(solver)


@cache
def _worker_simulator(solver: str | None) -> "Simulator":
    """Kept from task to task, so that a process compiles once. Its threads take turns: see ``run_tasks``."""
    return _new_simulator(solver)


def _solve_run(case: Case, inputs: Sequence[Variation], solver: str | None, run: dict[int, Values]) -> list[Row]:
    return list(_rows(case, inputs, _worker_simulator(solver), run))


def _rows(case: Case, inputs: Sequence[Variation], simulator: "Simulator", run: dict[int, Values]) -> Iterator[Row]:
    """Yield the row of each point of a run, as it is solved."""
    # Checking all the cases first keeps each step's code in the processor's cache, which is measurably quicker.
    cases = [_changed(case, changes_at(inputs, values)) for values in run.values()]
    answers = run_tasks(partial(_answer, simulator), cases)
    for values, (_, answer) in zip(run.values(), answers, strict=True):
        yield {variation.key: value for variation, value in zip(inputs, values, strict=True)} | answer


def _changed(case: Case, changes: Mapping[str, object]) -> Case | CaseError:
    try:
        return change_case(case, changes)
    except CaseError as refusal:
        return refusal


def _answer(simulator: "Simulator", case: Case | CaseError) -> Row:
    try:
        if isinstance(case, CaseError):
            raise case
        summary, findings = simulator.answer(case)
    except (CaseError, SolveError) as error:
        return failure(error).row() | as_json([])
    return Outcome(SOLVED).row() | summary | as_json(findings)
