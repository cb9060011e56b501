import re
import runpy
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from idaes_filmevap import CaseError, SolveError
from idaes_filmevap.case.bundled import examples
from idaes_filmevap.case.overrides import read_setting
from idaes_filmevap.flowsheets import Case, case_text, change_case, load_case, simulate

SUGAR = examples()["sugar"].read_text(encoding="utf-8")
RATED = {"plant.equal_areas": None} | {f"effect.{n}.area": "1350 m2" for n in range(1, 6)}
KEYS = [
    f"{name}.1.{key}" if is_list else f"{name}.{key}"
    for name, (schema, is_list) in Case.tables().items()
    for key in schema.accepted()
]


def saved(tmp_path, text, encoding="utf-8", name="case.toml"):
    (path := tmp_path / name).write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp1251"])
def test_files_as_people_save_them(tmp_path, encoding):
    title = "Випарна станція" if encoding == "cp1251" else "Zuckerfabrik Süd"
    text = SUGAR.replace("Beet thin juice", title).replace("\n", "\r\n").replace(" = ", "\xa0= ")
    for clean, typed in (('"sugar"', '"Sugar"'), ("1.5 mm", "1,5 mm"), ("brix = 15", 'brix = "15 %"'), ("degC", "°C")):
        text = text.replace(clean, typed)
    assert load_case(saved(tmp_path, text, encoding)).model_dump() == load_case("sugar", {"title": title}).model_dump()


def test_gauge_and_vacuum_pressures():
    case = load_case("sugar", {"steam.pressure": "1 bar(g)", "condenser.pressure": "26 inHg vacuum"})
    assert (case.steam.pressure, case.steam.temperature) == (pytest.approx(201325), None)
    assert case.condenser.pressure == pytest.approx(101325 - 26 * 3386.389, rel=1e-5)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('temperature = "120', 'temprature = "120', 'feed.temprature: unknown key; did you mean "temperature"'),
        ("[condenser]", "[condensor]", 'did you mean "condenser"'),
        ("equal_areas = true", 'equal_areas = true\nbleed = "1 t/h"', "it belongs in [[effect]]"),
        ('"200 t/h"', '"200 bar"', "feed.flow:"),
        ('"200 t/h"', "200", 'feed.flow: 200 has no unit; give a mass flow, such as "200 t/h"'),
        ('"200 t/h"', '"1,500 kg/h"', "ambiguous"),
        ('"200 t/h"', "200 t/h", "Line 5 reads: flow = 200 t/h. Text, units"),
        ('"200 t/h"', "“200 t/h”", "straight quotes"),
        ('"sugar"', '"suger"', 'did you mean "sugar"'),
        ("effects = 5", "effects = 5000", "from 1 to 12"),
        ("effects = 5", "effects = 1", "2 [[effect]] tables"),
        ("effects = 5", "effects = 5\nfeed_order = [1, 2, 2, 4, 5]", "each of the effects 1 to 5 once"),
        ("[tubes]", "[model]\nelements = 100000\n[tubes]", "model.elements"),
        ('length = "9 m"', "", "effect 1 lacks length"),
        ("[steam]", '[steam]\npressure = "4 bar"', "is below saturation at its pressure"),
        ("[condenser]", '[condenser]\ntemperature = "60 degC"', "drop one"),
        ("[feed]", "format = 2\n[feed]", "upgrade"),
        ("[feed]", "#" * 300_000 + "\n[feed]", "256"),
    ],
    ids=lambda value: value[:30],
)
def test_a_fault_in_the_file_is_named(tmp_path, old, new, message):
    with pytest.raises(CaseError, match=re.escape(message)):
        load_case(saved(tmp_path, SUGAR.replace(old, new, 1)))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (RATED, "too much is given: to rate these sizes, drop one of feed.flow, product.brix"),
        ({"effect.2.vapour_temperature": "110 degC"}, "drop plant.equal_areas, or effect.2.vapour_temperature"),
        ({"plant.equal_areas": None}, "too little is given: to design, add plant.equal_areas"),
        (RATED | {"feed.flow": None, "product.brix": None}, "add 1 of feed.flow, product.brix"),
        ({"steam.temperature": "82 degC"}, "K) uses up the temperature difference of 3.3 K"),
        ({"steam.temperature": "70 degC"}, "must be hotter than the condenser"),
        ({"product.brix": 12}, "no thicker than the feed"),
        ({"effect.1.bleed": "300 t/h"}, "exceed all the vapour"),
        ({"condenser.pressure": "35 mbar"}, "the cooling water (25.0 degC) is too warm"),
        ({"heater": [{"vapour": 5, "approach": "3 K"}]}, "Heater 1 cannot heat juice at 120.0 degC"),
        ({"mvr.from_effect": 2}, "add mvr.flow or mvr.fraction"),
        ({"thermocompressor.motive_pressure": "2 bar"}, "must be above that of the chest"),
        ({"properties.heat_capacity_kJ_kgK": [4190]}, "properties.heat_capacity_kJ_kgK gives 4190"),
        ({"feed.flw": "1 t/h"}, 'did you mean "flow"'),
    ],
)
def test_an_impossible_case_is_refused_before_solving(changes, message):
    with pytest.raises(CaseError, match=re.escape(message)):
        load_case("sugar", changes)


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("sugar", RATED | {"product.brix": None, "feed.flow": "120 t/h"}, "the surface would dry the juice out"),
        ("sugar", {"effect.4.bleed": "60 t/h"}, "bleed from effect 4 (60 t/h to Bleed 4) exceeds the effect's vapour"),
        ("sugar", {"steam.temperature": "84 degC"}, "uses up the temperature difference"),
        ("sugar", RATED | {"condenser.pressure": None, "feed.flow": "500 t/h"}, "cooling water is too warm"),
        ("sugar", {"product.brix": 15.5, "effect": None}, "flashing alone"),
        ("sugar", {"product.flash_pressure": "0.9 bar"}, "too cool to flash"),
        ("beet", {"user.Pans.duty": "100 MW"}, "User 1 (Pans)"),
        ("mvr", {"mvr.fraction": 1, "feed.temperature": "110 degC"}, "recompress less"),
        ("apple_tvr", {"thermocompressor.motive_ratio": 0.22}, "reversible"),
    ],
)
def test_an_impossible_plant_says_why(name, changes, message):
    with pytest.raises(SolveError, match=re.escape(message)):
        simulate(load_case(name, changes | {"model.elements": 1}))


@settings(max_examples=600, derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from(["sugar", "beet"]),
    st.sampled_from([*KEYS, *Case.accepted()]),
    st.sampled_from(
        [None, 0, -1, 3, 1e300, True, "", "x", "0 K", "5 bar", "50 degC", "1 t/h", [], [1], [[]], {}, [{}]]
    ),
)
def test_any_entry_gives_a_case_or_a_refusal(name, key, entry):
    try:
        case = load_case(name, {key: entry, "plant.effects": 5} if key != "plant.effects" else {key: entry})
    except CaseError as error:
        assert str(error)
    else:
        assert len(case.effects) == case.plant.effects


def test_fewer_effects_move_a_lost_bleed_to_the_last():
    case = load_case("sugar", {"plant.effects": 1})
    assert case.effects[0].bleed == pytest.approx(25 / 3.6)
    assert [note.text for note in case.notes] == ["Effect 1: as the last effect, it now gives the bleed of effect 2"]


def test_extending_a_case(tmp_path):
    saved(tmp_path, SUGAR, name="base.toml")
    text = 'extends = "base.toml"\ndrop = ["effect.1.bleed"]\n[steam]\npressure = "3 bar"\n[effect.3]\nbleed = "9 t/h"'
    case = load_case(saved(tmp_path, text))
    assert [effect.bleed for effect in case.effects] == pytest.approx([None, 15 / 3.6, 2.5, None, None])
    assert case.steam.temperature is None
    with pytest.raises(CaseError, match="extends itself"):
        load_case(saved(tmp_path, 'extends = "case.toml"'))


@pytest.mark.parametrize("name", examples())
def test_a_saved_case_opens_whole(tmp_path, name):
    case = load_case(name)
    assert load_case(saved(tmp_path, case_text(case))).model_dump() == case.model_dump()


def test_settings_are_toml_or_text():
    assert read_setting("plant.feed_order=[2, 1]") == ("plant.feed_order", [2, 1])
    assert read_setting("condenser.pressure = 0.3 bar") == ("condenser.pressure", "0.3 bar")
    assert read_setting("product.brix=") == ("product.brix", None)


def test_the_reference_page_is_that_of_the_schema():
    tool = runpy.run_path(str(Path(__file__).parents[2] / "tools" / "case_reference.py"))
    for path, text in tool["pages"]().items():
        assert path.read_text(encoding="utf-8") == text


def test_a_changed_case_keeps_nothing_that_followed_from_the_old_values():
    relative = {"plant.crop_rate": "200 t/h", "effect.1.bleed": "5 % on crop", "feed.flow": "180 m3/h"}
    case = load_case("sugar", relative)
    # Twice, since the second time takes the tables that the first has left.
    for crop, length, brix, kilopascals, celsius in [(100, 7, 10, 20, 60.06), (300, 11, 20, 50, 81.32)] * 2:
        changes = {"plant.crop_rate": f"{crop} t/h", "tubes.length": f"{length} m", "feed.brix": brix}
        case = change_case(case, changes | {"condenser.pressure": f"{kilopascals} kPa"})
        network = case.network
        assert network.headers["V1"].table.bleed == pytest.approx(0.05 * crop / 3.6)
        assert network.feeds[0].table.flow == pytest.approx(0.05 * case.juice.density(brix / 100, 393.15))
        assert [body.table.length for body in network.bodies] == [length] * 5
        assert network.headers["condenser"].temperature == pytest.approx(273.15 + celsius, abs=0.02)
