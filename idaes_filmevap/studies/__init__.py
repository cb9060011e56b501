"""Studies that solve a plant many times."""

from typing import TYPE_CHECKING

from idaes_filmevap._lazy import lazy_exports

if TYPE_CHECKING:
    from idaes_filmevap.studies.calibration.result import Calibration
    from idaes_filmevap.studies.calibration.study import calibrate
    from idaes_filmevap.studies.comparison import Comparison, compare
    from idaes_filmevap.studies.optimisation import Optimum, optimise
    from idaes_filmevap.studies.spread import Spread, correlation_spread
    from idaes_filmevap.studies.sweeps import sweep

__all__ = [
    "Calibration",
    "Comparison",
    "Optimum",
    "Spread",
    "calibrate",
    "compare",
    "correlation_spread",
    "optimise",
    "sweep",
]
# No submodule may share a name with an export: once imported, it would take the export's place.
__getattr__ = lazy_exports(
    __name__,
    **{"calibration.result": ["Calibration"], "calibration.study": ["calibrate"]},
    comparison=["Comparison", "compare"],
    optimisation=["Optimum", "optimise"],
    spread=["Spread", "correlation_spread"],
    sweeps=["sweep"],
)
