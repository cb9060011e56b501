"""Plain functions of floats, arrays or Pyomo expressions, in SI units. Nothing here imports IDAES."""
