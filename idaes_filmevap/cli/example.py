"""``filmevap example``."""

import tomllib

import click

from idaes_filmevap.case.bundled import bundled_files, examples
from idaes_filmevap.errors import CaseError
from idaes_filmevap.io.suggestions import suggestion


@click.command("example")
@click.argument("name", required=False)
def command(name: str | None) -> None:
    """List the bundled cases, or print one to start your own from."""
    files = bundled_files()
    if name is None:
        width = max(map(len, files))
        for each, path in files.items():
            text = path.read_text(encoding="utf-8")
            title = tomllib.loads(text)["title"] if each in examples() else text.partition("\n")[0].strip('#", ')
            click.echo(f"{each:{width}}  {title}")
    elif name.lower() in files:
        click.echo(files[name.lower()].read_text(encoding="utf-8"), nl=False)
    else:
        raise CaseError(f'there is no bundled case "{name}"; {suggestion(name, files)}')
