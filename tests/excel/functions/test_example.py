"""workbook/functions.xlsx. If it has fallen behind, run workbook/make_functions_example.py."""

import re
import zipfile
from pathlib import Path

import pytest
from openpyxl import load_workbook
from openpyxl.formula import Tokenizer
from openpyxl.worksheet.formula import ArrayFormula

from tests.excel.functions.com import cells
from workbook import make_functions_example as generator
from xlprocure import jobs
from xlprocure.excel.functions.signatures import FUNCTIONS
from xlprocure.files.read import read_grids

EXAMPLE = Path(generator.__file__).with_name("functions.xlsx")


def values(area):
    return [[cell.value for cell in row] for row in area]


def formulas(book):
    return [cell.value for row in book["Functions"] for cell in row if isinstance(cell.value, ArrayFormula)]


def contents(path):
    """All but the stored figures, which another test checks."""
    book = load_workbook(path)
    words = [cell.value for row in book["Functions"] for cell in row if isinstance(cell.value, str)]
    tables = {sheet.title: values(sheet) for sheet in book.worksheets[1:]}
    return words, [(formula.ref, formula.text) for formula in formulas(book)], tables


def test_the_ready_copy_is_what_the_generator_writes(tmp_path):
    generator.write(tmp_path / "fresh.xlsx")
    assert contents(EXAMPLE) == contents(tmp_path / "fresh.xlsx")


def test_every_function_is_shown_as_a_formula_that_may_spill():
    shown = formulas(load_workbook(EXAMPLE))
    assert {re.match(r"=(\w+)", each.text)[1] for each in shown} == {function.name for function in FUNCTIONS}
    assert zipfile.ZipFile(EXAMPLE).read("xl/worksheets/sheet1.xml").count(b' cm="1"') == len(shown)


def test_each_formula_gives_the_result_that_is_stored_with_it(xp):
    stored = load_workbook(EXAMPLE, data_only=True)
    tables = {name: values(sheet[area]) for sheet in stored for name, area in sheet.tables.items()}

    def argument(token):
        if token.subtype != "RANGE":
            return token.value.strip('"') if token.subtype == "TEXT" else float(token.value)
        name, _, column = token.value[:-1].partition("[")
        header, *rows = tables[name]
        block = [header, *rows] if column == "#All" else [[row[header.index(column)]] for row in rows]
        return cells(block, name)

    for formula in formulas(load_workbook(EXAMPLE)):
        name, *tokens = Tokenizer(formula.text).items
        result = getattr(xp, name.value[3:-1])(*(argument(t) for t in tokens if t.type == "OPERAND"))
        assert "#XP!" not in str(result)
        area = formula.ref if ":" in formula.ref else f"{formula.ref}:{formula.ref}"
        kept = ["" if value is None else value for row in values(stored["Functions"][area]) for value in row]
        found = [value for row in result for value in row] if isinstance(result, list) else [result]
        # Another NumPy may draw other numbers.
        margin = {"rel": 0.02, "abs": 200} if "SIMULATE" in name.value else {"abs": 1e-6}
        assert found == [x if isinstance(x, str) else pytest.approx(x, **margin) for x in kept]


def test_the_buttons_and_commands_can_read_it_too():
    plan = jobs.plan(jobs.Source("example", read_grids(EXAMPLE))).plan
    assert plan.total == pytest.approx(load_workbook(EXAMPLE, data_only=True)["Functions"]["A7"].value)
