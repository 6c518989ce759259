"""Simulates a plan under a policy."""

import math
import time
from dataclasses import replace

import numpy as np

from xlprocure.errors import Fault, InputError
from xlprocure.model.plan import Plan
from xlprocure.model.problem import Array, Problem
from xlprocure.progress import Progress, silent
from xlprocure.simulation.commitments import cheapest, weigh_commitments
from xlprocure.simulation.draws import Draws
from xlprocure.simulation.engine import Rule, follow, play
from xlprocure.simulation.result import MEASURES, POLICIES, Policy, Simulation, paired_difference
from xlprocure.simulation.stock import StockRecord
from xlprocure.simulation.top_up import TopUp
from xlprocure.simulation.yields import curve_of
from xlprocure.wording import amount, listing, percent

__all__ = ["Simulation", "paired_difference", "simulate"]

_MOST_REPLAN_SETTING = 200  # a higher Trials setting is meant for the other policies
_FIRST_AUTO, _MOST_AUTO = 1_000, 1_000_000


def simulate(
    plan: Plan,
    *,
    policy: str = "fixed",
    trials: int | None = None,
    seed: int | None = None,
    progress: Progress = silent,
) -> Simulation:
    """Play the plan through many random years. `trials` and `seed` default to the settings.

    A policy that reacts gets its own commitments, and the simpler policies beside it on the same draws.
    """
    if policy not in POLICIES:
        raise InputError(Fault(f'There is no policy "{policy}".', f"Use {listing(POLICIES, 'or')}."))
    if trials is not None and trials < 1:
        raise InputError(Fault(f"Trials is {trials}.", "Give a whole number from 1 up."))
    settings, rank = plan.problem.settings, POLICIES.index(policy)
    seed = settings.seed if seed is None else seed
    trials = trials or _default_trials(plan.problem, POLICIES[rank])
    choices = weigh_commitments(plan, seed) if rank else ()
    commitments = cheapest(choices).commitments if choices else plan.commitments

    def run(policy: Policy, trials: int) -> Simulation:
        return _run(
            plan, policy, plan.commitments if policy == "fixed" else commitments, trials, seed, progress
        )

    result = run(POLICIES[rank], trials or _FIRST_AUTO)
    # Each round starts afresh, so that auto gives just what asking for that many trials would.
    while trials is None and (more := _more_trials(result)) > result.trials:
        result = run(result.policy, more)
    notes = (*result.notes, *([] if trials else [_auto_note(result)]), *_floor_notes(plan))
    beside = tuple(run(simpler, result.trials) for simpler in POLICIES[:rank])
    return replace(result, notes=notes, beside=beside, choices=choices)


def _default_trials(problem: Problem, policy: Policy) -> int | None:
    """Replanning solves in every period of every trial, so it gets few: fewer as the problem grows."""
    if policy == "replan" and (problem.settings.trials or math.inf) > _MOST_REPLAN_SETTING:
        return min(40, max(5, 4_000 // math.prod(problem.shape)))
    return problem.settings.trials


def _run(
    plan: Plan, policy: Policy, commitments: Array, trials: int, seed: int, progress: Progress
) -> Simulation:
    problem, done, missed, told = plan.problem, 0, 0, time.monotonic()
    samples, stock = {name: np.empty(trials) for name in MEASURES}, StockRecord(problem, trials)
    promised = np.minimum(commitments, plan.orders.sum(axis=1))[:, None] * (1 - 1e-6)
    for block in Draws(problem, seed, trials).blocks():
        outcome = play(problem, block, _rule(plan, policy, commitments, progress), stock.watch).settle(
            commitments
        )
        amounts = {"ordered": outcome.ordered.sum(axis=0), "received": outcome.received.sum(axis=0)}
        found = {"total": outcome.total, **outcome.costs, **amounts, "fill_rate": outcome.fill_rate}
        for name, sample in samples.items():
            sample[done : done + block.trials] = found[name]
        missed += int((outcome.ordered < promised).any(axis=0).sum())
        done += block.trials
        if done < trials and time.monotonic() > told + 1:
            progress(f"Simulated {done:,} of {trials:,} trials")
            told = time.monotonic()
    notes = []
    if missed:
        notes.append(f"In {missed:,} of {trials:,} trials the other limits left no way to meet a commitment.")
    if policy != "fixed" and plan.broken_rules:
        notes.append("The plan breaks a rule, and the policy, which starts from it, may break it too.")
    return Simulation(plan, policy, trials, seed, commitments, samples, stock, tuple(notes))


def _rule(plan: Plan, policy: Policy, commitments: Array, progress: Progress) -> Rule:
    if policy == "replan":
        from xlprocure.simulation.replanner import Replanner  # only this policy loads the solver

        return Replanner(plan, commitments, progress)
    return TopUp(plan, commitments) if policy == "top-up" else follow(plan)


def _wanted_half_width(result: Simulation) -> float:
    return result.plan.problem.settings.precision * abs(result.expected_total.mean)


def _more_trials(result: Simulation) -> int:
    """Law and Kelton's rule: the trials that should bring the interval within Precision, and a few more."""
    reached, wanted = result.expected_total.half_width, _wanted_half_width(result)
    if reached <= wanted:
        return result.trials
    needed = 1.2 * result.trials * min(reached / wanted if wanted else math.inf, 1e6) ** 2
    return min(_MOST_AUTO, _FIRST_AUTO * math.ceil(needed / _FIRST_AUTO))


def _auto_note(result: Simulation) -> str:
    precision, wanted = percent(result.plan.problem.settings.precision, 6), _wanted_half_width(result)
    if result.expected_total.half_width <= wanted:
        return f"Trials is auto: {result.trials:,} were enough for a Precision of {precision}."
    return (
        f"Trials is auto, but stopped at {result.trials:,} without reaching a Precision of {precision} "
        f"(± {amount(wanted)})."
    )


def _floor_notes(plan: Plan) -> list[str]:
    """A warning where setting negative draws to 0 raises a mean yield by over 1%."""
    problem, raised = plan.problem, {}
    chances = (np.arange(1000) + 0.5) / 1000
    wide = (plan.orders > 0) & np.isnan(problem.past_receipts) & (problem.yield_sd > problem.yield_rate / 2)
    for offer, period in np.argwhere(wide).tolist():
        curve = replace(curve_of(problem, offer, period), failure_chance=0)
        if curve.distribution in ("normal", "uniform") and curve.quantile(chances).mean() > 1.01 * curve.mean:
            raised[offer] = problem.offer_name(offer)
    if not raised:
        return []
    names = list(raised.values())
    named = listing(names if len(names) <= 4 else [*names[:3], f"{len(names) - 3} more"])
    return [
        f"The yield spread of {named} reaches below 0. Such draws count as 0, so more arrives on average "
        "than the plan expects. A lognormal or beta Distribution would keep the mean."
    ]
