import json
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from idaes_filmevap.cli import filmevap
from idaes_filmevap.flowsheets import load_case, simulate

SMALL = ["--set", "plant.effects=2", "--set", "model.elements=1"]


def run(*arguments):
    return CliRunner().invoke(filmevap, arguments)


def test_json_is_the_python_result_and_nothing_else_even_from_the_checkouts_root():
    command = [sys.executable, "-m", "idaes_filmevap", "run", "apple", *SMALL, "--json"]
    process = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, check=True)
    printed = json.loads(process.stdout)
    expected = simulate(load_case("apple", {"plant.effects": 2, "model.elements": 1})).to_dict()
    assert printed.keys() == expected.keys()
    assert printed["effects"][1] == pytest.approx(expected["effects"][1])
    assert process.stderr == b""


def test_a_report_is_written_even_if_nobody_reads_the_output(tmp_path):
    command = [sys.executable, "-m", "idaes_filmevap", "run", "mvr", "--xlsx", str(tmp_path / "plant.xlsx")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert b"Traceback" not in process.stderr.read()
    assert (tmp_path / "plant.xlsx").stat().st_size > 1000


def test_another_solver_gives_the_same_plant():
    ours, theirs = (
        json.loads(run("run", "sugar", *SMALL, "--json", *more).stdout) for more in ([], ["--solver", "pounce"])
    )
    for key in ("steam_kg_h", "total_area_m2", "annual_cost"):
        assert theirs[key] == pytest.approx(ours[key], rel=1e-5)


def test_the_table_shows_every_effect_and_keeps_a_title_as_text():
    outcome = run("run", "sugar", *SMALL, "--set", "title=[bold]A[/x]", "--units", "us")
    assert outcome.stdout.startswith("[bold]A[/x]\n")
    assert "440,925" in outcome.stdout  # 200 t/h in lb/h
    assert "Overall coefficient U, Btu/(h·ft²·°F)" in outcome.stdout


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["run", "suger"], 2, 'did you mean "sugar"'),
        (["run", "missing.toml"], 2, "missing.toml"),
        (["run", "sugar", "--set", "feed.flow"], 2, "KEY=VALUE"),
        (["run", "sugar", "--solver", "nonesuch"], 2, "not installed"),
        (["run", "sugar", *SMALL, "--set", "effect.2.bleed=100 t/h", "--json"], 3, "exceeds the effect's vapour"),
        (["optimise", "sugar", "--effects", "7-2"], 2, "like 2-7"),
        (["example", "beat"], 2, 'did you mean "beet"'),
    ],
)
def test_a_refusal_has_its_status_and_no_figures(arguments, status, message):
    outcome = run(*arguments)
    assert (outcome.exit_code, outcome.stdout) == (status, "")
    assert message in outcome.stderr


def test_an_example_can_be_saved_and_opened(tmp_path):
    assert {"sugar", "apple"} <= {line.split()[0] for line in run("example").stdout.splitlines()}
    (path := tmp_path / "plant.toml").write_text(run("example", "apple").stdout, encoding="utf-8")
    assert load_case(path).feed.brix == 11


def test_help_examples_and_refusals_do_not_import_idaes():
    script = """
import sys
from click.testing import CliRunner
from idaes_filmevap.cli import filmevap
for arguments in (["--help"], ["example"], ["run", "sugar", "--set", "product.brix=5"], ["optimise", "cane"]):
    CliRunner().invoke(filmevap, arguments)
print(sorted({"idaes", "pyomo", "pandas", "matplotlib"} & sys.modules.keys()))
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"


@pytest.mark.parametrize("option", ["--xlsx", "--report"])
def test_no_output_replaces_a_file_that_the_case_extends(tmp_path, option):
    base = tmp_path / ("base.xlsx" if option == "--xlsx" else "base.html")
    base.write_text(text := run("example", "mvr").stdout)
    (tmp_path / "new.toml").write_text(f'extends = "{base.name}"')
    assert run("run", str(tmp_path / "new.toml"), option, str(base)).exit_code == 2
    assert base.read_text() == text


def test_a_key_of_very_many_parts_is_bad_input(tmp_path):
    (tmp_path / "deep.toml").write_text("a." * 60_000 + "b = 1")
    result = run("run", str(tmp_path / "deep.toml"))
    assert (result.exit_code, "nested" in result.stderr) == (2, True)


def test_an_internal_error_does_not_exit_as_no_solution(monkeypatch):
    monkeypatch.setattr("idaes_filmevap.plant.simulate.wire", lambda case: [][0])
    assert run("run", "mvr").exit_code == 1


def test_verbose_logs_the_stages_of_a_cold_start():
    result = run("run", "mvr", "-v", "--json")
    assert "Rough balance" in result.stderr and json.loads(result.stdout)["status"] == "solved"


def test_inversion_is_shown():
    assert "Sucrose inverted" in run("run", "sugar", *SMALL, "--set", "feed.ph=5").stdout
