"""The `kinscan` command: does what needs Python, and hands over to the compiled program."""

import os
import signal
import sys

from ._arguments import Arguments
from ._command import prepare
from ._embed import command as embed_command
from ._files import find, missing_libraries
from ._tables import is_arrow_path


def _for_the_program(words: list[str]) -> list[str]:
    if not words or words[0] not in ("search", "review", "inspect", "index"):
        return words
    arguments = Arguments(words)
    has_typed_examples = any(arguments.values(flag) for flag in ("--like", "--model", "--prefix", "--pooling"))
    if not arguments.is_complete() or not (
        has_typed_examples or any(is_arrow_path(path) for _, path in arguments.files())
    ):
        return words
    prepare(arguments)
    os.environ["KINSCAN_ARGUMENTS_REWRITTEN"] = "1"  # so that review does not print them as a command to run again
    return arguments.as_list()


def main() -> None:
    if sys.argv[1:2] == ["embed"]:
        embed_command.main(sys.argv[2:])
        return
    program = find("kinscan")
    if advice := missing_libraries(program):
        sys.exit(advice)
    words = _for_the_program(sys.argv[1:])
    # Python ignores this signal, and the program would inherit that and complain about `| head`.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    if not os.path.exists("/proc/self/exe"):  # the loader could not otherwise find the libraries beside the program
        os.environ["LD_ORIGIN_PATH"] = str(program.parent)
    os.execv(program, ["kinscan", *words])


if __name__ == "__main__":
    main()
