"""The film of the heating zone. The heat stays in it, so its coefficient is Lyon's integral and not the boiling one.

No vapour moves there, so the film has no shear. The eddy viscosities are variables because the integral uses each of
them a dozen times, which an NL file would otherwise spell out.
"""

from collections.abc import Sequence

import numpy as np
from pyomo.core.base.block import BlockData
from pyomo.environ import Constraint, RangeSet, Var

from idaes_filmevap.correlations import intermittency
from idaes_filmevap.correlations.intermittency import NODES, TurbulentFilm
from idaes_filmevap.property_packages.si import guess
from idaes_filmevap.unit_models.evaporator.axial_grid import HEATING_POSITIONS
from idaes_filmevap.unit_models.evaporator.local_film import LocalFilm

_POINTS = len(HEATING_POSITIONS)


def add_heating_film(tube: BlockData, films: Sequence[LocalFilm]) -> None:
    """Add ``heating_nusselt`` at each point of the heating zone, the last of which is the first boiling point."""
    tube.heating_film_points, tube.film_nodes = points, nodes = RangeSet(0, _POINTS - 1), RangeSet(0, len(NODES) - 1)
    bounds = (2e-3, intermittency.THICKEST_STILL_FILM)
    tube.heating_thickness = Var(
        points, initialize=1.0, bounds=bounds, doc="Thickness of the film in the heating zone, in viscous lengths"
    )
    tube.heating_eddy_viscosity = Var(
        points,
        nodes,
        initialize=0.0,
        bounds=(-0.5, 1e3),
        doc="Eddy viscosity over molecular viscosity, across the film in the heating zone",
    )
    tube.heating_nusselt = Var(
        points,
        initialize=1.0,
        bounds=(1e-4, None),
        doc="Nusselt number of the film in the heating zone, to the bulk temperature",
    )

    still = [intermittency.still_film(tube.heating_thickness[i], films[i].reynolds, films[i].prandtl) for i in points]
    tube.heating_eddy_viscosity_eqn = Constraint(
        points,
        nodes,
        rule=lambda b, i, k: b.heating_eddy_viscosity[i, k] == still[i].eddy_viscosity(NODES[k][0]),
        doc="The eddy viscosity in the heating zone is the intermittency model's, without shear",
    )
    known = [
        still[i].with_eddies({eta: tube.heating_eddy_viscosity[i, k] for k, (eta, _) in enumerate(NODES)})
        for i in points
    ]
    tube.heating_thickness_eqn = Constraint(
        points,
        rule=lambda b, i: films[i].reynolds == known[i].reynolds(),
        doc="The film in the heating zone is as thick as its flow needs",
    )
    tube.heating_nusselt_eqn = Constraint(
        points,
        rule=lambda b, i: b.heating_nusselt[i] == known[i].heating_nusselt(),
        doc="The Nusselt number in the heating zone is Lyon's integral across the film",
    )


def solve_heating_film(film: LocalFilm) -> TurbulentFilm:
    """The same, from a film in arrays that have a row for each tube."""
    reynolds, prandtl = film.reynolds[:, :_POINTS], film.prandtl[:, :_POINTS]
    return intermittency.solve(reynolds, prandtl, np.zeros_like(reynolds))


def start_heating_films(tubes: Sequence[BlockData], solved: TurbulentFilm) -> None:
    """Give the tubes' variables the values of such a film."""
    eddies, nusselt = solved.eddy_viscosity(np.array(NODES)[:, :1, None]), solved.heating_nusselt()
    for row, tube in enumerate(tubes):
        for i in range(_POINTS):
            guess(tube.heating_thickness[i], solved.thickness[row, i])
            guess(tube.heating_nusselt[i], nusselt[row, i])
            for k in range(len(NODES)):
                guess(tube.heating_eddy_viscosity[i, k], eddies[k, row, i])
