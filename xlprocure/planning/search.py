"""Finds the cheapest solution of a model."""

from xlprocure.planning.clock import Clock
from xlprocure.planning.matrix import Matrix
from xlprocure.planning.solver import Answer, Options, Solver


def search(matrix: Matrix, clock: Clock, gap: float, money: float, options: Options) -> Answer:
    return Solver(matrix, options).run(clock, gap=gap)
