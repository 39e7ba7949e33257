"""Typed texts as examples. They must be embedded as the data was, and a file of vectors does not say how that was."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._data import Data
from .._keywords import as_keywords
from .._values import Matrix
from .encoder import Encoder
from .texts import join_cells

_SAMPLED_ROWS = 32
_TRIED_COLUMNS = 4
# A quantised export of the same model still reaches this cosine. Another model or another pooling does not.
_SAME_VECTOR = 0.97


def _gives_the_datas_vectors(encoder: Encoder, data: Data) -> bool:
    """Embeds a row's text again. Which columns held the text is unknown too, so the longest few are tried."""
    rows = range(0, data.rows, max(1, data.rows // _SAMPLED_ROWS))
    columns = [data.cells(place, rows) for place in range(len(data.text_names()))]
    columns = sorted(columns, key=lambda cells: -sum(map(len, cells)))[:_TRIED_COLUMNS]
    if not columns:
        return False
    # A short text is quick to embed, and the least likely to have been cut.
    place = min(range(len(rows)), key=lambda place: len(columns[0][place].strip()) or np.inf)
    stored = data.vectors([rows[place]])[0]
    for count in range(1, len(columns) + 1):
        orders = itertools.permutations([cells[place] for cells in columns], count)
        vectors = encoder.embed([join_cells(order) for order in orders]).vectors
        if (vectors @ stored > _SAME_VECTOR * np.linalg.norm(vectors, axis=1) * np.linalg.norm(stored)).any():
            return True
    return False


class TypedExamples:
    """Embeds texts for searches on one set of data, and keeps the model loaded between them."""

    def __init__(self, data: Data) -> None:
        self._data = data
        self.encoder: Encoder | None = None
        """The one that made the data, if that is known."""
        self._checked: dict[tuple[Any, ...], tuple[Encoder, bool]] = {}

    def embed(self, texts: Sequence[object], settings: Mapping[str, Any]) -> tuple[Matrix, list[str]]:
        """Returns the vectors, and any warnings. `settings` are the encoder's."""
        typed = [text for text in texts if isinstance(text, str) and text.strip()]
        if not typed or len(typed) < len(texts):
            raise ValueError(as_keywords("each example in --like must be a text that is not empty"))
        encoder, agrees = (self.encoder, True) if self.encoder and not settings else self._load(settings)
        vectors, is_cut = encoder.embed(typed)
        notes = [f"{is_cut.sum()} of the typed examples had to be cut to {encoder.max_tokens} tokens"] * bool(
            is_cut.any()
        )
        doubt = f"{encoder.model.name} does not give the data's vectors for the data's text"
        if not agrees and "model" not in settings:
            raise ValueError(as_keywords(f"{doubt}; name the model that made them with --model, and any --prefix"))
        if not agrees and self._data.text_names():
            notes.append(as_keywords(f"{doubt}, so doubt this result unless the data was made by this --model"))
        return vectors, notes

    def _load(self, settings: Mapping[str, Any]) -> tuple[Encoder, bool]:
        key = tuple(sorted(settings.items()))
        if key not in self._checked:
            encoder = Encoder(**settings)
            width = encoder.embed([""]).vectors.shape[1]
            if width != self._data.dimensions:
                problem = f"{encoder.model.name} gives {width} dimensions, and the data has {self._data.dimensions}"
                raise ValueError(as_keywords(f"{problem}; name the model that made the data with --model"))
            self._checked[key] = encoder, _gives_the_datas_vectors(encoder, self._data)
        return self._checked[key]
