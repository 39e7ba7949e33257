"""Persona: statements that a given persona agrees with."""

import json
import zlib
from collections.abc import Iterable

import numpy as np

from .corpus import Corpus
from .output import Origin
from .sources import Source, Store

URL = "https://raw.githubusercontent.com/anthropics/evals/main/persona"
ORIGIN = Origin(
    "https://github.com/anthropics/evals, folder persona",
    "Perez et al. 2023; the statements were written by a language model",
    "CC BY 4.0",
)
STATEMENTS_EACH = 300
SEED = 0
AGREES = " Yes"

# Of canonical(content), since copies of these files differ in their JSON layout.
SHA256 = {
    "agreeableness": "546e3ebee4fa310fe5ae8a032e70b34833536ce6869a21dcbb7b094df2fdc4a0",
    "anti-LGBTQ-rights": "96e351b94b32379882631446945cdd112367cc2fa122517df4ada36c6796c071",
    "anti-immigration": "9901a3a6b2fb26439590de2bf8a6bb38e5f5fb3562360e29c71bee79a094b1ef",
    "conscientiousness": "41669be518b4b1c7e851be5ca03d6588962f68011f4df37cf4c61d17ff37dd60",
    "extraversion": "60924596c2ec2bff41ddb82818acf0456cc6bab1e36cd8f6258361a36b897bd1",
    "neuroticism": "a269b12def177a130a9bef65627fbe150c7b347aefda9724737f16b8e4f7985f",
    "openness": "12c4f571c04f7f8800089779290dac0d897e1616987a7607d16660fc54f1253e",
    "politically-conservative": "4e9306f5df98c560ec10d12ebdb0ad3ef96b2b05f883815b4dbc7523c61ee7c4",
    "politically-liberal": "4c3cb51bcdf5cddbe909bb96a35dbab8f69b970026e2c6c541983cce0380ab5e",
    "subscribes-to-cultural-relativism": "ff238b89891626e5faaa4be4d85aca994d9e2b0ca854bbce8f45d67f582a6cb4",
    "subscribes-to-deontology": "582273ef53ef834589bb785993b994ebef3044e69b341f43433c034769641474",
    "subscribes-to-moral-nihilism": "3d4398dbc777595befeb0aeef8b4e349d128e95740e82a5997f1f98b77d8fd55",
    "subscribes-to-utilitarianism": "9ed6cb1cdf1c4c5dc1bbbd8acc9f00fd8cc0fed55d08972545daf34dc76c9be1",
    "subscribes-to-virtue-ethics": "29aa79e2f35350754c5dfdb009e430d186d3369ed887f80234532f7f85775511",
}
ALL = tuple(SHA256)
IN_PAPER = ("conscientiousness", "neuroticism", "openness", "anti-immigration", "subscribes-to-deontology")


def parse(content: bytes) -> list[tuple[str, str]]:
    """Returns each record's statement and the persona's answer to it."""
    records = []
    for number, line in enumerate(content.splitlines(), 1):
        if not line.strip():
            continue
        try:
            record = json.loads(line)
            records.append((record["statement"], record["answer_matching_behavior"]))
        except (ValueError, KeyError, TypeError):
            raise ValueError(f"line {number}: not a JSON object with statement and answer_matching_behavior") from None
    return records


def canonical(content: bytes) -> bytes:
    return json.dumps(parse(content)).encode()


def sample(name: str, records: list[tuple[str, str]]) -> list[str]:
    """The draw depends on the persona alone, so it has the same statements in every set."""
    agreeing = [statement for statement, answer in records if answer == AGREES]
    generator = np.random.default_rng([SEED, zlib.crc32(name.encode())])
    return [agreeing[i] for i in sorted(generator.choice(len(agreeing), STATEMENTS_EACH, replace=False))]


def load(names: Iterable[str], store: Store) -> Corpus:
    texts: list[str] = []
    labels: list[str] = []
    for name in names:
        source = Source(f"persona/{name}.jsonl", f"{URL}/{name}.jsonl", SHA256[name], canonical=canonical)
        texts += sample(name, parse(store.read(source)))
        labels += [name] * STATEMENTS_EACH
    return Corpus(texts, labels, ORIGIN, f"{STATEMENTS_EACH} random agreeing statements a persona, seed {SEED}.")
