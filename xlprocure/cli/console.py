"""What goes where: the result to standard output, and all else to standard error."""

import errno
import io
import json
import os
import shutil
import sys
import textwrap
import time
from collections.abc import Iterable, Mapping
from typing import Any, TextIO

from xlprocure.errors import Fault
from xlprocure.reports.data import fault_json

_QUIET_SECONDS = 2.0  # before the first line of progress, and between lines in a log


class Console:
    def __init__(self, as_json: bool) -> None:
        self.as_json = as_json
        self._out: TextIO | None = sys.stdout
        self._next_progress = time.monotonic() + _QUIET_SECONDS
        self._progress_shown = ""
        self._answered = False

    def take_over_streams(self) -> None:
        """For a process of our own: print any name on any console, and keep a solver's prints out of JSON."""
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")
        if self.as_json and (own := sys.__stdout__) and own is sys.stdout:
            self._out = io.TextIOWrapper(os.fdopen(os.dup(own.fileno()), "wb"), encoding="ascii")
            _discard(own)

    def answer(self, text: str, data: Mapping[str, Any] | None = None) -> None:
        """The command's one result."""
        shown = json.dumps(data, allow_nan=False) if self.as_json else _wrapped(text, self._out)
        if not self._answered:
            self._answered = True
            self._print(shown, self._out)

    def fail(self, status: str, title: str, faults: Iterable[Fault]) -> None:
        faults = list(faults)
        lines = [title, *(f"  {fault}" for fault in faults)] if title else map(str, faults)
        self._print(_wrapped("\n".join(lines), sys.stderr), sys.stderr)
        if self.as_json:
            self.answer("", {"status": status, "errors": [fault_json(fault) for fault in faults]})

    def warn(self, notices: Iterable[Fault]) -> None:
        for notice in notices:
            self._print(_wrapped(f"Notice: {notice}", sys.stderr), sys.stderr)

    def progress(self, line: str) -> None:
        """One line that rewrites itself on a terminal, or a line now and then in a log."""
        if time.monotonic() < self._next_progress or line == self._progress_shown:
            return
        if _is_terminal(sys.stderr):
            line = line[: shutil.get_terminal_size().columns - 1]
            _write(f"\r{line:<{len(self._progress_shown)}}", sys.stderr)
        else:
            _write(f"{line}\n", sys.stderr)
            self._next_progress = time.monotonic() + _QUIET_SECONDS
        self._progress_shown = line

    def _print(self, text: str, stream: TextIO | None) -> None:
        if self._progress_shown and _is_terminal(sys.stderr):
            _write(f"\r{' ' * len(self._progress_shown)}\r", sys.stderr)
            self._progress_shown = ""
        _write(f"{text}\n", stream)


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def _wrapped(text: str, stream: TextIO | None) -> str:
    """Sentences broken between words on a terminal. Tables, and output to a program, stay as they are."""
    if not _is_terminal(stream):
        return text
    width = min(110, max(40, shutil.get_terminal_size().columns - 1))

    def wrap(line: str) -> str:
        indent = " " * (len(line) - len(line.lstrip()))
        if "  " in line.strip():
            return line
        return textwrap.fill(
            line, width, subsequent_indent=indent * 2, break_long_words=False, break_on_hyphens=False
        )

    return "\n".join(map(wrap, text.split("\n")))


def _write(text: str, stream: TextIO | None) -> None:
    if stream is None:
        return
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        _discard(stream)  # or Python would try again, and complain, as it exits
        reader_left = isinstance(error, BrokenPipeError) or error.errno == errno.EINVAL  # as Windows puts it
        if not reader_left and stream is not sys.stderr:
            raise


def _discard(stream: TextIO) -> None:
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, stream.fileno())
    os.close(nowhere)
