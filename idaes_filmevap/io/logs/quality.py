"""Which readings a historian's quality flags, or a sensor that stands still, rule out."""

import re
from collections import Counter

import numpy as np

from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.numerals import quoted

_GOOD = re.compile(r"(?:good|ok|valid|normal|gut|bon|buen|dobr|хорош|добр)", re.IGNORECASE)
_BAD = re.compile(r"bad|uncertain|questionable|invalid|fail|fault|error|stale|frozen|schlecht|плох", re.IGNORECASE)
_NOT_MEASURED = re.compile(r"substitut|override", re.IGNORECASE)
_QUESTION = re.compile(r"(good|questionable)\W*$", re.IGNORECASE)
_YES, _NO = {"true", "yes", "1", "-1"}, {"false", "no", "0"}
_OPC_GOOD = range(192, 256)
_CLEAR_MAJORITY = 0.75
_SHORTEST_RUN, _SHORTEST_FREEZE = 6, np.timedelta64(1, "h")


def good_flags(counts: Counter[str], header: str) -> tuple[set[str], str | None]:
    """Tell which of a column's flags mean a good reading, and what had to be assumed for that.

    A bare number is no rule: 0 is bad to one kind of server and good to another.
    """
    flags = {flag for flag in counts if flag}
    if (question := _QUESTION.search(header)) and all(flag.lower() in _YES | _NO for flag in flags):
        answers = _YES if question[1].lower() == "good" else _NO
        return {flag for flag in flags if flag.lower() in answers} | {""}, None
    good = {flag for flag in flags if _GOOD.match(flag) or (flag.isdecimal() and int(flag) in _OPC_GOOD)}
    good = {flag for flag in good if not _NOT_MEASURED.search(flag)}
    unknown = {flag for flag in flags - good if not (_BAD.search(flag) or _NOT_MEASURED.search(flag))}
    if good or not unknown:
        return good | {""}, None
    usual = max(unknown | ({""} & counts.keys()), key=counts.__getitem__)
    if len(unknown) > 1 and counts[usual] < _CLEAR_MAJORITY * counts.total():
        raise CaseError(
            f"column {quoted(header)} holds the flags {', '.join(map(quoted, sorted(flags)[:5]))}, and none is clearly "
            'the good one; write them as "Good" and "Bad", or remove the column'
        )
    return {usual, ""}, f"In column {quoted(header)}, the commonest flag, {quoted(usual)}, is taken to mean good"


def frozen(times: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Mark the readings that repeat the one before for far longer than this sensor does otherwise.

    A sensor that never moves may be a set point, and one that stands at zero a closed valve, so neither is marked.
    """
    marked, present = np.zeros(len(values), bool), np.flatnonzero(~np.isnan(values))
    starts = np.flatnonzero(np.diff(values[present], prepend=np.nan) != 0)
    lengths = np.diff(starts, append=len(present))
    if len(starts) < _SHORTEST_RUN:
        return marked
    # Were repeats mere chance, the runs would have geometric lengths, and one this long would be one in a million.
    repeats = min(1 - np.mean(lengths == 1) + 1 / len(starts), 1 - 1 / (1 + 2 * np.median(lengths)))
    longest = max(_SHORTEST_RUN, np.log(1e-6 / len(starts)) / np.log(repeats))
    for start, length in zip(starts[lengths >= longest], lengths[lengths >= longest], strict=True):
        run = present[start : start + length]
        is_brief = times[run[-1]] - times[run[0]] < _SHORTEST_FREEZE
        marked[run[1:]] = values[run[0]] != 0 and not is_brief
    return marked
