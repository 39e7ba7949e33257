"""Running a sentence model: texts to tokens, tokens to states, and states to one vector for each text."""

import json
import os
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._extras import optional
from .._keywords import as_keywords
from .._values import Matrix, PathLike, well_formed
from .model import DEFAULT_MODEL, POOLINGS, find_model, read_json

_TASK = "embedding texts"
_TEXTS_AT_ONCE = 2048  # whose tokens are held in memory
_TOKENS_IN_A_BATCH = 1024  # more is no quicker on a processor, and makes Ctrl-C wait longer
_FEWEST_TOKENS = 3  # one of the text, and a marker at each end


class Embedded(NamedTuple):
    vectors: Matrix
    is_cut: NDArray[np.bool_]


def _pool(mode: str, states: Matrix, mask: NDArray[np.bool_]) -> Any:
    """`states` has the shape (texts, tokens, width), and `mask` is false for the padding, which comes last."""
    lengths = mask.sum(axis=1)
    if mode in ("cls", "lasttoken"):
        return states[np.arange(len(states)), 0 if mode == "cls" else lengths - 1]
    if mode == "max":
        return np.where(mask[:, :, None], states, -np.inf).max(axis=1)
    weights = mask * (np.arange(1, mask.shape[1] + 1) if mode == "weightedmean" else 1)
    totals = np.maximum(weights.sum(axis=1, keepdims=True), 1)
    sums = np.einsum("tk,tkw->tw", weights.astype(np.float32), states)
    return sums / (np.sqrt(totals) if mode == "mean_sqrt_len_tokens" else totals)


def _batches(lengths: Sequence[int]) -> Iterator[list[int]]:
    """Texts of like length go together, so that little work is spent on padding."""
    waiting = sorted(range(len(lengths)), key=lengths.__getitem__)
    while waiting:
        count = max(1, _TOKENS_IN_A_BATCH // max(lengths[waiting[-1]], 1))
        yield waiting[-count:]
        del waiting[-count:]


def _check_count(name: str, value: int | None, least: int) -> None:
    if value is not None and (not isinstance(value, int | np.integer) or value < least):
        raise ValueError(as_keywords(f"the value of --{name} must be a whole number from {least}, not {value!r}"))


class Encoder:
    def __init__(
        self,
        model: PathLike | None = None,
        *,
        prefix: str | None = None,
        pooling: str | None = None,
        max_tokens: int | None = None,
        threads: int | None = None,
        progress: bool = False,
    ) -> None:
        _check_count("max-tokens", max_tokens, _FEWEST_TOKENS)
        _check_count("threads", threads, 1)
        # Unless this is set before it is imported, ONNX Runtime reports its use to its makers.
        os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
        runtime = optional("onnxruntime", "embed", _TASK)
        self._tokenizers = optional("tokenizers", "embed", _TASK)
        self.model = find_model(DEFAULT_MODEL if model is None else model, progress)
        self.notes = list(self.model.notes)
        self.prefix = self.model.prefix if prefix is None else prefix
        self.max_tokens = int(max_tokens or self.model.max_tokens)
        if self.max_tokens > (self.model.positions or self.max_tokens):
            raise self._refuse(f"takes at most {self.model.positions} tokens, not {self.max_tokens}")
        if self.prefix and not self.model.pools_prefix:
            raise self._refuse("leaves its prefix out of the pooling, which kinscan cannot do; give an empty --prefix")
        # Whether a text is too long shows only with room for one more token.
        self._roomier_tokenizer = self._load_tokenizer(self.max_tokens + 1)
        self._load_network(runtime, threads)
        self._choose_output(pooling)

    def _refuse(self, problem: str) -> ValueError:
        return ValueError(f"model {self.model.name!r}: {as_keywords(problem)}")

    @cached_property
    def _cutting_tokenizer(self) -> Any:
        return self._load_tokenizer(self.max_tokens)

    def _load_tokenizer(self, max_tokens: int) -> Any:
        """The settings go in through the file's format, which is the same for every version of the package."""
        cut = {"direction": "Right", "max_length": max_tokens, "strategy": "LongestFirst", "stride": 0}
        settings = read_json(self.model.tokenizer, {}) | {"padding": None, "truncation": cut}
        try:
            tokenizer = self._tokenizers.Tokenizer.from_str(json.dumps(settings))
            return tokenizer.compile() if hasattr(tokenizer, "compile") else tokenizer  # which came with version 1
        except Exception as error:  # the package raises no narrower class
            raise self._refuse(f"cannot load {self.model.tokenizer}: {error}") from None

    def _load_network(self, runtime: Any, threads: int | None) -> None:
        options = runtime.SessionOptions()
        options.intra_op_num_threads = int(threads or len(os.sched_getaffinity(0)))
        # Threads that spin while they wait make it many times slower where other programs want the cores.
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")
        options.log_severity_level = 4  # failures come as exceptions, so only what is fatal is logged
        try:
            self._session = runtime.InferenceSession(str(self.model.network), options, ["CPUExecutionProvider"])
        except Exception as error:  # the package's classes have no common base
            raise self._refuse(f"cannot load {self.model.network}: {error}") from None
        self._inputs = {
            each.name: np.int32 if "int32" in each.type else np.int64 for each in self._session.get_inputs()
        }
        if unknown := self._inputs.keys() - {"input_ids", "attention_mask", "token_type_ids", "position_ids"}:
            raise self._refuse(f"is no sentence model: it wants the input {min(unknown)!r}")

    def _choose_output(self, pooling: str | None) -> None:
        """An export of the whole model gives each text's vector. Any other gives each token's, to be pooled here."""
        outputs = [each.name for each in self._session.get_outputs()]
        of_tokens = next((name for name in ("last_hidden_state", "token_embeddings") if name in outputs), None)
        self._pooling = (pooling,) if pooling else self.model.pooling
        if unknown := set(self._pooling) - set(POOLINGS):
            raise ValueError(f"unknown pooling {min(unknown)!r}; it must be one of {', '.join(POOLINGS)}")
        if "sentence_embedding" in outputs and not (pooling and of_tokens):
            self._output, self._pooling = "sentence_embedding", ()
        elif self.model.other_steps:
            raise self._refuse(f"has a step {self.model.other_steps[0]!r} that its ONNX file lacks")
        elif of_tokens is None:
            raise self._refuse(f"is no sentence model: it gives {outputs[0]!r}, and not 'last_hidden_state'")
        else:
            self._output = of_tokens
            if not self._pooling:
                self._pooling = ("mean",)
                assumed = "does not say how to pool its tokens, so their mean is taken; --pooling picks another way"
                self.notes.append(f"{self.model.name} {as_keywords(assumed)}")

    def _run(self, tokens: Sequence[Sequence[int]]) -> Any:
        lengths = np.array([len(each) for each in tokens])
        positions = np.broadcast_to(np.arange(max(lengths.max(), 1)), (len(tokens), max(lengths.max(), 1)))
        mask = positions < lengths[:, None]
        ids = np.zeros(mask.shape, np.int64)
        ids[mask] = [token for each in tokens for token in each]
        inputs = {"input_ids": ids, "attention_mask": mask, "token_type_ids": 0 * ids, "position_ids": positions}
        try:
            feed = {name: np.ascontiguousarray(inputs[name], kind) for name, kind in self._inputs.items()}
            (output,) = self._session.run([self._output], feed)
        except Exception as error:
            raise self._refuse(f"fails on texts of {lengths.max()} tokens: {error}") from None
        output = output.astype(np.float32)
        vectors = np.hstack([_pool(mode, output, mask) for mode in self._pooling]) if self._pooling else output
        if not np.isfinite(vectors).all():
            raise self._refuse("gives numbers that are not finite")
        if self.model.normalises or (self.model.normalises is None and self._pooling):
            vectors = vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-12)
        return vectors

    def _prepare(self, text: str) -> str:
        prepared = well_formed(self.prefix + text).strip()
        return prepared.lower() if self.model.lower_case else prepared

    def embed(self, texts: Sequence[str], advance: Callable[[int], object] = lambda count: None) -> Embedded:
        """`advance` is told how many more texts are done. Equal texts are embedded once, and get equal vectors."""
        rows_of: dict[str, list[int]] = {}
        for row, text in enumerate(texts):
            rows_of.setdefault(self._prepare(text), []).append(row)
        distinct = list(rows_of)
        vectors, is_cut = np.empty((0, 0), np.float32), np.zeros(len(texts), np.bool_)
        for start in range(0, len(distinct), _TEXTS_AT_ONCE):
            chunk = distinct[start : start + _TEXTS_AT_ONCE]
            tokens = [encoding.ids for encoding in self._roomier_tokenizer.encode_batch(chunk)]
            too_long = [place for place, each in enumerate(tokens) if len(each) > self.max_tokens]
            shortened = self._cutting_tokenizer.encode_batch([chunk[place] for place in too_long]) if too_long else []
            for place, encoding in zip(too_long, shortened, strict=True):
                tokens[place] = encoding.ids
                is_cut[rows_of[chunk[place]]] = True
            for batch in _batches([len(each) for each in tokens]):
                found = self._run([tokens[place] for place in batch])
                if vectors.size == 0:
                    vectors = np.empty((len(texts), found.shape[1]), np.float32)
                for place, vector in zip(batch, found, strict=True):
                    vectors[rows_of[chunk[place]]] = vector
                advance(sum(len(rows_of[chunk[place]]) for place in batch))
        return Embedded(vectors, is_cut)
