"""Published worked examples with given coefficients, beside what the model computes.

    python benchmarks/published.py

prints the table of docs/published.md.
"""

from typing import Any, NamedTuple

from idaes_filmevap.flowsheets import load_case, simulate


class Example(NamedTuple):
    case: dict[str, Any]
    steam_kg_h: float
    area_m2: float
    vapour_kg_h: tuple[float, ...]
    area_tolerance: float = 0.02


def _case(feed, brix, levels, u, heat_capacity, elevation=None, **plant) -> dict[str, Any]:
    """``levels`` holds the steam's and the condenser's temperature, and between them any of the vapours."""
    steam, *vapours, condenser = levels
    effects = [{"u": each} for each in u]
    for effect, vapour in zip(effects, vapours, strict=False):
        effect["vapour_temperature"] = vapour
    return {
        "feed": {"fluid": "sugar", "flow": feed[0], "brix": brix[0], "temperature": feed[1]},
        "product": {"brix": brix[1]},
        "steam": {"temperature": steam},
        "condenser": {"temperature": condenser},
        "properties": {"heat_capacity_kJ_kgK": heat_capacity}
        | ({"boiling_point_elevation_K": elevation} if elevation else {}),
        "plant": {"effects": len(u), **plant},
        "effect": effects,
    }


def _birkett(vapours, u, elevations, bleeds=()) -> dict[str, Any]:
    levels, u = [f"{t} degF" for t in (259, *vapours, 125)], [f"{each} Btu/(h*ft2*degF)" for each in u]
    case = _case(("200000 lb/h", "225 degF"), (12, 60), levels, u, [4.1717, -2.2986])
    for effect, elevation in zip(case["effect"], elevations, strict=True):
        effect["boiling_point_elevation"] = f"{elevation} degF"
    for effect, bleed in zip(case["effect"], bleeds, strict=False):
        effect["bleed"] = f"{bleed} lb/h"
    return case


def _textbook(flow, temperature, brix, levels, u, heat_capacity, elevation=(0,), **plant) -> dict[str, Any]:
    levels, u = [f"{t} degC" for t in levels], [f"{each} W/(m2*K)" for each in u]
    return _case((f"{flow} kg/h", f"{temperature} degC"), brix, levels, u, heat_capacity, list(elevation), **plant)


EXAMPLES = {
    "Birkett, case 1: cane triple": Example(
        _birkett((237, 208), (527, 385, 159), (2, 3, 15)), 24449.5, 1337.8, (22827.0, 24159.2, 25588.5)
    ),
    "Birkett, case 9: quadruple with bleeds": Example(
        _birkett((236, 217, 190), (481, 368, 265, 121), (2, 3, 6, 15), (40962, 22120)),
        37850.0,
        1881.3,
        (36067.4, 18175.9, 8740.3, 9591.2),
    ),
    "Birkett, case 11: quintuple": Example(
        _birkett((246, 233, 216, 191), (529, 456, 386, 289, 122), (2, 2, 3, 5, 15)),
        15033.4,
        2485.1,
        (12843.9, 13696.2, 14495.5, 15296.9, 16242.2),
    ),
    "Coulson and Richardson, 14.2A: triple": Example(
        _textbook(14400, 20.85, (10, 50), (120.85, 102.85, 85.85, 51.85), (3100, 2000, 1100), [4.18]),
        5890,
        195.4,
        (3568, 3834, 4118),
    ),
    "Kern, 14.3: backward triple": Example(
        _textbook(
            *(22679.6, 37.778, (10, 50), (117.778, 51.667), (2271.3, 1419.6, 993.7), [4.1868]),
            feed_order="backward",
            equal_areas=True,
        ),
        7643.0,
        418.0,
        (7008.0, 5987.4, 5148.3),
        area_tolerance=0.03,
    ),
    "Geankoplis, 8.4-1: single effect": Example(
        _textbook(9072, 37.85, (1, 1.5), (109.984, 99.974), (1704,), [4.14]), 4108, 149.3, (3024,)
    ),
    "Geankoplis, 8.5-1: sugar triple": Example(
        _textbook(
            *(22680, 26.7, (10, 50), (121.1, 51.67), (3123, 1987, 1136), [4.19, -2.35], (0, 1.78, 6.22)),
            equal_areas=True,
        ),
        8960,
        315.0,
        (5675, 6053, 6416),
    ),
}


def table_line(name: str, example: Example, result) -> str:
    steam, area = result.summary["steam_kg_h"], result.summary["total_area_m2"]
    worst = max((result.effects.vapour_kg_h / list(example.vapour_kg_h) - 1).tolist(), key=abs)
    return (
        f"| {name} | {example.steam_kg_h:,.0f} | {steam:,.0f} | {example.area_m2:,.1f} | {area:,.1f} | "
        f"{100 * abs(worst):.1f} % |"
    )


if __name__ == "__main__":
    for name, example in EXAMPLES.items():
        print(table_line(name, example, simulate(load_case(example.case))))
