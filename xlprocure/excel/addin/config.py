"""xlprocure.conf, from which the add-in learns which Python to run: a line of "NAME","value" a setting."""

import csv
import io
import os
from pathlib import Path

from xlprocure.errors import Fault, XlprocureError
from xlprocure.excel.addin.machine import Machine

_NO_WORKBOOK_FOLDER = "ADD_WORKBOOK_TO_PYTHONPATH"


def our_settings(machine: Machine) -> dict[str, str]:
    """Python's path starts from the home folder's variable, so that the user's name is not spelt out."""
    path = str(machine.python)
    if machine.python.is_relative_to(machine.home):
        parts = machine.python.relative_to(machine.home).parts
        path = ("\\" if machine.windows else "/").join([_home_variable(machine), *parts])
    _check_usable(machine, path)
    return {_interpreter_key(machine): path, _NO_WORKBOOK_FOLDER: "false"}


def interpreter(machine: Machine) -> Path | None:
    """The Python that the file names."""
    path = (
        read(machine).get(_interpreter_key(machine), "").replace(_home_variable(machine), str(machine.home))
    )
    return Path(path.replace("\\", os.sep) if machine.windows else path) if path else None


def read(machine: Machine) -> dict[str, str]:
    if not machine.config.is_file():
        return {}
    text = machine.config.read_bytes().decode(machine.vba_encoding, "surrogateescape")
    rows = [row for row in csv.reader(text.splitlines()) if len(row) == 2]
    return {name.upper(): value for name, value in rows}


def users_settings(machine: Machine) -> dict[str, str]:
    """Those that the user has added, which outlive an installation."""
    ours = (_interpreter_key(machine), _NO_WORKBOOK_FOLDER)
    return {name: value for name, value in read(machine).items() if name not in ours}


def encoded(machine: Machine, settings: dict[str, str]) -> bytes:
    text = io.StringIO()
    ending = "\r\n" if machine.windows else "\n"
    csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator=ending).writerows(settings.items())
    return text.getvalue().encode(machine.vba_encoding, "surrogateescape")


def _check_usable(machine: Machine, written: str) -> None:
    """On Windows VBA opens files by their names in the system's code page, the home folder included."""
    if machine.windows and (letters := _unreadable(str(machine.home), machine)):
        message = f"Excel's VBA cannot open files in {machine.home}, because of the letters {letters}."
        remedy = (
            "In Windows' Region settings, set the language for non-Unicode programs to one that has them."
        )
        raise XlprocureError(Fault(message, remedy))
    separators = "%" if machine.windows else '|"\\'
    letters = _unreadable(written, machine) + "".join(c for c in separators if c in str(machine.python))
    if letters:
        message = f"Excel cannot start {machine.python}, because of the characters {letters}."
        raise XlprocureError(Fault(message, "Install with `python install.py`, in its usual folder."))


def _unreadable(text: str, machine: Machine) -> str:
    return "".join(dict.fromkeys(c for c in text if not c.encode(machine.vba_encoding, "ignore")))


def _interpreter_key(machine: Machine) -> str:
    return "INTERPRETER_WIN" if machine.windows else "INTERPRETER_MAC"


def _home_variable(machine: Machine) -> str:
    return "%USERPROFILE%" if machine.windows else "$HOME"
