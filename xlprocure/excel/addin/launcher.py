"""xlwings' VBA for starting Python, changed so that no workbook has a say in what is started.

We keep its licence, its declarations and the procedures that we need. Those were read for every
route from a workbook to a program, so the build stops if their text is any other than was read.
"""

import hashlib
import re
from dataclasses import dataclass

from xlprocure.errors import Fault, XlprocureError

XLWINGS_VERSION = "0.37.8"
_DIGEST = "fb4a67d572f292cf634259fcf684601af5e8b1e37fc982d845d43fd00887bc08"

_GUARDED = (
    *("RunPython", "ExecuteMac", "ExecuteWindows", "XLPy", "XLPyCommand", "XLPyLoadDLL"),
    *("GetConfig", "GetConfigFilePath", "GetConfigFromFile", "ExpandEnvironmentStrings", "CheckConda"),
    *("FileExists", "FileExistsOnWindows", "FileOrFolderExistsOnMac", "ReadFile", "ShowError"),
    *("GetMacDir", "ToMacPath", "ToPosixPath", "KillFileOnMac"),
)
_UNGUARDED = ("CleanUp", "CreateGUID", "ParentFolder", "SheetExists", "WScript")  # take no path or command
_GUARD = '    If Not Dispatching Then Err.Raise 1000, "xlprocure", "Only xlprocure may call this."\n'
_NOTICE = "'Shortened and changed by `xlprocure addin build`. The authors of xlwings do not endorse it.\n"
_SYSTEM_SHELL = r'Environ("SystemRoot") & "\\System32\\cmd.exe '


@dataclass(frozen=True)
class _Change:
    reason: str
    pattern: str
    replacement: str
    times: int = 1


_CHANGES = (
    _Change("Our settings have a file of their own", r'(?<=PROJECT_NAME As String = )"\w+"', '"xlprocure"'),
    _Change("A normal xlwings add-in keeps its names", r"(?m)^(?=#Const App)", "Option Private Module\n"),
    _Change(
        "Neither a sheet nor a file beside the workbook holds settings",
        r"(?s)' Sheet\n.*?(?=' User Config)",
        "",
    ),
    _Change(
        "No folder joins sys.path, not even by an empty entry, and no path is quoted into a command",
        r"PYTHONPATH = AddExcelDir &.*",
        'PYTHONPATH = "false"',
        3,
    ),
    _Change("No path is quoted into AppleScript", r"\w+Workbook\.FullName", '""', 7),
    _Change(
        "A workbook's name stays off the command line, and its .py sheets are not run",
        r"\bActiveWorkbook\b",
        "ThisWorkbook",
        8,
    ),
    _Change(
        "A missing setting does not start a python.exe or a DLL from the working folder",
        r'GetConfig\("INTERPRETER", "pythonw?"\)',
        "NoInterpreter()",
        3,
    ),
    _Change("Nor does a cmd.exe there stand in for the system's", r'"cmd\.exe ', _SYSTEM_SHELL, 3),
    _Change("Python imports nothing from the working folder or PYTHONPATH", r" -B -c ", " -E -P -B -c ", 2),
    _Change(
        "The same on a Mac, whose shell also needs the interpreter's path in quotes",
        r'(?<="\|" \+ )PythonInterpreter',
        r'''"'" + Replace(PythonInterpreter, "'", "'\\''") + "' -E -P"''',
    ),
    _Change(
        "The functions' server leaves the working folder", r"import sys, os;", r"\g<0>os.chdir(sys.prefix);"
    ),
    _Change(
        "A button has a process of its own, and there is no console and no debugging server",
        r'GetConfig\("(USE UDF SERVER|SHOW CONSOLE|DEBUG UDFS)", False\)',
        "False",
        4,
    ),
    _Change(
        "Formulas that recalculate while a button runs find the guard closed",
        r"(?s)    ExitCode = WScript\.Run\(.*?WaitOnReturn\)\n",
        r"    Dispatching = False\n\g<0>    Dispatching = True\n",
    ),
    _Change(
        "On a Mac, Python calls CleanUp to have its errors shown",
        r'(?s)    If ReadFile\(LOG_FILE\) <> "".*?End If\n',
        r"    Dispatching = True\n\g<0>    Dispatching = False\n",
    ),
    _Change("The remedy is our command", r"xlwings runpython install", "xlprocure addin install"),
)


def confine(module: str) -> str:
    """Our version of the `xlwings` module of xlwings' add-in template."""
    module = module.replace("\r\n", "\n")
    head = module.partition("Public Function RunPython")[0]
    guarded = [_procedure(module, name) for name in _GUARDED]
    others = [_procedure(module, name) for name in _UNGUARDED]
    if hashlib.sha256("".join([head, *guarded, *others]).encode()).hexdigest() != _DIGEST:
        raise _mismatch("its text has changed")
    # The guard goes after the first line that is not continued.
    guarded = [re.sub(r"(?<! _)\n", lambda _: f"\n{_GUARD}", text, count=1) for text in guarded]
    text = head + _NOTICE + "\n".join(["", *guarded, *others])
    for change in _CHANGES:
        text, times = re.subn(change.pattern, change.replacement, text)
        if times != change.times:
            raise _mismatch(f'"{change.reason}" fits {times} places, not {change.times}')
    return text


def _procedure(module: str, name: str) -> str:
    found = re.search(rf"(?ms)^(?:Public |Private )?(Function|Sub) {name}\(.*?^End \1\n", module)
    if not found:
        raise _mismatch(f"{name} is missing")
    return found[0]


def _mismatch(cause: str) -> XlprocureError:
    message = f"No add-in was built: xlwings' VBA is not the one that xlprocure can make safe ({cause})."
    return XlprocureError(Fault(message, f"Run: pip install --force-reinstall xlwings=={XLWINGS_VERSION}"))
