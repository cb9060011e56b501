"""The active constraints and objective of a Pyomo block, recorded and grouped by shape."""

from operator import is_
from typing import Any

import numpy as np
from pyomo.core import Constraint, Objective
from pyomo.core.expr import EqualityExpression, is_fixed, is_potentially_variable
from pyomo.core.expr.numvalue import is_constant

from idaes_filmevap.errors import CaseError
from idaes_filmevap.solver.compile.assembly import ExpressionVector, Slots
from idaes_filmevap.solver.compile.tape import Recorder, Recording


class Translation:
    """The part of a compiled model that stays valid when variables are fixed or freed."""

    def __init__(self, block: Any, earlier: "Translation | None" = None) -> None:
        self.block = block
        self.constraints, self.objectives = _active(block, Constraint), _active(block, Objective)
        if len(self.objectives) > 1:
            names = ", ".join(objective.name for objective in self.objectives)
            raise CaseError(f"More than one objective is active: {names}. Deactivate all but one.")
        self._expressions = [each.expr for each in self.constraints]
        # An equation that an earlier translation recorded is not walked again.
        earlier = earlier if earlier is not None and earlier._named_are_current() else None
        self._recorder: Recorder = earlier._recorder if earlier else Recorder()
        known: dict[int, Recording] = earlier._equations if earlier else {}
        self._limits = np.zeros((2, len(self.constraints)))
        self._moving_limits: list[int] = []
        self._variable_limits: list[Any] = []

        rows = [
            known.get(id(relation)) or self._record(each, *self._sides(row, each))
            for row, (each, relation) in enumerate(zip(self.constraints, self._expressions, strict=True))
        ]
        self._equations: dict[int, Recording] = {
            id(relation): recording
            for relation, recording in zip(self._expressions, rows, strict=True)
            if relation.__class__ is EqualityExpression
        }
        goal = [self._record(each, each) for each in self.objectives] or [self._recorder.record(0.0)]
        self.slots = Slots(rows + goal)
        self.rows = ExpressionVector(rows, self.slots)
        self.goal = ExpressionVector(goal, self.slots)

    def is_current(self) -> bool:
        """Whether the block still has the very expressions that were recorded."""
        constraints, objectives = _active(self.block, Constraint), _active(self.block, Objective)
        # An objective is a named expression, and its content is checked with theirs.
        return (
            _identical(constraints, self.constraints)
            and _identical(objectives, self.objectives)
            and _identical([each.expr for each in constraints], self._expressions)
            and self._named_are_current()
            and all(map(is_fixed, self._variable_limits))
        )

    def _named_are_current(self) -> bool:
        return all(named.args[0] is content for named, content in self._recorder.named.values())

    def limits(self) -> np.ndarray:
        """The present lower and upper limits of the rows. Both are zero for an equality."""
        for row in self._moving_limits:
            self._read_limits(row)
        return self._limits.copy()

    def _sides(self, row: int, constraint: Any) -> tuple[Any, Any]:
        """Pyomo's body of the constraint, which sets the dual's sign, and what to subtract from it."""
        relation = constraint.expr
        if relation.__class__ is EqualityExpression:
            left, right = relation.args
            swapped = is_potentially_variable(right) and not is_potentially_variable(left)
            return (right, left) if swapped else (left, right)
        lower, body, upper = constraint.to_bounded_expression()
        if constraint.equality and not is_potentially_variable(lower):
            return body, lower
        limits = [limit for limit in (lower, upper) if limit is not None]
        self._variable_limits += filter(is_potentially_variable, limits)
        if all(map(is_constant, limits)):
            self._read_limits(row)
        else:
            self._moving_limits.append(row)
        return body, None

    def _read_limits(self, row: int) -> None:
        lower, _, upper = self.constraints[row].to_bounded_expression(evaluate_bounds=True)
        self._limits[:, row] = -np.inf if lower is None else lower, np.inf if upper is None else upper

    def _record(self, owner: Any, expression: Any, less: Any = None) -> Recording:
        try:
            return self._recorder.record(expression, less)
        except CaseError as error:
            raise CaseError(f"In '{owner.name}', {error}.") from None


def _identical(first: list[Any], second: list[Any]) -> bool:
    return len(first) == len(second) and all(map(is_, first, second))


def _active(block: Any, kind: type) -> list[Any]:
    # References can lead to one component by several routes.
    parts = block.values() if block.is_indexed() else [block]
    found = {id(each): each for part in parts for each in part.component_data_objects(kind, active=True)}
    return list(found.values())
