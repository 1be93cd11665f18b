"""Damaged input gives an answer or a TryoutsError. TRYOUTS_TEST_SEEDS=2000 makes a long run."""

import copy
import json
import random
from contextlib import suppress

import pytest
from cases import SEEDS
from said import refused
from sweeps import some

import tryouts
from tryouts.study.streaming import checkpoint
from tryouts.tables.sources.rosters import read_roster

seeded = pytest.mark.parametrize("seed", some(SEEDS, 4))
TRIES = 6
"""For each seed, in each test."""
SCRAPS = [
    *"=:@/*.,;-+%$\"'\\{}[]()eE0 \t\r\n\0\x1a\x85é²٣\ufeff\u2028\ud800",
    *[
        "..",
        "...",
        "1e999",
        "1e-999",
        "1e99",
        "1e-320",
        "nan",
        "inf",
        "null",
        "true",
        "1,200",
        "0.5",
    ],
    *["9" * 20, "9" * 400, "9" * 5000, "[" * 2000, "cost", "item", "side", "age", "\\ud800", "--"],
]
ODD_VALUES = [
    *[None, True, False, 0, -1, 1, 2.5, 1e-320, 1e-99, 1e99, 1e308, 10**30, 10**400, "", "x", "3"],
    *["\ud800", "min", "top:2", "top:" + "9" * 30, "success", "log", "batch", "ces:1e9", "sum"],
    *[[], [[]], [None], [1], [2, 1], [0, 0], ["1"], [[1, 2]], [10**400], [-1e99], {}, {"a": 1}],
]
RECORDS = [
    {"item": "a", "cost": 4, "values": [1, 9]},
    {"item": 7, "cost": "2.5", "values": ["5", None]},
    {"item": "é", "cost": 5, "values": [6.5]},
    {"item": "free", "cost": 0, "values": [2]},
]
STREAM = "--budget 10 --objective max --format json"
RULES = {
    "quotas": ["side:x=1", "side=..2", "side:y=1..3", "age=0.."],
    "limits": ["age=..60", "cost=2..5.5", "share=10%..90%", "age=42", "share=0.1.."],
    "slots": ["side:x", "side:x/y=2", "side:*@1.5", "side:y=1@0"],
}
ROSTERS = [
    "a\nb\n",
    "item,cost,mean\r\na,1,9\r\n'=b,2,8\r\n",
    'item;cost;answer;team_value\n"a";1;best;9\nb;2;alternative 1;8\n',
    '{"items": ["a", 7], "cost": 3}',
    '[\n"a", "b"]',
]


def mangled(text, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        start = rng.randint(0, len(text))
        stop = start + rng.choice([0, 0, 1, 1, 3, len(text)])
        text = (
            text[:start]
            + rng.choice(["", text[start:stop] * 2, *rng.sample(SCRAPS, 4)])
            + text[stop:]
        )
    return text


def encoded(text, rng):
    """In any encoding, and now and then with a byte lost or changed."""
    encoding = rng.choice(["utf-8"] * 5 + ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
    content = text.encode(encoding, "surrogatepass")
    if rng.random() < 0.2:
        at = rng.randint(0, len(content))
        content = content[:at] + rng.randbytes(rng.randint(0, 2)) + content[at + 1 :]
    return content


def altered(document, rng):
    """Sound JSON, with one value at any depth dropped or replaced."""

    def places(node):
        keys = list(node) if isinstance(node, dict) else range(len(node))
        for key in keys:
            yield node, key
            if isinstance(node[key], dict | list):
                yield from places(node[key])

    document = copy.deepcopy(document)
    node, key = rng.choice(list(places(document)))
    if rng.random() < 0.15:
        del node[key]
    else:
        node[key] = rng.choice(ODD_VALUES)
    return document


def as_lines(records):
    return "".join(json.dumps(record) + "\n" for record in records)


@pytest.fixture(scope="module")
def candidates():
    columns = {
        "side": ["x", "x/y", "y", "y", ""],
        "age": [20, 31.5, 22, -3, 0],
        "share": ["5%", "20%", "45%", "0%", "100%"],
    }
    results = [[9, 1], [8], [2, 4], [1], [3]]
    return tryouts.Candidates(results, [1, 2, 2.5, 0, 3], list("abcde"), attributes=columns)


def pick(candidates, **rules):
    with suppress(tryouts.TryoutsError):
        team = tryouts.select(candidates, budget=6, objective="sum", shrinkage="off", **rules)
        assert team.cost <= 6
        assert json.dumps(team.to_dict(), allow_nan=False)


@seeded
def test_checkpoints(seed, run, tmp_path):
    rng, source, path = random.Random(seed), tmp_path / "in", tmp_path / "state.json"
    source.write_text(as_lines(RECORDS))
    assert run("stream", source, STREAM, "--checkpoint", path).status == 0
    text, state = path.read_text(), checkpoint.read(path)
    for _ in range(TRIES):
        if rng.random() < 0.25:
            path.write_bytes(encoded(mangled(text, rng), rng))
        else:  # With a right checksum, or nothing behind it would be tried.
            checkpoint.write(path, altered(state, rng))
        content = path.read_bytes()
        with suppress(tryouts.TryoutsError):
            stream = tryouts.Stream.load(path)
            stream.add("new", [1], 1)
            assert json.dumps(stream.result().to_dict(), allow_nan=False)
            stream.save(tmp_path / "again.json")
        done = run("stream", source, STREAM, "--checkpoint", path)
        assert done.status == 0 or (done.status == 2 and path.read_bytes() == content)


@seeded
def test_the_lines_of_a_stream(seed, run, tmp_path):
    rng, source = random.Random(seed), tmp_path / "in"
    for at in range(TRIES):
        text = as_lines(altered(RECORDS, rng)) if at % 2 else mangled(as_lines(RECORDS), rng)
        source.write_bytes(encoded(text, rng))
        path = tmp_path / f"{at}.json"
        done = run("stream", source, STREAM, "--checkpoint", path)
        assert done.status == 0 or (done.status == 2 and ", line " in done.err)
        assert tryouts.Stream.load(path).result().cost <= 10


@pytest.mark.parametrize("kind", RULES)
@seeded
def test_rules(kind, seed, candidates):
    rng = random.Random(seed)
    for _ in range(TRIES):
        damaged = mangled(rng.choice(RULES[kind]), rng)
        pick(candidates, **{kind: [damaged, *rng.sample(RULES[kind], rng.randint(0, 1))]})


@seeded
def test_files_of_the_current_team(seed, candidates, tmp_path):
    rng, path = random.Random(seed), tmp_path / "team"
    for _ in range(TRIES):
        path.write_bytes(encoded(mangled(rng.choice(ROSTERS), rng), rng))
        with suppress(tryouts.TryoutsError):
            current = read_roster(str(path))
            assert all(isinstance(item, str) for item in current)
            pick(candidates, current=current, max_changes=1)


@pytest.mark.parametrize(
    "rules",
    [{"quotas": ["side=.." + "9" * 5000]}, {"limits": ["age=1..'"]}, {"limits": ["age=\ud800"]}],
)
def test_rules_that_a_long_run_found(rules, candidates):
    with pytest.raises(tryouts.OptionError):
        tryouts.select(candidates, budget=6, objective="sum", **rules)


def test_a_checkpoint_whose_affordable_price_exceeds_its_budget(tmp_path):
    path = tmp_path / "state.json"
    tryouts.Stream(budget=10, objective="max").save(path)
    state = checkpoint.read(path)
    state["seen"] |= {"cheapest": 5, "prices": [5, 11]}
    checkpoint.write(path, state)
    with refused("damaged_file", path.name, kind=tryouts.DataError):
        tryouts.Stream.load(path)
