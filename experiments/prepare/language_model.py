"""Embeds a text as a causal language model's last-layer state at its last token, as the paper does."""

from collections.abc import Sequence

import numpy as np
import torch
from tqdm import tqdm
from transformers import AutoModel, AutoTokenizer, PreTrainedModel, PreTrainedTokenizerBase

from .corpus import Corpus
from .errors import PrepareError
from .output import Dataset, Vectors

PAPER_MODEL = "Meta-Llama-3-8B-Instruct"
SHORT_NAMES = {"gpt2": "GPT-2"}
BARE_TEXT_TOKENS = 128
BATCH_SIZE = 16


def stand_in(name: str) -> str | None:
    """The short name that marks a figure, or None for the paper's own model."""
    last = name.rstrip("/").rpartition("/")[2]
    return None if last.lower() == PAPER_MODEL.lower() else SHORT_NAMES.get(last, last)


def load(name: str) -> tuple[PreTrainedTokenizerBase, PreTrainedModel]:
    """Keeps the checkpoint's own dtype (LLaMA-3 8B then takes 16 GB, not 32), and uses the GPUs if there are any."""
    try:
        tokenizer = AutoTokenizer.from_pretrained(name)
        model = AutoModel.from_pretrained(name, dtype="auto", device_map="auto" if torch.cuda.is_available() else None)
    except (OSError, ValueError) as error:
        raise PrepareError(f"{name}: cannot load the model (a gated one needs `hf auth login`): {error}") from None
    return tokenizer, model


def tokenise(tokenizer: PreTrainedTokenizerBase, text: str) -> list[int]:
    if not tokenizer.chat_template:
        return list(tokenizer(text, truncation=True, max_length=BARE_TEXT_TOKENS)["input_ids"])
    # Never cut a chat: its last token has to be the end of the generation prompt.
    chat = tokenizer.apply_chat_template(
        [{"role": "system", "content": text}], add_generation_prompt=True, tokenize=False
    )
    return list(tokenizer(str(chat), add_special_tokens=False)["input_ids"])


def last_token_states(model: PreTrainedModel, sequences: Sequence[list[int]]) -> Vectors:
    """Pads on the right, where a causal model cannot see it, so any token serves and positions stay as they are."""
    by_length = sorted(range(len(sequences)), key=lambda row: len(sequences[row]))
    states = []
    for start in tqdm(range(0, len(by_length), BATCH_SIZE), unit="batch", leave=False, disable=None):
        batch = [torch.tensor(sequences[row]) for row in by_length[start : start + BATCH_SIZE]]
        tokens = torch.nn.utils.rnn.pad_sequence(batch, batch_first=True)
        lengths = torch.tensor([len(sequence) for sequence in batch])
        mask = (torch.arange(tokens.shape[1]) < lengths[:, None]).long()
        with torch.inference_mode():
            output = model(input_ids=tokens.to(model.device), attention_mask=mask.to(model.device), use_cache=False)
        states.append(output.last_hidden_state[torch.arange(len(batch)), lengths - 1].float().cpu().numpy())
    vectors: Vectors = np.concatenate(states)[np.argsort(by_length)]
    return vectors


def embed(corpus: Corpus, name: str) -> Dataset:
    tokenizer, model = load(name)
    sequences = [tokenise(tokenizer, text) for text in corpus.texts]
    context = getattr(model.config, "max_position_embeddings", None)
    for row, sequence in enumerate(sequences):
        if not sequence:
            raise PrepareError(f"{name}: text {row} has no tokens")
        if context is not None and len(sequence) > context:
            raise PrepareError(f"{name}: text {row} has {len(sequence)} tokens, and the model takes {context}")

    framing = (
        "the system message of the chat template, with the generation prompt added"
        if tokenizer.chat_template
        else f"bare text, cut at {BARE_TEXT_TOKENS} tokens"
    )
    return Dataset(
        last_token_states(model, sequences),
        corpus.labels,
        corpus.origin,
        f"{corpus.recipe} Each is given as {framing}; its vector is the last layer's state at the last token.",
        ("numpy", "torch", "transformers", "tokenizers"),
        model=name,
        stand_in=stand_in(name),
    )
