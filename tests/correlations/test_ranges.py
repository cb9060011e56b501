"""The warnings that a film has left the range of a fluid or a correlation."""

import numpy as np
import pytest

from idaes_filmevap.correlations.friction import AnnularFlow
from idaes_filmevap.correlations.juices import AppleJuice, SugarSolution
from idaes_filmevap.correlations.ranges import film_departures, juice_departures, messages

FLOW = AnnularFlow(0.033, 2e-4, 1100.0, 1e-6, 0.065, 20.0, 0.3, 1.2e-5)
INSIDE = {
    "w": 0.3,
    "temperature": 353.15,
    "pressure": 47e3,
    "reynolds": 800.0,
    "prandtl": 5.0,
    "heat_transfer": "intermittency",
    "friction": "petrenko",
    "thickness": "ardashev",
}


def warnings(**changes):
    flow = FLOW._replace(**{key: changes.pop(key) for key in list(changes) if key in FLOW._fields})
    changes = {"thickness" if key == "thickness_name" else key: value for key, value in changes.items()}
    return messages(film_departures(SugarSolution(), flow, **INSIDE | changes))


def juice_range_warnings(*state):
    return messages(juice_departures(*state))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"heat_transfer": "chun_seban", "friction": "wallis", "thickness_name": "nusselt"},
        {"heat_transfer": "prost", "friction": "dry_wall", "thickness_name": "intermittency"},
        {"diameter": 0.05 + 1e-12, "vapor_velocity": 45.0},
        {"vapor_velocity": np.array([0.0, 4.0, 20.0])},
        {"w": -1e-12},
        {"heat_transfer": "own", "friction": "own", "thickness_name": "own", "reynolds": 1e6, "diameter": 1},
    ],
)
def test_no_warning_inside_the_ranges(changes):
    assert warnings(**changes) == []


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"reynolds": np.array([5200.0, 4100.0])}, "intermittency model: Reynolds number 5200 is above 4000"),
        ({"reynolds": 5e3, "thickness_name": "intermittency"}, "intermittency model"),
        ({"reynolds": 5e3, "thickness_name": "intermittency", "heat_transfer": "own"}, "intermittency model"),
        ({"reynolds": 2e3, "thickness_name": "nusselt"}, "thickness: Reynolds number 2000 is above 1600"),
        ({"heat_transfer": "nusselt"}, "Reynolds number 800 is above 30"),
        ({"heat_transfer": "prost", "prandtl": 1.8}, "Prandtl number 1.8 is below 2.5"),
        ({"heat_transfer": "chun_seban", "prandtl": 40.0}, "Prandtl number 40 is above 5.7"),
        ({"vapor_velocity": np.array([0.0, 5.0])}, "vapour velocity 5 m/s is below 8"),
        ({"vapor_velocity": 45.004}, "vapour velocity 45.004 m/s is above 45"),
        ({"vapor_velocity": 1.0, "friction": "dry_wall"}, "vapour Reynolds number 825 is below 4000"),
        ({"vapor_velocity": 300.0, "friction": "own"}, "speed of sound: Mach number 0.647 is above 0.5"),
        ({"volume_wetting_rate": 5.5e-4}, "Ardashev's film thickness: film flow 0.55 L/(m s) is above 0.48"),
        ({"w": 0.75}, "friction factor: Brix 75 is above 72"),
        ({"temperature": 423.15}, "sugar properties: temperature 150 degC is above 140"),
    ],
)
def test_one_message_names_the_quantity_the_value_and_the_limit(changes, words):
    (message,) = warnings(**changes)
    assert words in message


def test_departures_from_one_correlation_share_a_message():
    (message,) = warnings(diameter=0.06, pressure=np.array([16e3, 15e3]))
    assert message.endswith("pressure 15 kPa is below 20; diameter 60 mm is above 50")


def test_each_juice_has_its_own_range():
    assert juice_range_warnings(SugarSolution(), 0.78, 390.0) == []
    (apple,) = juice_range_warnings(AppleJuice(), np.array([0.5, 0.78]), np.array([390.0, 330.0]))
    assert "Brix 78 is above 75; temperature 117 degC is above 105" in apple
    (molasses,) = juice_range_warnings(SugarSolution(purity=60.0), 0.5, 350.0)
    assert "purity 60 is below 80" in molasses
