"""Cuts phrases from the training set, and mixes them with noise and other talk. Sounds add up as powers."""

import torch
from filterbanks import BANDS
from torch import Tensor
from torch.nn import functional

# Clean, in a room, and on the telephone.
TAKE_SHARES = torch.tensor([0.35, 0.42, 0.23])


def uniform(low: float, high: float, count: int) -> Tensor:
    return low + (high - low) * torch.rand(count, 1, 1)


def cut(takes: Tensor, voices: Tensor, frames: int) -> Tensor:
    """Powers from two places in a take of each voice, joined, and said faster or slower."""
    count, time = len(voices), torch.arange(frames)
    is_later = time >= torch.randint(2 * frames, (count, 1))
    starts = torch.randint(takes.shape[2], (count, 2)).gather(1, is_later.long())
    places = (starts + time * uniform(0.85, 1.2, count)[:, 0]).long() % takes.shape[2]
    take = torch.multinomial(TAKE_SHARES, count, replacement=True)
    return takes[voices[:, None], take[:, None], places].float().exp()


def colours(count: int, decibels: float) -> Tensor:
    """Gains that vary smoothly across the bands, as microphones and sources of noise do."""
    curves = functional.interpolate(torch.randn(count, 1, 6), BANDS, mode="linear", align_corners=True)
    gains: Tensor = 10 ** (curves * decibels / 10)
    return gains


def loudness(power: Tensor) -> Tensor:
    """Leans towards the low bands, to undo the filterbanks' pre-emphasis."""
    return (power.mean(dim=1, keepdim=True) * torch.logspace(0, -3, BANDS)).sum(dim=2, keepdim=True)


def added(speech: Tensor, other: Tensor, chance: float, decibels_below: tuple[float, float]) -> Tensor:
    count = len(speech)
    gain: Tensor = 10 ** (-uniform(*decibels_below, count) / 10) * (uniform(0, 1, count) < chance)
    return speech + other * (gain * loudness(speech) / loudness(other))


def phrases(takes: Tensor, sounds: Tensor, voices: Tensor, frames: int) -> Tensor:
    count, time = len(voices), torch.arange(frames)
    power = cut(takes, voices, frames) * colours(count, 3)

    talk = cut(takes, torch.randint(len(takes), (count,)), frames)
    is_talking = (time[:, None] - uniform(0, frames, count)).abs() < uniform(10, frames / 2, count)
    power = added(power, talk * is_talking, 0.2, (6, 20))

    sound = sounds[torch.randint(len(sounds) - frames, (count, 1)) + time].exp()
    power = added(power, sound * colours(count, 6), 0.25, (5, 25))

    # Narrow bands flutter more than wide ones.
    hiss = (torch.randn(count, frames, BANDS) * torch.linspace(1, 0.4, BANDS)).exp()
    power = added(power, hiss * colours(count, 6) * torch.logspace(0, 1.5, BANDS), 0.5, (10, 40))

    # A line that passes no high notes, or none of the lowest, leaves only a faint floor there.
    band = torch.arange(BANDS)
    is_lost = (band > uniform(58, 200, count)) | (band < uniform(-40, 8, count))
    return torch.where(is_lost, hiss * loudness(power) * 1e-3, power).log()
