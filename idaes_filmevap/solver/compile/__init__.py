"""Pyomo expressions as CasADi functions."""
