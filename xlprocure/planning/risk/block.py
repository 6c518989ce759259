"""Improves the orders of a few products while the others stand still."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlprocure.model.problem import Array
from xlprocure.planning.clock import Clock
from xlprocure.planning.matrix import SHARED, Mask, Matrix, Role
from xlprocure.planning.risk.cuts import Judged
from xlprocure.planning.risk.model import RiskModel
from xlprocure.planning.tree import Tree

_PRECISION = 3e-5  # the share of the cost that is not worth looking for
_ROUNDS = 60  # of cuts for one set of decisions
_WINDOW = 6  # decisions to order that are reopened together
_NODES = 100
_PROPOSALS = 6
_CUTS_KEPT = 60  # besides eight for each period of each product


@dataclass(frozen=True, eq=False)
class Point:
    """A solution of the model whose sampled costs are exact."""

    values: Array
    objective: float
    cost: Array  # what chance adds, by year


class Block:
    def __init__(self, model: RiskModel, matrix: Matrix, products: list[int], start: Point) -> None:
        self._model, self._matrix = model, matrix
        self._lines = [model.lines[product] for product in products]
        self._others = start.cost - Judged(model, self._lines, start.values, 0 * start.cost).cost
        self._part = matrix.part(np.isin(matrix.product, [*products, SHARED]), start.values)
        self._tree = Tree(self._part.matrix)
        self._decisions = self._part.columns[self._tree.columns]
        self._role = matrix.role[self._decisions]
        self._last_used = np.zeros(0)  # by cut: the round in which it last mattered
        self._round, self._tried = 0, set[bytes]()
        orders = np.concatenate([line.orders for line in self._lines])
        for factor in (0.9, 1.1, 1.3):
            nearby = start.values.copy()
            nearby[orders] *= factor
            self._judge(nearby)
        self.best = self._judge(start.values)
        self.tolerance = _PRECISION * abs(self.best.objective) * len(products) / len(model.lines)

    def settle_amounts(self, clock: Clock) -> None:
        """The best order sizes and contracts for the periods that have orders now."""
        lots = self._role == Role.COUNT
        found = self._descend(clock, *self._freeing(lots), self.best)
        if found and not lots.any():
            self.best = found
        self.reopen(clock, self._role != Role.CALL)

    def settle_timing(self, clock: Clock) -> None:
        """Reopen the decisions to order, a few neighbours at a time."""
        for window in self._windows():
            if clock.left:
                self.reopen(clock, window)

    def restart(self, clock: Clock, *, every_period: bool) -> bool:
        """Start afresh with every supplier called in every period, or in those that have orders now."""
        period, tree = self._matrix.period[self._decisions], self._tree
        calls = (self._role == Role.CALL) & (self._matrix.product[self._decisions] == SHARED)
        now = np.round(self.best.values[self._decisions])
        wanted = np.where(every_period | np.isin(period, period[calls & (now > 0)]), tree.upper, tree.lower)
        if (wanted == now)[calls].all():
            return False
        bounds = np.where(calls, wanted, tree.lower), np.where(calls, wanted, tree.upper)
        if (found := tree.search(clock, 5 * _NODES, gap=0.01, within=bounds).values) is None:
            return False
        self.best = self._judge(self._whole(found))
        return True

    def reopen(self, clock: Clock, free: Mask) -> None:
        """Let the model propose other values for these decisions, until it has none that might be better."""
        bounds = self._freeing(free)
        for _ in range(_PROPOSALS if free.any() else 0):
            cutoff = self.best.objective - self.tolerance
            proposal = self._tree.search(clock, _NODES, gap=_PRECISION, cutoff=cutoff, within=bounds).values
            if proposal is None:
                return
            decided = np.round(proposal[self._tree.columns])
            found = self._descend(clock, decided, decided, None)
            if found and found.objective < self.best.objective:
                self.best = found
            elif decided.tobytes() in self._tried:
                return
            self._tried.add(decided.tobytes())

    def descend_anew(self, clock: Clock) -> Point | None:
        """The best amounts for the present decisions, not starting from the present amounts."""
        return self._descend(clock, *self._freeing(self._role < 0), None, np.inf)

    def _freeing(self, free: Mask) -> tuple[Array, Array]:
        now = np.round(self.best.values[self._decisions])
        return np.where(free, self._tree.lower, now), np.where(free, self._tree.upper, now)

    def _windows(self) -> Iterator[Mask]:
        period, supplier = self._matrix.period[self._decisions], self._matrix.supplier[self._decisions]
        calls = np.flatnonzero((self._role == Role.CALL) & (supplier != SHARED))
        days = np.flatnonzero((self._role == Role.CALL) & (supplier == SHARED))
        # A day's shared decision follows its suppliers' own, where there are any.
        lone = days[~np.isin(period[days], period[calls])]
        chosen = np.append(calls, lone)
        sequences = [chosen[np.lexsort((supplier[chosen], period[chosen]))]]
        if len(set(supplier[chosen].tolist())) > 1:
            sequences.append(chosen[np.lexsort((period[chosen], supplier[chosen]))])
        for sequence in sequences:
            for start in range(0, max(1, len(sequence) - _WINDOW // 2) if len(sequence) else 0, _WINDOW // 2):
                members = sequence[start : start + _WINDOW]
                window = np.zeros(len(period), dtype=bool)
                window[members] = window[days[np.isin(period[days], period[members])]] = True
                near = (period >= period[members].min() - 2) & (period <= period[members].max() + 1)
                yield window | (near & (self._role == Role.COUNT))

    def _descend(
        self, clock: Clock, lower: Array, upper: Array, centre: Point | None, cutoff: float | None = None
    ) -> Point | None:
        """Cut until the model is exact at its optimum, or shows that this cannot beat the best.

        Tangents alone send the optimum far and wide, so each round goes only part of the way towards it.
        """
        step = 0.5
        for _ in range(_ROUNDS):
            limit = self.best.objective - self.tolerance if cutoff is None else cutoff
            answer = self._tree.relaxation(clock, lower, upper, limit)
            if answer.values is None or answer.objective >= limit:
                break
            if centre and centre.objective - answer.objective <= self.tolerance:
                break
            self._forget_idle_cuts()
            aim = self._whole(answer.values, lower == upper)
            point = self._judge(centre.values + step * (aim - centre.values) if centre else aim)
            if centre and point.objective >= centre.objective:
                step = max(0.15, step / 2)
            else:
                centre, step = point, min(1.0, step * 1.5)
        return centre

    def _whole(self, values: Array, decided: Mask | slice = slice(None)) -> Array:
        values = self._part.expand(values)
        values[self._decisions[decided]] = np.round(values[self._decisions[decided]])
        return values

    def _judge(self, values: Array) -> Point:
        judged = Judged(self._model, self._lines, values, self._others)
        cuts = self._part.narrow(judged.cuts())
        self._tree.solver.add(cuts)
        self._last_used = np.append(self._last_used, np.full(len(cuts), self._round))
        return Point(judged.values, self._matrix.objective(judged.values), judged.cost)

    def _forget_idle_cuts(self) -> None:
        self._round += 1
        first, kept = (
            len(self._part.matrix.rows),
            _CUTS_KEPT + 8 * sum(len(line.short) for line in self._lines),
        )
        self._last_used[self._tree.solver.duals()[first:] != 0] = self._round
        if len(self._last_used) > 1.5 * kept:
            idle = np.flatnonzero(self._last_used < np.sort(self._last_used)[-kept])
            self._tree.solver.drop(first + idle)
            self._last_used = np.delete(self._last_used, idle)
