"""Small plants for the tests of the studies."""

import tomllib

from idaes_filmevap.flowsheets import load_case

# With no elevation and the feed at its boiling point, the duty is nearly all latent heat.
SINGLE = """
[feed]
fluid = "sugar"
flow = "10 t/h"
brix = 10
temperature = "100 degC"
[product]
brix = 50
[steam]
temperature = "120 degC"
[condenser]
temperature = "100 degC"
[plant]
effects = 1
[[effect]]
u = "2000 W/(m2*K)"
boiling_point_elevation = "0 K"
"""

DOUBLE = """
[feed]
fluid = "sugar"
flow = "50 t/h"
brix = 15
temperature = "100 degC"
[product]
brix = 45
[steam]
temperature = "120 degC"
[condenser]
temperature = "80 degC"
[plant]
effects = 2
equal_areas = true
[tubes]
inner_diameter = "33 mm"
wall_thickness = "1.5 mm"
length = "9 m"
[model]
elements = 2
"""


def parsed(text, changes=None):
    """The case that a file of this text would give."""
    return load_case(tomllib.loads(text), changes)
