"""The cases and sample readings that come with the package."""

from pathlib import Path

_FOLDER = Path(__file__).parent / "cases"


def examples() -> dict[str, Path]:
    """The bundled cases by name."""
    return {path.stem: path for path in sorted(_FOLDER.glob("*.toml"))}


def bundled_files() -> dict[str, Path]:
    """The cases, and then the sample readings, whose first line is their title."""
    return examples() | {path.stem: path for path in sorted(_FOLDER.glob("*.csv"))}
