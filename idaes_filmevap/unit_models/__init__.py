"""IDAES unit models for an evaporator station."""

from idaes_filmevap.unit_models.condenser import DirectContactCondenser
from idaes_filmevap.unit_models.costing import EvaporatorCosting
from idaes_filmevap.unit_models.evaporator.unit import FallingFilmEvaporator
from idaes_filmevap.unit_models.flash import CondensateFlash, JuiceFlash
from idaes_filmevap.unit_models.heater import JuiceHeater
from idaes_filmevap.unit_models.thermocompressor import Thermocompressor
from idaes_filmevap.unit_models.translator import StreamTranslator
from idaes_filmevap.unit_models.vacuum_pump import VacuumPump

__all__ = [
    "CondensateFlash",
    "DirectContactCondenser",
    "EvaporatorCosting",
    "FallingFilmEvaporator",
    "JuiceFlash",
    "JuiceHeater",
    "StreamTranslator",
    "Thermocompressor",
    "VacuumPump",
]
