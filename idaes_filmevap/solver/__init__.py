"""IPOPT in process, as a Pyomo solver. Importing this package registers it as `filmevap_ipopt`."""

from idaes_filmevap.solver.compile.model import CompiledModel
from idaes_filmevap.solver.ipopt.plugin import SOLVER_NAME
from idaes_filmevap.solver.ipopt.substitution import use_bundled_solver
from idaes_filmevap.solver.scaling import jacobian

__all__ = ["SOLVER_NAME", "CompiledModel", "jacobian", "use_bundled_solver"]
