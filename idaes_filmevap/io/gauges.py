"""Tube walls by their gauge numbers."""

import re

from idaes_filmevap.errors import CaseError

_THINNEST, _THICKEST = 24, 8
# In thousandths of an inch, from gauge 8 to gauge 24: Birmingham Wire Gauge, and the British Standard Wire Gauge.
_WALLS = {
    "BWG": (165, 148, 134, 120, 109, 95, 83, 72, 65, 58, 49, 42, 35, 32, 28, 25, 22),
    "SWG": (160, 144, 128, 116, 104, 92, 80, 72, 64, 56, 48, 40, 36, 32, 28, 24, 22),
}
_MIL = 25.4e-6


def gauge_thickness(text: str) -> float | None:
    """The wall in metres of "16 BWG" or "SWG 18", or None if the text names no gauge."""
    found = re.fullmatch(r"\s*(?:(\d{1,3})(?:\.0)? ?([BS]WG)|([BS]WG) ?(\d{1,3}))\s*", text, re.IGNORECASE)
    if not found:
        return None
    number, system = int(found[1] or found[4]), (found[2] or found[3]).upper()
    if not _THICKEST <= number <= _THINNEST:
        raise CaseError(f'{system} walls are known from {_THICKEST} to {_THINNEST}; give this one like "1.5 mm"')
    return _WALLS[system][number - _THICKEST] * _MIL
