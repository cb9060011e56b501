"""A solved plant as plain data."""
