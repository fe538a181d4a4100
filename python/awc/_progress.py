"""The progress bar of a run, and Ctrl-C."""

import signal
import sys
import threading
import time
from contextlib import contextmanager
from typing import Any, Callable, Iterator

from awc import errors
from awc._binding import callback_failed

# A share that is None is not known.
Report = Callable[[], tuple[float | None, str]]
QUIET_SECONDS, REDRAW_SECONDS, BAR_WIDTH = 0.5, 0.1, 24


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())


class Progress:
    """Draws a line on stderr, which notebooks show too. With `show` None, short runs stay quiet."""

    def __init__(self, show: bool | None, report: Report) -> None:
        self._show = _is_watched() if show is None else show
        self._report = report
        self._began = time.monotonic()
        self._due = self._began + (0 if show else QUIET_SECONDS)
        self._drawn = 0
        self._interrupted = False

    def update(self) -> int:
        """Redraws if that is due, and returns 1 to stop the run."""
        now = time.monotonic()
        if self._show and now >= self._due:
            self._due = now + REDRAW_SECONDS
            share, label = self._report()
            if share is None:
                bar = " " * (int(8 * (now - self._began)) % (BAR_WIDTH - 2)) + "<=>"
            else:
                bar = "#" * round(BAR_WIDTH * min(share, 1))
            self._draw(f"[{bar:{BAR_WIDTH}}] {label}, {now - self._began:.0f} s")
        return int(self._interrupted or callback_failed())

    def _draw(self, line: str) -> None:
        print("\r" + line.ljust(self._drawn), end="" if line else "\r", file=sys.stderr, flush=True)
        self._drawn = len(line)

    def _interrupt(self, *_: Any) -> None:
        self._interrupted = True

    @contextmanager
    def running(self) -> Iterator[None]:
        """Holds Ctrl-C back until a step is whole: raised in a waveform, it would spoil one."""
        hold = (threading.current_thread() is threading.main_thread()
                and signal.getsignal(signal.SIGINT) is signal.default_int_handler)
        if hold:
            signal.signal(signal.SIGINT, self._interrupt)
        try:
            yield
        except errors.Cancelled:
            if not self._interrupted:
                raise
        finally:
            if hold:
                signal.signal(signal.SIGINT, signal.default_int_handler)
            if self._drawn:
                self._draw("")
        if self._interrupted:
            raise KeyboardInterrupt
