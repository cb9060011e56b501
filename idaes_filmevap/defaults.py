"""Defaults that the units and the case file share. The case file reads them without importing IDAES."""

DEFAULT_ELEMENTS = 3
DEFAULT_WALL_CONDUCTIVITY = 16.0
"""W/(m K): stainless steel."""
DEFAULT_CONDENSER_APPROACH = 2.8
"""K by which the cooling water leaves below saturation."""
DEFAULT_VACUUM_VOLUME = 100.0
"""m3 of vessels and pipes under vacuum."""

# Placeholders, in USD/kg and USD/J.
DEFAULT_STEAM_PRICE = 0.0132
DEFAULT_ELECTRICITY_PRICE = 0.078 / 3.6e6
DEFAULT_COOLING_WATER_PRICE = 2.7e-5
DEFAULT_INTEREST = 0.08
DEFAULT_LIFE_YEARS = 20.0
