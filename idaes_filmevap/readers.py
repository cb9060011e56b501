"""Reading a model's variables without importing Pyomo, which a case must not wait for."""

from collections.abc import Callable
from typing import Any, TypeAlias

from idaes_filmevap.correlations.maths import Number

Component: TypeAlias = Any
"""A Pyomo or IDAES block, port, variable or expression. Neither library ships usable types."""
Reader: TypeAlias = Callable[[Component], Number]
"""Turns a variable into a bare number: ``value_of`` gives its value, and ``si.unitless`` itself without its unit."""


def value_of(variable: Component) -> float:
    """A variable's present value. Code that takes this or ``si.unitless`` serves results and constraints alike."""
    return variable.value
