"""What a calibration assumes where the log is silent, and how far that could move the fouling."""

from collections.abc import Iterator

import numpy as np

from idaes_filmevap.findings import Finding
from idaes_filmevap.results.records import Row
from idaes_filmevap.studies.calibration.estimates import Estimates
from idaes_filmevap.studies.calibration.fit import Fit, Progress
from idaes_filmevap.studies.calibration.sensors import in_result_units, shown_value

# Of a body's 1/U. An assumption that moves the fouling by less changes no forecast much.
_MATTERS = 0.05
# Standard deviations of an assumption.
_CONTRADICTED = 0.6


def loosen_what_is_contradicted(fit: Fit, progress: Progress) -> None:
    """Let the readings estimate each assumption that they speak against. The others stay at the case's values."""
    for _ in range(np.count_nonzero(~fit.is_real)):
        places = np.flatnonzero(fit.firmness > 1)
        # The rows count as one, since the sensors' steady offsets do not average out.
        errors = np.abs(_errors(fit, places, rows_as_one=True)[1])
        if errors.max(initial=0.0) < _CONTRADICTED:
            return
        fit.firmness[places[errors > 0.7 * errors.max()]] = 1.0
        fit.settle(progress)


def explained_by_assumptions(fit: Fit) -> np.ndarray:
    """The part of the residuals that steady errors of the assumptions explain, within two standard deviations."""
    effects, errors = _errors(fit, np.flatnonzero(~fit.is_real), rows_as_one=False)
    return effects @ np.clip(errors, -2, 2)


def _errors(fit: Fit, places: np.ndarray, *, rows_as_one: bool) -> tuple[np.ndarray, np.ndarray]:
    """What an error of each of these assumptions does to the residuals, and the likeliest errors."""
    regression, effects = fit.regression, fit.project(fit.used).projector[..., places] * fit.firmness[places]
    effects = effects - regression.design @ (
        regression.covariance @ np.einsum("isp,isa->pa", regression.design, effects)
    )
    information = np.einsum("isa,isb->ab", effects, effects) + np.eye(len(places)) * (
        len(effects) if rows_as_one else 1
    )
    return effects, np.linalg.solve(information, np.einsum("isa,is->a", effects, regression.residuals))


def assumption_rows(estimates: Estimates, known: dict[int, np.ndarray], names: list[str]) -> list[Row]:
    """A row for each input that is taken from the case, with the one that matters most first."""
    fit, rows = estimates.fit, []
    resistances, projection = np.median(fit.tangents.resistance[fit.used], axis=0), fit.project(fit.used)
    moves = {n: np.abs(estimates.offsets(estimates.level(mix))) for n, mix in known.items()}
    for place in np.flatnonzero(~fit.is_real):
        sensor, given = fit.sensors[place], fit.readings[0, place]
        spread = sensor.error * (given if sensor.is_relative else 1.0)
        suggested = given - spread * projection.residuals[:, place].mean() * (fit.firmness[place] == 1)
        (value, upper, estimate), unit = in_result_units(sensor.quantity, np.array([given, given + spread, suggested]))
        worst = max(known, key=lambda n: moves[n][place] / resistances[n - 1], default=None)
        row = {"quantity": sensor.quantity, "unit": unit, "assumed": value, "uncertainty": upper - value}
        row |= {"estimated": estimate, "name": worst and names[worst - 1]}
        row |= {"error_m2K_kW": worst and float(moves[worst][place]), "text": shown_value(sensor.quantity, given)}
        rows.append(row | {"share": moves[worst][place] / resistances[worst - 1] if worst else 0.0})
    return sorted(rows, key=lambda row: -row["share"])


def assumption_findings(rows: list[Row]) -> Iterator[Finding]:
    """Name the assumption that matters most, and any that the readings contradict."""
    if rows and (first := rows[0])["name"]:
        yield Finding(
            "caution" if first["share"] > _MATTERS else "note",
            "Study",
            f"The assumption that matters most is {first['quantity']} = {first['text']}, which is not logged. An error "
            f"of {_rounded(first['uncertainty'])} {first['unit']} in it moves the fouling of effect {first['name']} by "
            f"{first['error_m2K_kW']:.2g} m2*K/kW. The intervals allow for that; log it to narrow them",
        )
    for row in rows:
        if row["estimated"] != row["assumed"]:
            yield Finding(
                "caution",
                "Study",
                f"The readings suggest {row['quantity']} of about {_rounded(row['estimated'])} {row['unit']}, where "
                f"the case has {row['text']}. The fouling is found with that, but it is not saved; check it",
            )


def _rounded(number: float) -> str:
    return f"{float(f'{number:.3g}'):g}"
