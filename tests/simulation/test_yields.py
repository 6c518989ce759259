import math

import numpy as np
import pytest
from scipy import stats

from tests.builders import one_product
from xlprocure.model.problem import Season
from xlprocure.simulation.yields import YieldCurve, curve_of, order_quantity

CHANCES = (np.arange(20_000) + 0.5) / 20_000


@pytest.mark.parametrize("shape", [(8, 2), (0.4, 0.3), (400, 20)])
def test_tabulated_beta_follows_scipy(shape):
    beta = stats.beta(*shape)
    values = YieldCurve(beta.mean(), beta.std(), "beta").quantile(CHANCES, exact=False)
    assert values == pytest.approx(beta.ppf(CHANCES), abs=2e-5)


def test_a_beta_at_its_widest_is_all_or_nothing():
    values = YieldCurve(0.8, 0.4, "beta").quantile(CHANCES)
    assert set(values) == {0, 1} and values.mean() == pytest.approx(0.8)


def test_a_uniform_that_reaches_below_zero_is_floored():
    values = YieldCurve(0.5, 1 / math.sqrt(3), "uniform").quantile(CHANCES)  # from −0.5 to 1.5
    assert (values == 0).mean() == pytest.approx(0.25)
    assert values.mean() == pytest.approx(0.75 * 0.75)


def test_a_calendar_yield_scales_history_and_a_cv_but_not_an_sd():
    season = {"calendar": {1: Season(yield_rate=0.4)}, "yield_rate": 0.8, "list_price": 1}
    offers = [{"distribution": "history", "history": (0.6, 1.0)}, {"yield_cv": 0.1}, {"yield_sd": 0.1}]
    problem = one_product([1, 1], [season | terms for terms in offers])
    history, by_cv, by_sd = (curve_of(problem, offer, 1) for offer in range(3))
    assert history.history == pytest.approx((0.3, 0.5))
    assert (by_cv.sd, by_sd.sd) == pytest.approx((0.04, 0.1))


@pytest.mark.parametrize(
    ("confidence", "curve", "order"),
    [
        (0.95, YieldCurve(0.9, 0.1), 100 / (0.9 - 1.6448536 * 0.1)),
        (0.81, YieldCurve(0.9, 0.1, failure_chance=0.1), 100 / (0.9 - 1.2815516 * 0.1)),
        (0.75, YieldCurve(0.8, 0.2 / math.sqrt(3), "uniform"), 100 / 0.7),
        (0.9, YieldCurve(0.8, failure_chance=0.1), 125),
        (0.9, YieldCurve(0.55, distribution="history", history=tuple(np.arange(1, 11) / 10)), 500),
        (0.95, YieldCurve(0.9, 0.1, failure_chance=0.1), math.inf),
        (0.99, YieldCurve(0.5, 0.25), math.inf),
    ],
)
def test_order_quantity_by_closed_form(confidence, curve, order):
    assert order_quantity(100, confidence, curve) == pytest.approx(order)
