"""Fit the water and steam equations to IAPWS-95, as CoolProp gives it, and rewrite their coefficients.

Run ``python tools/fit_water.py`` from the checkout. The forms are in ``correlations/water.py``.
"""

from pathlib import Path

import numpy as np
from CoolProp.CoolProp import PropsSI

R = 461.526
TARGET = Path(__file__).parents[1] / "idaes_filmevap" / "correlations" / "water_coefficients.py"
# Powers of reduced pressure and inverse temperature in the vapour's departure from an ideal gas.
DEPARTURE_POWERS = [(1, 3), (1, 6), (1, 10), (2, 8), (2, 14), (3, 20)]


def least_squares(columns: list[np.ndarray], values: np.ndarray) -> list[float]:
    return [float(f"{c:.10g}") for c in np.linalg.lstsq(np.column_stack(columns), values, rcond=None)[0]]


def powers(x: np.ndarray, degree: int) -> list[np.ndarray]:
    return [x**power for power in range(degree + 1)]


def fit_liquid() -> dict[str, list]:
    t = np.linspace(273.16, 503.15, 231)
    u, y = (t - 273.15) / 100, 300 / t - 1

    def saturated(name: str) -> np.ndarray:
        return PropsSI(name, "T", t, "Q", 0, "Water")

    return {
        "LOG_SATURATION_PRESSURE": least_squares(powers(y, 6), np.log(saturated("P"))),
        "LIQUID_ENTHALPY": least_squares(powers(u, 6), saturated("H")),
        "LIQUID_ENTROPY": least_squares(powers(u, 6), saturated("S")),
        "LIQUID_DENSITY": least_squares(powers(u, 5), saturated("D")),
        "LIQUID_CONDUCTIVITY": least_squares(powers(u, 4), saturated("L")),
        "LIQUID_LOG_VISCOSITY": least_squares(powers(y, 5), np.log(saturated("V"))),
    }


def fit_vapor() -> dict[str, list]:
    p, superheat = (
        grid.ravel() for grid in np.meshgrid(np.geomspace(700, 2.6e6, 80), np.linspace(0, 1, 25) ** 2 * 160)
    )
    t = PropsSI("T", "P", p, "Q", 1, "Water") + superheat + 1e-3
    h, s, rho, mu, k = (PropsSI(name, "T", t, "P", p, "Water") for name in "HSDVL")
    theta, pi = t / 500, p / 1e6
    zero, one = np.zeros_like(t), np.ones_like(t)
    # Each row holds one coefficient's share of h/RT, s/R and the compressibility factor. All three
    # come from one Gibbs energy, so a compressor sees consistent enthalpy and entropy.
    terms = [(1 / theta, zero, zero), (zero, one, zero), (one, np.log(theta), zero)]
    terms += [(theta ** (n - 1), n / (n - 1) * theta ** (n - 1), zero) for n in (2, 3)]
    for i, j in DEPARTURE_POWERS:
        term = pi**i * theta**-j
        terms.append((j * term, (j - 1) * term, i * term))
    gibbs = least_squares(
        [np.concatenate(term) for term in terms],
        np.concatenate([h / (R * t), s / R + np.log(pi), p / (rho * R * t) - 1]),
    )
    dense = [pi * theta**-4, pi * theta**-7, pi**2 * theta**-12]
    return {
        "VAPOR_IDEAL": gibbs[:5],
        "VAPOR_DEPARTURE": [(c, i, j) for c, (i, j) in zip(gibbs[5:], DEPARTURE_POWERS, strict=True)],
        "VAPOR_VISCOSITY": least_squares(powers(theta, 3) + dense, mu),
        "VAPOR_CONDUCTIVITY": least_squares(powers(theta, 3) + dense, k),
    }


if __name__ == "__main__":
    lines = ['"""Coefficients of the water and steam equations. Written by ``tools/fit_water.py``."""', ""]
    for name, values in (fit_liquid() | fit_vapor()).items():
        lines += [f"{name} = (", *(f"    {value!r}," for value in values), ")"]
    TARGET.write_text("\n".join(lines) + "\n")
