"""Copying the orders of the Plan sheet to the Orders sheet, for the user to edit."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from xlprocure.errors import Fault, Place
from xlprocure.excel import native
from xlprocure.excel.cells import area_of, span
from xlprocure.excel.change import Refusal, all_or_nothing, refuse_locked_sheet, refuse_locked_workbook
from xlprocure.excel.names import target_of
from xlprocure.excel.press import Press
from xlprocure.excel.read import read_sheet
from xlprocure.excel.write_cells import write_cells, write_values
from xlprocure.excel.write_layout import lay_out
from xlprocure.inputs.grid import Cell, Grid
from xlprocure.inputs.headings import Vocabulary
from xlprocure.inputs.schema import ORDERS, SHEETS
from xlprocure.inputs.template import table_sheets
from xlprocure.reports.sheet import Area, Value
from xlprocure.wording import listing

Rows = Sequence[Sequence[Value]]


def copy_to_orders(press: Press) -> None:
    """The plan is taken as it stands on its sheet: solving again could give another that costs the same."""
    book = press.book
    refuse_locked_workbook(book)
    listed = target_of(book, "Plan_orders")
    if listed is None:
        raise Refusal(Fault("There is no plan to copy.", "Press Optimise first."))
    header, *rows = span(book.sheets[listed[0]], listed[1]).options(ndim=2).value
    names = (name for name in book.sheet_names if (found := SHEETS.find(name)) and found.named is ORDERS)
    name = next(names, None)
    if name is not None:
        _replace_orders(press, book.sheets[name], header, rows)
        return
    (sheet,) = table_sheets({ORDERS.name: [header, *rows]})
    with press.writing():
        with all_or_nothing(book) as change:
            target = change.add_sheet(sheet.name)
            write_cells(target, sheet)
        lay_out(target, sheet, {}, from_file=False)


def _replace_orders(press: Press, target: Any, header: Sequence[str], rows: Rows) -> None:
    refuse_locked_sheet(target)
    grid = read_sheet(target)
    top, columns = _header(grid, header)
    below = range(top + 1, len(grid.rows) + 1)
    old = [row for row in below if all(_at(grid, row, columns[name]) is not None for name in header[:2])]
    height = max(len(rows), max(old, default=top) - top, 1)
    left, right = min(columns.values()), max(columns.values())
    area = Area(top + 1, left, height, right - left + 1)
    taken = any(_at(grid, row, column) is not None for row in below[:height] for column in columns.values())
    if taken and not press.ask(
        f"Replace what stands in {target.name}!{area.address()} with the plan's orders?"
    ):
        return
    orders = [dict(zip(header, row, strict=True)) for row in rows] + [{}] * (height - len(rows))
    with press.writing():
        with all_or_nothing(press.book) as change, _table_reaching(target, area):
            change.back_up(target, area)
            for name, column in columns.items():
                write_values(target, area.row, column, [[order.get(name)] for order in orders])
        with native.optional("to show the orders"):
            native.show(target)


def _header(grid: Grid, needed: Sequence[str]) -> tuple[int, dict[str, int]]:
    """The row of the headings, and the column of each, however they are worded and arranged."""
    headings = Vocabulary(ORDERS.columns)
    for row, cells in enumerate(grid.rows, 1):
        matches = (
            (headings.find(cell), column) for column, cell in enumerate(cells, 1) if isinstance(cell, str)
        )
        best_last = sorted(((-match.rank, -column, match.named.name) for match, column in matches if match))
        columns = {name: -column for _, column, name in best_last}
        if set(needed) <= set(columns):
            return row, columns
    remedy = "Add them, or rename the sheet to have a new one made."
    raise Refusal(Fault(f"No row has the headings {listing(needed)}.", remedy, Place(grid.name)))


def _at(grid: Grid, row: int, column: int) -> Cell:
    cells = grid.rows[row - 1]
    return cells[column - 1] if column <= len(cells) else None


@contextmanager
def _table_reaching(target: Any, area: Area) -> Iterator[None]:
    """Stretch the Excel table over these rows, if the orders are in one, and keep its totals below them."""
    table = span(target, Area(area.row - 1, area.column)).table
    totals = bool(table and table.show_totals)
    if totals:
        table.show_totals = False
    try:
        if table and (whole := area_of(table.range)).last_row < area.last_row:
            table.resize(span(target, replace(whole, height=area.last_row - whole.row + 1)))
        yield
    finally:
        if totals:
            table.show_totals = True
