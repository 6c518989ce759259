"""Numbers and lists as they read in a sentence."""

import math
from collections.abc import Iterable


def amount(value: float) -> str:
    """A quantity or sum of money with as many decimals as matter: 61,805, 1,578.95, 0.00125."""
    if math.isinf(value):
        return "no limit"
    if value == 0:
        return "0"
    decimals = min(12, max(2, 3 - math.floor(math.log10(abs(value)))))
    return f"{value:,.{decimals}f}".rstrip("0").rstrip(".")


def percent(share: float, decimals: int = 1) -> str:
    """A share as a percentage without trailing zeros: 0.95 is 95%."""
    return f"{round(share * 100, decimals):g}%"


def listing(items: Iterable[str], last: str = "and") -> str:
    """Names joined as in prose: A, B and C."""
    *head, tail = list(items) or [""]
    return f"{', '.join(head)} {last} {tail}" if head else tail
