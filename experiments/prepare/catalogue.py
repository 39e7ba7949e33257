"""Every data set by name. The embedding modules are imported on use, so that the other sets do without torch."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from . import ailuminate, images, persona, suite, tabular
from .corpus import Corpus
from .output import Dataset
from .sources import Store

MINILM = "sentence-transformers/all-MiniLM-L6-v2"


@dataclass(frozen=True)
class Choices:
    """What the command line can change. The model stands in for the paper's, and the layer is the authors' own."""

    model: str = "HuggingFaceTB/SmolLM2-1.7B-Instruct"
    layer: int = -2
    seed: int = 42


GPT2 = Choices("openai-community/gpt2", layer=-1)
SMALLEST_LLAMA = Choices("HuggingFaceTB/SmolLM2-135M-Instruct")


def _by_language_model(corpus: Corpus, store: Store, choices: Choices) -> Dataset:
    from . import language_model

    return language_model.embed(corpus, choices.model, choices.layer, store.cache / "unfinished")


def _by_minilm(corpus: Corpus) -> Dataset:
    from . import sentence_encoder

    return sentence_encoder.embed(corpus, MINILM)


def _of_suite(name: str, store: Store, _: Choices) -> Dataset:
    return suite.TABLES[name].prepare(store) if name in suite.TABLES else _by_minilm(suite.TEXTS[name].load(store))


# The slow UMAP runs come last, so that a model that cannot be loaded is reported early.
RECIPES: dict[str, Callable[[Store, Choices], Dataset]] = {
    "tabular": lambda store, _: tabular.prepare(),
    "persona": lambda store, choices: _by_language_model(persona.load(persona.IN_PAPER, store), store, choices),
    "ailuminate": lambda store, choices: _by_language_model(ailuminate.load(store), store, choices),
    "persona14": lambda store, _: _by_language_model(persona.load(persona.ALL, store), store, SMALLEST_LLAMA),
    "persona-gpt2": lambda store, _: _by_language_model(persona.load(persona.IN_PAPER, store), store, GPT2),
    "ailuminate-gpt2": lambda store, _: _by_language_model(ailuminate.load(store), store, GPT2),
    "persona14-minilm": lambda store, _: _by_minilm(persona.load(persona.ALL, store)),
    "ailuminate-minilm": lambda store, _: _by_minilm(ailuminate.load(store)),
    "mnist": lambda store, choices: images.prepare(images.MNIST, store, choices.seed),
    "fashion-mnist": lambda store, choices: images.prepare(images.FASHION_MNIST, store, choices.seed),
}
USING_MODEL = ("persona", "ailuminate")
USING_SEED = ("mnist", "fashion-mnist")

# These are not committed, so they are prepared only when they are named.
ON_REQUEST: dict[str, Callable[[Store, Choices], Dataset]] = {
    "persona-minilm": lambda store, _: _by_minilm(persona.load(persona.IN_PAPER, store)),
    **{name: partial(_of_suite, name) for name in (*suite.TEXTS, *suite.TABLES)},
}
