"""Telling a table's rows from the notes, totals and repeated headers among them."""

import math
import re
from collections.abc import Container

from xlprocure.inputs import schema
from xlprocure.inputs.findings import Findings, quoted
from xlprocure.inputs.grid import BadCell, Cell
from xlprocure.inputs.header import is_header
from xlprocure.inputs.headings import words_of
from xlprocure.inputs.labels import label, when
from xlprocure.inputs.lines import Frame, Row
from xlprocure.inputs.numerals import numeral
from xlprocure.inputs.units import is_unit
from xlprocure.model.names import name_key

_SUMS = "total totals subtotal subtotals sum summe gesamt totaal totalt totale suma somme итого 合计 合計"
_TOTAL = {*_SUMS.split(), "average", "avg", "mean"}
_WITH_TOTAL = {
    *("grand", "sub", "annual", "yearly", "year", "overall", "all", "for", "of", "the", "general"),
    *("demand", "ordered", "orders", "quantity", "supplier", "suppliers", "products", "species", "months"),
}
_MENTIONS_TOTAL = re.compile("|".join(_TOTAL), re.IGNORECASE)
_NOTE = re.compile(r"(notes?|sources?|comments?|remarks?|n\.?b\.?)\s*(:|$)|[*#†]|.*:$", re.IGNORECASE)
_DEFINING = (schema.DEMAND, schema.SUPPLIERS)


def is_total(text: str, others: Container[str] = ()) -> bool:
    """Whether a label reads as a total: Grand total, or Cod total where Cod is among the others."""
    if not _MENTIONS_TOTAL.search(text):
        return False
    words = words_of(text)
    if not _TOTAL.intersection(words):
        return False
    rest = [w for w in words if w not in _TOTAL and w not in _WITH_TOTAL and not is_unit(w)]
    named = name_key(re.sub(r"(?i)\b(sub)?total\b", "", text)).strip(" :-")
    return not rest or named in others or (len(rest) == 1 and bool(re.fullmatch(r"(fy)?20\d\d", rest[0])))


def is_total_period(text: str) -> bool:
    return bool(_MENTIONS_TOTAL.search(text) and _TOTAL.intersection(words_of(text)))


def fill_rows(frame: Frame, findings: Findings, names: Container[str] = ()) -> None:
    """Give a frame its rows. `names` are the keys of suppliers and products, whatever they look like."""
    used, header = set(frame.columns.values()), frame.header
    rows = [Row(frame, line) for line in frame.sheet.lines[frame.position + 1 :] if used & line.cells.keys()]
    kinds = {column.name: column.kind for column in frame.table.columns}
    keys = [name for name in frame.columns if kinds.get(name) in ("name", "period")]
    figures = [frame.columns[name] for name in frame.columns if name not in keys]
    data = {row for row in rows if any(_is_figure(row.line.cells.get(column)) for column in figures)}
    last = max((row.line.number for row in data), default=header.number)
    periods = {label(row.cell("Period")) for row in data} if frame.table is schema.DEMAND else set()
    timed = bool(periods) and all(when(p).form != "other" or is_total_period(p) for p in periods)
    previous, apart = header.number, False
    for row in rows:
        apart = row.line.number > last and (apart or row.line.number > previous + 1)
        previous = row.line.number
        if all(row.line.cells.get(column) == header.cells.get(column) for column in used):
            continue
        first = label(next(cell for column, cell in row.line.cells.items() if column in used))
        if row not in data and is_header(row.line, frame.table):
            message = "A second header starts here, unlike the first."
            findings.refuse(row.place(""), message, "Keep one table on a sheet, under one header row.")
            break
        if row in data:
            note = (apart or row.line.number == last) and first.endswith(":") and not is_total(first)
        else:
            note = _is_note(row, first, apart, timed, findings)
        if note and name_key(first) not in names:
            findings.ignore(row.place(""), f"The note {quoted(first)} is not read.")
        elif not note or len(used & row.line.cells.keys()) > 1:
            frame.rows.append(row)
    _drop_totals(frame, keys, names, findings)
    _check_edges(frame, findings)


def _is_figure(cell: Cell) -> bool:
    return cell is not None and (isinstance(cell, BadCell) or numeral(cell) is not None)


def _is_note(row: Row, first: str, apart: bool, timed: bool, findings: Findings) -> bool:
    """Whether a row without figures is a note, rather than a row whose figures are missing."""
    frame = row.frame
    cells = [row.cell(name) for name in frame.columns if row.cell(name) is not None]
    if any(isinstance(cell, BadCell) for cell in cells):
        return False
    period = label(row.cell("Period"))
    if period and when(period).form != "other":
        return len(cells) == 1 and frame.table is not schema.DEMAND
    if _NOTE.match(first) or all(_is_caption(label(cell)) for cell in cells) or (timed and period):
        return True
    if frame.table not in _DEFINING and len(cells) == 1:
        return True
    sentence = ": " in first or len(first.split()) > 4 or not any(map(str.isalnum, first))
    if not (apart or (sentence and len(cells) == 1)):
        return False
    if not sentence and not is_total(first):
        findings.notice(row.place(""), f"{quoted(first)} has no figures, so it is taken for a note.")
    return True


def _is_caption(text: str) -> bool:
    """A unit under a header, or a rule drawn in dashes."""
    return bool(re.fullmatch(r"[-=_]{3,}|\(?%\)?", text)) or (len(text) < 20 and is_unit(text.strip("()[]")))


def _drop_totals(frame: Frame, keys: list[str], names: Container[str], findings: Findings) -> None:
    """Where names are free, a Total is a supplier like any other unless its figure is blank or adds up."""
    texts = {label(cell) for name in keys for cell in {row.cell(name) for row in frame.rows}}
    seen = set(map(name_key, texts))
    as_name = {text for text in texts if is_total(text, seen) and name_key(text) not in names}
    as_period = set(filter(is_total_period, texts))
    if not (as_name or as_period):
        return
    free = frame.table in (schema.SUPPLIERS, schema.HISTORY)
    figure = next((name for name in ("List price", "Ordered", "Demand") if name in frame.columns), "")
    kept: list[Row] = []
    whole = part = 0.0
    for row in frame.rows:
        found = numeral(row.cell(figure))
        total = next((n for n in keys if label(row.cell(n)) in (as_period if n == "Period" else as_name)), "")
        text = label(row.cell(total))
        sums = (whole, part, whole / max(len(kept), 1))
        adds_up = not found or any(math.isclose(found.value, s, rel_tol=1e-3) for s in sums)
        if total and (adds_up or not free or total == "Period"):
            findings.ignore(row.place(total), f"{quoted(text)} is a total, and is not read.")
            if found and frame.table is schema.SUPPLIERS:
                findings.notice(row.place(total), f"{quoted(text)} is taken for a total, not a supplier.")
            elif not adds_up and len(keys) == 1 and frame.table is schema.DEMAND and "total" in text.lower():
                findings.notice(row.place(figure), "This total is not the sum of the figures before it.")
            part = 0.0
            continue
        if total:
            findings.notice(row.place(total), f"{quoted(text)} is taken for a name: its row adds nothing up.")
            as_name.discard(text)
        kept.append(row)
        whole, part = (whole + found.value, part + found.value) if found else (whole, part)
    frame.rows = kept


def _check_edges(frame: Frame, findings: Findings) -> None:
    """Figures that touch the table but are no part of it."""
    sheet, header = frame.sheet, frame.header
    left, right = min(frame.columns.values()), max(header.cells)
    bare = set(range(left, right + 2)) - header.cells.keys() - set(frame.columns.values())
    for row in frame.rows:
        for column in sorted(bare & row.line.cells.keys()):
            cell, place = row.line.cells[column], sheet.place(row.line.number, column)
            if sheet.grid.delimiter == "," and not sheet.turned and column > right and numeral(cell):
                message = "This row has more values than the header, as when a comma splits 1,500 or 0,95."
                findings.refuse(place, message, "Put such a number in quotation marks, or drop its comma.")
            elif numeral(cell):
                findings.notice(place, "The figures here have no header, so they are not read.")
                bare.discard(column)
    above = sheet.lines[frame.position - 1]
    touches = above.number == header.number - 1 and above.cells.keys() >= set(frame.columns.values())
    if touches and not sheet.turned and numeral(above.cells[max(frame.columns.values())]):
        findings.notice(sheet.place(above.number, left), "This row is above the header, so it is not read.")
