"""``filmevap expand``."""

import click

from idaes_filmevap.cli import common


@click.command("expand")
@common.case_argument
@click.option("--out", metavar="FILE.toml", help="Save it, in place of printing it.")
@common.set_option
def command(source: str, out: str | None, settings: tuple[str, ...]) -> None:
    """Print a case as a network of bodies and headers, to start your own from."""
    from idaes_filmevap.case.files import case_text, expand_case

    case = expand_case(common.read_case(source, settings))
    common.check_outputs(out, inputs=case.sources)
    for finding in case.notes:
        click.echo(finding.text, err=True)
    if out is None:
        click.echo(case_text(case), nl=False)
    else:
        common.save_case(case, out)
