"""Parsing TOML within bounds, and saying what is wrong with a line that is not TOML."""

import re
import tomllib

from idaes_filmevap.case.table import DEEPEST_NESTING, Entries

# Python's parser takes a time that grows with the square of a key's depth, so the depth is measured first.
_TEXT = re.compile(r'""".*?(?:"""|\Z)|\'\'\'.*?(?:\'\'\'|\Z)|"(?:[^"\\\n]|\\.)*+"?|\'[^\'\n]*+\'?|#[^\n]*', re.DOTALL)


def parse_toml(text: str) -> Entries:
    """Parse a document. Raises ValueError if it is not TOML, or is nested deeper than any case."""
    skeleton = _TEXT.sub("_", text)
    depth = deepest = 0
    for bracket in re.findall(r"[\[\]{}]", skeleton):
        depth = depth + 1 if bracket in "[{" else max(depth - 1, 0)
        deepest = max(deepest, depth)
    most_dots = max(piece.count(".") for piece in re.split(r"[\n=,\[\]{}]", skeleton))
    if max(deepest, most_dots) > DEEPEST_NESTING:
        raise ValueError(f"its keys, tables or lists are nested more than {DEEPEST_NESTING} deep")
    try:
        return tomllib.loads(text)
    except ValueError as error:
        raise ValueError(_explained(error, text)) from None


def _explained(error: Exception, text: str) -> str:
    lines = text.split("\n")
    found = re.search(r"at line (\d+)", str(error))
    number = int(found[1]) if found else len(text.rstrip().split("\n"))
    line = lines[number - 1].strip()
    hint = ""
    if re.search("[“”„‘’«»]", line):
        hint = '. Use straight quotes: ".'
    elif re.fullmatch(r"[\w.]+\s*=\s*[^\"'\[{]+", line[:200]):
        hint = '. Text, units and decimal commas go in quotes, as in flow = "200 t/h".'
    return f"{error}. Line {number} reads: {line[:80]}{hint}"
