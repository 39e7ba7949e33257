"""Downloading a model's files from the Hugging Face hub, into the hub's own cache."""

import contextlib
import errno
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .._extras import optional
from .._keywords import as_keywords

NETWORKS = ("onnx/model.onnx", "model.onnx")
_SETTINGS_FILES = [
    "README.md",
    "config.json",
    "modules.json",
    "*_Pooling/config.json",
    "sentence_bert_config.json",
    "config_sentence_transformers.json",
    "tokenizer.json",
    "tokenizer_config.json",
]
# Where the Transformers.js project publishes ONNX exports of other people's models.
_EXPORTS = ("Xenova/{}", "onnx-community/{}-ONNX")


@contextlib.contextmanager
def _hub(name: str, progress: bool = False) -> Iterator[Any]:
    """The hub's package, with its failures as an OSError about the model `name`."""
    hub = optional("huggingface_hub", "embed", "downloading a model")
    bars = optional("huggingface_hub.utils", "embed", "downloading a model")
    hides_bars = not progress and not bars.are_progress_bars_disabled()
    try:
        if hides_bars:
            bars.disable_progress_bars()
        yield hub
    except Exception as error:  # which class depends on the hub's version and on its HTTP client
        responses = [getattr(each, "response", None) for each in (error, error.__cause__)]
        if any(getattr(response, "status_code", None) in (401, 403, 404) for response in responses):
            reason = "no such folder, and the Hugging Face hub has no such model that you may read"
            raise FileNotFoundError(errno.ENOENT, f"model {name!r}: {reason}") from None
        cause = str(error.__cause__ or error).strip().partition("\n")[0]
        advice = as_keywords("without a connection, give a folder as --model")
        raise OSError(f"model {name!r}: cannot be downloaded ({cause}); {advice}") from None
    finally:
        if hides_bars:
            bars.enable_progress_bars()


def download_settings(name: str) -> Path:
    """The folder of the model's small files. Without a connection it is the one that an earlier run has left."""
    with _hub(name) as hub:
        return Path(hub.snapshot_download(name, allow_patterns=_SETTINGS_FILES))


def download_network(name: str, folder: Path, progress: bool) -> Path | None:
    """`folder` is what download_settings gave. None if the model offers no ONNX file, or the hub cannot be asked."""
    if cached := next((folder / network for network in NETWORKS if (folder / network).is_file()), None):
        return cached
    try:
        with _hub(name) as hub:
            offered = hub.list_repo_files(name)
    except OSError:
        return None
    network = next((network for network in NETWORKS if network in offered), None)
    if network is None:
        return None
    # A large network keeps its weights in files beside it. They go first, so that a cached network is a whole one.
    weights = [file for file in offered if file.startswith((f"{network}_data", f"{network}.data"))]
    with _hub(name, progress) as hub:
        return [Path(hub.hf_hub_download(name, file)) for file in (*weights, network)][-1]


def original_of(name: str, folder: Path) -> str | None:
    """The model of the same name that this one's card says it was exported from."""
    card = folder / "README.md"
    text = card.read_text(encoding="utf-8", errors="replace") if card.is_file() else ""
    found = re.search(r"^base_model:\s*(?:- )?([\w.-]+/([\w.-]+))", text, re.MULTILINE)
    own_name = name.rpartition("/")[2].lower().removesuffix("-onnx")
    return found[1] if found and found[2].lower() == own_name and found[1] != name else None


def find_export(name: str) -> str | None:
    """The name of an ONNX export that says it is of this model."""
    for export in (pattern.format(name.rpartition("/")[2]) for pattern in _EXPORTS):
        with contextlib.suppress(OSError):
            if (original_of(export, download_settings(export)) or "").lower() == name.lower():
                return export
    return None
