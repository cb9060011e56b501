"""Seeded networks that are feasible by construction: every draw leaves a margin, and no draw is ever dropped.

Each is a design: one to three sets with every vapour temperature given, and the areas solved for.
"""

import random
from itertools import pairwise

from random_plants import Entries

from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.juices import AppleJuice, SugarSolution
from idaes_filmevap.flowsheets import Result

_HELD = ("LP", "Spare")
"""Headers whose pressure a valve or a free bleed holds, so that a rating keeps it."""


def random_network(seed: int) -> Entries:
    """Draw a network's case."""
    return _Draw(seed).case


class _Draw:
    def __init__(self, seed: int) -> None:
        self.rng = rng = random.Random(f"network {seed}")
        fluid = rng.choice(["sugar", "sugar", "apple"])
        self.juice = SugarSolution() if fluid == "sugar" else AppleJuice()
        self.flow, self.brix = 10 * 40 ** rng.random(), rng.uniform(10, 16)
        self.product_brix, self.coldest = rng.uniform(48, 68), rng.uniform(58, 80)
        counts = [rng.randint(2, 5) for _ in range(rng.choice([1, 1, 2, 2, 3]))]
        self.steam = self.coldest + 14 + max(counts) * rng.uniform(8, 10.5)
        self.feed_temperature = self.steam - rng.uniform(8, 25)
        self.case: Entries = {
            "title": f"Random network {seed}",
            "feed": {
                "fluid": fluid,
                "flow": f"{self.flow} t/h",
                "brix": self.brix,
                "temperature": f"{self.feed_temperature} degC",
            },
            "product": {"brix": self.product_brix, "juice": []},
            "steam": {"temperature": f"{self.steam} degC"},
            "condenser": {"temperature": f"{self.coldest} degC"},
            "plant": {},
            "tubes": {
                rng.choice(["inner_diameter", "outer_diameter"]): f"{rng.uniform(36, 52)} mm",
                "wall_thickness": rng.choice(["1.5 mm", "16 BWG", "18 SWG"]),
                "length": f"{rng.uniform(6, 11)} m",
                "fouling": f"{rng.uniform(0.03, 0.3)} m2*K/kW",
            },
            **{name: [] for name in ("body", "header", "heater", "user", "valve", "flash", "mvr", "thermocompressor")},
        }
        source = self._pre_evaporator() if self.maybe(0.2) else "feed"
        weights = [rng.uniform(1, 2) for _ in counts]
        for number, (count, weight) in enumerate(zip(counts, weights, strict=True)):
            self._add_set("ABC"[number], count, source, weight / sum(weights), is_last=number == len(counts) - 1)
        self._add_plant_keys()

    def maybe(self, chance: float = 0.3) -> bool:
        return self.rng.random() < chance

    def _pre_evaporator(self) -> str:
        """Its vapour is wholly bled: a given flow, or the rest at a given Brix."""
        bled, level = self.rng.uniform(0.04, 0.1) * self.flow, f"{self.steam - self.rng.uniform(7, 10)} degC"
        self.flow, self.brix = self.flow - bled, self.brix * self.flow / (self.flow - bled)
        body = {"name": "Pre", "steam": "steam", "juice": "feed", **self._kind(self.steam, 0.0, self.steam - 10)}
        if self.maybe(0.6):
            self.case["header"].append({"name": "Bled", "temperature": level, "bleed": f"{bled} t/h"})
            self.case["body"].append(body | {"vapour": "Bled", "passes": 1})
        else:
            self.case["header"].append({"name": "Spare", "temperature": level, "bleed": "rest"})
            self.case["body"].append(body | {"vapour": "Spare", "brix": self.brix, "passes": 1})
        self.feed_temperature = self.steam - 10
        return "Pre"

    def _add_set(self, letter: str, count: int, source: str, share: float, is_last: bool) -> None:
        rng, flow = self.rng, share * self.flow
        steam, hottest = "steam", self.steam
        if letter == "B" and self.maybe(0.6):
            steam, hottest = "LP", self.steam - rng.uniform(2, 6)
            self.case["header"].append(
                {"name": "LP", "temperature": f"{hottest} degC", "live_steam": (is_own := self.maybe(0.4))}
            )
            self.case["valve"] += [] if is_own else [{"from": "steam", "to": "LP"}]
        names = [steam, *(f"{letter}V{n}" for n in range(1, count)), "condenser"]
        order = list(range(count))
        if is_mixed := count > 2 and self.maybe(0.25):
            order[:2] = 1, 0
        vapour = flow * (1 - self.brix / self.product_brix) / count
        brixes = {n: self.brix * flow / (flow - (place + 1) * vapour) for place, n in enumerate(order)}
        levels = self._levels(hottest, [brixes[n] for n in range(count)])
        headers = {
            name: {"name": name, "temperature": f"{level} degC"}
            for name, level in zip(names[1:-1], levels[1:], strict=False)
        }
        self.case["header"] += headers.values()

        juice: Entries = {"juice": source} | ({} if is_last else {"juice_share": share})
        for place, n in enumerate(order):
            is_final = place == count - 1
            if place == 1 and is_mixed:
                heater = {"name": f"{letter} reheat", "vapour": steam, "approach": f"{rng.uniform(2, 4)} K"}
                self.case["heater"].append(heater | juice)
                juice = {"juice": heater["name"]}
            if is_final and letter == "A" and self.maybe(0.25):
                melt = {
                    "name": "melt",
                    "flow": f"{rng.uniform(0.01, 0.04) * flow} t/h",
                    "brix": 45,
                    "temperature": "75 degC",
                }
                self.case["side_feed"] = [melt]
                juice = {"juice": [*_listed(juice["juice"]), "melt"]}
            body = {"name": f"{letter}{n + 1}", "steam": names[n], "vapour": names[n + 1], **juice}
            kinds = [
                self._kind(levels[n], brixes[n], levels[n + 1], has_cold_feed=place == 0 or is_mixed) for _ in range(2)
            ]
            final = {"brix": self.product_brix} if is_final and not is_last else {}
            if place and (is_final or not is_mixed) and self.maybe():
                twin = {"name": f"{letter}{n + 1}b", "juice_share": rng.uniform(0.25, 0.45), "brix": brixes[n]}
                self.case["body"] += [body | kinds[0] | final, body | kinds[1] | twin]
                juice = {"juice": [body["name"], twin["name"]]}
            else:
                self.case["body"].append(body | kinds[0] | final)
                juice = {"juice": body["name"]}
        self.case["product"]["juice"] += _listed(juice["juice"])
        self._add_takers(letter, names, levels, headers, vapour)

    def _levels(self, hottest: float, brixes: list[float]) -> list[float]:
        """Each body gets its elevation, and a share of what is left."""
        levels = [hottest - (hottest - self.coldest) * n / len(brixes) for n in range(1, len(brixes) + 1)]
        rises = [
            self.juice.boiling_temperature(brix / 100, water.saturation_pressure(level + 273.15)) - 273.15 - level
            for brix, level in zip(brixes, levels, strict=True)
        ]
        weights = [self.rng.uniform(0.9, 1.1) * (1 + brix / 100) for brix in brixes]
        found = [hottest]
        for rise, weight in zip(rises, weights, strict=True):
            found.append(found[-1] - rise - (hottest - self.coldest - sum(rises)) * weight / sum(weights))
        return found

    def _kind(self, steam: float, brix: float, vapour: float, has_cold_feed: bool = True) -> Entries:
        rng = self.rng
        kind: Entries = {"condensate_subcooling": f"{rng.uniform(0, 1.5)} K"} if self.maybe(0.15) else {}
        if self.maybe(0.5):
            kind["u"] = (
                "dessin" if steam > 75 and self.maybe(0.4) else f"{rng.uniform(0.7, 1.3) * (2600 - 28 * brix)} W/(m2*K)"
            )
            # A metre of juice takes 5 K under a deep vacuum.
            return kind | (
                {"juice_level": f"{rng.uniform(0.1, 0.4 if vapour < 80 else 1)} m"} if self.maybe(0.5) else {}
            )
        if not has_cold_feed and self.maybe(0.25):
            kind |= {"passes": rng.randint(2, 3)} if self.maybe(0.6) else {"pass_shares": [0.6, 0.4]}
        wetting = {
            "recirculation": rng.uniform(0, 2),
            "wetting_factor": rng.uniform(1, 1.8),
            "wetting_rate": "0.25 kg/(m*s)",
        }
        return kind | dict([rng.choice(list(wetting.items()))] if self.maybe(0.6) else [])

    def _add_takers(
        self, letter: str, names: list[str], levels: list[float], headers: dict[str, Entries], vapour: float
    ) -> None:
        """``vapour`` is the mean of the set's bodies, in t/h. Together the takers stay well below it."""
        rng, inner = self.rng, range(1, len(names) - 1)

        def small() -> str:
            return f"{rng.uniform(0.02, 0.1) * vapour} t/h"

        if self.maybe(0.5):
            headers[names[rng.choice(inner)]]["bleed"] = small()
        if self.maybe():
            self.case["user"].append(
                {"name": f"{letter} pans", "vapour": names[n := rng.choice(inner)], "flow": small()}
            )
            self.case["flash"] += [{"condensate": f"{letter} pans", "to": names[n + 1]}] if self.maybe(0.5) else []
        if self.maybe():
            other = {"flow": f"{0.8 * vapour} m3/h", "inlet_temperature": "20 degC", "outlet_temperature": "45 degC"}
            self.case["heater"].append({"vapour": f"{letter}{rng.choice(inner)}", **other})
        if self.maybe():
            hot, cold = rng.choice(list(pairwise(names[1:])))
            self.case["valve"].append({"from": hot, "to": cold, "flow": small()})
        for table in ("mvr", "thermocompressor"):
            if self.maybe(0.2):
                n = rng.choice(inner)
                machine = {"from_effect": names[n], "to_effect": rng.choice([names[n - 1], f"{letter}{n}"])}
                machine |= {"flow": small()} if self.maybe(0.5) else {"fraction": rng.uniform(0.02, 0.06)}
                motive = water.saturation_pressure(self.steam + 273.15) / 1e5 + rng.uniform(7, 12)
                self.case[table].append(machine | ({} if table == "mvr" else {"motive_pressure": f"{motive} bar"}))

    def _add_plant_keys(self) -> None:
        rng, case = self.rng, self.case
        losses = {
            "heat_loss": rng.uniform(0, 0.02),
            "vent_loss": rng.uniform(0, 0.01),
            "line_loss": f"{rng.uniform(0, 0.6)} K",
        }
        case["plant"] |= {key: loss for key, loss in losses.items() if self.maybe()} | {
            "condensate_flash": self.maybe()
        }
        if self.maybe():
            case["condenser"]["water_temperature"] = f"{rng.uniform(10, 32)} degC"
        if self.maybe(0.2):
            pressure = water.saturation_pressure(self.steam + 273.15)
            case["steam"] = {"pressure": f"{pressure} Pa", "temperature": f"{self.steam + rng.uniform(2, 40)} degC"}
        if "side_feed" not in case and self.maybe(0.15):
            feed = float(case["feed"].pop("flow").split()[0])
            case["plant"]["evaporation"] = f"{feed * (1 - case['feed']['brix'] / self.product_brix)} t/h"


def _listed(names: str | list[str]) -> list[str]:
    return names if isinstance(names, list) else [names]


def rating_changes(design: Result, left_out: str) -> Entries:
    """The changes that turn a design into the rating of its own sizes.

    Where the capacity is solved for, each set keeps its Brix and its share of the feed is solved for too.
    """
    case, summary = design.case, design.summary
    changes: Entries = {
        "plant.evaporation": None,
        "feed.flow": f"{summary['feed_kg_h'] - summary.get('side_feed_kg_h', 0)} kg/h",
    }
    changes |= {f"header.{each.name}.temperature": None for each in case.header if each.name not in _HELD}
    for body, row in zip(case.body, design.table_rows("effects"), strict=True):
        changes |= {f"body.{body.name}.area": f"{row['area_m2']!r} m2", f"body.{body.name}.brix": None}
    for first in case.body if left_out == "feed.flow" else []:
        if first.juice_share and not first.name.endswith("b"):
            last = next(
                body for body in case.body if body.brix and body.name[0] == first.name[0] and body.vapour == "condenser"
            )
            changes |= {f"body.{first.name}.juice_share": None, f"body.{last.name}.brix": last.brix}
    # Superheated steam is given by both its pressure and its temperature, so it cannot be solved for.
    return changes | {"product.brix" if left_out.startswith("steam") and case.steam.superheat else left_out: None}
