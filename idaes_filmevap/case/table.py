"""What every table of a case file has in common. A table holds its values in SI, and remembers what was written."""

from collections.abc import Hashable, Mapping
from functools import cache, cached_property
from numbers import Integral, Real
from typing import Any, ClassVar, Self, TypeAlias, get_args

from pydantic import BaseModel, ConfigDict, Field, model_validator
from pydantic.functional_validators import ModelWrapValidatorHandler

from idaes_filmevap.case.value_types import Accepts, RelativeFlow
from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.quantities import Amount

Entries: TypeAlias = dict[str, Any]
"""A table as TOML gives it, before it is validated: its values may be of any type."""
Alternatives = tuple[tuple[str, ...], ...]
DEEPEST_NESTING = 12
_SCALARS = {str, float, int, bool, Amount, type(None)}


def entry(description: str, default: object = None, alias: str | None = None) -> Any:
    """Declare a key and its line on the reference page. A default of ``...`` makes it required."""
    return Field(default, description=description, alias=alias)


class Table(BaseModel):
    """One table of a case file."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)
    ALTERNATIVES: ClassVar[Alternatives] = ()
    """Groups of keys of which one at most may be given. Setting one replaces the others."""
    COMPANIONS: ClassVar[tuple[str, ...]] = ()
    """Alternatives that may also be given together, and then mean something more."""

    @model_validator(mode="wrap")
    @classmethod
    def _keep_written(cls, data: object, validate: ModelWrapValidatorHandler[Self]) -> Self:
        table = validate(data)
        if isinstance(data, dict):
            vars(table)["written"] = data
        for group in cls.ALTERNATIVES:
            if len(given := table.given(*group)) > 1 and tuple(given) != cls.COMPANIONS:
                raise CaseError(f"{given[0]} and {given[1]} say the same thing in two ways; drop one")
        return table

    @cached_property
    def written(self) -> Entries:
        """The table's entries as they were written, before they were converted to SI."""
        return {}

    def given(self, *keys: str) -> list[str]:
        """List those of the keys that have a value, whether written or by default."""
        return [key for key in keys if getattr(self, key) is not None]

    def typed(self, *keys: str) -> list[str]:
        """List those of the keys that the case itself gives, so that a default does not count."""
        return [key for key in keys if key in self.written]

    @cached_property
    def structure(self) -> Hashable:
        """A key that is equal for tables or cases that differ only in numbers, and so can share a compiled model."""
        return tuple([_without_numbers(getattr(self, key)) for key in type(self).model_fields])

    @cached_property
    def relative_flows(self) -> dict[str, RelativeFlow]:
        """The flows, by key, that are written by volume or in per cent on crop."""
        return {key: value for key, value in vars(self).items() if isinstance(value, RelativeFlow)}

    def model_copy(self, *, update: Mapping[str, object] | None = None, deep: bool = False) -> Self:
        """Copy the table, and check the changed one as a file's would be. A plain number for a quantity is in SI."""
        if not update:
            return super().model_copy(deep=deep)
        entries = dict(self.written)
        for key, value in update.items():
            accepts = self.accepted().get(key)
            entries[key] = Amount(float(value), accepts.kind.si_unit) if _is_si(value, accepts) else value  # type: ignore
        return type(self)(**plain(entries))

    def with_values(self, values: Mapping[str, object]) -> Self:
        """Copy the table with other values, which are already read and checked."""
        table = super().model_copy(update=values)
        for name in vars(table).keys() - type(self).model_fields.keys() - {"written"}:
            del vars(table)[name]  # a cached property, which followed from the old values
        return table

    @classmethod
    @cache
    def accepted(cls) -> dict[str, Accepts | None]:
        """Map each key, as a file spells it, to the kind of value that it takes; None for text, truth or a table."""
        found = {}
        for name, field in cls.model_fields.items():
            marks = [*field.metadata, *(mark for part in get_args(field.annotation) for mark in get_args(part))]
            found[field.alias or name] = next((mark for mark in marks if isinstance(mark, Accepts)), None)
        return found


def _is_si(value: object, accepts: Accepts | None) -> bool:
    return isinstance(value, Real) and accepts is not None and accepts.kind is not None


def _without_numbers(value: object) -> Hashable:
    if value is None or isinstance(value, float | dict):
        return None if value is None else "given"
    if isinstance(value, tuple):
        return tuple([each.structure if isinstance(each, Table) else each for each in value])
    return value.structure if isinstance(value, Table) else value


def plain(value: Any, depth: int = 0) -> Any:
    """Copy entries into the types of a TOML file, with Amounts for quantities. A key set to None is left out."""
    if type(value) in _SCALARS:
        return value
    if depth > DEEPEST_NESTING:
        raise CaseError(f"tables and lists are nested more than {DEEPEST_NESTING} deep; no case needs that")
    if isinstance(value, dict | Mapping):
        return {str(key): plain(each, depth + 1) for key, each in value.items() if each is not None}
    if isinstance(value, Table):
        return plain(value.written, depth)
    if isinstance(value, list | tuple | range):
        return [plain(each, depth + 1) for each in value]
    if hasattr(value, "magnitude") and isinstance(value.magnitude, Real):  # a Pint quantity, of any registry
        return Amount(float(value.magnitude), f"{value.units:~C}".replace("Δ", ""))
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    return plain(value.tolist(), depth) if hasattr(value, "tolist") else value
