"""Kaldi's log mel filterbanks, which every voice model here takes as its input."""

import numpy as np
from numpy.typing import NDArray
from scipy import fft

Floats = NDArray[np.float32]

SAMPLE_RATE = 16_000
FRAMES_A_SECOND = 100
BANDS = 80
BINS = 257

WINDOW_SAMPLES = 400
PRE_EMPHASIS = 0.97
POVEY_WINDOW = (np.hanning(WINDOW_SAMPLES) ** 0.85).astype(np.float32)
MIN_POWER = float(np.finfo(np.float32).eps)


def mel_weights() -> Floats:
    """A matrix that sums a power spectrum's bins into bands. They reach from 20 to 7,600 Hz, as in sherpa-onnx."""
    mels = np.log1p(np.linspace(0, SAMPLE_RATE / 2, BINS) / 700)
    centres, width = np.linspace(np.log1p(20 / 700), np.log1p(7600 / 700), BANDS + 2, retstep=True)
    weights: Floats = np.maximum(0, 1 - np.abs(mels[:, None] - centres[1:-1]) / width).astype(np.float32)
    return weights


MEL_WEIGHTS = mel_weights()


def power_spectra(samples: Floats) -> Floats:
    """One row for each 10 ms."""
    windows = np.lib.stride_tricks.sliding_window_view(samples, WINDOW_SAMPLES)[:: SAMPLE_RATE // FRAMES_A_SECOND]
    frames = windows - windows.mean(axis=1, keepdims=True)
    frames -= PRE_EMPHASIS * np.concatenate([frames[:, :1], frames[:, :-1]], axis=1)
    spectra = fft.rfft(frames * POVEY_WINDOW, 2 * (BINS - 1))
    power: Floats = spectra.real**2 + spectra.imag**2
    return power


def filterbanks(power: Floats) -> Floats:
    logarithms: Floats = np.log(np.maximum(power @ MEL_WEIGHTS, MIN_POWER))
    return logarithms
