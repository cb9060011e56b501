"""Output files: refused early if they cannot be written, and replaced only by whole ones."""

import os
import shutil
import stat
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from idaes_filmevap.errors import CaseError

Value = TypeVar("Value")


def check_writable(path: str | os.PathLike[str], inputs: Iterable[str | os.PathLike[str]] = ()) -> None:
    """Refuse a path that cannot be written, or is one of the inputs by any name. Leaves nothing behind."""
    with _refusing(path), _scratch_file(path):
        if os.path.isfile(path) and any(os.path.isfile(each) and os.path.samefile(path, each) for each in inputs):
            raise CaseError(f"{path} is already an input, which writing there would replace; choose another name")


@contextmanager
def whole_file(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path to write to, which becomes `path` only if the block succeeds."""
    with _refusing(path), _scratch_file(path) as scratch:
        yield scratch
        if is_stream(path):
            with open(scratch, "rb") as source, open(path, "ab") as stream:
                shutil.copyfileobj(source, stream)
            return
        target = os.path.realpath(path)
        if os.path.exists(target):
            shutil.copymode(target, scratch)
        os.replace(scratch, target)


def csv_text(value: Value) -> Value | str:
    """Put an apostrophe before text that a spreadsheet would run as a formula. Numbers pass unchanged."""
    if not isinstance(value, str):
        return value
    if not (value.startswith(("\t", "\r")) or value.lstrip().startswith(("=", "+", "-", "@"))):
        return value
    try:
        float(value)
    except ValueError:
        return "'" + value
    return value if value[-1].isdigit() else "'" + value


@contextmanager
def _refusing(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise CaseError(f"{path} cannot be written: {error.strerror or error}; choose another path") from None


@contextmanager
def _scratch_file(path: str | os.PathLike[str]) -> Iterator[Path]:
    """An empty file of the target's name, in a private folder on the same file system.

    The name is kept because writers choose their format by its suffix.
    """
    _check_target(path)
    folder = None if is_stream(path) else Path(os.path.realpath(path)).parent
    if folder and not folder.is_dir():
        raise CaseError(f"{path} cannot be written: the folder {folder} does not exist; create it first")
    with tempfile.TemporaryDirectory(prefix=".filmevap-", dir=folder, ignore_cleanup_errors=True) as private:
        scratch = Path(private, Path(path).name)
        scratch.touch()
        yield scratch


def _check_target(path: str | os.PathLike[str]) -> None:
    name = os.fspath(path)
    if not name or "\x00" in name:
        raise CaseError("the output file has no usable name; give one such as result.csv")
    if os.path.isdir(name) or name.endswith(("/", os.sep)):
        raise CaseError(f"{path} is a folder; name a file in it")
    if os.path.exists(name) and not os.access(name, os.W_OK):
        raise CaseError(f"{path} is read-only; choose another path")


def is_stream(path: str | os.PathLike[str]) -> bool:
    """A device or a pipe; or standard output by name, which the shell may have pointed at a plain file."""
    if os.path.abspath(path).startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")):
        return True
    try:
        return not stat.S_ISREG(os.stat(path).st_mode)
    except (FileNotFoundError, NotADirectoryError):
        return False
