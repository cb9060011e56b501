"""Seeded plants that are feasible by construction: every draw leaves a margin, and no draw is ever dropped."""

import random
from typing import Any

from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.juices import AppleJuice, SugarSolution
from idaes_filmevap.flowsheets import Result

Entries = dict[str, Any]
LEFT_OUT = ("product.brix", "feed.flow", "steam.temperature", "condenser.temperature")


def random_plant(seed: int) -> Entries:
    """A design case. About half have station equipment."""
    rng = random.Random(seed)
    fluid, count = rng.choice(["sugar", "apple"]), rng.randint(1, 7)
    flow, feed_brix, product_brix = 2 * 250 ** rng.random(), rng.uniform(8, 16), rng.uniform(50, 72)
    order: Any = rng.choice(["forward", "backward", "parallel", rng.sample(range(1, count + 1), count)])
    path = order if isinstance(order, list) else list(range(1, count + 1))[:: -1 if order == "backward" else 1]

    # Each effect gets its boiling-point elevation and 4 to 12 K more; the longer trains get less.
    juice = SugarSolution() if fluid == "sugar" else AppleJuice()
    levels, boiling = [rng.uniform(42, 95)], {}
    for n in range(count, 0, -1):
        done = 1 if order == "parallel" else (path.index(n) + 1) / count
        w = feed_brix / 100 / (1 - done * (1 - feed_brix / product_brix))
        boiling[n] = juice.boiling_temperature(w, water.saturation_pressure(levels[0] + 273.15)) - 273.15
        levels.insert(0, boiling[n] + rng.uniform(4, min(12 + 12 / count**2, 4 + 25 / count)))
    first = count if order == "parallel" else path[0]
    feed_temperature = max(boiling[first] + rng.uniform(-30, 10), 12)

    plant: Entries = {
        "title": f"Random plant {seed}",
        "feed": {"fluid": fluid, "flow": f"{flow} t/h", "brix": feed_brix, "temperature": f"{feed_temperature} degC"},
        "product": {"brix": product_brix},
        "steam": {"temperature": f"{levels[0]} degC"},
        "condenser": {"temperature": f"{levels[-1]} degC"},
        "plant": {"effects": count, "feed_order": order},
        "tubes": {
            "inner_diameter": f"{rng.uniform(30, 50)} mm",
            "wall_thickness": f"{rng.uniform(1, 2)} mm",
            "length": f"{rng.uniform(6, 12)} m",
            "fouling": f"{rng.uniform(0, 0.3)} m2*K/kW",
        },
        "effect": [{} for _ in range(count)],
    }
    if fluid == "sugar":
        plant["feed"]["purity"] = rng.uniform(82, 100)
    equipped = rng.random() < 0.5
    if rng.random() < 0.6:
        plant["plant"]["equal_areas"] = True
    else:
        for effect, level in zip(plant["effect"], levels[1:-1], strict=False):
            effect["vapour_temperature"] = f"{level} degC"
    if equipped:
        vapour = flow * (1 - feed_brix / product_brix) / count
        _add_equipment(rng, plant, vapour, levels, feed_temperature, path)
    return plant


def _add_equipment(
    rng: random.Random, plant: Entries, vapour: float, levels: list[float], feed_temperature: float, path: list[int]
) -> None:
    """``vapour`` is the mean of the effects, in t/h. Together the takers stay well below it."""
    count = plant["plant"]["effects"]

    def maybe(chance: float = 0.4) -> bool:
        return rng.random() < chance

    def some_effect() -> int:
        return rng.randint(1, count)

    if maybe(0.7):
        choices = {"recirculation": rng.uniform(0, 4), "wetting_factor": rng.uniform(1, 2)}
        choices["wetting_rate"] = f"{rng.uniform(0.08, 0.4)} kg/(m*s)"  # type: ignore[assignment]
        key = rng.choice(list(choices))
        plant["tubes"][key] = choices[key]
    losses = {"heat_loss": rng.uniform(0, 0.03), "vent_loss": rng.uniform(0, 0.015), "line_loss": f"{rng.random()} K"}
    plant["plant"] |= {key: loss for key, loss in losses.items() if maybe()} | {"condensate_flash": maybe()}
    if maybe():
        plant["effect"][some_effect() - 1]["bleed"] = f"{rng.uniform(0, 0.15) * vapour} t/h"
    if maybe() and plant["plant"]["feed_order"] == "forward":
        # As in a sugar factory. A bleed from effect n is water that n effects have evaporated.
        n = some_effect()
        plant["effect"][n - 1]["bleed"] = f"{rng.uniform(0.2, 0.5) * vapour * count / n} t/h"
    if maybe():
        plant["user"] = [{"vapour": rng.randint(0, count), "duty": f"{rng.uniform(0, 0.1) * vapour * 620} kW"}]
    if maybe() and levels[0] > feed_temperature + 8:
        plant["heater"] = [{"vapour": "steam", "outlet_temperature": f"{feed_temperature + rng.uniform(0, 5)} degC"}]
    if maybe():
        other = {"flow": f"{vapour} t/h", "inlet_temperature": "15 degC", "outlet_temperature": "35 degC"}
        plant["heater"] = [*plant.get("heater", []), {"vapour": some_effect(), **other}]
    if maybe(0.2):
        plant["effect"][some_effect() - 1]["u"] = f"{rng.uniform(600, 2500)} W/(m2*K)"
    if maybe():
        plant["condenser"]["water_temperature"] = f"{rng.uniform(10, 32)} degC"
    if maybe(0.25):
        own_vacuum = {"flash_temperature": f"{levels[-1] - rng.uniform(3, 15)} degC"}
        plant["product"] |= {"flash": True} if path[-1] != count else own_vacuum
    if maybe():
        drawn = rng.randint(1, min(count, 3))
        machine: Entries = {"from_effect": drawn, "to_effect": rng.randint(max(1, drawn - 1), drawn)}
        is_ejector = maybe(0.5)
        if not (machine["to_effect"] == 1 and (is_ejector or drawn == count) and count <= 3):
            machine["fraction"] = rng.uniform(0.05, 0.15 if is_ejector else 0.3)
        if is_ejector:
            machine["motive_pressure"] = (
                f"{water.saturation_pressure(levels[0] + 273.15) / 1e5 + rng.uniform(7, 12)} bar"
            )
        plant["thermocompressor" if is_ejector else "mvr"] = machine


def rating_changes(design: Result, left_out: str) -> Entries:
    """The changes that turn a design case into the rating of its own sizes."""
    changes: Entries = {"plant.equal_areas": None, left_out: None}
    for row in design.table_rows("effects"):
        changes[f"effect.{row['effect']}.area"] = f"{row['area_m2']!r} m2"
        changes[f"effect.{row['effect']}.vapour_temperature"] = None
    return changes
