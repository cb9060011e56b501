"""A user's own fluid, in a module that a worker process can import."""

from dataclasses import dataclass

from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.juices import Juice
from idaes_filmevap.correlations.maths import exp, log


@dataclass(frozen=True, kw_only=True)
class Syrup(Juice):
    name = "Thick syrup"
    thickening: float = 4.0

    def viscosity(self, w, temperature):
        return water.liquid_viscosity(temperature) * exp(self.thickening * w)

    def log_water_activity(self, w, temperature):
        return log(1 - self.solids_mole_fraction(w))
