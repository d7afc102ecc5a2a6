"""Runs faster-whisper in int8 on two CPU cores, and prints each file's segments and seconds as JSON.

Usage: faster_whisper_peer.py CTRANSLATE2_FOLDER batched|sequential FILE...

Both settings search greedily and skip silence, which are its quickest choices. The times leave out loading the model.
"""

import json
import sys
import time

from faster_whisper import BatchedInferencePipeline, WhisperModel

THREADS = 2
BATCH_SIZE = 8


def main(folder: str, setting: str, paths: list[str]) -> None:
    model = WhisperModel(folder, device="cpu", compute_type="int8", cpu_threads=THREADS, local_files_only=True)
    results = []
    for path in paths:
        began = time.perf_counter()
        if setting == "batched":
            found, _ = BatchedInferencePipeline(model).transcribe(path, beam_size=1, batch_size=BATCH_SIZE)
        else:
            found, _ = model.transcribe(path, beam_size=1, best_of=1, vad_filter=True, condition_on_previous_text=False)
        segments = [{"speaker": "", "start": one.start, "end": one.end, "text": one.text} for one in found]
        results.append({"seconds": time.perf_counter() - began, "segments": segments})
    json.dump(results, sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], sys.argv[3:])
