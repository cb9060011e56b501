"""Models that the solver must not take, because it would solve only a part of them."""

from pyomo.core import Block, Constraint, Expression, ExternalFunction, Objective, Param, RangeSet, Set, Suffix, Var
from pyomo.core.base.block import BlockData
from pyomo.network import Arc, Port
from pyomo.repn.util import categorize_valid_components

from idaes_filmevap.errors import CaseError

# Those of Pyomo's NL writer, but for special ordered sets, which IPOPT would drop.
_KNOWN = {Block, Constraint, Expression, ExternalFunction, Objective, Param, Port, RangeSet, Set, Suffix, Var}
_MOST_NAMED = 5


def check_components(block: BlockData) -> None:
    """Refuse a deactivated block, and any active component that is not an equation, by the NL writer's own test."""
    if not block.active:
        raise CaseError(f"The block '{block.name}' is deactivated, so there is nothing to solve. Activate it.")
    for part in block.values() if block.is_indexed() else [block]:
        for kind, components in categorize_valid_components(part, active=True, valid=_KNOWN)[1].items():
            names = ", ".join(f"'{each.name}'" for each in components[:_MOST_NAMED])
            advice = 'TransformationFactory("network.expand_arcs")' if kind is Arc else "a transformation"
            raise CaseError(
                f"The solver does not know how to process the active {kind.__name__} components {names}. "
                f"Turn them into constraints with {advice}, or deactivate them."
            )
