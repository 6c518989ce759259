"""The step that every study repeats: make a plan, then simulate it on the draws that all share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from xlprocure.errors import InfeasibleError, TimeLimitError
from xlprocure.model.plan import Plan
from xlprocure.model.problem import Problem
from xlprocure.planning.methods import make_plan
from xlprocure.progress import Progress
from xlprocure.simulation.run import Simulation, simulate
from xlprocure.studies.together import map_together

_KEPT = ("total", "holding", "shortage", "fill_rate")


@dataclass(frozen=True)
class Case:
    """A plan to be made."""

    problem: Problem
    method: str = "optimal"
    only: tuple[str, ...] = ()


NoPlan = InfeasibleError | TimeLimitError
Appraisal = Simulation | NoPlan
"""A simulated plan, or why there is none."""


def appraise(cases: Sequence[Case], progress: Progress) -> list[Appraisal]:
    plans = plan_all(cases, progress)
    simulations = iter(simulate_all([plan for plan in plans if isinstance(plan, Plan)], progress))
    return [next(simulations) if isinstance(plan, Plan) else plan for plan in plans]


def plan_all(cases: Sequence[Case], progress: Progress) -> list[Plan | NoPlan]:
    return map_together(_plan, cases, progress, "Planning")


def simulate_all(plans: Sequence[Plan], progress: Progress) -> list[Simulation]:
    """With Trials = auto, all get as many trials as the one that needs most: only then are draws shared."""
    runs = map_together(_simulate, plans, progress, "Simulating")
    most = max((run.trials for run in runs), default=0)

    def top_up(run: Simulation, progress: Progress) -> Simulation:
        enough = run.trials == most or run.plan.problem.settings.trials is not None
        return run if enough else _simulate(run.plan, progress, most)

    return map_together(top_up, runs, progress, "Simulating")


def _plan(case: Case, progress: Progress) -> Plan | NoPlan:
    try:
        return make_plan(case.problem, case.method, only=case.only, progress=progress)
    except (InfeasibleError, TimeLimitError) as failure:
        return type(failure)(failure.faults)  # without the traceback, which holds the whole model


def _simulate(plan: Plan, progress: Progress, trials: int | None = None) -> Simulation:
    """Only what studies report is kept, since they hold many runs at once."""
    run = simulate(plan, trials=trials, progress=progress)
    return replace(run, samples={name: run.samples[name] for name in _KEPT})
