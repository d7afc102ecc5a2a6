"""Writes the voice model as a file that sherpa-onnx loads as it does a published one."""

import io
from pathlib import Path

import numpy as np
import onnx
import torch
from filterbanks import BANDS, SAMPLE_RATE
from network import EMBEDDING_SIZE, VoiceModel
from onnx import helper, numpy_helper

METADATA = {
    "framework": "3d-speaker",
    "language": "multilingual",
    "sample_rate": str(SAMPLE_RATE),
    "output_dim": str(EMBEDDING_SIZE),
    "normalize_samples": "1",
}


def halve_weights(graph: onnx.GraphProto) -> None:
    """Stores the matrices in 16 bits. The runtime widens them once, as it loads the file."""
    for weight in graph.initializer:
        if len(weight.dims) < 2:
            continue
        name, stored_name = weight.name, f"{weight.name}.half"
        weight.CopyFrom(numpy_helper.from_array(numpy_helper.to_array(weight).astype(np.float16), stored_name))
        graph.node.insert(0, helper.make_node("Cast", [stored_name], [name], to=onnx.TensorProto.FLOAT))


def export(voice_model: VoiceModel, path: Path) -> None:
    file = io.BytesIO()
    torch.onnx.export(
        voice_model,
        (torch.zeros(1, 200, BANDS),),
        file,  # type: ignore[arg-type]  # The tracing exporter takes a stream too.
        input_names=["x"],
        output_names=["embedding"],
        dynamic_axes={"x": {1: "frames"}},
        opset_version=17,
        dynamo=False,
    )
    model = onnx.load_from_string(file.getvalue())
    halve_weights(model.graph)
    helper.set_model_props(model, METADATA)
    onnx.save(model, path)
