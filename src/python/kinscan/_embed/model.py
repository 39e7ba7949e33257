"""Finding a sentence model in a folder or on the Hugging Face hub, and reading how it is meant to be used."""

import contextlib
import errno
import json
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .._values import PathLike
from .hub import NETWORKS, download_network, download_settings, find_export, original_of

DEFAULT_MODEL = "sentence-transformers/all-MiniLM-L6-v2"

_HOW_TO_EXPORT = "export it with: pip install optimum-onnx && optimum-cli export onnx --model MODEL FOLDER"
# In the order in which sentence-transformers joins several poolings.
_POOLING_KEYS = {
    "pooling_mode_cls_token": "cls",
    "pooling_mode_max_tokens": "max",
    "pooling_mode_mean_tokens": "mean",
    "pooling_mode_mean_sqrt_len_tokens": "mean_sqrt_len_tokens",
    "pooling_mode_weightedmean_tokens": "weightedmean",
    "pooling_mode_lasttoken": "lasttoken",
}
POOLINGS = tuple(_POOLING_KEYS.values())
_USUAL_MAX_TOKENS = 512


@dataclass
class Model:
    name: str
    network: Path
    tokenizer: Path
    pooling: tuple[str, ...]
    """Empty if the model does not say."""
    pools_prefix: bool
    normalises: bool | None
    """None if the model does not say."""
    other_steps: tuple[str, ...]
    """Steps after the pooling, such as "Dense", which only an export of the whole model can run."""
    max_tokens: int
    """The length that the model is meant for."""
    positions: int | None
    """The length that it can take at most, if that is known."""
    lower_case: bool
    prefix: str
    notes: list[str] = field(default_factory=list)


def read_json(path: Path, absent: Any) -> Any:
    """`absent` stands in for a file that does not exist, and has the type that the file must hold."""
    try:
        content = json.loads(path.read_text(encoding="utf-8-sig"))
    except FileNotFoundError:
        return absent
    except ValueError as error:
        raise ValueError(f"{path}: is damaged: {error}") from None
    if not isinstance(content, type(absent)):
        raise ValueError(f"{path}: is damaged: it does not hold a JSON {'list' if absent == [] else 'object'}")
    return content


def _describe(name: str, network: Path, tokenizer: Path, settings: Path) -> Model:
    """`settings` is a folder as sentence-transformers saves it."""
    if not tokenizer.is_file():
        raise ValueError(f"model {name!r}: has no tokenizer.json; {_HOW_TO_EXPORT}")
    modules = read_json(settings / "modules.json", [])
    steps = {str(module.get("type")).rpartition(".")[2]: module.get("path", "") for module in modules}
    pooling = read_json(settings / steps.get("Pooling", "1_Pooling") / "config.json", {})
    modes = pooling.get("pooling_mode") or [mode for key, mode in _POOLING_KEYS.items() if pooling.get(key)]
    transformer = read_json(settings / "sentence_bert_config.json", {})
    prompts = read_json(settings / "config_sentence_transformers.json", {})
    config = read_json(settings / "config.json", {})
    positions = config.get("max_position_embeddings")
    if positions and config.get("model_type") in ("roberta", "xlm-roberta", "camembert", "mpnet"):
        positions -= 2  # these count their positions from 2
    # A tokenizer that has no limit states a huge one.
    stated = read_json(settings / "tokenizer_config.json", {}).get("model_max_length") or _USUAL_MAX_TOKENS
    return Model(
        name=name,
        network=network,
        tokenizer=tokenizer,
        pooling=(modes,) if isinstance(modes, str) else tuple(modes),
        pools_prefix=pooling.get("include_prompt", True),
        normalises="Normalize" in steps if steps else None,
        other_steps=tuple(step for step in steps if step not in ("Transformer", "Pooling", "Normalize", "Dropout")),
        max_tokens=int(transformer.get("max_seq_length") or min(stated, positions or _USUAL_MAX_TOKENS)),
        positions=positions,
        lower_case=bool(transformer.get("do_lower_case")),
        prefix=(prompts.get("prompts") or {}).get(prompts.get("default_prompt_name"), ""),
    )


def _from_hub(name: str, progress: bool) -> Model:
    folder = settings = download_settings(name)
    network, notes = download_network(name, folder, progress), []
    if network is None and (export := find_export(name)):
        network = download_network(export, download_settings(export), progress)
        notes.append(f"{name} offers no ONNX file, so its export {export} is used")
    if network is None:
        raise ValueError(f"model {name!r}: no ONNX file of it was found; {_HOW_TO_EXPORT}")
    # An export leaves out the files that say how to pool and where to cut.
    if not (folder / "modules.json").is_file() and (original := original_of(name, folder)):
        with contextlib.suppress(OSError):  # the encoder then says what it has assumed
            settings = download_settings(original)
    model = _describe(name, network, folder / "tokenizer.json", settings)
    model.notes += notes
    return model


def _network_in(folder: Path) -> Path | None:
    """A folder may also hold one export under another name, such as a quantised one."""
    usual = [folder / name for name in NETWORKS if (folder / name).is_file()]
    others = [*folder.glob("*.onnx"), *folder.glob("onnx/*.onnx")]
    return usual[0] if usual else others[0] if len(others) == 1 else None


def find_model(model: PathLike, progress: bool = False) -> Model:
    """A name without an owner is one of sentence-transformers', as it is for that library."""
    name = os.fspath(model)
    folder = Path(name).expanduser()
    if folder.is_file() and folder.suffix == ".onnx":
        root = folder.parent.parent if folder.parent.name == "onnx" else folder.parent
        return _describe(name, folder, root / "tokenizer.json", root)
    if name and folder.is_dir():
        if (network := _network_in(folder)) is None:
            raise ValueError(f"model {name!r}: has no model.onnx or onnx/model.onnx; {_HOW_TO_EXPORT}")
        return _describe(name, network, folder / "tokenizer.json", folder)
    if not isinstance(model, str) or not re.fullmatch(r"\w[\w.-]*(/\w[\w.-]*)?", name):
        raise FileNotFoundError(errno.ENOENT, f"model {name!r}: no such folder")
    return _from_hub(name if "/" in name else f"sentence-transformers/{name}", progress)
