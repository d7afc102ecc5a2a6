"""Assembles the speech corpus from its unpacked sources, as docs/developing/corpus.md describes.

Usage: assemble.py SOURCES CORPUS
"""

import json
import sys
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import NotRequired, TypedDict

import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy import signal

SAMPLE_RATE = 16_000
VOXCONVERSE = ["aepyx", "ikgcq", "nctdh"]
AMI_EXCERPTS = ["dev00", "trn03", "trn04", "trn05", "trn06", "trn08", "trn09", "tst00"]
SOUNDS = {"city": "city", "coffee-shop": "coffee-shop", "fireplace": "fireplace", "jazz": "*Vibe_Ace*"}
CLIPS_OF_A_LANGUAGE = 12
AT_THE_MICROPHONE = "2033"
# Each reflection's delay in seconds, and its gain.
ECHOES = [(0.08, 0.18), (0.11, 0.07), (0.16, 0.03)]

Audio = NDArray[np.float64]


class Turn(TypedDict):
    speaker: str
    start: float
    end: float
    text: NotRequired[str]


def sample_at(seconds: float) -> int:
    return round(seconds * SAMPLE_RATE)


def find(folder: Path, pattern: str) -> list[Path]:
    paths = sorted(path for path in folder.rglob(pattern) if not path.name.startswith("."))
    if not paths:
        sys.exit(f"{folder} has no {pattern}.")
    return paths


def read_audio(path: Path) -> Audio:
    samples, rate = soundfile.read(path, always_2d=True)
    return np.asarray(signal.resample_poly(samples.mean(axis=1), SAMPLE_RATE, rate), dtype=np.float64)


def write_recording(corpus: Path, name: str, audio: Audio, turns: list[Turn]) -> None:
    soundfile.write(corpus / f"{name}.flac", audio.clip(-1, 1), SAMPLE_RATE, "PCM_16")
    reference = {"duration": round(len(audio) / SAMPLE_RATE, 3), "segments": turns}
    (corpus / f"{name}.json").write_text(json.dumps(reference, indent=1), encoding="utf-8")


def write_opus(source: Path, folder: Path, name: str) -> None:
    folder.mkdir(exist_ok=True)
    soundfile.write(folder / f"{name}.opus", read_audio(source), SAMPLE_RATE, "OPUS", format="OGG")


def copy_labelled(source: Path, corpus: Path, prefix: str, names: list[str]) -> None:
    lines = [line.split() for path in find(source, "*.rttm") for line in path.read_text("utf-8").splitlines()]
    for name in names:
        turns = [
            Turn(speaker=fields[7], start=float(fields[3]), end=round(float(fields[3]) + float(fields[4]), 3))
            for fields in lines
            if fields[:2] == ["SPEAKER", name]
        ]
        if not turns:
            sys.exit(f"No RTTM file in {source} has {name}.")
        write_recording(corpus, f"{prefix}-{name}", read_audio(find(source, f"{name}.wav")[0]), turns)


def find_sentence(source: Path, speaker: str, opening: str) -> tuple[Path, str]:
    for transcript in find(source / speaker, "*.trans.txt"):
        for line in transcript.read_text("utf-8").lower().splitlines():
            name, text = line.split(" ", 1)
            if text.startswith(opening):
                return transcript.with_name(f"{name}.flac"), text
    sys.exit(f'In {source}, speaker {speaker} never says "{opening}".')


def loudest_stretch(audio: Audio, length: int) -> Audio:
    """Drops the silence around a sentence."""
    padded = np.pad(audio, (0, max(0, length - len(audio))))
    energy = np.concatenate([[0], np.cumsum(padded**2)])
    start = int(np.argmax(energy[length:] - energy[:-length]))
    return padded[start : start + length]


def as_call(audio: Audio, turns: list[Turn]) -> Audio:
    system = audio.copy()
    for turn in turns:
        if turn["speaker"] == AT_THE_MICROPHONE:
            system[sample_at(turn["start"]) : sample_at(turn["end"])] = 0
    microphone = audio - system
    for delay, gain in ECHOES:
        microphone[sample_at(delay) :] += gain * system[: -sample_at(delay)]
    return np.stack([microphone, system], axis=1)


def arrange_read(source: Path, corpus: Path) -> None:
    plans: dict[str, list[list[str]]] = defaultdict(list)
    for line in Path(__file__).with_name("read-turns.tsv").read_text("utf-8").splitlines()[1:]:
        name, *fields = line.split("\t")
        plans[name].append(fields)
    for name, plan in plans.items():
        audio = np.zeros(sample_at(max(float(end) for _, _, end, _ in plan)))
        turns = []
        for speaker, start, end, opening in plan:
            path, text = find_sentence(source, speaker, opening)
            first, last = sample_at(float(start)), sample_at(float(end))
            audio[first:last] = loudest_stretch(read_audio(path), last - first)
            turns.append(Turn(speaker=speaker, start=float(start), end=float(end), text=text))
        write_recording(corpus, name, audio, turns)
        if name == "read-3":
            write_recording(corpus, "call-echo", as_call(audio, turns), turns)


def subfolders(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.is_dir())


def pick_voices(source: Path, corpus: Path) -> None:
    for speaker in subfolders(source):
        clip = find(speaker, "*.flac")[0]
        write_opus(clip, corpus / "voices", clip.stem)


def pick_world_voices(source: Path, corpus: Path) -> None:
    for language in subfolders(source):
        for number, clip in enumerate(find(language, "*.wav")[:CLIPS_OF_A_LANGUAGE]):
            write_opus(clip, corpus / "voices-world", f"{language.name}_{number:05}")


def convert_sounds(source: Path, corpus: Path) -> None:
    for name, pattern in SOUNDS.items():
        write_opus(find(source, f"{pattern}.ogg")[0], corpus / "sounds", name)


# Each folder of SOURCES, and what is made of it.
STEPS: dict[str, Callable[[Path, Path], None]] = {
    "voxconverse": lambda source, corpus: copy_labelled(source, corpus, "vox", VOXCONVERSE),
    "pyannote-audio/tests/data": lambda source, corpus: copy_labelled(source, corpus, "ami", AMI_EXCERPTS),
    "LibriSpeech/test-other": arrange_read,
    "LibriSpeech/train-clean-100": pick_voices,
    "fleurs": pick_world_voices,
    "sounds": convert_sounds,
}


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sources, corpus = Path(sys.argv[1]), Path(sys.argv[2])
    if not any((sources / folder).is_dir() for folder in STEPS):
        sys.exit(f"{sources} has none of {', '.join(STEPS)}.")
    corpus.mkdir(parents=True, exist_ok=True)
    for folder, step in STEPS.items():
        is_there = (sources / folder).is_dir()
        print(f"{folder}: {'assembling' if is_there else 'not there, so left out'}", file=sys.stderr)
        if is_there:
            step(sources / folder, corpus)


if __name__ == "__main__":
    main()
