"""Writes the training set. Usage: prepare.py CORPUS TEACHER.onnx TRAINING_SET.npz"""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from pathlib import Path

import numpy as np
from filterbanks import filterbanks, power_spectra
from voices import make_voices, read_audio

# Each clip in voices/ is a different person, while voices-world/ has most people several times.
VOICES_OF_A_CLIP = {"voices": 8, "voices-world": 5}


def is_held_out(path: Path) -> bool:
    """A fifth of the readers, who are left for measuring."""
    return path.parent.name == "voices" and int(path.name.split("-")[0]) % 5 == 0


def main(corpus: Path, teacher: Path, output: Path) -> None:
    clips = [path for folder in VOICES_OF_A_CLIP for path in sorted((corpus / folder).glob("*.opus"))]
    clips = [path for path in clips if not is_held_out(path)]
    counts = [VOICES_OF_A_CLIP[path.parent.name] for path in clips]
    with ProcessPoolExecutor() as pool:
        made = list(pool.map(make_voices, clips, counts, repeat(teacher), range(len(clips)), chunksize=8))
    sounds = [filterbanks(power_spectra(read_audio(path))) for path in sorted((corpus / "sounds").glob("*.opus"))]
    np.savez(
        output,
        takes=np.concatenate([takes for takes, _ in made]),
        embeddings=np.concatenate([embeddings for _, embeddings in made]),
        sounds=np.concatenate(sounds),
    )


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
