"""The command `ifc-tools`."""

import signal
import sys

from ._tools import run_program


def main() -> int:
    """Runs the program with this process's arguments, and gives its exit code."""
    # Python's own handler would wait for the program to end.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_program(["ifc-tools", *sys.argv[1:]])
