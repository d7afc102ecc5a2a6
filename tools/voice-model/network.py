"""The student: convolutions over time and frequency, then over time, then the mean and spread of what they find."""

import math

import torch
from filterbanks import BANDS
from torch import Tensor, nn
from torch.nn import functional

TEACHER_SIZE = 192
EMBEDDING_SIZE = 128
STATISTICS = 2 * 768 + BANDS
# The level is taken from the bands that every line passes.
TELEPHONE_BANDS = slice(8, 56)
FLOOR = -8

# Across frequency, and across time.
Pair = tuple[int, int]


class Layer(nn.Module):
    """A convolution, normalised and rectified. One that keeps its input's shape adds to that input."""

    def __init__(self, inputs: int, outputs: int, kernel: Pair, stride: Pair = (1, 1), dilation: int = 1) -> None:
        super().__init__()
        self.shape = (outputs, inputs, *kernel)
        self.stride = stride
        self.dilation = (1, dilation)
        self.padding = (kernel[0] // 2, kernel[1] // 2 * dilation)
        self.is_residual = inputs == outputs and stride == (1, 1)
        # Kept as a matrix, which is what the optimiser takes.
        size = math.prod(self.shape[1:])
        self.weight = nn.Parameter(torch.randn(outputs, size) / math.sqrt(size))
        self.norm = nn.BatchNorm2d(outputs)

    def forward(self, values: Tensor) -> Tensor:
        weight = self.weight.view(self.shape)
        found = self.norm(functional.conv2d(values, weight, None, self.stride, self.padding, self.dilation))
        return torch.relu(found + values if self.is_residual else found)


class Student(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.spectral = nn.Sequential(
            Layer(2, 32, (5, 5), (2, 2)),
            Layer(32, 32, (3, 3)),
            Layer(32, 64, (3, 3), (2, 2)),
            Layer(64, 64, (3, 3)),
            Layer(64, 64, (3, 3), (2, 1)),
        )
        self.temporal = nn.Sequential(
            Layer(64 * BANDS // 8, 256, (1, 1)),
            Layer(256, 256, (1, 3)),
            Layer(256, 256, (1, 3), dilation=2),
            Layer(256, 256, (1, 1)),
            Layer(256, 768, (1, 1)),
        )
        self.projection = nn.Sequential(nn.BatchNorm1d(STATISTICS), nn.Linear(STATISTICS, TEACHER_SIZE))

    def statistics(self, filterbanks: Tensor) -> Tensor:
        """Takes filterbanks by phrase, frame and band."""
        mean_spectrum = filterbanks.mean(dim=1, keepdim=True)
        levelled = (filterbanks - mean_spectrum[:, :, TELEPHONE_BANDS].mean(dim=2, keepdim=True)).clamp(min=FLOOR)
        image = torch.stack([filterbanks - mean_spectrum, levelled], dim=1).transpose(2, 3)
        spectral = self.spectral(image.contiguous(memory_format=torch.channels_last))
        columns = spectral.flatten(1, 2).unsqueeze(2).contiguous(memory_format=torch.channels_last)
        frames = self.temporal(columns).float()
        mean = frames.mean(dim=(2, 3))
        spread = ((frames * frames).mean(dim=(2, 3)) - mean * mean).clamp(min=1e-4).sqrt()
        return torch.cat([mean, spread, levelled.mean(dim=1)], dim=1)

    def forward(self, filterbanks: Tensor) -> Tensor:
        """Its guess at the teacher's embedding."""
        guess: Tensor = self.projection(self.statistics(filterbanks))
        return guess

    def features(self, filterbanks: Tensor) -> Tensor:
        """The guess, and the mean spectrum."""
        statistics = self.statistics(filterbanks)
        return torch.cat([self.projection(statistics), statistics[:, -BANDS:]], dim=1)


class VoiceModel(nn.Module):
    def __init__(self, student: Student) -> None:
        super().__init__()
        self.student = student
        self.discriminant = nn.Linear(TEACHER_SIZE + BANDS, EMBEDDING_SIZE)

    def forward(self, filterbanks: Tensor) -> Tensor:
        embeddings: Tensor = self.discriminant(self.student.features(filterbanks))
        return embeddings
