"""One plant under each heat-transfer correlation."""
