"""Normal and Student scores. Those that every simulation needs avoid SciPy, which is slow to import."""

import math
from functools import cache, lru_cache
from statistics import NormalDist

import numpy as np

from xlprocure.model.problem import Array

_RAREST = 1e-15  # chances are kept this far from 0 and 1, so that every score is finite
_REACH, _STEPS = 35, 128  # the table spans log odds of ± _REACH, in _STEPS steps to each 1


def normal_score(chance: Array) -> Array:
    """The standard normal value with each chance below it, to within 1e-6.

    It is read from a table by log odds, against which the score is nearly straight.
    """
    starts, slopes = _normal_table()
    position: Array = chance.clip(_RAREST, 1 - _RAREST)
    position /= 1 - position
    np.log(position, out=position)
    position *= _STEPS
    step = (position + _REACH * _STEPS).astype(np.intp)
    position *= slopes.take(step, mode="clip")  # the quickest mode; no step is out of range
    position += starts.take(step, mode="clip")
    return position


@cache
def _normal_table() -> tuple[Array, Array]:
    """The straight line of each step: its value at even odds, and its slope."""
    knots = np.arange(-_REACH * _STEPS, _REACH * _STEPS + 1)
    chances = 1 / (1 + np.exp(-knots[knots <= 0] / _STEPS))
    lower = np.array(list(map(NormalDist().inv_cdf, chances.tolist())))
    scores = np.concatenate([lower, -lower[-2::-1]])
    slopes = np.diff(scores)
    return scores[:-1] - slopes * knots[:-1], slopes


def exact_normal_score(chance: Array) -> Array:
    """As `normal_score`, to full precision."""
    from scipy.special import ndtri

    score: Array = ndtri(np.clip(chance, _RAREST, 1 - _RAREST))
    return score


def normal_chance(score: Array) -> Array:
    """The chance that a standard normal value lies below each score."""
    from scipy.special import ndtr

    chance: Array = ndtr(score)
    return chance


@lru_cache(maxsize=64)
def student_score(confidence: float, freedom: int) -> float:
    """The t such that Student's distribution has `confidence` between −t and t.

    For whole degrees of freedom that chance is a finite series in the angle atan(t / √freedom)
    (Abramowitz and Stegun, 26.7.3 and 26.7.4), and the angle is found by halving.
    """
    odd = freedom % 2
    powers = np.arange(odd, freedom - 1, 2)
    weights = np.cumprod(np.where(powers > 1, (powers - 1) / np.maximum(powers, 1), 1))
    low, high = 0.0, math.pi / 2
    for _ in range(56):
        angle = (low + high) / 2
        series = math.sin(angle) * float((weights * math.cos(angle) ** powers).sum())
        within = (angle + series) * 2 / math.pi if odd else series
        low, high = (angle, high) if within < confidence else (low, angle)
    return math.sqrt(freedom) * math.tan(low)
