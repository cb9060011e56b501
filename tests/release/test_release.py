"""Programs and files that were written for version 0.1.0 keep working. `surface.py` says how it was recorded."""

import json
from functools import cache

import pytest
import surface

from idaes_filmevap.unit_models.evaporator.unit import FallingFilmEvaporatorData

RECORD = json.loads((surface.HERE / "record.json").read_text(encoding="utf-8"))
present_names = cache(surface.names)


def assert_accepts_the_same_calls(old, new):
    positional = [each for each in old if each[1].startswith("POSITIONAL")]
    assert [each[:2] for each in new[: len(positional)]] == [each[:2] for each in positional]
    now = {name: (kind, default) for name, kind, default in new}
    for name, _, default in old:
        assert default is None or now[name][1] == default
    added = now.keys() - {name for name, _, _ in old}
    assert all(now[name][1] is not None or now[name][0].startswith("VAR") for name in added)
    assert {name for name, _, _ in old} <= now.keys()


def assert_still_offers(old, new):
    assert_accepts_the_same_calls(old.get("parameters", []), new.get("parameters", []) if "parameters" in old else [])
    assert set(old.get("config", [])) <= set(new.get("config", []))
    for name, member in old.get("members", {}).items():
        assert_still_offers(member, new["members"][name])


@pytest.mark.parametrize("name", RECORD["names"])
def test_public_name(name):
    assert_still_offers(RECORD["names"][name], present_names()[name])


@pytest.mark.parametrize("command", RECORD["flags"])
def test_flags(command):
    assert set(RECORD["flags"][command]) <= set(surface.flags()[command])


@pytest.mark.parametrize("job", RECORD["keys"])
def test_json_keys(job):
    assert set(RECORD["keys"][job]) - set(surface.document_keys(job)) == set()


@pytest.mark.parametrize("name", RECORD["blocks"])
def test_block_names(name):
    assert set(RECORD["blocks"][name]) - set(surface.blocks(name)) == set()


@pytest.mark.parametrize("name", RECORD["figures"])
def test_bundled_and_saved_cases_give_their_figures(name, monkeypatch):
    # The release gave the heating zone the boiling film's coefficient. That is the one corrected result.
    chosen = FallingFilmEvaporatorData.film_correlations
    monkeypatch.setattr(
        FallingFilmEvaporatorData, "film_correlations", lambda unit: chosen(unit)._replace(has_heating_film=False)
    )
    now = surface.figures(surface.HERE / name)
    for key, old in RECORD["figures"][name].items():
        if isinstance(old, dict):
            assert_same_rows(key, old, now[key])
        else:
            assert {key: now[key]} == close_to({key: old})


@pytest.mark.parametrize("name", ["cases/sugar.toml", "cases/apple.toml", "cases/mvr.toml"])
def test_the_corrected_heating_zone_takes_a_little_less_surface(name):
    ratio = surface.figures(surface.HERE / name)["total_area_m2"] / RECORD["figures"][name]["total_area_m2"]
    assert 0.99 < ratio < 1


def assert_same_rows(table, old, new):
    """The order of the streams and of the exergy follows the wiring, and is not promised."""

    def rows(columns):
        found = [dict(zip(old, cells, strict=True)) for cells in zip(*map(columns.get, old), strict=True)]
        return sorted(found, key=lambda row: next(iter(row.values()))) if table in ("streams", "exergy") else found

    for before, after in zip(rows(old), rows(new), strict=True):
        assert after == close_to(before), table


def close_to(row):
    return {
        key: pytest.approx(value, rel=2e-6, abs=1e-3) if isinstance(value, float) else value
        for key, value in row.items()
    }
