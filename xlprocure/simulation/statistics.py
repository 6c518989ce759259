"""Means, percentiles and intervals of samples that come in independent batches."""

import math
from dataclasses import dataclass

import numpy as np

from xlprocure.model.problem import Array
from xlprocure.simulation.draws import batch_sizes
from xlprocure.simulation.scores import exact_normal_score, student_score

TAIL = 0.05
"""The share of years that count as bad: P95 is where they start, and CVaR95 is their mean."""


@dataclass(frozen=True)
class Metric:
    """`se` is the standard error of the mean: NaN after a single trial, which cannot tell it."""

    mean: float
    sd: float
    se: float
    p5: float
    p50: float
    p95: float


@dataclass(frozen=True)
class Estimate:
    """A mean with the half-length of its confidence interval, which is infinite after a single trial."""

    mean: float
    se: float
    half_width: float
    confidence: float

    @property
    def low(self) -> float:
        return self.mean - self.half_width

    @property
    def high(self) -> float:
        return self.mean + self.half_width

    @property
    def within_noise(self) -> bool:
        """Whether the interval takes in 0."""
        return abs(self.mean) <= self.half_width


def mean_of(sample: Array) -> float:
    """The mean; exactly the common value if all are equal."""
    return float(sample[0] + (sample - sample[0]).mean())


def standard_error(sample: Array) -> float:
    """The standard error of the mean, from how the batches' means differ."""
    sizes = batch_sizes(len(sample))
    if len(sizes) == 1:
        return math.nan
    excess = np.add.reduceat(sample - mean_of(sample), np.cumsum(sizes) - sizes)
    return math.sqrt(float(excess @ excess) * len(sizes) / (len(sizes) - 1)) / len(sample)


def describe(sample: Array) -> Metric:
    return _metric(sample, mean_of(sample), standard_error(sample))


def cvar95(sample: Array) -> float:
    """The mean of the highest 5% of a sample."""
    return mean_of(_tail_terms(sample))


def risk_terms(sample: Array, risk_aversion: float) -> Array:
    """A term for each trial, whose mean is (1 − risk aversion) × mean + risk aversion × CVaR95."""
    return sample + risk_aversion * (_tail_terms(sample) - sample) if risk_aversion else sample


def describe_tail(sample: Array) -> Metric:
    """The highest 5% of a sample; its mean is CVaR95."""
    terms = _tail_terms(sample)
    return _metric(np.sort(sample)[-_tail_size(sample) :], mean_of(terms), standard_error(terms))


def estimate(sample: Array, confidence: float) -> Estimate:
    """The mean with Student's interval on the batch means."""
    se, freedom = standard_error(sample), len(batch_sizes(len(sample))) - 1
    half_width = student_score(confidence, freedom) * se if freedom else math.inf
    return Estimate(mean_of(sample), se, half_width, confidence)


def trials_needed(mean: float, sd: float, precision: float, confidence: float) -> int:
    """Law and Kelton's estimate: the fewest independent trials n with t(n − 1) × sd / √n ≤ precision × mean.

    A Latin hypercube needs no more than that. `mean` and `precision` must not be 0.
    """
    from scipy.special import stdtrit

    ratio, level = sd / (precision * abs(mean)), (1 + confidence) / 2
    trials = max(2, math.ceil((float(exact_normal_score(np.array(level))) * ratio) ** 2))
    while trials < 1e12 and stdtrit(trials - 1, level) * ratio > math.sqrt(trials):
        trials += 1
    return trials


def _metric(sample: Array, mean: float, se: float) -> Metric:
    sd = float((sample - sample[0]).std(ddof=1)) if len(sample) > 1 else 0.0
    return Metric(mean, sd, se, *np.percentile(sample, [5, 50, 95]).tolist())


def _tail_size(sample: Array) -> int:
    return math.ceil(len(sample) * TAIL - 1e-9)


def _tail_terms(sample: Array) -> Array:
    """Rockafellar and Uryasev's terms, one a trial, whose mean is CVaR95."""
    start = len(sample) - _tail_size(sample)
    threshold = np.partition(sample, start)[start]
    terms: Array = threshold + np.maximum(sample - threshold, 0) / TAIL
    return terms
