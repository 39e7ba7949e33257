"""Every data set by name. The embedding modules are imported on use, so that the other sets do without torch."""

from collections.abc import Callable

from . import ailuminate, images, persona, tabular
from .corpus import Corpus
from .output import Dataset
from .sources import Store

DEFAULT_MODEL = "openai-community/gpt2"
MINILM = "sentence-transformers/all-MiniLM-L6-v2"


def _by_language_model(corpus: Corpus, model: str) -> Dataset:
    from . import language_model

    return language_model.embed(corpus, model)


def _by_minilm(corpus: Corpus) -> Dataset:
    from . import sentence_encoder

    return sentence_encoder.embed(corpus, MINILM)


# The slow UMAP runs come last, so that a model that cannot be loaded is reported early.
RECIPES: dict[str, Callable[[Store, str], Dataset]] = {
    "tabular": lambda store, model: tabular.prepare(),
    "persona": lambda store, model: _by_language_model(persona.load(persona.IN_PAPER, store), model),
    "ailuminate": lambda store, model: _by_language_model(ailuminate.load(store), model),
    "persona14-minilm": lambda store, model: _by_minilm(persona.load(persona.ALL, store)),
    "ailuminate-minilm": lambda store, model: _by_minilm(ailuminate.load(store)),
    "mnist": lambda store, model: images.prepare(images.MNIST, store),
    "fashion-mnist": lambda store, model: images.prepare(images.FASHION_MNIST, store),
}
USING_MODEL = ("persona", "ailuminate")
