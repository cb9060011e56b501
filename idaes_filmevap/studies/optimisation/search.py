"""The search for one count's best design: over its layouts, over the choices within each, and down to whole tubes."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.files import change_case
from idaes_filmevap.errors import CaseError, ImpossibleCase, ImpossiblePlant, SolveError
from idaes_filmevap.findings import caution
from idaes_filmevap.plant.diagnosis import impossibility
from idaes_filmevap.plant.extraction import read_result
from idaes_filmevap.plant.simulate import SolvedStation, simulate
from idaes_filmevap.readers import value_of
from idaes_filmevap.results.records import Row
from idaes_filmevap.solver.lookup import find_solver
from idaes_filmevap.studies.optimisation.branching import NO_SCORE, TOLERANCE, Picks, Point, Score, Tree
from idaes_filmevap.studies.optimisation.candidate import FAILED, IN_PROPORTION, INFEASIBLE, Candidate, solved, unsolved
from idaes_filmevap.studies.optimisation.choices import count_choices
from idaes_filmevap.studies.optimisation.goals import CAPACITY, cost_of, objective_of
from idaes_filmevap.studies.optimisation.layouts import Layout, Layouts
from idaes_filmevap.studies.optimisation.problem import DesignProblem
from idaes_filmevap.studies.optimisation.request import wants_whole_tubes
from idaes_filmevap.studies.optimisation.retrofit import Kept
from idaes_filmevap.studies.optimisation.saving import as_design, as_rating
from idaes_filmevap.studies.optimisation.starts import Design, Start, starts
from idaes_filmevap.studies.optimisation.trials import best_trial

# The steps for one count, times the model's variables. Counting work and not seconds makes a study repeatable.
_USUAL_WORK = 900_000
_SHARE_FOR_TREE, _SHARE_FOR_ROUNDING = 0.8, 0.25
_ROUNDING_LOSS = 3e-4
ENUMERATED, BOUNDED, SEARCHED = "enumerated", "bounded", "searched"


class Brief(NamedTuple):
    """What the search of every count starts from."""

    case: Case
    equal: Case | None
    """The chain as a design for equal areas, or None for a network."""
    own: Design | None
    """The case's own design, if it has a solution."""
    kept: Kept
    solver: str | None
    spare: list[SolvedStation]
    """The solved case, for the count that can use it. Another process cannot."""


class _Found(NamedTuple):
    """A program at the best arrangement that its search has found."""

    problem: DesignProblem
    score: Score
    areas: str


def best_for_count(brief: Brief, progress: Callable[[float], None] | None, count: int) -> Candidate:
    """Optimise one count. ``progress`` is called with the share of the search that is done."""
    errors = []
    for start in starts(brief.equal, brief.own, count, {}):
        for trial in start.trials:
            try:
                counted = change_case(start.design.case, trial)
            except CaseError as error:
                errors.append(error)
            else:
                return _Search(brief, Layouts(counted), count, progress or (lambda share: None)).run()
    if wrong := [error for error in errors if not isinstance(error, ImpossibleCase)]:
        return unsolved(count, FAILED, f"no start was found: {wrong[0]}")
    return unsolved(count, INFEASIBLE, str(errors[0]))


class _Search:
    """One count's search. Only the best program so far is kept, since each is a whole model."""

    def __init__(self, brief: Brief, layouts: Layouts, count: int, progress: Callable[[float], None]) -> None:
        self.brief, self.layouts, self.count, self._progress = brief, layouts, count, progress
        self.best: _Found | None = None
        self.misses: list[tuple[int, float, Candidate]] = []
        """Each start without a design. The most telling reason sorts first."""
        self.work, self.most_work = 0, _USUAL_WORK * brief.case.optimise.effort
        self.solves, self.arrangements, self.open_bound = 0, 1, math.inf
        self.is_enumerated = True

    def run(self) -> Candidate:
        self.layouts.search(self._judge)
        candidate = self._finish(self.best) if self.best else min(self.misses, key=lambda miss: miss[:2])[2]
        return candidate._replace(row=candidate.row | {"search": self._proof()})

    def _judge(self, layout: Layout) -> Score:
        """Optimise one layout from each start that could give another answer."""
        scores = []
        for start in starts(self.brief.equal, self.brief.own, self.count, self.layouts.changes(layout)):
            scores.append(self._from_start(start, with_temperatures=False))
            if scores[-1].breach and not start.is_own and self.count > 1:
                scores.append(self._from_start(start, with_temperatures=True))
            if not scores[-1].breach and "area_split" in start.design.case.optimise.free:
                break
        if min(scores) == NO_SCORE and self.misses[-1][2].status == FAILED:
            self.open_bound = -math.inf
        return min(scores)

    def _from_start(self, start: Start, with_temperatures: bool) -> Score:
        try:
            plant, rules = best_trial(start, self.brief.kept, with_temperatures, self.brief.spare)
        except (ImpossibleCase, ImpossiblePlant) as error:
            return self._miss(2, INFEASIBLE, str(error))
        except (CaseError, SolveError) as error:
            return self._miss(1, FAILED, f"no start was found: {error}")
        problem = DesignProblem(rules, start.design, find_solver(self.brief.solver), plant.newton.model)
        tree = self._search_choices(problem)
        assert tree.root is not None
        nearest = tree.best[1].score if tree.best else NO_SCORE
        if self.best and nearest >= self.best.score:
            # Without an arrangement of its own, the layout is ranked by its mixture.
            return nearest if tree.best else max(tree.root.score, self.best.score)
        return self._take(problem, tree)

    def _search_choices(self, problem: DesignProblem) -> Tree:
        start, before = problem.best_start(), self.work
        # Later layouts are mostly ruled out by their first mixture, but each keeps enough for a short search.
        allowed = max(self.most_work - before, 0.1 * self.most_work)

        def solve(point: Point) -> Point:
            self.work, self.solves = before + problem.work, self.solves + 1
            of_layouts = len(self.layouts.scores) / self.layouts.most_trials
            self._progress(of_layouts or min(self.work / self.most_work, 1.0))
            near = problem.explore(point)
            # From afar, round-off decides in which valley IPOPT ends. It goes alone only where this search is stuck.
            return near if problem.choices else problem.solve(point if near.score.breach else near)

        cutoff = self.best.score.cost if self.best else math.inf
        tree = Tree(problem.choices, solve, lambda: problem.work < _SHARE_FOR_TREE * allowed, cutoff)
        tree.search(start)
        if problem.choices and (tree.best or not self.best):
            tree.try_picks(self._typed_picks(problem), start)
            tree.improve(lambda: problem.work < allowed)
        self.arrangements = math.prod(choice.size for choice in problem.choices)
        self.is_enumerated &= len(tree.leaves) == self.arrangements
        self.open_bound = min(self.open_bound, tree.open_bound)
        return tree

    def _typed_picks(self, problem: DesignProblem) -> Picks:
        """The arrangement that is nearest to the case's own."""
        picks = []
        for choice in problem.vapours:
            names, own = [header.name for header in choice.headers], self.brief.case.network.part(choice.taker.id).draws
            picks.append(names.index(own) if own in names else choice.size - 1)
        for bores, body in zip(problem.bores, problem.rules.films("tube_diameter"), strict=False):
            picks.append(int(np.abs(np.array(bores.options) - body.table.bore).argmin()))
        return tuple(picks)

    def _take(self, problem: DesignProblem, tree: Tree) -> Score:
        """Put the program at its best arrangement, and keep it if that is a plant within its limits."""
        point = _settle(problem, tree)
        if not point.is_converged and (point.score.breach or not problem.choices):
            return self._miss(1, FAILED, "the solver found no optimum; free less, or add limits")
        if point.score.breach:
            problem.put_limits_first()
        is_split = "area_split" in problem.rules.free or self.count == 1
        areas = "free" if is_split else "equal" if problem.design.proportions is None else IN_PROPORTION
        station = problem.station
        if reason := "; ".join(map(_breach, problem.broken_limits())):
            hint = "" if is_split else f". The areas are {areas}; --free area_split may find a design"
            return self._miss(0, INFEASIBLE, reason + hint, Score(point.score.breach or math.inf, point.score.cost))
        if fault := impossibility(station, solved=True):
            # No limit held the search back from this, so there may well be a design short of it.
            return self._miss(1, FAILED, f"the search ended at no plant: {fault}", Score(math.inf, point.score.cost))
        score = Score(0.0, cost_of(station, value_of)) if point.score.breach else point.score
        self.best = _Found(problem, score, areas)
        return score

    def _miss(self, rank: int, status: str, reason: str, score: Score = NO_SCORE) -> Score:
        self.misses.append((rank, score.breach, unsolved(self.count, status, reason)))
        return score

    def _finish(self, found: _Found) -> Candidate:
        """Round the tubes, and write the design as a case."""
        problem, original = found.problem, self.brief.case
        binding, unrounded, findings = problem.binding_limits(), objective_of(problem.station, value_of), []
        wants_whole = wants_whole_tubes(original) and any(body.has_film for body in problem.rules.new_bodies())
        is_whole = wants_whole and _round_tubes(problem)
        if wants_whole and not is_whole:
            message = "No whole counts of tubes near the best design meet every limit, so its tubes are not rounded"
            findings.append(caution("Study", f"{message}; free the vacuum, the tube length or area_split"))
        try:
            if is_whole or self.brief.kept.areas or original.optimise.objective == CAPACITY:
                case = as_rating(problem, original, is_whole)
                result = simulate(case)
            else:
                case = as_design(problem)
                result = simulate(case) if problem.vapours else read_result(problem.station)
        except (CaseError, SolveError) as error:
            return unsolved(self.count, FAILED, f"its best design cannot be written as a case: {error}")
        return solved(result, case, found.areas, binding)._replace(unrounded=unrounded, findings=tuple(findings))

    def _proof(self) -> Row | None:
        """Say how sure the arrangement is. None if there was only one."""
        layouts, tried = self.layouts.count, len(self.layouts.scores)
        if layouts * self.arrangements == 1:
            return None
        cost = self.best.score.cost if self.best else math.inf
        gap = max((cost - self.open_bound) / abs(cost), 0.0) if self.best else float(self.open_bound < math.inf)
        is_closed = gap <= TOLERANCE and tried == layouts
        return {
            "method": SEARCHED if not is_closed else ENUMERATED if self.is_enumerated else BOUNDED,
            "arrangements": layouts * self.arrangements,
            "solves": self.solves,
            "gap_percent": 100 * gap if self.best and tried == layouts and math.isfinite(gap) else None,
        }


def _round_tubes(problem: DesignProblem) -> bool:
    """Move the program to the best whole counts of tubes nearby. If none meets the limits, it stays where it is."""
    station = problem.station
    choices = count_choices(station, [body for body in problem.rules.new_bodies() if body.has_film])
    problem.allow_whole_tubes()
    start, solve = problem.present_point(), problem.explore
    tree = Tree(choices, solve, lambda: problem.work < _SHARE_FOR_ROUNDING * _USUAL_WORK, tolerance=_ROUNDING_LOSS)
    tree.search(start)
    point = tree.best and _settle(problem, tree)
    is_whole = point is not None and not point.score.breach
    if not is_whole:
        problem.compiled.load(start.values)
    return is_whole


def _settle(problem: DesignProblem, tree: Tree) -> Point:
    """Put the program at the tree's best arrangement, solved in full."""
    assert tree.best is not None
    picks, point = tree.best
    for choice, pick in zip(tree.choices, picks, strict=True):
        choice.restrict(pick, pick)
    return problem.solve(point) if tree.choices else point


def _breach(limit: Row) -> str:
    unit = limit["unit"] and f" {limit['unit']}"
    return (
        f"{limit['where']}: {limit['name'].replace('_', ' ')} must be {limit['sense']} {limit['limit']:.4g}{unit}, "
        f"and the nearest design has {limit['value']:.4g}{unit}"
    )
