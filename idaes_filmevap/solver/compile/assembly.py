"""Evaluate many recorded expressions at once, by mapping each shape over the expressions that have it.

Every function here reads one vector of *slots*: all variables, fixed or not, then the parameters,
then the constants that differ within a group. Nothing here depends on what is fixed.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from idaes_filmevap.solver.compile.shapes import Shape, shape_of
from idaes_filmevap.solver.compile.tape import Recording
from idaes_filmevap.solver.compile.vectorising import mapped, vectorised

_Repeat = Callable[[ca.Function, int], ca.Function]


class Slots:
    """Numbers the leaves of a model's recordings."""

    def __init__(self, recordings: Sequence[Recording]) -> None:
        self.variables = list({id(leaf): leaf for each in recordings for leaf in each.variables}.values())
        self.parameters = list({id(leaf): leaf for each in recordings for leaf in each.parameters}.values())
        self.of_leaf = {id(leaf): slot for slot, leaf in enumerate(self.variables + self.parameters)}
        self.constants: list[float] = []

    def __len__(self) -> int:
        return len(self.of_leaf) + len(self.constants)

    def add_constants(self, numbers: np.ndarray) -> np.ndarray:
        """Store the numbers, and return their slots in an array of the same shape."""
        start = len(self)
        self.constants += numbers.ravel().tolist()
        return np.arange(start, len(self)).reshape(numbers.shape)


class Entries(NamedTuple):
    """A function that gives the non-zeros of a sparse matrix as a column, and where each belongs."""

    function: ca.Function
    rows: np.ndarray
    columns: np.ndarray


class _Group(NamedTuple):
    shape: Shape
    members: np.ndarray  # positions in the list of expressions
    slots: np.ndarray  # a row of input slots for each member


class ExpressionVector:
    """A list of expressions, as functions of the slots."""

    def __init__(self, recordings: Sequence[Recording], slots: Slots) -> None:
        members: dict[int, list[int]] = defaultdict(list)
        for position, recording in enumerate(recordings):
            members[id(recording.tape)].append(position)
        self._slots = slots
        self._size = len(recordings)
        self._groups = [_group(each, recordings, slots) for each in members.values()]

    @cached_property
    def values(self) -> ca.Function:
        """From the slots to the value of each expression."""
        point, inputs = self._inputs
        grouped = self._mapped([group.shape.value for group in self._groups], inputs, repeat=vectorised)
        order = np.argsort(_joined([group.members for group in self._groups]))
        return ca.Function("values", [point], [take(grouped, order)])

    @cached_property
    def jacobian(self) -> Entries:
        """From the slots to first derivatives. A row is an expression, and a column a slot."""
        point, inputs = self._inputs
        pairs = [(group, group.shape.gradient) for group in self._groups]
        non_zeros = self._mapped([gradient.function for _, gradient in pairs], inputs)
        return Entries(
            ca.Function("first_derivatives", [point], [non_zeros]),
            _joined([group.members.repeat(len(gradient.rows)) for group, gradient in pairs]),
            _joined([group.slots[:, gradient.rows] for group, gradient in pairs]),
        )

    @cached_property
    def hessian(self) -> Entries:
        """From the slots and a weight for each expression to second derivatives.

        Rows and columns are slots. An expression gives each pair once, in either order, and the
        entries of different expressions are to be summed.
        """
        point, inputs = self._inputs
        weights = ca.MX.sym("weights", self._size)
        pairs = [(group, group.shape.hessian) for group in self._groups]
        group_weights = _split(weights, [group.members for group in self._groups])
        non_zeros = self._mapped([hessian.function for _, hessian in pairs], inputs, group_weights)
        return Entries(
            ca.Function("second_derivatives", [point, weights], [non_zeros]),
            _joined([group.slots[:, hessian.rows] for group, hessian in pairs]),
            _joined([group.slots[:, hessian.columns] for group, hessian in pairs]),
        )

    def depends_on(self, chosen: np.ndarray) -> np.ndarray:
        """Whether each expression holds any of the slots that are true in `chosen`."""
        found = np.zeros(self._size, bool)
        for group in self._groups:
            found[group.members] = chosen[group.slots].any(axis=1)
        return found

    @cached_property
    def _inputs(self) -> tuple[ca.MX, list[ca.MX]]:
        point = ca.MX.sym("slots", len(self._slots))
        return point, _split(point, [group.slots for group in self._groups])

    def _mapped(self, functions: list[ca.Function], *inputs: list[ca.MX], repeat: _Repeat = mapped) -> ca.MX:
        outputs = []
        for group, function, *arguments in zip(self._groups, functions, *inputs, strict=True):
            if function.nnz_out(0):
                outputs += repeat(function, len(group.members)).call(arguments)
        # CasADi drops an output that it knows to be zero, which would shift the rest.
        return ca.densify(ca.hcat(outputs)).T if outputs else ca.MX(0, 1)


def take(column: ca.MX, positions: np.ndarray) -> ca.MX:
    """`column[positions]`, which is a column even if it has one entry or none."""
    return ca.vec(column.nz[positions.tolist()]) if len(positions) else ca.MX(0, 1)


def bind(function: ca.Function, *arguments: np.ndarray) -> Callable[[], np.ndarray]:
    """A call that evaluates `function` at what the arguments then hold, and overwrites its last result."""
    result = np.zeros(function.nnz_out(0))
    buffer, run = function.buffer()
    for place, argument in enumerate(arguments):
        buffer.set_arg(place, argument.data)
    buffer.set_res(0, result.data)

    # CasADi holds bare pointers: the default argument keeps their targets alive.
    def evaluate(_alive: Any = (function, buffer, arguments)) -> np.ndarray:
        run()
        return result

    return evaluate


def _group(members: list[int], recordings: Sequence[Recording], slots: Slots) -> _Group:
    chosen, slot_of = [recordings[member] for member in members], slots.of_leaf
    leaves = np.array([[slot_of[id(leaf)] for leaf in each.variables + each.parameters] for each in chosen], int)
    constants = np.array([each.constants for each in chosen], float)
    varies = (constants != constants[0]).any(axis=0)
    baked = tuple(np.where(varies, np.array(None), constants[0]).tolist())
    inputs = np.hstack([leaves, slots.add_constants(constants[:, varies])])
    return _Group(shape_of(chosen[0].tape, baked), np.array(members), inputs)


def _split(column: ca.MX, positions: list[np.ndarray]) -> list[ca.MX]:
    """A row of `column`'s entries for each array of positions, with a single look-up."""
    offsets = np.cumsum([0, *(each.size for each in positions)]).tolist()
    return ca.horzsplit(take(column, _joined(positions)).T, offsets) if positions else []


def _joined(arrays: list[np.ndarray]) -> np.ndarray:
    return np.concatenate([np.zeros(0, int), *(each.ravel() for each in arrays)])
