"""The evaporator against an adaptive integration of one tube, and on coarser and finer grids."""

from functools import cache

from tube_model import solve_model
from tube_ode import TUBES, integrate

from evidence_parts.layout import deviation, markdown
from idaes_filmevap.defaults import DEFAULT_ELEMENTS

_integrate, _solve_model = cache(integrate), cache(solve_model)


def tubes_table() -> str:
    rows = [
        [
            name,
            f"{tube.juice.name}, {tube.feed_kg_h} kg/h, {tube.brix} Brix, {tube.feed_celsius} °C",
            f"{tube.steam_celsius} / {tube.vapor_celsius}",
            f"{1e3 * tube.diameter:g} mm × {tube.length:g} m",
            f"{1e3 * tube.fouling:g}",
            f"{tube.recirculation:g}",
        ]
        for name, tube in TUBES.items()
    ]
    return markdown(["Tube", "Feed", "Steam / vapour, °C", "Size", "Fouling, m²·K/kW", "Recirculation"], rows)


def ode_table() -> str:
    rows = []
    for name, tube in TUBES.items():
        ode, model = _integrate(tube), _solve_model(tube, elements=DEFAULT_ELEMENTS)
        duty = f"{ode.duty / 1e3:.3f}", deviation(model.duty, ode.duty, 3)
        vapor = f"{ode.vapor_kg_h:.3f}", deviation(model.vapor_kg_h, ode.vapor_kg_h, 3)
        rows.append([name, *duty, *vapor, f"{ode.pressure_drop:.1f}", f"{model.pressure_drop:.1f}"])
    header = [
        "Tube",
        "ODE duty, kW",
        "Model",
        "ODE vapour, kg/h",
        "Model",
        "ODE pressure drop, Pa",
        "Model, Pa",
    ]
    return markdown(header, rows)


def grid_table() -> str:
    grids, rows = sorted({1, 2, DEFAULT_ELEMENTS, 6, 12}), []
    for name, tube in TUBES.items():
        vapors = (_solve_model(tube, elements=elements).vapor_kg_h for elements in grids)
        rows.append([name, *(deviation(vapor, _integrate(tube).vapor_kg_h, 3) for vapor in vapors)])
    return markdown(["Elements", *(f"{n} (default)" if n == DEFAULT_ELEMENTS else n for n in grids)], rows)
