"""Put what a benchmark printed into the manual."""

import re
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs" / "benchmarks.md"
TABLE = re.compile(r"(?:^\|.*\n)+", re.MULTILINE)


def with_tables(page, title, output):
    """The page, with the tables of one section replaced in order by those in the output."""
    section = re.search(rf"^## {title}\n.*?(?=^## |\Z)", page, re.DOTALL | re.MULTILINE)
    tables, places = TABLE.findall(output), len(TABLE.findall(section[0]))
    if len(tables) != places:
        raise ValueError(f"{title} was left as it is: it has {places} tables; got {len(tables)}.")
    renewed = TABLE.sub(lambda _: tables.pop(0), section[0])
    return page[: section.start()] + renewed + page[section.end() :]
