import math

import pytest
from scipy import stats

from tests.excel.functions.com import cell, cells, column, row

BREAKS = [
    ["Vendor", "Species", "Commitment (t)", "Price"],
    ["North", "Cod", 500, 8],
    ["North", "Cod", 100, 9],
    ["North", "Hake", 100, 4],
    ["South", "Cod", 100, 7],
]


def test_the_price_is_that_of_the_highest_break_reached(xp):
    assert xp.PRICE(row(0, 99.9, 100, 499, 500, 1e6), 10, cells(BREAKS), " north", "COD") == [
        10,
        10,
        9,
        9,
        8,
        8,
    ]
    assert xp.PRICE(100, 10, cells(BREAKS), "South") == 7
    assert xp.PRICE("1 500", "$10.00", cells([[2000, 8], [1000, 9], [None, None]])) == 9
    assert xp.PRICE(5, 10, row(5, 9)) == 9
    assert xp.PRICE(5, 10, cells([["Commitment", "Price"]])) == xp.PRICE(5, 10, cell(None)) == 10


def test_shares_follow_mean_over_variance(xp):
    assert xp.SPLIT(row(0.9, 0.6), column(0.1, 0.2)) == pytest.approx([90 / 105, 15 / 105])
    assert xp.SPLIT(row(95, "50 %"), 0.1) == pytest.approx([95 / 145, 50 / 145])
    assert xp.SPLIT(column(0.9, 0.6, None), column(0.1, None, None)) == [[0], [1], [""]]
    assert xp.SPLIT(cell(0.9), 0.1) == 1
    # All or nothing with chance p has mean p and variance p(1 − p).
    assert xp.SPLIT([1, 1], 0, [0.5, 0.25]) == pytest.approx([2 / 6, 4 / 6])


@pytest.mark.parametrize(
    ("name", "yields"),
    [
        (None, stats.norm(0.8, 0.1)),
        ("Beta", stats.beta(12, 3)),
        ("uniform", stats.uniform(0.8 - 0.1 * math.sqrt(3), 0.2 * math.sqrt(3))),
        ("lognormal", stats.lognorm(math.sqrt(math.log(1 + 1 / 64)), scale=0.8 / math.sqrt(1 + 1 / 64))),
    ],
)
@pytest.mark.parametrize("failure", [0, 0.02])
def test_the_order_brings_the_need_with_the_confidence_asked(xp, name, yields, failure):
    assert (yields.mean(), yields.std()) == pytest.approx((0.8, 0.1))
    ordered = xp.ORDERQTY(1000, "95%", 0.8, 0.1, name, failure)
    assert (1 - failure) * yields.sf(1000 / ordered) == pytest.approx(0.95)


def test_an_order_at_a_certain_yield_and_from_past_yields(xp):
    assert xp.ORDERQTY(row(100, 0, None), 0.99, 0.5) == [200, 0, ""]
    past = column(*(n / 10 for n in range(10, 0, -1)), None)
    assert xp.ORDERQTY(100, 0.9, past, None, "history") == pytest.approx(100 / 0.2)


def test_trials_are_the_fewest_that_reach_the_precision(xp):
    def half_length(trials, confidence):
        return stats.t.ppf((1 + confidence) / 2, trials - 1) * 5 / math.sqrt(trials)

    for trials, precision, confidence in (
        (xp.TRIALS(100, 5), 0.001, 0.9),
        (xp.TRIALS(-100, 5, "2%", 95), 0.02, 0.95),
    ):
        assert half_length(trials, confidence) <= precision * 100 < half_length(trials - 1, confidence)


def test_a_fit_is_laid_out_as_the_columns_of_suppliers(xp):
    titles, figures = xp.FITYIELD(
        column("Ordered", 10, 20, None, 10, 5, 0), row("Received", 8, 18, None, 10, 0, 0)
    )
    assert titles == ["Yield", "Yield SD", "Distribution", "Failure chance", "Orders", "Warning"]
    assert figures == pytest.approx([0.9, 0.1, "normal", 0.25, 4, "Thin data: 4 orders."])


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("PRICE", (100, 10, BREAKS), "supplier: price_breaks has several suppliers."),
        ("PRICE", (100, 10, BREAKS, "North"), "product: price_breaks has several products."),
        (
            "PRICE",
            (100, 10, BREAKS, "Nort"),
            'supplier: There is no supplier "Nort" in price_breaks. Did you',
        ),
        ("PRICE", (100, 10, [[50, 11]]), "price_breaks, row 1, column 2: The price rises with commitment"),
        ("PRICE", (100, 10, [[50, 9], [50, 8]]), "price_breaks, row 2, column 1: This is a duplicate"),
        ("PRICE", (100, 10, [[50], [60]]), "price_breaks: This is not a table of Price breaks."),
        ("PRICE", (-1, 10, [[50, 9]]), "commitment: Commitment cannot be -1."),
        ("PRICE", (1, cell(None), [[50, 9]]), "Sheet1!A1: List price is blank."),
        ("SPLIT", ([0.9, 0.8], [0.1, 0.1, 0.1]), "yield_sds: It has 3 cells for 2 yields."),
        ("SPLIT", ([[0.9, 0.8]] * 2, 0.1), "yields: It has several rows and several columns."),
        ("SPLIT", (row(0.9, None, 0.8), 0.1), "Sheet1!B1: Yield is blank."),
        ("SPLIT", ([0, 0], 0.1), "yields: No supplier delivers anything."),
        ("ORDERQTY", (100, 1, 0.8), "confidence: Confidence cannot be 1."),
        ("ORDERQTY", (100, 0.95, 0.8, 0.1, None, 0.1), "confidence: No order is 95% sure"),
        ("ORDERQTY", (100, 0.95, 0.9, 0.5, "beta"), "yield_sd: A beta distribution with Yield 90% cannot"),
        ("ORDERQTY", (100, 0.95, 0.9, 0.1, "norml"), 'distribution: Distribution cannot be "norml". Did you'),
        ("ORDERQTY", (100, 0.95, [0.9, 0.8]), "mean_yield: It has 2 cells."),
        ("TRIALS", (0, 5), "mean: The mean is 0"),
        ("TRIALS", (100, -5), "sd: The SD cannot be -5."),
        ("TRIALS", (100, 5, 0), "precision: Precision cannot be 0."),
        ("FITYIELD", ([1, 2], [1, 2, 3]), "received: It has 3 cells, and ordered has 2."),
        ("FITYIELD", ([1, 2], row(1, None)), "Sheet1!B1: Received is blank."),
        ("FITYIELD", (0, 0), "There are no orders to fit."),
    ],
)
def test_a_bad_argument_is_named_with_its_cause(xp, name, arguments, message):
    assert getattr(xp, name)(*arguments).startswith(f"#XP! {message}")
