"""What a reader must be told beside the figures, ranked by its consequence."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Literal, NamedTuple, get_args

Severity = Literal["limit", "caution", "note"]
"""A broken limit; something that may change the decision; and something that is only worth knowing."""
SEVERITIES: tuple[Severity, ...] = get_args(Severity)
COSTS = "Costs"
"""The place of findings about prices and cost laws."""
_WHOLE = ("Case", "Study", "Film")
"""Places that stand for all that is reported, and so need not be said."""


class Finding(NamedTuple):
    """One remark on a result. ``where`` names a unit, a case or a point, or the whole "Plant"."""

    severity: Severity
    where: str
    message: str

    @classmethod
    def of_text(cls, grade: str, text: str) -> "Finding":
        """Read back a line of ``warnings``, for a table whose cells can hold only text."""
        severity = SEVERITIES[SEVERITIES.index(grade)]
        where, colon, message = text.partition(": ")
        return cls(severity, where, message) if colon and where[:1].isupper() else cls(severity, "Case", text)

    @property
    def text(self) -> str:
        """The line that stands for it among a result's ``warnings``."""
        return self.message if self.where in _WHOLE else f"{self.where}: {self.message}"

    def within(self, place: str) -> "Finding":
        """The same finding as a study reports it, under the name of one of its cases or points."""
        return self._replace(where=place if self.where in _WHOLE else f"{place}, {self.where}")


def caution(where: str, message: str) -> Finding:
    """Make a finding that may change the decision."""
    return Finding("caution", where, message)


def note(where: str, message: str) -> Finding:
    """Make a finding that is only worth knowing."""
    return Finding("note", where, message)


def ranked(findings: Iterable[Finding]) -> list[Finding]:
    """Put broken limits first, then cautions, then notes, and say nothing twice."""
    return sorted(dict.fromkeys(findings), key=lambda finding: SEVERITIES.index(finding.severity))


def merged(by_place: Iterable[tuple[str, Iterable[Finding]]], noun: str) -> list[Finding]:
    """Say each kind of finding once for many cases or points, in the words of the first that has it.

    Two findings are of one kind if they differ only in their figures and, unless they are broken limits, their place.
    """
    first: dict[tuple[str, ...], Finding] = {}
    places: dict[tuple[str, ...], dict[str, None]] = defaultdict(dict)
    for place, findings in by_place:
        for finding in findings:
            words = re.sub(r"(?<![\w.])-?[0-9][0-9.,]*", "", finding.message.partition(":")[0])
            kind = finding.severity, words, finding.where * (finding.severity == "limit")
            first.setdefault(kind, finding.within(place))
            places[kind][place] = None
    counts = {kind: len(places[kind]) - 1 for kind in first}
    more = {kind: f" (and alike in {n:,} more {noun}{'s' * (n > 1)})" * bool(n) for kind, n in counts.items()}
    return ranked(finding._replace(message=finding.message + more[kind]) for kind, finding in first.items())


def texts(findings: Iterable[Finding]) -> list[str]:
    """The ``warnings`` that go with these findings."""
    return [finding.text for finding in findings]


def as_json(findings: Iterable[Finding]) -> dict[str, list[str] | list[dict[str, str]]]:
    """The keys ``warnings`` and ``findings`` of a JSON document."""
    found = list(findings)
    return {"warnings": texts(found), "findings": [finding._asdict() for finding in found]}
