"""The intermittency model: beside the other correlations, under shear, and with fewer nodes."""

from dataclasses import replace
from itertools import product

import numpy as np
from matplotlib.figure import Figure

from evidence_parts.layout import legend_below, markdown, panels
from idaes_filmevap.correlations import intermittency
from idaes_filmevap.correlations.heat_transfer import CORRELATIONS, chun_seban, intermittency_model
from idaes_filmevap.correlations.maths import gauss_nodes, invert

_NAMES = {
    "intermittency": "Intermittency",
    "nusselt": "Nusselt",
    "chun_seban": "Chun-Seban",
    "prost": "Prost",
}
# Reynolds and Prandtl numbers from thick juice to thin, and one beyond the model's range.
_JUICES = ((30, 150), (300, 15), (500, 7), (1100, 3.5), (2000, 2.5), (4000, 2), (8000, 2))


def heat_transfer_figure() -> Figure:
    titles = ("Pr 3.5, no shear", "Pr 30, no shear", "Intermittency, with shear")
    figure, row = panels(titles, "Film Reynolds number", "Nu", xscale="log", yscale="log", ylim=(0.05, 2.5))
    for axes, prandtl, highest in zip(row, (3.5, 30.0), (8000, 1000), strict=False):
        reynolds = np.geomspace(20, highest)
        for name, correlation in CORRELATIONS.items():
            axes.plot(reynolds, correlation(reynolds, prandtl, 0.0), label=_NAMES[name])
    shear = np.geomspace(0.1, 50)
    for (film, juice), style in zip((_JUICES[0], _JUICES[2], _JUICES[5]), (":", "--", "-."), strict=True):
        row[2].plot(shear, intermittency_model(film, juice, shear), f"C0{style}", label=f"Re {film:,}, Pr {juice}")
    row[2].set_xlabel("Scaled shear τ*")
    ticks = (0.05, 0.1, 0.2, 0.5, 1, 2)
    for axes in row:
        axes.set_yticks(ticks, map(str, ticks))
    return legend_below(figure, 4)


def heat_transfer_table() -> str:
    rows = []
    for reynolds, prandtl in _JUICES:
        still = [correlation(reynolds, prandtl, 0.0) for correlation in CORRELATIONS.values()]
        sheared = [intermittency_model(reynolds, prandtl, shear) for shear in (5.0, 50.0)]
        rows.append([f"{reynolds:,}", prandtl, *(f"{nusselt:.3f}" for nusselt in still + sheared)])
    names = [_NAMES[name] for name in CORRELATIONS]
    return markdown(["Re", "Pr", *names, "Intermittency, τ* = 5", "τ* = 50"], rows)


def _with_flipped_signs(reynolds: float, prandtl: float, signs: tuple[int, ...]) -> float:
    """The Nusselt number without shear. Inverting an argument of eq. 25 flips the sign of its exponent."""
    nodes, film = gauss_nodes(64), intermittency.solve(reynolds, prandtl, 0.0)
    film = replace(film, exponent=intermittency.damping_exponent(reynolds ** signs[0], prandtl ** signs[1], 0.0))
    carrying = invert(lambda d: replace(film, thickness=d).reynolds(nodes), reynolds, film.thickness)
    return replace(film, thickness=carrying).nusselt(nodes)


def signs_table() -> str:
    juices, rows = _JUICES[:5], []
    for signs in product((1, -1), repeat=2):
        ratios = [_with_flipped_signs(re, pr, signs) / chun_seban(re, pr, 0.0) for re, pr in juices]
        name = ", ".join("−" if sign > 0 else "+" for sign in signs) + (" (in use)" if signs == (1, 1) else "")
        rows.append([name, *(f"{ratio:.2f}" for ratio in ratios)])
    return markdown(["Signs on Re, Pr", *(f"Re {re:,}, Pr {pr}" for re, pr in juices)], rows)


def quadrature_table() -> str:
    juices = (*_JUICES, (300, 60), (1100, 15), (2000, 7), (4000, 4), (20000, 1.3))
    reynolds, prandtl, shear = np.array([(*j, shear) for j in juices for shear in (0, 1, 5, 20, 50)], float).T

    def nusselt(nodes: intermittency.Nodes) -> np.ndarray:
        return intermittency.solve(reynolds, prandtl, shear, nodes).nusselt(nodes)

    converged, limits, rows = nusselt(gauss_nodes(200)), (1100, 4000, 20000), []
    for count in (6, 8, 12, 16, 24):
        error = 100 * np.abs(nusselt(intermittency.film_nodes(count)) / converged - 1)
        name = f"{count} (in use)" if count == len(intermittency.NODES) else count
        rows.append([name, *(f"{error[reynolds <= limit].max():.3f} %" for limit in limits)])
    return markdown(["Nodes", *(f"To Re {limit:,}" for limit in limits)], rows)
