import json
import shutil
from types import SimpleNamespace

import pytest

from tests.builders import CASES
from xlprocure.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a command in an empty folder, and checks its exit status."""
    monkeypatch.chdir(tmp_path)

    def command(*words, status=0):
        returned = main(list(map(str, words)))
        out, err = capsys.readouterr()
        assert returned == status, err
        return SimpleNamespace(out=out, err=err, data=json.loads(out) if "--json" in words else None)

    return command


@pytest.fixture
def fish(tmp_path):
    """The thesis's two suppliers at 95% yield, as a CSV folder."""
    return shutil.copytree(CASES / "thesis-95-95", tmp_path / "fish")


@pytest.fixture
def tables(tmp_path):
    """Writes a CSV folder from rows that are separated by slashes."""

    def write(**texts):
        folder = tmp_path / "tables"
        folder.mkdir(exist_ok=True)
        for name, text in texts.items():
            (folder / f"{name}.csv").write_text(text.replace(" / ", "\n"), encoding="utf-8")
        return folder

    return write
