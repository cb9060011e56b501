"""From a file or a bundled name to a validated case, and back to a file. Nothing here imports IDAES."""

import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomli_w
from pydantic import ValidationError

from idaes_filmevap.case.bundled import examples
from idaes_filmevap.case.case import FORMAT, Case
from idaes_filmevap.case.consistency import check_specification
from idaes_filmevap.case.feasibility import check_feasible
from idaes_filmevap.case.overrides import (
    LISTS,
    Entries,
    change_effect_count,
    copied,
    merge,
    set_entry,
    table_class,
)
from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.encodings import read_text
from idaes_filmevap.io.suggestions import suggestion

LARGEST_FILE = 256 * 1024
_LONGEST_CHAIN = 10
_MOST_MESSAGES = 6


def load_case(source: str | os.PathLike[str] | Mapping[str, Any], changes: Mapping[str, Any] | None = None) -> Case:
    """Read a case from a file, a bundled name, or a mapping with the file's tables.

    Args:
        changes: Entries to set, as ``{"feed.flow": "150 t/h", "effect.2.bleed": "5 t/h"}``. None removes one.

    Raises:
        CaseError: The case is wrongly written, or describes a plant that is impossible on its face.
    """
    if isinstance(source, Mapping):
        entries, notes = _with_base(copied(dict(source)), Path.cwd(), [])
    else:
        entries, notes = _read(_locate(source, None), [])
    return _validated(entries, notes + _apply(entries, changes or {}))


def change_case(case: Case, changes: Mapping[str, Any]) -> Case:
    """A new case with some entries set or, by None, removed."""
    entries = copied(case._entries)
    notes = [*case._notes, *_apply(entries, changes)]
    # A sweep changes one table of many. The others need not be read again.
    touched = {key.replace("[", ".").partition(".")[0] for key in changes}
    untouched = () if "plant.effects" in changes else entries.keys() - touched
    return _validated(entries, notes, {name: getattr(case, name) for name in untouched})


def case_text(case: Case) -> str:
    """A whole case file that gives this case again."""
    entries: Entries = {"format": FORMAT} | {
        key: value for key, value in case._entries.items() if value not in ([], {})
    }
    lists = {name: entries.pop(name) for name in LISTS if name in entries}
    # tomli_w would put short tables of a list on one line each, which is hard to edit.
    items = [f"\n[[{name}]]\n{tomli_w.dumps(item)}" for name in lists for item in lists[name]]
    return tomli_w.dumps(entries) + "".join(items)


def _apply(entries: Entries, changes: Mapping[str, Any]) -> list[str]:
    # The count goes first, so that a change to an effect that it removes is refused and not lost.
    notes = change_effect_count(entries, changes["plant.effects"]) if "plant.effects" in changes else []
    for key, value in changes.items():
        if key != "plant.effects":
            set_entry(entries, key, copied(value))
    return notes


def _locate(source: str | os.PathLike[str], folder: Path | None) -> Path:
    name = os.fspath(source)
    path = Path(name) if folder is None else folder / name
    if os.path.exists(path) and not (os.path.isdir(path) and name in examples()):
        return path
    if name.lower() in examples():
        return examples()[name.lower()]
    if re.fullmatch(r"[\w-]+", name):
        raise CaseError(f'there is no file or bundled case "{name}"; {suggestion(name, examples())}')
    return path


def _read(path: Path, chain: list[Path]) -> tuple[Entries, list[str]]:
    # Text pasted from a page or a document has no-break spaces, which TOML refuses between a key and its value.
    text = read_text(path, LARGEST_FILE).replace("\xa0", " ")
    if path.resolve() in chain or len(chain) > _LONGEST_CHAIN:
        raise CaseError(f"{path} extends itself, or lies more than {_LONGEST_CHAIN} files deep")
    try:
        entries = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise CaseError(f"{path} is not valid TOML: {_toml_fault(error, text)}") from None
    return _with_base(entries, path.parent, [*chain, path.resolve()])


def _toml_fault(error: Exception, text: str) -> str:
    lines = text.split("\n")
    found = re.search(r"at line (\d+)", str(error))
    number = int(found[1]) if found else len(text.rstrip().split("\n"))
    line = lines[number - 1].strip()
    hint = ""
    if re.search("[“”„‘’«»]", line):
        hint = ' Use straight quotes: ".'
    elif re.fullmatch(r"[\w.]+\s*=\s*[^\"'\[{]+", line):
        hint = ' Text, units and decimal commas go in quotes, as in flow = "200 t/h".'
    return f"{error}. Line {number} reads: {line[:80]}{hint and '.' + hint}"


def _with_base(entries: Entries, folder: Path, chain: list[Path]) -> tuple[Entries, list[str]]:
    parent, dropped = entries.pop("extends", None), entries.pop("drop", [])
    if parent is None and not dropped:
        return entries, []
    if not isinstance(parent, str) or not isinstance(dropped, list):
        raise CaseError('write extends = "base.toml" and, to remove entries of it, drop = ["product.brix"]')
    base, notes = _read(_locate(parent, folder), chain)
    notes += _apply(base, dict.fromkeys(map(str, dropped)))
    if isinstance(entries.get("plant"), dict) and "effects" in entries["plant"]:
        notes += change_effect_count(base, entries["plant"]["effects"])
    merge(base, entries)
    return base, notes


def _validated(entries: Entries, notes: list[str], known: Entries | None = None) -> Case:
    try:
        case = Case.model_validate(entries | (known or {}))
    except ValidationError as error:
        # An unknown key comes first, because it is often why another seems to be missing.
        faults = sorted(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        raise CaseError("\n".join(map(_message, faults[:_MOST_MESSAGES]))) from None
    case._entries, case._notes = entries, tuple(notes)
    check_specification(case)
    check_feasible(case)
    return case


def _message(fault: Any) -> str:
    place, kind = fault["loc"], fault["type"]
    key = ".".join(str(part + 1) if isinstance(part, int) else part[:60] for part in place)
    if kind == "extra_forbidden":
        return f"{key}: unknown key; {_unknown_key_hint(place)}"
    if kind == "missing":
        return f"{key}: missing; add " + (f"a [{key}] table" if len(place) == 1 else "it")
    if kind == "value_error":
        return f"{key}: {fault['ctx']['error']}"
    if kind in ("model_type", "tuple_type"):
        return f"{key}: must be a table, headed " + (f"[[{place[0]}]]" if place[0] in LISTS else f"[{key}]")
    wanted = {"bool_type": "true or false", "bool_parsing": "true or false", "string_type": "text in quotes"}
    return f"{key}: must be {wanted[kind]}" if kind in wanted else f"{key}: {fault['msg']}"


def _unknown_key_hint(place: tuple[Any, ...]) -> str:
    schema = table_class(place[0]) if len(place) > 1 else Case
    hint = suggestion(place[-1], (schema or Case).model_fields)
    homes = [name for name in Case.model_fields if place[-1] in getattr(table_class(name), "model_fields", ())]
    if homes and not hint.startswith("did"):
        return "it belongs in " + " or ".join(f"[[{name}]]" if name in LISTS else f"[{name}]" for name in homes)
    return hint
