"""Reading a sheet description as its reader would."""


def cells(sheet):
    return {
        (row, column): value
        for block in sheet.blocks
        for row, values in enumerate(block.rows, block.row)
        for column, value in enumerate(values, block.column)
    }


def rows_of(sheet, area):
    found = cells(sheet)
    columns = range(area.column, area.last_column + 1)
    return [[found.get((row, column)) for column in columns] for row in range(area.row, area.last_row + 1)]


def named(sheet, name):
    """The value of a named cell, or a named table as one dict a row."""
    header, *rows = rows_of(sheet, sheet.names[name])
    return header[0] if len(header) == 1 else [dict(zip(header, row, strict=True)) for row in rows]


def text_of(sheet):
    return "\n".join(value for value in cells(sheet).values() if isinstance(value, str))
