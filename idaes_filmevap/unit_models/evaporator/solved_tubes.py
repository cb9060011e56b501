"""The solved insides of several tubes, as plain arrays that no longer depend on the model."""

from collections.abc import Sequence

import numpy as np

from idaes_filmevap.correlations.ranges import film_departures
from idaes_filmevap.readers import Component, value_of
from idaes_filmevap.solver.internals import values_of
from idaes_filmevap.unit_models.evaporator.local_film import LocalFilm, TubeConditions


class SolvedTubes:
    """Tubes that share their fluid, their correlations and their grid, as those of one plant do.

    An array has a row for each tube, and a column for each axial point from the top down. NumPy takes as long for one
    tube as for ten, so whatever every result needs is worked out here, for all of them at once.
    """

    def __init__(self, tubes: Sequence[Component]) -> None:
        first = tubes[0]
        self.grid, self.correlation_names = first.grid, first.correlation_names
        self.film = film = _present_film(tubes)
        self.heating_length = _column([tube.heating_length for tube in tubes])
        self.boiling_length = _column([tube.boiling_length for tube in tubes])
        self.length: np.ndarray = self.grid.lengths(self.heating_length, self.boiling_length)
        """The length of tube that each point stands for."""
        self.length_share = self.length / (self.heating_length + self.boiling_length)
        self.fouling_resistance = [tube.unit.fouling_resistance.value for tube in tubes]
        self.shell_resistance = [tube.shell_resistance.value for tube in tubes]
        self.minimum_wetting_rate = [tube.unit.least_wetting_rate(tube.index(), value_of) for tube in tubes]
        self.mean_log_pressure = self._mean(np.log(film.pressure))
        self.mean_film_difference = self._mean(film.heat_flux * film.film_resistance)
        self.departures = film_departures(
            film.tube.fluid,
            film,
            w=film.solids_fraction,
            temperature=film.temperature,
            pressure=film.pressure,
            reynolds=film.reynolds,
            prandtl=film.prandtl,
            **self.correlation_names,
        )

    def film_of(self, row: int) -> LocalFilm:
        """The film of one tube, with a value for each point."""
        fluid, correlations, *columns = self.film.tube
        conditions = TubeConditions(fluid, correlations, *(float(column[row, 0]) for column in columns))
        return LocalFilm(
            conditions, **{name: values[row] for name, values in vars(self.film).items() if name != "tube"}
        )

    def _mean(self, values: np.ndarray) -> list[float]:
        """Average over each tube's surface."""
        return (self.length_share * values).sum(axis=1).tolist()


def _column(variables: Sequence[Component]) -> np.ndarray:
    return values_of(variables)[:, None]


def present_conditions(tubes: Sequence[Component]) -> TubeConditions:
    """Read what is the same at every height, as a column with a row for each tube."""
    fluid = tubes[0].unit.config.property_package.numeric_fluid
    columns = np.array([values_of(tube.condition_variables) for tube in tubes]).T[:, :, None]
    return TubeConditions.of(fluid, tubes[0].correlations, *columns)


def _present_film(tubes: Sequence[Component]) -> LocalFilm:
    names = tubes[0].local_names
    local = np.array([values_of(tube.local_variables) for tube in tubes]).reshape(len(tubes), len(names), -1)
    # Every quantity is known, and a user's correlations might not survive being sent to another process.
    conditions = present_conditions(tubes)._replace(correlations=None)  # type: ignore[arg-type]
    return LocalFilm(conditions, **dict(zip(names, local.swapaxes(0, 1).copy(), strict=True)))
