"""The IPOPT inside CasADi: its options, its output, and interrupting it."""

import os
import re
import signal
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TextIO

import casadi as ca
import numpy as np

from idaes_filmevap.errors import CaseError
from idaes_filmevap.solver.ipopt.log import in_main_thread, printing_to

# Options of the AMPL executable and of the HSL solvers, neither of which is in the wheel.
_NOT_APPLICABLE = re.compile(r"halt_on_ampl_error|wantsol|solver|ma(27|57|77|86|97)_\w+")
_HSL_SOLVERS = {"ma27", "ma57", "ma77", "ma86", "ma97"}
_CASADI_OPTIONS = {
    "print_time": False,
    "error_on_fail": False,
    "no_nlp_grad": True,
    "calc_lam_p": False,
    "inputs_check": False,
}


@cache
def load() -> None:
    """Load IPOPT with one BLAS thread, unless the user has chosen: more only spin on sparse problems."""
    variable = "OPENBLAS_NUM_THREADS"
    chosen = variable in os.environ
    os.environ.setdefault(variable, "1")
    try:
        ca.has_nlpsol("ipopt")
    finally:
        if not chosen:
            del os.environ[variable]


def version() -> tuple[int, ...]:
    """IPOPT's version, from the header in the wheel; 3.14 if the wheel has no headers."""
    for header in Path(ca.__file__).parent.glob("include/coin*/IpoptConfig.h"):
        if found := re.search(r'IPOPT_VERSION\s+"(\d+)\.(\d+)\.(\d+)', header.read_text()):
            return tuple(map(int, found.groups()))
    return (3, 14)


def translate_options(given: Mapping[str, Any], is_logged: bool) -> dict[str, Any]:
    """Options written for the `ipopt` executable, as the library takes them."""
    options: dict[str, Any] = {"honor_original_bounds": "yes", "sb": "yes"}
    for name, setting in given.items():
        name = name.removeprefix("OF_")
        if setting is not None and not _NOT_APPLICABLE.fullmatch(name):
            options[name] = _typed(setting)
    if isinstance(options.get("tol"), str):
        raise CaseError(f"The IPOPT option 'tol' is '{options['tol']}'. Give it a positive number.")
    if options.get("linear_solver") in _HSL_SOLVERS and "hsllib" not in options:
        options["linear_solver"] = "mumps"
    if options.get("nlp_scaling_method") == "user-scaling":
        options["nlp_scaling_method"] = "none"  # The problem that IPOPT gets is scaled already.
    if not is_logged:
        options["print_level"] = 0
    return options


def create(
    problem: dict[str, ca.MX], derivatives: dict[str, ca.Function], options: dict[str, Any], tee: bool
) -> ca.Function:
    """Set IPOPT up. Raises CaseError for an option that it refuses."""
    load()
    settings = _CASADI_OPTIONS | derivatives | {"show_eval_warnings": tee}
    try:
        with printing_to():
            return ca.nlpsol("ipopt", "ipopt", problem, settings | {"ipopt": options})
    except (RuntimeError, NotImplementedError):
        for name, setting in options.items():
            _check_option(name, setting)
        raise


def run(
    solver: ca.Function, arguments: dict[str, np.ndarray], log: Sequence[TextIO]
) -> tuple[dict[str, np.ndarray], str, int]:
    """Solve, and return the primal and dual values, IPOPT's status and the iteration count."""
    with interruptible(), printing_to(log):
        answer = solver(**{name: ca.DM(numbers.tolist()) for name, numbers in arguments.items()})
    statistics = solver.stats()
    arrays = {name: np.array(answer[name].nonzeros()) for name in ("x", "lam_x", "lam_g")}
    # Without a record of iterations, the count is left over from an earlier solve.
    iterations = statistics["iter_count"] if "iterations" in statistics else 0
    return arrays, statistics["return_status"], iterations


def _typed(setting: Any) -> Any:
    if isinstance(setting, bool):
        return "yes" if setting else "no"
    for kind in (int, float):
        with suppress(ValueError):
            return kind(str(setting))
    return str(setting)


def _check_option(name: str, setting: Any) -> None:
    """Try one option on a trivial problem, because CasADi does not say which one it refused."""
    x = ca.SX.sym("x")
    try:
        with printing_to():
            ca.nlpsol("trial", "ipopt", {"x": x, "f": x * x}, {"ipopt": {name: setting}})
    except (RuntimeError, NotImplementedError) as error:
        unknown = "No such IPOPT option" in str(error)
        fault = f"IPOPT has no option '{name}'" if unknown else f"IPOPT's option '{name}' cannot be {setting!r}"
        raise CaseError(f"{fault}. See https://coin-or.github.io/Ipopt/OPTIONS.html.") from None


@contextmanager
def interruptible() -> Iterator[None]:
    """CasADi stops at Ctrl-C but swallows the exception. Raise it again."""
    previous = signal.getsignal(signal.SIGINT)
    if not (callable(previous) and in_main_thread()):
        yield
        return
    raised: list[BaseException] = []

    def remember(number: int, frame: Any) -> None:
        try:
            previous(number, frame)
        except BaseException as error:
            raised.append(error)
            raise

    signal.signal(signal.SIGINT, remember)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
        if raised:
            raise raised[0] from None
