"""What rooms, lines and codecs do to a waveform."""

import io

import numpy as np
import soundfile
from filterbanks import SAMPLE_RATE, Floats
from numpy.random import Generator
from scipy import fft, signal

LEVEL = 0.08
TELEPHONE_RATE = 8000
TELEPHONE_CODECS = ["ULAW", "GSM610", "IMA_ADPCM"]


def levelled(samples: Floats) -> Floats:
    result: Floats = (samples * (LEVEL / (samples.std() + 1e-9))).clip(-1, 1).astype(np.float32)
    return result


def room_response(random: Generator) -> Floats:
    """The direct sound, a few early reflections, and a tail whose high notes die sooner."""
    seconds = random.uniform(0.15, 0.9)
    time = np.arange(int(seconds * SAMPLE_RATE)) / SAMPLE_RATE
    noise = random.standard_normal(len(time))
    low = signal.lfilter([0.3], [1, -0.7], noise)
    response = low * 1000 ** (-time / seconds) + (noise - low) * 1000 ** (-time / seconds * random.uniform(1, 2))
    response[: random.integers(30, 200)] = 0
    response[random.integers(20, 500, 6)] += random.normal(0, 4, 6)
    direct_decibels = random.uniform(-7, 10)
    response *= 10 ** (-direct_decibels / 20) / np.linalg.norm(response)
    response[0] = 1
    result: Floats = response.astype(np.float32)
    return result


def in_room(samples: Floats, random: Generator) -> Floats:
    return levelled(signal.fftconvolve(samples, room_response(random))[: len(samples)])


def band_limited(samples: Floats, lowest_hertz: float, highest_hertz: float) -> Floats:
    size = fft.next_fast_len(len(samples), real=True)
    hertz = np.maximum(1, fft.rfftfreq(size, 1 / SAMPLE_RATE))
    gain = (1 + (lowest_hertz / hertz) ** 6) ** -0.5 * (1 + (hertz / highest_hertz) ** 40) ** -0.5
    return levelled(fft.irfft(fft.rfft(samples, size) * gain.astype(np.float32))[: len(samples)])


def on_telephone(samples: Floats, random: Generator) -> Floats:
    near = in_room(samples, random) if random.random() < 0.3 else samples
    narrow = band_limited(near, random.uniform(80, 350), random.uniform(3100, 3800))[::2]
    file = io.BytesIO()
    soundfile.write(file, narrow, TELEPHONE_RATE, str(random.choice(TELEPHONE_CODECS)), format="WAV")
    file.seek(0)
    decoded, _ = soundfile.read(file, frames=len(narrow), dtype="float32")
    return levelled(signal.resample_poly(decoded, 2, 1))
