"""What to say about a name that is not known."""

from collections.abc import Iterable
from difflib import get_close_matches


def suggestion(word: str, known: Iterable[str]) -> str:
    """A hint at what was meant, or else the list to choose from."""
    names = {name.lower(): name for name in known}
    close = get_close_matches(word.lower()[:60], names, n=1, cutoff=0.6)
    return f'did you mean "{names[close[0]]}"?' if close else f"use one of: {', '.join(names.values())}"
