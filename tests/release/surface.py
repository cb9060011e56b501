"""What a release offers, as plain data.

`record.json` is this description of version 0.1.0, and `saved/` holds files that it wrote. To record a release,
run this file with that release installed. The tests make the same description of the present code.
"""

import dataclasses
import inspect
import json
import os
from importlib import import_module
from pathlib import Path

import click
from click.testing import CliRunner

HERE = Path(__file__).parent
PACKAGES = ["", ".flowsheets", ".property_packages", ".unit_models", ".solver", ".studies", ".report"]
SHOWN_IN_MANUAL = {
    ".correlations.annular": ["chepurnyi_wall_friction", "two_fluid_flow"],
    ".correlations.friction": ["AnnularFlow"],
    ".correlations.juices": ["SugarSolution"],
    ".correlations.maths": None,
    ".correlations.surfactants": None,
    ".correlations.water": None,
    ".flowsheets.hand_wired": ["build", "specify", "initialise", "solve", "main"],
    ".studies.film_point": ["film_point"],
    ".studies.film_profiles": ["film_profiles"],
}
COARSE = ["--set", "model.elements=1"]
JOBS = {
    "run": ["run", "cases/retrofit_mvr.toml", *COARSE, "--spread"],
    "optimise": ["optimise", "cases/apple.toml", *COARSE, "--effects", "2,3,12"],
    "sweep": ["sweep", "cases/sugar.toml", *COARSE, "--vary", "feed.flow=190 t/h..210 t/h", "--samples", "3"],
    "compare": ["compare", "cases/retrofit.toml", "cases/retrofit_flash.toml", *COARSE],
    "calibrate": ["calibrate", "cases/campaign.toml", "cases/readings.csv", *COARSE],
    "film": [
        *("film", "--fluid", "sugar", "--brix", "30", "--temperature", "80 degC", "--diameter", "33 mm"),
        *("--wetting-rate", "0.3 kg/(m*s)", "--vapour-velocity", "20 m/s"),
    ],
}
SAVES = {
    "optimised": [
        *("optimise", "cases/apple.toml", "--effects", "3"),
        *("--free", "steam_pressure,area_split,tube_length,recirculation"),
    ],
    "optimised_ejector": [
        *("optimise", "cases/apple_tvr.toml", "--effects", "4"),
        *("--objective", "steam", "--free", "recompression"),
    ],
    "optimised_beet": ["optimise", "cases/retrofit_both.toml", "--effects", "4", "--free", "area_split"],
    "calibrated": ["calibrate", "cases/campaign.toml", "cases/readings.csv"],
}
WIRED = {
    "beet": {"product.flash_pressure": "0.3 bar", "effect.1.bleed": "1 t/h"},
    "retrofit_mvr": {"user.Diffuser.vapour": "steam"},
    "apple_tvr": {},
    "apple": {"plant.feed_order": "parallel", "product.flash": True},
}


def parameters(function):
    """Each argument's name and kind, and its default as text."""
    return [
        [name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for name, each in inspect.signature(function).parameters.items()
    ]


def describe(thing):
    if inspect.isfunction(thing):
        return {"parameters": parameters(thing)}
    if not inspect.isclass(thing):
        return {}
    if hasattr(thing, "_ComponentDataClass"):
        return {"config": list(thing._ComponentDataClass.CONFIG)}
    ours = [each for each in thing.__mro__ if each.__module__.startswith("idaes_filmevap")]
    names = {name for each in ours for name in vars(each)} | set(getattr(thing, "model_fields", ()))
    names |= {field.name for field in dataclasses.fields(thing)} if dataclasses.is_dataclass(thing) else set()
    names -= {"model_config", "model_post_init"}  # Pydantic's own
    names = sorted(name for name in names if not name.startswith("_") or name == "__init__")
    members = {name: inspect.getattr_static(thing, name, None) for name in names}
    return {"members": {name: describe(each) if inspect.isfunction(each) else {} for name, each in members.items()}}


def names():
    """Every public name, with its arguments, members or configuration."""
    found = {}
    for suffix, listed in (dict.fromkeys(PACKAGES) | SHOWN_IN_MANUAL).items():
        module = import_module(f"idaes_filmevap{suffix}")
        defined = [name for name, each in vars(module).items() if inspect.isfunction(each) and name[0] != "_"]
        own = [name for name in defined if getattr(module, name).__module__ == module.__name__]
        for name in listed or getattr(module, "__all__", own):
            found[f"{module.__name__}:{name}"] = describe(getattr(module, name))
    return found


def flags():
    """Each command's options."""
    from idaes_filmevap.cli import filmevap

    context = click.Context(filmevap)
    commands = {name: filmevap.get_command(context, name) for name in [*filmevap.list_commands(context), "optimize"]}
    options = {name: [each for each in c.params if isinstance(each, click.Option)] for name, c in commands.items()}
    return {name: sorted(flag for option in each for flag in option.opts) for name, each in options.items()}


def invoke(arguments):
    from idaes_filmevap.cli import filmevap

    outcome = CliRunner().invoke(filmevap, [str(HERE / a) if a.startswith("cases/") else a for a in arguments])
    assert outcome.exit_code == 0, outcome.output
    return outcome.stdout


def keys(document, path=""):
    """The path of every key of a JSON document."""
    if isinstance(document, list):
        return {key for item in document for key in keys(item, f"{path}[]")}
    if isinstance(document, dict):
        return {key for name, item in document.items() for key in {f"{path}.{name}", *keys(item, f"{path}.{name}")}}
    return set()


def document_keys(job):
    return sorted(keys(json.loads(invoke([*JOBS[job], "--json"]))))


def rounded(value):
    return float(f"{value:.9g}") if isinstance(value, float) else value


def figures(path):
    """A case's summary and tables, each table as its columns."""
    from idaes_filmevap.flowsheets import load_case, simulate

    document = simulate(load_case(path)).to_dict()
    del document["warnings"]
    for name, rows in document.items():
        if isinstance(rows, list):
            columns = dict.fromkeys(key for row in rows for key in row)
            document[name] = {key: [rounded(row.get(key)) for row in rows] for key in columns}
    return {key: rounded(value) for key, value in document.items()}


def blocks(name):
    """The units and variables of a built model's flowsheet."""
    from idaes.core.base.process_base import ProcessBlockData
    from pyomo.environ import Var

    from idaes_filmevap.flowsheets import build, load_case

    fs = build(load_case(HERE / "cases" / f"{name}.toml", WIRED[name] | {"model.elements": 1})).fs
    parts = fs.component_objects(descend_into=False)
    return sorted(part.local_name for part in parts if isinstance(part, ProcessBlockData) or part.ctype is Var)


def case_files():
    return sorted(path.relative_to(HERE).as_posix() for path in HERE.glob("*/*.toml"))


def record():
    for name, arguments in SAVES.items():
        invoke([*arguments, "--out", os.fspath(HERE / "saved" / f"{name}.toml")])
    sections = {
        "names": names(),
        "flags": flags(),
        "keys": {job: document_keys(job) for job in JOBS},
        "blocks": {name: blocks(name) for name in WIRED},
        "figures": {name: figures(HERE / name) for name in case_files()},
    }
    lines = {
        title: ",\n".join(f"{json.dumps(key)}: {json.dumps(item)}" for key, item in section.items())
        for title, section in sections.items()
    }
    text = ",\n".join(f'"{title}": {{\n{body}\n}}' for title, body in lines.items())
    (HERE / "record.json").write_text(f"{{\n{text}\n}}\n", encoding="utf-8")


if __name__ == "__main__":
    record()
