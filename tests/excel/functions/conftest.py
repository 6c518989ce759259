"""Calls functions through xlwings' own COM server, Windows engine and converters. Only pywin32 is faked."""

import atexit
import ctypes
import sys
from importlib import import_module
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
import xlwings

from tests.excel.functions import com
from xlprocure.excel.functions.signatures import FUNCTIONS

SERVER = "xlprocure.excel.functions.server"
PYWIN32 = (
    *("pythoncom", "pywintypes", "win32api", "win32con", "win32event", "win32gui", "win32process"),
    *("win32timezone", "win32com", "win32com.client", "win32com.server", "win32com.server.dispatcher"),
    *("win32com.server.policy", "win32com.server.util"),
)


@pytest.fixture(scope="module")
def server():
    if sys.platform == "win32":
        pytest.skip("the stand-ins for Excel's objects would meet the real pywin32")
    with pytest.MonkeyPatch.context() as patch:
        for name in PYWIN32:
            patch.setitem(sys.modules, name, MagicMock(__file__=f"{name}.pyd"))
        for name in ("oledll", "windll", "PyDLL"):
            patch.setattr(ctypes, name, MagicMock(), raising=False)
        sys.modules["pywintypes"].configure_mock(TimeType=com.Time, IID=str, com_error=OSError)
        sys.modules["win32com"].server.util.unwrap.side_effect = ValueError("not one of our objects")
        sys.modules["win32process"].GetWindowThreadProcessId.return_value = (1, 1)
        windows = import_module("xlwings._xlwindows")
        atexit.unregister(windows.cleanup)
        com_server, udfs = import_module("xlwings.com_server"), import_module("xlwings.udfs")
        patch.setitem(xlwings.engines.engines_by_name, "excel", xlwings.Engine(impl=windows.engine))
        patch.setattr(xlwings, "func", udfs.xlfunc)
        patch.setattr(xlwings, "arg", udfs.xlarg)
        yield com_server.XLPython()
        com_server.loop.close()
        for name in ("_xlwindows", "_win32patch", "com_server", "udfs"):
            del sys.modules[f"xlwings.{name}"]
            delattr(xlwings, name)
        sys.modules.pop(SERVER, None)


@pytest.fixture
def xp(server):
    """`xp.COST(...)` is =XP_COST(...), called as its VBA wrapper calls it."""

    def wrapper(function):
        def call(*arguments):
            padded = [*arguments, *[None] * (len(function.arguments) - len(arguments))]
            return server.CallUDF(SERVER, function.name, com.passed(padded), None, com.cell(None))

        return call

    return SimpleNamespace(**{function.name.removeprefix("XP_"): wrapper(function) for function in FUNCTIONS})
