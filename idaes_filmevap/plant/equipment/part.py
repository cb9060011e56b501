"""What a kind of equipment can do. Each method is one step of a part's life, and by default does nothing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum, auto
from typing import TYPE_CHECKING, ClassVar, NamedTuple

from idaes_filmevap.case.phrases import listed
from idaes_filmevap.findings import Finding, Severity
from idaes_filmevap.plant.streams import CONDENSATE, VAPOUR, Outlet, RoughStream
from idaes_filmevap.readers import Component, Reader

if TYPE_CHECKING:
    from idaes_filmevap.case.case import Case
    from idaes_filmevap.correlations.ranges import Departure
    from idaes_filmevap.plant.initialization.rough_balance import RoughBalance
    from idaes_filmevap.plant.limit import Limit
    from idaes_filmevap.plant.network import Network
    from idaes_filmevap.plant.station import Station
    from idaes_filmevap.results.records import Row

HOUR = 3600.0


class Cause(IntEnum):
    """Why a plant is impossible. An earlier cause can bring about a later one, and so is the one to name."""

    DRY_OUT = auto()
    OUT_OF_RANGE = auto()
    FLASHING = auto()
    BACKWARD_VALVE = auto()
    HEATER = auto()
    MACHINE = auto()
    VAPOUR_SHORTAGE = auto()
    NO_DIFFERENCE = auto()
    NO_VAPOUR = auto()
    NO_HEAT = auto()
    NO_FLASH = auto()


class Fault(NamedTuple):
    """What the model's present values show to be impossible."""

    cause: Cause
    message: str
    """It quotes only what the case gives."""
    with_figures: str | None = None
    """A message that quotes the model's values, for when this is the only thing wrong with a solution."""


class Probe(NamedTuple):
    """How to judge the present values. A search that fails ends just short of what blocks it, so near counts too."""

    is_solved: bool
    least_flow: float
    """kg/s. A flow that must be positive counts as lacking below this."""


class Part:
    """One piece of a station, made from its table. It holds no Pyomo object, so one station serves many cases.

    Args:
        id: The name of its block, and the stem of those of its other units. It never depends on display text.
        label: Its name for people.
        key: Its table's place in the case, for messages.
        name: That by which other tables refer to it.
    """

    role: ClassVar[str]
    """Its kind, in a result's rows."""
    is_minor: ClassVar[bool] = False
    """Its vapour follows weakly from the rest of the plant, too weakly to settle a quantity that is left out."""
    is_main: ClassVar[bool] = False
    """It is on the heat's main way down the plant, and not a user beside it."""
    is_for_others: ClassVar[bool] = False
    """Its vapour does work outside the station, and so is part of the station's duty."""

    draws: str | None = None
    delivers: str | None = None
    """The names of the headers from which it takes vapour, and to which it gives it."""
    joins: str | None = None
    """The id of the part into which its vapour goes, if not to a header."""
    draws_key: ClassVar[str] = "vapour"
    delivers_key: ClassVar[str] = "to"
    """The keys of its table that name those headers."""
    juice: tuple[str, ...] = ()
    juice_share: float | tuple[float, ...] | None = None
    """The names of the sources of its juice, and its share of each."""
    is_on_feed: bool = False
    """It takes the whole feed, before any part that names the feed."""
    gives_juice: bool = False
    is_existing: bool = False
    """It is already built, and costs no capital."""
    least_temperature: float | None = None
    """K of saturation that it needs of its vapour, if it works outside the station and the case says."""

    def __init__(self, network: Network, id: str, label: str, key: str, name: str = "") -> None:
        self.network, self.id, self.label, self.key, self.name = network, id, label, key, name

    @property
    def case(self) -> Case:
        return self.network.case

    @property
    def phrase(self) -> str:
        """Its label within a sentence."""
        return self.label[0].lower() + self.label[1:]

    # From the case alone

    @classmethod
    def parts_of(cls, network: Network) -> Iterable[Part]:
        """Make the case's parts of this kind."""
        return ()

    def falls(self) -> Iterable[tuple[str, str]]:
        """The pairs of headers of which it makes the first hotter than the second."""
        return ()

    def check(self) -> None:
        """Raise CaseError for what can be seen to be impossible before solving."""

    def idle_keys(self) -> Iterable[Finding]:
        """Name the keys that it is given and cannot use."""
        return ()

    def expected_draw(self) -> float:
        """kg/s of vapour that it takes, as far as the case alone tells."""
        return 0.0

    # In the rough balance

    def balance_juice(self, rough: RoughBalance, inflows: list[RoughStream]) -> RoughStream:
        """Write the equations that need its juice, and return the juice that leaves."""
        raise NotImplementedError

    def balance(self, rough: RoughBalance) -> None:
        """Write its other equations. The juice has been through every part by then."""

    # In the model

    def add_units(self, station: Station) -> None:
        """Build its units, and offer its vapour and condensate."""

    def pass_juice(self, station: Station, inlets: list[Outlet]) -> Outlet:
        """Connect its juice, and return the juice that leaves."""
        raise NotImplementedError

    def connect(self, station: Station) -> None:
        """Connect the vapour and condensate that it takes."""

    def specify(self, station: Station) -> None:
        """Fix what the case gives, and free what it leaves out."""

    def start(self, station: Station, rough: RoughBalance) -> None:
        """Give start values to the inside of its units. Their ports have them already."""

    def signed_variables(self, station: Station) -> Iterable[Component]:
        """What an impossible plant needs to be negative. Letting it be so shows what is wrong."""
        return ()

    def power(self, station: Station) -> Iterable[Component]:
        """The electricity that it takes."""
        return ()

    def costed(self, station: Station) -> Iterable[tuple[Component, dict[str, object]]]:
        """Its unit that carries a cost law, and the law's arguments."""
        return ()

    # Of a solution

    def faults(self, station: Station, probe: Probe) -> Iterable[Fault]:
        """What its present values show to be impossible."""
        return ()

    def is_starved(self, station: Station, probe: Probe) -> bool:
        """Whether the other takers of its header leave it less than it can do with."""
        return False

    def limits(self, station: Station, read: Reader) -> Iterable[Limit]:
        """The limits that the case sets on it."""
        return ()

    def margins(self, station: Station, read: Reader) -> Iterable[Limit]:
        """Small margins to a plant that cannot run, which an optimiser must keep."""
        return ()

    def rows(self, station: Station) -> Iterable[tuple[str, Row]]:
        """Its rows of a result, each with the name of its table."""
        return ()

    def exchanges(self, station: Station) -> Iterable[tuple[str, float, float]]:
        """By a unit's id, the heat that it gives to the outside and the work that it takes, in W."""
        return ()

    def findings(self, station: Station) -> Iterable[Finding]:
        """What a reader must be told of it, but for limits and ranges."""
        return ()

    def departures(self, station: Station) -> Iterable[tuple[Departure, float]]:
        """Where it leaves a correlation's range, and the K of temperature difference that rest on that correlation."""
        return ()

    # For the kinds to build on

    def vapour_outlet(self, port: Component, name: str, header: str) -> Outlet:
        """Describe the vapour that it delivers at a header's pressure."""
        part_id = self.id

        def start(rough: RoughBalance) -> RoughStream:
            return RoughStream(rough.delivered(rough.network.part(part_id)), rough.temperature(header))

        return Outlet(port, VAPOUR, name, start)

    def condensate_outlet(self, port: Component, name: str | None = None) -> Outlet:
        """Describe the condensate that it gives."""
        part_id = self.id
        return Outlet(port, CONDENSATE, name or f"Condensate of {self.label}", lambda rough: rough.condensate[part_id])

    def vapour_row(self, state: Component) -> Row:
        """Start its row of equipment with a vapour's flow and pressure."""
        flow, pressure = max(state.flow_mass.value, 0.0) * HOUR, state.pressure.value / 1e3
        return {"unit": self.label, "id": self.id, "vapour_kg_h": flow, "pressure_kPa": pressure}


def numbered(table: str, number: int, name: str | None) -> str:
    """The label of a heater or a user. It is distinct, whatever their names."""
    return f"{table.capitalize()} {number}" + (f" ({name})" if name else "")


def idle(keys: Sequence[str], reason: str, severity: Severity = "caution") -> Iterator[Finding]:
    """Say that some keys have no effect, if there are any."""
    if keys:
        yield Finding(severity, "Case", f"{listed(keys)} {'has' if len(keys) == 1 else 'have'} no effect: {reason}")
