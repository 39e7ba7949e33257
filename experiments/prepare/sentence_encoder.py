"""Embeds texts with a sentence encoder, as a vector database's user would."""

import sys

import numpy as np
from sentence_transformers import SentenceTransformer

from .corpus import Corpus
from .errors import PrepareError
from .output import Dataset


def embed(corpus: Corpus, name: str) -> Dataset:
    try:
        encoder = SentenceTransformer(name)
    except (OSError, ValueError) as error:
        raise PrepareError(f"{name}: cannot load the model: {error}") from None
    return Dataset(
        np.asarray(encoder.encode(corpus.texts, show_progress_bar=sys.stderr.isatty()), np.float32),
        corpus.labels,
        corpus.origin,
        f"{corpus.recipe} Each is embedded with the encoder's own pooling, normalisation and length limit.",
        ("numpy", "torch", "transformers", "tokenizers", "sentence-transformers"),
        model=name,
    )
