"""The paper's embedding recipe, on a tiny randomly initialised Llama. Needs torch, and no network."""

import json
from pathlib import Path

import numpy as np
import pytest
import torch
from numpy.typing import NDArray
from prepare import language_model, persona
from prepare.__main__ import main
from prepare.catalogue import Choices
from prepare.corpus import Corpus
from prepare.errors import PrepareError
from prepare.output import Origin
from tokenizers import Tokenizer, models, pre_tokenizers, processors
from transformers import AutoModelForCausalLM, LlamaConfig, PreTrainedTokenizerFast

WORDS = ["<unk>", "<begin>", "<end>", "<system>", "<user>", "<assistant>", "red", "green", "blue"]
TEMPLATE = (
    "<begin> {% for message in messages %}<{{ message.role }}> {{ message.content }} <end> {% endfor %}"
    "{% if add_generation_prompt %}<assistant>{% endif %}"
)
CONTEXT = 256
# More than one batch, lengths out of order, and one text past the cut for bare text.
LENGTHS = [*np.random.default_rng(0).integers(1, 30, 2 * language_model.BATCH_SIZE), 150, 1]
TEXTS = [" ".join(np.random.default_rng(seed).choice(WORDS[-3:], length)) for seed, length in enumerate(LENGTHS)]


def build_llama(folder: Path, template: str | None = TEMPLATE, dtype: torch.dtype = torch.float32) -> str:
    """Like LLaMA-3's, the tokenizer adds a first token of its own and has no padding token."""
    words = Tokenizer(models.WordLevel({word: i for i, word in enumerate(WORDS)}, unk_token="<unk>"))
    words.pre_tokenizer = pre_tokenizers.WhitespaceSplit()
    words.post_processor = processors.TemplateProcessing(single="<begin> $A", special_tokens=[("<begin>", 1)])
    tokenizer = PreTrainedTokenizerFast(tokenizer_object=words, chat_template=template)  # type: ignore[no-untyped-call, unused-ignore]
    tokenizer.save_pretrained(folder)
    config = LlamaConfig.from_dict(
        {
            "vocab_size": len(WORDS),
            "hidden_size": 16,
            "intermediate_size": 32,
            "num_hidden_layers": 3,
            "num_attention_heads": 4,
            "num_key_value_heads": 2,
            "max_position_embeddings": CONTEXT,
            "initializer_range": 0.3,
        }
    )
    torch.manual_seed(0)
    AutoModelForCausalLM.from_config(config, dtype=dtype).save_pretrained(folder)  # type: ignore[no-untyped-call, unused-ignore]
    return str(folder)


def one_by_one(folder: str, sentences: list[list[str]], layer: int = -2) -> NDArray[np.float32]:
    """The expected states, with no tokenizer, template, batch or padding."""
    model = AutoModelForCausalLM.from_pretrained(folder, dtype=torch.float32)
    states = []
    with torch.no_grad():
        for sentence in sentences:
            tokens = torch.tensor([[WORDS.index(word) for word in sentence]])
            states.append(model(tokens, output_hidden_states=True).hidden_states[layer][0, -1].numpy())
    return np.array(states)


def corpus(texts: list[str]) -> Corpus:
    return Corpus(texts, ["colour"] * len(texts), Origin("here", "us", "MIT"), "Made up.")


def embed(texts: list[str], llama: str, layer: int = Choices.layer) -> NDArray[np.float32]:
    return language_model.embed(corpus(texts), llama, layer, Path(llama) / "unfinished").vectors


def test_a_text_is_the_system_message_before_the_generation_prompt(tmp_path: Path) -> None:
    llama = build_llama(tmp_path)
    expected = one_by_one(llama, [["<begin>", "<system>", *text.split(), "<end>", "<assistant>"] for text in TEXTS])
    np.testing.assert_allclose(embed(TEXTS, llama), expected, atol=1e-4)


def test_without_a_template_the_bare_text_is_cut_at_128_tokens(tmp_path: Path) -> None:
    llama = build_llama(tmp_path, template=None)
    expected = one_by_one(llama, [["<begin>", *text.split()][:128] for text in TEXTS])
    np.testing.assert_allclose(embed(TEXTS, llama), expected, atol=1e-4)


def test_a_half_precision_model_runs_in_float32(tmp_path: Path) -> None:
    llama = build_llama(tmp_path, template=None, dtype=torch.bfloat16)
    expected = one_by_one(llama, [["<begin>", *text.split()][:128] for text in TEXTS])
    np.testing.assert_allclose(embed(TEXTS, llama), expected, atol=1e-4)


@pytest.mark.parametrize("layer", [-1, 1])
def test_the_layer_can_be_chosen(tmp_path: Path, layer: int) -> None:
    llama = build_llama(tmp_path, template=None)
    expected = one_by_one(llama, [["<begin>", "red", "blue"]], layer)
    np.testing.assert_allclose(embed(["red blue"], llama, layer), expected, atol=1e-4)
    assert np.abs(embed(["red blue"], llama) - expected).max() > 0.1


def test_a_layer_that_the_model_lacks_is_refused(tmp_path: Path) -> None:
    with pytest.raises(PrepareError, match="no layer 4; choose from -4 to 3"):
        embed(["red"], build_llama(tmp_path), 4)


def test_an_interrupted_embedding_resumes(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    llama = build_llama(tmp_path)
    whole, compute, layers = embed(TEXTS, llama), language_model.last_token_states, []

    def interrupted_in_the_third_batch(model, sequences, layer):
        layers.append(layer)
        if len(layers) == 3:
            raise KeyboardInterrupt
        return compute(model, sequences, layer)

    monkeypatch.setattr(language_model, "last_token_states", interrupted_in_the_third_batch)
    with pytest.raises(KeyboardInterrupt):
        embed(TEXTS, llama)
    embed(TEXTS, llama, -1)
    assert layers[3:] == [-1, -1, -1], "another layer must not reuse the stored batches"
    np.testing.assert_array_equal(embed(TEXTS, llama), whole)
    assert layers[6:] == [-2], "only the third batch was left"
    assert not list((tmp_path / "unfinished").iterdir())


def test_a_chat_past_the_context_is_refused_without_quoting_it(tmp_path: Path) -> None:
    with pytest.raises(PrepareError, match=f"text 1 has {CONTEXT + 4} tokens, and the model takes") as failure:
        embed(["red", "green " * CONTEXT], build_llama(tmp_path))
    assert "green" not in str(failure.value)


def test_a_folder_without_a_model_is_reported(tmp_path: Path) -> None:
    with pytest.raises(PrepareError, match="cannot load the model"):
        language_model.load(str(tmp_path))


def test_only_the_paper_s_model_is_no_stand_in() -> None:
    assert language_model.stand_in("meta-llama/Meta-Llama-3-8B-Instruct") is None
    assert language_model.stand_in("models/Meta-Llama-3-8B-Instruct/") is None
    assert language_model.stand_in("meta-llama/Meta-Llama-3-8B") == "Meta-Llama-3-8B"
    assert language_model.stand_in("openai-community/gpt2") == "GPT-2"
    assert language_model.stand_in(Choices.model) == "SmolLM2-1.7B"


def test_another_model_writes_the_files_that_the_configs_read(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(persona, "load", lambda names, store: corpus(TEXTS))
    llama = build_llama(tmp_path / "tiny-llama")
    assert main(["--out", str(tmp_path), "--cache", str(tmp_path), "--model", llama, "persona"]) == 0
    assert np.load(tmp_path / "persona.npy").shape == (len(TEXTS), 16)
    provenance = json.loads((tmp_path / "persona.json").read_text())
    assert (provenance["model"], provenance["stand_in"]) == (llama, "tiny-llama")
    assert "system message" in provenance["recipe"]
