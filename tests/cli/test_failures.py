import os

import pytest

from xlprocure import jobs


@pytest.fixture
def book(run, tmp_path):
    run("new", "book.xlsx")
    return tmp_path / "book.xlsx"


def test_all_errors_come_at_once_with_their_cells(run, tables):
    folder = tables(demand="Period,Demand / 1,-5 / 2,lots", suppliers="Supplier,List price / A,cheap")
    said = run("plan", folder, "--json", status=2)
    assert said.data["status"] == "bad_input"
    assert sorted(error["cell"] for error in said.data["errors"]) == ["B2", "B2", "B3"]
    assert all(error["remedy"] and error["message"] in said.err for error in said.data["errors"])


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["plan"], "INPUT"),
        (["plan", "missing.xlsx"], "missing.xlsx"),
        (["plot", "fish"], "invalid choice"),
        (["plan", "fish", "--method", "best"], "invalid choice"),
        (["plan", "fish", "--set", "Gap"], "needs a name, an = and a value"),
        (["plan", "fish", "--set", "Holding cots=2"], "Holding cost"),
        (["plan", "fish", "--set", "Holding cost=-2"], "--set"),
        (["plan", "fish", "--method", "given"], "Orders"),
        (["simulate", "fish", "--trials", "0"], "--trials"),
        (["simulate", "fish", "--trials", "1e15"], "--trials"),
        (["simulate", "fish", "--seed", "lucky"], "--seed"),
        (["sweep", "fish", "--supplier", "Supplier 1"], "must follow the --vary"),
        (["fit", "fish"], "History"),
        (["new", "book.xlsx", "--example", "farm"], "plant"),
        (["new", "book.csv"], ".xlsx"),
        (["plan", "fish", "-o", "nowhere/out.xlsx"], "no folder"),
        (["plan", "fish", "-o", "fish/out.xlsx"], "input folder"),
        (["addin", "build", "out.zip"], ".xlam"),
    ],
)
def test_a_mistake_on_the_command_line_is_bad_input(run, fish, words, said):
    assert said in run(*words, status=2).err
    assert list(fish.parent.iterdir()) == [fish]


@pytest.mark.parametrize("way", ["itself", "detour", "link", "hard link"])
def test_the_input_is_never_the_output(run, book, way):
    output = {"itself": book, "detour": f"../{book.parent.name}/book.xlsx"}.get(way, "other.xlsx")
    if way.endswith("link"):
        (os.symlink if way == "link" else os.link)(book, output)
    before = book.read_bytes()
    assert "never overwritten" in run("plan", book, "-o", output, status=2).err
    assert book.read_bytes() == before


def test_a_locked_output_is_refused_before_any_planning(run, book, monkeypatch):
    monkeypatch.setattr(jobs, "make_plan", None)
    output = book.with_name("book.results.xlsx")
    output.write_bytes(b"earlier")
    output.chmod(0o444)
    assert "read-only" in run("plan", book, status=2).err


def test_a_failed_run_keeps_the_earlier_results(run, book):
    run("plan", book)
    before = book.with_name("book.results.xlsx").read_bytes()
    run("plan", book, "--only", "Supplier 1", status=3)
    assert book.with_name("book.results.xlsx").read_bytes() == before


def test_new_leaves_an_existing_file_alone(run, book):
    before = book.read_bytes()
    assert "already exists" in run("new", book, "--example", "blank", status=2).err
    assert book.read_bytes() == before


@pytest.mark.parametrize(
    ("failure", "status", "said"),
    [
        (KeyError("x"), 1, "XLPROCURE_DEBUG"),
        (MemoryError(), 1, "memory"),
        (KeyboardInterrupt(), 130, "Stopped"),
    ],
)
def test_what_nobody_foresaw_is_no_traceback(run, fish, monkeypatch, failure, status, said):
    def fail(*args, **options):
        raise failure

    monkeypatch.delenv("XLPROCURE_DEBUG", raising=False)
    monkeypatch.setattr(jobs, "make_plan", fail)
    told = run("plan", fish, "--json", status=status)
    assert said in told.err
    assert "Traceback" not in told.err
    assert told.data["errors"]
