"""A calibration in the terminal."""

from collections import Counter

from idaes_filmevap.case.phrases import listed
from idaes_filmevap.findings import note
from idaes_filmevap.report.columns import Display, column, unit_column
from idaes_filmevap.report.terminal.printing import print_findings, print_grid, print_rows, print_text
from idaes_filmevap.results.records import Row
from idaes_filmevap.studies.calibration.result import DRIFT_KEYS, ESTIMATE_KEYS, Calibration

_MOST_LINES = 15
_TREND_DAYS = 30
WHAT_IS_COVERED = (
    "The interval covers random errors and what is not logged. The total error is a standard deviation that also "
    "allows for steady offsets of the sensors, and for an error of the film model that passes for fouling."
)
RUN_KEYS = ("name", "first_time", "last_time", "first_m2K_kW", "last_m2K_kW", "trend_m2K_kW_day")


def print_calibration(result: Calibration, display: Display) -> None:
    """The fouling and its trend, the sensors, what was left out, and last the warnings."""
    summary = result.summary
    span = f", from {summary['first_time']} to {summary['last_time']}" if summary["first_time"] else ""
    print_text(result.case.title, "bold")
    print_text(f"{summary['rows_used']:,} rows used{span}; {summary['rows_skipped']:,} skipped")
    _print_fouling(result, display)
    if result.cleanings:
        print_rows(
            f"Runs between the cleanings at {listed(result.cleanings)}", result.table_rows("runs"), display, RUN_KEYS
        )
    if factor := summary["film_factor"]:
        print_text(
            f"\nThe films pass {factor:.2f} ± {summary['film_factor_error']:.2f} times the case's heat transfer."
        )
    _print_residuals(result, display)
    _print_left_out("Skipped rows", result.table_rows("skipped"), "kind")
    _print_left_out("Readings missing from rows that are still used", result.table_rows("gaps"), "quantity")
    print_text("")
    print_findings([*result.findings, *(note("Study", text) for text in result.notes)])


def _print_fouling(result: Calibration, display: Display) -> None:
    shown, time = column("fouling_m2K_kW", display), result.summary["time"]
    rows = {row["name"]: row for row in result.table_rows("fouling")}
    rows |= {f"Mean of {row['effects']}": row for row in result.table_rows("combinations")}
    level = f"{100 * result.summary['confidence']:g} %"
    interval = ["Standard\nerror", f"{level}\nfrom", f"{level}\nto"]

    def cells(row: Row, keys: tuple[str, ...]) -> list[float | None]:
        return [shown.convert(row.get(key)) for key in keys]

    keys = (*ESTIMATE_KEYS, "total_error_m2K_kW", "case_m2K_kW", "saved_m2K_kW")
    print_grid(
        f"Fouling {f'at {time}' if time else 'over the log'}, {shown.unit}",
        ["Effect", "Fouling", *interval, "Total\nerror", "In the\ncase", "Saved", ""],
        [[name, *cells(row, keys), _remark(row, display)] for name, row in rows.items()],
    )
    print_text(WHAT_IS_COVERED)
    print_grid(
        f"Trend, {shown.unit} in {_TREND_DAYS} days",
        ["Effect", "Trend", *interval],
        [
            [name, *(cell and _TREND_DAYS * cell for cell in cells(row, DRIFT_KEYS))]
            for name, row in rows.items()
            if row[DRIFT_KEYS[0]] is not None
        ],
    )


def _remark(row: Row, display: Display) -> str:
    if row.get("identifiable") is False:
        return "not identifiable"
    if u := row.get("saved_u_W_m2K"):
        shown = column("u_W_m2K", display)
        return f"added to 1/u; u = {shown.convert(u):,.0f} {shown.unit}"
    return f"with film_factor {factor:.3g}" if (factor := row.get("saved_film_factor")) else ""


def _print_residuals(result: Calibration, display: Display) -> None:
    lines = []
    for row in result.table_rows("residuals"):
        shown = unit_column(row["unit"], display)
        values = [shown.convert(row[key]) for key in ("sensor_error", "mean", "scatter")]
        lines.append([row["quantity"], shown.unit, row["readings"], *values, "suspect" * row["suspect"]])
    ratio = result.summary["scatter_ratio"]
    title = "Readings less fitted values" + ("" if ratio is None else f": {ratio:.2f} times the expected scatter")
    print_grid(title, ["Sensor", "Unit", "Readings", "Stated error", "Mean", "Scatter", ""], lines)


def _print_left_out(title: str, rows: list[Row], key: str) -> None:
    """A long list shows the first lines of each kind."""
    counts, seen, shown = Counter(row[key] for row in rows), Counter[str](), []
    for row in rows:
        seen[row[key]] += 1
        if len(rows) <= _MOST_LINES or seen[row[key]] <= max(_MOST_LINES // len(counts), 1):
            shown.append([str(row["line"]), row["time"], row["reason"]])
    print_grid(title, ["Line", "Time", "Reason"], shown)
    if len(shown) < len(rows):
        totals = ", ".join(f"{kind} {count:,}" for kind, count in counts.most_common())
        print_text(f"In all {len(rows):,}: {totals}. --json lists every one.")
