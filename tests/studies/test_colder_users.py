"""Which bleeds a change is said to put on colder vapour."""

from functools import cache

import pytest
from study_plants import DOUBLE, parsed

from idaes_filmevap.flowsheets import change_case, simulate
from idaes_filmevap.studies.colder_users import colder_users, unmet_needs


@cache
def plant(temperatures=(112, 104, 96), bleeds=(6, 0, 1), needs=(0, 0, 0)):
    """A steam balance of four effects, with the degC and the t/h bled of its first three vapours, and their needs."""
    changes = {"plant.effects": 4, "plant.equal_areas": None, "tubes": None, "model": None}
    for n, (temperature, bleed, need) in enumerate(zip(temperatures, bleeds, needs, strict=True), 1):
        changes[f"effect.{n}.vapour_temperature"] = f"{temperature} degC"
        changes[f"effect.{n}.bleed"] = f"{bleed} t/h" if bleed else None
        changes[f"effect.{n}.bleed_temperature"] = f"{need} degC" if need else None
    return simulate(parsed(DOUBLE, changes))


@pytest.mark.parametrize(
    ("temperatures", "bleeds", "falls"),
    [
        ((115, 104, 86), (6, 0, 1), {"Bleed 3": "96.0 to 86.0"}),  # the large bleed's gain does not hide it
        ((112, 104, 96), (0, 6, 1), {"Bleed 1": "112.0 to 104.0"}),
        ((112, 104, 96), (0, 0, 7), {"Bleed 1": "112.0 to 96.0"}),
        ((112, 104, 96), (3, 3, 1), {"Bleed 1": "112.0 to 104.0"}),
        ((112, 104, 96), (0, 4, 1), {"Bleed 1": "112.0 to 104.0"}),
        ((112, 104, 96), (0, 0, 1.2), {}),
        ((112, 104, 96), (6, 1, 0), {}),
        ((112, 104, 96), (0, 0, 1), {}),
        ((112, 104, 96), (6, 2, 1), {}),
    ],
)
def test_each_bleed_is_followed_by_itself(temperatures, bleeds, falls):
    found = dict(colder_users(plant(), plant(temperatures, bleeds)))
    assert found.keys() == falls.keys()
    assert all(f"falls from {fall} degC" in found[label] for label, fall in falls.items())


def test_a_bleed_that_merges_into_one_with_a_need_keeps_its_own_doubt():
    before, after = plant(needs=(0, 0, 90)), plant(bleeds=(0, 0, 7), needs=(0, 0, 90))
    ((label, text),) = colder_users(before, after)
    assert label == "Bleed 1" and text.endswith("give effect.1.bleed_temperature")


def test_a_need_goes_with_a_bleed_that_moves_or_becomes_a_user():
    base = plant(needs=(110, 0, 0))
    moved = plant(bleeds=(0, 6, 1), needs=(0, 100, 0))
    pans = {"effect.1.bleed": None, "user": [{"name": "Pans", "vapour": 2, "flow": "6 t/h"}]}
    as_user = simulate(change_case(plant().case, pans))
    for other in (moved, as_user):
        assert [text.split(" needs")[0] for text in unmet_needs(base, other)] == ["the base's Bleed 1"]
    assert not list(unmet_needs(base, plant(bleeds=(6, 1, 0))))
    # Both move one vapour down, and each still has what it needs.
    assert not list(unmet_needs(plant(bleeds=(2, 5, 0), needs=(100, 90, 0)), plant(bleeds=(0, 2, 5))))
