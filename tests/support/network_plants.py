"""Small networks for the tests."""

import tomllib

# Two Robert bodies side by side, a reheater, a valve, a further feed and a flash drum.
SIDE_BY_SIDE = tomllib.loads("""
title = "Two bodies in the first effect"
[feed]
fluid = "sugar"
flow = "150 t/h"
brix = 14
temperature = "100 degC"
[[side_feed]]
name = "Melt"
flow = "4 t/h"
brix = 50
temperature = "80 degC"
[steam]
temperature = "123 degC"
[condenser]
temperature = "60 degC"
[[body]]
name = "1A"
steam = "steam"
vapour = "V1"
juice = "feed"
juice_share = 0.6
area = "1200 m2"
u = "2300 W/(m2*K)"
[[body]]
name = "1B"
steam = "steam"
vapour = "V1"
juice = "feed"
area = "700 m2"
u = "2000 W/(m2*K)"
[[heater]]
name = "Reheater"
vapour = "steam"
juice = ["1A", "1B"]
approach = "3 K"
[[body]]
name = "2"
steam = "V1"
vapour = "V2"
juice = "Reheater"
area = "900 m2"
u = "1500 W/(m2*K)"
[[body]]
name = "3"
steam = "V2"
vapour = "condenser"
juice = ["2", "Melt"]
area = "900 m2"
u = "700 W/(m2*K)"
[[header]]
name = "V1"
bleed = "20 t/h"
[[valve]]
from = "V1"
to = "V2"
flow = "2 t/h"
[[flash]]
condensate = ["1A", "1B"]
to = "V1"
[[user]]
name = "Pans"
vapour = "V2"
flow = "3 t/h"
""")


def set_of(tag, count):
    """The bodies of one forward-fed set, as tables."""
    vapours = ["steam", *(f"{tag} V{n}" for n in range(1, count)), "condenser"]
    juices = ["feed", *(f"{tag}{n}" for n in range(1, count))]
    return [
        {"name": f"{tag}{n + 1}", "steam": vapours[n], "vapour": vapours[n + 1], "juice": juices[n]}
        | {"area": "1000 m2", "u": f"{2400 - 1700 * n / (count - 1)} W/(m2*K)"}
        for n in range(count)
    ]


def sets(*counts):
    """Sets side by side that each reach 60 Brix, rated for their capacity."""
    tags = "ABCDEFGHIJ"[: len(counts)]
    return {
        "feed": {"fluid": "sugar", "brix": 14, "temperature": "105 degC"},
        "steam": {"temperature": "120 degC"},
        "condenser": {"temperature": "58 degC"},
        "body": [body for tag, count in zip(tags, counts, strict=True) for body in set_of(tag, count)],
        "product": {
            "brix": 60,
            "juice": [f"{tag}{count}" for tag, count in zip(tags, counts, strict=True)],
            "equal_brix": len(counts) > 1 or None,
        },
    }
