"""The chain is shorthand for a network: effect n is the body "n", and its vapour the header "Vn" or "condenser"."""

from itertools import pairwise

from idaes_filmevap.case.table import Entries
from idaes_filmevap.case.value_types import CONDENSER, FEED, STEAM, read_name

HEADER_KEYS = {
    "vapour_temperature": "temperature",
    "vapour_pressure": "pressure",
    "bleed": "bleed",
    "bleed_temperature": "bleed_temperature",
    "line_loss": "line_loss",
}
"""The keys of an [[effect]] that concern its vapour, and their names in a [[header]]."""

FeedOrder = str | tuple[int, ...]


def juice_path(count: int, order: FeedOrder) -> list[int]:
    """The effects' numbers in the order that the juice meets them. Parallel feed gives steam order."""
    if isinstance(order, tuple):
        return list(order)
    return list(range(count, 0, -1) if order == "backward" else range(1, count + 1))


def header_name(level: int, count: int) -> str:
    """The name of the steam, for 0, or of an effect's vapour."""
    return STEAM if level == 0 else CONDENSER if level == count else f"V{level}"


def as_network(chain: Entries, count: int, order: FeedOrder) -> Entries:
    """Write a valid chain body by body. A table that stays the same is the same object in both."""
    network = {name: table for name, table in chain.items() if name != "effect"}
    effects: list[Entries] = [*chain.get("effect", []), *[{}] * count]
    bodies, headers = {}, []
    for n in range(1, count + 1):
        own = effects[n - 1]
        place = {"name": str(n), "steam": header_name(n - 1, count), "vapour": header_name(n, count), "juice": FEED}
        bodies[n] = place | {key: value for key, value in own.items() if key not in HEADER_KEYS}
        if of_vapour := {HEADER_KEYS[key]: value for key, value in own.items() if key in HEADER_KEYS}:
            headers.append({"name": place["vapour"], **of_vapour})

    heaters = [dict(heater) for heater in chain.get("heater", [])]
    outlets = _reheat(heaters, count)
    path = juice_path(count, order)
    if order == "parallel" and count > 1:
        product: Entries = {"juice": [outlets[n] for n in path], "equal_brix": True}
    else:
        product = {"juice": outlets[path[-1]]}
        for source, taker in pairwise(path):
            bodies[taker]["juice"] = outlets[source]

    network["plant"] = {key: value for key, value in chain["plant"].items() if key not in ("effects", "feed_order")}
    network["product"] = product | chain.get("product", {})
    if heaters != chain.get("heater", []):
        network["heater"] = heaters
    return network | {"body": list(bodies.values())} | ({"header": headers} if headers else {})


def _reheat(heaters: list[Entries], count: int) -> dict[int, str]:
    """Give each heater after an effect its source. Returns the name under which each effect's juice goes on."""
    outlets = {n: str(n) for n in range(1, count + 1)}
    names = [FEED, *outlets.values(), *(heater.get("name") for heater in heaters)]
    for number, heater in enumerate(heaters, 1):
        if "after" not in heater:
            continue
        effect = int(read_name(heater.pop("after")))
        if "name" not in heater:
            name = f"Heater {number}"
        elif names.count(heater["name"]) > 1:
            name = heater["name"] = f"{heater['name']} ({number})"
        else:
            name = heater["name"]
        heater["juice"], outlets[effect] = outlets[effect], name
    return outlets
