"""Plant logs, as historians and people write them."""
