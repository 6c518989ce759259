"""The last stage of a search, on two threads: one raises the bound while the other improves the plan."""

import itertools
import threading
from concurrent.futures import wait

import numpy as np

from xlprocure.model.problem import Array
from xlprocure.planning.clock import Clock, in_background
from xlprocure.planning.matrix import Role
from xlprocure.planning.search import sizes
from xlprocure.planning.search.ascent import ascent
from xlprocure.planning.search.neighbourhoods import EVERY_KIND, by_product, by_supplier, improvements
from xlprocure.planning.search.standing import Standing
from xlprocure.planning.search.start import careful_start
from xlprocure.planning.search.tallies import branch
from xlprocure.planning.solver import HASTY, Answer, Solver

_WIDEST = 4
_TREES = (4_000, 16_000)  # nodes; each one waiting takes memory
_FIRST_RESTART, _RESTART_EVERY = 20, 4  # rounds of the ascent


def finish(standing: Standing, duals: Array | None) -> Answer:
    ended = threading.Event()
    clock = standing.clock.until(ended)

    def prove() -> None:
        _ascend(standing, duals, clock)
        if standing.values is None or len(standing.matrix.cost) <= sizes.HUGE:
            _hand_to_highs(standing, clock)

    prover = in_background(prove)
    try:
        _improve(standing, clock.until(standing.settled))
    finally:
        ended.set()
    if wait([prover], timeout=0.3).done:
        prover.result()
    return standing.answer()


def branch_whole(standing: Standing, clock: Clock, nodes: int) -> None:
    """It aims below Gap, which costs little and more often ends on the very cheapest."""
    standing.take(branch(standing.matrix, clock, nodes, standing.gap / 4, standing.objective))


def _ascend(standing: Standing, duals: Array | None, clock: Clock) -> None:
    """As the prices settle, the products' own contracts also make good plans to start afresh from."""
    matrix, size, tried = standing.matrix, len(standing.matrix.cost), set()
    contract = matrix.role == Role.CONTRACT
    if size <= sizes.SMALL or not contract.any() or standing.values is None:
        return
    clock = clock.within(clock.left / 2) if size <= sizes.LARGE else clock
    for done, (bound, values) in enumerate(ascent(matrix, duals, clock)):
        standing.raise_bound(bound)
        due = size <= sizes.LARGE and done >= _FIRST_RESTART and done % _RESTART_EVERY == 0
        if due and (contracts := np.round(values))[contract].tobytes() not in tried:
            tried.add(contracts[contract].tobytes())
            relaxed = Solver(matrix.fixed(contract, contracts).relaxed()).run(clock).values
            rival = Standing(matrix, clock, 0.0, money=None)
            rival.offer(None if relaxed is None else careful_start(matrix, relaxed, clock))
            list(improvements(rival, clock, [by_supplier], 1))
            standing.offer(rival.values)


def _hand_to_highs(standing: Standing, clock: Clock) -> None:
    matrix, start = standing.matrix, standing.values
    solver = Solver(matrix, HASTY if start is not None and len(matrix.cost) <= sizes.SMALL else {})
    answer = solver.run(
        clock, gap=standing.gap, start=start, on_solution=standing.offer, on_bound=standing.raise_bound
    )
    if answer.values is not None or standing.values is None:  # a plan in hand disproves "infeasible"
        standing.take(answer)
    if answer.finished:
        standing.settled.set()


def _improve(standing: Standing, clock: Clock) -> None:
    """Narrow neighbourhoods after each gain, wider ones while there is none, and in the end larger trees."""
    size, polished, stalls = len(standing.matrix.cost), np.inf, 0
    trees = list(_TREES) if size <= sizes.LARGE else []
    for seed in itertools.count(1):
        if not clock.left:
            return
        if standing.objective < polished:
            list(improvements(standing, clock, EVERY_KIND, 1, seed))
            polished = standing.objective
        for width in (2, 3):
            list(improvements(standing, clock, [by_supplier, by_product, by_product], width, seed))
        if standing.objective < polished:
            continue
        stalls += 1
        list(improvements(standing, clock, EVERY_KIND, min(1 + stalls, _WIDEST), seed))
        if trees and stalls >= (1 if size <= sizes.SMALL else _WIDEST):
            branch_whole(standing, clock, trees.pop(0))
        elif standing.values is None or size <= sizes.SMALL:
            standing.settled.wait(min(0.5, clock.left))
