"""The best effect count and design."""
