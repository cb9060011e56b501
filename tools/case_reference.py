"""Write the reference tables of the manual from the code. Run ``python tools/case_reference.py``."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import get_args

from pydantic.fields import FieldInfo

from idaes_filmevap.case.messages import heading
from idaes_filmevap.case.table import Table
from idaes_filmevap.case.value_types import Accepts
from idaes_filmevap.flowsheets import Case
from idaes_filmevap.io.quantities import from_si
from idaes_filmevap.plant.equipment.body_tables import OneBody, Tubes
from idaes_filmevap.results import quantities

DOCS = Path(__file__).parents[1] / "docs"
HEAD = """# Case file reference

This page lists every table and key. [Case files](case-files.md) explains units, what to leave out and how to extend a
case, and [Networks](networks.md) explains bodies and headers. `python tools/case_reference.py` writes this page from
the schema.
"""
PLAIN: dict[object, str] = {bool: "true or false", str: "text"}


def takes(field: FieldInfo, accepts: Accepts | None) -> str:
    """What a key takes, in words."""
    kinds = (field.annotation, *get_args(field.annotation))
    return (
        accepts.text if accepts else "a table" if field.default == {} else next(PLAIN[k] for k in kinds if k in PLAIN)
    )


def default(field: FieldInfo, accepts: Accepts | None) -> str:
    """A key's default, as a file would write it."""
    value = field.default
    if field.is_required():
        return "required"
    if value in (None, {}, ()):
        return ""
    if accepts and accepts.kind:
        return f"{from_si(value, accepts.unit, accepts.kind):.6g} {accepts.unit}"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:g}" if isinstance(value, float) else ", ".join(value) if isinstance(value, tuple) else str(value)


def section(title: str, schema: type[Table], keys: list[str]) -> Iterator[str]:
    """The lines of one table's section."""
    yield f"\n## {title}\n\n{schema.__doc__}\n\n| Key | Meaning | Takes | Default |\n|---|---|---|---|"
    fields = {field.alias or name: field for name, field in schema.model_fields.items()}
    for key in keys:
        field, accepts = fields[key], schema.accepted()[key]
        yield f"| `{key}` | {field.description} | {takes(field, accepts)} | {default(field, accepts)} |"


def case_page() -> str:
    """The whole of case-reference.md."""
    lines = [HEAD.rstrip(), *section("Top level", Case, [key for key in Case.accepted() if key not in Case.tables()])]
    for name, (schema, _) in Case.tables().items():
        keys = list(schema.accepted())
        if issubclass(schema, OneBody):
            keys = sorted((key for key in keys if key not in Tubes.accepted()), key=lambda k: k in OneBody.accepted())
        lines += section(f"`{heading(name, Case.tables())}`", schema, keys)
    return "\n".join(lines) + "\n"


def results_page() -> str:
    """results.md, with the tables between its markers written anew."""
    text = (DOCS / "results.md").read_text(encoding="utf-8")
    for name in ("SUMMARY", "EFFECTS"):
        rows = "".join(f"| `{key}` | {each.meaning} |\n" for key, each in getattr(quantities, name).items())
        table = f"<!-- {name} -->\n| Key | Meaning |\n|---|---|\n{rows}<!-- end -->"
        text = re.sub(rf"<!-- {name} -->.*?<!-- end -->", lambda _, table=table: table, text, flags=re.DOTALL)
    return text


def pages() -> dict[Path, str]:
    return {DOCS / "case-reference.md": case_page(), DOCS / "results.md": results_page()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
