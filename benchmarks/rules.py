"""The plant-sized problems again, with the rules that make a search hard."""

import csv
import shutil
from collections.abc import Iterator
from pathlib import Path

from benchmarks.instances import instance
from benchmarks.runs import apart, ours

_RUNS = (  # size, Time limit, Min order, Order multiple, and whether with capacities and backorders
    ("10x12x52", 30, 100, 10, False),
    ("10x12x52", 30, 300, 100, False),
    ("10x12x52", 30, 100, 10, True),
    ("10x12x52", 30, 300, 100, True),
    ("100x12x52", 120, 100, 10, False),
    ("100x12x52", 120, 100, 10, True),
)


def measure(scratch: Path, seeds: int) -> Iterator[str]:
    yield "| Size | Min order | Order multiple | Capacities and backorders | xlprocure | Peak MB |"
    yield "|---|---|---|---|---|---|"
    for number, (size, limit, least, lot, tied) in enumerate(_RUNS):
        folder = Path(shutil.copytree(instance(size, 1, scratch), scratch / f"rules-{number}"))
        _add_lots(folder, least, lot)
        if tied:
            _add_capacities(folder)
        run = apart(ours, folder, limit)
        yield f"| {size} | {least} | {lot} | {'yes' if tied else 'no'} | {run} | {run.megabytes:.0f} |"


def _add_lots(folder: Path, least: int, lot: int) -> None:
    header, *offers = (folder / "suppliers.csv").read_text().splitlines()
    lines = [f"{header},Min order,Order multiple", *(f"{offer},{least},{lot}" for offer in offers)]
    (folder / "suppliers.csv").write_text("\n".join(lines))


def _add_capacities(folder: Path) -> None:
    """The dock takes one and a half periods' demand, and the store one."""
    rows = list(csv.DictReader((folder / "demand.csv").read_text().splitlines()))
    mean = sum(float(row["Demand"]) for row in rows) / len({row["Period"] for row in rows})
    with (folder / "settings.csv").open("a") as settings:
        settings.write(f"Receiving capacity,{1.5 * mean:.0f}\nStorage capacity,{mean:.0f}\n")
        settings.write("Allow shortages,yes\nShared order cost,500\n")
