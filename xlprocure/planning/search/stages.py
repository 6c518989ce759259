"""The order in which the methods of search take their turn, by the size of the model.

Up to the last stage each turn is bounded by work, not by time, so a problem that is proven by then
gives the same plan in every run.
"""

import itertools
import threading
from concurrent.futures import wait

import numpy as np

from xlprocure.model.problem import Array
from xlprocure.planning.clock import Clock, in_background
from xlprocure.planning.matrix import SHARED, Matrix, Role
from xlprocure.planning.search.apart import Apart
from xlprocure.planning.search.neighbourhoods import improvements
from xlprocure.planning.search.standing import Standing
from xlprocure.planning.search.start import careful_start, quick_start
from xlprocure.planning.search.tallies import branch
from xlprocure.planning.solver import HASTY, Answer, Options, Solver
from xlprocure.planning.tree import Tree

# Sizes, in columns. Three products, five suppliers and twelve periods make about a thousand.
_TINY, _SMALL, _LARGE, _HUGE = 500, 2_000, 8_000, 40_000
_TREE_WORK = 3_000_000  # nodes × columns
_MOST_NODES = 4_000  # the next tree is four times that, and every node waiting takes memory
_WIDEST = 4
_INTERIOR: Options = {"solver": "ipm", "run_crossover": "off"}


def search(matrix: Matrix, clock: Clock, gap: float, money: float) -> Answer:
    """`money` is what a unit of the objective is worth, for the reports of progress."""
    standing, size = Standing(matrix, clock, gap, money), len(matrix.cost)
    clock.say("Looking for a first plan")
    if size <= _TINY:
        _branch(standing, clock, 100)
    if not standing.over:
        _start(standing)
    for seed in itertools.count():
        if size <= _SMALL or not sum(improvements(standing, clock, 1, seed)):
            break
    if not standing.over and size <= _LARGE:
        # With Min order or Order multiple the relaxation is loose, and a proof often takes HiGHS's cuts.
        lumpy = (matrix.whole & (matrix.product != SHARED) & (matrix.period != SHARED)).any()
        _branch(standing, clock, min(3_000, _TREE_WORK // size) // (4 if lumpy else 1))
    return standing.answer() if standing.over else _finish(standing)


def _branch(standing: Standing, clock: Clock, nodes: int) -> None:
    """It aims below Gap, which costs little and more often ends on the very cheapest."""
    standing.take(branch(standing.matrix, clock, nodes, standing.gap / 4, standing.objective))


def _start(standing: Standing) -> None:
    """The relaxation, for a bound and a first plan. Where that is slow, rougher ones come first."""
    matrix, clock, size = standing.matrix, standing.clock, len(standing.matrix.cost)
    solver = Solver(matrix.relaxed(), _INTERIOR if size > _HUGE else {})
    root = in_background(lambda: solver.run(clock))
    if size > _LARGE:
        standing.offer(quick_start(matrix, None, clock))
    if size > _HUGE:
        _bound_apart(standing, None)
        for _ in improvements(standing, clock, 1):
            if root.done():
                break
    while clock.left and not root.done():
        wait([root], timeout=0.05)
    if not root.done() or not (relaxed := root.result()).finished:
        return
    standing.raise_bound(relaxed.bound)
    if relaxed.values is not None and not standing.over:
        apart = in_background(lambda: _bound_apart(standing, solver.duals()))
        standing.offer((quick_start if size > _HUGE else careful_start)(matrix, relaxed.values, clock))
        apart.result()


def _bound_apart(standing: Standing, duals: Array | None) -> None:
    apart = Apart(standing.matrix, duals)
    bound = apart.constant
    for product in apart.products:
        piece = apart.piece(product)
        bound += Tree(piece.relaxed(piece.role != Role.CONTRACT)).search(standing.clock, 60, gap=1e-6).bound
        if not np.isfinite(bound):
            return
    standing.raise_bound(bound)


def _finish(standing: Standing) -> Answer:
    """HiGHS goes for the proof. Meanwhile this thread tries wider neighbourhoods and larger trees."""
    matrix, ended, start = standing.matrix, threading.Event(), standing.values
    clock, known = standing.clock.until(ended), standing.bound

    def prove() -> Answer:
        try:
            return Solver(matrix, HASTY if start is not None and len(matrix.cost) <= _SMALL else {}).run(
                clock,
                gap=standing.gap,
                start=start,
                on_solution=standing.offer,
                on_bound=standing.raise_bound,
            )
        finally:
            ended.set()

    proof = in_background(prove) if start is None or len(matrix.cost) <= _HUGE else None
    width, nodes = 1, 1_000
    for seed in itertools.count():
        if standing.proven or not clock.left:
            break
        if not sum(improvements(standing, clock, min(width, 1 + seed % _WIDEST), seed)):
            width += 1
        if width > _WIDEST and len(matrix.cost) <= _LARGE and nodes <= _MOST_NODES:
            _branch(standing, clock, nodes := 4 * nodes)
        elif standing.values is None or (width > _WIDEST and len(matrix.cost) <= _SMALL):
            ended.wait(0.2)
    if proof and standing.proven:
        wait([proof], timeout=0.3)
    ended.set()
    if proof and wait([proof], timeout=0.3).done:
        if (answer := proof.result()).finished and (answer.values is not None or standing.values is None):
            return Answer(answer.values, answer.objective, max(answer.bound, known), True)
        standing.take(answer)
    return standing.answer()
