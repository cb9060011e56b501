"""Where each quantity of a log is measured, and which of the plant's inputs it tells. Nothing here imports IDAES."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.value_types import FEED, STEAM
from idaes_filmevap.io.logs.headers import names_a_quantity
from idaes_filmevap.plant.equipment.body import BodyPart
from idaes_filmevap.plant.equipment.header import HeaderPart
from idaes_filmevap.plant.equipment.heater import HeaterPart
from idaes_filmevap.plant.equipment.part import Part
from idaes_filmevap.plant.equipment.user import UserPart
from idaes_filmevap.plant.equipment.valve import ValvePart
from idaes_filmevap.studies.respecify import ends, rating_keys

Load: TypeAlias = UserPart | HeaterPart | ValvePart
_LOAD_KEYS = {"user": ("flow", "duty"), "heater": ("outlet_temperature",), "valve": ("flow",)}


class Gauge(NamedTuple):
    """A place of measurement: the "juice" that leaves a part, a header's "vapour" or "bleed", or a "load"."""

    stream: str
    place: str
    """The part's id, or the header's name."""


def gauges(case: Case) -> dict[str, Gauge]:
    """Every quantity that a log of this plant may hold."""
    network = case.network
    found = {f"feed.{key}": Gauge("juice", FEED) for key in ("flow", "brix", "temperature")}
    found["steam.flow"] = Gauge("vapour", STEAM)
    for header in ends(network):
        found |= {f"{header.name}.{key}": Gauge("vapour", header.name) for key in ("pressure", "temperature")}
    found |= {f"product.{key}": Gauge("juice", "product") for key in ("brix", "flow")}
    for body in network.bodies:
        found |= {f"{body.key}.{key}": Gauge("vapour", body.vapour) for key in ("vapour_temperature", "pressure")}
        found |= {f"{body.key}.{key}": Gauge("juice", body.id) for key in ("boiling_temperature", "brix")}
    for header in network.headers.values():
        if _takes_a_bleed(header):
            found[header.own_key("bleed")] = Gauge("bleed", header.name)
        if not case.is_chain and header not in ends(network):
            found |= {f"{header.key}.{key}": Gauge("vapour", header.name) for key in ("pressure", "temperature")}
    return found | {name: Gauge("load", part.id) for name, (part, _) in loads(case).items()}


def loads(case: Case) -> dict[str, tuple[Load, str]]:
    """Each quantity of a user, a heater or a valve that a log may hold, with its part and the key of its table."""
    found: dict[str, tuple[Load, str]] = {}
    for part in case.network.parts:
        if isinstance(part, UserPart | HeaterPart | ValvePart):
            keys = _LOAD_KEYS[part.role] + ("flow", "inlet_temperature") * (
                part.role == "heater" and part.is_for_others
            )
            twins = [each for each in getattr(case, part.role) if each.name and each.name == part.table.name]
            place = f"{part.role}.{part.table.name}" if len(twins) == 1 else part.key
            found |= {f"{place}.{key}": (part, key) for key in keys}
    return found


def _takes_a_bleed(header: HeaderPart) -> bool:
    return header.name != STEAM or not header.case.is_chain


def spellings(case: Case) -> dict[str, str]:
    """Each name by which a log may give a quantity, and that quantity. An effect's number is a body's name."""
    network, known = case.network, gauges(case)
    found: dict[str, str] = {}
    for body in network.bodies:
        own = {key: f"{body.key}.{key}" for key in ("vapour_temperature", "pressure", "boiling_temperature", "brix")}
        own["bleed"] = network.headers[body.vapour].own_key("bleed")
        found |= {f"{table}.{body.name}.{key}": own[key] for table in ("effect", "body") for key in own}
    for header in network.headers.values():
        for key in ("temperature", "pressure"):
            of_effect = f"effect.{header.number}.{'vapour_' * (key == 'temperature')}{key}"
            names = (f"{header.name}.{key}", f"{header.key}.{key}", of_effect)
            found[f"{header.key}.{key}"] = next(name for name in names if name in known)
        if _takes_a_bleed(header):
            found[f"{header.key}.bleed"] = header.own_key("bleed")
    for name, (part, key) in loads(case).items():
        found |= {name: name, f"{part.key}.{key}": name}
        # "Pans flow" will do, unless the name is another quantity's.
        if part.table.name and not names_a_quantity(f"{part.table.name} {key}"):
            found.setdefault(f"{part.table.name}.{key}", name)
    return found


def held_headers(case: Case) -> dict[str, HeaderPart]:
    """By the name of its input, each header whose pressure the plant's operators set, and no balance of its heat."""
    network = case.network
    held = (
        ends(network)
        if case.is_chain
        else [h for h in network.headers.values() if h.level_key() in rating_keys(network)]
    )
    return {f"{header.name if header in ends(network) else header.key}.temperature": header for header in held}


def header_readings(case: Case, header: HeaderPart) -> list[str]:
    """The quantities that tell a header's pressure, best first."""
    own = [name for name, gauge in gauges(case).items() if gauge == ("vapour", header.name) and name != "steam.flow"]
    own.sort(key=lambda name: (name.startswith(("effect.", "body.")), not name.endswith("pressure")))
    return own + [f"{part.key}.boiling_temperature" for part in header.givers if isinstance(part, BodyPart)]


def witnesses(case: Case) -> dict[str, list[str]]:
    """Each input of the plant, and the quantities of which any one tells its value in a row, best first."""
    network = case.network
    last = network.juice.sources_of(network.part("product"))
    final = [f"{last[-1].key}.brix"] if isinstance(last[-1], BodyPart) and (len(last) == 1 or case.is_chain) else []
    return {
        "feed.flow": ["feed.flow", "product.flow", *([] if network.machines else ["steam.flow"])],
        "feed.brix": ["feed.brix"],
        "feed.temperature": ["feed.temperature"],
        "product.brix": ["product.brix", *final, "product.flow"],
        **{name: header_readings(case, header) for name, header in held_headers(case).items()},
        **{name: [name] for name in (*_bleeds(case), *_settings(case))},
        **{name: [name, *_other_meter(name)] for name in _settings(case) if name.startswith("user.")},
    }


def case_inputs(case: Case) -> dict[str, float | None]:
    """The case's own value of each input; None where it leaves one out."""
    return {
        "feed.flow": case.feed.flow,
        "feed.brix": case.feed.brix,
        "feed.temperature": case.feed.temperature,
        "product.brix": case.product.brix,
        **{name: header.temperature for name, header in held_headers(case).items()},
        **_bleeds(case),
        **_settings(case),
    }


def _settings(case: Case) -> dict[str, float | None]:
    """What the case gives of its users, heaters and valves."""
    given = {name: getattr(part.table, key) for name, (part, key) in loads(case).items()}
    return {name: value for name, value in given.items() if value is not None}


def _other_meter(name: str) -> list[str]:
    place, _, key = name.rpartition(".")
    return [f"{place}.{'duty' if key == 'flow' else 'flow'}"]


def shared_meters(case: Case, usual: Mapping[str, float]) -> dict[str, list[Part]]:
    """The logged bleeds that include what the case's heaters and users take from the same vapour, with those parts.

    Where the case gives a bleed beside them, the meter may be on either. Its usual reading then decides.
    """
    found = {}
    for name, reading in usual.items():
        if (gauge := gauges(case)[name]).stream != "bleed":
            continue
        header = case.network.headers[gauge.place]
        others = [part for part in header.takers if part.role in ("heater", "user")]
        own, taken = header.table.bleed or 0.0, sum(part.expected_draw() for part in others)
        if others and not isinstance(own, str) and (not own or (taken and reading > own + taken / 2)):
            found[name] = others
    return found


def _bleeds(case: Case) -> dict[str, float | None]:
    """A bleed that takes the rest follows from the plant, and so is no input."""
    headers = [header for header in case.network.headers.values() if _takes_a_bleed(header)]
    return {h.own_key("bleed"): h.table.bleed for h in headers if not isinstance(h.table.bleed, str)}
