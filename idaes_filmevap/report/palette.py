"""The colours of the diagrams and plots."""

INK, MUTED, RULE = "#1c2733", "#5b6875", "#d9dee3"
STEAM, JUICE, WATER, POWER, LOSS, ALARM = "#d9661f", "#1b7f5c", "#2f78b7", "#7b57a6", "#8a949e", "#b3261e"
EARTH, GOLD = "#6b4f2c", "#e3b23c"
FONTS = "Arial, Helvetica, 'Liberation Sans', sans-serif"


def tint(colour: str, strength: float) -> str:
    """The colour mixed with white: 0 is white, and 1 the colour itself."""
    return "#" + "".join(f"{round(255 - strength * (255 - part)):02x}" for part in bytes.fromhex(colour[1:]))
