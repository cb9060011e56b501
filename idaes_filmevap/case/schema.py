"""The tables of a case file that concern the whole plant. Each kind of equipment declares its own, in its file."""

from typing import Annotated

from idaes_filmevap import defaults
from idaes_filmevap.case.table import Table, entry
from idaes_filmevap.case.value_types import (
    MOST_EFFECTS,
    Accepts,
    Difference,
    Flow,
    Loss,
    Place,
    choice,
    quantity,
    read_choice,
    read_whole,
    whole,
)
from idaes_filmevap.correlations import film_limits, friction, heat_transfer, thickness
from idaes_filmevap.io import quantities

MOST_ELEMENTS = 100


def _read_feed_order(value: object) -> str | tuple[int, ...]:
    if isinstance(value, list | tuple):
        return tuple(read_whole(effect, 1, MOST_EFFECTS) for effect in value)
    return read_choice(value, ("forward", "backward", "parallel"))


FEED_ORDER = Accepts(_read_feed_order, '"forward", "backward", "parallel", or a path such as [2, 3, 1]')
HeatTransferName = Annotated[str, choice(*heat_transfer.NAMES)]
FrictionName = Annotated[str, choice(*friction.CORRELATIONS)]
ThicknessName = Annotated[str, choice(*thickness.CORRELATIONS, "intermittency")]


class Plant(Table):
    """The arrangement. The three losses hold for every effect, body or header that does not give its own."""

    effects: Annotated[int, whole(1, MOST_EFFECTS)] | None = entry("The number of effects of a chain")
    feed_order: Annotated[str | tuple[int, ...], FEED_ORDER] = entry("The juice's way through a chain", "forward")
    equal_areas: bool = entry("Give every effect the same area", False)
    evaporation: Flow | None = entry("The water to evaporate, in place of another of the duty's quantities")
    condensate_flash: bool = entry("Flash each effect's condensate into that effect's vapour, in cascade", False)
    condensate_flash_from: Place = entry("The first effect whose condensate is flashed", 1)
    crop_rate: Annotated[float, quantity(quantities.MASS_FLOW, 1e-3, 1e7, "kg/h")] | None = entry(
        "The beet, cane or fruit processed, for flows in per cent on crop"
    )
    heat_loss: Loss | None = entry("The share of the heating steam's heat that is lost")
    vent_loss: Loss | None = entry("The share of the heating steam that is vented")
    line_loss: Difference | None = entry("The fall of saturation temperature in each vapour line")


class Model(Table):
    """The correlations of the film model."""

    heat_transfer: HeatTransferName = entry(
        "The film's heat transfer. rolling_layers is an untested hypothesis", "intermittency"
    )
    friction: FrictionName = entry("The friction between vapour and film", "petrenko")
    thickness: ThicknessName | None = entry("The film's thickness. Default: the fluid's own")
    minimum_wetting: Annotated[str, choice(*film_limits.MINIMUM_WETTING)] = entry(
        "The minimum wetting rate", "hartley_murgatroyd"
    )
    elements: Annotated[int, whole(1, MOST_ELEMENTS)] = entry(
        "The axial elements of a tube, each of three points", defaults.DEFAULT_ELEMENTS
    )
