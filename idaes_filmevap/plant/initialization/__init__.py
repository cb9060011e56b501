"""Start values for a whole plant."""
