"""The figures and tables that ``tools/evidence.py`` puts into docs/evidence.md."""
