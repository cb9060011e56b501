"""The pages and the workbooks of the studies."""

import json
from datetime import datetime

import pytest
from click.testing import CliRunner
from report_plants import NAMES, Html, columns, given_u_case

from idaes_filmevap.cli import filmevap
from idaes_filmevap.flowsheets import case_text
from idaes_filmevap.report import write_report, write_workbook
from idaes_filmevap.report.columns import figure
from idaes_filmevap.studies import compare, sweep

PRICED = {"economics.operating_hours": "3000 h"}


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs a command with both outputs, and gives its JSON and its page."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "two.toml").write_text(case_text(given_u_case(2, PRICED)))

    def run(*arguments):
        done = CliRunner().invoke(filmevap, [*arguments, "--json", "--report", "a.html", "--xlsx", "a.xlsx"])
        assert done.exit_code == 0, done.stderr
        return json.loads(done.stdout), Html(tmp_path / "a.html")

    return run


def test_the_optimisation_shows_the_curve_the_binding_limits_and_the_best_plant(command):
    limits = "--set", "limits.temperature_difference=30 K", "--set", "optimise.lowest_condenser_pressure=15 kPa"
    answer, html = command("optimise", "two.toml", "--effects", "1-3", *limits)
    best, unsolved = answer["best"], answer["candidates"][-1]
    assert f"The least annual cost is {round(best['annual_cost'], -4):,.0f} USD/year" in html.text
    assert html.row(str(best["effects"]))[0] == "best" and unsolved["reason"] in html.text
    assert f"Vapour {best['effects']}:" in html.text
    costs = [row["annual_cost"] for row in answer["candidates"]]
    assert columns("a.xlsx", "Candidates")["Annual cost, USD/year"] == pytest.approx(costs)


def test_a_sweep_shows_the_points_without_a_solution(command):
    answer, html = command("sweep", "two.toml", "--vary", "product.brix=10;40;60")
    refused, *others = answer["points"]
    assert "2 of 3 points solved" in html.text and html.row("1") == ["10.00", "refused", refused["reason"]]
    assert columns("a.xlsx", "Points")["Steam, kg/h"] == pytest.approx([None, *(row["steam_kg_h"] for row in others)])


@pytest.mark.parametrize(
    ("vary", "samples", "caption"),
    [
        (["feed.flow=100 t/h;200 t/h", "plant.feed_order=forward;backward"], None, "The main results"),
        (["feed.flow=100 t/h..200 t/h:9", "product.brix=10..60:9"], None, "Each cell is one point"),
        (["feed.flow=100 t/h;200 t/h", "product.brix=10;60", "feed.brix=14"], None, "against each input"),
        (["feed.flow=200 t/h+-10 t/h"], 20, "percentiles"),
    ],
)
def test_each_shape_of_sweep_has_its_plot(vary, samples, caption, tmp_path):
    frame = sweep(given_u_case(2), vary, samples=samples)
    write_report(frame, tmp_path / "a.html")
    html, steam = Html(tmp_path / "a.html"), frame["steam_kg_h"]
    low, high = (figure(end / 1e3) for end in (steam.min(), steam.max()))
    assert caption in html.text and f"Steam ranges from {low} to {high} t/h" in html.text
    if samples:
        write_workbook(frame, tmp_path / "a.xlsx")
        table = columns(tmp_path / "a.xlsx", "Percentiles")
        assert table["50 %"][table["Quantity"].index("Steam, kg/h")] == pytest.approx(steam.median())


def test_a_comparison_names_the_best_and_keeps_names_as_text(tmp_path):
    impossible = given_u_case(2, PRICED | {"effect.2.bleed": "120 t/h"})
    cases = {NAMES[0]: given_u_case(2, PRICED), "$x^$ <b>": given_u_case(3, PRICED), NAMES[3]: impossible}
    comparison = compare(cases)
    write_report(comparison, tmp_path / "a.html")
    html, (_, better, unsolved) = Html(tmp_path / "a.html"), comparison.rows
    assert f"“$x^$ <b>” is recommended: it saves {better['steam_saved_kg_h'] / 1e3:.2f} t/h" in html.text
    assert unsolved["reason"] in html.text and "b" not in html.tags
    write_workbook(comparison, tmp_path / "a.xlsx")
    assert columns(tmp_path / "a.xlsx", "Effects")["Case"] == ["=1+1"] * 2 + ["$x^$ <b>"] * 3


def test_the_calibration_shows_the_intervals_and_the_skipped_rows_in_us_units(command):
    quick = "--set", "model.elements=1", "--until", "2025-10-10"
    answer, html = command("calibrate", "campaign", "readings", *quick, "--units", "us")
    # 1 m2*K/kW is 0.0056783 h*ft2*degF/Btu.
    for row in answer["fouling"]:
        fouling, _, low, high = map(float, html.row(str(row["effect"]))[:4])
        expected = [0.0056783 * row[f"{key}_m2K_kW"] for key in ("fouling", "low", "high")]
        assert [fouling, low, high] == pytest.approx(expected, rel=0.006, abs=1e-5)
    assert answer["skipped"] and all(row["reason"] in html.text for row in answer["skipped"])
    times = columns("a.xlsx", "Residuals")["Time"]
    assert len(times) == answer["rows_used"] and times[0] == datetime.fromisoformat(answer["first_time"])
