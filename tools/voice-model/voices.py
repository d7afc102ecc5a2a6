"""Makes many voices of few clips, and has the teacher describe each."""

from functools import cache
from pathlib import Path

import numpy as np
import onnxruntime
import soundfile
from conditions import in_room, levelled, on_telephone
from filterbanks import BINS, FRAMES_A_SECOND, SAMPLE_RATE, Floats, filterbanks, power_spectra
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import fft, ndimage, signal

# A multiple of 200, without which some versions of ONNX Runtime get the teacher's pooling wrong.
VOICE_FRAMES = 6 * FRAMES_A_SECOND
VOICE_SAMPLES = (VOICE_FRAMES + 2) * SAMPLE_RATE // FRAMES_A_SECOND
SLOWEST_PERCENT, FASTEST_PERCENT = 86, 114

# The first cosines across a spectrum describe its formants, and the rest its harmonics.
FORMANT_COSINES = fft.dct(np.eye(BINS, dtype=np.float32), norm="ortho")[:, :28]

# By voice, take, frame and band. The takes are clean, in a room, and on the telephone.
Takes = NDArray[np.float16]


def read_audio(path: Path) -> Floats:
    samples, rate = soundfile.read(path, dtype="float32", always_2d=True)
    return levelled(signal.resample_poly(samples.mean(axis=1), SAMPLE_RATE, rate))


def without_pauses(samples: Floats) -> Floats:
    frames = samples[: len(samples) // 512 * 512].reshape(-1, 512)
    decibels = 20 * np.log10(frames.std(axis=1) + 1e-6)
    floor, loud = np.percentile(decibels, [5, 90])
    is_speech = ndimage.binary_dilation(decibels > max(loud - 28, floor + 0.3 * (loud - floor)), iterations=3)
    speech: Floats = frames[is_speech].ravel()
    return speech


def with_pitch(power: Floats, factor: float) -> Floats:
    """Moves the harmonics, and leaves the formants where they are."""
    formants = np.exp(np.log(power + 1e-10) @ FORMANT_COSINES @ FORMANT_COSINES.T)
    harmonics = power / formants
    source = np.minimum(np.arange(BINS) / factor, BINS - 1.001)
    below, share = source.astype(int), (source % 1).astype(np.float32)
    moved: Floats = formants * (harmonics[:, below] * (1 - share) + harmonics[:, below + 1] * share)
    return moved


def excerpt_at_speed(clip: Floats, percent: int, random: Generator) -> Floats:
    length = VOICE_SAMPLES * percent // 100 + 1
    start = random.integers(max(1, len(clip) - length))
    excerpt = np.resize(clip[start:], length)
    return levelled(signal.resample_poly(excerpt, 100, percent)[:VOICE_SAMPLES])


def in_another_mood(samples: Floats, random: Generator) -> Floats:
    """The filterbanks, often at another pitch: people raise their voices in talk far more than in reading."""
    power = power_spectra(samples)[:VOICE_FRAMES]
    return filterbanks(with_pitch(power, np.exp(random.normal(0, 0.09))) if random.random() < 0.6 else power)


@cache
def load_teacher(path: Path) -> onnxruntime.InferenceSession:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    return onnxruntime.InferenceSession(path, options)


def make_voices(path: Path, count: int, teacher: Path, seed: int) -> tuple[Takes, Floats]:
    """Plays one clip at `count` speeds, as if from larger and smaller throats. Gives their takes and embeddings."""
    random = np.random.default_rng(seed)
    clip = without_pauses(read_audio(path))
    takes, embeddings = [], []
    for place in (np.arange(count) + random.random(count)) / count:
        clean = excerpt_at_speed(clip, round(SLOWEST_PERCENT + place * (FASTEST_PERCENT - SLOWEST_PERCENT)), random)
        features = filterbanks(power_spectra(clean)[:VOICE_FRAMES])
        others = [in_another_mood(condition(clean, random), random) for condition in (in_room, on_telephone)]
        takes.append([features, *others])
        [batch] = load_teacher(teacher).run(None, {"x": (features - features.mean(axis=0))[None]})
        embeddings.append(np.asarray(batch)[0])
    return np.array(takes, np.float16), np.stack(embeddings)
