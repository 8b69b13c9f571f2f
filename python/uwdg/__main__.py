"""The `uwdg` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command line, and returns its exit code."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["uwdg", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
