"""The workbench in a real browser."""

import re
import tomllib
from urllib.parse import urlsplit

import numpy as np
import openpyxl
import pytest
from synthetic_log import SMALL_PLANT, SMALL_SENSORS, true_log, with_units
from workbench_process import browser, chromium, serving, wait_for

from idaes_filmevap.flowsheets import case_text, load_case, simulate

expect = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed").expect
pytestmark = pytest.mark.skipif(not chromium(), reason="no Chromium is on the PATH, or in FILMEVAP_CHROMIUM")
CASE = load_case(SMALL_PLANT)
FLOW = '[id="feed/0/flow"]'


@pytest.fixture(scope="module")
def chrome():
    with browser() as launched:
        yield launched


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with serving("apple", tmp_path_factory.mktemp("state")) as served:
        yield served


@pytest.fixture
def page(chrome, address):
    """A page that holds the small plant. It may ask only its own server, and must raise no error."""
    opened, faults = chrome.new_page(), []
    opened.on("pageerror", faults.append)
    opened.on("request", lambda sent: urlsplit(sent.url).hostname in ("127.0.0.1", None) or faults.append(sent.url))
    opened.goto(address, timeout=90_000)
    opened.set_input_files("#case-file", {"name": "a.toml", "mimeType": "", "buffer": case_text(CASE).encode("utf-16")})
    expect(opened.locator("#text")).to_have_value(case_text(CASE))
    wait_for(opened)
    yield opened
    opened.close()
    assert not faults


def tile(page, label):
    return page.locator("#result .tiles div", has=page.get_by_text(label, exact=True)).locator("dd")


def written(page):
    return tomllib.loads(page.input_value("#text"))


def adopt(page):
    """By the keyboard: a click just after the layout has moved can still go to the report's frame on a busy machine."""
    expect(page.locator("#adopt")).to_be_visible(timeout=90_000)
    page.press("#adopt", "Enter")
    wait_for(page)


def test_form_text_and_result_stay_in_step(page):
    page.fill(FLOW, "77 t/h")
    wait_for(page)
    steam = simulate(load_case(SMALL_PLANT, {"feed.flow": "77 t/h"})).summary["steam_kg_h"]
    assert tile(page, "Steam").inner_text() == f"{steam / 1e3:.2f} t/h" and written(page)["feed"]["flow"] == "77 t/h"
    page.click("#tab-text")
    page.fill("#text", page.input_value("#text").replace("77 t/h", "66 t/h"))
    expect(page.locator(FLOW)).to_have_value("66 t/h")
    page.click("#undo")
    expect(page.locator(FLOW)).to_have_value("77 t/h")


def test_bad_input_marks_its_field_and_the_old_result(page):
    before = tile(page, "Steam").inner_text()
    page.fill(FLOW, "77 psi")
    wait_for(page, "refused")
    expect(page.locator(FLOW)).to_have_attribute("aria-invalid", "true")
    expect(page.locator(FLOW)).to_have_accessible_description(re.compile('feed.flow: "psi" is the wrong kind'))
    assert "Out of date" in page.inner_text("#status") and tile(page, "Steam").inner_text() == before
    assert page.is_disabled("#save-html")


def test_a_slow_answer_does_not_overwrite_a_newer_one(page):
    held = []
    page.route("**/api/solve", lambda route: route.continue_() if held else held.append(route))
    with page.expect_request("**/api/solve"):
        page.fill(FLOW, "60 t/h")
    page.fill(FLOW, "70 t/h")
    page.wait_for_timeout(300)
    assert page.inner_text("#status") != "Solved."
    held[0].continue_()
    wait_for(page)
    page.wait_for_timeout(300)
    assert tile(page, "Feed").inner_text() == "70.00 t/h"


def test_the_keyboard_alone_moves_a_slider_and_adds_a_user(page):
    before = CASE.feed.flow * 3.6
    page.focus("#tab-form")
    for key in ("Tab", "ArrowRight", "ArrowRight"):
        page.keyboard.press(key)
    wait_for(page)
    assert before < float(tile(page, "Feed").inner_text().split()[0]) < 1.05 * before
    page.focus('[id="user:section"] > summary')
    for key in ("Enter", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator('[id="user/0/name"]')).to_have_value("New user 1")
    expect(page.locator('[id="user:add"]')).to_be_focused()


def test_users_text_stays_text_and_the_documents_download(page, tmp_path):
    title = '=1+1</script><img src=x onerror="throw 1">'
    page.click("#pin")
    page.fill('[id="/0/title"]', title)
    page.fill(FLOW, "70 t/h")
    wait_for(page)
    page.reload()
    wait_for(page)
    assert page.inner_text("#plant-title") == title and not page.locator("img").count()
    assert "not like for like" in page.inner_text("#differences")
    for kind in ("case", "html", "xlsx"):
        with page.expect_download() as download:
            page.click(f"#save-{kind}")
        download.value.save_as(tmp_path / f"a.{kind}")
    assert load_case(tmp_path / "a.case").title == title and "<img" not in (tmp_path / "a.html").read_text("utf-8")
    assert openpyxl.load_workbook(tmp_path / "a.xlsx")["Summary"]["B2"].data_type == "s"
    page.click("#unpin")
    wait_for(page)


def test_an_optimisation_can_be_cancelled_and_its_design_adopted(page):
    page.click("#tab-optimise")
    page.select_option("#objective", "area")
    page.fill("#effects", "2")
    page.click("#start-optimise")
    page.click("#cancel")
    expect(page.locator("#study-words")).to_have_text("Cancelled.")
    page.click("#start-optimise")
    expect(page.frame_locator("#study-page").locator(".answer")).to_contain_text("least heating", timeout=90_000)
    expect(page.locator("#study-old")).to_be_hidden()
    page.select_option("#objective", "steam")
    expect(page.locator("#study-old")).to_be_visible()
    adopt(page)
    assert written(page)["plant"]["effects"] == 2


def test_a_log_is_matched_and_calibrated(page):
    log = with_units(true_log(CASE, lambda day: np.full(3, 0.1), np.arange(3.0))[["time", *SMALL_SENSORS]])
    log = log.rename(columns={log.columns[1]: "FT-101"})
    unit = with_units(true_log(CASE, lambda day: np.zeros(3), np.arange(1.0))[["time", "feed.flow"]]).columns[1]
    page.click("#tab-calibrate")
    page.set_input_files("#log-files", {"name": "a.csv", "mimeType": "", "buffer": log.to_csv(index=False).encode()})
    page.get_by_label("FT-101", exact=True).select_option("feed.flow")
    wait_for(page)
    page.get_by_label("Unit of FT-101").fill(re.search(r"[(\[](.*)[)\]]", unit)[1])
    page.click("#start-calibrate")
    adopt(page)
    found = [1e3 / float(effect["u"].split()[0]) for effect in written(page)["effect"]]
    assert found == pytest.approx([1e3 / effect.u + 0.1 for effect in CASE.effects], abs=2e-3)


def test_opening_an_example_can_be_undone_after_a_reload(page):
    page.select_option("#example", "mvr")
    page.click("#open-example")
    expect(page.locator("#plant-title")).to_contain_text("MVR")
    page.reload()
    page.click("#undo")
    expect(page.locator("#text")).to_have_value(case_text(CASE))


def test_a_restart_on_another_port_loses_no_edit(chrome, tmp_path):
    (path := tmp_path / "plant.toml").write_text(case_text(CASE))
    page = chrome.new_page()
    with serving(path, tmp_path) as address:
        page.goto(address, timeout=90_000)
        page.fill(FLOW, "half typed")
        wait_for(page, "refused")
    page.fill('[id="feed/0/brix"]', "14")
    wait_for(page, "offline")
    with serving(path, tmp_path) as address:
        page.goto(address, timeout=90_000)
        expect(page.locator(FLOW)).to_have_value("half typed")
    assert path.read_text() == case_text(CASE)
