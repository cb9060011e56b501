"""Alternatives against a base case."""
