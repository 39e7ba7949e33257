"""Embeds a text as a causal language model's state at its last token, in float32, as the paper's authors do."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import torch
from tqdm import tqdm
from transformers import AutoModel, AutoTokenizer, PreTrainedModel, PreTrainedTokenizerBase

from .checkpoint import Checkpoint
from .corpus import Corpus
from .errors import PrepareError
from .output import Dataset, Vectors

PAPER_MODEL = "Meta-Llama-3-8B-Instruct"
SHORT_NAMES = {"gpt2": "GPT-2"}
LAYER_NAMES = {-1: "the last layer", -2: "the last layer but one"}
BARE_TEXT_TOKENS = 128
BATCH_SIZE = 16


def stand_in(name: str) -> str | None:
    """The short name that marks a figure, or None for the paper's own model."""
    last = name.rstrip("/").rpartition("/")[2]
    return None if last.lower() == PAPER_MODEL.lower() else SHORT_NAMES.get(last, last.removesuffix("-Instruct"))


def load(name: str) -> tuple[PreTrainedTokenizerBase, PreTrainedModel]:
    """Loads the weights as float32, whatever they are stored as, and uses the GPUs if there are any."""
    devices = "auto" if torch.cuda.is_available() else None
    try:
        tokenizer = AutoTokenizer.from_pretrained(name)
        model = AutoModel.from_pretrained(name, dtype=torch.float32, device_map=devices)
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


def last_token_states(model: PreTrainedModel, sequences: Sequence[list[int]], layer: int) -> Vectors:
    """Pads on the right, where a causal model cannot see it, so any token serves and positions stay as they are."""
    tokens = torch.nn.utils.rnn.pad_sequence([torch.tensor(sequence) for sequence in sequences], batch_first=True)
    lengths = torch.tensor([len(sequence) for sequence in sequences])
    mask = (torch.arange(tokens.shape[1]) < lengths[:, None]).long()
    with torch.inference_mode():
        output = model(
            input_ids=tokens.to(model.device),
            attention_mask=mask.to(model.device),
            use_cache=False,
            output_hidden_states=True,
        )
    states: Vectors = output.hidden_states[layer][torch.arange(len(sequences)), lengths - 1].cpu().numpy()
    return states


def states_in_batches(model: PreTrainedModel, sequences: Sequence[list[int]], layer: int, unfinished: Path) -> Vectors:
    """Texts of like length share a batch, which wastes little on padding. The progress bar counts tokens."""
    by_length = sorted(range(len(sequences)), key=lambda row: len(sequences[row]))
    checkpoint = Checkpoint(unfinished, [model.name_or_path, layer, BATCH_SIZE, sequences])
    states = []
    with tqdm(total=sum(map(len, sequences)), unit="token", leave=False, mininterval=1) as progress:
        for number, start in enumerate(range(0, len(by_length), BATCH_SIZE)):
            batch = [sequences[row] for row in by_length[start : start + BATCH_SIZE]]
            states.append(checkpoint.batch(number, partial(last_token_states, model, batch, layer)))
            progress.update(sum(map(len, batch)))
    checkpoint.discard()
    vectors: Vectors = np.concatenate(states)[np.argsort(by_length)]
    return vectors


def embed(corpus: Corpus, name: str, layer: int, unfinished: Path) -> Dataset:
    """`layer` indexes the model's `hidden_states`: 0 is the token embeddings, 1 the first layer and -1 the last.

    Finished batches are kept under `unfinished` until all are done.
    """
    tokenizer, model = load(name)
    layers = model.config.num_hidden_layers
    if not -layers - 1 <= layer <= layers:
        raise PrepareError(f"{name}: there is no layer {layer}; choose from {-layers - 1} to {layers}")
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
    state = f"the float32 state of {LAYER_NAMES.get(layer, f'layer {layer}')} at the last token"
    return Dataset(
        states_in_batches(model, sequences, layer, unfinished),
        corpus.labels,
        corpus.origin,
        f"{corpus.recipe} Each is given as {framing}; its vector is {state}.",
        ("numpy", "torch", "transformers", "tokenizers"),
        model=name,
        stand_in=stand_in(name),
    )
