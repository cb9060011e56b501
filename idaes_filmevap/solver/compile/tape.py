"""Flatten Pyomo expressions into tapes: hashable lists of operations with the leaves taken out.

Equations that differ only in their variables, parameters and constants give equal tapes, so that
each is translated and differentiated once, however often it occurs.
"""

import math
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import casadi as ca
from pyomo.common.numeric_types import native_logical_types, native_numeric_types, value
from pyomo.core import expr as pyomo_expr
from pyomo.core.expr.numeric_expr import MaxExpression, MinExpression
from pyomo.core.expr.numvalue import NumericConstant

from idaes_filmevap.errors import CaseError
from idaes_filmevap.solver.internals import PyomoUnit

# A step is (operation, first, second). The operands are the positions of earlier steps.
# Operations are CasADi's own codes, which are never negative, or one of the four leaves.
Step = tuple[int, Any, Any]
Tape = tuple[Step, ...]
VARIABLE, PARAMETER, CONSTANT, LITERAL = -1, -2, -3, -4

_VARIABLE_STEP = (VARIABLE, None, None)
_PARAMETER_STEP = (PARAMETER, None, None)
_CONSTANT_STEP = (CONSTANT, None, None)
_ONE = 0  # Every tape starts with the literal 1, which stands for units of measurement.
_DEEPEST_TREE = 10_000_000

_FUNCTIONS = {
    name: getattr(ca, f"OP_{name.upper()}")
    for name in (
        *("exp", "log", "sqrt", "ceil", "floor", "sin", "cos", "tan", "asin", "acos", "atan"),
        *("sinh", "cosh", "tanh", "asinh", "acosh", "atanh"),
    )
} | {"abs": ca.OP_FABS}


class Recording(NamedTuple):
    """One expression: its tape, whose last step is the result, and its leaves in order of appearance."""

    tape: Tape
    variables: list[Any]
    parameters: list[Any]
    constants: list[float]


class Recorder:
    """Records expressions, and remembers what each named expression held. Equal tapes are one object."""

    def __init__(self) -> None:
        self.named: dict[int, tuple[Any, Any]] = {}
        self._tapes: dict[Tape, Tape] = {}

    def record(self, expression: Any, less: Any = None) -> Recording:
        """Record `expression`, or `expression - less`."""
        try:
            return self._record(expression, less)
        except RecursionError:
            # Recursion is the quickest walk, and since Python 3.11 it does not use the C stack.
            limit = sys.getrecursionlimit()
            sys.setrecursionlimit(_DEEPEST_TREE)
            try:
                return self._record(expression, less)
            finally:
                sys.setrecursionlimit(limit)

    def _record(self, expression: Any, less: Any) -> Recording:
        self._steps: list[Step] = [(LITERAL, 1.0, None)]
        self._seen: dict[int, int] = {}
        self._variables: list[Any] = []
        self._parameters: list[Any] = []
        self._constants: list[float] = []
        result = self._visit(expression)
        if less is not None:
            self._add(ca.OP_SUB, result, self._visit(less))
        elif result != len(self._steps) - 1:
            self._add(ca.OP_MUL, result, _ONE)
        tape = tuple(self._steps)
        return Recording(self._tapes.setdefault(tape, tape), self._variables, self._parameters, self._constants)

    def _visit(self, node: Any) -> int:
        kind = node.__class__
        if kind is float or kind is int:
            # Never shared: whether two equal numbers are one object is an accident.
            self._constants.append(node)
            self._steps.append(_CONSTANT_STEP)
            return len(self._steps) - 1
        key = id(node)
        position = self._seen.get(key)
        if position is None:
            position = self._seen[key] = (_HANDLERS.get(kind) or _find_handler(node))(self, node)
        return position

    def _add(self, operation: int, first: Any, second: Any = None) -> int:
        self._steps.append((operation, first, second))
        return len(self._steps) - 1

    def _variable(self, node: Any) -> int:
        self._variables.append(node)
        self._steps.append(_VARIABLE_STEP)
        return len(self._steps) - 1

    def _parameter(self, node: Any) -> int:
        self._parameters.append(node)
        self._steps.append(_PARAMETER_STEP)
        return len(self._steps) - 1

    def _number(self, node: Any) -> int:
        return self._visit(float(value(node)))

    def _unit(self, node: Any) -> int:
        return _ONE

    def _named(self, node: Any) -> int:
        content = node.args[0]  # `expr` would wrap a number in a new object at each call.
        if content is None:
            raise CaseError(f"the expression '{node.name}' is empty. Give it a value")
        self.named[id(node)] = (node, content)
        return self._visit(content)

    def _product(self, node: Any) -> int:
        left, right = node.args
        first, second = self._visit(left), self._visit(right)
        if first == _ONE:
            return second
        if second == _ONE:
            return first
        self._steps.append((ca.OP_MUL, first, second))
        return len(self._steps) - 1

    def _division(self, node: Any) -> int:
        left, right = node.args
        first, second = self._visit(left), self._visit(right)
        return first if second == _ONE else self._add(ca.OP_DIV, first, second)

    def _power(self, node: Any) -> int:
        left, right = node.args
        base = self._visit(left)
        if base == _ONE:
            return _ONE
        # A literal exponent lets CasADi multiply out whole powers, which are then smooth at zero.
        literal = right.__class__ in native_numeric_types
        return self._add(ca.OP_POW, base, self._add(LITERAL, float(right)) if literal else self._visit(right))

    def _sum(self, node: Any, operation: int = ca.OP_ADD) -> int:
        steps, total = self._steps, None
        for term in node.args:
            position = self._visit(term)
            if total is not None:
                steps.append((operation, total, position))
                position = len(steps) - 1
            total = position
        return self._add(LITERAL, 0.0) if total is None else total

    def _negation(self, node: Any) -> int:
        return self._add(ca.OP_NEG, self._visit(node.args[0]))

    def _function(self, node: Any) -> int:
        name, argument = node.getname(), self._visit(node.args[0])
        if name == "log10":
            return self._add(ca.OP_DIV, self._add(ca.OP_LOG, argument), self._add(LITERAL, math.log(10)))
        if name not in _FUNCTIONS:
            raise CaseError(f"the bundled solver does not know the function '{name}'")
        return self._add(_FUNCTIONS[name], argument)

    def _branch(self, node: Any) -> int:
        condition, then, otherwise = (self._visit(argument) for argument in node.args)
        taken = self._add(ca.OP_IF_ELSE_ZERO, condition, then)
        other = self._add(ca.OP_IF_ELSE_ZERO, self._add(ca.OP_NOT, condition), otherwise)
        return self._add(ca.OP_ADD, taken, other)

    def _inequality(self, node: Any) -> int:
        return self._sum(node, ca.OP_LT if node.strict else ca.OP_LE)

    def _range(self, node: Any) -> int:
        lower, body, upper = (self._visit(argument) for argument in node.args)
        above, below = (ca.OP_LT if strict else ca.OP_LE for strict in node.strict)
        return self._add(ca.OP_AND, self._add(above, lower, body), self._add(below, body, upper))

    def _external(self, node: Any) -> int:
        raise CaseError(
            f"the bundled solver cannot call the ExternalFunction '{node.getname()}'. "
            "Use a solver executable, such as the ipopt from `idaes get-extensions`"
        )


_Handler = Callable[[Recorder, Any], int]
_HANDLERS: dict[type, _Handler] = {}
_BASE_HANDLERS: dict[type, _Handler] = {
    pyomo_expr.ProductExpression: Recorder._product,
    pyomo_expr.DivisionExpression: Recorder._division,
    pyomo_expr.PowExpression: Recorder._power,
    pyomo_expr.SumExpression: Recorder._sum,
    pyomo_expr.NegationExpression: Recorder._negation,
    pyomo_expr.UnaryFunctionExpression: Recorder._function,
    pyomo_expr.Expr_ifExpression: Recorder._branch,
    pyomo_expr.InequalityExpression: Recorder._inequality,
    pyomo_expr.RangedExpression: Recorder._range,
    pyomo_expr.EqualityExpression: lambda recorder, node: recorder._sum(node, ca.OP_EQ),
    pyomo_expr.NotEqualExpression: lambda recorder, node: recorder._sum(node, ca.OP_NE),
    MaxExpression: lambda recorder, node: recorder._sum(node, ca.OP_FMAX),
    MinExpression: lambda recorder, node: recorder._sum(node, ca.OP_FMIN),
    pyomo_expr.ExternalFunctionExpression: Recorder._external,
    NumericConstant: Recorder._number,
    PyomoUnit: Recorder._unit,
}


def _find_handler(node: Any) -> _Handler:
    """Choose the handler for a class that is met for the first time."""
    kind = node.__class__
    inherited = [_BASE_HANDLERS[base] for base in kind.__mro__ if base in _BASE_HANDLERS]
    if inherited:
        handler = inherited[0]
    elif kind in native_numeric_types or kind in native_logical_types:
        handler = Recorder._number
    elif node.is_named_expression_type():
        handler = Recorder._named
    elif node.is_variable_type():
        handler = Recorder._variable
    elif node.is_parameter_type():
        handler = Recorder._parameter
    else:
        raise CaseError(f"the bundled solver cannot translate a {kind.__name__}. Write it algebraically")
    _HANDLERS[kind] = handler
    return handler
