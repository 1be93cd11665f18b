"""Damaged text gives the right table or a refusal: never another table, nor another error."""

import contextlib
import csv
import io
import random
import re
from dataclasses import dataclass, replace

import pytest
from cases import SEEDS
from sweeps import some

import tryouts
from tryouts.tables.formats.files.decoding import File

ROUNDS = 8
"""Tables for each seed."""
SEPARATORS = ",;\t|"
IDS = ["ana", "ben", "c7", "Li, Ana", "Dee Dee", 'Al "Ace" Wu', "é", "007"]
NOTES = ["ok", "", "tall, fast", "two\nlines", 'a "star"']


@dataclass(frozen=True)
class Sheet:
    columns: list[str]
    rows: list[dict]
    separator: str
    quoting: int

    def line(self, cells):
        out = io.StringIO()
        csv.writer(out, delimiter=self.separator, quoting=self.quoting).writerow(cells)
        return out.getvalue().removesuffix("\r\n") + "\n"

    def lines(self):
        rows = [[row.get(name, "") for name in self.columns] for row in self.rows]
        return [self.line(cells) for cells in [self.columns, *rows]]


def random_sheet(rng):
    columns = ["item", "value", *rng.sample(["cost", "day", "note"], rng.randint(0, 3))]
    rng.shuffle(columns)
    rows = [
        {
            "item": (item := rng.choice(IDS)),
            "value": rng.choice([rng.randint(1, 99), rng.randint(1, 999) / 4]),
            "cost": 1 + IDS.index(item),
            "day": f"d{at}",
            "note": rng.choice(NOTES),
        }
        for at in range(rng.choice([2, 3, 5, 8, 120]))
    ]
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_NONNUMERIC, csv.QUOTE_ALL])
    return Sheet(columns, rows, rng.choice(SEPARATORS), quoting)


def no_damage(sheet, rng):
    return "".join(sheet.lines())


def join_two(sheet, rng):
    cut = rng.randrange(1, len(sheet.rows))
    halves = [replace(sheet, rows=sheet.rows[:cut]), replace(sheet, rows=sheet.rows[cut:])]
    change = rng.choice([
        {},
        {"columns": [*sheet.columns, "club"]},
        {"columns": ["club", *sheet.columns]},
        {"columns": rng.sample(sheet.columns, len(sheet.columns))},
        {"separator": rng.choice(SEPARATORS)},
    ])  # fmt: skip
    changed = rng.randrange(2)
    halves[changed] = replace(halves[changed], **change)
    return rng.choice(["", "\n"]).join("".join(half.lines()) for half in halves)


def drop_a_quote(sheet, rng):
    text = "".join(sheet.lines())
    at = rng.choice([quote.start() for quote in re.finditer('"', text)] or [len(text)])
    return text[:at] + text[at + 1 :]


def change_a_separator(sheet, rng):
    lines, at = sheet.lines(), rng.randint(1, len(sheet.rows))
    other = rng.choice(SEPARATORS.replace(sheet.separator, ""))
    lines[at] = replace(sheet, separator=other).lines()[at]
    return "".join(lines)


def add_totals(sheet, rng):
    values = [row["value"] for row in sheet.rows]
    name, value = rng.choice([("Total", sum(values)), ("Average", sum(values) / len(values))])
    last = {"item": name, "value": value, "cost": sum(row["cost"] for row in sheet.rows)}
    return "".join(replace(sheet, rows=[*sheet.rows, last]).lines())


def contents(candidates):
    pairs = zip(candidates.ids.tolist(), candidates.costs.tolist(), strict=True)
    return {item: (cost, candidates.observations(item).tolist()) for item, cost in pairs}


def right_table(sheet):
    table = {}
    for row in sheet.rows:
        cost = row["cost"] if "cost" in sheet.columns else 1
        table.setdefault(row["item"], (cost, []))[1].append(row["value"])
    return table


@pytest.mark.parametrize(
    "damage", [no_damage, join_two, drop_a_quote, change_a_separator, add_totals]
)
@pytest.mark.parametrize("seed", some(SEEDS, 3))
def test_damage_gives_the_right_table_or_a_refusal(damage, seed):
    rng = random.Random(seed)
    for _ in range(ROUNDS):
        sheet = random_sheet(rng)
        text = damage(sheet, rng)
        try:
            candidates = tryouts.read(File("t", text.encode(), rng.choice([512, 1 << 20])))
        except tryouts.DataError:
            assert damage is not no_damage, text
        else:
            assert contents(candidates) == right_table(sheet), text


STARTS = [
    "item    r1  r2\nana     1   2\nben         3\n",
    "|item|value|\n|:--|--:|\n|a\\|b|1|\n",
    ",,score,score,min,min\nitem,cost,2023,2024,2023,2024\nana,1,1,2,9,8\n",
    ",r1,r2\nana,71,30\nben,75,95\n",
    'sep=;\nTitle\nitem;value\n"a \\"b\\"";1,5\n# note\n',
    "item," + ",".join(f"r{at}" for at in range(20)) + "\nana,1\nben,,2\n",
    "% c\n@relation r\n@attribute item {a,'b c'}\n@attribute value real\n@data\na,1\n'b c',?\n",
    "@relation r\n@attribute item string\n@attribute value real\n@data\n{0 'a\\'', 1 2} % c\n",
]
SCRAPS = [
    *(bytes([byte]) for byte in b",;\t| \n\r\"'\\#%?{}@-.0\0\x1a\x0c\x85\xe9\x83\xff"),
    *(b'""', b"\r\n", b"   ", b"\n\n", b"\xef\xbb\xbf", b"\xe2\x80\xa8", b"1e999", b"," * 20),
    *(b"sep=", b"item", b"value", b"@data", b"@attribute ", b"---"),
]


def mangled(text, rng):
    for _ in range(rng.choice([1, 1, 2, 4, 12])):
        start, other = rng.randint(0, len(text)), rng.randint(0, len(text))
        end = start + rng.choice([0, 0, 0, 1, 1, 5, len(text)])
        filling = rng.choice([b"", *rng.sample(SCRAPS, 3), text[other : other + 30]])
        text = text[:start] + filling + text[end:]
    return text


@pytest.mark.parametrize("seed", some(SEEDS, 3))
def test_mangled_text_raises_only_our_errors(seed):
    rng = random.Random(seed)
    for _ in range(5 * ROUNDS):
        start = rng.choice(STARTS) if rng.random() < 0.7 else no_damage(random_sheet(rng), rng)
        file = File("t", mangled(start.encode(), rng), rng.choice([64, 1 << 20]))
        options = rng.choice([{}, {}, {"value": "*"}, {"value": "score*"}, {"decimal": "comma"}])
        with contextlib.suppress(tryouts.TryoutsError):
            assert len(tryouts.read(file, **options)) > 0
