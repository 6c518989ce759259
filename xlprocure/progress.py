"""How a long job tells its caller what it is doing."""

from collections.abc import Callable

Progress = Callable[[str], None]
"""Takes one short line. It is only ever called on the thread that started the job."""


def silent(line: str) -> None:
    """The Progress of a caller who wants none."""
