"""The big-M model that a user would build in OpenSolver, as a baseline.

It covers what the benchmark problems use: yields, price breaks, Max total, order and holding costs.
"""

import math
from typing import Any

import pulp

from xlprocure.model.problem import Problem


def solve(problem: Problem, solver: str, seconds: float) -> float:
    """The cost of the best plan that "CBC" or "HiGHS" finds in the time; infinite if none."""
    model, costs = pulp.LpProblem("textbook", pulp.LpMinimize), []
    periods = range(len(problem.periods))
    called = {
        (s, t): model.add_variable(f"y_{s}_{t}", 0, 1, "Integer")
        for s in range(len(problem.suppliers))
        for t in periods
    }
    costs += [float(problem.order_cost[key]) * call for key, call in called.items()]
    arrivals: dict[tuple[int, int], list[Any]] = {
        (k, t): [] for k in range(len(problem.products)) for t in periods
    }
    for o, offer in enumerate(problem.offers):
        orders = [model.add_variable(f"x_{o}_{t}", 0) for t in periods]
        for t, order in enumerate(orders):
            model += order <= offer.max_total * called[offer.supplier, t]
            arrivals[offer.product, t].append(offer.yield_rate * order)
        tiers = [(0.0, offer.list_price), *((level.commitment, level.price) for level in offer.breaks)]
        chosen = [model.add_variable(f"z_{o}_{j}", 0, 1, "Integer") for j in range(len(tiers))]
        amounts = [model.add_variable(f"q_{o}_{j}", 0) for j in range(len(tiers))]
        model += pulp.lpSum(chosen) == 1
        model += pulp.lpSum(amounts) == pulp.lpSum(orders)
        for (level, price), choice, amount in zip(tiers, chosen, amounts, strict=True):
            model += amount >= level * choice
            model += amount <= offer.max_total * choice
            costs.append(price * offer.yield_rate * amount)
    for k, product in enumerate(problem.products):
        before = product.opening_stock
        for t in periods:
            stock = model.add_variable(f"i_{k}_{t}", 0)
            model += stock == before + pulp.lpSum(arrivals[k, t]) - product.demand[t]
            costs.append(product.holding_cost * stock)
            before = stock
    model.setObjective(pulp.lpSum(costs))
    model.solve(_solver(solver)(msg=False, timeLimit=seconds, gapRel=problem.settings.gap))
    return float(model.objective.value() or math.inf)


def has_cbc() -> bool:
    return bool(_solver("CBC")(msg=False).available())


def _solver(name: str) -> Any:
    if name == "HiGHS":
        return pulp.HiGHS
    return getattr(pulp, "PULP_CBC_CMD", pulp.COIN_CMD)  # PuLP 4 bundles none: it needs pulp[cbc]
