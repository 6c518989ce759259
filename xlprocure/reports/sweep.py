"""A sweep as a sheet, in sentences, and as plain data."""

from typing import Any

from xlprocure.inputs.parse import SweepRow
from xlprocure.reports import style
from xlprocure.reports.appraisal import (
    appraisal_cells,
    appraisal_columns,
    appraisal_json,
    basis,
    cheap_shortage_warnings,
    cost_format,
    in_trouble,
    remark,
)
from xlprocure.reports.layout import Column, Figure, Page, Plot, Stamp
from xlprocure.reports.sheet import PALETTE, Sheet, Value
from xlprocure.reports.words import count, money, rounded, text_table, with_label
from xlprocure.simulation.run import Simulation
from xlprocure.studies.sweep import Point, Sweep
from xlprocure.wording import listing

_LISTED = 25  # points in a summary


def sweep_headline(sweep: Sweep) -> str:
    runs = _sound(sweep)
    if not runs:
        return "No value gives a plan that keeps every limit."
    low, high = min(runs, key=runs.__getitem__), max(runs, key=runs.__getitem__)
    cheapest, dearest = (money(runs[point], point.problem.settings) for point in (low, high))
    if len(runs) == 1:
        return f"With {_where(sweep, low)} the mean cost is {cheapest}."
    if cheapest == dearest:
        return f"The mean cost stays at {cheapest} whatever {listing(map(_title, sweep.inputs))} may be."
    ends = f"{cheapest} with {_where(sweep, low)} to {dearest} with {_where(sweep, high)}"
    return f"The mean cost runs from {ends}."


def sweep_summary(sweep: Sweep) -> list[str]:
    rows = [[*map(_title, sweep.inputs), "Planned", "Mean", "P95", "Fill rate"]]
    shown = sweep.points[:_LISTED]
    for point in shown:
        found = appraisal_json(point.result)
        cells = ["-"] * 4
        if found["mean"] is not None:
            cells = [
                *(rounded(found[key]) for key in ("planned", "mean", "p95")),
                f"{found['fill_rate']:.1%}",
            ]
        rows.append([*_labels(sweep, point), *cells])
    rest = [f"The Sweep sheet has all {len(sweep.points)} rows."] if len(sweep.points) > _LISTED else []
    troubles = [f"With {_where(sweep, p)}: {remark(p.result)}" for p in shown if in_trouble(p.result)]
    table = text_table(rows, len(sweep.inputs))
    return [sweep_headline(sweep), "", *table, "", *rest, *troubles, *_warnings(sweep)]


def sweep_json(sweep: Sweep) -> dict[str, Any]:
    return {
        "kind": "values",
        "inputs": [
            {"label": _title(row), "input": row.name, "supplier": row.supplier, "product": row.product}
            for row in sweep.inputs
        ],
        "points": [
            {"values": _values(sweep, point), **appraisal_json(point.result)} for point in sweep.points
        ],
    }


def sweep_sheet(sweep: Sweep, stamp: Stamp) -> Sheet:
    titles, currency = list(map(_title, sweep.inputs)), sweep.points[0].problem.settings.currency
    results, means = [point.result for point in sweep.points], _sound(sweep).values()
    runs = [result for result in results if isinstance(result, Simulation)]
    page = Page("Sweep", f"What if {listing(titles)} changed", stamp, columns=max(8, len(titles) + 6))
    shared = [basis(runs[0])] if len({(run.trials, run.seed) for run in runs}) == 1 else []
    page.lead(
        sweep_headline(sweep), f"Each row gets a new plan: {count(len(results), 'row')} in all.", *shared
    )
    shown = cost_format(results)
    page.figures(
        Figure(with_label("Lowest mean cost", currency), min(means, default="–"), shown, "Sweep_lowest"),
        Figure(with_label("Highest mean cost", currency), max(means, default="–"), shown, "Sweep_highest"),
        Figure("Rows with no plan", len(results) - len(runs)),
        Figure("Rows that break a rule", sum(bool(run.plan.broken_rules) for run in runs)),
    )
    if runs:
        page.charts(*_plots(sweep, currency))
    page.heading(with_label("Each row", currency))
    rows = [[*_values(sweep, p), *appraisal_cells(p.result), remark(p.result)] for p in sweep.points]
    looks = {row: style.MUTED for row, point in enumerate(sweep.points) if point not in _sound(sweep)}
    columns = [*(Column(title, "General", label=True) for title in titles), *appraisal_columns(shown)]
    page.table([*columns, "Remark"], rows, name="Sweep_points", row_styles=looks)
    for warning in _warnings(sweep):
        page.text(warning, style.CAUTION)
    return page.finish()


def _plots(sweep: Sweep, currency: str) -> list[Plot]:
    """The first input runs along the bottom. A second has a line for each of its values."""
    found = {point.position: appraisal_json(point.result) for point in sweep.points}
    first, *second = sweep.inputs
    cost_lines = [("Planned", (), "planned"), ("Simulated mean", (), "mean"), ("Bad year (P95)", (), "p95")]
    lines: list[tuple[str, tuple[int, ...], str]]

    def plot(title: str, lines: list[Any], y_title: str, shown: str | None = None) -> Plot:
        rows: list[list[Value]] = [
            [_label(value), *(found[index, *other][key] for _, other, key in lines)]
            for index, value in enumerate(first.values)
        ]
        header = [_title(first), *(name for name, _, _ in lines)]
        return Plot("line_markers", title, header, rows, _title(first), y_title, shown)

    fill_lines: list[Any] = [("Fill rate", (), "fill_rate")]
    if second:
        named = [(f"{_title(second[0])} {_label(v)}", (index,)) for index, v in enumerate(second[0].values)]
        named = named[:: -(-len(named) // len(PALETTE))]
        lines = [(name, other, "mean") for name, other in named]
        fill_lines = [(name, other, "fill_rate") for name, other in named]
    return [
        plot(
            "Simulated mean cost" if second else "Cost",
            lines if second else cost_lines,
            with_label("Cost", currency),
        ),
        plot("Fill rate", fill_lines, "Demand served on time", style.PERCENT),
    ]


def _sound(sweep: Sweep) -> dict[Point, float]:
    """The mean cost of each point whose plan keeps every limit."""
    return {
        point: point.result.metrics["total"].mean
        for point in sweep.points
        if isinstance(point.result, Simulation) and not point.result.plan.broken_rules
    }


def _warnings(sweep: Sweep) -> list[str]:
    return [line for point in sweep.points for line in cheap_shortage_warnings(point.problem)][:1]


def _title(row: SweepRow) -> str:
    whose = ", ".join(name for name in (row.supplier, row.product) if name)
    return f"{row.name} of {whose}" if whose else row.name


def _values(sweep: Sweep, point: Point) -> list[Value]:
    return [row.values[index] for row, index in zip(sweep.inputs, point.position, strict=True)]


def _label(value: Value) -> str:
    return f"{value:,.10g}" if isinstance(value, float) else str(value)


def _labels(sweep: Sweep, point: Point) -> list[str]:
    return list(map(_label, _values(sweep, point)))


def _where(sweep: Sweep, point: Point) -> str:
    return listing(
        f"{_title(row)} at {label}" for row, label in zip(sweep.inputs, _labels(sweep, point), strict=True)
    )
