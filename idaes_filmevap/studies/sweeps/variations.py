"""What a sweep varies: one entry of the case, and its list, range or distribution. Nothing here imports IDAES."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from numbers import Real
from types import UnionType
from typing import Annotated, Any, NamedTuple, get_args, get_origin

from pydantic import TypeAdapter, ValidationError

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.overrides import address, read_setting
from idaes_filmevap.case.value_types import read_whole
from idaes_filmevap.errors import CaseError
from idaes_filmevap.io import quantities
from idaes_filmevap.io.numerals import quoted

MOST_POINTS = 1_000_000
_PROBES = 50
_PLUS_MINUS = re.compile(r"\+/?-|±")
_COMMA = r",(?![^\[]*\])"  # not within a list such as [2, 3, 1]
_CLEAR_COMMA = re.compile(rf"(?<![0-9]){_COMMA}|{_COMMA}(?![0-9])")


@dataclass(frozen=True)
class Variation:
    """One input of a sweep. It has ``values``, ``uniform`` or ``normal``, in numbers of ``unit``."""

    key: str
    unit: str = ""
    values: Sequence[Any] = ()
    uniform: tuple[float, float] | None = None
    """The two ends."""
    normal: tuple[float, float] | None = None
    """The mean and the standard deviation."""
    changes_model: bool = False
    """Each value needs its own compiled model."""

    def setting(self, value: Any) -> Any:
        """One value as a case file would hold it."""
        if isinstance(value, str):
            return read_setting(f"{self.key}={value}")[1]
        return quantities.Amount(value, self.unit) if self.unit else value


class _Entry(NamedTuple):
    """What the case's schema says of a key."""

    annotation: Any
    holds: Any
    kind: quantities.Kind | None
    identity: tuple[str, ...]
    """The same for two keys of which one replaces the other."""
    takes_words: bool
    """Whether a name may stand in place of its number."""


def read_variations(specifications: Iterable[tuple[str, Any]]) -> list[Variation]:
    """Read pairs of a key and its values, which are text as after ``--vary KEY=``, or a sequence."""
    variations: dict[tuple[str, ...], Variation] = {}
    for key, values in specifications:
        entry = _find_entry(key)
        if entry.identity in variations:
            raise CaseError(f"{variations[entry.identity].key} and {key} set the same thing; vary only one")
        try:
            variations[entry.identity] = variation = _read(key, entry, values)
            _check_values(variation, entry)
        except CaseError as error:
            raise CaseError(f"{key}: {error}") from None
    if not variations:
        raise CaseError("nothing is varied; give an input such as 'feed.flow=150 t/h..250 t/h:11'")
    return list(variations.values())


def rounded(number: float) -> float:
    """Without the noise of binary fractions, so that a row shows exactly the number that was solved."""
    return float(f"{number:.12g}")


def spaced(count: int) -> list[int]:
    """A few places among so many, with the first and the last."""
    return sorted({(count - 1) * step // _PROBES for step in range(_PROBES + 1)})


def _find_entry(key: str) -> _Entry:
    # Only a case knows its tables' names, so here the key alone is checked.
    name, item, last = address(key, {})
    if last is None:
        raise CaseError(f'"{key}" does not name an entry of a table; write it like feed.flow')
    schema = Case.tables()[name][0]
    field = next(field for own, field in schema.model_fields.items() if last in (own, field.alias))
    annotation, accepts = field.rebuild_annotation(), schema.accepted()[last]
    if type(None) in get_args(annotation):
        annotation = get_args(annotation)[0]
    holds = get_args(annotation)[0] if get_origin(annotation) is Annotated else annotation
    is_mixed = get_origin(holds) is UnionType
    group = next((group for group in schema.ALTERNATIVES if last in group), [last])
    identity = (name, item or "", *group)
    return _Entry(
        annotation, get_args(holds)[0] if is_mixed else holds, accepts.kind if accepts else None, identity, is_mixed
    )


def _read(key: str, entry: _Entry, values: Any) -> Variation:
    if not isinstance(values, str):
        if not isinstance(values, Iterable):
            raise CaseError("give a list of values, or text such as '150 t/h..250 t/h:11'")
        return _listed(key, entry, [_as_text(value) for value in values])
    if ".." in values:
        return _ranged(key, entry, values)
    if _PLUS_MINUS.search(values):
        return _normal(key, entry, values)
    return _listed(key, entry, _split_list(values, entry))


def _as_text(value: Any) -> str:
    is_toml = isinstance(value, bool | list | tuple)
    return json.dumps(value) if is_toml else repr(float(value)) if isinstance(value, Real) else str(value)


def _split_list(text: str, entry: _Entry) -> list[str]:
    """A comma between two digits is a decimal comma, unless nothing else makes sense."""
    if ";" in text:
        return text.removesuffix(";").split(";")
    if entry.holds is float and _CLEAR_COMMA.search(text):
        return _CLEAR_COMMA.split(text)
    pieces = re.split(_COMMA, text)
    if entry.holds is float and len(pieces) > 1 and not _is_plain_list(pieces):
        raise CaseError(
            f"{quoted(text)} is ambiguous: a comma may set off values or decimals; put semicolons between the values"
        )
    return pieces


def _is_plain_list(pieces: list[str]) -> bool:
    numerals = [piece.split()[0] for piece in pieces]
    if any("." in numeral for numeral in numerals):
        return True
    numbers = [quantities.split_quantity(piece)[0] for piece in pieces]
    steady = all(a < b for a, b in pairwise(numbers)) or all(a > b for a, b in pairwise(numbers))
    return len(pieces) > 2 and steady and not any(re.match("0[0-9]", numeral) for numeral in numerals)


def _listed(key: str, entry: _Entry, pieces: list[str]) -> Variation:
    pieces = [piece.strip() for piece in pieces]
    if not pieces or not all(pieces):
        raise CaseError("a value is missing; write a list such as 'a; b; c', or a range such as '1..2:11'")
    if entry.holds is float and not (
        entry.takes_words and any(piece[0].isalpha() or piece[0] == "[" for piece in pieces)
    ):
        numbers, unit = _in_one_unit(pieces, entry)
        return Variation(key, unit, numbers)
    if entry.holds is int and all(
        re.fullmatch(r"[0-9.,]+" if entry.takes_words else r"[0-9].*", piece) for piece in pieces
    ):
        return Variation(key, values=_whole(map(quantities.parse_number, pieces)), changes_model=True)
    return Variation(key, values=pieces, changes_model=True)


def _ranged(key: str, entry: _Entry, text: str) -> Variation:
    span, colon, count_text = text.partition(":")
    ends = span.split("..")
    if entry.holds not in (int, float):
        raise CaseError("this is not a number, so it has no range; list its values, as in 'a; b; c'")
    if len(ends) != 2 or "..." in span:
        raise CaseError(f"{quoted(text)} is not a range; write FIRST..LAST:POINTS, as in '150 t/h..250 t/h:11'")
    (first, last), unit = _in_one_unit(ends, entry)
    if entry.holds is float and not colon:
        return Variation(key, unit, uniform=(first, last))
    try:
        count = read_whole(count_text if colon else int(abs(last - first)) + 1, 1, MOST_POINTS)
    except CaseError:
        raise CaseError(f"the number of points must be a whole number from 2 to {MOST_POINTS:,}") from None
    if count == 1 and first != last:
        raise CaseError("a range has two ends, so it needs 2 points or more")
    values = [rounded(first + (last - first) * step / max(count - 1, 1)) for step in range(count)]
    if entry.holds is int:
        return Variation(key, unit, _whole(values), changes_model=True)
    return Variation(key, unit, values)


def _normal(key: str, entry: _Entry, text: str) -> Variation:
    parts = _PLUS_MINUS.split(text)
    if entry.holds is not float or len(parts) != 2:
        raise CaseError("a normal distribution is MEAN+-DEVIATION, for an entry that takes any number")
    deviation, deviation_unit = quantities.split_quantity(parts[1])
    # A deviation is a difference, so the zero of its scale is taken off again.
    (mean, high, zero), unit = _in_one_unit([*parts, f"0 {deviation_unit}"], entry)
    if deviation <= 0:
        raise CaseError("the standard deviation must be above 0")
    return Variation(key, unit, normal=(mean, abs(high - zero)))


def _in_one_unit(texts: Sequence[str], entry: _Entry) -> tuple[list[float], str]:
    """The numbers in the first unit that is written. A number without a unit has that one."""
    parts = [quantities.split_quantity(text) for text in texts]
    unit = next((own for _, own in parts if own), "")
    return [number if own in ("", unit) else _converted(number, own, unit, entry) for number, own in parts], unit


def _converted(number: float, own: str, unit: str, entry: _Entry) -> float:
    if entry.kind is None:
        raise CaseError(f"{quoted(unit)} and {quoted(own)} differ; write every value in the same way")
    return rounded(quantities.from_si(quantities.to_si(number, own, entry.kind), unit, entry.kind))


def _whole(numbers: Iterable[float]) -> list[int]:
    wholes = []
    for number in numbers:
        if number != int(number):
            raise CaseError(f"{number:g} is not a whole number; list whole numbers, or write a range such as 2..7")
        wholes.append(int(number))
    return wholes


def _check_values(variation: Variation, entry: _Entry) -> None:
    """Refuse a wrong unit or an unknown name. Some numbers out of range are only so many refused points."""
    values = variation.values
    if variation.uniform:
        values = [*variation.uniform, sum(variation.uniform) / 2]
    elif variation.normal:
        values = variation.normal[:1]
    probes, schema, faults = [values[place] for place in spaced(len(values))], TypeAdapter(entry.annotation), []
    for value in probes:
        try:
            schema.validate_python(variation.setting(value))
        except ValidationError as error:
            fault = error.errors()[0]
            faults.append(str(fault.get("ctx", {}).get("error") or f"{quoted(value)}: {fault['msg']}"))
    if faults and (isinstance(probes[0], str) or len(faults) == len(probes)):
        raise CaseError(faults[0])
