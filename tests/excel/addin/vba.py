"""Runs the built add-in's VBA in pyopenvba's interpreter, up to the point where it would start a program."""

import re

from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._preprocess import strip_directives

HOME = "/Users/Zoë O'Neil"

# What the operating system would do: each stand-in records what it is asked to start.
SYSTEM = f"""
Public Started As String, Interpreter As String, OpenWhileRunning As Boolean
Public WizardIsOpen As Boolean, Described As String
Function WScript() As Object
    Set WScript = New Recorder
End Function
Function TheAddin() As Object
    Set TheAddin = New Recorder
End Function
Function AppleScriptTask(script, handler, parameters)
    Started = parameters
End Function
Function LoadLibrary(path)
    LoadLibrary = 1
End Function
Function XLPyDLLActivateAuto(result, command, mode)
    Started = command
    Set result = New Recorder
    XLPyDLLActivateAuto = 0
End Function
Function Environ(name)
    Environ = IIf(name = "HOME", "{HOME}", "C:\\" & name)
End Function
Function GetConfigFromFile(path As String, key As String, Optional value As String) As Boolean
    If path <> GetConfigFilePath() Then Err.Raise 5, , "Settings were sought in " & path
    GetConfigFromFile = Interpreter <> "" And key Like "INTERPRETER_*"
    If GetConfigFromFile Then value = Interpreter
End Function
Function FileExists(path)
    FileExists = True
End Function
Function GetMacDir(name, normalise)
    GetMacDir = "{HOME}"
End Function
Function ToPosixPath(path)
    ToPosixPath = path
End Function
Function ReadFile(path)
End Function
Function CreateGUID()
End Function
Sub Click(id, tag)
    Dim control As New IRibbonControl
    control.ID = id
    control.Tag = tag
    Press control
End Sub
Sub Describe(Macro, Category, Description, ArgumentDescriptions)
    Described = Described & Macro & " " & UBound(ArgumentDescriptions) & " " & Description & vbLf
End Sub
Sub OpenWizard()
    WizardIsOpen = True
End Sub
Sub Configure(path)
    Interpreter = path
End Sub
"""
RECORDER = """
Public Property Get Name()
    Name = "xlprocure.xlam"
End Property
Public Property Get Worksheets()
    Set Worksheets = New Collection
End Property
Public Function Run(command, style, wait)
    Started = command
    OpenWhileRunning = Dispatching
    Run = 0
End Function
Public Function ExpandEnvironmentStrings(text)
    ExpandEnvironmentStrings = text
End Function
Public Function CallUDF(module, called, arguments, book, caller)
    CallUDF = module & " " & called & " " & (UBound(arguments) + 1) & " " & arguments(0)
End Function
"""


def load(modules, interpreter, mac=False, workbook=True):
    """An Excel with the add-in's code in it."""
    excel = ExcelApplication()
    if workbook:
        excel.add_workbook()
    for name in ("xlwings", "Dispatcher", "Functions"):
        code = re.sub(r"(?m)^( *#.*?) *'.*$", r"\1", modules[name])
        code = strip_directives(code, constants={"Mac": mac, "MAC_OFFICE_VERSION": 16})
        code = re.sub(r"(?m)^.*Declare .*$", "", code)
        for replaced in re.findall(r"Function (\w+)", SYSTEM):
            code = re.sub(rf"(?ms)^(Public )?Function {replaced}\(.*?^End Function$", "", code)
        code = re.sub(r"Application\.(Hwnd|Caller)", "77", code)
        code = code.replace("Application.Path", '"/Office/Excel.app"').replace("Kill LOG_FILE", "")
        # The interpreter takes ThisWorkbook for the active one, and lacks the other two.
        code = re.sub(r"(Application\.)?ThisWorkbook", "TheAddin", code)
        code = code.replace("Application.MacroOptions", "Describe")
        code = code.replace('Application.CommandBars("Standard").Controls(1).Enabled', "(Not WizardIsOpen)")
        excel.add_module(code, name=name)
    excel.add_module(SYSTEM, name="System")
    excel.add_module(RECORDER, name="Recorder", kind="class")
    excel.add_module("Public ID As String\nPublic Tag As String", name="IRibbonControl", kind="class")
    excel.run("Configure", interpreter)
    return excel
