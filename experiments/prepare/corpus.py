"""Labelled texts, ready to embed."""

from dataclasses import dataclass, field

from .output import Origin


@dataclass(frozen=True)
class Corpus:
    texts: list[str] = field(repr=False)  # Some are harmful, and must stay out of logs and tracebacks.
    labels: list[str]
    origin: Origin
    recipe: str
