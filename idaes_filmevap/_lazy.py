"""Package exports that load on first use, so that help and input errors answer without IDAES."""

from collections.abc import Callable
from importlib import import_module


def lazy_exports(package: str, names_by_module: dict[str, list[str]]) -> Callable[[str], object]:
    """Make a module-level ``__getattr__`` that finds each name in its module, given from ``idaes_filmevap`` down."""
    homes = {name: module for module, names in names_by_module.items() for name in names}

    def find(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"idaes_filmevap.{homes[name]}"), name)

    return find
