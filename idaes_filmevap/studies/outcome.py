"""In a study, a plant that has no solution is a row with its reason, and the study goes on."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from idaes_filmevap.errors import CaseError, SolveError
from idaes_filmevap.results.records import Row

if TYPE_CHECKING:
    from idaes_filmevap.case.case import Case
    from idaes_filmevap.results.result import Result

SOLVED, REFUSED, FAILED = "solved", "refused", "failed"


class Outcome(NamedTuple):
    """A result, or the reason why there is none."""

    status: str
    reason: str | None = None
    result: "Result | None" = None

    def row(self) -> Row:
        """The status, the reason and, if it solved, the top-level result keys."""
        return {"status": self.status, "reason": self.reason, **(self.result.summary if self.result else {})}


def attempt(solve: Callable[[], "Result"]) -> Outcome:
    """A plant is refused if it is impossible on its face, and has failed if no solution was found."""
    try:
        return Outcome(SOLVED, result=solve())
    except (CaseError, SolveError) as error:
        return Outcome(REFUSED if isinstance(error, CaseError) else FAILED, "; ".join(str(error).splitlines()))


def solved_for(case: "Case") -> str:
    """The result key of the main unknown: the area in a design, and what is left out in a rating."""
    given = {
        "feed_kg_h": case.feed.flow,
        "product_brix": case.product.brix,
        "steam_pressure_kPa": case.levels[0],
        "condenser_pressure_kPa": case.levels[-1],
    }
    return next((key for key, value in given.items() if value is None), "total_area_m2")
