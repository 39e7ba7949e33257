"""The `kinscan` command: hands over to the compiled program."""

import os
import signal
import sys

from ._files import find, missing_libraries


def main() -> None:
    program = find("kinscan")
    if advice := missing_libraries(program):
        sys.exit(advice)
    # Python ignores this signal, and the program would inherit that and complain about `| head`.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(program, ["kinscan", *sys.argv[1:]])


if __name__ == "__main__":
    main()
