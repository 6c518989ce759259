import numpy as np
import pytest
from scipy import stats

from xlprocure.simulation.scores import normal_score, student_score


def test_normal_scores_follow_scipy_into_both_tails():
    tail = np.geomspace(1e-14, 0.5, 5_000)
    chances = np.concatenate([tail, 1 - tail, np.random.default_rng(0).random(100_000)])
    assert np.abs(normal_score(chances) - stats.norm.ppf(chances)).max() < 1e-6


def test_certainty_has_a_finite_score():
    assert normal_score(np.array([0.0, 0.5, 1.0])) == pytest.approx([-7.94, 0, 7.94], abs=0.01)


@pytest.mark.parametrize("freedom", [1, 2, 3, 4, 19, 39, 400, 39_999])
def test_student_scores_follow_scipy(freedom):
    for confidence in (0.5, 0.9, 0.999):
        assert student_score(confidence, freedom) == pytest.approx(stats.t.ppf((1 + confidence) / 2, freedom))
