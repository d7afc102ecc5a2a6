"""The last layer, which is solved for rather than trained: a linear discriminant analysis.

The student's guess at the teacher is weak on a second of speech. The phrase's mean spectrum helps, as long as
what rooms and lines do to it counts for little.
"""

import numpy as np
import torch
from filterbanks import BANDS
from network import EMBEDDING_SIZE, Student, VoiceModel
from numpy.typing import NDArray
from scipy import linalg
from torch import Tensor

PHRASE_FRAMES = 120
EVERY_NTH_VOICE = 4
# A person mostly keeps their room and line through a meeting, so a change of take counts for this much.
TAKE_WEIGHT = 0.2
# A few directions, such as a man against a woman, vary most by far. This evens them out; at 0.5 all are equal.
EVENING = 0.35
RIDGE = 0.01

Doubles = NDArray[np.float64]


def describe(student: Student, takes: Tensor) -> Doubles:
    """By voice, take, phrase and feature."""
    with torch.no_grad():
        voices = takes[::EVERY_NTH_VOICE].float()
        found = np.stack([student.features(voice.reshape(-1, PHRASE_FRAMES, BANDS)).numpy() for voice in voices])
    return found.reshape(*voices.shape[:2], -1, found.shape[-1]).astype(np.float64)


def scatter(offsets: Doubles) -> Doubles:
    rows = offsets.reshape(-1, offsets.shape[-1])
    result: Doubles = rows.T @ rows / len(rows)
    return result


def add_discriminant(student: Student, features: Doubles) -> VoiceModel:
    mean, spread = features.mean(axis=(0, 1, 2)), features.std(axis=(0, 1, 2))
    phrases = (features - mean) / spread
    takes = phrases.mean(axis=2, keepdims=True)
    voices = takes.mean(axis=1, keepdims=True)
    within = scatter(phrases - takes) + TAKE_WEIGHT * scatter(takes - voices) + RIDGE * np.eye(len(mean))
    ratios, directions = linalg.eigh(scatter(takes), within)
    weights = (directions * (1 + ratios) ** -EVENING)[:, -EMBEDDING_SIZE:].T / spread

    model = VoiceModel(student)
    model.discriminant.load_state_dict({"weight": torch.tensor(weights), "bias": torch.tensor(-weights @ mean)})
    return model.eval()
