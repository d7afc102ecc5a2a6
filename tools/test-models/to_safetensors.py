"""Writes a PyTorch checkpoint's float tensors as safetensors, without PyTorch.

Usage: to_safetensors.py CHECKPOINT OUTPUT
"""

import json
import math
import pickle
import sys
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import cast

FLOAT_BYTES = 4
Shape = tuple[int, ...]


@dataclass
class Storage:
    kind: str
    key: str


@dataclass
class Tensor:
    storage: Storage
    offset: int
    shape: Shape


def rebuild_tensor(storage: Storage, offset: int, shape: Shape, strides: Shape, *_: object) -> Tensor:
    if any(size > 1 and strides[axis] != math.prod(shape[axis + 1 :]) for axis, size in enumerate(shape)):
        raise pickle.UnpicklingError(f"The tensor in {storage.key} is not contiguous.")
    return Tensor(storage, offset, shape)


class WeightsUnpickler(pickle.Unpickler):
    """Knows only what a plain state dict names, so that a checkpoint can run no code."""

    def find_class(self, module: str, name: str) -> object:
        if (module, name) == ("torch._utils", "_rebuild_tensor_v2"):
            return rebuild_tensor
        if (module, name) == ("collections", "OrderedDict"):
            return dict
        if module == "torch" and name in ("FloatStorage", "LongStorage"):
            return name
        raise pickle.UnpicklingError(f"The checkpoint names {module}.{name}.")

    def persistent_load(self, pid: tuple[str, str, str, str, int]) -> Storage:
        return Storage(kind=pid[1], key=pid[2])


def convert(checkpoint: zipfile.ZipFile) -> bytes:
    root = checkpoint.namelist()[0].split("/")[0]
    tensors = cast("dict[str, Tensor]", WeightsUnpickler(checkpoint.open(f"{root}/data.pkl")).load())
    header: dict[str, object] = {}
    body = bytearray()
    for name, tensor in tensors.items():
        # The others count the batches of training.
        if tensor.storage.kind != "FloatStorage":
            continue
        start, size = tensor.offset * FLOAT_BYTES, math.prod(tensor.shape) * FLOAT_BYTES
        header[name] = {"dtype": "F32", "shape": tensor.shape, "data_offsets": [len(body), len(body) + size]}
        body += checkpoint.read(f"{root}/data/{tensor.storage.key}")[start : start + size]
    encoded = json.dumps(header).encode()
    return len(encoded).to_bytes(8, "little") + encoded + body


if __name__ == "__main__":
    with zipfile.ZipFile(sys.argv[1]) as source:
        Path(sys.argv[2]).write_bytes(convert(source))
