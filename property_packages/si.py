"""The bridge between Pyomo components, which carry SI units, and correlations, which take bare numbers."""

from typing import Any

from pyomo.environ import units as _units

from idaes_filmevap.correlations.maths import Number


def _unit(expression: Any) -> Any:
    """One leaf in place of a product of units, which keeps expression trees short."""
    return _units.get_units(expression)


K, PA, M, S, W, KG, J, MOL = (getattr(_units, name) for name in ("K", "Pa", "m", "s", "W", "kg", "J", "mol"))
NONE = _units.dimensionless
M2 = _unit(M**2)
M3 = _unit(M**3)
M_S = _unit(M / S)
M_S2 = _unit(M / S**2)
KG_S = _unit(KG / S)
KG_M3 = _unit(KG / M**3)
KG_MS = _unit(KG / M / S)
KG_MOL = _unit(KG / MOL)
J_KG = _unit(J / KG)
J_KGK = _unit(J / KG / K)
N_M = _unit(_units.N / M)
PA_S = _unit(PA * S)
W_M2 = _unit(W / M**2)
W_MK = _unit(W / M / K)
W_M2K = _unit(W / M**2 / K)
M2K_W = _unit(M**2 * K / W)


def unitless(variable: Any) -> Number:
    """A variable without its unit."""
    unit = variable.get_units()
    return variable if unit is None or unit == NONE else variable / unit


def guess(variable: Any, value: float) -> None:
    """Give a start value to a variable that the user has not fixed."""
    if not variable.fixed:
        variable.set_value(float(value), skip_validation=True)
