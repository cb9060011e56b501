"""Evaluate one scalar function for many rows of inputs, an operation at a time.

CasADi's own ``map`` interprets the whole function again for each row. Interpreting each operation once, for all rows
together, gives the same numbers about four times faster for the dozens of points down a plant's tubes.
"""

from functools import lru_cache
from typing import NamedTuple

import casadi as ca

# With fewer rows, the gain does not repay the building of the function.
_FEWEST_ROWS = 12


class _Instruction(NamedTuple):
    """One step of a CasADi function. Its operands and its result are places in the function's work space."""

    operation: int
    operands: list[int]
    result: int
    constant: ca.MX | None


def mapped(function: ca.Function, count: int) -> ca.Function:
    """Repeat a function for ``count`` sets of inputs, which stand side by side, as its outputs then do."""
    return function.map(count) if count > 1 else function


@lru_cache(maxsize=512)
def vectorised(function: ca.Function, count: int) -> ca.Function:
    """Do what ``mapped`` does, for an SX function of one row that gives one number. It is slower to build."""
    if count < _FEWEST_ROWS or not function.nnz_in(0):
        return mapped(function, count)
    inputs = ca.MX.sym("rows", 1, count * function.nnz_in(0))
    columns = ca.horzsplit(ca.reshape(inputs, -1, count).T)
    work: dict[int, ca.MX] = {}
    *steps, output = _instructions(function)
    for operation, operands, result, constant in steps:
        if constant is not None:
            work[result] = constant
        elif operation == ca.OP_INPUT:
            work[result] = columns[operands[1]]
        elif len(operands) == 1:
            work[result] = ca.MX.unary(operation, work[operands[0]])
        else:
            work[result] = ca.MX.binary(operation, work[operands[0]], work[operands[1]])
    values = ca.densify(work[output.operands[0]])
    # A function that has folded into a constant gives one number for all rows.
    return ca.Function("vectorised", [inputs], [ca.repmat(values, count // values.numel(), 1).T])


@lru_cache(maxsize=512)
def _instructions(function: ca.Function) -> list[_Instruction]:
    steps = []
    for place in range(function.n_instructions()):
        operation = function.instruction_id(place)
        constant = ca.MX(function.instruction_constant(place)) if operation == ca.OP_CONST else None
        operands, result = function.instruction_input(place), function.instruction_output(place)[0]
        steps.append(_Instruction(operation, operands, result, constant))
    return steps
