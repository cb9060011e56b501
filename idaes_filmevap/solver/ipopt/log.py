"""Where IPOPT's log goes: nowhere, the terminal, streams, loggers or files."""

import io
import logging
import os
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from typing import TextIO, TypeAlias

from pyomo.common.log import LogStream

from idaes_filmevap.errors import CaseError

Tee: TypeAlias = bool | TextIO | logging.Logger | Sequence[TextIO | logging.Logger] | None


class _Fork(io.TextIOBase):
    """Writes to several streams at once."""

    def __init__(self, streams: Sequence[TextIO]) -> None:
        self.streams = streams

    def write(self, text: str) -> int:
        for stream in self.streams:
            stream.write(text)
        return len(text)

    def flush(self) -> None:
        for stream in self.streams:
            stream.flush()


@contextmanager
def log_streams(tee: Tee, files: Sequence[str | os.PathLike[str] | None]) -> Iterator[list[TextIO]]:
    """Open everything that is to get the log."""
    targets = list(tee) if isinstance(tee, list | tuple) else [tee] * bool(tee)
    with ExitStack() as stack:
        streams = [_stream(target) for target in targets]
        for path in dict.fromkeys(filter(None, files)):
            try:
                streams.append(stack.enter_context(open(path, "w", encoding="utf-8")))
            except OSError as error:
                raise CaseError(f"The solver's log cannot be written to '{path}': {error.strerror}.") from None
        yield streams
        _Fork(streams).flush()


def _stream(target: object) -> TextIO:
    if isinstance(target, logging.Logger):
        return LogStream(logging.INFO, target)
    return target if hasattr(target, "write") else sys.stdout  # type: ignore[return-value]


@contextmanager
def printing_to(streams: Sequence[TextIO] = ()) -> Iterator[None]:
    """CasADi writes through Python's streams. All threads share them, so only the main one silences them."""
    if list(streams) == [sys.stdout] or not (streams or in_main_thread()):
        yield
        return
    fork = _Fork(streams)
    with redirect_stdout(fork), redirect_stderr(fork):
        yield


def in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()
