"""A first solution: contracts product by product, then the periods with orders, then what is left."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from xlprocure.model.problem import Array
from xlprocure.planning.clock import Clock
from xlprocure.planning.matrix import SHARED, Mask, Matrix, Role, Rows
from xlprocure.planning.solver import HASTY, Solver
from xlprocure.planning.tree import WHOLE, Tree

_NODES = 60
_GAP = 1e-4
_BATCH = 0.1  # of the fractions, rounded up in one step of a dive


def careful_start(matrix: Matrix, relaxed: Array, clock: Clock) -> Array | None:
    """From the solution of the relaxation, solving that again as the decisions are made."""
    contract = matrix.role == Role.CONTRACT
    suppliers = contract & (matrix.product == SHARED)
    values = _dive(matrix, relaxed, suppliers, np.zeros_like(suppliers), clock)
    chosen = _choose_contracts(matrix.fixed(suppliers, np.round(values)), values, clock)
    if chosen is None:
        return None
    calls = (matrix.role == Role.CALL) & (matrix.product == SHARED)
    return _complete(matrix, _dive(matrix, chosen, calls, contract, clock), clock)


def quick_start(matrix: Matrix, relaxed: Array | None, clock: Clock) -> Array | None:
    """In time that grows only with the products. Without a relaxation, capacities are rationed."""
    if relaxed is None:
        chosen = _choose_contracts(matrix, np.zeros(len(matrix.cost)), clock, _rationed(matrix))
    else:
        chosen = _choose_contracts(matrix, relaxed, clock)
    return None if chosen is None else _complete(matrix, chosen, clock)


def _rationed(matrix: Matrix) -> Iterator[Rows]:
    """For each product in turn, the rows with the capacities cut to its share and that of those before it.

    A product's demand is about the same in scaled units, so its weight in a row tells its share.
    """
    rows, product = matrix.rows, matrix.product[matrix.rows.column]
    capacity = np.flatnonzero(np.isinf(rows.lower) & (rows.upper > 0) & np.isfinite(rows.upper))
    entries = np.isin(rows.row, capacity) & (product != SHARED)
    products = np.unique(matrix.product[matrix.product != SHARED])
    weights = np.zeros((len(products), len(capacity)))
    cells = np.searchsorted(products, product[entries]), np.searchsorted(capacity, rows.row[entries])
    np.maximum.at(weights, cells, rows.value[entries])
    for taken in weights.cumsum(axis=0):
        upper = rows.upper.copy()
        upper[capacity] *= np.divide(taken, weights.sum(axis=0), out=np.ones(len(capacity)), where=taken > 0)
        yield replace(rows, upper=upper)


def _products(matrix: Matrix) -> list[Mask]:
    """For each product, its columns and the shared ones."""
    shared = matrix.product == SHARED
    return [shared | (matrix.product == product) for product in np.unique(matrix.product[~shared])] or [
        shared
    ]


def _fractional(values: Array) -> Mask:
    return np.asarray(np.abs(values - np.round(values)) > WHOLE)


def _choose_contracts(
    matrix: Matrix, values: Array, clock: Clock, rations: Iterable[Rows] = ()
) -> Array | None:
    """A product that cannot do with its ration may take all that is left."""
    loose = matrix.relaxed(matrix.role != Role.CONTRACT)
    for free, ration in itertools.zip_longest(_products(matrix), rations):
        for rows in (matrix.rows,) if ration is None else (ration, matrix.rows):
            part = replace(loose, rows=rows).part(free, values)
            if (found := _any_solution(part.matrix, clock)) is not None:
                values = part.expand(found)
                break
        else:
            return None
    return values


def _dive(matrix: Matrix, values: Array, rounded: Mask, held: Mask, clock: Clock) -> Array:
    """Round the largest fractions up and solve again, for as long as that leaves a solution."""
    if not _fractional(values[rounded]).any():
        return values
    part = matrix.relaxed(~rounded).part(~held, np.round(values))
    tree = Tree(part.matrix)
    steps = [(tree.lower, tree.upper)]
    while steps:
        lower, upper = steps.pop(0)
        if (found := tree.relaxation(clock, lower, upper).values) is None:
            continue
        values, decisions = part.expand(found), found[tree.columns]
        fractions = np.flatnonzero(_fractional(decisions))
        ranked = fractions[np.argsort(-decisions[fractions], kind="stable")]
        if not ranked.size:
            break
        many, one, none = np.where(decisions > 0.9, upper, lower), lower.copy(), upper.copy()
        many[ranked[: max(1, int(_BATCH * len(ranked)))]], one[ranked[0]], none[ranked[0]] = 1, 1, 0
        steps = [(many, upper), (one, upper), (lower, none)]
    return values


def _complete(matrix: Matrix, values: Array, clock: Clock) -> Array | None:
    """Paying for an order in full is always allowed; a product's own fractions need a search."""
    calls = (matrix.role == Role.CALL) & (matrix.product == SHARED)
    values = np.where(calls, np.ceil(values - WHOLE), values)
    for free in _products(matrix):
        if _fractional(values[free & matrix.whole]).any():
            decided = matrix.whole & (matrix.role != Role.COUNT) & ~_fractional(values)
            for held in (decided, np.zeros_like(decided)):
                part = matrix.part(free & ~held, np.where(decided, np.round(values), values))
                if (found := _any_solution(part.matrix, clock)) is not None:
                    values = part.expand(found)
                    break
            else:
                return None
    return values


def _any_solution(matrix: Matrix, clock: Clock) -> Array | None:
    answer = Tree(matrix).search(clock, _NODES + int(np.sum(matrix.role == Role.COUNT)), gap=_GAP)
    if answer.values is None and not answer.finished:
        answer = Solver(matrix, {**HASTY, "mip_max_improving_sols": 2}).run(
            clock.within(clock.left / 2), gap=0.02
        )
    return answer.values
