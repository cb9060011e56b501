"""A first guess of a plant in plain floats: a kg of steam raises a kg of vapour, across equal differences."""

from itertools import accumulate, pairwise

from idaes_filmevap.case.case import Case
from idaes_filmevap.case.feasibility import elevation
from idaes_filmevap.correlations import water
from idaes_filmevap.correlations.juices import HIGHEST_SOLIDS_FRACTION

LATENT_HEAT = 2.3e6
_USUAL_DIFFERENCE = 8.0
_LEVEL_RANGE = (290.0, 480.0)


class RoughBalance:
    """Lists have one item for each effect, in steam order; ``levels`` starts with the steam."""

    def __init__(self, case: Case) -> None:
        self.case, self.count = case, case.plant.effects
        feed = case.feed.brix / 100
        # Most of the way to dryness: a plant that is rated for its Brix is nearer that than its feed.
        self.product_solids = (case.product.brix or 0) / 100 or feed / (1 - 0.7 * (1 - feed / HIGHEST_SOLIDS_FRACTION))
        self.evaporated_share = 1 - feed / self.product_solids
        # Each effect makes what the one before it made, less what was taken from that.
        self._shortfalls = list(accumulate((_taken(case, n) for n in range(1, self.count)), initial=0.0))
        self._distribute([1.0] * self.count)
        self.feed_flow = case.feed.flow or self._capacity()
        evaporation = self.feed_flow * self.evaporated_share
        first = (evaporation + sum(self._shortfalls)) / self.count
        self.vapours = [max(first - shortfall, 0.05 * evaporation / self.count) for shortfall in self._shortfalls]
        self._distribute(self.vapours)

    def elevations(self, vapours: list[float]) -> list[float]:
        return [elevation(self.case, n, w, t) for n, (w, t) in enumerate(zip(self.solids, vapours, strict=True), 1)]

    def _losses(self, vapours: list[float]) -> list[float]:
        return with_line_losses(self.case, self.elevations(vapours))

    def _distribute(self, weights: list[float]) -> None:
        """The solids, coefficients and temperatures for an evaporation that is shared by these weights."""
        case, path = self.case, self.case.path
        done = dict(zip(path, accumulate(weights[n - 1] / sum(weights) for n in path), strict=True))
        shares = [1.0 if case.is_parallel else done[n] for n in range(1, self.count + 1)]
        self.solids = [case.feed.brix / 100 / (1 - share * self.evaporated_share) for share in shares]
        self.coefficients = [effect.u or 2000 - 1900 * w for effect, w in zip(case.effects, self.solids, strict=True)]
        self.levels = spread_levels(case, self._losses([350.0] * self.count), [1.0] * self.count)
        self.levels = spread_levels(case, self._losses(self.levels[1:]), [1.0] * self.count)

    def _capacity(self) -> float:
        areas = [area for effect in self.case.effects if (area := effect.given_area)]
        difference = max(self.levels[0] - self.levels[-1] - sum(self._losses(self.levels[1:])), 0.1)
        duty = difference * sum(areas) / len(areas) / sum(1 / u for u in self.coefficients)
        for_bleeds = 1.3 * sum(n * _taken(self.case, n) for n in range(1, self.count + 1))
        return max(self.count * duty / LATENT_HEAT, for_bleeds) / self.evaporated_share


def _taken(case: Case, level: int) -> float:
    """kg/s that the bleed and the users of known duty take from a vapour."""
    users = [user.flow or (user.duty or 0.0) / LATENT_HEAT for user in case.user if user.vapour == level]
    return (case.effects[level - 1].bleed or 0.0) + sum(users)


def with_line_losses(case: Case, elevations: list[float]) -> list[float]:
    """K lost between each vapour and the one before it, apart from what drives the heat."""
    lines = [0.0, *(effect.line_loss or 0.0 for effect in case.effects[:-1])]
    return [elevation + line for elevation, line in zip(elevations, lines, strict=True)]


def spread_levels(case: Case, losses: list[float], weights: list[float]) -> list[float]:
    """Saturation temperatures that share what the losses leave among the effects, by weight."""
    levels = dict(enumerate(case.levels))
    known = [n for n, level in levels.items() if level is not None]
    result: dict[int, float] = {n: levels[n] or 0.0 for n in known}
    for hot, cold in pairwise(known):
        span, lost = result[hot] - result[cold], sum(losses[hot:cold])
        shrink = min(1.0, 0.98 * span / max(lost, 1e-9))
        for n in range(hot + 1, cold):
            share = weights[n - 1] / sum(weights[hot:cold])
            result[n] = result[n - 1] - shrink * losses[n - 1] - share * (span - shrink * lost)
    lowest = max(_LEVEL_RANGE[0], (case.cooling_water_temperature or 0) + 10)
    for n in range(known[-1] + 1, len(levels)):
        room = max(result[n - 1] - lowest, 1.0) / (len(levels) - n)
        result[n] = result[n - 1] - min(losses[n - 1] + _USUAL_DIFFERENCE, room)
    highest = _LEVEL_RANGE[1]
    if case.thermocompressor:
        highest = min(highest, water.saturation_temperature(case.thermocompressor.motive_pressure) - 15)
    for n in reversed(range(known[0])):
        room = max(highest - result[n + 1], 1.0) / (n + 1)
        result[n] = result[n + 1] + min(losses[n] + _USUAL_DIFFERENCE, room)
    return [result[n] for n in levels]
