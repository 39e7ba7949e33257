"""What the command that pip installs adds to the compiled one: Parquet and Arrow files, and typed examples.

Each becomes a temporary file that the compiled program reads, and the arguments are changed to name that file.
"""

import contextlib
import csv
import os
import signal
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ._arguments import Arguments
from ._data import Data
from ._embed.examples import TypedExamples
from ._index import Index
from ._keywords import in_command
from ._options import EMBEDDING, READING, make_options
from ._tables import as_table, is_arrow_path
from ._tables.to_files import with_ids_named_id, write_json_lines
from ._values import print_note

_WRONG_CALL = 2


@contextlib.contextmanager
def as_command() -> Iterator[None]:
    """Ends as the compiled program would: with one line for a failure, and by the signal if one comes."""

    def interrupt(number: int, _: object) -> None:
        raise KeyboardInterrupt(number)  # so that temporary files are removed on the way out

    in_command.set(True)
    handled = [each for each in (signal.SIGTERM, signal.SIGHUP) if signal.getsignal(each) == signal.SIG_DFL]
    for each in handled:
        signal.signal(each, interrupt)
    try:
        yield
    except KeyboardInterrupt as stop:
        number = stop.args[0] if stop.args else signal.SIGINT
        signal.signal(number, signal.SIG_DFL)
        os.kill(os.getpid(), number)
    except OSError as error:
        print_note(f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error))
        sys.exit(1)
    except (ValueError, ImportError, MemoryError) as error:
        print_note(str(error) or "out of memory")
        sys.exit(1)
    finally:
        for each in handled:
            signal.signal(each, signal.SIG_DFL)


class _Scratch:
    """A temporary folder that lasts until this process has ended, whichever program it has become by then."""

    def __init__(self) -> None:
        self._folder = tempfile.mkdtemp(prefix="kinscan-")
        # The shell's input ends when the last holder of the pipe's other end is gone, even after kill -9.
        ended, running = os.pipe()
        os.set_inheritable(running, True)
        self._remover = subprocess.Popen(
            ["/bin/sh", "-c", 'read -r _; rm -rf -- "$0"', self._folder],
            stdin=ended,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        os.close(ended)

    def path(self, name: str) -> Path:
        """Keeps the name, since messages will show it."""
        path = Path(self._folder, name)
        return Path(tempfile.mkdtemp(dir=self._folder), name) if path.exists() else path


def _wrong_call(message: str) -> None:
    print_note(message)
    sys.exit(_WRONG_CALL)


def _reading_options(arguments: Arguments) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for name in (*READING, "threads"):
        values = arguments.values("--" + name.replace("_", "-"))
        if values and name in ("columns", "ignore", "categories"):
            options[name] = [column for value in values for column in next(csv.reader([value], skipinitialspace=True))]
        elif values:
            options[name] = values[-1]
    try:
        make_options(options)
    except ValueError as error:
        _wrong_call(str(error))
    return options


def _index_directly(arguments: Arguments, source: str) -> None:
    outputs = arguments.values("-o") + arguments.values("--out")
    known = {"-o", "--out", "--threads", *("--" + name.replace("_", "-") for name in READING)}
    if unknown := [flag for flag, _ in arguments.words if flag and flag not in known]:
        _wrong_call(f"index has no flag {unknown[0]}")
    if not outputs:
        _wrong_call("index needs the name of the file to write: -o FILE.kin")
    index = Index.build(source, outputs[-1], **_reading_options(arguments))
    print_note(index.summary)
    print_note(f"wrote {outputs[-1]}: {len(index)} rows of {index.shape[1]} dimensions")
    sys.exit(0)


def _convert_data(arguments: Arguments, source: str, scratch: _Scratch) -> None:
    """An index holds what the flags for reading have decided, so those are dropped."""
    path = scratch.path(Path(source).name)
    Index.build(source, path, **_reading_options(arguments))
    arguments.replace(None, source, str(path))
    for name in READING - {"array"}:
        arguments.take("--" + name.replace("_", "-"))


def _convert_side_files(arguments: Arguments, scratch: _Scratch) -> None:
    for flag, source in arguments.files():
        if flag is not None and (table := as_table(source)) is not None:
            path = scratch.path(Path(source).name + ".jsonl")
            with open(path, "wb") as file:
                write_json_lines(
                    table if arguments.values("--id-column") else with_ids_named_id(table, table.ids()), file
                )
            arguments.replace(flag, source, str(path))


def _embed_examples(arguments: Arguments, scratch: _Scratch) -> None:
    texts = arguments.take("--like")
    settings = {name: values[-1] for name in EMBEDDING if (values := arguments.take(f"--{name}"))}
    if not texts and settings:
        _wrong_call(f"--{min(settings)} says how to embed the texts of --like, and there are none")
    if not texts:
        return
    source = arguments.values(None)[0]
    if source == "-" or (os.path.exists(source) and not os.path.isfile(source)):
        _wrong_call("--like reads the data twice, so that must be a file and not a pipe")
    vectors, notes = TypedExamples(Data(source, _reading_options(arguments))).embed(texts, settings)
    for note in notes:
        print_note(note)
    path = scratch.path("like.npy")
    np.save(path, vectors)
    arguments.words.append(("--examples", str(path)))


def prepare(arguments: Arguments) -> None:
    """Changes the arguments to ones that the compiled program takes, or does the whole work and exits."""
    with as_command(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the compiled program prints the same as a note
        (source,) = arguments.values(None)
        if arguments.command == "index" and is_arrow_path(source):
            _index_directly(arguments, source)
        scratch = _Scratch()
        if is_arrow_path(source):
            _convert_data(arguments, source, scratch)
        _convert_side_files(arguments, scratch)
        if arguments.command in ("search", "review"):
            _embed_examples(arguments, scratch)
