"""The times of a plant log, in the spellings of historians and spreadsheets."""

import re
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from typing import Literal, NamedTuple

from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.numerals import LONGEST_VALUE, interpretations, quoted, tidy

DateOrder = Literal["day-first", "month-first"]

# How each month begins in English, German, French, Spanish, Russian and Ukrainian.
_MONTHS = (
    "jan|jän|ene|янв|січ",
    "feb|fév|фев|лют",
    "mar|mär|mrz|мар|бер",
    "apr|avr|abr|апр|кві",
    "may|mai|ма[йя]|тра",
    "jun|juin|июн|чер",
    "jul|juil|июл|лип",
    "aug|aoû|ago|авг|сер",
    "sep|сен|вер",
    "oct|okt|окт|жов",
    "nov|ноя|лис",
    "dec|dez|déc|dic|дек|гру",
)
_CLOCK = re.compile(
    r"(?<![0-9:])(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m\b))"
    r" ?(?:(?P<half>[ap])\.?m\b\.?)?"
    r" ?(?P<zone>[a-z]{1,5})? ?(?:(?P<sign>[+-])(?P<zone_hour>\d\d?):?(?P<zone_minute>\d\d)?)?$"
)
_COMPACT = re.compile(r"^((?:19|20)\d\d)(\d\d)(\d\d)(?:[t _]?(\d\d)(\d\d)(\d\d)?)?(?=$|[ z+-])")
_YEAR_FIRST = re.compile(r"(\d{4})[-/. ]+(\d\d?)[-/. ]+(\d\d?)\.?")
# With dashes and a short year, 25-10-05 could as well begin with the year, so it is not read.
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|(?<!-)\d\d)\.?")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[., ]+")
_EXCEL_EPOCH = datetime(1899, 12, 30)
_UNIX_EPOCH = datetime(1970, 1, 1)


class _Stamp(NamedTuple):
    """What one cell says. `day` is the date, or the text of one whose order is still to be settled."""

    day: date | re.Match[str] | None = None
    clock: timedelta | None = None
    offset: timedelta | None = None


def read_times(cells: Mapping[int, list[object]], order: DateOrder | None) -> dict[int, datetime]:
    """The time on each line, from its one cell or its date and time cells. Unreadable lines are left out.

    Times with a zone are put on the clock of the first, so a change to winter time keeps them in order.
    """
    stamps = {line: stamp for line, parts in cells.items() if (stamp := _joined(parts))}
    order = _settle_order({line: s.day for line, s in stamps.items() if isinstance(s.day, re.Match)}, order)
    first_offset = next((stamp.offset for stamp in stamps.values() if stamp.offset is not None), timedelta())
    times = {}
    for line, (day, clock, offset) in stamps.items():
        day = _in_order(day, order) if isinstance(day, re.Match) else day
        if day and 1950 <= day.year <= 2200:
            shift = timedelta() if offset is None else first_offset - offset
            times[line] = datetime.combine(day, time()) + (clock or timedelta()) + shift
    return times


def _joined(parts: list[object]) -> _Stamp | None:
    stamps = [_stamp(part) for part in parts]
    first, last = stamps[0], stamps[-1]
    if last and last.day:
        return last
    return last._replace(day=first.day) if first and first.day and last else None


def _stamp(cell: object) -> _Stamp | None:
    if isinstance(cell, timedelta):
        return _Stamp(clock=cell) if timedelta() <= cell <= timedelta(days=1) else None
    if isinstance(cell, datetime) and cell.year <= 1904:  # A time of day, on a workbook's first day
        cell = cell.time()
    text = tidy(str(cell)[:LONGEST_VALUE]).lower().lstrip("'")
    text = _COMPACT.sub(lambda m: "{}-{}-{} {}:{}:{}".format(*m.groups("00")), text)
    if numbers := interpretations(text):
        return _from_number(min(numbers.values()))
    clock = _CLOCK.search(text)
    if not clock:
        return _Stamp(day) if (day := _day(text)) else None
    before = re.sub(r"(?:(?<=\d)t| at|[ ,_-]+)+$", "", text[: clock.start()])
    day, since_midnight = _day(before), _since_midnight(clock)
    if since_midnight is None or (before and not day):
        return None
    return _Stamp(day, since_midnight, _offset(clock))


def _from_number(number: float) -> _Stamp | None:
    """Excel's days or Unix's seconds or milliseconds, told apart by size; or a fraction of a day."""
    if 0 <= number < 1:
        return _Stamp(clock=timedelta(seconds=round(number * 86400)))
    for least, epoch, seconds in (
        (2e4, _EXCEL_EPOCH, 86400),
        (1e9, _UNIX_EPOCH, 1),
        (1e12, _UNIX_EPOCH, 1e-3),
    ):
        if least <= number < 4 * least:
            days, clock = divmod(round(number * seconds), 86400)
            return _Stamp((epoch + timedelta(days=days)).date(), timedelta(seconds=clock))
    return None


def _since_midnight(clock: re.Match[str]) -> timedelta | None:
    hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
    second = float((clock["second"] or "0").replace(",", "."))
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    elapsed = timedelta(hours=hour, minutes=minute, seconds=second)
    return elapsed if minute < 60 and second < 61 and elapsed <= timedelta(days=1) else None


def _offset(clock: re.Match[str]) -> timedelta | None:
    if not clock["sign"]:
        return timedelta() if clock["zone"] in ("z", "utc", "gmt") else None
    size = timedelta(hours=int(clock["zone_hour"]), minutes=int(clock["zone_minute"] or 0))
    return -size if clock["sign"] == "-" else size


def _day(text: str) -> date | re.Match[str] | None:
    text = _WEEKDAY.sub("", text)
    if match := _YEAR_FIRST.fullmatch(text):
        return _date(*map(int, match.groups()))
    return _YEAR_LAST.fullmatch(text) or _with_month_name(text)


def _with_month_name(text: str) -> date | None:
    months = [number for number, start in enumerate(_MONTHS, 1) if re.search(rf"(?<![^\W\d])(?:{start})", text)]
    numbers = re.findall(r"\d+", text)
    if len(months) != 1 or len(numbers) != 2:
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _date(int(year), months[0], int(day))


def _date(year: int, month: int, day: int) -> date | None:
    if year < 100:
        year += 2000 if year < 70 else 1900
    try:
        return date(year, month, day)
    except (ValueError, OverflowError):
        return None


def _in_order(match: re.Match[str], order: DateOrder | None) -> date | None:
    first, second, year = int(match[1]), int(match[3]), int(match[4])
    return _date(year, first, second) if order == "month-first" else _date(year, second, first)


def _settle_order(days: Mapping[int, re.Match[str]], given: DateOrder | None) -> DateOrder | None:
    """Day or month first: as given, or as the dates past the 12th show. Dotted dates have the day first."""
    shown: dict[DateOrder, str] = {}
    doubtful = ""
    for line, match in days.items():
        by_day, by_month = _in_order(match, "day-first"), _in_order(match, "month-first")
        where = f"{quoted(match[0])} on line {line}"
        if bool(by_day) != bool(by_month):
            shown.setdefault("day-first" if by_day else "month-first", where)
        elif by_day != by_month and match[2] != "." and not doubtful:
            doubtful = f"{where} may be {by_day:%d %B} or {by_month:%d %B}"
    if len(shown) > 1:
        raise CaseError(
            f"{shown['day-first']} has the day first, but {shown['month-first']} has the month first; "
            "write all dates one way, best as 2025-10-31"
        )
    for order, where in shown.items():
        if given not in (None, order):
            raise CaseError(f"the date order is given as {given}, but {where} is {order}; change the order")
        return order
    if doubtful and not given:
        raise CaseError(
            f'{doubtful}; give the date order as "day-first" or "month-first", or write dates as 2025-10-31'
        )
    return given
