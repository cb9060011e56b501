"""Using up a block's degrees of freedom without making it singular."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from pyomo.core import Constraint
from scipy.sparse.csgraph import structural_rank

from idaes_filmevap.solver.compile.model import CompiledModel


@contextmanager
def equations_only(block: Any) -> Iterator[None]:
    """Switch a block's inequalities off, as they take no part in making it square."""
    inequalities = [each for each in block.component_data_objects(Constraint, active=True) if not each.equality]
    for each in inequalities:
        each.deactivate()
    try:
        yield
    finally:
        for each in inequalities:
            each.activate()


def fix_until_square(block: Any, candidates: Iterable[Any]) -> None:
    """Fix each candidate in turn, unless the constraints need it to stay free."""
    free = [variable for variable in candidates if not variable.fixed]
    if not free:
        return
    model = CompiledModel(block)
    incidence = model.jacobian(model.values())
    incidence.data[:] = 1.0
    column_of = {id(variable): column for column, variable in enumerate(model.variables)}
    kept = np.ones(len(model.variables), bool)
    rank = structural_rank(incidence) if incidence.nnz else 0
    for variable in free:
        if (column := column_of.get(id(variable))) is not None:
            kept[column] = False
            if not kept.any() or structural_rank(incidence[:, kept]) < rank:
                kept[column] = True
                continue
        variable.fix()
