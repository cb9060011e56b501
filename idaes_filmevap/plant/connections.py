"""Whether every vapour header has a giver and a taker, and what a name that has not may have meant."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

from idaes_filmevap.case.value_types import CONDENSER, STEAM
from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.suggestions import misspelt, suggestion

if TYPE_CHECKING:
    from idaes_filmevap.plant.network import Network


def check_connected(network: Network, described: Collection[str]) -> None:
    """Refuse a header that nothing feeds, or from which nothing takes.

    A misspelt name makes one header of each kind, so each is the first guess for the other. The names of headers
    that are in order differ by a letter or a digit anyway, and so are listed and not guessed.
    """
    for part in (each for takers in network.takers.values() for each in takers):
        if part.draws == part.delivers:
            keys = f"{part.key}.{part.draws_key} and {part.key}.{part.delivers_key}"
            raise CaseError(f'{keys} are both "{part.draws}", but vapour must go from one header to another')
    unfed = [name for name in network.takers if name not in network.givers]
    untaken = [name for name in network.givers if name not in network.takers]
    is_pair = len(unfed) == len(untaken) == 1
    faults = []
    for name in unfed:
        part, known = network.takers[name][0], dict.fromkeys([STEAM, *network.givers])
        meant = misspelt(name, [STEAM, *untaken]) or (untaken[0] if is_pair else None)
        hint = f'did you mean "{meant}"?' if meant else suggestion(name, known)
        faults.append(f'{part.key}.{part.draws_key}: nothing feeds the header "{name}"; {hint}')
    for name in untaken:
        part, known = network.givers[name][0], dict.fromkeys([*network.takers, CONDENSER])
        meant = misspelt(name, [CONDENSER, *unfed]) or (unfed[0] if is_pair else None)
        others = ", ".join(each for each in known if each != STEAM)
        ways = f'heat a body with it, bleed it, add a valve from it to "{CONDENSER}", or use one of: {others}'
        hint = f'did you mean "{meant}"?' if meant else ways
        faults.append(f'{part.key}.{part.delivers_key}: nothing takes the vapour of the header "{name}"; {hint}')
    for name in (name for name in described if name not in network.takers and name not in network.givers):
        faults.append(f'header.{name}: nothing feeds the header "{name}"; {suggestion(name, network.givers)}')
    if faults:
        raise CaseError("\n".join(faults[:6]))
