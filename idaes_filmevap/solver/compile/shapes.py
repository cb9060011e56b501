"""One tape as CasADi functions: its value, and its first and second derivatives for every variable."""

from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from idaes_filmevap.solver.compile.tape import CONSTANT, LITERAL, PARAMETER, VARIABLE, Tape


class Derivative(NamedTuple):
    """A function that gives a row of non-zeros, and each one's place among the shape's variables."""

    function: ca.Function
    rows: np.ndarray
    columns: np.ndarray


class Shape:
    """A tape's functions. Each takes one row: the variables, the parameters, the varying constants.

    `baked` has an entry for each constant of the tape: its value, or None if it is an input.
    """

    def __init__(self, tape: Tape, baked: tuple[float | None, ...]) -> None:
        operations = [step[0] for step in tape]
        variable_count = operations.count(VARIABLE)
        symbol_count = variable_count + operations.count(PARAMETER)
        self._inputs = ca.SX.sym("leaf", 1, symbol_count + baked.count(None))
        symbols = ca.horzsplit(self._inputs) if self._inputs.numel() else []
        varying = iter(symbols[symbol_count:])
        leaves = {
            VARIABLE: symbols[:variable_count],
            PARAMETER: symbols[variable_count:symbol_count],
            CONSTANT: [next(varying) if number is None else ca.SX(number) for number in baked],
        }
        self._variables = ca.vcat(leaves[VARIABLE]) if variable_count else ca.SX(0, 1)
        self._result = ca.cse(_replay(tape, leaves))
        # Reverse mode would carry a NaN out of the branch of an Expr_if that is not taken.
        self._branches = ca.OP_IF_ELSE_ZERO in operations
        self.value = ca.Function("value", [self._inputs], [self._result])

    @cached_property
    def gradient(self) -> Derivative:
        return _derivative("gradient", [self._inputs], self._gradient)

    @cached_property
    def hessian(self) -> Derivative:
        """The upper triangle, times a weight that is the function's second input."""
        weight = ca.SX.sym("weight")
        options = {"allow_reverse": False} if self._branches else {"symmetric": True}
        second = ca.jacobian(ca.densify(self._gradient), self._variables, options)
        return _derivative("hessian", [self._inputs, weight], ca.SX.binary(ca.OP_MUL, ca.triu(second), weight))

    @cached_property
    def _gradient(self) -> ca.SX:
        return ca.jacobian(self._result, self._variables, {"allow_reverse": not self._branches}).T


@lru_cache(maxsize=2048)
def shape_of(tape: Tape, baked: tuple[float | None, ...]) -> Shape:
    """The shape of a tape, shared by all the models of this process."""
    return Shape(tape, baked)


def _replay(tape: Tape, leaves: dict[int, list[ca.SX]]) -> ca.SX:
    # SX.binary and SX.unary take a tenth of the time of the overloaded operators.
    binary, unary = ca.SX.binary, ca.SX.unary
    supply = {kind: iter(items) for kind, items in leaves.items()}
    results: list[Any] = []
    for operation, first, second in tape:
        if second is not None:
            results.append(binary(operation, results[first], results[second]))
        elif operation >= 0:
            results.append(unary(operation, results[first]))
        else:
            results.append(ca.SX(first) if operation == LITERAL else next(supply[operation]))
    return results[-1]


def _derivative(name: str, inputs: list[ca.SX], matrix: ca.SX) -> Derivative:
    rows, columns = matrix.sparsity().get_triplet()
    non_zeros = ca.sparsity_cast(matrix, ca.Sparsity.dense(1, len(rows)))
    return Derivative(ca.Function(name, inputs, [non_zeros]), np.array(rows, int), np.array(columns, int))
