"""The student: convolutions over time and frequency, then over time, then the mean and spread of what they find."""

import math

import torch
from filterbanks import BANDS
from torch import Tensor, nn
from torch.nn import functional

EMBEDDING_SIZE = 192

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
            Layer(1, 32, (5, 5), (2, 2)),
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
        self.projection = nn.Sequential(nn.BatchNorm1d(2 * 768), nn.Linear(2 * 768, EMBEDDING_SIZE))

    def forward(self, filterbanks: Tensor) -> Tensor:
        """Takes filterbanks by phrase, frame and band, less each band's mean."""
        image = filterbanks.transpose(1, 2).unsqueeze(1).contiguous(memory_format=torch.channels_last)
        columns = self.spectral(image).flatten(1, 2).unsqueeze(2).contiguous(memory_format=torch.channels_last)
        frames = self.temporal(columns).float()
        mean = frames.mean(dim=(2, 3))
        spread = ((frames * frames).mean(dim=(2, 3)) - mean * mean).clamp(min=1e-4).sqrt()
        embeddings: Tensor = self.projection(torch.cat([mean, spread], dim=1))
        return embeddings
