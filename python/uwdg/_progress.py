"""The progress of a long call, on a terminal or in a notebook."""

import sys
import time


def _is_watched() -> bool:
    """Whether someone sees standard error. It may be None, closed, or a logger's stand-in with few methods."""
    try:
        return bool(sys.stderr.isatty()) or "ipykernel" in sys.modules
    except (AttributeError, OSError, ValueError):
        return False


class ProgressLine:
    """One line of standard error, which appears after a second."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._text = ""
        self._is_watched = _is_watched()

    def show(self, done: int, total: int) -> None:
        seconds = int(time.monotonic() - self._start)
        if seconds > 0:
            self._write(f"uwdg: {done}/{total} done, {seconds} s" if total else f"uwdg: {seconds} s")

    def clear(self) -> None:
        self._write("")

    def _write(self, text: str) -> None:
        if self._is_watched and text != self._text:
            print(f"\r{text:{len(self._text)}}\r{text}", end="", file=sys.stderr, flush=True)
            self._text = text
