import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.builders import CASES, one_product, thesis
from xlprocure.simulation.draws import Draws, batch_sizes


def problem_of(*offers, correlations=None, **product):
    terms = [{"list_price": 1, "yield_rate": 0.8, "yield_sd": 0.1, **offer} for offer in offers]
    return replace(one_product([100, 100], terms, product=product), correlations=correlations or {})


@pytest.mark.parametrize(
    ("name", "reference"),
    [
        ("normal", stats.norm(0.8, 0.1)),
        ("beta", stats.beta(12, 3)),
        ("lognormal", stats.lognorm(np.log(65 / 64) ** 0.5, scale=0.8 / (65 / 64) ** 0.5)),
        ("uniform", stats.uniform(0.8 - 0.1 * 3**0.5, 0.2 * 3**0.5)),
    ],
)
def test_each_distribution_has_its_mean_spread_and_shape(name, reference):
    values = Draws(problem_of({"distribution": name}), 1, 20_000).yields(0, 0)
    assert (values.mean(), values.std()) == pytest.approx((0.8, 0.1), abs=3e-4)
    assert stats.kstest(values, reference.cdf).statistic < 0.002


def test_history_is_resampled_evenly():
    values = Draws(problem_of({"distribution": "history", "history": (0.5, 1, 1, 1, 1.3)}), 1, 5_000).yields(
        0, 0
    )
    found, counts = np.unique(values, return_counts=True)
    assert (found.tolist(), counts.tolist()) == ([0.5, 1, 1.3], [1000, 3000, 1000])


def test_failures_bring_nothing_and_leave_the_rest_as_it_is():
    values = Draws(problem_of({"failure_chance": 0.2}), 1, 20_000).yields(0, 0)
    assert (values == 0).mean() == pytest.approx(0.2)
    assert (values[values > 0].mean(), values[values > 0].std()) == pytest.approx((0.8, 0.1), abs=3e-4)


def test_normal_yields_and_demand_are_floored_but_not_capped():
    draws = Draws(problem_of({"yield_sd": 0.8}, demand_sd=(100, 0)), 1, 20_000)
    floored = stats.norm.cdf(1) + stats.norm.pdf(1)  # the mean of max(0, 1 + z)
    assert draws.yields(0, 0).mean() == pytest.approx(0.8 * floored, rel=1e-3)
    assert draws.demand(0).mean() == pytest.approx(100 * floored, rel=1e-3)
    assert draws.demand(1).tolist() == [[100]]


@pytest.mark.parametrize("trials", [1, 7, 20, 21, 999, 5_001, 12_345])
def test_each_batch_is_a_latin_hypercube_and_blocks_add_up(trials):
    draws = Draws(problem_of({}), 3, trials)
    values, sizes = draws.yields(0, 1), batch_sizes(trials)
    assert sizes.sum() == trials
    for batch in np.split(stats.norm(0.8, 0.1).cdf(values), np.cumsum(sizes)[:-1]):
        assert sorted((batch * len(batch)).astype(int)) == list(range(len(batch)))
    assert np.array_equal(np.concatenate([block.yields(0, 1) for block in draws.blocks()]), values)


def test_suppliers_periods_seeds_and_streams_are_independent():
    problem = problem_of({}, {}, demand_sd=(10, 10))
    draws = Draws(problem, 1, 20_000)
    others = [Draws(problem, 2, 20_000).yields(0, 0), Draws(problem, 1, 20_000, stream=1).yields(0, 0)]
    found = np.corrcoef(
        [draws.yields(0, 0), draws.yields(0, 1), draws.yields(1, 0), draws.demand(0)[0], *others]
    )
    assert found == pytest.approx(np.eye(6), abs=0.025)


def test_a_seed_gives_the_same_luck_in_every_process():
    code = (
        "from tests.builders import thesis; from xlprocure.simulation.draws import Draws;"
        "print(Draws(thesis(), 1, 3).yields(0, 0).tolist())"
    )
    run = subprocess.run([sys.executable, "-c", code], cwd=CASES.parents[1], capture_output=True, check=True)
    assert run.stdout.decode().strip() == str(Draws(thesis(), 1, 3).yields(0, 0).tolist())


def test_luck_goes_by_name_and_not_by_row():
    problem = problem_of({}, {}, {}, correlations={(0, 1): 0.7, (1, 2): -0.3})
    backwards = replace(
        problem,
        suppliers=tuple(replace(s, name=s.name.upper()) for s in problem.suppliers[::-1]),
        periods=problem.periods[::-1],
        correlations={(1, 2): 0.7, (0, 1): -0.3},
    )
    for offer in range(3):
        assert np.array_equal(
            Draws(problem, 1, 50).yields(offer, 0), Draws(backwards, 1, 50).yields(2 - offer, 1)
        )


def test_correlations_hold_within_a_period_and_not_across():
    draws = Draws(problem_of({}, {}, {}, correlations={(0, 1): 0.7, (1, 2): -0.3}), 1, 40_000)
    values = np.array([*(draws.yields(offer, 0) for offer in range(3)), draws.yields(1, 1)])
    expected = [[1, 0.7, 0, 0], [0.7, 1, -0.3, 0], [0, -0.3, 1, 0], [0, 0, 0, 1]]
    assert np.corrcoef(values) == pytest.approx(np.array(expected), abs=0.015)
    assert values.std(axis=1) == pytest.approx(0.1, abs=1e-3)


def test_correlations_of_one_and_minus_one():
    draws = Draws(problem_of({}, {}, {}, correlations={(0, 1): 1, (0, 2): -1, (1, 2): -1}), 1, 500)
    assert draws.yields(1, 0) == pytest.approx(draws.yields(0, 0))
    assert draws.yields(2, 0) == pytest.approx(1.6 - draws.yields(0, 0))


def test_correlated_suppliers_fail_together():
    risky = {"failure_chance": 0.5, "yield_sd": 0}
    draws = Draws(problem_of(risky, risky, correlations={(0, 1): 0.5}), 1, 40_000)
    both = (draws.yields(0, 0) == 0) & (draws.yields(1, 0) == 0)
    assert both.mean() == pytest.approx(1 / 3, abs=0.006)  # Sheppard: 1/4 + asin(r) / 2π
