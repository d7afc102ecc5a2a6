"""Runs senko, another speaker diarizer, on two CPU cores, and prints its turns and times as JSON.

Needs a Python with `pip install -r tools/bench/senko-requirements.txt`. For each file, `segments` are as senko presents
them, with pauses bridged and short turns dropped, and `raw_segments` are from before that.
"""

import argparse
import json
import os
import sys
import time
import wave
from contextlib import redirect_stdout
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Protocol, TypedDict

VERSION = "0.2.2"
THREADS = 2
SAMPLE_RATE = 16_000
WARM_UP_SECONDS = 30
# From this length on, senko clusters with code that it first has to compile.
LONG_SECONDS = 1200


class Segment(TypedDict):
    speaker: str
    start: float
    end: float


class Diarization(TypedDict):
    raw_segments: list[Segment]
    merged_segments: list[Segment]


class Diarizer(Protocol):
    logical_cores: int

    def diarize(self, wav_path: str, accurate: bool) -> Diarization | None: ...


def duration_of(path: Path) -> float:
    try:
        with wave.open(str(path)) as audio:
            if (audio.getframerate(), audio.getnchannels(), audio.getsampwidth()) == (SAMPLE_RATE, 1, 2):
                return int(audio.getnframes()) / SAMPLE_RATE
    except (OSError, EOFError, wave.Error) as error:
        sys.exit(f"{path} cannot be read as WAV: {error}")
    sys.exit(f"{path} is not 16 kHz, mono and 16-bit.")


def require_senko() -> None:
    try:
        found = version("senko")
    except PackageNotFoundError:
        found = "none"
    if found != VERSION:
        sys.exit(f"This needs senko {VERSION}, and {sys.executable} has {found}.")


def limit_threads() -> None:
    """The libraries read these as they load, so senko is imported only afterwards."""
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = str(THREADS)
    if sys.platform == "linux":
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:THREADS])


def start_senko(*, compile_clustering: bool) -> Diarizer:
    import senko

    # Its better detector of speech, pyannote, is refused on a CPU.
    diarizer: Diarizer = senko.Diarizer(device="cpu", vad="silero", warmup=compile_clustering, quiet=True)
    diarizer.logical_cores = THREADS
    return diarizer


def warm_up(diarizer: Diarizer, path: Path, *, accurate: bool) -> None:
    with TemporaryDirectory() as folder:
        opening = str(Path(folder) / "opening.wav")
        with wave.open(str(path)) as source, wave.open(opening, "wb") as copy:
            copy.setparams(source.getparams())
            copy.writeframes(source.readframes(WARM_UP_SECONDS * SAMPLE_RATE))
        diarizer.diarize(opening, accurate)


def plain(segments: list[Segment]) -> list[Segment]:
    # A short turn at the very beginning can start before the recording does.
    return [Segment(speaker=s["speaker"], start=max(0.0, float(s["start"])), end=float(s["end"])) for s in segments]


def measure(diarizer: Diarizer, path: Path, *, accurate: bool) -> dict[str, object]:
    began = time.perf_counter()
    result = diarizer.diarize(str(path), accurate)
    return {
        "path": str(path),
        "seconds": time.perf_counter() - began,
        "segments": plain(result["merged_segments"]) if result else [],
        "raw_segments": plain(result["raw_segments"]) if result else [],
    }


def run(paths: list[Path], *, accurate: bool) -> dict[str, object]:
    longest = max(duration_of(path) for path in paths)
    require_senko()
    limit_threads()
    began = time.perf_counter()
    diarizer = start_senko(compile_clustering=False)
    started = time.perf_counter()
    if longest >= LONG_SECONDS:
        diarizer = start_senko(compile_clustering=True)
    warm_up(diarizer, paths[0], accurate=accurate)
    return {
        "version": VERSION,
        "start_up_seconds": started - began,
        "warm_up_seconds": time.perf_counter() - started,
        "files": [measure(diarizer, path, accurate=accurate) for path in paths],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="WAV: 16 kHz, mono, 16-bit")
    parser.add_argument("--accurate", action="store_true", help="use the shorter steps that senko takes on a GPU")
    arguments = parser.parse_args()
    with redirect_stdout(sys.stderr):
        report = run(arguments.files, accurate=arguments.accurate)
    print(json.dumps(report))


if __name__ == "__main__":
    main()
