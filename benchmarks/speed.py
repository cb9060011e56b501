"""Speed and memory of the five-effect film plant, each as a ratio to a yardstick timed in the same run.

    python benchmarks/speed.py [--release-python PATH] [--biosteam-python PATH]

It needs the extra `test`, for the NL-file solver, and a Unix system, for the memory of child processes.
Release 0.1.0 and BioSTEAM each run in an environment of their own. For BioSTEAM:
pip install "biosteam==2.51.*" "thermosteam==0.51.*".
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from idaes_filmevap.flowsheets import build, case_text, load_case
from idaes_filmevap.solver.lookup import find_solver
from idaes_filmevap.studies import sweep

FILMEVAP = [sys.executable, "-m", "idaes_filmevap"]
IMPORTS = "import gc, pathlib, sys, time; gc.set_threshold(200_000, 20, 50); import idaes.core"
TIMED_RUN = """
started = time.perf_counter()
from idaes_filmevap.flowsheets import load_case, simulate
simulate(load_case(sys.argv[1]))
pathlib.Path(sys.argv[1]).with_suffix(".time").write_text(str(time.perf_counter() - started))
"""
# The programs that are set side by side take turns of 20 points, so that a busy host slows them all alike.
# Each prints the seconds of a turn, as the feed of the same duty moves from 150 to 250 t/h.
TURNS = """
import gc, time
gc.set_threshold(200_000, 20, 50)
started = 0.0
def after_point(done, total):
    global started
    if done % 20 == 0:
        print(time.perf_counter() - started, flush=True)
        input()
        started = time.perf_counter()
"""
SWEEP = """
from idaes_filmevap.flowsheets import load_case
from idaes_filmevap.studies import sweep
sweep(load_case("sugar"), ["feed.flow=150 t/h..250 t/h:400"], progress=after_point)
"""
# Points that lie in no line, so that no start can be extrapolated from the last solutions.
SAMPLE = """
from idaes_filmevap.flowsheets import load_case
from idaes_filmevap.studies import sweep
sweep(load_case("sugar"), ["feed.flow=150 t/h..250 t/h", "feed.brix=13..17"], samples=400, progress=after_point)
"""
# What BioSTEAM's loop does: put in the new feed, and solve and cost the plant. No case is checked, and no result read.
SOLVE = """
from idaes_filmevap.flowsheets import change_case, load_case
from idaes_filmevap.plant.simulate import SolvedStation
sugar = load_case("sugar")
cases = [change_case(sugar, {"feed.flow": f"{150 + step / 4} t/h"}) for step in range(400)]
plant = SolvedStation(cases[0])
for step, case in enumerate(cases):
    plant.move_to(case)
    after_point(step + 1, 400)
"""
BIOSTEAM = """
import warnings
warnings.simplefilter("ignore")
import biosteam as bst
bst.settings.set_thermo(["Water", bst.Chemical("Sucrose", phase="l")])
feed = bst.Stream(Water=127500, Sucrose=22500, units="kg/hr", T=393.15, P=3e5)
pressures = (213e3, 160e3, 125e3, 95e3, 45e3)
unit = bst.MultiEffectEvaporator(ins=feed, V=0.912, V_definition="Overall", P=pressures)
for step in range(400):
    feed.F_mass = 150e3 + 250 * step
    unit.simulate()
    after_point(step + 1, 400)
"""


def process(*command: str, repeats: int = 5, status: int = 0) -> tuple[float, float]:
    """The median seconds and peak MB of a whole process."""
    runs = []
    for _ in range(repeats):
        # A child inherits its parent's peak memory, so a small interpreter stands between.
        script = "import os,subprocess as s,sys,time;t=time.perf_counter()\n"
        script += "p=s.Popen(sys.argv[1:],stdout=s.DEVNULL,stderr=s.DEVNULL);_,c,u=os.wait4(p.pid,0)\n"
        script += "print(time.perf_counter()-t,u.ru_maxrss,os.waitstatus_to_exitcode(c))"
        seconds, memory, code = subprocess.check_output([sys.executable, "-S", "-c", script, *command]).split()
        if int(code) != status:
            raise SystemExit(f"{' '.join(command)} exited with {int(code)}")
        runs.append((float(seconds), int(memory) / (2**20 if sys.platform == "darwin" else 1024)))
    return statistics.median(run[0] for run in runs), max(run[1] for run in runs)


def timed(function, *arguments) -> float:
    started = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - started


def show(what: str, ratio: float, target: str, detail: str) -> None:
    print(f"| {what} | {ratio:.2f} | {target} | {detail} |", flush=True)


def whole_processes() -> float:
    """Time the commands, and give the import's seconds. They take turns, and the mean of eight rounds counts."""
    commands = {
        "import": ([sys.executable, "-c", "import idaes.core"], 0),
        "run": ([*FILMEVAP, "run", "sugar"], 0),
        "optimise": ([*FILMEVAP, "optimise", "sugar", "--effects", "2-7"], 0),
        "`--help`": ([*FILMEVAP, "--help"], 0),
        "Refusing a misspelt key": ([*FILMEVAP, "run", "sugar", "--set", "feed.flw=1 t/h"], 2),
        "Refusing a wrong unit": ([*FILMEVAP, "run", "sugar", "--set", "feed.flow=1 psi"], 2),
    }
    rounds = [
        {name: process(*command, repeats=1, status=status) for name, (command, status) in commands.items()}
        for _ in range(8)
    ]
    # The best round would favour a short command, which more often falls wholly within a quiet spell of the host.
    means = {name: np.mean([each[name] for each in rounds], axis=0) for name in commands}
    (yardstick, least_memory), (run, memory), (optimise, _) = map(means.pop, ("import", "run", "optimise"))
    print(f'`python -c "import idaes.core"`: {yardstick:.2f} s, {least_memory:.0f} MB\n')
    print("| Ratio | Measured | Target | Detail |\n|---|--:|---|---|")
    show("`run sugar` over the import", run / yardstick, "at most 1.5", f"{run:.1f} s, {memory:.0f} MB")
    show("`optimise sugar --effects 2-7` over `run`", optimise / run, "at most 3", f"{optimise:.1f} s")
    for what, (seconds, _) in means.items():
        show(f"{what} over the import", seconds / yardstick, "under 0.33", f"{seconds:.2f} s")
    return yardstick


def sweep_points(yardstick: float) -> None:
    case = load_case("sugar")
    short, long = (timed(sweep, case, [f"feed.flow=150 t/h..250 t/h:{points}"]) for points in (2, 402))
    short = min(short, timed(sweep, case, ["feed.flow=150 t/h..250 t/h:2"]))
    point = (long - short) / 400

    model, solver = build(case), find_solver("pounce")
    solids, times = model.fs.feed.flow_mass_comp[0, "solids"], []
    for _ in range(5):
        solids.fix(solids.value * 1.00125)
        times.append(timed(solver.solve, model))
    usual = statistics.median(times)
    detail = f"{1e3 * usual:.0f} ms against {1e3 * point:.1f} ms"
    show("A solve by NL file and executable over a sweep point", usual / point, "at least 20", detail)
    show("Sweep points in the time of the import", yardstick / point, "at least 60", "results included")


def growth() -> None:
    with tempfile.TemporaryDirectory() as folder:
        out = os.path.join(folder, "sweep.csv")
        for what, commands in (
            ("elements, 3 to 30", [["run", "sugar", "--set", f"model.elements={n}"] for n in (3, 30)]),
            (
                "sweep points, 200 to 2,000",
                [["sweep", "sugar", "--vary", f"feed.flow=150 t/h..250 t/h:{n}", "--out", out] for n in (200, 2000)],
            ),
        ):
            small, large = (process(*FILMEVAP, *command, repeats=1) for command in commands)
            show(f"Time at ten times the {what}", large[0] / small[0], "at most 10", f"{large[0]:.1f} s")
            show(f"Memory at ten times the {what}", large[1] / small[1], "at most 10", f"{large[1]:.0f} MB")


def bodies() -> None:
    """Sets of four film bodies side by side: ten sets against one. The import is taken off both."""
    imports = process(sys.executable, "-c", IMPORTS)
    found = []
    with tempfile.TemporaryDirectory() as folder:
        for count in (1, 10):
            path = Path(folder, f"sets_{count}.toml")
            path.write_text(case_text(load_case(film_sets(count))))
            _, memory = process(sys.executable, "-c", f"{IMPORTS}\n{TIMED_RUN}", str(path), repeats=3)
            found.append((float(path.with_suffix(".time").read_text()), memory - imports[1]))
    (small_time, small_memory), (time_, memory) = found
    show("Time of 40 bodies over 4", time_ / small_time, "at most 10", f"{time_:.1f} s against {small_time:.2f} s")
    detail = f"{memory:.0f} MB against {small_memory:.0f} MB"
    show("Memory of 40 bodies over 4", memory / small_memory, "at most 10", detail)


def film_sets(count: int) -> dict[str, object]:
    tables = []
    for number in range(count):
        vapours = ["steam", *(f"V{number}-{n}" for n in (1, 2, 3)), "condenser"]
        names = ["feed", *(f"{number}-{n}" for n in (1, 2, 3, 4))]
        for n in range(4):
            ends = {"name": names[n + 1], "juice": names[n], "steam": vapours[n], "vapour": vapours[n + 1]}
            tables.append(ends | {"area": f"{700 + 20 * number} m2"})
    return {
        "feed": {"fluid": "sugar", "brix": 15, "temperature": "115 degC"},
        "product": {"brix": 60, "juice": [table["name"] for table in tables[3::4]], "equal_brix": count > 1},
        "steam": {"temperature": "125 degC"},
        "condenser": {"temperature": "80 degC"},
        "tubes": {"inner_diameter": "35 mm", "wall_thickness": "1.5 mm", "length": "10 m", "wetting_factor": 1.2},
        "body": tables,
    }


def milliseconds_in_turns(programs: dict[str, tuple[str, str]]) -> dict[str, float]:
    """Run each interpreter's script, one turn at a time, and give the mean milliseconds of a point."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    running = {
        name: subprocess.Popen([python, "-c", TURNS + script], cwd=tempfile.gettempdir(), **pipes)
        for name, (python, script) in programs.items()
    }
    for each in running.values():
        each.stdout.readline()  # the first turn holds the imports and the cold start
    seconds, turns = dict.fromkeys(running, 0.0), 19
    for name in list(running) * turns:
        running[name].stdin.write("\n")
        seconds[name] += float(running[name].stdout.readline())
    for each in running.values():
        each.communicate("\n")
    return {name: 1e3 * total / (20 * turns) for name, total in seconds.items()}


def beside_others(release_python: str | None, biosteam_python: str | None) -> None:
    """A sweep point beside that of the first release, and beside BioSTEAM's five effects with their fixed U."""
    runs = {
        "ours": (sys.executable, SWEEP),
        "solve": (biosteam_python and sys.executable, SOLVE),
        "release": (release_python, SWEEP),
        "our sample": (release_python and sys.executable, SAMPLE),
        "release's sample": (release_python, SAMPLE),
        "biosteam": (biosteam_python, BIOSTEAM),
    }
    point = milliseconds_in_turns({name: (python, script) for name, (python, script) in runs.items() if python})
    ours = point["ours"]
    if theirs := point.get("release"):
        detail = f"{theirs:.1f} ms against {ours:.1f} ms"
        show("A sweep point of release 0.1.0 over this one's", theirs / ours, "at least 2.5", detail)
        old, new = point["release's sample"], point["our sample"]
        show("The same for a random sample of two inputs", old / new, "none", f"{old:.1f} ms against {new:.1f} ms")
    if theirs := point.get("biosteam"):
        detail = f"{ours:.1f} ms against {theirs:.1f} ms"
        show("A sweep point over BioSTEAM's five-effect `MultiEffectEvaporator`", ours / theirs, "at most 1", detail)
        detail = f"{point['solve']:.1f} ms against {theirs:.1f} ms"
        show("The solve of a sweep point alone over the same", point["solve"] / theirs, "none", detail)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--biosteam-python", help="an interpreter that has BioSTEAM")
    parser.add_argument("--release-python", help="an interpreter that has release 0.1.0")
    arguments = parser.parse_args()
    sweep_points(whole_processes())
    growth()
    bodies()
    if arguments.release_python or arguments.biosteam_python:
        beside_others(arguments.release_python, arguments.biosteam_python)


if __name__ == "__main__":
    main()
