"""Asking another question of the same plant: which of its quantities a case gives, and which it leaves out.

An optimisation needs the plant as a design, and a calibration needs it as a rating. Nothing here imports IDAES.
"""

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.value_types import CONDENSER, STEAM
from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.maths import ZERO_CELSIUS
from idaes_filmevap.io.quantities import Amount
from idaes_filmevap.plant.counting import given_keys, independent
from idaes_filmevap.plant.equipment.header import HeaderPart
from idaes_filmevap.plant.network import Network

Changes = dict[str, object]
_THROUGHPUT = ("feed.flow", "plant.evaporation", "steam.flow", "plant.equal_areas")


def ends(network: Network) -> list[HeaderPart]:
    """The steam's and the condenser's headers, as far as the plant has them."""
    return [network.headers[name] for name in (STEAM, CONDENSER) if name in network.headers]


def rating_keys(network: Network) -> list[str]:
    """The keys that rate a plant for its capacity.

    They are its sizes, the product's Brix, the steam and the condenser, and whatever else the case gives that these
    leave open: a juice share, say, or a pressure that a valve holds.
    """
    wanted = [body.size_key for body in network.bodies]
    wanted += ["product.brix", *(header.level_key() for header in ends(network))]
    wanted += [f"{feed.key}.flow" for feed in network.feeds[1:]]
    return independent(network, [*wanted, *(key for key in given_keys(network) if key not in _THROUGHPUT), "feed.flow"])


def dropping_others(network: Network, kept: list[str]) -> Changes:
    """The changes that drop each key which sets the plant's state and is not among these."""
    changes: Changes = {key: None for key in given_keys(network) if key not in kept}
    if STEAM in network.headers and network.headers[STEAM].level_key() in changes:
        changes["steam.temperature"] = None
    return changes


def level_changes(case: Case, header: HeaderPart, saturation: float, *, as_pressure: bool = False) -> Changes:
    """The changes that put a header at a saturation temperature. Superheated steam keeps its superheat."""
    superheat = case.steam.superheat if header.name == STEAM else None
    pressure = Amount(water.saturation_pressure(saturation) / 1e3, "kPa")
    temperature = Amount(saturation + (superheat or 0.0) - ZERO_CELSIUS, "degC")
    if superheat is not None:
        return {"steam.pressure": pressure, "steam.temperature": temperature}
    return {header.level_key("pressure"): pressure} if as_pressure else {header.level_key("temperature"): temperature}
