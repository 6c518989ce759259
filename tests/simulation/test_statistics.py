import math

import numpy as np
import pytest
from scipy import stats

from xlprocure.simulation.statistics import (
    cvar95,
    describe,
    describe_tail,
    estimate,
    risk_terms,
    trials_needed,
)


def test_cvar_is_the_mean_of_the_highest_twentieth():
    assert cvar95(np.arange(1.0, 101)) == pytest.approx(98)
    assert cvar95(np.arange(1.0, 31)) == pytest.approx((30 + 29 / 2) / 1.5)
    assert cvar95(np.array([3.0, 9.0, 4.0])) == pytest.approx(9)
    assert describe_tail(np.arange(1.0, 101)).p50 == 98
    assert risk_terms(np.arange(1.0, 101), 0.25).mean() == pytest.approx(0.75 * 50.5 + 0.25 * 98)


def test_up_to_twenty_trials_the_interval_is_students():
    sample = np.random.default_rng(0).normal(size=9)
    found = estimate(sample, 0.9)
    assert (found.low, found.high) == pytest.approx(
        stats.t.interval(0.9, 8, sample.mean(), stats.sem(sample))
    )


def test_one_trial_has_no_standard_error():
    assert math.isnan(describe(np.array([5.0])).se)
    assert estimate(np.array([5.0]), 0.9).within_noise


@pytest.mark.parametrize(
    ("mean", "sd", "precision"), [(63_429, 2_467, 0.001), (100, 10, 0.05), (-100, 1, 0.5)]
)
def test_trials_needed_is_the_first_count_that_is_precise_enough(mean, sd, precision):
    counts = np.arange(2, 10_000)
    enough = stats.t.ppf(0.95, counts - 1) * sd / np.sqrt(counts) <= precision * abs(mean)
    assert trials_needed(mean, sd, precision, 0.9) == counts[enough][0]
