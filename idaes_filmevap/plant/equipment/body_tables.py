"""The three tables that describe bodies: [tubes] for all of them, [[effect]] in a chain and [[body]] in a network."""

import math
from typing import Annotated, ClassVar, TypeVar

from idaes_filmevap import defaults
from idaes_filmevap.case.schema import Plant
from idaes_filmevap.case.table import Alternatives, Table, entry
from idaes_filmevap.case.value_types import (
    BORE,
    COEFFICIENT,
    MOST_PASSES,
    Accepts,
    Area,
    Brix,
    Difference,
    FlowOrZero,
    Loss,
    Name,
    Names,
    Shares,
    TubeLength,
    VapourPressure,
    VapourTemperature,
    WettingRate,
    number,
    or_words,
    quantity,
    several,
    wall,
    whole,
)
from idaes_filmevap.correlations.equipment import DESSIN_CONSTANT
from idaes_filmevap.errors import CaseError
from idaes_filmevap.io import quantities

DESSIN, FILM = "dessin", "film"
_DEFAULTS = {
    "fouling": 0.0,
    "film_factor": 1.0,
    "wall_conductivity": defaults.DEFAULT_WALL_CONDUCTIVITY,
    "sump_time": 30.0,
    "dessin_constant": DESSIN_CONSTANT,
}


def _read_pass_share(value: object) -> float:
    share = quantities.parse_fraction(value)
    if not 0.01 <= share <= 1e6:
        raise CaseError(f"{share:g} is not a share from 0.01 to 1, or a number of tubes")
    return share


_PASS_SHARES = several(
    Accepts(_read_pass_share, ""), "a list of shares that add up to 1, or of tube counts", MOST_PASSES
)


class Tubes(Table):
    """The tubes and heat transfer of all bodies. An [[effect]] or a [[body]] can give any of these keys for itself."""

    ALTERNATIVES: ClassVar[Alternatives] = (
        ("recirculation", "wetting_rate", "wetting_factor"),
        ("inner_diameter", "outer_diameter"),
    )
    inner_diameter: Annotated[float, BORE] | None = entry(
        "The inner diameter (bore) of the tubes. The film model needs either this or outer_diameter"
    )
    outer_diameter: Annotated[float, BORE] | None = entry(
        "The outer diameter of the tubes, in place of inner_diameter. The bore is this less twice wall_thickness"
    )
    wall_thickness: Annotated[float, wall(0, 20)] | None = entry(
        "The thickness of the tube wall, which the film model needs"
    )
    length: TubeLength | None = entry("The heated length of the tubes, which the film model needs")
    fouling: Annotated[float, quantity(quantities.FOULING, 0, 20, "m2*K/kW")] | None = entry(
        "The fouling resistance, referred to the inner surface of the tubes. Default 0; a body with a u ignores it, "
        "because u includes the fouling"
    )
    fouling_rate: Annotated[float, quantity(quantities.FOULING_RATE, 0, 50, "m2*K/kW/d")] | None = entry(
        "How fast the fouling resistance grows or, in a body with a u, how fast 1/u grows. Only `filmevap forecast` "
        "uses it"
    )
    running_time: Annotated[float, quantity(quantities.TIME, 0, 4000, "d")] | None = entry(
        "How long the body has run since its last cleaning. `filmevap forecast` takes a cleaning to remove the "
        "fouling that has grown in this time; default 0"
    )
    film_factor: Annotated[float, number(0.05, 20)] | None = entry(
        "A multiplier of the predicted heat-transfer coefficient of the juice film, to match your own measurements. "
        "Default 1"
    )
    wall_conductivity: Annotated[float, quantity(quantities.CONDUCTIVITY, 0.1, 500, "W/(m*K)")] | None = entry(
        "The thermal conductivity of the tube wall. Default 16 W/(m*K), for stainless steel"
    )
    passes: Annotated[int, whole(1, MOST_PASSES)] | None = entry(
        "The number of passes in a body: groups of tubes that the juice runs through in turn. Default 1, or as many "
        "as pass_shares lists"
    )
    pass_shares: Annotated[tuple[float, ...], _PASS_SHARES] | None = entry(
        "The share of a body's tubes in each pass, in the order that the juice meets them. Default: equal shares"
    )
    recirculation: Annotated[float, number(0, 200)] | None = entry(
        "The mass of concentrate that a body returns to the top of its tubes for each unit mass of its feed. Default "
        "0, unless wetting_rate or wetting_factor sets the recirculation"
    )
    wetting_rate: WettingRate | None = entry(
        "The least wetting rate (juice flow per metre of tube perimeter) to hold at the foot of the tubes. The body "
        "recirculates just enough to reach it"
    )
    wetting_factor: Annotated[float, number(0, 20)] | None = entry(
        "The least wetting rate to hold at the foot of the tubes, as a multiple of the minimum at which the film may "
        "break. The body recirculates just enough to reach it"
    )
    sump_time: Annotated[float, quantity(quantities.TIME, 0, 7200, "s")] | None = entry(
        "The time that the juice spends in the sump of a body, which adds to heat damage and inversion. Default 30 s; "
        "for a body with a u, give its whole residence time"
    )
    u: Annotated[float | str, or_words(COEFFICIENT, DESSIN, FILM)] | None = entry(
        'The overall heat-transfer coefficient, fouling included, or "dessin" for a Robert body by Dessin\'s formula. '
        'Without u, the film model predicts the coefficient from the tubes; "film" restores that for one body where '
        "[tubes] gives a u"
    )
    dessin_constant: Annotated[float, number(5e3, 1e5)] | None = entry(
        'The divisor in Dessin\'s formula, for a body with u = "dessin"; a larger one gives a lower coefficient. '
        f"Default {DESSIN_CONSTANT:g}"
    )
    juice_level: Annotated[float, quantity(quantities.LENGTH, 0, 10, "m")] | None = entry(
        "The depth of the juice in a body with a u, such as a Robert body. The head at half this depth raises the "
        "boiling temperature; default 0"
    )

    @property
    def bore(self) -> float | None:
        """The inner diameter, in whichever way it is given."""
        if self.outer_diameter is not None and self.wall_thickness is not None:
            return self.outer_diameter - 2 * self.wall_thickness
        return self.inner_diameter


class OneBody(Tubes):
    """What an [[effect]] and a [[body]] have in common."""

    ALTERNATIVES: ClassVar[Alternatives] = (*Tubes.ALTERNATIVES, ("tube_count", "area"))
    tube_count: Annotated[float, number(0.01, 1e6)] | None = entry(
        "The number of tubes in the body, all passes together. Leave out both tube_count and area to solve for the size"
    )
    area: Area | None = entry(
        "The heating surface of the body, measured on the inside of the tubes, in place of tube_count"
    )
    existing: bool = entry(
        "Whether the body is already built. It then costs no capital, and `filmevap optimise` keeps its size and tubes",
        False,
    )
    boiling_point_elevation: Difference | None = entry(
        "A fixed boiling-point elevation for the juice in this body. By default it is calculated from the juice's "
        "Brix and pressure"
    )
    condensate_subcooling: Difference | None = entry(
        "How far below its saturation temperature the condensate leaves the steam chest. Default 0"
    )
    heat_loss: Loss | None = entry(
        "The share of the heating steam's heat that this body loses to the surroundings. Default: plant.heat_loss"
    )
    vent_loss: Loss | None = entry(
        "The share of the heating steam that this body vents uncondensed. Default: plant.vent_loss"
    )

    @property
    def given_area(self) -> float | None:
        """Its size as an area, in whichever way it is given."""
        if self.tube_count and self.bore and self.length:
            return self.tube_count * math.pi * self.bore * self.length
        return self.area


class Effect(OneBody):
    """One effect of a chain, in order from the live steam to the condenser. It also takes every key of [tubes]."""

    ALTERNATIVES: ClassVar[Alternatives] = (*OneBody.ALTERNATIVES, ("vapour_temperature", "vapour_pressure"))
    vapour_temperature: VapourTemperature | None = entry(
        "The saturation temperature of the vapour that this effect makes, before any line loss. Leave out both "
        "vapour_temperature and vapour_pressure to solve for them"
    )
    vapour_pressure: VapourPressure | None = entry(
        "The pressure of the vapour that this effect makes, in place of vapour_temperature. It is absolute unless "
        "marked as gauge or vacuum"
    )
    bleed: FlowOrZero | None = entry(
        "The flow of vapour bled from this effect to consumers that the case does not describe. Any [[heater]] or "
        "[[user]] draws its vapour in addition"
    )
    bleed_temperature: VapourTemperature | None = entry(
        "The lowest saturation temperature that the consumers of this effect's bleed can use. Colder vapour is "
        "reported as a broken limit"
    )
    line_loss: Difference | None = entry(
        "The fall in saturation temperature along the vapour line from this effect to the consumers of its vapour. "
        "Default: plant.line_loss"
    )


class Body(OneBody):
    """One evaporator body of a network. It also takes every key of [tubes]."""

    name: Name = entry("The name by which other tables refer to this body", ...)
    steam: Name = entry('The name of the header whose steam or vapour heats this body. "steam" is the live steam', ...)
    vapour: Name = entry(
        'The name of the header that receives this body\'s vapour; naming a header creates it. "condenser" is the '
        "header that goes to the condenser",
        ...,
    )
    juice: Names = entry(
        'The feed, body or heater from which this body takes its juice; "feed" is the main feed. The sources in a '
        "list mix",
        ...,
    )
    juice_share: Shares | None = entry(
        "The share of its source's juice that this body takes, where several take from one source. Leave it out for "
        "one taker of each source, which gets the rest"
    )
    brix: Brix | None = entry(
        "The Brix of the juice that leaves this body. It is usually solved for; give it in place of the body's size "
        "or a juice_share"
    )


AnyBody = TypeVar("AnyBody", Effect, Body)


def with_defaults(body: AnyBody, tubes: Tubes, plant: Plant) -> AnyBody:
    """Fill in what a body inherits. A key of its own also sets aside the alternatives that it would inherit."""
    # The cases of a sweep share the tables that it does not change, so a body remembers what it last inherited.
    last_tubes, last_plant, filled = vars(body).get("_inherited", (None, None, body))
    if last_tubes is not tubes or last_plant is not plant:
        filled = _inheriting(body, tubes, plant)
        vars(body)["_inherited"] = tubes, plant, filled
    return filled


def _inheriting(body: AnyBody, tubes: Tubes, plant: Plant) -> AnyBody:
    own = {key: getattr(body, key) for key in body.written}
    shared = _DEFAULTS | {key: getattr(tubes, key) for key in tubes.written}
    shared |= {key: getattr(plant, key) for key in ("heat_loss", "vent_loss", "line_loss") if hasattr(body, key)}
    groups = (*body.ALTERNATIVES, ("passes", "pass_shares"))
    replaced = [key for group in groups if own.keys() & set(group) for key in group]
    values = shared | dict.fromkeys(replaced) | own
    return body.with_values(values | ({"u": None} if values.get("u") == FILM else {}))
