"""The `biotope` command, without the window."""

import signal
import sys

from . import _native

PROGRAM: list[str] = [sys.executable, "-m", "biotope.command"]
"""How a cluster's jobs start this command."""


def main() -> None:
    """Does what the process's arguments ask, and exits."""
    # Python's own handler would only take note of Ctrl-C while the command runs.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(sys.argv[1:], PROGRAM))


if __name__ == "__main__":
    main()
