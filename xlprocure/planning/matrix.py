"""A built model as arrays, so that a search can fix, cut up and extend it without building it again."""

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from xlprocure.model.problem import Array

Mask = NDArray[np.bool_]
Indices = NDArray[np.int64]
SHARED = -1
"""The product, supplier or period of a column that belongs to no single one."""


class Role(IntEnum):
    """What a column decides. All but AMOUNT are whole numbers."""

    AMOUNT = 0
    CALL = 1  # whether an order is placed
    CONTRACT = 2  # which price applies, or whether a supplier is used at all
    COUNT = 3  # how many multiples are ordered


@dataclass(frozen=True, eq=False)
class Rows:
    """Constraints lower ≤ Σ value × column ≤ upper, with the entries sorted by row."""

    row: Indices
    column: Indices
    value: Array
    lower: Array
    upper: Array

    def __len__(self) -> int:
        return len(self.lower)

    def __add__(self, more: "Rows") -> "Rows":
        return Rows(
            np.concatenate([self.row, more.row + len(self)]),
            np.concatenate([self.column, more.column]),
            np.concatenate([self.value, more.value]),
            np.concatenate([self.lower, more.lower]),
            np.concatenate([self.upper, more.upper]),
        )

    @classmethod
    def dense(cls, columns: Indices, values: Array, lower: Array | float, upper: Array | float) -> "Rows":
        """One row for each row of `values`, all on the same columns."""
        row, place = np.nonzero(values)
        zeros = np.zeros(len(values))
        return cls(row, columns[place], values[row, place], zeros + lower, zeros + upper)

    def activity(self, values: Array) -> Array:
        return np.bincount(self.row, self.value * values[self.column], len(self)).astype(float)

    def only(self, keep: Mask) -> "Rows":
        entries = keep[self.row]
        row = (np.cumsum(keep) - 1)[self.row[entries]]
        return Rows(row, self.column[entries], self.value[entries], self.lower[keep], self.upper[keep])

    def touching(self, columns: Mask) -> Mask:
        """Which rows have an entry in any of these columns."""
        return np.bincount(self.row[columns[self.column]], minlength=len(self)) > 0


@dataclass(frozen=True, eq=False)
class Matrix:
    """Minimise offset + cost · x over columns within their bounds, subject to the rows."""

    cost: Array
    offset: float
    lower: Array
    upper: Array
    rows: Rows
    tags: Indices  # role, product, supplier and period, each by column

    @property
    def role(self) -> Indices:
        return self.tags[0, :]

    @property
    def product(self) -> Indices:
        return self.tags[1, :]

    @property
    def supplier(self) -> Indices:
        return self.tags[2, :]

    @property
    def period(self) -> Indices:
        return self.tags[3, :]

    @property
    def whole(self) -> Mask:
        return np.asarray(self.role != Role.AMOUNT)

    def objective(self, values: Array) -> float:
        return self.offset + float((self.cost * values).sum())

    def relaxed(self, columns: Mask | bool = True) -> "Matrix":
        """The same model with these columns free to take fractions."""
        tags = self.tags.copy()
        tags[0] = np.where(columns, Role.AMOUNT, self.role)
        return replace(self, tags=tags)

    def fixed(self, columns: Mask, values: Array) -> "Matrix":
        """The same model with these columns held at their values."""
        lower, upper = np.where(columns, values, self.lower), np.where(columns, values, self.upper)
        return replace(self, lower=lower, upper=upper)

    def part(self, free: Mask, values: Array) -> "Matrix":
        """The smaller model of the free columns alone, the others standing at their values."""
        held = np.where(free, 0.0, values)
        rows = self.rows.only(self.rows.touching(free))
        taken, entries = rows.activity(held), free[rows.column]
        column = (np.cumsum(free) - 1)[rows.column[entries]]
        rows = Rows(rows.row[entries], column, rows.value[entries], rows.lower - taken, rows.upper - taken)
        offset = self.objective(held)
        return Matrix(self.cost[free], offset, self.lower[free], self.upper[free], rows, self.tags[:, free])
