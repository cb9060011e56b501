"""The solved inside of one tube: its table, and what follows from it."""

import math
from functools import cached_property

import numpy as np
import pandas as pd

from idaes_filmevap.correlations import film_limits, heat_transfer, regimes, water
from idaes_filmevap.correlations.friction import AnnularFlow
from idaes_filmevap.correlations.maths import ZERO_CELSIUS
from idaes_filmevap.correlations.ranges import Departure, messages
from idaes_filmevap.readers import Component
from idaes_filmevap.unit_models.evaporator.axial_grid import FIRST_BOILING_POINT
from idaes_filmevap.unit_models.evaporator.local_film import LocalFilm
from idaes_filmevap.unit_models.evaporator.solved_tubes import SolvedTubes

# A heating zone shorter than this share of the tube is only the rounding of a corner.
_SHORTEST_HEATING_ZONE = 1e-4


class TubeProfile:
    """One of some solved tubes. Every array has one value for each axial point, from the top down."""

    def __init__(self, tubes: SolvedTubes, row: int) -> None:
        self._tubes, self._row = tubes, row
        self.fouling_resistance: float = tubes.fouling_resistance[row]
        self.shell_resistance: float = tubes.shell_resistance[row]
        self.minimum_wetting_rate: float = tubes.minimum_wetting_rate[row]
        self.foot_wetting_rate = float(tubes.film.wetting_rate[row, -1])
        self.foot_prandtl = float(tubes.film.prandtl[row, -1])
        self.foot_pressure = float(tubes.film.pressure[row, -1])
        self.mean_film_difference = tubes.mean_film_difference[row]
        """K across the film."""

    @classmethod
    def of(cls, tube: Component) -> "TubeProfile":
        """Read one tube of a solved model."""
        return cls(SolvedTubes([tube]), 0)

    @cached_property
    def film(self) -> LocalFilm:
        return self._tubes.film_of(self._row)

    @cached_property
    def position(self) -> np.ndarray:
        tubes = self._tubes
        return tubes.grid.positions(tubes.heating_length[self._row], tubes.boiling_length[self._row])

    @property
    def length_share(self) -> np.ndarray:
        """Each point's weight in a mean over the surface."""
        return self._tubes.length_share[self._row]

    @property
    def mean_saturation_temperature(self) -> float:
        """K. It is so nearly linear in the logarithm of the pressure that the mean of that gives it."""
        return water.saturation_temperature(math.exp(self._tubes.mean_log_pressure[self._row]))

    @property
    def wall_resistance(self) -> float:
        return self.film.tube.outer_resistance - self.fouling_resistance - self.shell_resistance

    def bubble_margin(self) -> np.ndarray:
        """K by which the wall stays below the least superheat that can raise bubbles."""
        film = self.film
        flux = np.maximum(film.heat_flux, 0.0)
        onset = film_limits.davis_anderson(
            flux, film.temperature, film.surface_tension, film.therm_cond, film.dens_mass_vapor
        )
        subcooling = np.maximum(film.temperature[FIRST_BOILING_POINT] - film.temperature, 0.0)
        subcooling[FIRST_BOILING_POINT:] = 0.0
        return onset + subcooling - flux * film.film_resistance

    def mean_coefficients(self) -> dict[str, float]:
        """W/(m2 K): the mean overall coefficient that each heat-transfer correlation gives for this same flow."""
        film, means = self.film, {}
        is_boiling = np.arange(len(self.position)) >= FIRST_BOILING_POINT
        for name, correlation in heat_transfer.CORRELATIONS.items():
            nusselt = np.where(is_boiling, correlation(film.reynolds, film.prandtl, film.scaled_shear), film.nusselt)
            means[name] = float(self.length_share @ (1 / (film.resistance_at(nusselt) + film.tube.outer_resistance)))
        return means

    def departures(self) -> list[Departure]:
        """Where the film leaves the range of its fluid or of a correlation."""
        return [departure for departure in self._tubes.departures if departure.row == self._row]

    def wetting_warning(self) -> str | None:
        """Say so if the film is too thin to wet the tube."""
        rate = self.foot_wetting_rate
        # The allowance keeps a design that sits exactly on the limit from warning.
        if rate >= self.minimum_wetting_rate * (1 - 1e-5):
            return None
        return (
            f"wetting rate {rate:.3g} kg/(m*s) at the tube foot is below the minimum of "
            f"{self.minimum_wetting_rate:.3g}; recirculate, or use passes or fewer and longer tubes"
        )

    def warnings(self) -> list[str]:
        """Both of these, as texts."""
        dry = self.wetting_warning()
        return ([dry] if dry else []) + messages(self.departures())

    def frame(self) -> pd.DataFrame:
        """One row for each point, with the unit in each column's name."""
        film = self.film
        brix = 100 * film.solids_fraction
        flows = (AnnularFlow(*point) for point in zip(*np.broadcast_arrays(*film.annular_flow), strict=True))
        table = pd.DataFrame(
            {
                "position_m": self.position,
                "zone": np.where(np.arange(len(brix)) < FIRST_BOILING_POINT, "heating", "boiling"),
                "brix": brix,
                "temperature_C": film.temperature - ZERO_CELSIUS,
                "saturation_temperature_C": water.saturation_temperature(film.pressure) - ZERO_CELSIUS,
                "pressure_kPa": film.pressure / 1e3,
                "vapour_kg_h": film.flow_mass_vapor * 3600,
                "vapour_velocity_m_s": film.velocity,
                "wetting_rate_kg_m_s": film.wetting_rate,
                "viscosity_mPa_s": film.visc_d * 1e3,
                "reynolds": film.reynolds,
                "prandtl": film.prandtl,
                "thickness_mm": film.film_thickness * 1e3,
                "friction_factor": film.friction_factor,
                "shear_Pa": film.interfacial_shear,
                "nusselt": film.nusselt,
                "film_coefficient_W_m2K": 1 / film.film_resistance,
                "u_W_m2K": film.heat_transfer_coefficient,
                "heat_flux_W_m2": film.heat_flux,
                "bubble_margin_K": self.bubble_margin(),
                "structure": list(map(regimes.film_structure, brix, film.visc_k, film.reynolds)),
                "regime": list(map(regimes.friction_regime, flows)),
            }
        )
        if self.position[FIRST_BOILING_POINT] < _SHORTEST_HEATING_ZONE * self.position[-1]:
            table = table.iloc[FIRST_BOILING_POINT:].reset_index(drop=True)
            table.loc[0, "position_m"] = 0.0
        return table
