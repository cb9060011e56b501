"""Pydantic's errors as messages that name the key and say what to do."""

from collections.abc import Mapping

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from idaes_filmevap.case.table import Table
from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.suggestions import misspelt, suggestion

Tables = Mapping[str, tuple[type[Table], bool]]
"""What ``Case.tables`` gives."""

_MOST_MESSAGES = 6
_TOP_LEVEL_KEYS = ("format", "title", "extends", "drop")
_WANTED = {"bool_type": "true or false", "bool_parsing": "true or false", "string_type": "text in quotes"}


def refusal(error: ValidationError, tables: Tables, entries: Mapping[str, object]) -> CaseError:
    """Turn the errors in a case's entries into one, with a line for each."""
    # An unknown key comes first, because it is often why another seems to be missing.
    faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    return CaseError("\n".join(_message(fault, tables, entries) for fault in faults[:_MOST_MESSAGES]))


def heading(name: str, tables: Tables) -> str:
    """A table's heading in a file."""
    return f"[[{name}]]" if tables[name][1] and name not in ("mvr", "thermocompressor") else f"[{name}]"


def unknown_key_hint(table: str | None, key: str, tables: Tables) -> str:
    """Say what was meant by a key that a table, or the top level, does not have."""
    known = list(tables[table][0].accepted()) if table else [*_TOP_LEVEL_KEYS, *tables]
    homes = [name for name, (schema, _) in tables.items() if key in schema.accepted()]
    if table == "body" and key.removeprefix("vapour_") in tables["header"][0].accepted():
        return f"it concerns the body's vapour, so give {key.removeprefix('vapour_')} in that vapour's [[header]]"
    if homes and not misspelt(key, known):
        return "it belongs in " + " or ".join(heading(name, tables) for name in homes)
    return suggestion(key, known)


def _message(fault: ErrorDetails, tables: Tables, entries: Mapping[str, object]) -> str:
    place, kind = fault["loc"], fault["type"]
    key, table = _key(place, entries), str(place[0])
    if kind == "extra_forbidden":
        return f"{key}: unknown key; {unknown_key_hint(table if len(place) > 1 else None, str(place[-1]), tables)}"
    if kind == "missing":
        return f"{key}: missing; add " + (f"a [{key}] table" if len(place) == 1 else "it")
    if kind == "value_error":
        return f"{key}: {fault['ctx']['error']}"
    if kind in ("model_type", "tuple_type"):
        more = "; any further feed is a [[side_feed]]" if table == "feed" else ""
        return f"{key}: must be a table, headed {heading(table, tables)}{more}"
    return f"{key}: must be {_WANTED[kind]}" if kind in _WANTED else f"{key}: {fault['msg']}"


def _key(place: tuple[int | str, ...], entries: Mapping[str, object]) -> str:
    """The key as ``--set`` takes it: bodies and headers by name, and other tables of a list by number."""
    parts = [str(part + 1) if isinstance(part, int) else part[:60] for part in place]
    if len(place) > 1 and isinstance(place[1], int):
        items = entries.get(parts[0])
        if isinstance(items, dict):
            del parts[1]
        elif parts[0] in ("body", "header") and isinstance(items, list) and isinstance(items[place[1]], dict):
            parts[1] = str(items[place[1]].get("name", parts[1]))[:60]
    return ".".join(parts)
