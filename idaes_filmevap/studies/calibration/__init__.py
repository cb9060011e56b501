"""Fitting each effect's fouling to a plant's log. It starts at ``study.py``."""
