"""The rules of a plan at mean yields, each checked on the finished schedule.

Past periods break no rule. A limit on the whole horizon counts past orders, but is broken
only by a plan that adds to them.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from xlprocure.errors import Fault, Place
from xlprocure.wording import amount, listing, percent

if TYPE_CHECKING:
    from xlprocure.model.plan import Plan
    from xlprocure.model.problem import Array

TOLERANCE = 1e-7
"""A limit may be passed by this share of its size: rounding, not a breach."""


def broken_rules(plan: Plan) -> Iterator[Fault]:
    """Every rule that the plan breaks, with the cell of the limit."""
    for rule in (_each_order, _contracts, _shares, _supplier_count, _demand, _receiving, _storage):
        yield from rule(plan)


def _over(value: float, limit: float, size: float = 0.0) -> bool:
    return value > limit + TOLERANCE * max(abs(limit), size)


def _new_orders(plan: Plan) -> Array:
    return plan.orders - plan.problem.past_orders


def _future(plan: Plan) -> range:
    return range(plan.problem.settings.current_period, len(plan.problem.periods))


def _each_order(plan: Plan) -> Iterator[Fault]:
    problem = plan.problem
    for index, period in np.argwhere(_new_orders(plan) > 0).tolist():
        offer, size = problem.offers[index], plan.orders[index, period]
        limit, season = problem.max_order[index, period], offer.calendar.get(period)
        limit_source = season if season and season.max_order is not None else offer
        faults: list[tuple[str, Place | None]] = []
        if offer.supplier in problem.excluded:
            faults.append(("goes to a supplier that was left out", None))
        if problem.arrival[index, period] == len(problem.periods):
            faults.append(("would arrive after the last period (Lead time)", offer.places.get("Lead time")))
        if _over(offer.min_order, size):
            faults.append((f"is below Min order {amount(offer.min_order)}", offer.places.get("Min order")))
        if _over(size, limit):
            faults.append((f"is above Max order {amount(limit)}", limit_source.places.get("Max order")))
        if (lot := offer.order_multiple) and abs(size - round(size / lot) * lot) > TOLERANCE * size:
            text = f"is not a whole number of Order multiple {amount(lot)}"
            faults.append((text, offer.places.get("Order multiple")))
        for text, place in faults:
            order = (
                f"{amount(size)} from {problem.offer_name(index)} in period {problem.periods[period].label}"
            )
            yield Fault(f"The order of {order} {text}.", place=place)


def _contracts(plan: Plan) -> Iterator[Fault]:
    adds = _new_orders(plan).sum(axis=1) > 0
    for contract in plan.contracts:
        offer, name = plan.problem.offers[contract.offer], plan.problem.offer_name(contract.offer)
        orders = f"Orders from {name} total {amount(contract.ordered)}"
        if adds[contract.offer] and _over(contract.ordered, offer.max_total):
            text = f"{orders}, above Max total {amount(offer.max_total)}."
            yield Fault(text, place=offer.places.get("Max total"))
        if _over(contract.commitment, contract.ordered):
            missing = amount(contract.commitment - contract.ordered)
            text = f"{orders}, {missing} short of the Commitment of {amount(contract.commitment)}."
            yield Fault(text, place=offer.places.get("Commitment"))


def _shares(plan: Plan) -> Iterator[Fault]:
    problem, receipts, adds = plan.problem, plan.expected.sum(axis=1), _new_orders(plan).sum(axis=1) > 0
    for index, offer in enumerate(problem.offers):
        whole = receipts[list(problem.offers_of[offer.product])].sum()
        if adds[index] and _over(receipts[index], offer.max_share * whole, whole):
            share = percent(receipts[index] / whole, 2)
            text = (
                f"{problem.offer_name(index)} supplies {share}, above Max share {percent(offer.max_share)}."
            )
            yield Fault(text, place=offer.places.get("Max share"))


def _supplier_count(plan: Plan) -> Iterator[Fault]:
    problem, limit = plan.problem, plan.problem.settings.max_suppliers
    used, before = (
        {problem.offers[index].supplier for index in np.flatnonzero(orders.any(axis=1))}
        for orders in (plan.orders, problem.past_orders)
    )
    if limit is not None and len(used) > max(limit, len(before)):
        names = listing(problem.suppliers[supplier].name for supplier in sorted(used))
        text = f"{len(used)} suppliers get orders ({names}), above Max suppliers {limit}."
        yield Fault(text, place=problem.settings.places.get("Max suppliers"))


def _demand(plan: Plan) -> Iterator[Fault]:
    problem, settings = plan.problem, plan.problem.settings
    # A plan made for risk prices shortage along the way, as Allow shortages = yes does.
    priced = settings.allow_shortages or plan.method == "risk"
    if priced and settings.lost_sales:
        return
    for index, product in enumerate(problem.products):
        size = float(problem.demand[index].sum())
        subject = f"{product.name} ends" if len(problem.products) > 1 else "Stock ends"
        for period in _future(plan)[-1:] if priced else _future(plan):
            stock = plan.stock[index, period]
            short = max(-stock, plan.unserved[index, period])
            ends = f"{subject} period {problem.periods[period].label}"
            if _over(short, 0, size):
                rule = "backorders must be cleared by the last period" if priced else "Allow shortages is no"
                text = f"{ends} short by {amount(short)}, but {rule}."
                yield Fault(text, place=settings.places.get("Allow shortages"))
            elif not priced and _over(product.safety_stock, stock, size):
                text = f"{ends} at {amount(stock)}, below Safety stock {amount(product.safety_stock)}."
                yield Fault(text, place=product.places.get("Safety stock"))


def _receiving(plan: Plan) -> Iterator[Fault]:
    problem, arrivals = plan.problem, plan.arrivals.sum(axis=0)
    added_to = set(problem.arrival[_new_orders(plan) > 0].tolist())
    for index, period in enumerate(problem.periods):
        if index in added_to and _over(arrivals[index], period.receiving_capacity):
            text = (
                f"Arrivals in period {period.label} are {amount(arrivals[index])}, "
                f"above Receiving capacity {amount(period.receiving_capacity)}."
            )
            yield Fault(text, place=period.places.get("Receiving capacity"))


def _storage(plan: Plan) -> Iterator[Fault]:
    problem = plan.problem
    space = np.array([product.space for product in problem.products])
    taken, size = space @ np.maximum(plan.stock, 0), float(space @ problem.demand.sum(axis=1))
    for index in _future(plan):
        period = problem.periods[index]
        if _over(taken[index], period.storage_capacity, size):
            text = (
                f"Stock at the end of period {period.label} takes {amount(taken[index])} of space, "
                f"above Storage capacity {amount(period.storage_capacity)}."
            )
            yield Fault(text, place=period.places.get("Storage capacity"))
