"""Importing a package that kinscan needs for only some of its work."""

import importlib
from typing import Any


def optional(module: str, extra: str, task: str) -> Any:
    """Imports `module`, or says which of pip's extras brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        absent = isinstance(error, ModuleNotFoundError) and (error.name or "").partition(".")[0] == package
        cause = "is not installed" if absent else f"cannot be imported ({error})"
        raise ImportError(f"{task} needs {package}, which {cause}; run: pip install 'kinscan[{extra}]'") from None
