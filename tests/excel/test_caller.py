import atexit
import sys
from types import SimpleNamespace

import pytest
import xlwings

from tests.excel.office.engine import App
from tests.excel.tables import certain
from xlprocure.excel.caller import adopt


@pytest.mark.libreoffice
@pytest.mark.parametrize("flags", [["--hwnd=77"], []], ids=["windows", "mac"])
def test_the_caller_is_the_named_workbook_and_not_the_one_now_in_front(desk, monkeypatch, flags):
    desk.open_tables(certain())
    desk.open(desk.save("Þorskur $(1) 魚.xlsx"))
    desk.excel.books[0].activate()
    excel, unregistered = App(desk.excel), []
    windows = SimpleNamespace(App=lambda xl: {77: excel}[xl], cleanup=object())
    monkeypatch.setattr(xlwings, "_xlwindows", windows, raising=False)
    monkeypatch.setattr(xlwings, "apps", SimpleNamespace(active=None if flags else xlwings.App(impl=excel)))
    monkeypatch.setattr(atexit, "unregister", unregistered.append)
    monkeypatch.setattr(sys, "argv", ["-c", "--wb=xlprocure.xlam", "--from_xl=1", *flags])
    adopt("Þorskur $(1) 魚.xlsx".encode("utf-16-be").hex())
    assert xlwings.Book.caller().name == "Þorskur $(1) 魚.xlsx"
    assert unregistered == [windows.cleanup] * len(flags)
