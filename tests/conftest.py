import os
import sysconfig

import pytest


@pytest.fixture(scope="session")
def nl_solver():
    """The name of an NL-file solver. Its executable lies in this environment, which may not be activated."""
    import pyomo_pounce  # noqa: F401

    os.environ["PATH"] = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    return "pounce"
