"""The case: its schema, reading and saving, overrides and checks. Nothing here imports IDAES."""
