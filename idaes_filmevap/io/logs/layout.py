"""Where a sheet's header is, and which of its columns hold times, values, tags and quality flags."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from idaes_filmevap.io.logs.dates import look_like_times
from idaes_filmevap.io.logs.headers import Column, HeaderMatcher
from idaes_filmevap.io.logs.sheets import Row, Sheet

HEADER_WITHIN_ROWS = 100
_SAMPLE_ROWS = 100
_QUALITY = r"quality|qual|status|flag|validity|qualität|качество|q|qc|questionable|(?:is)?good"
_ROLES = {
    "tag": r"tag(?:name|path|id)?|(?:var|point|item|signal|variable|sensor)?name|point|item|signal|variable|sensor|тег",
    "value": r"(?:var|process|float)?value[y]?|val|pv|reading|wert|valor|значение",
    "unit": r"(?:eng(?:ineering)?)?units?|uom|eu|einheit",
    "quality": rf"(?:opc|data)?(?:{_QUALITY})(?:code|flag)?",
}
_OF_A_TAG = re.compile(rf"(.+?)[ ._:/(\[-]+(?:{_QUALITY})[)\]]?", re.IGNORECASE)

Clock = tuple[int, ...]
"""The place of a column of times, or those of a date and a time of day."""


class Layout(NamedTuple):
    """One table. In a *long* one, each row has a tag and its value, and ``columns`` is empty."""

    sheet: Sheet
    header: Row
    first_rows: list[Row]
    columns: list[Column]
    roles: dict[str, int]

    @property
    def is_long(self) -> bool:
        return not self.columns

    @property
    def values(self) -> list[Column]:
        return [column for column in self.columns if not column.is_time]


def find_layout(sheet: Sheet, matcher: HeaderMatcher) -> Layout | None:
    """The header is the row that names most quantities, or else one that names a tag and a value."""
    top = list(islice(sheet.rows, HEADER_WITHIN_ROWS + _SAMPLE_ROWS))
    wide = []
    for at, row in enumerate(top[:HEADER_WITHIN_ROWS]):
        roles, columns = _roles(row), matcher.columns(row.cells)
        if "tag" in roles and "value" in roles:
            return Layout(sheet, row, top[at + 1 :], [], roles)
        if "value" in roles and all(column.is_time for column in columns):
            columns += _named_by_its_sheet(sheet, row, roles["value"], matcher)
        if not all(column.is_time for column in columns):
            wide.append(Layout(sheet, row, top[at + 1 :], columns, {}))
    return max(wide, key=lambda layout: len(layout.columns), default=None)


def _roles(row: Row) -> dict[str, int]:
    names = [re.sub(r"[(\[].*|[\W_]", "", str(cell)[:60].lower()) for cell in row.cells]
    found = (
        (role, at) for role, pattern in _ROLES.items() for at, name in enumerate(names) if re.fullmatch(pattern, name)
    )
    return dict(reversed(list(found)))


def _named_by_its_sheet(sheet: Sheet, header: Row, place: int, matcher: HeaderMatcher) -> list[Column]:
    unit = re.search(r"[(\[].*", str(header.cell(place)))
    return matcher.columns([""] * place + [f"{sheet.title} {unit[0] if unit else ''}".strip()])


def find_clocks(layout: Layout) -> list[Clock]:
    """The columns of times: by their content, whatever their headers, and any that a header names."""
    taken = {column.index for column in layout.values} | set(layout.roles.values())
    named = {column.index for column in layout.columns if column.is_time}
    width = max(len(row.cells) for row in (layout.header, *layout.first_rows))
    contents = {at: look_like_times([row.cell(at) for row in layout.first_rows]) for at in set(range(width)) - taken}
    places = named | {at for at, content in contents.items() if content in ("dates", "unix")}
    places |= {at for at, content in contents.items() if content == "clocks" and at - 1 in places}
    # A total that a meter counts up looks like a spreadsheet's days, so those need a hint.
    places |= {at for at, content in contents.items() if content == "days" and (layout.header.cell(at) == "" or not at)}
    places -= _stamps_of_the_export(layout, {at for at in places - named if contents[at] == "dates"}, places)
    by_name = sorted(named, key=lambda at: next(c.quantity for c in layout.columns if c.index == at))
    if len({column.quantity for column in layout.columns if column.is_time}) == len(places) == 2:
        return [tuple(by_name)]
    clocks: list[Clock] = []
    for at in sorted(places):
        if clocks and clocks[-1] == (at - 1,) and contents[at] != "unix":
            clocks[-1] = (at - 1, at)
        else:
            clocks.append((at,))
    return clocks


def _stamps_of_the_export(layout: Layout, candidates: set[int], places: set[int]) -> set[int]:
    """Columns that hold one and the same date and time in every row, beside others that move."""
    cells = {at: {str(row.cell(at)) for row in layout.first_rows} - {""} for at in places}
    moving = {at for at in places if len(cells[at]) > 1}
    filled = {at for at in candidates if all(row.cell(at) != "" for row in layout.first_rows[1:3])}
    return {at for at in filled - moving if moving and re.search(r"(?!00:00)\b\d\d?:\d\d", min(cells[at], default=""))}


def clock_of(place: int, clocks: Sequence[Clock], layout: Layout) -> Clock:
    """A value's times stand on its left, unless the table begins with a value. They must be filled where it is."""
    if len(clocks) < 2:
        return clocks[0] if clocks else ()
    is_time_last = bool(layout.values) and layout.values[0].index < clocks[0][0]
    beside = [c for c in clocks if c[0] > place] if is_time_last else [c for c in reversed(clocks) if c[0] < place]
    filled = [row for row in layout.first_rows if row.cell(place) != ""]
    for clock in beside:
        if sum(row.cell(clock[-1]) != "" for row in filled) >= 0.8 * len(filled):
            return clock
    return (beside or clocks)[0]


def quality_columns(layout: Layout, matcher: HeaderMatcher) -> Iterator[tuple[Column, int]]:
    """Each column of values that has flags, with their place. A lone column "Quality" is that of the whole row."""
    bare = [at for at, cell in enumerate(layout.header.cells) if "quality" in _roles(Row(0, [cell]))]
    for at in bare:
        before = [column for column in layout.values if column.index == at - 1]
        yield from ((column, at) for column in (before if len(bare) > 1 else layout.values))
    for at, cell in enumerate(layout.header.cells):
        if match := _OF_A_TAG.fullmatch(str(cell)[:200]):
            flagged = {column.quantity for column in matcher.columns([match[1]])}
            yield from ((column, at) for column in layout.values if column.quantity in flagged)
