"""install.py, with venv and pip played by a stand-in. tests/test_packaging.py runs the real ones."""

import ast
import sys
from pathlib import Path

import pytest

import install as script
from tests.excel.addin.machines import ADDIN, contents, list_processes, new_machine
from xlprocure.excel.addin import install as addin

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="makes symbolic links")


class Computer:
    """Does in short what each command that the script runs would do, and keeps a list of them."""

    def __init__(self, machine):
        self.machine, self.commands, self.failing = machine, [], None

    def run(self, program, *arguments, **options):
        self.commands.append(words := " ".join(map(str, arguments)))
        if not Path(program).exists() or (self.failing and self.failing in words):
            return 1
        if "venv" in arguments:
            python = script.program(arguments[-1], "python")
            python.parent.mkdir()
            python.touch()
        elif "addin" in arguments:
            getattr(addin, arguments[-1])(self.machine)
        return 0


@pytest.fixture(params=["win32", "darwin", "linux"])
def computer(request, tmp_path, monkeypatch):
    computer = Computer(new_machine(tmp_path, request.param))
    list_processes(monkeypatch, excel_open=False)
    monkeypatch.setattr(script, "this_machine", lambda: computer.machine)
    monkeypatch.setattr(script, "run", computer.run)
    return computer


linux = pytest.mark.parametrize("computer", ["linux"], indirect=True)


@pytest.mark.parametrize("elsewhere", [False, True])
def test_install_rerun_and_uninstall(computer, elsewhere):
    machine = computer.machine
    (machine.home / ".local/bin").mkdir(parents=True)
    before, folder = contents(machine.home), machine.home / ("my tools" if elsewhere else ".xlprocure/env")
    assert script.main(["--env", str(folder)] * elsewhere) == 0
    once = contents(machine.home)
    assert (folder / script.MARK).exists() and computer.commands[-1].endswith("doctor")
    assert (ADDIN.get(machine.platform) in once) == machine.has_excel
    assert (script.LINK in once) != machine.windows
    assert script.main([]) == 0
    assert contents(machine.home) == once
    assert sum("-m venv" in command for command in computer.commands) == 1
    assert script.main(["--uninstall"]) == 0 == script.main(["--uninstall"])
    assert contents(machine.home) == before


@pytest.mark.parametrize("computer", ["win32", "darwin"], indirect=True)
@pytest.mark.parametrize("arguments", [[], ["--uninstall"]])
def test_it_stops_at_once_if_excel_is_open(computer, monkeypatch, arguments):
    list_processes(monkeypatch, excel_open=True)
    with pytest.raises(SystemExit, match="Excel is open"):
        script.main(arguments)
    assert computer.commands == []


@linux
def test_the_users_own_environment_and_command_are_used_but_never_removed(computer, tmp_path):
    own = [script.program(tmp_path / "own", "python"), computer.machine.home / script.LINK]
    for path in own:
        path.parent.mkdir(parents=True)
        path.write_text("mine")
    assert script.main(["--env", str(tmp_path / "own")]) == 0 == script.main(["--uninstall"])
    assert [path.read_text() for path in own] == ["mine", "mine"]


@linux
def test_a_folder_of_other_things_is_not_taken_over(computer, tmp_path):
    with pytest.raises(SystemExit, match="neither empty nor an environment"):
        script.main(["--env", str(tmp_path)])
    assert list(tmp_path.iterdir()) == [computer.machine.home]


@linux
@pytest.mark.parametrize(
    ("step", "advice"), [("-m venv", "python3-venv"), ("pip install", "internet connection")]
)
def test_a_failed_step_is_explained_and_a_rerun_recovers(computer, step, advice):
    computer.failing = step
    with pytest.raises(SystemExit, match=advice):
        script.main([])
    computer.failing = None
    assert script.main([]) == 0


@linux
def test_further_arguments_go_to_pytest_and_its_failure_comes_back(computer, tmp_path):
    computer.failing = "-m pytest"
    assert script.main(["--test", "--env", str(tmp_path / "env"), "-m", "not libreoffice", "-x"]) == 1
    assert computer.commands[-2].endswith(".[test]") and computer.commands[-1].endswith(
        "-m not libreoffice -x"
    )
    assert contents(computer.machine.home) == {}
    with pytest.raises(SystemExit):
        script.main(["--demo", "-x"])


def test_an_old_python_is_told_so(monkeypatch):
    ast.parse(Path(script.__file__).read_bytes(), feature_version=(3, 6))
    monkeypatch.setattr(sys, "version_info", (3, 10, 13))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 or later; this is 3\.10"):
        script.main([])


def test_it_needs_only_the_standard_library():
    for path in ("install.py", "xlprocure/excel/addin/machine.py"):
        for node in ast.parse((script.CHECKOUT / path).read_bytes()).body:
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert getattr(node, "module", node.names[0].name) in sys.stdlib_module_names
    assert script.this_machine().home == Path.home()
