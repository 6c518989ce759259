"""Simulates a plan."""

import math
from dataclasses import replace

import numpy as np

from xlprocure.model.plan import Plan
from xlprocure.progress import Progress, silent
from xlprocure.simulation.draws import Draws
from xlprocure.simulation.engine import follow, play
from xlprocure.simulation.result import MEASURES, Policy, Simulation, paired_difference
from xlprocure.simulation.stock import StockRecord

__all__ = ["Simulation", "paired_difference", "simulate"]

_FIRST_AUTO, _MOST_AUTO = 1_000, 1_000_000


def simulate(
    plan: Plan,
    *,
    policy: Policy = "fixed",
    trials: int | None = None,
    seed: int | None = None,
    progress: Progress = silent,
) -> Simulation:
    settings = plan.problem.settings
    seed = settings.seed if seed is None else seed
    trials = trials or settings.trials
    if trials:
        return _run(plan, trials, seed)
    trials = _FIRST_AUTO
    while True:
        run = _run(plan, trials, seed)
        total = run.expected_total
        wanted = settings.precision * abs(total.mean)
        if total.half_width <= wanted or trials == _MOST_AUTO:
            return replace(run)
        trials = min(_MOST_AUTO, 1000 * math.ceil(trials * 1.2 * (total.half_width / wanted) ** 2 / 1000))


def _run(plan: Plan, trials: int, seed: int) -> Simulation:
    problem, done = plan.problem, 0
    samples, stock = {name: np.empty(trials) for name in MEASURES}, StockRecord(problem, trials)
    for block in Draws(problem, seed, trials).blocks():
        outcome = play(problem, block, follow(plan), stock.watch).settle(plan.commitments)
        amounts = {"ordered": outcome.ordered.sum(axis=0), "received": outcome.received.sum(axis=0)}
        found = {"total": outcome.total, **outcome.costs, **amounts, "fill_rate": outcome.fill_rate}
        for name, sample in samples.items():
            sample[done : done + block.trials] = found[name]
        done += block.trials
    return Simulation(plan, "fixed", trials, seed, plan.commitments, samples, stock)
