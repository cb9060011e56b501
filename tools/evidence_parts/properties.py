"""Water against IAPWS-95, and the juices against handbook rows."""

from handbook import APPLE_BLEND_AT_20, SUCROSE_AT_20, WARM_SUCROSE_VISCOSITY
from water_oracle import agreements

from evidence_parts.layout import deviation, markdown
from idaes_filmevap.correlations.juices import AppleJuice, Juice, SugarSolution
from idaes_filmevap.correlations.maths import ZERO_CELSIUS


def water_table() -> str:
    rows = [
        [name, f"{float(f'{error:.2g}'):g}", tolerance, unit] for name, (error, tolerance, unit) in agreements().items()
    ]
    return markdown(["Property", "Largest error", "Tested to", "Unit"], rows)


def _juice_row(juice: Juice, brix: float, celsius: float, density: float | None, viscosity: float) -> list[str]:
    state = brix / 100, celsius + ZERO_CELSIUS
    densities = [f"{density:.1f}", deviation(juice.density(*state), density)] if density else ["", ""]
    viscosities = [f"{viscosity:.4g}", deviation(1e3 * juice.viscosity(*state), viscosity, 1)]
    return [f"{juice.name}, {brix} Brix, {celsius} °C", *densities, *viscosities]


def juice_table() -> str:
    rows = [
        *(_juice_row(SugarSolution(), brix, 20, rho, mu) for brix, rho, mu in SUCROSE_AT_20),
        *(_juice_row(SugarSolution(), brix, t, None, mu) for brix, t, mu in WARM_SUCROSE_VISCOSITY),
        *(_juice_row(AppleJuice(), brix, 20, rho, mu) for brix, rho, mu in APPLE_BLEND_AT_20),
    ]
    return markdown(["Fluid", "Handbook density, kg/m³", "Model", "Handbook viscosity, mPa·s", "Model"], rows)
