"""Prints what Hugging Face's transformers makes of some speech in 32-bit floats, for the test of our own graphs.

Usage: whisper_reference.py HF_FOLDER SPEECH.wav > test/fixtures/whisper-reference.json

It needs transformers, torch and soundfile. For each step of a greedy decoding it gives the likeliest tokens.
"""

import json
import sys

import soundfile
import torch
from transformers import WhisperFeatureExtractor, WhisperForConditionalGeneration

SAMPLE_RATE = 16_000
CANDIDATES = 3
MAX_TOKENS = 100


def main(folder: str, path: str) -> None:
    model = WhisperForConditionalGeneration.from_pretrained(folder).eval()
    settings = model.generation_config
    samples, _ = soundfile.read(path, dtype="float32")
    features = WhisperFeatureExtractor()(samples, sampling_rate=SAMPLE_RATE, return_tensors="pt").input_features
    audio = model.model.encoder(features)
    english, transcribe = settings.lang_to_id["<|en|>"], settings.task_to_id["transcribe"]
    prompt = [settings.decoder_start_token_id, english, transcribe, settings.no_timestamps_token_id]
    tokens = list(prompt)
    steps: list[dict[str, list[float]]] = []
    while tokens[-1] != settings.eos_token_id and len(steps) < MAX_TOKENS:
        logits = model(encoder_outputs=audio, decoder_input_ids=torch.tensor([tokens])).logits[0, -1]
        best = logits.softmax(-1)[: settings.eos_token_id + 1].topk(CANDIDATES)
        steps.append({"ids": best.indices.tolist(), "probabilities": [round(one, 4) for one in best.values.tolist()]})
        tokens.append(int(best.indices[0]))
    json.dump({"prompt": prompt, "steps": steps}, sys.stdout)


if __name__ == "__main__":
    with torch.no_grad():
        main(sys.argv[1], sys.argv[2])
