"""The kinds of equipment, a file for each. None imports IDAES until it is asked to build its units.

To add a kind, write its file, list its part here, and give ``Case`` a field for its table.
"""

from idaes_filmevap.plant.equipment.bleed import BleedPart
from idaes_filmevap.plant.equipment.body import BodyPart
from idaes_filmevap.plant.equipment.compressor import CompressorPart
from idaes_filmevap.plant.equipment.condenser import CondenserPart
from idaes_filmevap.plant.equipment.ejector import EjectorPart
from idaes_filmevap.plant.equipment.feed import FeedPart
from idaes_filmevap.plant.equipment.flash import FlashPart
from idaes_filmevap.plant.equipment.header import HeaderPart
from idaes_filmevap.plant.equipment.heater import HeaterPart
from idaes_filmevap.plant.equipment.live_steam import LiveSteamPart
from idaes_filmevap.plant.equipment.part import Part
from idaes_filmevap.plant.equipment.product import ProductPart
from idaes_filmevap.plant.equipment.totals import TotalsPart
from idaes_filmevap.plant.equipment.user import UserPart
from idaes_filmevap.plant.equipment.valve import ValvePart

KINDS: tuple[type[Part], ...] = (
    FeedPart,
    BodyPart,
    BleedPart,
    HeaterPart,
    UserPart,
    ProductPart,
    CompressorPart,
    EjectorPart,
    ValvePart,
    FlashPart,
    # These follow from what the others draw and deliver, so a new kind goes above them.
    CondenserPart,
    LiveSteamPart,
    HeaderPart,
    TotalsPart,
)
