"""The falling-film evaporator: the unit, its tubes and its initialiser."""
