"""The failures that a user can cause. Each reads as plain sentences and has its exit status."""

from collections.abc import Iterable
from dataclasses import dataclass


def column_letters(column: int) -> str:
    """The spreadsheet name of a column counted from 1: 28 is AB."""
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


@dataclass(frozen=True)
class Place:
    """A cell, counted from 1. Without row and column: a whole sheet, file, flag or argument."""

    sheet: str
    row: int | None = None
    column: int | None = None

    @property
    def cell(self) -> str:
        if self.row is None or self.column is None:
            return ""
        return f"{column_letters(self.column)}{self.row}"

    def __str__(self) -> str:
        return f"{self.sheet}!{self.cell}" if self.cell else self.sheet


@dataclass(frozen=True)
class Fault:
    """One thing to tell the user: what is wrong, what to do about it, and where."""

    message: str
    remedy: str = ""
    place: Place | None = None

    def __str__(self) -> str:
        text = f"{self.message} {self.remedy}".strip()
        return f"{self.place}: {text}" if self.place else text


class XlprocureError(Exception):
    """A failure that is shown to the user as it is, one fault a line."""

    exit_status = 1

    def __init__(self, faults: Fault | Iterable[Fault]) -> None:
        self.faults: tuple[Fault, ...] = (faults,) if isinstance(faults, Fault) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class InputError(XlprocureError):
    """The input cannot be used as it stands."""

    exit_status = 2


class InfeasibleError(XlprocureError):
    """No plan obeys every rule. The first fault sums up; the others name the limits in conflict."""

    exit_status = 3


class TimeLimitError(XlprocureError):
    """The time ran out before any plan was found."""

    exit_status = 4
