"""Changing a case file's entries, as they were written, before they are validated."""

import re
import tomllib
from typing import Any, get_args

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.schema import MOST_EFFECTS, Table
from idaes_filmevap.case.value_types import read_whole
from idaes_filmevap.errors import CaseError
from idaes_filmevap.io import quantities
from idaes_filmevap.io.suggestions import suggestion

Entries = dict[str, Any]
LISTS = ("effect", "heater", "user")
MOST_IN_LIST = 40


def table_class(name: str) -> type[Table] | None:
    """The class of a top-level table."""
    field = Case.model_fields.get(name)
    candidates = (field.annotation, *get_args(field.annotation)) if field else ()
    return next((each for each in candidates if isinstance(each, type) and issubclass(each, Table)), None)


def copied(value: Any) -> Any:
    """A deep copy of tables and lists, several times quicker than the general one."""
    if isinstance(value, dict):
        return {key: copied(each) for key, each in value.items()}
    return [copied(each) for each in value] if isinstance(value, list) else value


def read_setting(text: str) -> tuple[str, Any]:
    """The key and value of KEY=VALUE. The value is TOML, or else plain text; none removes the entry."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not equals or not key:
        raise CaseError(f"\"{text}\" is not KEY=VALUE; write for example 'condenser.pressure=0.3 bar'")
    try:
        return key, tomllib.loads(f"value = {value}")["value"] if value else None
    except (ValueError, RecursionError):
        return key, value


def set_entry(entries: Entries, key: str, value: Any) -> None:
    """Set an entry such as ``feed.flow`` or ``effect.2.bleed``. None removes it."""
    name, *rest = re.sub(r"\[(\d+)\]", r".\1", key).split(".")
    if name not in Case.model_fields:
        raise CaseError(f'{key}: there is no table "{name}"; {suggestion(name, Case.model_fields)}')
    if not rest:
        _put(entries, name, value, Case)
        return
    schema = table_class(name)
    if schema is None or len(rest) != (2 if name in LISTS else 1):
        example = f"{name}.1.{'bleed' if name == 'effect' else 'vapour'}" if name in LISTS else "feed.flow"
        raise CaseError(f'"{key}" does not name an entry; write it like {example}')
    if rest[-1] not in schema.model_fields:
        raise CaseError(f"{key}: unknown key; {suggestion(rest[-1], schema.model_fields)}")
    table = _list_item(entries, name, rest[0]) if name in LISTS else entries.setdefault(name, {})
    if not isinstance(table, dict):
        raise CaseError(f"{name}: must be a table, headed [{name}]")
    _put(table, rest[-1], value, schema)


def merge(base: Entries, changes: Entries) -> None:
    """Lay one file's entries over another's. Heaters and users match by name, and effects by place."""
    for name, change in changes.items():
        schema = table_class(name)
        if schema is None or not isinstance(change, dict | list) or not isinstance(base.get(name), dict | list):
            base[name] = change
        elif name not in LISTS:
            _merge_table(base[name], change, schema, name)
        else:
            for place, item in change.items() if isinstance(change, dict) else enumerate(change, 1):
                if name != "effect" and isinstance(change, list):
                    names = [each.get("name") for each in base[name]]
                    known = isinstance(item, dict) and item.get("name") is not None and item["name"] in names
                    place = names.index(item["name"]) + 1 if known else len(names) + 1
                _merge_table(_list_item(base, name, str(place)), item, schema, name)


def _merge_table(table: Any, change: Any, schema: type[Table], name: str) -> None:
    if not isinstance(table, dict) or not isinstance(change, dict):
        raise CaseError(f"{name}: must be a table, headed [{name}]")
    for key in change:
        _put(table, key, None, schema)
        for other in _alternatives(key, schema):
            table.pop(other, None)
    table.update(change)


def _alternatives(key: str, schema: type[Table]) -> list[str]:
    return [other for group in schema.ALTERNATIVES if key in group for other in group]


def _put(table: Entries, key: str, value: Any, schema: type[Table]) -> None:
    if value is None:
        table.pop(key, None)
        return
    for other in _alternatives(key, schema):
        table.pop(other, None)
    table[key] = value


def _list_item(entries: Entries, name: str, place: str) -> Any:
    items = entries.setdefault(name, [])
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise CaseError(f"{name}: each must be a table, headed [[{name}]]")
    for item in items:
        if item.get("name") == place:
            return item
    if not re.fullmatch(r"[0-9]{1,2}", place) or not 1 <= int(place) <= MOST_IN_LIST:
        raise CaseError(f'{name}.{place}: "{place}" is neither a number from 1 nor the name of one')
    items += [{} for _ in range(int(place) - len(items))]
    return items[int(place) - 1]


def change_effect_count(entries: Entries, value: Any) -> list[str]:
    """Set the number of effects. Whatever drew on a vapour that is gone draws on the last one instead.

    Returns a note for each thing that moved.
    """
    try:
        count = read_whole(value, 1, MOST_EFFECTS)
    except CaseError as error:
        raise CaseError(f"plant.effects: {error}") from None
    is_fewer = isinstance(entries.get("plant"), dict) and _beyond(entries["plant"].get("effects"), count)
    set_entry(entries, "plant.effects", count)
    plant, notes = entries["plant"], []
    if isinstance(plant.get("feed_order"), list):
        kept = [each for each in plant["feed_order"] if not _beyond(each, count)]
        plant["feed_order"] = kept + list(range(len(kept) + 1, count + 1))
    _list_item(entries, "effect", str(count))
    entries["effect"], lost = entries["effect"][:count], entries["effect"][count:]
    if is_fewer:  # the condenser now sets the last vapour
        for key in ("vapour_temperature", "vapour_pressure"):
            entries["effect"][-1].pop(key, None)
    for number, effect in enumerate(lost, count + 1):
        if _move_bleed(effect, entries["effect"][-1], number):
            notes.append(f"The bleed of effect {number} is taken from effect {count}, the last")
    while entries["effect"] and not entries["effect"][-1]:
        entries["effect"].pop()
    drawers = [(name, item) for name in LISTS[1:] if isinstance(entries.get(name), list) for item in entries[name]]
    drawers += [(name, entries.get(name)) for name in ("mvr", "thermocompressor")]
    for name, table in drawers:
        for key in ("vapour", "from_effect", "to_effect"):
            if isinstance(table, dict) and _beyond(table.get(key), count):
                notes.append(f"{table.get('name', name)}: {key} {table[key]} becomes {count}, the last effect")
                table[key] = count
    return notes


def _beyond(number: Any, count: int) -> bool:
    return re.fullmatch(r"[0-9]{1,2}(\.0)?", str(number).strip()) is not None and float(number) > count


def _move_bleed(lost: Entries, last: Entries, number: int) -> bool:
    for key, kind, combine in (
        ("bleed", quantities.MASS_FLOW, sum),
        ("bleed_temperature", quantities.TEMPERATURE, max),
    ):
        if key in lost:
            try:
                values = [quantities.parse_quantity(table[key], kind) for table in (lost, last) if key in table]
            except CaseError as error:
                raise CaseError(f"effect.{number}.{key}: {error}") from None
            last[key] = f"{combine(values):.12g} {kind.si_unit}" if len(values) > 1 else lost[key]
    return "bleed" in lost
