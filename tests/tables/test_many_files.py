"""Small files that are read together give what they give one by one: rows, notes and errors."""

import gzip
import json
import random

import pytest
from said import noted, notes_of, refused
from sweeps import seeds, size

import tryouts
from tryouts.tables.rows import opening
from tryouts.tables.rows.records import Records

FILES = 24
NAMES = ["ana", "ben", "Li, Cai", "Zoë", "d7"]
CELLS = ["", "NA", "1.200", "1,200", "950", "2,5", "7%", "$3", "DNP", " 4 ", "1.234,5", "yes"]
LINES = ["", "# checked", "Total,9,,", "item,value,week,club", "ana,1", '"a\nb",1,1,x', "a;1;1;x"]
LINES += [",,,stray", ",5,1,x", '"open,1,1,x', "ana,1,soon,x", "ana,1,1,x,y", "Sum,0,1,x"]
OPTIONS = [
    {},
    {"item_from": "file"},
    {"item_from": "folder", "scenario": "item"},
    {"time": "week"},
    {"value": "*"},
    {"predictors": "week"},
    {"costs": dict.fromkeys(NAMES, 2), "only_priced": True, "empty": "DNP"},
]


def rows_of(rng, week, decimals):
    return [
        [rng.choice(NAMES), f"{rng.uniform(0, 30):.{decimals}f}", str(week), rng.choice("xy")]
        for _ in range(rng.randint(0 if week else 1, 4))
    ]


def as_text(rows, separator):
    quoted = [[f'"{cell}"' if separator in cell else cell for cell in row] for row in rows]
    return [separator.join(row) for row in [["item", "value", "week", "club"], *quoted]]


def as_records(rows):
    return [{"item": a, "value": float(b), "week": int(c), "club": d} for a, b, c, d in rows]


def content(rng, kind, rows, *, is_odd):
    if kind == "log":
        return json.dumps({"odd" if is_odd else "run": 1, "results": as_records(rows)}).encode()
    if kind == "jsonl":
        records = as_records(rows)
        if is_odd:
            records.append({"item": "ana", "value": rng.choice([None, 3, *CELLS]), "week": 1})
        return "\n".join(map(json.dumps, records)).encode()
    oddity = rng.randrange(7) if is_odd else None
    if oddity in (0, 1):
        rows = [["ben", cell, "1", "x"] for cell in rng.sample(CELLS, 2)]
    if oddity == 2:
        rows = [*rows, ["Total", str(sum(float(row[1]) for row in rows)), "", ""]]
    if kind == ";":
        rows = [[cell.replace(".", ",") for cell in row] for row in rows]
    lines = as_text(rows, kind)
    if oddity in (3, 4):
        lines.insert(rng.randint(0, len(lines)), rng.choice(LINES))
    text = ("\r" if oddity == 5 else "\n").join(lines) + rng.choice(["", "\n"])
    if oddity == 6:
        return rng.choice(
            [text.encode("cp1252"), text.encode("utf-16"), gzip.compress(text.encode())]
        )
    return text.encode()


def fill(folder, rng):
    kind, decimals = rng.choice([",", ",", ",", ";", "jsonl", "log"]), rng.choice([0, 1, 2, 3])
    decimals, odd = min(decimals, 2) if kind == ";" else decimals, rng.sample(range(FILES), 3)
    odd = odd[: rng.randint(0, 3)]
    for at in range(FILES):
        rows = rows_of(rng, at, decimals) or rows_of(rng, 0, decimals) * (len(kind) > 1)
        (path := folder / f"group={at // 10}" / f"f{at}.csv").parent.mkdir(exist_ok=True)
        path.write_bytes(content(rng, kind, rows, is_odd=at in odd))


def outcome(read, folder, options):
    try:
        found = read(folder, **options)
    except tryouts.TryoutsError as error:
        return error.code, str(error)
    data = getattr(found, "_data", found)

    def contents(part):
        times = None if part.history is None or part.history.times is None else part.history.times
        arrays = [part.ids, part.costs, part.outcomes.values, part.outcomes.counts, times]
        arrays += [*part.attributes.values(), *part.traits.values()]
        return list(part.attributes), [None if one is None else str(one.tolist()) for one in arrays]

    return data.shards.collect(contents), notes_of(found), data.facts.columns, data.facts.currency


@pytest.mark.parametrize("seed", seeds(size(42, quick=7)))
def test_together_is_as_one_by_one(seed, tmp_path, monkeypatch):
    rng, options = random.Random(seed), OPTIONS[seed % len(OPTIONS)]
    fill(tmp_path, rng)
    read = tryouts.scan if not options and seed % 2 else tryouts.read
    together = outcome(read, tmp_path, options)
    monkeypatch.setattr(opening, "in_batches", lambda sources, _, alone: map(alone, sources))
    assert together == outcome(read, tmp_path, options)


def write_plain(folder, odd_line=""):
    for at in range(60):
        last = odd_line if at == 37 else ""
        (folder / f"f{at}.csv").write_text(f"item,value,week\na,1.5,{at}\nb,2,{at}\n{last}")


@pytest.mark.parametrize("options", OPTIONS[:2] + OPTIONS[3:6], ids=str)
def test_plain_files_are_read_together(tmp_path, monkeypatch, options):
    write_plain(tmp_path)
    made, check = [], Records.__post_init__
    monkeypatch.setattr(Records, "__post_init__", lambda self: made.append(check(self)))
    found = tryouts.read(tmp_path, **options)
    assert sum(len(found.observations(item)) for item in found.ids.tolist()) >= 120
    assert len(made) < 10


def test_a_note_and_an_error_name_their_own_file(tmp_path):
    write_plain(tmp_path, "b,NA,37\n")
    assert noted(tryouts.read(tmp_path), "missing_values", "f37.csv, line 4")
    write_plain(tmp_path, "b,many,37\n")
    with refused("not_a_number", "f37.csv, line 4"):
        tryouts.read(tmp_path)
    write_plain(tmp_path, "b,3,soon\n")
    with refused("bad_time", "f37.csv, line 4"):
        tryouts.read(tmp_path, time="week")


def test_many_files_of_hits(tmp_path):
    for at in range(30):
        (tmp_path / f"{at}.csv").write_text(f"test,bug\n{'a' if at % 3 else 'b'},m{at}\n")
    found = tryouts.read(tmp_path, item="test", scenario="bug", hits=True)
    assert tryouts.evaluate(found, ["a"], objective="max") == pytest.approx(20 / 30)
