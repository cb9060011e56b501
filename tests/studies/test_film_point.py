"""One point of a film, from Python and from ``filmevap film``."""

import json
import math
import subprocess
import sys

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import trapezoid

from idaes_filmevap.cli.film import command
from idaes_filmevap.correlations import friction, heat_transfer
from idaes_filmevap.correlations.juices import AppleJuice, SugarSolution
from idaes_filmevap.correlations.surfactants import ADDITIVES
from idaes_filmevap.errors import CaseError
from idaes_filmevap.studies.film_point import THICKNESSES, film_point
from idaes_filmevap.studies.film_profiles import film_profiles

APPLE = {"brix": 47, "temperature": 333.15, "wetting_rate": 0.3, "diameter": 0.035, "vapor_velocity": 20.0}
ARGUMENTS = [
    *("--fluid", "apple", "--brix", "47", "--temperature", "60 degC", "--wetting-rate", "0.3 kg/(m*s)"),
    *("--diameter", "35 mm", "--vapour-velocity", "20 m/s"),
]


def run(*options):
    return CliRunner().invoke(command, [*ARGUMENTS, *options], catch_exceptions=False).stdout


def run_json(*options):
    return json.loads(run("--json", *options))


def test_boiling_water_by_hand():
    """Steam tables at 100 degC, and eq. 1 from a separate implementation."""
    state = {"brix": 0, "temperature": 373.15, "diameter": 0.02, "vapor_velocity": 25.0}
    result = film_point(SugarSolution(), wetting_rate=0.4792, heat_transfer="nusselt", **state).to_dict()
    laminar = (3 * 2.94e-7 * 5e-4 / 9.80665) ** (1 / 3)
    expected = {
        "pressure_kPa": 101.42,
        "reynolds": 4 * 0.4792 / 2.816e-4,
        "prandtl": 1.753,
        "friction_factor": 0.141896,
        "shear_Pa": 0.141896 * 0.598 * 25**2 / 8,
        "heat_transfer_coefficient_W_m2K": 0.677 / laminar,
        "wall_superheat_K": 1e4 * laminar / 0.677,
        "bubble_superheat_K": 1.962 / math.sqrt(2),
    }
    assert {key: result[key] for key in expected} == pytest.approx(expected, rel=3e-3)
    assert (result["regime"], result["structure"]) == ("strong", "turbulent")


def test_wallis_friction_and_intermittency_thickness_agree_with_each_other():
    result = film_point(AppleJuice(), friction="wallis", thickness="intermittency", **APPLE).to_dict()
    assert result["friction_factor"] == pytest.approx(0.02 * (1 + 300 * result["thickness_mm"] / 35))


def test_every_profile_carries_the_flow():
    point = film_point(AppleJuice(), **APPLE | {"vapor_velocity": 40.0})
    profiles = film_profiles(point)
    for profile in profiles.values():
        assert point.flow.density * trapezoid(profile.velocity, profile.distance) == pytest.approx(0.3, rel=1e-4)
    laminar, damped, single_phase = (profiles[name] for name in ("laminar", "intermittency", "single-phase"))
    assert laminar.superheat[0] == pytest.approx(1e4 * laminar.distance[-1] / point.conductivity)
    assert damped.superheat[0] == pytest.approx(point.wall_superheat, rel=1e-3)
    assert single_phase.superheat[0] < damped.superheat[0] < laminar.superheat[0]


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(
    juice=st.sampled_from([SugarSolution(purity=85), AppleJuice()]),
    brix=st.floats(0, 80),
    temperature=st.floats(280, 500),
    wetting_rate=st.floats(1e-4, 10),
    diameter=st.floats(0.005, 0.1),
    vapor_velocity=st.floats(0, 400),
    friction=st.sampled_from(list(friction.CORRELATIONS)),
    thickness=st.sampled_from(THICKNESSES),
)
def test_any_point_is_finite_or_refused(juice, **inputs):
    try:
        result = film_point(juice, **inputs).to_dict()
    except CaseError:
        return
    json.dumps(result, allow_nan=False)
    assert min(result["heat_transfer_coefficients_W_m2K"].values()) > 0


def test_json_is_the_python_result():
    result = run_json()
    assert result == film_point(AppleJuice(), **APPLE).to_dict()
    assert result["thickness_mm"] == result["thicknesses_mm"]["pryadko"]
    assert {"reynolds", "prandtl", "friction_factor", "nusselt", "regime"} < result.keys()


def test_table_shows_every_correlation_and_the_warnings():
    table = run("--wetting-rate", "0.05 kg/(m*s)", "--heat-transfer", "prost")
    assert all(name in table for name in (*heat_transfer.CORRELATIONS, *friction.CORRELATIONS, "morison"))
    assert "prost *" in table
    assert "the film may break: wetting rate 0.05 kg/(m s) is below 0.114" in table


def test_help_lists_every_choice():
    names = (*heat_transfer.CORRELATIONS, *friction.CORRELATIONS, *THICKNESSES, *ADDITIVES)
    assert [name for name in names if name not in run("--help")] == []


def test_additive_wets_the_wall_and_roughens_the_film():
    plain, dosed = run_json(), run_json("--additive", "sodium_lauryl_sulfate")
    assert dosed["surface_tension_mN_m"] == pytest.approx(38.12)
    assert dosed["minimum_wetting_rate_kg_m_s"] < plain["minimum_wetting_rate_kg_m_s"] / 3
    assert dosed["friction_factor"] > plain["friction_factor"]
    own_angle = run_json("--additive", "sodium_lauryl_sulfate", "--contact-angle", "30 deg")
    assert own_angle["contact_angle_deg"] == pytest.approx(30)


def test_bubbles_are_a_warning_only_at_a_high_flux():
    assert not any("bubbles" in warning for warning in run_json("--heat-flux", "1 kW/m2")["warnings"])
    assert any("bubbles" in warning for warning in run_json("--heat-flux", "30 kW/m2")["warnings"])


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")])
def test_plot_is_written_and_json_stays_clean(tmp_path, name, start):
    assert run_json("--plot", str(tmp_path / name))["fluid"] == "apple"
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--temperature", "60"), "--temperature: 60 has no unit"),
        (("--temperature", "60 K"), "temperature is -213.15 degC"),
        (("--diameter", "35 kg"), "--diameter: "),
        (("--diameter", "35 m"), "diameter is 35000 mm"),
        (("--brix", "95"), "Brix is 95"),
        (("--brix", "nan"), "--brix: "),
        (("--purity", "90"), "sugar only"),
        (("--fluid", "sugar", "--purity", "120"), "purity is 120"),
        (("--wetting-rate", "0 kg/(m*s)"), "wetting rate is 0"),
        (("--wetting-rate", "90 kg/(m*s)"), "Reynolds number"),
        (("--brix", "80", "--temperature", "25 degC", "--diameter", "10 mm"), "would flood"),
        (("--vapour-velocity", "-3 m/s"), "vapour velocity is -3"),
        (("--vapour-velocity", "600 m/s"), "vapour velocity is 600"),
        (("--heat-flux", "-1 kW/m2"), "heat flux is -1"),
        (("--surface-tension", "0 mN/m"), "surface tension is 0"),
        (("--contact-angle", "200 deg"), "contact angle is 200"),
        (("--additive", "soap"), "choose from sodium_lauryl_sulfate"),
        (("--friction", "moody"), "choose from petrenko"),
        (("--plot", "film.txt"), ".png, .svg, .pdf"),
        (("--plot", "no/such/folder/film.png"), "does not exist"),
    ],
)
def test_bad_input_is_refused_with_its_cause(options, words):
    with pytest.raises(CaseError) as refusal:
        run(*options)
    assert words in str(refusal.value)


def test_command_loads_neither_idaes_nor_pyomo():
    script = (
        "import sys; from idaes_filmevap.cli.film import command; command(standalone_mode=False); "
        "assert not {'idaes', 'pyomo', 'matplotlib'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script, *ARGUMENTS], check=True, capture_output=True)
