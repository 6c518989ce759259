"""The built add-in's VBA, compiled and run by a spreadsheet program. Only xlwings' module is replaced."""

import zipfile

import pytest

from tests.excel.office import bridge
from xlprocure.excel import actions, caller
from xlprocure.excel.functions.signatures import FUNCTIONS

pytestmark = pytest.mark.libreoffice

NAME = "Plan & 'budget'.xlsm"
XLWINGS = """Option VBASupport 1
Public Started As String
Function RunPython(command As String)
    If Dispatching Then Started = command
End Function
Function XLPy()
    Err.Raise 1000, "xlwings", IIf(Dispatching, "No server", "Refused")
End Function
Function Click(id)
    Dim control As New IRibbonControl
    control.ID = id
    Started = ""
    Dispatcher.Press control
    If Not Dispatching Then Click = Started
End Function
"""
CONTROL = "Option VBASupport 1\nOption ClassModule\nPublic ID As String\nPublic Tag As String\n"
CLASS_MODULE, RUN_MACROS = 2, 4


@pytest.fixture(scope="module")
def run(addin, tmp_path_factory):
    """LibreOffice opens no add-ins, so the package is relabelled as a workbook with macros."""
    folder = tmp_path_factory.mktemp("office")
    with zipfile.ZipFile(addin) as built, zipfile.ZipFile(folder / NAME, "w") as copy:
        for name in built.namelist():
            copy.writestr(name, built.read(name).replace(b"addin.macroEnabled", b"sheet.macroEnabled"))
    with bridge.running(folder / "profile") as desktop:
        options = bridge.options(MacroExecutionMode=RUN_MACROS)
        document = desktop.loadComponentFromURL((folder / NAME).as_uri(), "_blank", 0, options)
        project = document.BasicLibraries.ProjectName
        library = document.BasicLibraries.getByName(project)
        library.replaceByName("xlwings", XLWINGS)
        library.insertModuleInfo("IRibbonControl", bridge.struct("script.ModuleInfo", None, CLASS_MODULE))
        library.insertByName("IRibbonControl", CONTROL)

        def run(procedure, *arguments):
            address = f"vnd.sun.star.script:{project}.{procedure}?language=Basic&location=document"
            return document.getScriptProvider().getScript(address).invoke(arguments, (), ())[0]

        yield run
        document.close(True)


def test_each_button_calls_its_python_function_on_the_active_workbook(run, ribbon, monkeypatch):
    called = []
    monkeypatch.setattr(caller, "adopt", lambda name: called.append(bytes.fromhex(name).decode("utf-16-be")))
    for button in ribbon.iterfind(".//{*}button"):
        name = button.get("id")
        assert button.get("onAction") == "Dispatcher.Press"
        monkeypatch.setattr(actions, name, lambda name=name: called.append(name))
        called.clear()
        exec(run("xlwings.Click", name), {})
        assert called == [NAME, name]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.name)
def test_a_function_whose_python_does_not_start_says_so(run, function):
    said = run(f"Functions.{function.name}", *[1] * len(function.arguments))
    assert said.startswith("#XP! Python did not run.") and said.endswith("Cause: No server")
