"""A drawn table as a file or a folder, in one of the ways that people save them."""

import csv
import json

import polars as pl
import xlsxwriter

SEPARATORS = {"commas": ",", "semicolons": ";", "tabs": "\t", "bars": "|"}
DIALECTS = [*SEPARATORS, "commas", "semicolons", "workbook", "parquet"]


def save(drawn, folder, dialect):
    """Return what to read."""
    names = [name for name in drawn.columns if name != drawn.split_by]
    rows = list(zip(*(drawn.columns[name] for name in names), strict=True))
    write = (
        as_log
        if drawn.is_log
        else {"workbook": as_book, "parquet": as_parquet}.get(dialect, as_text)
    )
    if drawn.split_by is None:
        return write(folder / "table", names, rows, dialect)
    for owner in dict.fromkeys(drawn.columns[drawn.split_by]):
        own = [
            row
            for row, one in zip(rows, drawn.columns[drawn.split_by], strict=True)
            if one == owner
        ]
        write(folder / owner, names, own, dialect)
    return folder


def spelt(cell, mark="."):
    if isinstance(cell, tuple):
        sign, amount = cell[0], spelt(cell[1], mark)
        return f"{amount} {sign}" if sign == "€" else sign + amount
    if isinstance(cell, float):
        return f"{cell:.10f}".rstrip("0").rstrip(".").replace(".", mark)
    return "" if cell is None else str(cell)


def typed(cell):
    if isinstance(cell, float) and cell.is_integer():
        return int(cell)
    return spelt(cell) if isinstance(cell, tuple) else cell


def as_text(path, names, rows, dialect):
    mark, path = "," if dialect == "semicolons" else ".", path.with_name(f"{path.name}.csv")
    with path.open("w", newline="", encoding="utf-8") as file:
        lines = ([spelt(cell, mark) for cell in row] for row in [names, *rows])
        csv.writer(file, delimiter=SEPARATORS[dialect]).writerows(lines)
    return path


def as_book(path, names, rows, _):
    with xlsxwriter.Workbook(path := path.with_name(f"{path.name}.xlsx")) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([names, *rows]):
            sheet.write_row(at, 0, list(map(typed, row)))
    return path


def as_parquet(path, names, rows, _):
    def column(name, cells):
        if any(isinstance(cell, str | tuple) for cell in cells):
            cells = [None if cell is None else spelt(cell) for cell in cells]
        return pl.Series(name, cells, strict=False)

    frame = pl.DataFrame(list(map(column, names, zip(*rows, strict=True))))
    frame.write_parquet(path := path.with_name(f"{path.name}.parquet"))
    return path


def as_log(path, names, rows, dialect):
    records = [dict(zip(names, map(typed, row), strict=True)) for row in rows]
    if dialect in SEPARATORS:
        text, ending = "\n".join(map(json.dumps, records)), "jsonl"
    else:
        nested = [{names[0]: one.pop(names[0]), "out": one} for one in records]
        text, ending = json.dumps({"run": "nightly", "results": nested}), "json"
    (path := path.with_name(f"{path.name}.{ending}")).write_text(text, encoding="utf-8")
    return path
