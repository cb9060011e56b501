"""Which bleeds a change is said to put on colder vapour."""

from functools import cache

import pytest
from study_plants import DOUBLE, parsed

from idaes_filmevap.flowsheets import simulate
from idaes_filmevap.studies.colder_users import colder_users


@cache
def plant(temperatures=(112, 104, 96), bleeds=(6, 0, 1)):
    """A steam balance of four effects, with the degC and the t/h bled of its first three vapours."""
    changes = {"plant.effects": 4, "plant.equal_areas": None, "tubes": None, "model": None}
    for n, (temperature, bleed) in enumerate(zip(temperatures, bleeds, strict=True), 1):
        changes[f"effect.{n}.vapour_temperature"] = f"{temperature} degC"
        changes[f"effect.{n}.bleed"] = f"{bleed} t/h" if bleed else None
    return simulate(parsed(DOUBLE, changes))


@pytest.mark.parametrize(
    ("temperatures", "bleeds", "falls"),
    [
        ((115, 104, 86), (6, 0, 1), {"Bleed 3": "96.0 to 86.0"}),  # the large bleed's gain does not hide it
        ((112, 104, 96), (0, 6, 1), {"Bleed 2": "112.0 to 104.0"}),
        ((112, 104, 96), (0, 0, 7), {"Bleed 3": "112.0 to 96.0"}),
        ((112, 104, 96), (6, 1, 0), {}),
        ((112, 104, 96), (0, 0, 1), {}),
        ((112, 104, 96), (6, 2, 1), {}),
    ],
)
def test_each_bleed_is_followed_by_itself(temperatures, bleeds, falls):
    found = dict(colder_users(plant(), plant(temperatures, bleeds)))
    assert found.keys() == falls.keys()
    assert all(f"falls from {fall} degC" in found[label] for label, fall in falls.items())
