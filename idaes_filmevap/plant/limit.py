"""One operating limit. Read as values it is a result's margin, and as expressions the optimiser's constraint."""

from typing import NamedTuple

from idaes_filmevap.correlations.maths import Number
from idaes_filmevap.findings import Finding
from idaes_filmevap.results.records import Row

# Wider than the optimiser's own tolerance, so that a design which sits on a limit meets it.
_ALLOWANCE = 1e-5


class Limit(NamedTuple):
    """Each of ``values`` must be at least, or at most, ``bound``. All are in ``unit``."""

    name: str
    where: str
    unit: str
    values: list[Number]
    bound: Number
    is_upper: bool = False
    breach: str | None = None
    """What to say when it is broken, with ``{value}`` and ``{limit}``, if not the usual words."""

    def margins(self) -> list[Number]:
        """Positive where the limit is met."""
        return [self.bound - each if self.is_upper else each - self.bound for each in self.values]

    @property
    def is_met(self) -> bool:
        return bool(min(self.margins()) >= -_ALLOWANCE * max(abs(self.bound), 0.1))

    def row(self) -> Row:
        """For a limit of numbers: its worst value."""
        return {
            "name": self.name,
            "where": self.where,
            "value": float((max if self.is_upper else min)(self.values)),
            "sense": "at most" if self.is_upper else "at least",
            "limit": float(self.bound),
            "unit": self.unit,
            "margin": float(min(self.margins())),
            "met": self.is_met,
        }

    def finding(self) -> Finding:
        """Say that it is broken."""
        row = self.row()
        usual = f"{self.name.replace('_', ' ')} {{value:.4g}} breaks the limit of {{sense}} {{limit:.4g}} {{unit}}"
        return Finding("limit", self.where, (self.breach or usual).format(**row).rstrip())
