import ast
import os
import re
import subprocess
import sys
from importlib import import_module

import pytest
from openpyxl import Workbook
from pyopenvba.exceptions import VBARuntimeError

from tests.excel.addin import vba
from xlprocure.excel.addin.build import xlwings_file
from xlprocure.excel.addin.install import APPLESCRIPT
from xlprocure.excel.functions.signatures import FUNCTIONS

PYTHON = r"C:\Users\Zoë O'Neil\.xlprocure\env\Scripts\python.exe"
MAC_PYTHON = "$HOME/.xlprocure/env/bin/python"


def pressed(excel, button="optimise", tag=""):
    excel.run("Click", button, tag)
    return excel.evaluate("Started")


@pytest.mark.parametrize("mac", [False, True])
def test_each_on_action_reaches_a_python_function(modules, ribbon, mac):
    excel = vba.load(modules, MAC_PYTHON if mac else PYTHON, mac)
    for button in ribbon.iterfind(".//{*}button"):
        module, procedure = button.get("onAction").split(".")
        assert f"Public Sub {procedure}(control As IRibbonControl)" in modules[module]
        started = pressed(excel, button.get("id"))
        code = re.search(r'import xlprocure[^"|]*', started)[0]
        called = [ast.unparse(node.func) for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Call)]
        assert called[-1].endswith("." + button.get("id"))
        for path, _, name in (each.rpartition(".") for each in called):
            assert callable(getattr(import_module(path), name))
    assert not excel.dialogs


def test_windows_starts_the_configured_python_from_its_own_folder(modules):
    excel = vba.load(modules, PYTHON)
    folder = PYTHON.removesuffix(r"\python.exe")
    start = rf'C:\SystemRoot\System32\cmd.exe /C C: & cd "{folder}" & "{PYTHON}" -E -P -B -c "'
    assert pressed(excel).startswith(start)
    assert not excel.evaluate("OpenWhileRunning") and not excel.evaluate("Dispatching")


def test_only_new_workbook_and_help_work_with_no_workbook_open(modules, ribbon):
    excel = vba.load(modules, PYTHON, workbook=False)
    assert not pressed(excel)
    assert "Open a workbook first" in excel.dialogs[0][1]
    anywhere = [button.get("id") for button in ribbon.iterfind(".//*[@tag='anywhere']")]
    assert anywhere == ["new_blank", "new_thesis", "new_plant", "show_help"]
    assert "new_blank()" in pressed(excel, "new_blank", "anywhere")


def test_without_settings_no_python_at_all_is_started(modules):
    excel = vba.load(modules, "")
    assert not pressed(excel)
    assert "names no Python" in excel.dialogs[0][1]
    assert re.match("#XP! Python did not run.*names no Python", excel.run("XP_TRIALS", 1, 2))
    assert not excel.evaluate("Started") and not excel.evaluate("Dispatching")


@pytest.mark.parametrize("mac", [False, True])
def test_a_workbook_has_no_say_in_what_is_started(modules, tmp_path, mac):
    name = "Zoë's $HOME & %TEMP%; Рыба.xlsx"
    settings = {"INTERPRETER_WIN": "other.exe", "INTERPRETER_MAC": "other", "PYTHONPATH": str(tmp_path)}
    book = Workbook()
    book.create_sheet("xlprocure.py")
    for title in ("xlwings.conf", "xlprocure.conf"):
        (tmp_path / title).write_text("".join(f'"{key}","{value}"\n' for key, value in settings.items()))
        sheet = book.create_sheet(title)
        for row in settings.items():
            sheet.append(row)
    book.save(tmp_path / name)
    plain, odd = (
        vba.load(modules, MAC_PYTHON if mac else PYTHON, mac, workbook) for workbook in (True, False)
    )
    odd.open_workbook(tmp_path / name)

    def in_hex(text):
        return text.encode("utf-16-be").hex().upper()

    assert pressed(odd) == pressed(plain).replace(in_hex("Book1"), in_hex(name)) != ""
    assert odd.run("XP_TRIALS", 1, 2) == plain.run("XP_TRIALS", 1, 2)
    assert mac or odd.evaluate("Started") == plain.evaluate("Started")


@pytest.mark.parametrize(
    "call", [("RunPython", "pass"), ("ExecuteWindows", False, "pass", "python"), ("XLPy",)]
)
def test_a_formula_or_a_shape_cannot_call_xlwings_itself(modules, call):
    excel = vba.load(modules, PYTHON)
    with pytest.raises(VBARuntimeError, match="Only xlprocure may call this"):
        excel.run(*call)
    assert not excel.evaluate("Started")


@pytest.mark.skipif(os.name == "nt", reason="needs a POSIX shell")
def test_the_mac_command_runs_in_a_shell_and_imports_nothing_from_the_workbooks_folder(modules, tmp_path):
    environment = tmp_path / "Zoë O'Neil"
    environment.symlink_to(sys.prefix)
    for name in ("xlwings", "xlprocure", "numpy"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('from beside the workbook')")
    path, python, *_ = pressed(vba.load(modules, f"{environment}/bin/python", mac=True)).split("|")
    flags = " -B -u -W ignore -c \"import xlwings.utils;xlwings.utils.prepare_sys_path('"
    assert flags.replace('"', '\\"') in xlwings_file(APPLESCRIPT).read_text(encoding="utf-8")

    def run(python):
        command = f"{python}{flags}{path}');import xlprocure.excel.caller;print('ours')\""
        variables = os.environ | {"PYTHONPATH": str(tmp_path)}
        done = subprocess.run(
            command, shell=True, cwd=tmp_path, env=variables, capture_output=True, text=True
        )
        return (done.stdout + done.stderr).strip()

    assert run(python) == "ours"
    assert run(python.removesuffix(" -E -P")) == "from beside the workbook"


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.name)
def test_a_wrapper_hands_every_argument_to_our_server_and_says_so_on_a_mac(modules, function):
    needed = ["first" for argument in function.arguments if argument.required]
    excel = vba.load(modules, PYTHON)
    expected = f"xlprocure.excel.functions.server {function.name} {len(function.arguments)} first"
    assert excel.run(function.name, *needed) == expected
    assert f'/K ""{PYTHON}" -E -P -B -c "import sys, os;os.chdir(sys.prefix);' in excel.evaluate("Started")
    excel.run("OpenWizard")
    assert excel.run(function.name, *needed) == (
        "Calculated when you press OK." if function.solves else expected
    )
    assert "need Excel for Windows" in vba.load(modules, MAC_PYTHON, mac=True).run(function.name, *needed)


def test_the_function_wizard_gets_help_for_every_function_and_argument(modules):
    excel = vba.load(modules, PYTHON)
    excel.run("DescribeFunctions")
    wanted = [f"'xlprocure.xlam'!{each.name} {len(each.arguments)} {each.help}" for each in FUNCTIONS]
    assert excel.evaluate("Described").splitlines() == wanted


@pytest.mark.parametrize("workbook", [True, False])
def test_help_is_given_as_soon_as_a_workbook_shows(modules, workbook):
    excel = vba.load(modules, PYTHON, workbook=workbook)
    events = modules["ThisWorkbook"].partition("Option Explicit")[2].replace("WithEvents ", "")
    events = events.replace("Private Sub", "Public Sub").replace("Application.ThisWorkbook.Saved", "Saved")
    excel.add_module(f"Public Saved As Boolean{events}", name="Events")
    excel.run("Workbook_Open")
    assert bool(excel.evaluate("Described")) == excel.evaluate("Saved") == workbook
    if not workbook:
        excel.add_module("Sub Show()\nHost_WorkbookActivate Workbooks.Add\nEnd Sub", name="User")
        excel.run("Show")
        assert "XP_PLAN" in excel.evaluate("Described") and excel.evaluate("Saved")
