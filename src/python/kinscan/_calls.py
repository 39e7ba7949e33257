"""Calling the library: its errors as exceptions, its handles freed in time, and Ctrl-C during a long call."""

import contextlib
import ctypes
import errno
import os
import re
import threading
from collections.abc import Callable, Iterator
from typing import Any

from ._keywords import as_keywords
from ._library import library
from ._structs import CError, Status
from ._values import decode

# These can take long. They are given options, which carry a flag that stops them.
_LONG_CALLS = frozenset(
    {
        "kin_data_open",
        "kin_data_wrap",
        "kin_data_from_columns",
        "kin_text_table_read",
        "kin_index_build",
        "kin_index_save",
        "kin_index_verify_with",
        "kin_query_add_file",
        "kin_search",
        "kin_explain",
        "kin_check_draw",
    }
)
_SECONDS_BETWEEN_SIGNAL_CHECKS = 0.1
_SECONDS_TO_STOP = 2.0


def _exception(error: CError) -> Exception:
    message = as_keywords(decode(error.message))
    if error.status != Status.ERROR_SYSTEM:
        return MemoryError(message) if error.status == Status.ERROR_MEMORY else ValueError(message)
    # Given the number, OSError picks its subclass, such as FileNotFoundError.
    numbers = [number for number in errno.errorcode if message.endswith(f": {os.strerror(number)}")]
    return OSError(*numbers[:1], message)


@contextlib.contextmanager
def rewording(pattern: str, replacement: str) -> Iterator[None]:
    """Changes the message of a ValueError where the library cannot know what the user calls the input."""
    try:
        yield
    except ValueError as error:
        raise ValueError(re.sub(pattern, lambda _: replacement, str(error))) from None


def _run_until_interrupted(work: Callable[[], None], stop_flags: list[ctypes.c_int]) -> None:
    """Python handles a signal only while its main thread is outside the library, so another thread does the work."""
    finished = threading.Event()
    thread_limit = library.omp_get_max_threads()  # which is a setting of each thread

    def run() -> None:
        try:
            library.omp_set_num_threads(thread_limit)
            work()
        finally:
            finished.set()

    try:
        try:
            threading.Thread(target=run, name="kinscan", daemon=True).start()
        except RuntimeError:  # the system has no thread to give, or Python is shutting down
            run()
        while not finished.wait(_SECONDS_BETWEEN_SIGNAL_CHECKS):
            pass
    except BaseException:
        for flag in stop_flags:
            flag.value = 1
        # A call that waits on a pipe cannot see the flag. It is left behind, and keeps its arguments alive.
        finished.wait(_SECONDS_TO_STOP)
        raise


def call(name: str, *arguments: object, is_quick: bool = False) -> None:
    """Calls a function that returns a status, and raises its error. `is_quick` spares a long call its own thread."""
    function, error = getattr(library, name), CError()
    outcomes: list[int | Exception] = []

    def work() -> None:
        try:
            outcomes.append(function(*arguments, error))
        except Exception as failure:
            outcomes.append(failure)

    if name in _LONG_CALLS and not is_quick and threading.current_thread() is threading.main_thread():
        _run_until_interrupted(work, [each.stop_flag for each in arguments if isinstance(each, OptionsHandle)])
    else:
        work()
    if isinstance(outcomes[0], Exception):
        raise outcomes[0]
    if outcomes[0] != Status.OK:
        raise _exception(error)


class Handle(ctypes.c_void_p):
    """What the function `name` makes, freed with the last reference. `borrows` is kept alive for as long."""

    def __init__(
        self, noun: str, name: str, *arguments: object, borrows: object = None, is_quick: bool = False
    ) -> None:
        super().__init__()
        self._free, self._borrows = getattr(library, f"kin_{noun}_free"), borrows
        call(name, *arguments, ctypes.byref(self), is_quick=is_quick)

    def __del__(self) -> None:
        self._free(self)

    def view(self, structure: type[ctypes.Structure]) -> Any:
        """The struct behind the handle, which is valid only while the handle lives."""
        return structure.from_address(self.value or 0)

    def __reduce__(self) -> str:
        raise TypeError("an Index or a Result cannot be pickled; pass on the index file's path, or the result's rows")


class OptionsHandle(Handle):
    """Options for one call. After Ctrl-C their flag stays set, so they must not be kept for another."""

    def __init__(self) -> None:
        super().__init__("options", "kin_options_create")
        self.stop_flag = ctypes.c_int(0)
        library.kin_options_set_stop_flag(self, self.stop_flag)
