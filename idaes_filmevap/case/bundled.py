"""The cases and sample readings that come with the package."""

from importlib.resources import files
from pathlib import Path

_FOLDER = Path(str(files("idaes_filmevap.flowsheets"))) / "cases"


def examples() -> dict[str, Path]:
    """The bundled cases by name."""
    return {path.stem: path for path in sorted(_FOLDER.glob("*.toml"))}


def bundled_files() -> dict[str, Path]:
    """The cases, and then the sample readings, whose first line is their title."""
    return examples() | {path.stem: path for path in sorted(_FOLDER.glob("*.csv"))}
