"""On disk and on a real local cluster, the answers are those from memory."""

import logging
import os
import signal
import socket
import sys
import tracemalloc

import numpy as np
import polars as pl
import pytest
from distributed import Client, LocalCluster
from said import codes, noted, refused

import tryouts
from tryouts.tables.large.disk import OnDisk
from tryouts.tables.large.scanning import shuffle
from tryouts.tables.reading import load
from tryouts.tables.request import Request


@pytest.fixture(scope="module")
def client():
    local = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with local, Client(local, set_as_default=False) as connected:
        yield connected


@pytest.fixture(scope="module", params=["disk", "cluster"])
def client_or_none(request):
    return request.getfixturevalue("client") if request.param == "cluster" else None


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """2,500 candidates, whose 12 rows each are scattered over files of three kinds."""
    rng, folder = np.random.default_rng(0), tmp_path_factory.mktemp("parts")
    owner = rng.permutation(np.arange(2500).repeat(12))
    means, costs = rng.random(2500), rng.integers(100, 900, 2500) / 100
    columns = {
        "item": owner,
        "value": rng.exponential(means[owner]).round(2),
        "cost": costs[owner],
        "side": owner % 3,
    }
    table = pl.DataFrame(columns)
    table[:9000].write_csv(folder / "a.csv")
    table[9000:20_000].write_parquet(folder / "b.parquet")
    table[20_000:].write_csv(folder / "c.csv", separator=";", decimal_comma=True)
    return sorted(folder.iterdir())


@pytest.fixture(scope="module")
def whole(files):
    return tryouts.read(files)


@pytest.fixture(scope="module")
def scattered(files, client_or_none):
    """What `scan` gives, in parts so small that these files fill several."""
    return shuffle(files, Request(), client_or_none, part_rows=7000).data


def test_the_candidates_are_spread_over_several_parts(scattered):
    sizes = scattered.shards.collect(len)
    assert len(sizes) > 2
    assert sum(sizes) == 2500


@pytest.mark.parametrize(
    ("objective", "estimator"), [("sqrt", "exact"), ("max", "exact"), ("top:2", "batch")]
)
def test_tsg_picks_the_same_team_as_in_memory(objective, estimator, whole, scattered):
    options = {"budget": 12, "objective": objective, "method": "tsg", "estimator": estimator}
    assert tryouts.select(scattered, **options) == tryouts.select(whole, **options)


@pytest.mark.parametrize(
    "rules",
    [
        pytest.param({}, id="no rules"),
        pytest.param(
            {"include": ["7"], "exclude": ["8"], "quotas": ["side:1=2..", "side=..3"]}, id="rules"
        ),
    ],
)
def test_auto_keeps_its_shrinkage_its_rules_and_its_bound(rules, whole, scattered):
    in_memory = tryouts.select(whole, budget=12, objective="sqrt", **rules)
    in_parts = tryouts.select(scattered, budget=12, objective="sqrt", **rules)
    assert in_parts.shrinkage == in_memory.shrinkage
    assert "pulled" in in_parts.shrinkage
    assert in_parts.value <= in_memory.upper_bound
    assert in_memory.value <= in_parts.upper_bound
    assert in_parts.value >= 0.99 * in_parts.upper_bound
    assert set(rules.get("include", ())) <= set(in_parts.items)


@pytest.mark.parametrize("lower_is_better", [False, True])
def test_slots_limits_and_pairs_give_the_same_proved_team(lower_is_better, whole, scattered):
    options = {
        "budget": 12,
        "objective": "sum",
        "lower_is_better": lower_is_better,
        "method": "exact",
        "shrinkage": "off",
        "slots": ["side:0@1.5", "side:0/1=2", "side:*"],
        "limits": ["side=3..", "cost=11.."],
        "together": [("7", "2499")],
        "current": ["1", "2", "3", "gone"],
        "max_changes": 3,
    }
    in_memory, in_parts = (tryouts.select(data, **options) for data in (whole, scattered))
    assert in_parts.optimal
    assert in_parts.value == pytest.approx(in_memory.value, rel=1e-4)
    assert in_parts.gain == pytest.approx(in_memory.gain, abs=1e-3)


def test_the_next_questions_get_the_same_answers(whole, scattered):
    options = {"target": 9, "objective": "sum", "shrinkage": "off"}
    in_memory, in_parts = (tryouts.select(data, **options) for data in (whole, scattered))
    assert in_parts.cost == in_memory.cost
    assert in_parts.why("7").break_even == in_memory.why("7").break_even
    assert in_parts.alternatives(1)[0].cost == in_memory.alternatives(1)[0].cost


def test_rules_that_collide_are_named(scattered):
    with refused("conflicting_rules", ": max size 2; limit side=5...", kind=tryouts.RuleError):
        tryouts.select(scattered, budget=12, objective="sum", max_size=2, limits=["side=5.."])


def test_one_candidate_with_a_dict_of_costs(client_or_none, tmp_path):
    (tmp_path / "t").write_text("item,value\na,1\na,\n")
    scanned = tryouts.scan(tmp_path / "t", client=client_or_none, costs={"a": 2, "b": 1})
    team = tryouts.select(scanned, budget=3, objective="sqrt")
    assert team.items == ["a"]
    assert team.cost == 2
    assert codes(team) == ["empty_values", "untried"]


def test_whoever_has_no_cost_is_left_out_as_in_memory(client_or_none, tmp_path):
    rows = (f"c{at},{['TBC', '', 3, 4][at % 4]},{at}\n" for at in range(40))
    (tmp_path / "t").write_text("item,cost,value\n" + "".join(rows))
    request = Request(only_priced=True)
    scanned = shuffle(tmp_path / "t", request, client_or_none, part_rows=10).data
    assert scanned.facts.notes == load(tmp_path / "t", request).data.facts.notes
    assert noted(scanned, "unpriced", "20 candidates")
    assert set(tryouts.select(scanned, budget=7, objective="sum").items) == {"c38", "c39"}


def test_celf_is_refused(scattered):
    with refused("unsupported", "celf", kind=tryouts.OptionError):
        tryouts.select(scattered, budget=3, objective="max", method="celf")


def test_scenarios_are_refused(files, client_or_none):
    with refused("unsupported", "Scenarios", kind=tryouts.OptionError):
        tryouts.scan(files, client=client_or_none, scenario="side")


def test_a_file_given_twice_is_refused(files, client_or_none):
    with refused("repeated_file", "a.csv", kind=tryouts.DataError):
        tryouts.scan([*files, files[0]], client=client_or_none)


def test_a_bad_cell_is_named_by_its_line(client_or_none, tmp_path):
    (tmp_path / "t").write_text("item,value\na,1\nb,x\n")
    with refused("not_a_number", "line 3", kind=tryouts.DataError):
        tryouts.scan(tmp_path / "t", client=client_or_none)


@pytest.mark.parametrize("place", ["", "--on-disk", "--scheduler {address}"])
def test_real_data_split_in_three_gives_the_same_team(place, run, shared, client, tmp_path):
    path = shared / "data/qa/travel_answers.csv"
    pieces = [tmp_path / f"{at}.csv" for at in range(3)]
    for at, piece in enumerate(pieces):
        pl.read_csv(path).gather_every(3, offset=at).write_csv(piece)
    options = "--item user --value up --budget 10 --objective top:3 --method tsg --format json"
    split = run("select", pieces, options, place.format(address=client.scheduler.address))
    assert split.json["items"] == run("select", path, options).json["items"]


class KillAtFirstProgress(logging.Handler):
    def __init__(self, pid):
        super().__init__()
        self.pid, self.killed = pid, False

    def emit(self, record):
        if not self.killed:
            self.killed = True
            os.kill(self.pid, signal.SIGKILL)


def test_a_killed_worker_changes_nothing(client, files, whole, caplog):
    options = {"budget": 12, "objective": "max", "method": "tsg"}
    scanned, pids = tryouts.scan(files, client=client), client.run(os.getpid)
    holders = [w for workers in client.who_has(scanned.shards.futures).values() for w in workers]
    killer = KillAtFirstProgress(pids[holders[0]] if holders else max(pids.values()))
    caplog.set_level(logging.INFO, "tryouts.progress")
    logging.getLogger("tryouts.progress").addHandler(killer)
    try:
        team = tryouts.select(scanned, **options)
    finally:
        logging.getLogger("tryouts.progress").removeHandler(killer)
    assert killer.killed
    assert team == tryouts.select(whole, **options)
    client.wait_for_workers(2)


ON_CLUSTER = "--budget 1 --objective max --scheduler"


def test_a_file_that_workers_cannot_see(run, client):
    done = run("select missing.csv", ON_CLUSTER, client.scheduler.address)
    assert done.code == "cluster_mismatch"
    assert "missing.csv" in done.err


def test_an_address_with_no_scheduler(run, example):
    with socket.socket() as closed:  # Our own port, on which nothing listens.
        closed.bind(("127.0.0.1", 0))
        done = run("select", example, ON_CLUSTER, f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    assert (done.status, done.code) == (2, "no_cluster")


def test_without_dask_the_extra_is_named(run, client, example, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = run("select", example, ON_CLUSTER, client.scheduler.address)
    assert done.code == "missing_extra"
    assert "tryouts[cluster]" in done.err


def test_the_candidates_and_the_notes_are_those_from_memory(tmp_path, client_or_none):
    rng = np.random.default_rng(1)
    ease = rng.random(30)
    for part in range(3):
        names = [f"m{part}{at}" for at in range(8)] + [f"M{part}0"]
        rows = [(n, f"t{t}", int(rng.random() < ease[t])) for n in names for t in range(30)]
        lines = [",".join(map(str, row)) for row in rows] + [f"idle{part},t0,NA", ",seen,"]
        total = f"Total,,{sum(row[2] for row in rows)}"
        (tmp_path / f"{part}.csv").write_text("\n".join(["item,task,value", *lines, total]))
    (tmp_path / "notes.txt").write_text("Three runs.")
    whole = load(tmp_path, Request()).data
    parts = shuffle(tmp_path, Request(), client_or_none, part_rows=100).data
    ids = np.concatenate(parts.shards.collect(lambda part: part.ids))
    assert sorted(ids) == sorted(whole.whole.ids)
    assert parts.facts.notes == whole.facts.notes
    assert len(whole.facts.notes) == 7
    assert parts.facts.likely_scenario.column == "task"


def test_what_is_collected_from_disk_keeps_no_part_in_memory():
    part = np.arange(100_000.0)
    shards = OnDisk(part + at for at in range(20))
    tracemalloc.start()
    try:
        heads = shards.collect(lambda values: values[:1])
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert np.concatenate(heads).tolist() == list(range(20))
    assert peak < 5 * part.nbytes
