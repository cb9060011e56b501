"""Fluids from laboratory points, registered fluids, and the checks of an own fluid."""

import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

import pytest
from click.testing import CliRunner
from idaes.core.util.exceptions import ConfigurationError
from own_fluids import Syrup
from stock_flowsheets import flowsheet
from study_plants import DOUBLE, SINGLE, parsed

from idaes_filmevap import CaseError, register_fluid
from idaes_filmevap.cli import filmevap
from idaes_filmevap.correlations import fluids
from idaes_filmevap.correlations.juices import AppleJuice, SugarSolution
from idaes_filmevap.flowsheets import case_text, load_case, simulate
from idaes_filmevap.studies import optimise, sweep


def points(juice=None, brixes=(10, 25, 40, 55, 71), temperatures=(40, 70, 100)):
    viscosity = (juice or AppleJuice()).viscosity
    return [
        {"brix": brix, "temperature": f"{t} degC", "value": f"{1e3 * viscosity(brix / 100, t + 273.15):.3g} cP"}
        for brix in brixes
        for t in temperatures
    ]


def custom(measured):
    given = {"name": "Orange juice", "solids_molar_mass": "194 g/mol", "viscosity": measured}
    return {"feed.fluid": "custom", "properties": given}


@pytest.fixture(autouse=True)
def no_fluid_stays_registered(monkeypatch):
    monkeypatch.setattr(fluids, "_registered", {})


def test_apple_juice_from_fifteen_points_gives_the_apple_plant():
    known, fitted = (simulate(load_case("apple", each)) for each in ({}, custom(points())))
    assert fitted.summary["total_area_m2"] == pytest.approx(known.summary["total_area_m2"], rel=0.04)
    assert 0 < fitted.summary["viscosity_fit_error_percent"] < 5
    assert any("Orange juice is fitted to 15 points" in text for text in fitted.warnings)


def test_the_law_holds_between_the_points_of_another_juice():
    sugar = SugarSolution()
    juice = parsed(DOUBLE, custom(points(sugar)) | {"properties.solids_molar_mass": "342.3 g/mol"}).juice
    for w, temperature in ((0.18, 330), (0.47, 355), (0.65, 325)):
        assert juice.viscosity(w, temperature) == pytest.approx(sugar.viscosity(w, temperature), rel=0.05)
        assert juice.boiling_temperature(w, 5e4) == pytest.approx(sugar.boiling_temperature(w, 5e4), abs=0.2)


def changed(place, **entries):
    return [each | entries if n == place else each for n, each in enumerate(points(), 1)]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (custom(points()[:3]), "too few points"),
        (custom(points(temperatures=[20])), "too few points"),
        (custom(changed(8, value="40 cP")), "no smooth law.*point 8"),
        (custom(changed(2, value="0.1 cP")), "point 2.*thinner than water"),
        (custom(changed(3, value="3 m2/s")), "point 3, value"),
        (custom(changed(4, viscosity=1)), "point 4 must have the keys"),
        (custom([each | {"brix": each["brix"] / 100} for each in points()]), "not as a fraction"),
        (custom(None), "properties.viscosity: missing"),
        (custom(points()) | {"properties.solids_molar_mass": None}, "solids_molar_mass or"),
        (custom(points()) | {"feed.fluid": "apple"}, 'feed.fluid = "custom"'),
        (custom(points()) | {"limits.inversion": 0.01}, "sugar only"),
        ({"feed.fluid": "orange"}, "custom"),
    ],
)
def test_a_fluid_that_cannot_be_used_is_refused(changes, message):
    with pytest.raises(CaseError, match=message):
        parsed(DOUBLE, changes)


def test_use_beyond_the_points_is_a_caution():
    result = simulate(parsed(DOUBLE, custom(points(brixes=(10, 20, 30), temperatures=(20, 60)))))
    (found,) = (each for each in result.findings if "Orange juice properties" in each.message)
    assert found.severity == "caution" and "Brix 45 is above 30" in found.message and "above 60" in found.message


def test_a_given_coefficient_needs_no_viscosity():
    assert simulate(parsed(SINGLE, {"feed.fluid": "custom"})).summary["evaporation_kg_h"] == pytest.approx(8e3)


def test_a_custom_fluid_is_saved_optimised_and_taken_by_the_film_command(tmp_path):
    best = optimise(parsed(DOUBLE, custom(points())), [2], objective="area").result
    (path := tmp_path / "best.toml").write_text(case_text(best.case))
    assert load_case(path).juice == best.case.juice
    point = ["--brix", "40", "--temperature", "70 degC", "--wetting-rate", "0.3 kg/(m*s)", "--diameter", "40 mm"]
    shown = CliRunner().invoke(filmevap, ["film", "--fluid", str(path), *point, "--vapour-velocity", "9 m/s"])
    assert "Orange juice, 40 Brix" in shown.stdout


def test_a_registered_fluid_reaches_a_fresh_worker():
    register_fluid(Syrup)
    case, grid = parsed(DOUBLE, {"feed.fluid": "Thick syrup"}), {"product.brix": [40, 45]}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        table = sweep(case, grid, executor=pool)
    assert table["total_area_m2"][1] == pytest.approx(simulate(case).summary["total_area_m2"])
    assert "inversion_percent" not in table


def test_an_installed_package_offers_a_fluid(tmp_path, monkeypatch):
    (folder := tmp_path / "mill_fluids-1.dist-info").mkdir()
    (folder / "METADATA").write_text("Metadata-Version: 2.1\nName: mill-fluids\nVersion: 1\n")
    (folder / "entry_points.txt").write_text("[idaes_filmevap.fluids]\nmolasses = own_fluids:Syrup\nlost = nowhere:X\n")
    monkeypatch.setattr(sys, "path", [*sys.path, str(tmp_path)])
    assert isinstance(parsed(DOUBLE, {"feed.fluid": "molasses"}).juice, Syrup)
    with pytest.raises(CaseError, match="could not be loaded from nowhere:X"):
        parsed(DOUBLE, {"feed.fluid": "lost"})


@pytest.mark.parametrize(
    ("method", "function", "message"),
    [
        ("enthalpy", lambda self, w, t: (4187 - 2300 * w) * (t - 298.15), "datum"),
        ("enthalpy", lambda self, w, t: (4187 - 2300 * w) * t, "datum"),
        ("heat_capacity", lambda self, w, t: 3000 + 0 * w, "slope of its enthalpy"),
        ("log_water_activity", lambda self, w, t: 1 - w, "pure water"),
        ("log_water_activity", lambda self, w, t: w, "solids lower the activity"),
        ("enthalpy", lambda self, w, t: (4.187 - 2.3 * w) * (t - 273.15), "must be in J/kg"),
        ("surface_tension", lambda self, w, t: 65 + w, "must be in N/m"),
        ("solids_molar_mass", 0.2, "must be methods"),
    ],
)
def test_a_fluid_that_would_give_a_wrong_balance_is_refused(method, function, message):
    faulty = dataclass(frozen=True, kw_only=True)(type("Faulty", (Syrup,), {method: function}))
    with pytest.raises(CaseError, match=message):
        register_fluid(faulty)
    with pytest.raises(ConfigurationError, match=message):
        flowsheet(faulty())


def test_a_viscosity_in_the_wrong_unit_is_a_caution():
    register_fluid(type("Slip", (Syrup,), {"viscosity": lambda self, w, t: 1e3 * Syrup.viscosity(self, w, t)}))
    result = simulate(parsed(SINGLE, {"feed.fluid": "thick syrup"}))
    assert any("1e+03 times that of pure water" in text for text in result.warnings)


@pytest.mark.parametrize(
    ("key", "typed"),
    [
        ("heat_capacity_kJ_kgK", [1.0, -0.56]),
        ("boiling_point_elevation_K", [0, 0.01, 0.001]),
        ("contact_angle", "5 deg"),
    ],
)
def test_a_typed_property_that_looks_mistaken_is_a_caution(key, typed):
    result = simulate(load_case("apple", {f"properties.{key}": typed, "plant.effects": 1}))
    assert any(f"properties.{key}" in each.text for each in result.findings if each.severity == "caution")
