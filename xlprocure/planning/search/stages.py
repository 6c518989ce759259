"""The order in which the methods of search take their turn, by the size of the model.

Each turn is bounded by work, not by time, so a run that proves its answer gives the same one every time.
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
from xlprocure.planning.solver import Answer, Options, Solver
from xlprocure.planning.tree import Tree

# Sizes, in columns. Three products, five suppliers and twelve periods make about a thousand.
_SMALL, _LARGE, _HUGE = 2_000, 8_000, 40_000
_TREE_WORK = 1_500_000  # nodes × columns
_WIDEST = 4
_INTERIOR: Options = {"solver": "ipm", "run_crossover": "off"}


def search(matrix: Matrix, clock: Clock, gap: float, money: float) -> Answer:
    """`money` is what a unit of the objective is worth, for the reports of progress."""
    standing, size = Standing(matrix, clock, gap, money), len(matrix.cost)
    clock.say("Looking for a first plan")
    # With Min order or Order multiple the relaxation is loose, and a proof takes HiGHS's cuts.
    lumpy = bool((matrix.whole & (matrix.product != SHARED) & (matrix.period != SHARED)).any())
    if size <= _SMALL:
        standing.take(Tree(matrix).search(clock, 100 if lumpy else 1_000, gap=gap))
    if not standing.over:
        _start(standing)
    for seed in itertools.count():
        if not sum(improvements(standing, clock, 1, seed)):
            break
    if not (standing.over or lumpy) and size <= _LARGE:
        standing.take(Tree(matrix).search(clock, _TREE_WORK // size, gap=gap, cutoff=standing.objective))
    if not standing.over:
        return _finish(standing)
    return standing.answer()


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
    """HiGHS goes for the proof. Meanwhile wider neighbourhoods are searched, in case time runs out first."""
    matrix, ended, start = standing.matrix, threading.Event(), standing.values
    clock, known = standing.clock.until(ended), standing.bound

    def prove() -> Answer:
        try:
            return Solver(matrix).run(
                clock,
                gap=standing.gap,
                start=start,
                on_solution=standing.offer,
                on_bound=standing.raise_bound,
            )
        finally:
            ended.set()

    proof = in_background(prove) if start is None or len(matrix.cost) <= _HUGE else None
    width = 1
    for seed in itertools.count():
        if not clock.left or (standing.proven and not proof):
            break
        if standing.values is None or standing.proven or (width > _WIDEST and len(matrix.cost) <= _SMALL):
            ended.wait(0.05)
        elif not sum(improvements(standing, clock, min(width, 1 + seed % _WIDEST), seed)):
            width += 1
    if proof and wait([proof], timeout=0.3).done:
        if (answer := proof.result()).finished and (answer.values is not None or standing.values is None):
            return Answer(answer.values, answer.objective, max(answer.bound, known), True)
        standing.take(answer)
    return standing.answer()
