"""CasADi's IPOPT as a Pyomo solver."""
