"""The progress of reading a log and of fitting it, on standard error."""

import time
from typing import Self

_QUIET_SECONDS = 2.0


class ProgressBar:
    """It appears with the first solve, or once a reading proves long, so that a quick refusal stands alone."""

    def __init__(self) -> None:
        from rich.console import Console
        from rich.progress import MofNCompleteColumn, Progress

        self._bar = Progress(*Progress.get_default_columns(), MofNCompleteColumn(), console=Console(stderr=True))
        self._task, self._started = self._bar.add_task("Reading"), time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar.live.is_started:
            self._bar.stop()

    def reading(self, share: float) -> None:
        self._bar.update(self._task, completed=round(100 * share), total=100)
        if time.monotonic() - self._started > _QUIET_SECONDS:
            self._bar.start()

    def solving(self, done: int, expected: int) -> None:
        self._bar.update(self._task, completed=done, total=expected, description="Solving rows")
        self._bar.start()
