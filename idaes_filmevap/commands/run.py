"""``filmevap run``."""

import click

from idaes_filmevap.commands import common


@click.command("run")
@common.case_argument
@common.set_option
@common.json_option
@common.solver_option
@common.units_option
def command(source: str, settings: tuple[str, ...], as_json: bool, solver: str | None, units: str) -> None:
    """Solve a plant. CASE is a file or a bundled name."""
    case = common.read_case(source, settings)
    with common.quiet():
        from idaes_filmevap.flowsheets import simulate

        result = simulate(case, solver)
    if as_json:
        common.print_json(result.to_dict())
    else:
        from idaes_filmevap.report.terminal_plant import print_plant

        print_plant(result, units)
