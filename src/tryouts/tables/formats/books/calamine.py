"""The values of an .xlsx or .xlsb sheet, from calamine by way of fastexcel.

Calamine lays a sheet out in full, and ends the process if memory is short. So it is given only
sheets that are known to be compact.
"""

import io
import zipfile
from collections.abc import Collection
from functools import cached_property
from typing import Any
from xml.etree import ElementTree

import polars as pl

from tryouts.tables.cells.typed import tagging
from tryouts.tables.formats.books.grid import CELLS

LINE = 64
"""A scattered sheet's cells are lined up, so many to a row, for calamine to read."""
_FREE_CELLS, _MOST_SPREAD = 1_000_000, 4
"""A compact sheet spans no more than the larger of so many cells, and so many times the filled."""


def is_compact(span: int, filled: int) -> bool:
    return span <= max(_FREE_CELLS, _MOST_SPREAD * filled)


def with_typed_numbers(cells: pl.DataFrame, numbers: pl.DataFrame) -> pl.DataFrame:
    """Calamine gives all as text. `numbers` has the currency, or "", of each that is a number."""
    currencies = numbers.rename({"text": "currency"})
    both = cells.join(currencies, on=("row", "column"), how="left", maintain_order="left")
    text, currency = pl.col("text"), pl.col("currency")
    typed = pl.when(currency.is_not_null()).then(tagging(text, currency)).otherwise(text)
    return both.select("row", "column", text=typed)


class Package:
    """The zip archive of a workbook."""

    def __init__(self, data: bytes) -> None:
        self.data, self.archive = data, zipfile.ZipFile(io.BytesIO(data))
        self._paths = {_plain(path): path for path in self.archive.namelist()}
        if len(self._paths) < len(self.archive.namelist()):
            raise ValueError("two of its parts have one name")

    def __contains__(self, path: str) -> bool:
        return _plain(path) in self._paths

    def read(self, path: str, most: int = -1) -> bytes:
        if path not in self:
            raise ValueError(f"its part {path} is missing")
        with self.archive.open(self._paths[_plain(path)]) as part:
            return part.read(most)

    def links(self, path: str) -> dict[str, str]:
        """The part that each id in this list of relationships stands for."""
        links = [link.attrib for link in ElementTree.fromstring(self.read(path))]
        return {
            link["Id"]: "xl/" + link["Target"].lstrip("/").removeprefix("xl/") for link in links
        }

    @cached_property
    def _book(self) -> Any:
        return _open(self.data)

    def cells(self, title: str) -> pl.DataFrame:
        return _cells(self._book, title)

    def lined_up_cells(
        self, title: str, *, path: str, part: bytes, places: pl.DataFrame, sheets: Collection[str]
    ) -> pl.DataFrame:
        """With `part` for the sheet at `path`. It has the cells of `places`, `LINE` to a row."""
        copy, left_out = io.BytesIO(), set(map(_plain, sheets))
        with zipfile.ZipFile(copy, "w") as archive:
            for other in self._paths.keys() - left_out:
                archive.writestr(self._paths[other], self.read(other))
            archive.writestr(path, part)
        cells = _cells(_open(copy.getvalue()), title)
        return places[cells["row"] * LINE + cells["column"]].select(
            "row", "column", text=cells["text"]
        )


def _plain(path: str) -> str:
    return path.replace("\\", "/").lower()


def _open(data: bytes) -> Any:
    import fastexcel

    return fastexcel.read_excel(data)


def _cells(book: Any, title: str) -> pl.DataFrame:
    """Read twice, because fastexcel rounds a number when it makes text of it."""
    sheet = book.load_sheet(title, header_row=None, skip_rows=0, dtypes="string")
    texts, columns = sheet.to_polars(), sheet.selected_columns
    del sheet
    numbers = book.load_sheet(title, header_row=None, skip_rows=0, dtypes="float").to_polars()
    if texts.is_empty():
        return CELLS.to_frame()
    both = pl.DataFrame({"text": pl.concat(texts), "number": pl.concat(numbers)})
    at, is_rounded = pl.col("at"), pl.col("text").cast(pl.Float64, strict=False) != pl.col("number")
    return (
        both.with_columns(at=pl.int_range(pl.len()))
        .drop_nulls("text")
        .select(
            row=at % texts.height,
            column=at // texts.height + columns[0].absolute_index,
            text=pl.coalesce(pl.when(is_rounded).then("number").cast(pl.String), "text"),
        )
    )
