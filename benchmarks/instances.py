"""Problems of a given size: the stored case as seed 0, and others drawn to resemble it."""

import csv
from pathlib import Path

import numpy as np

CASES = Path(__file__).parents[1] / "tests" / "cases"
_OFFERS_A_PRODUCT = 4
_Rows = list[list[object]]


def instance(size: str, seed: int, scratch: Path) -> Path:
    """The CSV folder of `size`, written as products x suppliers x periods."""
    stored = CASES / f"scale-{size}"
    if seed == 0 and stored.is_dir():
        return stored
    folder = scratch / f"{size}-{seed}"
    folder.mkdir(parents=True, exist_ok=True)
    products, suppliers, periods = map(int, size.split("x"))
    for name, rows in _tables(products, suppliers, periods, np.random.default_rng(seed)).items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    return folder


def _tables(products: int, suppliers: int, periods: int, dice: np.random.Generator) -> dict[str, _Rows]:
    """Seasonal demand; four offers a product, each able to bring 40 to 70% of it; three breaks of 3%."""
    demand: _Rows = [["Period", "Product", "Demand"]]
    offers: _Rows = [["Supplier", "Product", "List price", "Order cost", "Yield", "Yield CV", "Max total"]]
    breaks: _Rows = [["Supplier", "Product", "Commitment", "Price"]]
    order_costs = dice.integers(200, 600, suppliers)
    for number in range(1, products + 1):
        product, base_price = f"Product {number}", dice.uniform(14, 38)
        season = 1 + 0.3 * np.sin(2 * np.pi * (np.arange(periods) / periods + dice.random()))
        needs = np.round(dice.uniform(50, 300) * season * dice.uniform(0.85, 1.15, periods))
        demand += [[period, product, need] for period, need in enumerate(needs, 1)]
        for seller in sorted(dice.choice(suppliers, _OFFERS_A_PRODUCT, replace=False)):
            supplier, rate = f"Supplier {seller + 1}", round(dice.uniform(0.6, 0.98), 2)
            price = round(base_price * dice.uniform(0.97, 1.03), 2)
            most = round(needs.sum() * dice.uniform(0.4, 0.7) / rate)
            offers.append([supplier, product, price, order_costs[seller], rate, 0.2, most])
            breaks += [
                [supplier, product, int(0.3 * n * most), round(price * (1 - 0.03 * n), 2)] for n in (1, 2, 3)
            ]
    settings: _Rows = [["Setting", "Value"], ["Holding cost", 1], ["Shortage cost", 3]]
    return {"demand": demand, "suppliers": offers, "price_breaks": breaks, "settings": settings}
