import math

import pytest

from xlprocure.model.names import name_key, nearest
from xlprocure.wording import amount, listing, percent


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (61805.0, "61,805"),
        (1578.947, "1,578.95"),
        (0.00125, "0.00125"),
        (-20, "-20"),
        (0, "0"),
        (math.inf, "no limit"),
    ],
)
def test_amounts_show_the_decimals_that_matter(value, text):
    assert amount(value) == text


def test_shares_and_lists_read_as_prose():
    assert [percent(0.95), percent(0.12345, 2)] == ["95%", "12.35%"]
    assert [listing([]), listing("A"), listing("ABC", "or")] == ["", "A", "A, B or C"]


def test_names_match_in_any_case_and_spacing_but_not_across_punctuation():
    assert name_key(" SEA\u00a0 Bright\u200b") == name_key("sea bright") != name_key("Sea-Bright")
    assert [nearest("Sea Brite", ["Sea Bright", "Polar"]), nearest("zzz", ["Polar"])] == ["Sea Bright", None]
