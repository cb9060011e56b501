"""`filmevap calibrate`: the bundled sample, the saved case, and what is refused."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import tomli_w
from click.testing import CliRunner
from synthetic_log import SMALL_PLANT, SMALL_SENSORS, noisy, true_log, write_log

from idaes_filmevap.cli import filmevap
from idaes_filmevap.flowsheets import load_case

HEADER = "Time,Feed flow (t/h),Product Brix\n"
ROWS = HEADER + "2025-10-01 00:00,200,68\n2025-10-02 00:00,205,68\n"


def run(*arguments):
    return CliRunner().invoke(filmevap, list(map(str, arguments)))


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    folder = tmp_path_factory.mktemp("small")
    (folder / "case.toml").write_text(tomli_w.dumps(SMALL_PLANT | {"title": "[red]<b>"}))
    truth = true_log(load_case(SMALL_PLANT), lambda day: np.full(3, 0.1), range(12))
    return folder / "case.toml", write_log(noisy(truth, SMALL_SENSORS, seed=0), folder / "log.csv")


def test_the_sample_gives_the_fouling_that_it_was_made_with(tmp_path):
    assert "synthetic" in run("example", "readings").stdout.splitlines()[0].lower()
    done = run("calibrate", "campaign", "readings", "--json", "--save", tmp_path / "saved.toml")
    result = json.loads(done.stdout)
    assert "Solving" in done.stderr and result["time"] == "2025-10-31 00:00:00"
    found = pd.DataFrame(result["fouling"])
    first, daily = np.array([0.04, 0.05, 0.06, 0.08, 0.10]), np.array([0.5, 1, 2, 4, 7]) / 1e3
    assert (abs(found["fouling_m2K_kW"] - first - 30 * daily) < 2.5 * found["standard_error_m2K_kW"]).all()
    assert (abs(found["trend_m2K_kW_day"] - daily) < 2.5 * found["trend_error_m2K_kW_day"]).all()
    assert found["standard_error_m2K_kW"].max() < 0.02
    skipped = {row["line"]: row["kind"] for row in result["skipped"]}
    assert skipped == {12: "unreadable", 27: "stoppage", 28: "stoppage", 40: "gap", 54: "outlier"}
    saved = load_case(tmp_path / "saved.toml")
    assert [1e3 * effect.fouling for effect in saved.effects] == pytest.approx(found["fouling_m2K_kW"], rel=1e-5)
    assert saved.readings == load_case("campaign").readings


def test_a_part_of_the_log_in_us_units_and_its_saved_case(small, tmp_path):
    out = tmp_path / "saved.toml"
    done = run("calibrate", *small, "--from", "2025-10-03", "--until", "2025-10-10", "--units", "us", "--out", out)
    assert done.stdout.startswith("[red]<b>\n8 rows used") and "at 2025-10-10 00:00:00, h·ft²·°F/Btu" in done.stdout
    effects = json.loads(run("run", out, "--json").stdout)["effects"]
    assert [effect["u_W_m2K"] for effect in effects] == pytest.approx([2000, 1525, 909], rel=0.1)


def test_dates_follow_the_cases_order(small, tmp_path):
    log = pd.read_csv(small[1], parse_dates=["time"])
    log.to_csv(tmp_path / "log.csv", index=False, date_format="%d/%m/%Y")
    done = run("calibrate", small[0], tmp_path / "log.csv", "--set", "readings.date_order=day-first", "--json")
    assert json.loads(done.stdout)["last_time"] == "2025-10-12 00:00:00"


def test_a_column_in_the_wrong_unit_gives_no_figures(small, tmp_path):
    (tmp_path / "log.csv").write_text(small[1].read_text().replace("feed.flow (t/h)", "feed.flow (kg/s)"))
    done = run("calibrate", small[0], tmp_path / "log.csv")
    assert (done.exit_code, done.stdout) == (3, "")
    assert "contradict the case" in done.stderr and "The log's usual feed.flow is" in done.stderr


def test_a_design_case_is_told_the_sizes_to_add(small):
    design = [f"--set=effect.{n}.area=" for n in (1, 2, 3)]
    design += ["--set=plant.equal_areas=true", "--set=steam.temperature=115 degC"]
    done = run("calibrate", *small, *design)
    assert done.exit_code == 2 and "add tube_count or area to effect 1, 2, 3" in done.stderr
    assert "--set 'effect.3.area=" in done.stderr and "--set plant.equal_areas= --set product.brix=" in done.stderr


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (HEADER + "2025-10-01 00:00,0,68\n2025-10-01 01:00,Bad,68\n", [], "no row can be used, of 2. stoppage: 1"),
        (HEADER + "2025-10-01 00:00,200,680\n", [], "product.brix is 680 Brix"),
        (HEADER + "2025-10-01 00:00,200,0.68\n", [], "give Brix in per cent"),
        ("Time,Effect 2 Brix\n2025-10-01,30\n", [], "no reading of the feed"),
        (ROWS, ["--at", "2026-01-01"], "is not extrapolated"),
        (ROWS, ["--at", "01/10/2025"], "write it as 2025-10-31"),
        (ROWS, ["--from", "2026-01-01"], "no row lies in the chosen time"),
        (ROWS, ["--confidence", "95"], "for example 0.95"),
        (ROWS, ["--set", "readings.errors={flows='2 %'}"], 'did you mean "flow"'),
        (ROWS, ["--set", "readings.errors={steam.flow='0 %'}"], "above zero"),
        (ROWS, ["--set", "readings.errors={temperature=0.5}"], "readings.errors.temperature"),
        (ROWS, ["--out", "log.csv"], "already an input"),
    ],
)
def test_refusals(text, options, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "log.csv").write_text(text)
    done = run("calibrate", "campaign", "log.csv", *options)
    assert (done.exit_code, done.stdout) == (2, "") and message in done.stderr


def test_a_log_is_refused_before_idaes_is_imported(tmp_path):
    (tmp_path / "log.csv").write_text(HEADER + "2025-10-01 00:00,0,68\n")
    script = (
        "import sys; from idaes_filmevap.cli import filmevap; "
        "print(filmevap(['calibrate', 'campaign', 'log.csv'], standalone_mode=False), 'idaes' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True).stdout.split() == [
        b"2",
        b"False",
    ]


def test_the_clean_table_of_a_log_reads_again_as_the_same(small, tmp_path):
    first = json.loads(run("readings", *small, "--json", "--out", tmp_path / "clean.csv").stdout)
    again = json.loads(run("readings", small[0], tmp_path / "clean.csv", "--json").stdout)
    assert first["means"]["feed.flow"] == pytest.approx(1e3 * pd.read_csv(small[1])["feed.flow (t/h)"].mean())
    assert again["rows"] == 12 and again["means"] == pytest.approx(first["means"], rel=1e-4)
