"""IPOPT in process, as a Pyomo solver. Importing this package registers it as `filmevap_ipopt`."""

from idaes_filmevap.solver.compiled import CompiledModel
from idaes_filmevap.solver.default import use_bundled_solver
from idaes_filmevap.solver.plugin import SOLVER_NAME
from idaes_filmevap.solver.scaling import jacobian

__all__ = ["SOLVER_NAME", "CompiledModel", "jacobian", "use_bundled_solver"]
