"""Trains the built-in voice model to describe a short, spoilt phrase as the teacher describes the clean voice.

Usage: train.py TRAINING_SET.npz MODEL.onnx
"""

import sys
from pathlib import Path

import numpy as np
import torch
from batches import phrases
from discriminant import add_discriminant, describe
from export import export
from network import Layer, Student
from torch import Tensor
from torch.nn import functional

SEED = 1
STEPS = 8000
WARM_UP_STEPS = 60
BATCH_FRAMES = 9600
PHRASE_FRAMES = [80, 120, 160, 200]
TEMPERATURE = 0.07


def distillation_loss(embeddings: Tensor, targets: Tensor, voices: Tensor) -> Tensor:
    """Asks for the teacher's direction, and for its likeness to every other voice, which sets near voices apart."""
    own = functional.normalize(embeddings.float())
    direction = 1 - (own * targets[voices]).sum(dim=1).mean()
    likeness = torch.softmax(targets[voices] @ targets.T / TEMPERATURE, dim=1)
    return direction + 0.15 * functional.cross_entropy(own @ targets.T / TEMPERATURE, likeness)


def make_optimisers(student: Student) -> list[torch.optim.Optimizer]:
    """Muon needs far fewer steps than Adam, but takes only the weights of the inner layers."""
    inner = [layer.weight for layer in student.modules() if isinstance(layer, Layer)][1:]
    rest = [parameter for parameter in student.parameters() if all(parameter is not weight for weight in inner)]
    return [
        torch.optim.Muon(inner, lr=0.004, weight_decay=0.15, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(rest, lr=0.003, weight_decay=0.02),
    ]


def rate_at(step: int) -> float:
    return min((step + 1) / WARM_UP_STEPS, 1 - step / STEPS)


def train(takes: Tensor, sounds: Tensor, embeddings: Tensor) -> Student:
    directions = functional.normalize(embeddings)
    targets = functional.normalize(directions - directions.mean(dim=0))

    student = Student()
    optimisers = make_optimisers(student)
    schedules = [torch.optim.lr_scheduler.LambdaLR(optimiser, rate_at) for optimiser in optimisers]
    recent_loss = 0.0
    for step in range(STEPS):
        frames = PHRASE_FRAMES[step % len(PHRASE_FRAMES)]
        voices = torch.randint(len(takes), (BATCH_FRAMES // frames,))
        batch = phrases(takes, sounds, voices, frames)
        with torch.autocast("cpu", torch.bfloat16):
            found = student(batch)
        loss = distillation_loss(found, targets, voices)
        student.zero_grad()
        torch.autograd.backward(loss)
        for optimiser, schedule in zip(optimisers, schedules, strict=True):
            optimiser.step()
            schedule.step()
        recent_loss += loss.item() / 100
        if step % 100 == 99:
            print(f"Step {step + 1} of {STEPS}: loss {recent_loss:.3f}", flush=True)
            recent_loss = 0.0
    return student.eval()


def main(training_set: Path, output: Path) -> None:
    torch.manual_seed(SEED)
    torch.set_num_threads(1)
    arrays = np.load(training_set)
    takes, sounds, embeddings = (torch.from_numpy(arrays[name]) for name in ("takes", "sounds", "embeddings"))
    student = train(takes, sounds, embeddings)
    export(add_discriminant(student, describe(student, takes)), output)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
