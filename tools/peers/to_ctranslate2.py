"""Converts a Whisper model from Hugging Face's files to CTranslate2's, in int8, without PyTorch.

Usage: to_ctranslate2.py HF_FOLDER OUT

It needs ctranslate2 and numpy. OUT is a folder that faster-whisper can load with no network.
"""

import json
import shutil
import sys
from pathlib import Path

import numpy as np
from ctranslate2.specs import attention_spec, common_spec, transformer_spec, whisper_spec
from numpy.typing import NDArray

Tensor = NDArray[np.float32]
DTYPES = {"F32": "<f4", "F16": "<f2"}


def read_safetensors(path: Path) -> dict[str, Tensor]:
    with path.open("rb") as file:
        header = json.loads(file.read(int.from_bytes(file.read(8), "little")))
        body = np.memmap(path, mode="r", offset=file.tell())
    header.pop("__metadata__", None)
    tensors = {}
    for name, entry in header.items():
        start, end = entry["data_offsets"]
        values = np.frombuffer(body[start:end], DTYPES[entry["dtype"]])
        tensors[name.removeprefix("model.")] = values.reshape(entry["shape"]).astype(np.float32)
    return tensors


def read_vocabulary(path: Path) -> list[str]:
    tokenizer = json.loads(path.read_bytes())
    ids: dict[str, int] = tokenizer["model"]["vocab"]
    ids.update({token["content"]: token["id"] for token in tokenizer["added_tokens"]})
    return sorted(ids, key=lambda token: ids[token])


class Weights:
    """Fills the parts of CTranslate2's specification from the tensors of those names."""

    def __init__(self, tensors: dict[str, Tensor]) -> None:
        self.tensors = tensors

    def norm(self, spec: common_spec.LayerNormSpec, name: str) -> None:
        spec.gamma = self.tensors[f"{name}.weight"]
        spec.beta = self.tensors[f"{name}.bias"]

    def linear(self, spec: common_spec.LinearSpec | common_spec.Conv1DSpec, *names: str) -> None:
        """Several are fused into one. The projection of keys has no bias."""
        weights = {name: self.tensors[f"{name}.weight"] for name in names}
        biases = [self.tensors.get(f"{name}.bias", np.zeros(len(weights[name]), np.float32)) for name in names]
        spec.weight = np.concatenate(list(weights.values()))
        spec.bias = np.concatenate(biases)

    def attention(self, spec: attention_spec.MultiHeadAttentionSpec, name: str, fused: list[str]) -> None:
        self.norm(spec.layer_norm, f"{name}_layer_norm")
        for linear, parts in zip(spec.linear, [*fused, "out"], strict=True):
            self.linear(linear, *(f"{name}.{part}_proj" for part in parts.split()))

    def stack(self, spec: whisper_spec.WhisperEncoderSpec | transformer_spec.TransformerDecoderSpec, name: str) -> None:
        spec.position_encodings.encodings = self.tensors[f"{name}.embed_positions.weight"]
        self.norm(spec.layer_norm, f"{name}.layer_norm")
        for index, layer in enumerate(spec.layer):
            prefix = f"{name}.layers.{index}"
            self.attention(layer.self_attention, f"{prefix}.self_attn", ["q k v"])
            if name == "decoder":
                self.attention(layer.attention, f"{prefix}.encoder_attn", ["q", "k v"])
            self.norm(layer.ffn.layer_norm, f"{prefix}.final_layer_norm")
            self.linear(layer.ffn.linear_0, f"{prefix}.fc1")
            self.linear(layer.ffn.linear_1, f"{prefix}.fc2")

    def whisper(self, spec: whisper_spec.WhisperSpec) -> None:
        self.linear(spec.encoder.conv1, "encoder.conv1")
        self.linear(spec.encoder.conv2, "encoder.conv2")
        self.stack(spec.encoder, "encoder")
        self.stack(spec.decoder, "decoder")
        spec.decoder.embeddings.weight = self.tensors["decoder.embed_tokens.weight"]
        spec.decoder.projection.weight = self.tensors["decoder.embed_tokens.weight"]


def convert(source: Path, output: Path) -> None:
    config = json.loads((source / "config.json").read_bytes())
    generation = json.loads((source / "generation_config.json").read_bytes())
    spec = whisper_spec.WhisperSpec(
        config["encoder_layers"],
        config["encoder_attention_heads"],
        config["decoder_layers"],
        config["decoder_attention_heads"],
    )
    Weights(read_safetensors(source / "model.safetensors")).whisper(spec)
    spec.register_vocabulary(read_vocabulary(source / "tokenizer.json"))
    spec.config.suppress_ids = generation["suppress_tokens"]
    spec.config.suppress_ids_begin = generation["begin_suppress_tokens"]
    spec.config.alignment_heads = generation["alignment_heads"]
    spec.config.lang_ids = sorted(generation.get("lang_to_id", {}).values())
    spec.validate()
    spec.optimize(quantization="int8")

    output.mkdir(parents=True, exist_ok=True)
    spec.save(str(output))
    shutil.copy(source / "tokenizer.json", output)
    # faster-whisper assumes 80 unless told.
    (output / "preprocessor_config.json").write_text(json.dumps({"feature_size": config["num_mel_bins"]}))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("Usage: to_ctranslate2.py HF_FOLDER OUT")
    convert(Path(sys.argv[1]), Path(sys.argv[2]))
