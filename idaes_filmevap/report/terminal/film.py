"""One point of a film, as a terminal table and as a figure of the profiles across it."""

import os
from pathlib import Path

from rich.console import Console
from rich.table import Table

from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.output import check_writable, whole_file
from idaes_filmevap.report.terminal.printing import print_findings, print_text
from idaes_filmevap.studies.film_result import FilmPoint

_FORMATS = (".png", ".svg", ".pdf")

# Label, result key and unit. A key that holds a dictionary gives one row for each correlation.
_SECTIONS = (
    (
        ("Pressure", "pressure_kPa", "kPa"),
        ("Boiling-point elevation", "boiling_point_elevation_K", "K"),
        ("Density", "density_kg_m3", "kg/m3"),
        ("Viscosity", "viscosity_mPa_s", "mPa s"),
        ("Heat capacity", "heat_capacity_kJ_kgK", "kJ/(kg K)"),
        ("Conductivity", "conductivity_W_mK", "W/(m K)"),
        ("Surface tension", "surface_tension_mN_m", "mN/m"),
        ("Vapour density", "vapour_density_kg_m3", "kg/m3"),
    ),
    (
        ("Reynolds number", "reynolds", ""),
        ("Prandtl number", "prandtl", ""),
        ("Structure", "structure", ""),
        ("Thickness", "thicknesses_mm", "mm"),
    ),
    (
        ("Vapour Reynolds number", "vapour_reynolds", ""),
        ("Friction regime", "regime", ""),
        ("Friction factor", "friction_factors", ""),
        ("Shear", "shear_Pa", "Pa"),
    ),
    (
        ("Nusselt number", "nusselt", ""),
        ("Nusselt number when only heated", "heating_nusselt", ""),
        ("Film coefficient", "heat_transfer_coefficients_W_m2K", "W/(m2 K)"),
    ),
    (
        ("Contact angle", "contact_angle_deg", "deg"),
        ("Minimum wetting rate", "minimum_wetting_rates_kg_m_s", "kg/(m s)"),
        ("Wetting margin", "wetting_margin_kg_m_s", "kg/(m s)"),
        ("Heat flux", "heat_flux_kW_m2", "kW/m2"),
        ("Wall superheat", "wall_superheat_K", "K"),
        ("Bubbles possible above", "bubble_superheat_K", "K"),
        ("Bubble margin", "bubble_margin_K", "K"),
    ),
)
_PANELS = {
    "intermittency": "Intermittency γ",
    "eddy_viscosity": "Eddy over molecular viscosity",
    "velocity": "Velocity, m/s",
    "superheat": "Temperature above the surface, K",
}


def print_film(point: FilmPoint) -> None:
    """Print the table, and the warnings under it."""
    print_text(_title(point), "bold")
    Console().print(_table(point))
    print_findings(point.findings)


def check_plot_path(path: str | os.PathLike[str]) -> None:
    """Refuse a file that cannot take the figure."""
    if Path(path).suffix.lower() not in _FORMATS:
        raise CaseError(f"{path} cannot hold the plot; end its name with one of {', '.join(_FORMATS)}")
    check_writable(path)


def plot_film(point: FilmPoint, path: str | os.PathLike[str]) -> None:
    """Draw the profiles across the film into a PNG, SVG or PDF file."""
    # Matplotlib and SciPy take a second to load, which the table alone should not wait for.
    from matplotlib.figure import Figure

    from idaes_filmevap.studies.film_profiles import film_profiles

    check_plot_path(path)
    profiles = film_profiles(point)
    figure = Figure(figsize=(9, 6.5), layout="constrained")
    numbers = f"Re {_shown(point.reynolds)}, Pr {_shown(point.prandtl)}, τ* {_shown(point.scaled_shear)}"
    figure.suptitle(f"{_title(point)}\n{numbers}, {point.heat_flux / 1e3:g} kW/m²")
    for axes, (field, label) in zip(figure.subplots(2, 2).flat, _PANELS.items(), strict=True):
        for (model, profile), style in zip(profiles.items(), ("-", "--", ":"), strict=True):
            axes.plot(1e3 * profile.distance, getattr(profile, field), style, label=f"{model} model")
        axes.set(xlabel="Distance from the wall, mm", ylabel=label)
        axes.grid(alpha=0.3)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    with whole_file(path) as scratch:
        figure.savefig(scratch, dpi=110)


def _title(point: FilmPoint) -> str:
    return (
        "{fluid}, {brix:g} Brix, {temperature_C:.4g} degC, {wetting_rate_kg_m_s:.3g} kg/(m s), "
        "{diameter_mm:.3g} mm tube, vapour at {vapour_velocity_m_s:.3g} m/s"
    ).format(**point.to_dict())


def _table(point: FilmPoint) -> Table:
    result = point.to_dict()
    in_use = {
        "thicknesses_mm": point.chosen["thickness"],
        "friction_factors": point.chosen["friction"],
        "heat_transfer_coefficients_W_m2K": point.chosen["heat_transfer"],
        "minimum_wetting_rates_kg_m_s": "hartley_murgatroyd",
    }
    table = Table(
        "Quantity",
        "Correlation",
        "Value",
        "Unit",
        caption="* in use. rolling_layers is an untested hypothesis, and morison holds for angles of 64 to 98 deg",
        caption_justify="left",
    )
    table.columns[2].justify = "right"
    for section in _SECTIONS:
        for label, key, unit in section:
            values = result[key] if key in in_use else {"": result[key]}
            for row, (name, value) in enumerate(values.items()):
                mark = " *" if name == in_use.get(key) else ""
                table.add_row("" if row else label, name + mark, _shown(value), unit)
        table.add_section()
    return table


def _shown(value: str | float) -> str:
    if isinstance(value, str):
        return value
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:#.3g}"
