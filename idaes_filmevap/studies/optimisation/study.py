"""The best effect count and design: one nonlinear program on the full model for each count."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial

import pandas as pd

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.remarks import without_remarks_on_changes
from idaes_filmevap.case.value_types import MOST_EFFECTS
from idaes_filmevap.errors import SolveError
from idaes_filmevap.findings import Finding, as_json, caution, note, ranked, texts
from idaes_filmevap.plant.extraction import read_result
from idaes_filmevap.plant.simulate import SolvedStation, simulate
from idaes_filmevap.plant.station import Station
from idaes_filmevap.property_packages.si import value_of
from idaes_filmevap.results.records import Row
from idaes_filmevap.results.result import Result
from idaes_filmevap.solver.lookup import find_solver
from idaes_filmevap.studies.colder_users import colder_users
from idaes_filmevap.studies.execution import run_tasks
from idaes_filmevap.studies.optimisation.candidate import (
    FAILED,
    SOLVED,
    Candidate,
    best_for_count,
    solved,
    unsolved,
    without_goal_note,
)
from idaes_filmevap.studies.optimisation.problem import Rules
from idaes_filmevap.studies.optimisation.request import USUAL_COUNTS, counts_for, idle_goal_keys, with_goal
from idaes_filmevap.studies.optimisation.starts import equal_design, own_design

AS_GIVEN = "as given"
_ROUND_OFF = 1e-7
# A saved design must give its objective again within this share.
_REPRODUCED = 1e-3
_OBJECTIVE_KEYS = {"annual_cost": "annual_cost", "steam": "steam_kg_h", "area": "total_area_m2", "co2": "co2_kg_h"}
# K by which a user's vapour may grow colder before that is worth a caution.


@dataclass(frozen=True)
class Optimum:
    """The whole curve over the effect counts, and the best design on it."""

    objective: str
    rows: list[Row] = field(repr=False)
    """One for each count. ``status`` is "solved", "infeasible" or "failed"; only the first kind has figures."""
    best: Row
    result: Result = field(repr=False)
    """The best design, solved again from its case alone."""
    warnings: list[str]
    findings: Sequence[Finding] = field(default=(), repr=False)
    given: Row | None = None
    """The row of the case as it was given, if that has a solution."""

    @property
    def case(self) -> Case:
        """The best design as a case."""
        return self.result.case

    @property
    def objective_key(self) -> str:
        """The result key of the objective."""
        return _OBJECTIVE_KEYS[self.objective]

    @property
    def objective_unit(self) -> str:
        money = f"{self.result.summary.get('currency')}/year"
        return {"annual_cost": money, "area": "m2"}.get(self.objective, "kg/h")

    @property
    def candidates(self) -> pd.DataFrame:
        """The curve, one row for each count."""
        return pd.DataFrame(self.rows).drop(columns=["binding", "costs", "warnings", "findings"])

    @property
    def binding(self) -> pd.DataFrame:
        """The limits that bind at the best design. ``price`` is the objective saved by easing one by a unit."""
        return pd.DataFrame(self.best["binding"], columns=["name", "where", "sense", "limit", "unit", "price"])

    def to_dict(self) -> Row:
        """What ``filmevap optimise --json`` prints."""
        summary = self.result.summary
        return {
            "status": "solved",
            "objective": self.objective,
            "objective_unit": self.objective_unit,
            **{key: summary[key] for key in ("currency", "cost_law", "installed_cost_per_m2") if key in summary},
            "best": self.best,
            "given": self.given,
            "candidates": self.rows,
            **as_json(self.findings),
            "result": self.result.to_dict(),
        }


def optimise(
    case: Case,
    effects: Iterable[int] = USUAL_COUNTS,
    *,
    objective: str | None = None,
    free: Sequence[str] | None = None,
    solver: str | None = None,
    executor: Executor | None = None,
) -> Optimum:
    """Find the best design for each effect count, or for a network as it is arranged.

    ``objective`` and ``free`` replace those of [optimise]. At its own count, the answer is never worse than a case
    that meets its limits.

    Raises:
        SolveError: No count has a design. The message gives the reason for each.
    """
    case = with_goal(case, objective, free)
    counts = counts_for(case, effects)
    find_solver(solver)
    station = _solve_as_given(case)
    own = own_design(station) if station else None
    equal = equal_design(own.case if own else case) if case.is_chain else None
    found = dict(run_tasks(partial(best_for_count, equal, own, solver), counts, executor))
    candidates, findings = {count: found[count] for count in counts}, list(idle_goal_keys(case))

    given = solved(station, case, AS_GIVEN, []) if station else None
    is_allowed = station is not None and _is_allowed(station)
    if given and is_allowed and (count := given.row["effects"]) in candidates:
        if candidates[count].status != SOLVED:
            message = f"The search from the case's own design found no better one ({candidates[count].row['reason']})"
            findings.append(caution("Study", f"{message}, so that design stands for its count"))
        if _is_better(given, candidates[count]):
            candidates[count] = given

    best, result = _best_that_reproduces(candidates, solver)
    findings += _curve_findings(candidates, best, given if is_allowed else None, case.is_chain)
    if station and given:
        findings += _against_given(read_result(station), result, given, best)
    findings += [note for each in candidates.values() if each.case for note in each.case.notes]
    findings = ranked([*findings, *without_goal_note(without_remarks_on_changes(result.findings, case, result.case))])
    rows = [candidate.row for candidate in candidates.values()]
    given_row = given and {key: value for key, value in given.row.items() if key != "binding"} | {
        "limits_met": is_allowed
    }
    return Optimum(case.optimise.objective, rows, best.row, result, texts(findings), findings, given_row or None)


def _solve_as_given(case: Case) -> Station | None:
    """A chain whose duty is given can be designed even if it has no solution as it stands."""
    try:
        return SolvedStation(case).station
    except SolveError:
        if not case.is_chain or None in (case.feed.flow, case.product.brix, case.levels[0], case.levels[-1]):
            raise
        return None


def _is_allowed(station: Station) -> bool:
    """Whether the case as given meets its limits and its own bounds, and lies within the steam's properties."""
    rules, goal = Rules(station, station.case), station.case.optimise
    edges = [limit for limit in rules.edges(value_of) if limit.name in (*goal.written, "superheat")]
    return all(limit.is_met for limit in rules.of_case(value_of) + edges)


def _is_better(one: Candidate, other: Candidate) -> bool:
    return other.status != SOLVED or one.row["objective"] < other.row["objective"] * (1 - _ROUND_OFF)


def _best_that_reproduces(candidates: dict[int, Candidate], solver: str | None) -> tuple[Candidate, Result]:
    """A design counts only if its case, solved from cold, gives it again. One that does not is marked as failed."""
    designs = [each for each in candidates.values() if each.status == SOLVED]
    for best in sorted(designs, key=lambda each: each.row["objective"]):
        assert best.case is not None
        try:
            result = simulate(best.case, solver)
        except SolveError as error:
            reason = str(error)
        else:
            again = result.summary[_OBJECTIVE_KEYS[best.case.optimise.objective]]
            if abs(again - best.row["objective"]) <= _REPRODUCED * abs(again) + 1e-2 and not result.broken_limits:
                return best, result
            reason = "it gives another plant"
        count = best.row["effects"]
        candidates[count] = unsolved(count, FAILED, f"its best design does not solve again from its case: {reason}")
    reasons = "".join(f"\n  {n} effects: {each.status}: {each.row['reason']}" for n, each in candidates.items())
    if any(each.status == FAILED for each in candidates.values()):
        raise SolveError(f"no design was found, but the search failed, so there may be one.{reasons}")
    raise SolveError(f"no design within the limits was found for any count.{reasons}")


def _curve_findings(
    candidates: dict[int, Candidate], best: Candidate, given: Candidate | None, is_chain: bool
) -> Iterator[Finding]:
    for count, each in candidates.items():
        if each.status == FAILED:
            yield caution("Study", f"{count} effects could not be optimised, and might be better: {each.row['reason']}")
    counts, count = list(candidates), best.row["effects"]
    if len(counts) > 1 and (count == counts[-1] or count == counts[0] > 1):
        beyond = "no chain may have more" if count == MOST_EFFECTS else "try beyond it"
        yield caution("Study", f"The best count, {count}, is at the edge of those tried; {beyond}")
    for limit in best.row["binding"]:
        if limit["is_edge"]:
            bound = f"{limit['name'].replace('_', ' ')}, {limit['sense']} {limit['limit']:.4g} {limit['unit']}".rstrip()
            message = f"the best design lies at an edge of the search ({bound}), which sets it, and no balance of costs"
            yield caution(limit["where"], message)
    if given and _is_better(given, best):
        own = given.row["effects"]
        yield caution("Study", f"The case as given, with {own} effects, is better than any count tried; try {own} too")
    if is_chain and best.row["areas"] not in ("equal", "free"):
        yield note("Study", f"The best design's areas are {best.row['areas']}, and the other counts' are equal")


def _against_given(before: Result, after: Result, given: Candidate, best: Candidate) -> Iterator[Finding]:
    if before.broken_limits and _is_better(given, best):
        yield note("Study", f"The case as given does better only by breaking a limit: {before.broken_limits[0].text}")
    yield from (caution(*each) for each in colder_users(before, after))
