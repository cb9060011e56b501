"""The best effect count and design: a search on the full model for each count."""

import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.files import change_case
from idaes_filmevap.case.remarks import without_remarks_on_changes
from idaes_filmevap.errors import CaseError, SolveError
from idaes_filmevap.findings import Finding, caution, ranked, texts
from idaes_filmevap.plant.extraction import read_result
from idaes_filmevap.plant.simulate import SolvedStation, simulate
from idaes_filmevap.plant.station import Station
from idaes_filmevap.readers import value_of
from idaes_filmevap.results.records import Row
from idaes_filmevap.results.result import Result
from idaes_filmevap.solver.lookup import find_solver
from idaes_filmevap.studies.execution import run_tasks
from idaes_filmevap.studies.optimisation.candidate import (
    FAILED,
    SOLVED,
    Candidate,
    solved,
    unsolved,
    without_goal_note,
)
from idaes_filmevap.studies.optimisation.findings import (
    against_given,
    curve_findings,
    on_duty,
    on_implied_pressures,
    on_other_counts,
)
from idaes_filmevap.studies.optimisation.goals import GOALS
from idaes_filmevap.studies.optimisation.optimum import Optimum
from idaes_filmevap.studies.optimisation.request import USUAL_COUNTS, counts_for, idle_goal_keys, with_goal
from idaes_filmevap.studies.optimisation.retrofit import Kept, kept_of, with_implied_freedoms
from idaes_filmevap.studies.optimisation.robustness import OWN, Assumption, Robustness, assumptions, spread_row
from idaes_filmevap.studies.optimisation.rules import Rules
from idaes_filmevap.studies.optimisation.search import Brief, best_for_count
from idaes_filmevap.studies.optimisation.starts import equal_design, own_design
from idaes_filmevap.studies.optimisation.takers import findings_on_takers, with_bleeds_as_users
from idaes_filmevap.studies.optimisation.throttling import held_or_throttled

AS_GIVEN = "as given"
# A saved design must give its objective again within this share.
_REPRODUCED = 1e-3
_STEPS = 100


def optimise(
    case: Case,
    effects: Iterable[int] = USUAL_COUNTS,
    *,
    objective: str | None = None,
    free: Sequence[str] | None = None,
    solver: str | None = None,
    executor: Executor | None = None,
    spread: bool = False,
    progress: Callable[[int, int], object] | None = None,
) -> Optimum:
    """Find the best design for each number of effects, or for a network as it is arranged.

    At the case's own number of effects, the answer is never worse than a case that meets its limits, but for the
    rounding of its tubes. Each optimum is a local one.

    Args:
        case: The plant and its duty. Its ``[optimise]`` says what may change, and its ``[limits]`` what must hold.
        effects: The numbers of effects to try, by default 2 to 7. A network has only its own, which is also the default
            for a chain with existing bodies.
        objective: "annual_cost", "steam", "area", "co2" or "capacity", in place of the case's ``optimise.objective``.
        free: The design choices that may change, such as ``["condenser_pressure", "area_split"]``, in place of the
            case's ``optimise.free``.
        solver: The name of a Pyomo solver, in place of the bundled IPOPT.
        executor: Any ``concurrent.futures`` executor, to spread the numbers of effects over processes.
        spread: Whether to repeat the study under other cost laws, correlations and prices of steam.
        progress: A function that is called with the number of steps done and the number in all.

    Returns:
        The best design, and a row for each number of effects.

    Raises:
        CaseError: An argument is wrong, or the case lacks what the objective or a free choice needs.
        SolveError: No number of effects has a design within the limits. The message gives the reason for each.
    """
    case = with_goal(case, objective, free)
    counts, others = counts_for(case, effects), list(assumptions(case)) if spread else []
    find_solver(solver)

    def report(studies: float) -> None:
        if progress:
            progress(int(_STEPS * studies), _STEPS * (1 + len(others)))

    optimum = _optimum(case, counts, solver, executor, report)
    if not spread:
        return optimum
    rows = {OWN: spread_row(Assumption("own", OWN, {}), optimum.objective, optimum.rows)}
    for assumption, row in run_tasks(partial(_row_under, case, counts, solver), others, executor):
        rows[assumption.name] = row
        report(len(rows))
    robustness = Robustness([rows[name] for name in (OWN, *(each.name for each in others))])
    return replace(optimum, robustness=robustness).with_findings(*robustness.findings())


def _row_under(case: Case, counts: list[int], solver: str | None, assumption: Assumption) -> Row:
    try:
        optimum = _optimum(change_case(case, assumption.changes), counts, solver, None, lambda share: None)
    except (CaseError, SolveError) as error:
        return spread_row(assumption, case.optimise.objective, [], " ".join(str(error).split()))
    return spread_row(assumption, optimum.objective, optimum.rows)


def _optimum(
    asked: Case, counts: list[int], solver: str | None, executor: Executor | None, report: Callable[[float], None]
) -> Optimum:
    return held_or_throttled(
        with_implied_freedoms(with_bleeds_as_users(asked)), partial(_study, asked, counts, solver, executor, report)
    )


def _study(
    asked: Case,
    counts: list[int],
    solver: str | None,
    executor: Executor | None,
    report: Callable[[float], None],
    case: Case,
) -> Optimum:
    """``case`` is what was ``asked``, with all that the study frees and moves written out."""
    report(0.0)
    plant = _solve_as_given(case)
    before, own = (read_result(plant.station), own_design(plant.station)) if plant else (None, None)
    is_allowed = plant is not None and _is_allowed(plant.station)
    equal = equal_design(own.case if own else case) if case.is_chain else None
    kept = kept_of(case, plant.station if plant else None)
    brief = Brief(case, equal, own, kept, solver, [plant] if plant and executor is None else [])
    candidates = _search_counts(brief, counts, executor, report)
    held = list(on_duty(case, own)) if own else []
    findings = [*idle_goal_keys(asked), *findings_on_takers(case), *held]

    given = solved(before, case, AS_GIVEN, []) if before else None
    if given and is_allowed and _has_listed_bores(case) and (count := given.row["effects"]) in candidates:
        found = candidates[count]
        if found.status != SOLVED:
            message = f"The search from the case's own design found no better one ({found.row['reason']})"
            findings.append(caution("Study", f"{message}, so that design stands for its count"))
        if given.is_better_than(found if _has_whole_tubes(case) else found.before_rounding()):
            candidates[count] = given._replace(row=given.row | {"search": found.row["search"]})

    best, result = _best_that_reproduces(candidates, solver, held, case.is_chain)
    is_rival = given is not None and is_allowed and given.row["effects"] not in candidates
    findings += curve_findings(candidates, best, given if is_rival else None, case.is_chain)
    findings += against_given(before, result, given, best) if before and given else []
    findings += on_implied_pressures(asked, before, result) if before else []
    findings += best.findings
    findings += [*(best.case.notes if best.case else ()), *on_other_counts(candidates, best)]
    findings = ranked([*findings, *without_goal_note(without_remarks_on_changes(result.findings, case, result.case))])
    rows = [candidate.row for candidate in candidates.values()]
    given_row = None
    if given:
        given_row = {key: value for key, value in given.row.items() if key != "binding"} | {"limits_met": is_allowed}
    return Optimum(case.optimise.objective, rows, best.row, result, texts(findings), findings, given_row)


def _search_counts(
    brief: Brief, counts: list[int], executor: Executor | None, report: Callable[[float], None]
) -> dict[int, Candidate]:
    found: dict[int, Candidate] = {}

    def report_within(share: float) -> None:
        report((len(found) + share) / len(counts))

    # The longest tasks go first, so that no worker is left with one at the end. Workers report only whole counts.
    search = partial(best_for_count, brief, None if executor else report_within)
    for count, candidate in run_tasks(search, counts[::-1], executor):
        found[count] = candidate
        report_within(0.0)
    return {count: found[count] for count in counts}


def _has_listed_bores(case: Case) -> bool:
    """Whether the case's own bores are among those that the optimiser may choose."""
    listed = case.optimise.tube_diameters if "tube_diameter" in case.optimise.free else None
    own = [body.table.bore or 0.0 for body in case.network.bodies if body.has_film and not body.is_existing]
    return not listed or all(any(math.isclose(bore, each) for each in listed) for bore in own)


def _has_whole_tubes(case: Case) -> bool:
    new = [body.table.tube_count for body in case.network.bodies if body.has_film and not body.is_existing]
    return all(count is not None and count.is_integer() for count in new)


def _solve_as_given(case: Case) -> SolvedStation | None:
    """A chain whose duty is given can be designed even if it has no solution as it stands."""
    try:
        return SolvedStation(case)
    except SolveError:
        if not case.is_chain or None in (case.feed.flow, case.product.brix, case.levels[0], case.levels[-1]):
            raise
        return None


def _is_allowed(station: Station) -> bool:
    """Whether the case as given meets its limits and its own bounds, and lies within the steam's properties."""
    rules, goal = Rules(station, station.case, Kept({}, {})), station.case.optimise
    edges = [limit for limit in rules.edges(value_of) if limit.name in (*goal.written, "superheat")]
    return all(limit.is_met for limit in rules.of_case(value_of) + edges)


def _best_that_reproduces(
    candidates: dict[int, Candidate], solver: str | None, held: list[Finding], is_chain: bool
) -> tuple[Candidate, Result]:
    """A design counts only if its case, solved from cold, gives it again. One that does not is marked as failed."""
    designs = [each for each in candidates.values() if each.status == SOLVED]
    for best in sorted(designs, key=lambda each: each.cost):
        assert best.case is not None
        try:
            result = simulate(best.case, solver)
        except SolveError as error:
            reason = str(error)
        else:
            again = result.summary[GOALS[best.case.optimise.objective].key]
            if abs(again - best.row["objective"]) <= _REPRODUCED * abs(again) + 1e-2 and not result.broken_limits:
                return best, result
            reason = "it gives another plant"
        count = best.row["effects"]
        candidates[count] = unsolved(count, FAILED, f"its best design does not solve again from its case: {reason}")
    units = "effects" if is_chain else "bodies"
    reasons = "".join(f"\n  {n} {units}: {each.status}: {each.row['reason']}" for n, each in candidates.items())
    reasons += "".join(f"\n{each.message}" for each in held)
    if any(each.status == FAILED for each in candidates.values()):
        raise SolveError(f"no design was found, but the search failed, so there may be one.{reasons}")
    raise SolveError(f"no design within the limits was found for any count.{reasons}")
