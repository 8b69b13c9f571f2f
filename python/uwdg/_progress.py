"""The progress of a long call, on a terminal or in a notebook."""

import sys
import time


class ProgressLine:
    """One line of standard error, which appears after a second."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._text = ""
        self._is_watched = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)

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
