"""Falling-film evaporators for IDAES, with predicted heat-transfer coefficients."""

from pathlib import Path
from typing import TYPE_CHECKING

from idaes_filmevap._lazy import lazy_exports

__version__ = "0.1.0"

# Python started in a checkout finds this folder ahead of the installed package. There,
# flowsheets/ and property_packages/ lie beside it and not inside it.
_here = Path(__file__).resolve().parent
if not (_here / "flowsheets").is_dir():
    __path__.append(str(_here.parent))

if TYPE_CHECKING:
    from idaes_filmevap.correlations.fluids import register_fluid
    from idaes_filmevap.errors import CaseError, SolveError
    from idaes_filmevap.property_packages import MagnitudeScaler
    from idaes_filmevap.solver import use_bundled_solver
    from idaes_filmevap.unit_models import FallingFilmEvaporator

__all__ = [
    "CaseError",
    "FallingFilmEvaporator",
    "MagnitudeScaler",
    "SolveError",
    "register_fluid",
    "use_bundled_solver",
]
__getattr__ = lazy_exports(
    __name__,
    {
        "correlations.fluids": ["register_fluid"],
        "errors": ["CaseError", "SolveError"],
        "property_packages": ["MagnitudeScaler"],
        "solver": ["use_bundled_solver"],
        "unit_models": ["FallingFilmEvaporator"],
    },
)
