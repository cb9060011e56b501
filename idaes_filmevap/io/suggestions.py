"""What to say about a name that is not known."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher, get_close_matches

_LONGEST_NAME = 60
_SHORTEST_ABBREVIATION = 4


def suggestion(word: str, known: Iterable[str]) -> str:
    """Name what was meant if the word is a misspelling of it, and otherwise list the choices."""
    names = list(known)
    meant = misspelt(word, names)
    return f'did you mean "{meant}"?' if meant else f"use one of: {', '.join(names)}"


def misspelt(word: str, known: Iterable[str]) -> str | None:
    """The known name of which the word is a misspelling. A name that only shares a word with it is another thing."""
    names, typed = {name.lower(): name for name in known}, word.lower()[:_LONGEST_NAME]
    for name in get_close_matches(typed, names, n=5, cutoff=0.5):
        if _is_slip(re.sub(r"[\W_]", "", typed), re.sub(r"[\W_]", "", name)) or _is_abbreviation(typed, name):
            return names[name]
    return None


def _is_slip(typed: str, name: str) -> bool:
    """One letter is wrong, or two in a long name, or two have changed places."""
    changes = [each for each in SequenceMatcher(None, typed, name).get_opcodes() if each[0] != "equal"]
    wrong = sum(max(end - start, other_end - other_start) for _, start, end, other_start, other_end in changes)
    is_shuffled = sorted(typed) == sorted(name)
    return wrong <= (2 if len(name) > 9 or is_shuffled else 1 if len(name) > 2 else 0)


def _is_abbreviation(typed: str, name: str) -> bool:
    """As "vapour_temp" is of "vapour_temperature"."""
    short, whole = re.split(r"[\W_]+", typed), re.split(r"[\W_]+", name)
    return len(short) == len(whole) and all(
        part == word or (len(part) >= _SHORTEST_ABBREVIATION and word.startswith(part))
        for part, word in zip(short, whole, strict=True)
    )
