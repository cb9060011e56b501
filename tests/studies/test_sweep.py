import csv
import json
import os
import signal
import subprocess
import sys
import time
import tomllib
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from itertools import count, islice, pairwise

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from scipy.stats import norm
from study_plants import DOUBLE, SINGLE

from idaes_filmevap.cli import filmevap
from idaes_filmevap.flowsheets import change_case, load_case, simulate
from idaes_filmevap.plant.simulate import SolvedStation
from idaes_filmevap.studies import sweep
from idaes_filmevap.studies.execution import run_tasks
from idaes_filmevap.studies.sweeps.plan import Plan
from idaes_filmevap.studies.sweeps.rows import SweepRows

FLOWS = "feed.flow=5 t/h..15 t/h:5"


@pytest.fixture
def single(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "single.toml").write_text(SINGLE)
    return load_case("single.toml")


def command(*arguments):
    return CliRunner().invoke(filmevap, ["sweep", "single.toml", *arguments])


def read_rows(path="out.csv"):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("text", "values", "unit"),
    [
        ("feed.flow=150 t/h..250 t/h:3", [150, 200, 250], "t/h"),
        ("feed.flow = 250 .. 150 t/h : 3", [250, 200, 150], "t/h"),
        ("feed.flow=150 t/h..250000 kg/h:2", [150, 250], "t/h"),
        ("feed.flow=150,200,250 t/h", [150, 200, 250], "t/h"),
        ("steam.temperature=212 degF, 110 degC", [212, 230], "degF"),
        ("condenser.pressure=-0,8..-0,6 bar(g):3", [-0.8, -0.7, -0.6], "bar(g)"),
        ("tubes.fouling=0,1 m2*K/kW,0,2 m2*K/kW", [0.1, 0.2], "m2*K/kW"),
        ("feed.brix=14,5;15,5", [14.5, 15.5], ""),
        ("feed.brix=14.5,15", [14.5, 15], ""),
        ("economics.steam_price=$10/t..$20/t:2", [10, 20], "$/t"),
        ("plant.heat_loss=1..3 %:3", [1, 2, 3], "%"),
        ("plant.effects=2..4", [2, 3, 4], ""),
        ("plant.effects=2,4", [2, 4], ""),
        ("plant.condensate_flash=true,false", ["true", "false"], ""),
        ("plant.feed_order=forward,[2, 1]", ["forward", "[2, 1]"], ""),
        ("user.Pans.vapour=steam,1", ["steam", "1"], ""),
    ],
)
def test_values_are_read_as_people_write_them(text, values, unit):
    (variation,) = Plan(text).variations
    assert (list(variation.values), variation.unit) == (values, unit)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--vary", "feed.flwo=1..2 t/h:3"], "flow"),
        (["--vary", "feed.flow=1..2 bar:3"], "mass flow"),
        (["--vary", "feed.flow=1..2:3"], "no unit"),
        (["--vary", "feed.flow=1..2 t/h"], "number of points"),
        (["--vary", "feed.flow=1..2 t/h:0"], "number of points"),
        (["--vary", "feed.flow=1..2 t/h:1e12"], "1,000,000"),
        (["--vary", "feed.flow=nan..2 t/h:3"], "not a number"),
        (["--vary", "feed.flow=10 t/h+-1"], "--samples"),
        (["--vary", "feed.flow"], "KEY=VALUES"),
        (["--vary", "feed.flow="], "missing"),
        (["--vary", "feed=1;2"], "feed.flow"),
        (["--vary", "feed.brix=14,5"], "semicolons"),
        (["--vary", "plant.effects=1..2:3"], "whole number"),
        (["--vary", "model.heat_transfer=prost,nuselt"], "nusselt"),
        (["--vary", "effect.4.bleed=1..2 t/h:3"], "plant.effects is 1"),
        (["--vary", "effect.1.area=1..2 m2:3"], "too much is given"),
        (["--vary", "feed.brix=5..9:2000", "--vary", "product.brix=40..50:2000"], "limit"),
        (["--vary", "steam.pressure=2;3 bar", "--vary", "steam.temperature=120;130 degC"], "same thing"),
        (["--vary", FLOWS, "--samples", "0"], "samples"),
        (["--vary", FLOWS, "--seed", "1"], "--samples"),
        (["--vary", FLOWS, "--jobs", "2", "--scheduler", "anywhere"], "drop one"),
    ],
)
def test_bad_input_is_refused_and_spares_the_old_file(single, tmp_path, arguments, words):
    (tmp_path / "out.csv").write_text("old")
    outcome = command(*arguments, "--out", "out.csv")
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert words in outcome.stderr
    assert (tmp_path / "out.csv").read_text() == "old"


def test_a_wrong_unit_is_refused_before_idaes_is_imported():
    script = (
        "import sys; from idaes_filmevap.cli import filmevap\n"
        "status = filmevap(['sweep', 'sugar', '--vary', 'feed.flow=1..2 bar:3'], standalone_mode=False)\n"
        "print(status, [name for name in ('idaes', 'pyomo', 'pandas') if name in sys.modules])"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "2 []\n"


def test_the_route_takes_single_steps_and_changes_model_least_often():
    plan = Plan({"feed.brix": range(10, 14), "plant.effects": "2..4", "product.brix": [50, 51]})
    route = list(plan.route())
    points = np.array([plan.values(number) for number in route])
    assert sorted(route) == list(range(24))
    assert (np.abs(np.diff(points, axis=0)).sum(axis=1) == 1).all()
    assert np.count_nonzero(np.diff(points[:, 1])) == 2


def test_the_file_has_a_row_for_each_point_in_grid_order(single):
    outcome = command("--vary", "feed.flow=5..15 t/h:3", "--vary", "product.brix=8; 20; 50", "--out", "out.csv")
    rows = read_rows()
    assert outcome.exit_code == 0
    assert list(rows[0])[:4] == ["feed.flow", "product.brix", "status", "reason"]
    points = [(float(row["feed.flow"]), float(row["product.brix"])) for row in rows]
    assert points == [(flow, brix) for flow in (5, 10, 15) for brix in (8, 20, 50)]
    for (flow, brix), row in zip(points, rows, strict=True):
        assert row["feed.flow.unit"] == "t/h"
        if brix == 8:
            assert (row["status"], row["steam_kg_h"], row["steam_pressure_kPa"]) == ("refused", "", "")
            assert "no thicker" in row["reason"]
        else:
            assert float(row["evaporation_kg_h"]) == pytest.approx(1e3 * flow * (1 - 10 / brix))
            # The latent heats at 100 and 120 degC are 2256.4 and 2202.1 kJ/kg (IAPWS-95).
            assert float(row["economy"]) == pytest.approx(2202.1 / 2256.4, rel=0.01)


def test_points_match_cold_solves_in_either_order_and_after_a_failure():
    case, bleeds = load_case(tomllib.loads(DOUBLE)), ["1 t/h", "33.3 t/h", "8 t/h"]
    forward, backward = (sweep(case, {"effect.2.bleed": order}) for order in (bleeds, bleeds[::-1]))
    assert list(forward["status"]) == ["solved", "failed", "solved"]
    assert forward.loc[1, "feed_kg_h":"inversion_percent"].isna().all()
    np.testing.assert_allclose(forward["total_area_m2"], backward["total_area_m2"][::-1], rtol=1e-8)
    cold = simulate(change_case(case, {"effect.2.bleed": "8 t/h"})).summary
    assert forward.loc[2, "total_area_m2"] == pytest.approx(cold["total_area_m2"], rel=1e-7)
    assert set(cold) <= set(forward.columns)


def test_no_solved_point_is_exit_status_three(single):
    outcome = command("--vary", "product.brix=5; 8", "--json")
    assert outcome.exit_code == 3
    assert [point["steam_kg_h"] for point in json.loads(outcome.stdout)["points"]] == [None, None]


def test_the_base_case_need_not_stand_at_its_own_value(single):
    outcome = command("--set", "product.brix=5", "--vary", "product.brix=5; 20")
    assert outcome.exit_code == 0
    assert "1 solved, 1 refused" in outcome.stdout


def test_a_sample_is_stratified_and_repeats_with_its_seed():
    vary = ["feed.brix=10..20", "steam.temperature=250 degF+-2 K", "plant.effects=2..5"]

    def draw(seed):
        plan = Plan(vary, 40, seed)
        return np.array([plan.values(number) for number in range(40)])

    brix, steam, effects = draw(1).T
    for shares in ((brix - 10) / 10, norm.cdf(steam, 250, 3.6)):
        assert sorted(np.floor(40 * shares)) == list(range(40))
    assert np.bincount(effects.astype(int)).tolist() == [0, 0, 10, 10, 10, 10]
    assert (draw(1) == draw(1)).all() and (draw(1) != draw(2)).any()


def test_percentiles_follow_the_distribution(single):
    arguments = ("--vary", "feed.flow=10 t/h+-1", "--samples", "100", "--seed", "3")
    document = json.loads(command(*arguments, "--json").stdout)
    water = next(row for row in document["percentiles"] if row["quantity"] == "evaporation_kg_h")
    assert [water["p5"], water["p50"], water["p95"]] == pytest.approx(norm.ppf([0.05, 0.5, 0.95], 8e3, 800), rel=0.015)
    assert "Percentiles of the 100 points" in command(*arguments, "--out", "out.csv").stdout


def test_rows_reach_the_file_as_they_finish_and_stay_after_an_interrupt(single):
    def watch(done, total):
        assert len(read_rows()) == done
        if done == 7:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep(single, ["product.brix=40; 50", FLOWS], out="out.csv", progress=watch)
    assert [float(row["feed.flow"]) for row in read_rows()] == [5, 7.5, 10, 12.5, 15, 12.5, 15]
    assert sorted(os.listdir()) == ["out.csv", "single.toml"]


def test_text_that_looks_like_a_formula_stays_text(single):
    user = {"user.1.vapour": 1, "user.1.flow": "1 t/h"}
    sweep(change_case(single, user), {"user.1.name": ["=1+1"]}, out="out.csv")
    assert read_rows()[0]["user.1.name"] == "'=1+1"


def test_rows_do_not_gather_in_memory(tmp_path):
    def peak(points):
        plan = Plan(f"feed.brix=10..20:{points}")
        tracemalloc.start()
        with SweepRows(plan, tmp_path / "out.csv") as rows:
            for number in plan.route():
                rows.add(
                    number,
                    {"feed.brix": 1.0, "status": "failed", "reason": f"{number:500}", "findings": [], "warnings": []},
                )
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    assert peak(2000) - peak(200) < 50 * 1800


def test_tasks_are_drawn_lazily_and_never_overlap_in_threads():
    running = []

    def alone(item):
        running.append(item)
        time.sleep(0.001)
        return len(running), running.pop()

    with ThreadPoolExecutor(4) as threads:
        answers = list(islice(run_tasks(alone, count(), threads), 20))
    assert [answer for _, answer in answers] == [(1, item) for item, _ in answers]


@pytest.mark.parametrize("threads", [False, True])
def test_a_named_solver_solves_each_point_or_is_refused(single, threads, monkeypatch):
    solved_by, confirm = [], SolvedStation.confirm
    monkeypatch.setattr(
        SolvedStation, "confirm", lambda plant, solver: solved_by.append(solver.name) or confirm(plant, solver)
    )
    with ThreadPoolExecutor(2) as pool:
        table = sweep(single, [FLOWS], solver="pounce", executor=pool if threads else None)
    assert solved_by == ["pounce"] * 5
    assert table.steam_kg_h.tolist() == pytest.approx(sweep(single, [FLOWS]).steam_kg_h.tolist(), rel=1e-5)
    refused = command("--vary", FLOWS, "--solver", "nonesuch")
    assert (refused.exit_code, "not installed" in refused.stderr) == (2, True)


def test_threads_give_the_serial_table(single):
    vary = [FLOWS, "product.brix=8..50:8"]
    with ThreadPoolExecutor(3) as threads:
        pd.testing.assert_frame_equal(sweep(single, vary, executor=threads), sweep(single, vary), atol=1e-9)


def test_a_dask_cluster_gives_the_serial_table(single):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 2, "processes": False, "protocol": "tcp://"}
    with distributed.LocalCluster(host="127.0.0.1", dashboard_address="127.0.0.1:0", **options) as cluster:
        outcome = command("--vary", FLOWS, "--scheduler", cluster.scheduler_address, "--out", "out.csv")
    assert outcome.exit_code == 0
    np.testing.assert_allclose(pd.read_csv("out.csv")["steam_kg_h"], sweep(single, FLOWS)["steam_kg_h"])


def test_a_scheduler_that_is_absent_or_not_installed_gets_a_message(single, monkeypatch):
    def refuse(*arguments, **keywords):
        raise OSError("Timed out")

    monkeypatch.setattr(pytest.importorskip("distributed"), "Client", refuse)
    absent = command("--vary", FLOWS, "--scheduler", "nowhere")
    monkeypatch.setitem(sys.modules, "distributed", None)
    missing = command("--vary", FLOWS, "--scheduler", "nowhere")
    assert (absent.exit_code, missing.exit_code) == (2, 2)
    assert "no Dask scheduler answers" in absent.stderr and "[cluster]" in missing.stderr


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
@pytest.mark.parametrize(("jobs", "stop"), [(1, "SIGTERM"), (2, "SIGINT")])
def test_a_signal_keeps_the_rows_and_leaves_no_worker(single, jobs, stop):
    arguments = ["sweep", "single.toml", "--vary", "feed.flow=5..15 t/h:100000", "--out", "out.csv", f"-j{jobs}"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-m", "idaes_filmevap", *arguments], process_group=0, **pipes) as process:
        try:
            while process.poll() is None and not (os.path.exists("out.csv") and len(read_rows()) > 100):
                time.sleep(0.05)
            os.killpg(process.pid, getattr(signal, stop))
            # Workers hold these pipes too, so this returns only once they have all gone.
            _, errors = process.communicate(timeout=120)
        finally:
            process.kill()
    assert process.returncode == 130
    assert [line for line in errors.splitlines() if not line.endswith(" points")] == ["Interrupted."]
    rows = read_rows()
    assert 100 < len(rows) < 100_000
    assert all(float(a["feed.flow"]) < float(b["feed.flow"]) for a, b in pairwise(rows))
    assert all(float(row["evaporation_kg_h"]) == pytest.approx(800 * float(row["feed.flow"])) for row in rows)
