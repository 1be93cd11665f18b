"""The ids in a file: one to a line, or a team that `select` wrote as CSV or JSON."""

import csv
import json
import re

from tryouts.errors import DataError
from tryouts.tables.cells.escapes import unescape
from tryouts.tables.formats.files.decoding import find_encoding, whole_text
from tryouts.tables.sources.listing import listed

_OUR_HEADER = re.compile(r'"?item"?([,;\t])"?cost\b')


def read_roster(path: str) -> list[str]:
    (file,) = listed(path)
    text = whole_text(file, find_encoding(file, None).name).decode().strip()
    if text.startswith(("{", '["', "[\n", "[\r")):
        return _from_json(text, file.name)
    lines = re.split(r"[\r\n]+", text)
    if header := _OUR_HEADER.match(text):
        try:
            rows = csv.DictReader(lines, delimiter=header[1])
            lines = [
                row["item"]
                for row in rows
                if "team_value" not in row or row.get("answer") == "best"
            ]
        except csv.Error as error:
            raise DataError(
                f"{file.name} is not the CSV that select writes: {error}.", code="bad_id_list"
            ) from error
    return [unescape(line.strip()) for line in lines if line.strip()]


def _from_json(text: str, name: str) -> list[str]:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError):
        document = None
    items = document.get("items") if isinstance(document, dict) else document
    if not isinstance(items, list) or not all(type(item) in (str, int) for item in items):
        raise DataError(
            f'{name} must hold an id on each line, or be JSON with a list of "items", as select '
            "writes it; got other JSON.",
            code="bad_id_list",
        )
    return list(map(str, items))
