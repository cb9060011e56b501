"""Quick plants for the tests of the reports, and ways to read what was written."""

import re
from functools import cache
from html.parser import HTMLParser

from network_plants import SIDE_BY_SIDE, sets
from openpyxl import load_workbook

from idaes_filmevap.flowsheets import load_case, simulate

NAMES = ["=1+1", "<script>alert(1)</script> $x^$", "Підігрівач\x01\x1b соку", "W" * 900, "蒸发器" * 20]
_HEATERS = [{"name": name, "vapour": 3, "outlet_temperature": f"{62 + 2 * n} degC"} for n, name in enumerate(NAMES)]
_PLANTS = {
    "single": (1, {"mvr": {}, "condenser.temperature": "127 degC", "feed.temperature": "120 degC", "product.brix": 30}),
    "backward": (5, {"plant.feed_order": "backward", "product.flash": True, "condenser.water_temperature": "20 degC"}),
    "parallel": (3, {"plant.feed_order": "parallel", "effect.1.bleed": "5 t/h"}),
    "mixed": (
        8,
        {
            "plant.feed_order": [3, 5, 7, 8, 1, 6, 2, 4],
            "mvr": {"from_effect": 3, "to_effect": 2, "flow": "5 t/h"},
            "thermocompressor": {"motive_pressure": "10 bar", "flow": "4 t/h"},
        },
    ),
    "twelve": (12, {"plant.condensate_flash": True}),
    "crowded": (
        4,
        {
            "title": " ".join(NAMES),
            "heater": _HEATERS,
            "user": [{"name": name, "vapour": level, "flow": "1 t/h"} for name in NAMES[:3] for level in (0, 4)],
            "plant.condensate_flash": True,
            "plant.heat_loss": "1 %",
            "plant.vent_loss": "0.5 %",
            "plant.line_loss": "0.5 K",
            "condenser.water_temperature": "20 degC",
        },
    ),
}
PLANTS = list(_PLANTS)
NETWORKS = {
    "side by side": SIDE_BY_SIDE,
    "three sets": sets(4, 4, 3),
    "passes": "apple_passes",
    "retrofit": "robert_film",
}


def given_u_case(effects, changes=None):
    tables = {
        "feed": {"fluid": "sugar", "flow": "200 t/h", "brix": 15, "temperature": "60 degC"},
        "product": {"brix": 65},
        "steam": {"temperature": "135 degC"},
        "condenser": {"temperature": "60 degC"},
        "plant": {"effects": effects, "equal_areas": True},
        "effect": [{"u": "2000 W/(m2*K)"} for _ in range(effects)],
    }
    return load_case(tables, changes)


@cache
def solved(name):
    if name in _PLANTS:
        return simulate(given_u_case(*_PLANTS[name]))
    return simulate(load_case(NETWORKS.get(name, name), {"model.elements": 2}))


class Html(HTMLParser):
    """A page's tags, attributes, text, table rows and preformatted blocks."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.pieces, self.rows, self.blocks = [], [], [], [], []
        self._open = None
        self.feed(path.read_text(encoding="utf-8"))
        self.text = re.sub(r"\s+", " ", "".join(self.pieces))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes
        if tag == "tr":
            self.rows.append([])
        if tag in ("td", "th", "pre"):
            self._open = self.blocks if tag == "pre" else self.rows[-1]
            self._open.append("")

    def handle_endtag(self, tag):
        if tag in ("td", "th", "pre"):
            self._open = None

    def handle_data(self, data):
        if self.tags[-1:] != ["style"]:
            self.pieces.append(data)
        if self._open is not None:
            self._open[-1] += data

    def row(self, first_cell):
        return next(row[1:] for row in self.rows if row[0] == first_cell)


def columns(path, sheet):
    """The values under each heading of a sheet."""
    return {heading: list(values) for heading, *values in load_workbook(path)[sheet].iter_cols(values_only=True)}
