"""IDAES property packages for water and steam, sugar solutions and apple juice."""

from idaes_filmevap.correlations.fluids import register_fluid
from idaes_filmevap.correlations.juices import Juice
from idaes_filmevap.property_packages.juice import (
    AppleJuiceParameterBlock,
    JuiceParameterBlock,
    SugarSolutionParameterBlock,
)
from idaes_filmevap.property_packages.scaling import MagnitudeScaler
from idaes_filmevap.property_packages.steam import SteamParameterBlock

__all__ = [
    "AppleJuiceParameterBlock",
    "Juice",
    "JuiceParameterBlock",
    "MagnitudeScaler",
    "SteamParameterBlock",
    "SugarSolutionParameterBlock",
    "register_fluid",
]
