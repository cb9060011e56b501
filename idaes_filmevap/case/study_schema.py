"""The tables of a case file that studies use: limits, what to optimise, and historian tags."""

from typing import Annotated

from idaes_filmevap.case.table import Table, entry
from idaes_filmevap.case.value_types import (
    Accepts,
    Difference,
    JuiceTemperature,
    TubeLength,
    VapourPressure,
    WettingRate,
    choice,
    fraction,
    number,
    quantity,
    read_choice,
)
from idaes_filmevap.io import quantities

OBJECTIVES = ("annual_cost", "steam", "area", "co2")
FREEDOMS = ("condenser_pressure", "steam_pressure", "area_split", "tube_length", "recirculation", "recompression")


def _read_freedoms(value: object) -> tuple[str, ...]:
    return tuple(read_choice(name, FREEDOMS) for name in (value if isinstance(value, list | tuple) else [value]))


class Limits(Table):
    """What a design must respect. A run shows the margins, and the optimiser holds them."""

    wetting_factor: Annotated[float, number(0, 20)] = entry(
        "The least wetting rate, as a multiple of the minimum wetting rate", 1.0
    )
    wetting_rate: WettingRate | None = entry("The least wetting rate at the tube foot")
    juice_temperature: JuiceTemperature | None = entry("The highest temperature of boiling juice")
    temperature_difference: Difference | None = entry("The least difference from steam to product, in each effect")
    vapour_velocity: Annotated[float, quantity(quantities.VELOCITY, 1, 500, "m/s")] | None = entry(
        "The highest vapour velocity in the tubes"
    )
    supersaturation: Annotated[float, number(0.1, 3)] | None = entry("The highest supersaturation of a sugar product")
    cooling_water_approach: Difference | None = entry(
        "The least difference from the condenser's saturation to the cold water"
    )
    heater_approach: Difference = entry("The least difference from a heater's vapour to its outlet_temperature", 1.0)
    inversion: Annotated[float, fraction(0, 0.5)] | None = entry("The most sucrose inverted, sumps included")
    heat_damage: Annotated[float, quantity(quantities.TIME, 0, 1e6, "s")] | None = entry(
        "The longest equivalent time at damage_reference"
    )
    damage_reference: JuiceTemperature = entry("The reference temperature of heat damage", 353.15)
    activation_energy: Annotated[float, quantity(quantities.MOLAR_ENERGY, 10, 500, "kJ/mol")] = entry(
        "The activation energy of heat damage", 110e3
    )


class Optimise(Table):
    """What `filmevap optimise` may change. The surface is always free."""

    objective: Annotated[str, choice(*OBJECTIVES)] = entry("What to minimise", "annual_cost")
    free: Annotated[tuple[str, ...], Accepts(_read_freedoms, f"a list of {choice(*FREEDOMS).text}")] = entry(
        "What else is free", ("condenser_pressure",)
    )
    lowest_condenser_pressure: VapourPressure = entry("The deepest vacuum to consider", 4e3)
    highest_condenser_pressure: VapourPressure | None = entry("The highest condenser pressure to consider")
    lowest_steam_pressure: VapourPressure | None = entry("The lowest steam pressure to consider")
    highest_steam_pressure: VapourPressure | None = entry(
        "The highest steam pressure. Default: where the fluid's range ends, or the case's own if that is higher"
    )
    shortest_tube: TubeLength = entry("The shortest tube to consider", 4.0)
    longest_tube: TubeLength = entry("The longest tube to consider", 14.0)
    most_recirculation: Annotated[float, number(0, 200)] = entry("The most recirculation to consider", 30.0)


class Readings(Table):
    """How `filmevap calibrate` reads a plant's log."""

    tags: dict[str, str] = entry('Historian tags and their quantities, as "FT-101" = "feed.flow [t/h]"', {})
    errors: dict[str, object] = entry('Standard deviations of sensors, as flow = "2 %" or "feed.brix" = 0.1', {})
    date_order: Annotated[str, choice("day_first", "month_first")] | None = entry(
        "How to read dates such as 01/02/2025"
    )
