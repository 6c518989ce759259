import shutil

import numpy as np
import pandas as pd
import pytest

import xlprocure as xp
from tests.builders import CASES, THESIS_DEMAND


@pytest.fixture(scope="module")
def optimum():
    return xp.plan(CASES / "thesis-95-95")


@pytest.fixture
def frames():
    months = pd.date_range("2026-01-01", periods=2, freq="MS", name="Period")
    suppliers = {"Supplier": ["A", "B"], "List price": np.float32([2.1, 3]), "Max total": [120, np.nan]}
    return {"Demand": pd.DataFrame({"Demand": [100, 100]}, months), "Suppliers": pd.DataFrame(suppliers)}


def test_every_public_name_exists_and_no_other():
    assert all(getattr(xp, name).__name__ == name for name in xp.__all__)
    assert not hasattr(xp, "source_of")


def test_a_plan_as_numbers_and_dataframes(optimum):
    assert (optimum.status, optimum.gap, optimum.broken_rules) == ("optimal", 0, [])
    assert (optimum.total, optimum.bound, optimum.cost["total"]) == pytest.approx([61_805] * 3)
    assert optimum.contracts["price"].tolist() == [27, 24]
    assert optimum.orders["expected"].sum() == pytest.approx(sum(THESIS_DEMAND))
    assert optimum.stock.to_numpy().sum() == pytest.approx(1_214)
    assert "61,805" in repr(optimum)


def test_changing_a_result_leaves_it_as_it_was(optimum):
    optimum.to_dict()["orders"].clear()
    stock = optimum.stock
    stock.iloc[0, 0] = -1
    assert len(optimum.orders) > 0
    assert optimum.stock.iloc[0, 0] > 0


def test_dataframes_are_input_and_a_plans_orders_can_be_given_back(frames):
    plan = xp.plan(frames)
    assert plan.total == pytest.approx(120 * 2.1 + 80 * 3, rel=1e-12)
    given = xp.plan({**frames, "Orders": plan.orders}, method="given")
    assert (given.status, given.total) == ("given", pytest.approx(plan.total))
    assert xp.plan(frames, only="B").total == 600


def test_settings_change_a_copy(frames):
    loaded = xp.load(frames, {"Shared order cost": 5})
    dearer = loaded.with_settings({"Shared order cost": 50})
    assert xp.plan(dearer).total - xp.plan(loaded).total == pytest.approx(45)


def test_a_simulation_keeps_every_trial(optimum):
    found = xp.simulate(optimum, trials=12_000, seed=3)
    assert len(found.trials) == 12_000
    assert found.trials["total"].mean() == pytest.approx(found.metrics.loc["total", "mean"])
    assert (found.plan, found.to_dict()["seed"]) == (optimum, 3)


def test_compare_sweep_and_fit(frames):
    compared = xp.compare(frames, lift_max_total=True)
    assert (compared.recommended, compared.options.loc["B alone", "mean"]) == ("A alone", 600)
    assert compared.risk_levels.empty
    swept = xp.sweep(frames, xp.Vary("Max total", np.array([0, 200]), supplier="A")).points
    assert swept["Max total of A"].tolist() == [0, 200]
    assert swept["mean"].tolist() == pytest.approx([600, 420])
    assert xp.sweep(frames).points["input"][0] == "Demand"
    fitted = xp.fit({"History": pd.DataFrame({"Supplier": "A", "Ordered": 10, "Received": [8, 9, 10]})})
    assert fitted.offers["yield"].tolist() == pytest.approx([0.9])
    assert fitted.correlations.empty


def test_saved_results_are_an_input_and_never_replace_their_own(optimum, tmp_path):
    optimum.save(tmp_path / "out.xlsx")
    again = xp.plan(tmp_path / "out.xlsx")
    assert again.total == pytest.approx(61_805)
    with pytest.raises(xp.InputError, match="never overwritten"):
        again.save(tmp_path / "out.xlsx")


def test_an_input_outlives_its_file(tmp_path):
    loaded = xp.load(shutil.copytree(CASES / "thesis-95-95", tmp_path / "fish"))
    shutil.rmtree(tmp_path / "fish")
    assert xp.plan(loaded).total == pytest.approx(61_805)


@pytest.mark.parametrize(
    ("call", "error", "said"),
    [
        (lambda: xp.load(42), xp.InputError, "int cannot be read"),
        (lambda: xp.load({"Demand": [1, 2]}), xp.InputError, "DataFrame"),
        (lambda: xp.example("farm"), xp.InputError, "plant"),
        (lambda: xp.plan(xp.example(), method="best"), xp.InputError, "optimal"),
        (lambda: xp.simulate(xp.example(), policy="wait"), xp.InputError, "top-up"),
        (lambda: xp.simulate(xp.example(), trials=0), xp.InputError, "Trials"),
        (lambda: xp.plan(CASES / "thesis-50-50"), xp.InfeasibleError, "1,750 of the 2,391"),
    ],
)
def test_failures_are_our_own_errors(call, error, said):
    with pytest.raises(error, match=said):
        call()
