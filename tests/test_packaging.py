"""Real installations, run outside the checkout. They borrow our dependencies, so they need no network."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from install import CHECKOUT, LINK, MARK, program
from xlprocure.excel.addin.build import addin_bytes

# pip reads this variable the other way round: 0 builds with the hatchling that is installed.
OFFLINE = {"PIP_NO_INDEX": "1", "PIP_NO_BUILD_ISOLATION": "0"}


def run(*command, cwd, **variables):
    done = subprocess.run(
        command, cwd=cwd, env=os.environ | OFFLINE | variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def download(tmp_path):
    """A copy of the project."""
    folder = tmp_path / "Téléchargements de Zoë"
    for name in ("xlprocure", "workbook"):
        shutil.copytree(CHECKOUT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "install.py"):
        shutil.copy(CHECKOUT / name, folder)
    return folder


def environment(folder):
    venv.create(folder, symlinks=os.name != "nt")
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": folder}))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"), encoding="locale")
    return folder


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_plans_and_builds_the_add_in(download, tmp_path, route):
    if route == "wheel":  # by way of the source distribution
        run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, cwd=download)
        (package,) = tmp_path.glob("*.whl")
    elif shutil.which("git"):
        who = ("-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false")
        for step in (("init",), ("add", "."), (*who, "commit", "-m", "All")):
            run("git", *step, cwd=download)
        package = f"git+{download.as_uri()}"
    else:
        pytest.skip("git is not installed")
    folder = environment(tmp_path / "env")
    run(program(folder, "python"), "-m", "pip", "install", package, cwd=tmp_path)
    download.rename(tmp_path / "gone")

    command = program(folder, "xlprocure")
    found = run(program(folder, "python"), "-c", "import xlprocure; print(xlprocure.__file__)", cwd=tmp_path)
    assert Path(found.strip()).is_relative_to(folder)
    run(command, "addin", "build", "built.xlam", cwd=tmp_path)
    assert (tmp_path / "built.xlam").read_bytes() == addin_bytes()
    run(command, "new", "book.xlsx", cwd=tmp_path)
    plan = json.loads(run(command, "plan", "book.xlsx", "--json", cwd=tmp_path))
    expected = json.loads((CHECKOUT / "tests/cases/thesis-95-95/expected.json").read_bytes())
    assert plan["cost"]["total"] == pytest.approx(expected["total"], rel=1e-4)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere it would install the add-in for real")
def test_install_py_sets_up_the_command_and_takes_it_away(download, tmp_path):
    home = tmp_path / "Zoë O'Neil"
    folder = environment(home / ".xlprocure/env")
    (folder / MARK).touch()
    said = run(sys.executable, download / "install.py", cwd=tmp_path, HOME=str(home))
    assert "No fault found." in said
    assert "usage: xlprocure" in run(home / LINK, "--help", cwd=tmp_path)
    run(sys.executable, download / "install.py", "--uninstall", cwd=tmp_path, HOME=str(home))
    assert not (home / ".xlprocure").exists() and not (home / LINK).is_symlink()
