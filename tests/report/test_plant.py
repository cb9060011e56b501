"""The page and the workbook of a plant."""

import json
import re
import subprocess
import sys
import tomllib
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import pandas as pd
import pytest
from click.testing import CliRunner
from openpyxl import load_workbook
from report_plants import NAMES, Html, columns, given_u_case, solved

from idaes_filmevap import CaseError
from idaes_filmevap.cli import filmevap
from idaes_filmevap.flowsheets import case_text, load_case
from idaes_filmevap.report import write_report, write_workbook
from idaes_filmevap.report.columns import Display
from idaes_filmevap.report.html.plant_page import bottleneck


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "plant.html"
    write_report(solved("apple_tvr"), path)
    return path


def test_the_page_opens_with_the_answer_and_the_warnings(page):
    result, text = solved("apple_tvr"), Html(page).text
    opening = text[: text.index("Flow diagram")]
    assert f"{result.summary['steam_kg_h'] / 1e3:.3f} t/h of live steam" in opening
    assert all(warning in opening for warning in result.warnings)
    assert Html(page).tags.count("svg") == 5


def test_the_page_needs_nothing_else_and_its_pictures_share_no_id(page):
    html, source = Html(page), page.read_text(encoding="utf-8")
    assert not {"script", "link", "img", "iframe"} & set(html.tags)
    assert "://" not in source and len(source) < 200_000
    ids = [value for name, value in html.attributes if name == "id"]
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'(?:href="|url\()#([^")]+)', source)) <= set(ids)


def test_the_page_holds_a_case_file_that_gives_the_same_plant(page):
    again = load_case(tomllib.loads(Html(page).blocks[-1]))
    assert again.model_dump() == solved("apple_tvr").case.model_dump()


def test_the_same_result_gives_the_same_bytes_whatever_the_users_plot_settings(page, tmp_path):
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30, "svg.fonttype": "path"}):
        write_report(solved("apple_tvr"), tmp_path / "again.html")
    assert (tmp_path / "again.html").read_bytes() == page.read_bytes()


def test_the_bottleneck_is_the_largest_sum_over_the_effects():
    splits = [
        {"effect": 1, "total_K": 10.0, "film_K": 6.0, "fouling_K": 4.0},
        {"effect": 2, "total_K": 10.0, "film_K": 2.0, "fouling_K": 8.0},
    ]
    assert bottleneck(replace(solved("parallel"), rows={"temperature_split": splits}), Display("us")) == (
        "The bottleneck is fouling: it takes 21.60 °F of the 36.00 °F across the effects, most in effect 2 (14.40 °F)."
    )


def test_us_units_reach_every_table_and_figure(tmp_path):
    write_report(solved("apple_tvr"), tmp_path / "us.html", units="us")
    html = Html(tmp_path / "us.html")
    assert html.row("Steam temperature, °F")[0] == "208.4"
    assert html.row("Feed, lb/h")[0] == "44,092"
    body = html.text[html.text.index("Flow diagram") : html.text.rindex("To repeat this")]
    assert not re.findall(r"kg/|°C|kPa|m²|m/s|kJ|\d K\b", body)


def test_the_workbook_holds_the_results_numbers_under_their_units(tmp_path):
    result, path = solved("apple_tvr"), tmp_path / "plant.xlsx"
    write_workbook(result, path)
    assert columns(path, "Streams")["Flow, kg/h"] == pytest.approx(list(result.streams["flow_kg_h"]))
    assert columns(path, "Profiles")["Brix"] == pytest.approx(list(result.profiles["brix"]))
    assert all(sheet.freeze_panes for sheet in load_workbook(path))
    write_workbook(result, path, units="us")
    effects = pd.read_excel(path, "Effects")
    assert list(effects["Area, ft²"]) == pytest.approx(list(result.effects["area_m2"] * 10.76391))
    assert list(effects["Vapour temperature, °F"]) == pytest.approx([192.2, 176.0, 159.8, 118.4])


def test_users_text_stays_text(tmp_path):
    write_report(solved("crowded"), tmp_path / "a.html", command="filmevap run \udcff '</pre><b>'")
    html, source = Html(tmp_path / "a.html"), (tmp_path / "a.html").read_text(encoding="utf-8")
    assert not {"script", "b"} & set(html.tags) and not re.search("[\x00-\x08\x0b-\x1f]", source)
    assert f"Heater 2 ({NAMES[1]})" in html.text and "Підігрівач" in html.text
    for drawing in re.findall(r'<svg class="drawing".*?</svg>', source, flags=re.DOTALL):
        ElementTree.fromstring(drawing)

    write_workbook(solved("crowded"), tmp_path / "a.xlsx")
    book = load_workbook(tmp_path / "a.xlsx")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n", "b"}
    assert book["Summary"]["B2"].value.startswith("=1+1 <script>")


@pytest.mark.parametrize("write", [write_report, write_workbook])
def test_what_cannot_be_reported_leaves_the_old_file(write, tmp_path):
    old = tmp_path / "old"
    old.write_text("kept")
    for result, units in (({}, "metric"), (pd.DataFrame({"a": [1]}), "metric"), (solved("single"), "imperial")):
        with pytest.raises(CaseError):
            write(result, old, units=units)
    assert old.read_text() == "kept" and list(tmp_path.iterdir()) == [old]


def test_run_writes_both_files_beside_its_json(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    prices = ["--set", "economics.operating_hours=3000 h", "--set", "model.elements=1"]
    run = CliRunner().invoke(
        filmevap, ["run", "mvr", *prices, "--spread", "--json", "--report", "a.html", "--xlsx", "a.xlsx"]
    )
    answer, html = json.loads(run.stdout), Html(tmp_path / "a.html")
    assert html.blocks[0].startswith("filmevap run mvr --set 'economics.operating_hours=3000 h'")
    assert html.row("Total")[0] == f"{round(answer['annual_cost'], -4):,.0f}"
    assert all(html.row(row["correlation"])[0] == row["status"] for row in answer["spread"]["correlations"])
    assert sum(columns("a.xlsx", "Costs")["Annual cost, USD/year"]) == pytest.approx(answer["annual_cost"])


def imported_by(*commands):
    """The exit statuses of some commands in a new interpreter, and the modules that it then holds."""
    # Pint imports Dask if it is installed, and Dask imports Jinja2.
    script = (
        "import json, sys; sys.modules['dask'] = None;"
        "from click.testing import CliRunner; from idaes_filmevap.cli import filmevap;"
        f"print(json.dumps([[CliRunner().invoke(filmevap, each).exit_code for each in {commands}], list(sys.modules)]))"
    )
    return json.loads(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout)


def test_an_unwritable_output_is_refused_before_idaes_is_imported(tmp_path):
    commands = [
        ["run", "sugar"],
        ["optimise", "sugar"],
        ["sweep", "sugar", "--vary", "feed.brix=14;15"],
        ["compare", "sugar", "beet"],
        ["calibrate", "campaign", "readings"],
    ]
    missing, same = str(tmp_path / "no" / "file"), str(tmp_path / "file")
    outputs = ["--report", missing], ["--xlsx", missing], ["--report", same, "--xlsx", same]
    statuses, modules = imported_by(*(command + output for command in commands for output in outputs))
    assert set(statuses) == {2} and "idaes" not in modules


def test_a_plain_run_imports_no_library_of_the_reports(tmp_path):
    (tmp_path / "one.toml").write_text(case_text(given_u_case(1)))
    statuses, modules = imported_by(["run", str(tmp_path / "one.toml")])
    assert statuses == [0] and not {"matplotlib", "jinja2", "openpyxl"} & set(modules)
