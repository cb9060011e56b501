"""Write the tables of docs/case-reference.md from the schema. Run ``python tools/case_reference.py``."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.overrides import LISTS, table_class
from idaes_filmevap.case.schema import Effect, Losses, Tubes
from idaes_filmevap.case.value_types import Accepts
from idaes_filmevap.io.quantities import from_si

PAGE = Path(__file__).parents[1] / "docs" / "case-reference.md"
HEAD = """# Case file reference

Every table and key. [Case files](case-files.md) explains units, what to leave out, and extending a case.
`python tools/case_reference.py` writes this page from the schema.
"""
PLAIN = {bool: "true or false", str: "text"}


def accepts(field: Any) -> Accepts:
    marks = [*field.metadata, *(mark for part in get_args(field.annotation) for mark in get_args(part))]
    plain = next((PLAIN[each] for each in (field.annotation, *get_args(field.annotation)) if each in PLAIN), "")
    if field.annotation == dict[str, str]:
        plain = "a table"
    return next((mark for mark in marks if isinstance(mark, Accepts)), Accepts(plain))


def default(field: Any, takes: Accepts) -> str:
    value = field.default
    if field.is_required():
        return "required"
    if value in (None, {}, ()):
        return ""
    if takes.kind is not None:
        unit = takes.text.split()[-1]
        return f"{from_si(value, unit, takes.kind):.6g} {unit}"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:g}" if isinstance(value, float) else ", ".join(value) if isinstance(value, tuple) else str(value)


def section(heading: str, schema: Any, keys: list[str]) -> Iterator[str]:
    yield f"\n## {heading}\n\n{schema.__doc__}\n\n| Key | Meaning | Takes | Default |\n|---|---|---|---|"
    for key in keys:
        field = schema.model_fields[key]
        takes = accepts(field)
        yield f"| `{key}` | {field.description} | {takes.text} | {default(field, takes)} |"


def page() -> str:
    lines = [HEAD.rstrip(), *section("Top level", Case, [key for key in Case.model_fields if not table_class(key)])]
    for name in Case.model_fields:
        if schema := table_class(name):
            inherited = {*Tubes.model_fields, *Losses.model_fields} if schema is Effect else set()
            keys = sorted(schema.model_fields.keys() - inherited, key=list(schema.model_fields).index)
            keys.sort(key=lambda key: key in Losses.model_fields)
            lines += section(f"`[[{name}]]`" if name in LISTS else f"`[{name}]`", schema, keys)
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
