"""The juice's way through a network: who takes it from whom, and where it divides and mixes."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from graphlib import CycleError
from typing import TYPE_CHECKING, NamedTuple

from idaes_filmevap.case.phrases import listed
from idaes_filmevap.case.value_types import FEED
from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.suggestions import suggestion
from idaes_filmevap.plant.equipment.part import Part
from idaes_filmevap.plant.ordering import in_order
from idaes_filmevap.plant.streams import Branch, Outlet, RoughStream, Start

if TYPE_CHECKING:
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
    from idaes_filmevap.plant.network import Network
    from idaes_filmevap.plant.station import Station

# Three shares of 0.333 are meant to be the whole.
_ROUNDING = 2e-3


class Pipe(NamedTuple):
    """Juice on its way from one part to another."""

    source: Part
    taker: Part
    share: float | None
    """Of the source's juice, if the case gives it."""
    share_key: str

    @property
    def id(self) -> str:
        return f"{self.source.id}>{self.taker.id}"


class JuiceMixer(Part):
    """Where the sources in a list join. Takers that give the same list share one."""

    role = "mixer"
    gives_juice = True

    def balance_juice(self, rough: RoughBalance, inflows: list[RoughStream]) -> RoughStream:
        return RoughStream.mixed(inflows)

    def pass_juice(self, station: Station, inlets: list[Outlet]) -> Outlet:
        return station.mix(self, self.id, self.label, inlets, self.name)


class JuiceRoute:
    """The pipes between the parts, and those parts in the order that the juice meets them."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self.pipes_from: dict[str, list[Pipe]] = defaultdict(list)
        self.pipes_to: dict[str, list[Pipe]] = defaultdict(list)
        sources = self._sources()
        self._lay_pipes(sources)
        self.order = self._ordered()
        for part in self.order:
            self._check_division(part)

    def sources_of(self, part: Part) -> list[Part]:
        """The parts whose juice this one takes, looking through a mixer."""
        found = [pipe.source for pipe in self.pipes_to[part.id]]
        return self.sources_of(found[0]) if found and isinstance(found[0], JuiceMixer) else found

    @cached_property
    def least_brix(self) -> dict[str, float]:
        """By a part's id, a lower bound of the Brix that leaves it."""
        network, product = self._network, self._network.tables.product
        known = {feed.id: feed.table.brix for feed in network.feeds}
        known |= {body.id: body.table.brix for body in network.bodies if body.table.brix}
        last = self.sources_of(network.part("product"))
        if product.brix and not network.case.has_product_flash and (product.equal_brix or len(last) == 1):
            known |= dict.fromkeys((each.id for each in last), product.brix)
        for part in self.order:
            if part.id not in known:
                known[part.id] = min(known[pipe.source.id] for pipe in self.pipes_to[part.id])
        return known

    def least_brix_into(self, part: Part) -> float:
        """A lower bound of the Brix that enters a part."""
        return min(self.least_brix[pipe.source.id] for pipe in self.pipes_to[part.id])

    def _sources(self) -> dict[Part, list[Part]]:
        """Resolve each taker's names. Whoever takes the feed gets it from the last heater that stands on it."""
        named: dict[str, list[Part]] = defaultdict(list)
        for part in self._network.parts:
            if part.gives_juice:
                named[part.name].append(part)
        feed, *others = named[FEED]
        sources = {}
        for part in self._network.parts:
            if part.is_on_feed:
                sources[part], feed = [feed], part
        named[FEED] = [feed, *others]
        for part in self._network.parts:
            if part.juice:
                sources[part] = [self._source(part, name, named) for name in part.juice]
        product = self._network.part("product")
        if product not in sources:
            taken = {source for each in sources.values() for source in each}
            spare = [part for part in self._network.parts if part.gives_juice and part not in taken]
            if len(spare) > 1:
                raise CaseError(
                    f"product.juice: missing. The juice of {listed(part.name for part in spare)} goes nowhere; "
                    "name each in product.juice, or as the juice of a body or a heater"
                )
            sources[product] = spare or [self._network.bodies[-1]]
        return sources

    def _source(self, taker: Part, name: str, named: dict[str, list[Part]]) -> Part:
        if name not in named:
            raise CaseError(f'{taker.key}.juice: there is no feed, body or heater "{name}"; {suggestion(name, named)}')
        if len(named[name]) > 1 and not self._network.case.is_chain:
            raise CaseError(f'{taker.key}.juice: {listed(each.key for each in named[name])} share the name "{name}"')
        if taker.juice.count(name) > 1:
            raise CaseError(f'{taker.key}.juice names "{name}" twice')
        return named[name][0]

    def _lay_pipes(self, sources: dict[Part, list[Part]]) -> None:
        groups: dict[frozenset[Part], list[Part]] = defaultdict(list)
        for taker, own in sources.items():
            groups[frozenset(own)].append(taker)
        # A source is divided if it stands in more than one list, since the takers of one list count as one.
        lists = Counter(source for group in groups for source in group)
        for takers in groups.values():
            first, own = takers[0], sources[takers[0]]
            if len(own) == 1:
                for taker in takers:
                    self._add(own[0], taker, self._shares(taker, [True])[0], taker)
                continue
            mixer = self._mixer(first)
            is_shared = len(takers) > 1
            divided = [lists[source] > 1 for source in own]
            shares = (
                [None] * len(own) if is_shared else self._shares(first, divided if any(divided) else [True] * len(own))
            )
            for source, share in zip(own, shares, strict=True):
                self._add(source, mixer, share, first)
            for taker in takers:
                self._add(mixer, taker, self._shares(taker, [True])[0] if is_shared else None, taker)

    def _mixer(self, taker: Part) -> JuiceMixer:
        if taker.id == "product":
            mixer = JuiceMixer(self._network, "product_mixer", "Product mixer", taker.key, "Mixed juice")
        else:
            label, stream = f"Juice mixer of {taker.label}", f"Mixed juice for {taker.label}"
            mixer = JuiceMixer(self._network, f"{taker.id}_juice_mixer", label, taker.key, stream)
        self._network.add(mixer)
        return mixer

    @staticmethod
    def _shares(taker: Part, divided: list[bool]) -> list[float | None]:
        """The taker's share of each source. One number is its share of each source that is divided."""
        shares = taker.juice_share
        if not isinstance(shares, tuple):
            return [shares if is_divided else None for is_divided in divided]
        if len(shares) != len(divided):
            raise CaseError(f"{taker.key}.juice_share: give one share, or one for each source that it takes by itself")
        return list(shares)

    def _add(self, source: Part, taker: Part, share: float | None, named_by: Part) -> None:
        pipe = Pipe(source, taker, share, f"{named_by.key}.juice_share")
        self.pipes_from[source.id].append(pipe)
        self.pipes_to[taker.id].append(pipe)

    def _ordered(self) -> list[Part]:
        network = self._network
        ids = [part.id for part in network.parts if part.gives_juice or part.id in self.pipes_to]
        sources = {part_id: [pipe.source.id for pipe in self.pipes_to[part_id]] for part_id in ids}
        try:
            return [network.part(part_id) for part_id in in_order(sources)]
        except CycleError as error:
            circle = [part for part in map(network.part, error.args[1]) if not isinstance(part, JuiceMixer)]
            raise CaseError(
                f"{listed(f'{part.key}.juice' for part in circle)}: the juice goes in a circle, "
                f"{' to '.join(part.name for part in circle)}; to return a body's own product, give it recirculation"
            ) from None

    def _check_division(self, source: Part) -> None:
        pipes = self.pipes_from[source.id]
        if source.gives_juice and not pipes:
            raise CaseError(
                f'{source.key}: the juice of "{source.name}" goes nowhere; '
                "name it in product.juice, or as the juice of a body or a heater"
            )
        keys = listed(pipe.share_key for pipe in pipes if pipe.share is not None)
        total, has_rest = sum(pipe.share or 0.0 for pipe in pipes), any(pipe.share is None for pipe in pipes)
        of_source = f'{keys}: the shares of "{source.name}" add up to {total:.4g}'
        if total > 1 + _ROUNDING:
            raise CaseError(f"{of_source}, which is above 1")
        if has_rest and total > 1 - 1e-6:
            rest = listed(pipe.taker.label for pipe in pipes if pipe.share is None)
            raise CaseError(f"{of_source}, which leaves nothing for {rest}")
        if pipes and not has_rest and total < 1 - _ROUNDING:
            raise CaseError(f"{of_source}, and the rest goes nowhere; drop one share, or add a taker")

    def _set_pipes(self, source: Part) -> Iterator[Pipe]:
        """All of a source's pipes but the one that takes the rest."""
        pipes = self.pipes_from[source.id]
        rest = next((pipe for pipe in reversed(pipes) if pipe.share is None), None)
        return (pipe for pipe in pipes if pipe is not (rest or pipes[-1]))

    def balance(self, rough: RoughBalance) -> None:
        """Take the rough balance's juice through every part."""
        for part in self.order:
            stream = rough.juice[part.id] = part.balance_juice(
                rough, [rough.juice[p.id] for p in self.pipes_to[part.id]]
            )
            pipes = self.pipes_from[part.id]
            open_share = (1 - sum(p.share or 0.0 for p in pipes)) / max(sum(p.share is None for p in pipes), 1)
            flows = {}
            for pipe in self._set_pipes(part):
                wanted = stream.flow * (pipe.share or open_share)
                flows[pipe.id] = flow = rough.flow(pipe.id, wanted)
                rough.setting(pipe.share_key, pipe.share is not None, (flow - wanted) / rough.usual_flow)
            rest = stream.flow - sum(flows.values())
            rough.prefer_positive(rest - 1e-3 * stream.flow)
            for pipe in pipes:
                rough.juice[pipe.id] = stream.with_flow(flows.get(pipe.id, rest))

    def wire(self, station: Station) -> None:
        """Lead the juice through every part's units."""
        arriving: dict[str, Outlet] = {}
        for part in self.order:
            outlet = part.pass_juice(station, [arriving[pipe.id] for pipe in self.pipes_to[part.id]])
            station.juice[part.id] = outlet.state
            if pipes := self.pipes_from[part.id]:
                name, label = self._splitter(part)
                branches = {pipe.taker.id: Branch(self._branch_name(pipe), _start_of(pipe.id)) for pipe in pipes}
                outlets = station.split(part, name, label, outlet, branches)
                arriving |= {pipe.id: outlets[pipe.taker.id] for pipe in pipes}

    def specify(self, station: Station) -> None:
        """Fix the shares that the case gives."""
        for part in self.order:
            for pipe in self._set_pipes(part):
                if pipe.share is not None:
                    station.block(self._splitter(part)[0]).split_fraction[0, pipe.taker.id].fix(pipe.share)

    def _splitter(self, source: Part) -> tuple[str, str]:
        if source.name == FEED or self._network.case.is_chain:
            return "feed_splitter", "Feed splitter"
        return f"{source.id}_juice_splitter", f"Juice splitter of {source.label}"

    @staticmethod
    def _branch_name(pipe: Pipe) -> str:
        if isinstance(pipe.taker, JuiceMixer) or not pipe.taker.gives_juice:
            return f"Juice from {pipe.source.label} to {pipe.taker.label}"
        return f"Feed of {pipe.taker.label}"


def _start_of(pipe_id: str) -> Start:
    return lambda rough: rough.juice[pipe_id]
