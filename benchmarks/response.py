"""How soon a small problem is answered, a whole command ends, and Ctrl-C is heeded."""

import json
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.figures import Figure
from benchmarks.instances import CASES
from benchmarks.runs import apart, ours

_COMMAND = (sys.executable, "-m", "xlprocure")


def measure(scratch: Path, seeds: int) -> Iterator[Figure]:
    thesis = [folder for folder in sorted(CASES.glob("thesis-*")) if folder.name != "thesis-50-50"]
    slowest = max(apart(ours, folder, 30).seconds for folder in thesis)
    yield Figure(
        f"The slowest of {len(thesis)} thesis cases to a proven optimum, in process", slowest, "s", 0.3
    )
    run = partial(subprocess.run, check=True, capture_output=True)
    imports = _least(lambda: run([sys.executable, "-c", "import numpy, pandas, openpyxl, pulp, highspy"]))
    whole = _least(lambda: run([*_COMMAND, "simulate", str(CASES / "thesis-95-95"), "--json"]))
    yield Figure("A process that only imports NumPy, pandas, openpyxl, PuLP and highspy", imports, "s")
    yield Figure("The whole simulate --json command", whole, "s")
    yield Figure("The one against the other", whole / imports, "x", 2)
    yield Figure("The whole demo command", _least(lambda: run([*_COMMAND, "demo"], cwd=scratch), 1), "s")
    if sys.platform != "win32":
        for after in (4, 7, 12):
            yield Figure(
                f"10x12x52, from Ctrl-C at {after} s to the plan printed", _interrupted(after), "s", 2
            )


def _least(work: Callable[[], object], repeats: int = 7) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def _interrupted(after: float) -> float:
    with subprocess.Popen(
        [*_COMMAND, "plan", str(CASES / "scale-10x12x52"), "--json"],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        preexec_fn=partial(signal.signal, signal.SIGINT, signal.SIG_DFL),  # a background shell ignores it
    ) as process:
        time.sleep(after)
        start = time.perf_counter()
        process.send_signal(signal.SIGINT)
        assert json.loads(process.communicate()[0])["orders"]
    return time.perf_counter() - start
