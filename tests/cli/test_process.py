"""What only a process of its own can show: streams, signals and imports."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.builders import CASES

COMMAND = [sys.executable, "-m", "xlprocure"]
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[2])}
needs_signals = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")


def start(*words, **environment):
    return subprocess.Popen(
        [*COMMAND, *map(str, words)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=ENVIRONMENT | environment,
        # A test run that was started in the background ignores Ctrl-C, and so would its children.
        preexec_fn=None if os.name == "nt" else lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def interrupt_at(pattern, process):
    with process:
        assert any(re.search(pattern, line) for line in process.stderr)
        process.send_signal(signal.SIGINT)
        return process.communicate()


@pytest.mark.parametrize(
    ("words", "unwanted"),
    [
        (["--help"], {"numpy"}),
        (["simulate", CASES / "thesis-95-95", "--json"], {"pandas", "scipy", "openpyxl", "xlwings"}),
    ],
)
def test_a_command_imports_only_what_it_needs(words, unwanted):
    process = start(*words, PYTHONPROFILEIMPORTTIME="1")
    imported = {line.split("|")[-1].strip() for line in process.communicate()[1].splitlines()}
    assert process.returncode == 0
    assert "xlprocure.cli" in imported
    assert not imported & unwanted


@needs_signals
def test_ctrl_c_returns_the_best_plan_so_far():
    process = start("plan", CASES / "scale-10x12x52", "--set", "Time limit=600", "--set", "Gap=0", "--json")
    out, err = interrupt_at(r"\d s: .*[Bb]est", process)
    plan = json.loads(out)
    assert (process.returncode, plan["status"], plan["interrupted"]) == (0, "time_limit", True)
    assert plan["orders"]
    assert plan["broken_rules"] == []
    assert "Traceback" not in err


@needs_signals
def test_ctrl_c_ends_a_study_and_leaves_no_file(tmp_path):
    process = start(
        "compare", CASES / "scale-10x12x52", "--set", "Time limit=600", "-o", tmp_path / "out.xlsx"
    )
    out, err = interrupt_at(r"of \d+ done", process)
    assert (process.returncode, out, err.splitlines()[-1]) == (130, "", "Stopped.")
    assert list(tmp_path.iterdir()) == []


def test_a_console_that_lacks_a_letter_still_gets_the_answer(tables):
    folder = tables(demand="Period,Demand / 1,10", suppliers="Supplier,List price / 鱈 Þór,2")
    process = start("plan", folder, PYTHONIOENCODING="ascii")
    assert "costs 20" in process.communicate()[0]
    assert process.returncode == 0


def test_a_reader_that_leaves_early_causes_no_complaint():
    with start("plan", CASES / "thesis-95-95", "--json") as process:
        process.stdout.close()
        assert "Error" not in process.stderr.read()
    assert process.returncode == 0
