"""Redraw the figures and tables of docs/evidence.md.

Run ``python tools/evidence.py`` from a checkout that has the test extras installed. Each table
replaces what stands between ``<!-- table: NAME -->`` and ``<!-- end -->``.
"""

import logging
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# The page shows the comparisons that the tests make, so it takes their oracles.
sys.path.append(str(ROOT / "tests" / "support"))

from evidence_parts import film, hydraulics, plausibility, properties, tube  # noqa: E402

FIGURES = {
    "friction": hydraulics.friction_figure,
    "friction-air-water": hydraulics.air_water_figure,
    "thickness": hydraulics.thickness_figure,
    "annular": hydraulics.annular_figure,
    "heat-transfer": film.heat_transfer_figure,
}
TABLES = {
    "air-water": hydraulics.air_water_table,
    "annular": hydraulics.annular_table,
    "heat-transfer": film.heat_transfer_table,
    "signs": film.signs_table,
    "heating": plausibility.heating_table,
    "coefficients": plausibility.coefficients_table,
    "prost": plausibility.prost_table,
    "wetting": plausibility.wetting_table,
    "quadrature": film.quadrature_table,
    "water": properties.water_table,
    "juices": properties.juice_table,
    "tubes": tube.tubes_table,
    "ode": tube.ode_table,
    "grid": tube.grid_table,
}


def redraw(docs: Path) -> None:
    """Rewrite the figures, and the tables in the page."""
    for name, draw in FIGURES.items():
        draw().savefig(docs / "figures" / f"{name}.png", dpi=90)
    page = docs / "evidence.md"
    text = re.sub(
        r"(<!-- table: (\S+) -->\n).*?(<!-- end -->)",
        lambda match: f"{match[1]}\n{TABLES[match[2]]()}\n\n{match[3]}",
        page.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )
    page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    logging.disable(logging.WARNING)  # Some tubes leave a correlation's range on purpose.
    redraw(ROOT / "docs")
