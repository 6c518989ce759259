"""xlprocure beside the textbook model on CBC and on HiGHS, one after another on the same problems."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.instances import instance
from benchmarks.runs import apart, baseline, ours

_BASELINE_SECONDS = 60
_RACES = {"3x5x12": (4, (60,)), "5x8x26": (1, (10,)), "10x12x52": (1, (15, 60))}
"""By size: how many times the usual number of seeds, and our time limits."""


def measure(scratch: Path, seeds: int) -> Iterator[str]:
    yield "| Size | Seed | xlprocure | Peak MB | Textbook on CBC | Textbook on HiGHS |"
    yield "|---|---|---|---|---|---|"
    for size, (times, limits) in _RACES.items():
        for seed in range(times * seeds):
            folder = instance(size, seed, scratch)
            runs = [apart(ours, folder, limit) for limit in limits]
            others = [
                apart(baseline, folder, _BASELINE_SECONDS, name) or "not installed"
                for name in ("CBC", "HiGHS")
            ]
            cells = (
                size,
                seed,
                "; ".join(map(str, runs)),
                f"{max(run.megabytes for run in runs):.0f}",
                *others,
            )
            yield f"| {' | '.join(map(str, cells))} |"
