"""From a case to a solved IDAES model, and from that to a result."""
