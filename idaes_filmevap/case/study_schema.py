"""The tables of a case file that studies use: prices, limits, what to optimise, and historian tags."""

# mypy: disable-error-code="valid-type"
from typing import Any, Self

from pydantic import model_validator

from idaes_filmevap import defaults
from idaes_filmevap.case.schema import (
    Area,
    Difference,
    JuiceTemperature,
    Table,
    TubeLength,
    VapourPressure,
    WettingRate,
    entry,
)
from idaes_filmevap.case.value_types import choice, custom, fraction, number, quantity, read_choice
from idaes_filmevap.correlations import costs
from idaes_filmevap.errors import CaseError
from idaes_filmevap.io import quantities as kinds

OBJECTIVES = ("annual_cost", "steam", "area", "co2")
FREEDOMS = (
    "condenser_pressure",
    "steam_pressure",
    "area_split",
    "tube_length",
    "recirculation",
    "recompression",
)

Money: Any = quantity(kinds.MONEY, 0, 1e11, "USD")
PricePerTonne: Any = quantity(kinds.PRICE_PER_MASS, 0, 1e4, "USD/t")


def _read_hours(value: Any) -> float:
    """The key names its unit, so a bare number is hours too."""
    has_unit = isinstance(value, str) and kinds.split_quantity(value)[1]
    hours = kinds.parse_quantity(value, kinds.TIME) / 3600 if has_unit else kinds.parse_number(value)
    if not 0 < hours <= 8784:
        raise CaseError(f"{hours:g} h is not within one year")
    return hours


def _read_freedoms(value: Any) -> tuple[str, ...]:
    return tuple(read_choice(name, FREEDOMS) for name in (value if isinstance(value, list | tuple) else [value]))


class Economics(Table):
    """Prices and capital. With this table, a result has an annual cost. Default prices are placeholders."""

    operating_hours: custom(float, _read_hours, "up to 8784 h") = entry("In a year", ...)
    steam_price: PricePerTonne = entry("Of live and motive steam", defaults.DEFAULT_STEAM_PRICE)
    electricity_price: quantity(kinds.PRICE_PER_ENERGY, 0, 100, "USD/kWh") = entry(
        "Of power", defaults.DEFAULT_ELECTRICITY_PRICE
    )
    cooling_water_price: PricePerTonne = entry("Of the condenser's water", defaults.DEFAULT_COOLING_WATER_PRICE)
    interest: fraction(0, 0.5) = entry("For each year", defaults.DEFAULT_INTEREST)
    life_years: number(1, 100) = entry("Over which the capital is repaid", defaults.DEFAULT_LIFE_YEARS)
    maintenance: fraction(0, 0.5) = entry("Share of the capital, for each year", 0.0)
    cost_law: choice(*costs.BODY_LAWS, "custom") | None = entry('For one body. Default "turton_long_tube"')
    reference_cost: Money | None = entry("Of your own law, C = C_ref (A/A_ref)^n, at today's prices")
    reference_area: Area | None = entry("Its A_ref")
    cost_exponent: number(0.1, 1.5) | None = entry("Its n")
    material: choice("carbon_steel", "stainless") = entry("It picks the law's own factor", "stainless")
    installation_factor: number(0.1, 20) | None = entry("Installed over purchase cost of bodies. Default: the law's")
    machine_installation_factor: number(0.1, 20) = entry("The same for compressors, ejectors and pumps", 1.0)
    cost_index: number(100, 5000) = entry("The CEPCI to which published costs are brought", costs.CEPCI_2023)
    extra_capital: Money = entry("For what no law covers, such as heaters, flash vessels and pipes", 0.0)
    steam_co2: quantity(kinds.MASS_PER_MASS, 0, 2000, "kg/t") = entry("CO2 from raising steam", 0.0)
    electricity_co2: quantity(kinds.MASS_PER_ENERGY, 0, 5, "kg/kWh") = entry("CO2 from power", 0.0)
    co2_price: PricePerTonne = entry("Of CO2", 0.0)

    @model_validator(mode="after")
    def _check_own_law(self) -> Self:
        given = self.given("reference_cost", "reference_area", "cost_exponent")
        if given and self.cost_law not in (None, "custom"):
            raise CaseError(f'{given[0]} belongs to your own law; drop it, or set cost_law = "custom"')
        if self.law == "custom" and len(given) < 3:
            raise CaseError("your own law needs all of reference_cost, reference_area and cost_exponent")
        return self

    @property
    def law(self) -> str:
        own = self.given("reference_cost", "reference_area", "cost_exponent")
        return self.cost_law or ("custom" if own else "turton_long_tube")


class Limits(Table):
    """What a design must respect. A run shows the margins, and the optimiser holds them."""

    wetting_factor: number(0, 20) = entry("Least wetting rate, as a multiple of the minimum", 1.0)
    wetting_rate: WettingRate | None = entry("Least wetting rate at the tube foot")
    juice_temperature: JuiceTemperature | None = entry("Hottest boiling juice")
    temperature_difference: Difference | None = entry("Least from steam to product, in each effect")
    vapour_velocity: quantity(kinds.VELOCITY, 1, 500, "m/s") | None = entry("Highest in the tubes")
    supersaturation: number(0.1, 3) | None = entry("Highest of the product. Sugar only")
    cooling_water_approach: Difference | None = entry("Least from the condenser's saturation to the cold water")
    heater_approach: Difference = entry("Least from a heater's vapour to its outlet", 1.0)
    inversion: fraction(0, 0.5) | None = entry("Most sucrose inverted, sumps included. Sugar only")
    heat_damage: quantity(kinds.TIME, 0, 1e6, "s") | None = entry("Longest equivalent time at the reference")
    damage_reference: JuiceTemperature = entry("Reference temperature of heat damage", 353.15)
    activation_energy: quantity(kinds.MOLAR_ENERGY, 10, 500, "kJ/mol") = entry("Of heat damage", 110e3)


class Optimise(Table):
    """What `filmevap optimise` may change. The surface is always free."""

    objective: choice(*OBJECTIVES) = entry("What to minimise", "annual_cost")
    free: custom(tuple[str, ...], _read_freedoms, "a list of " + ", ".join(f'"{name}"' for name in FREEDOMS)) = entry(
        "What else is free", ("condenser_pressure",)
    )
    lowest_condenser_pressure: VapourPressure = entry("Bound of the condenser pressure", 4e3)
    highest_condenser_pressure: VapourPressure | None = entry("Bound of the condenser pressure")
    lowest_steam_pressure: VapourPressure | None = entry("Bound of the steam pressure")
    highest_steam_pressure: VapourPressure | None = entry("Default: where the fluid's range ends, or the case's own")
    shortest_tube: TubeLength = entry("Bound of the tube length", 4.0)
    longest_tube: TubeLength = entry("Bound of the tube length", 14.0)
    most_recirculation: number(0, 200) = entry("Bound of the recirculation", 30.0)


class Readings(Table):
    """How `filmevap calibrate` reads a plant's log."""

    tags: dict[str, str] = entry('Historian tags and their quantities, as "FT-101" = "feed.flow [t/h]"', {})
    errors: dict[str, Any] = entry('Standard deviations of sensors, as flow = "2 %" or "feed.brix" = 0.1', {})
    date_order: choice("day_first", "month_first") | None = entry("For dates such as 01/02/2025")
