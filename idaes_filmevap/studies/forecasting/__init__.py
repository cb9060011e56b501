"""A plant as it fouls, and when to clean it."""
