import json

import numpy as np
import pytest

from tests.builders import one_product
from tests.reports.cells import named, rows_of, text_of
from tests.simulation.records import deliveries, rough_records
from xlprocure.reports.layout import Stamp
from xlprocure.reports.yield_fit import yield_fit_json, yield_fit_sheet, yield_fit_summary
from xlprocure.simulation.fit import fit_yields

STAMP = Stamp("book.xlsx", "abc")
TERMS = ("Supplier", "Yield", "Yield SD", "Yield CV", "Distribution", "Failure chance")


def test_the_summary_gives_each_offer_and_warns_of_thin_data():
    lines = yield_fit_summary(fit_yields(deliveries("North", [0, 0.8, 0.9, 1])))
    assert lines[0] == "Over 4 past orders for 1 offer, the average order brought 67.5%."
    assert lines[1] == "North: Yield 90%, Yield SD 10%, normal, Failure chance 25%."
    assert lines[-1].startswith("Thin data for North")


def test_the_table_follows_the_rows_of_suppliers_and_keeps_offers_without_history():
    offers = [{"list_price": 1}, {"list_price": 1, "yield_rate": 0.7, "yield_cv": 0.2}, {"list_price": 1}]
    rows = deliveries("supplier 3", [0.5, 0]) + deliveries("Gone", [1]) + deliveries("Supplier 1", [0.9])
    sheet = yield_fit_sheet(fit_yields(rows), STAMP, one_product([1], offers))
    assert rows_of(sheet, sheet.names["Fit_suppliers"]) == [
        list(TERMS),
        ["Supplier 1", 0.9, 0, None, "normal", 0],
        ["Supplier 2", 0.7, None, 0.2, "normal", None],
        ["Supplier 3", 0.5, 0, None, "normal", 0.5],
    ]
    assert "Gone" in text_of(sheet).partition("In History but not in Suppliers")[2]


def test_a_chart_sets_the_fit_against_the_data():
    yields = np.random.default_rng(0).normal(0.8, 0.1, 4000) * (np.arange(4000) % 4 > 0)
    sheet = yield_fit_sheet(fit_yields(deliveries("North", yields)), STAMP)
    header, nil, *rows = rows_of(sheet, sheet.charts[0].source)
    assert (header[1:], nil) == (["Recorded", "Fitted normal"], ["Nil", 0.25, 0.25])
    recorded, fitted = np.array([row[1:] for row in rows]).T
    assert recorded.sum() == pytest.approx(0.75) and recorded == pytest.approx(fitted, abs=0.015)


def test_correlations_are_ready_to_paste():
    luck = np.random.default_rng(0).multivariate_normal([0.8, 0.8], [[0.01, 0.007], [0.007, 0.01]], 300)
    fit = fit_yields(deliveries("A", luck[:, 0], dated=True) + deliveries("B", luck[:, 1], dated=True))
    assert named(yield_fit_sheet(fit, STAMP), "Fit_correlations") == [
        {"Supplier": "A", "Other supplier": "B", "Correlation": pytest.approx(0.7, abs=0.07)}
    ]


def test_without_periods_it_says_how_to_get_correlations():
    fit = fit_yields(deliveries("A", [1, 0.9]) + deliveries("B", [0, 0]))
    assert "Give History a Period column" in text_of(yield_fit_sheet(fit, STAMP))
    assert json.loads(json.dumps(yield_fit_json(fit), allow_nan=False))["offers"][1]["yield"] is None


def test_many_offers_get_a_row_each_but_few_charts_and_sentences():
    fit = fit_yields(rough_records(3_000, 60))
    sheet = yield_fit_sheet(fit, STAMP)
    assert (len(named(sheet, "Fit_suppliers")), len(sheet.charts)) == (60, 6)
    assert len(yield_fit_summary(fit)) < 8
