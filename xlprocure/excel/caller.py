"""Tells xlwings which workbook a button was pressed in.

xlwings would put the workbook's name on the command line, where a shell reads it. The add-in
sends it in hex instead.
"""

import atexit
import sys

from xlprocure.blas import use_one_thread


def adopt(name_in_hex: str) -> None:
    """Make `xlwings.Book.caller()` the workbook of that name, if Excel started this process."""
    flags = dict(argument.partition("=")[::2] for argument in sys.argv)
    if "--from_xl" not in flags:
        return
    use_one_thread()
    import xlwings

    if "--hwnd" in flags:  # Windows, where several Excels may be running
        atexit.unregister(xlwings._xlwindows.cleanup)  # it would kill every Excel that shows no workbook
        excel = xlwings.App(impl=xlwings._xlwindows.App(xl=int(flags["--hwnd"])))
    else:
        excel = xlwings.apps.active
    excel.books[bytes.fromhex(name_in_hex).decode("utf-16-be")].set_mock_caller()
