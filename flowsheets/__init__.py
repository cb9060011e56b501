"""Whole plants: from a case file to an IDAES model and its result."""

from typing import TYPE_CHECKING

from idaes_filmevap._lazy import lazy_exports

if TYPE_CHECKING:
    from idaes_filmevap.flowsheets.case import Case
    from idaes_filmevap.flowsheets.loading import case_text, change_case, load_case
    from idaes_filmevap.flowsheets.result import Result
    from idaes_filmevap.flowsheets.simulation import Simulator, build, simulate

__all__ = ["Case", "Result", "Simulator", "build", "case_text", "change_case", "load_case", "simulate"]
__getattr__ = lazy_exports(
    __name__,
    case=["Case"],
    loading=["case_text", "change_case", "load_case"],
    result=["Result"],
    simulation=["Simulator", "build", "simulate"],
)
