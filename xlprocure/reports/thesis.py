"""The rerun of the thesis as a sheet, in sentences, and as plain data."""

from itertools import pairwise, product
from typing import Any

from xlprocure.reports import style
from xlprocure.reports.appraisal import basis
from xlprocure.reports.layout import Column, Page, Plot, Stamp
from xlprocure.reports.sheet import Sheet, Value
from xlprocure.reports.words import rounded, text_table
from xlprocure.studies.thesis import (
    BOTH,
    CVS,
    FIRST,
    HIGH,
    LOW,
    OPTIONS,
    PUBLISHED_COSTS,
    PUBLISHED_MEANS,
    SECOND,
    SPLIT,
    WIDER_BOUNDS,
    YIELDS,
    Rerun,
    Yields,
)
from xlprocure.wording import percent

_SOURCE = (
    "Source of the data and the published figures: Melvina Marius, Multisupplier Procurement Under "
    "Uncertainty in Industrial Fishing Environments, MSc thesis, Saint Mary's University, 2003, chapter 4."
)
_PARTS = ("total", "shortage", "holding")
_WHOLE = "#,##0"


def thesis_headline(rerun: Rerun) -> str:
    """The thesis's conclusion, as far as this run bears it out."""
    grows = all(
        _stock_cost(rerun, option, yields, low) < _stock_cost(rerun, option, yields, high)
        for option, yields, (low, high) in product(OPTIONS, YIELDS, pairwise(CVS))
    )
    alone, split = (_stock_cost(rerun, option, HIGH, CVS[-1]) for option in (FIRST, SPLIT))
    return (
        f"Shortage and holding {'grow' if grows else 'do not always grow'} as yields vary more. At 95% yield and "
        f"CV {percent(CVS[-1])} they cost {rounded(alone)} with one supplier, and {rounded(split)} split between two."
    )


def thesis_summary(rerun: Rerun) -> list[str]:
    rows = [
        [
            option,
            *(
                f"{rounded(rerun.plans[option, y].total)} ({cost:,})"
                for y, cost in zip(YIELDS, costs, strict=True)
            ),
        ]
        for option, costs in PUBLISHED_COSTS.items()
    ]
    table = text_table([["Yields", *map(_label, YIELDS)], *rows])
    return [thesis_headline(rerun), "", "Planned cost, with the published figure in brackets:", *table, ""]


def thesis_json(rerun: Rerun) -> dict[str, Any]:
    planned = [
        {"option": option, "yields": yields, "total": rerun.plans[option, yields].total, "published": cost}
        for option, costs in PUBLISHED_COSTS.items()
        for yields, cost in zip(YIELDS, costs, strict=True)
    ]
    simulated = [
        {
            "option": option,
            "yields": yields,
            "cv": cv,
            **{part: run.metrics[part].mean for part in _PARTS},
            "sd": run.metrics["total"].sd,
            "se": run.metrics["total"].se,
        }
        for (option, yields, cv), run in rerun.runs.items()
    ]
    return {"planned": planned, "simulated": simulated}


def thesis_sheet(rerun: Rerun, stamp: Stamp) -> Sheet:
    page = Page("Thesis", "The 2003 study, run again", stamp, columns=9)
    page.lead(thesis_headline(rerun), basis(next(iter(rerun.runs.values()))), _SOURCE)
    costs: list[list[Value]] = [[_label(y), *(rerun.plans[o, y].total for o in OPTIONS)] for y in YIELDS]
    title = "Figure 4.1: total cost by sourcing option"
    page.charts(
        Plot("column", title, ["Yields", *OPTIONS], costs, "Yields of suppliers 1 and 2", "Planned cost")
    )
    page.charts(_stock_plot(rerun, "4.2", HIGH), _stock_plot(rerun, "4.3", LOW))
    page.text(
        "The lines of the two suppliers alone all but coincide: they deliver the same lots.", style.NOTE
    )
    page.gap()
    _planned(page, rerun)
    for yields in YIELDS:
        _simulated(page, rerun, yields)
    return page.finish()


def _planned(page: Page, rerun: Rerun) -> None:
    page.heading("Planned cost at mean yields")
    page.text(
        f"A supplier alone has no Max total. With both yields at 50% the two Max totals cannot cover demand, so the "
        f"optimum is given {WIDER_BOUNDS} times as much. The split heuristic ignores them.",
        style.NOTE,
    )
    rows: list[list[Value]] = []
    for option, costs in PUBLISHED_COSTS.items():
        for yields, published in zip(YIELDS, costs, strict=True):
            plan = rerun.plans[option, yields]
            ordered = plan.orders.sum(axis=1).tolist()
            parts = plan.costs["ordering"], plan.costs["holding"]
            rows.append(
                [
                    option,
                    _label(yields),
                    *ordered,
                    *parts,
                    plan.total,
                    published,
                    round(plan.total - published, 1),
                ]
            )
    titles = (
        "Ordered from supplier 1",
        "Ordered from supplier 2",
        "Ordering",
        "Holding",
        "Total",
        "Published",
    )
    columns = [
        *(Column(title, _WHOLE) for title in titles),
        Column("Difference", '[>=1]+#,##0;[<=-1]-#,##0;"–"'),
    ]
    page.table(["Option", "Yields", *columns], rows, name="Thesis_planned")


def _simulated(page: Page, rerun: Rerun, yields: Yields) -> None:
    page.heading(f"Simulated means at yields {_label(yields)}")
    if yields == HIGH:
        page.text(
            f"The published means come from 100 trials, so each is uncertain by a tenth of the SD. There are none for "
            f"{BOTH}: the thesis simulated other plans than it reported. Its split totals, and the first two of "
            f"{SECOND} here, do not fit its own planned costs.",
            style.NOTE,
        )
    rows: list[list[Value]] = []
    for option, (index, cv) in product(OPTIONS, enumerate(CVS)):
        metrics, published = rerun.runs[option, yields, cv].metrics, PUBLISHED_MEANS.get((option, yields))
        ours = [metrics["total"].mean, metrics["total"].sd, metrics["shortage"].mean, metrics["holding"].mean]
        rows.append(
            [
                option,
                cv,
                *ours,
                *((published[index] if published else [None] * 3) if yields in (HIGH, LOW) else []),
            ]
        )
    titles = ["Total", "SD of total", "Shortage", "Holding"]
    titles += [f"Published {part}" for part in _PARTS] if yields in (HIGH, LOW) else []
    page.table(["Option", Column("Yield CV", "0%"), *(Column(title, _WHOLE) for title in titles)], rows)


def _stock_plot(rerun: Rerun, figure: str, yields: Yields) -> Plot:
    rows: list[list[Value]] = [
        [percent(cv), *(_stock_cost(rerun, option, yields, cv) for option in OPTIONS)] for cv in CVS
    ]
    title = f"Figure {figure}: shortage plus holding at {percent(yields[0])} yield"
    return Plot("line_markers", title, ["Yield CV", *OPTIONS], rows, "Yield CV", "Simulated mean cost")


def _stock_cost(rerun: Rerun, option: str, yields: Yields, cv: float) -> float:
    metrics = rerun.runs[option, yields, cv].metrics
    return metrics["shortage"].mean + metrics["holding"].mean


def _label(yields: Yields) -> str:
    return ", ".join(map(percent, yields))
