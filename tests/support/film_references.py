"""Published fits against which the film is checked, for the tests and the evidence page."""

from itertools import product

WILKE_POINTS = [(re, pr) for re, pr in product((100, 300, 1000, 2000, 4000), (5.4, 15, 50, 200)) if re * pr**0.5 < 2e4]
"""Reynolds and Prandtl numbers within his range, without the fast and viscous films that no tube holds."""


def wilke(reynolds, prandtl):
    """Wilke's (1962) fits for heated films, taken at third hand. They hold for Prandtl numbers of 5.4 to 210."""
    if reynolds < 2460 * prandtl**-0.646:
        return 2.07 * reynolds ** (-1 / 3)
    if reynolds < 1600:
        return 0.0323 * reynolds**0.2 * prandtl**0.344
    if reynolds < 3200:
        return 0.00102 * reynolds ** (2 / 3) * prandtl**0.344
    return 0.00871 * reynolds**0.4 * prandtl**0.344
