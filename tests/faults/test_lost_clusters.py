"""A cluster that loses its workers or its scheduler, or whose machines differ."""

import logging
import subprocess
import sys

import polars as pl
import pytest
from distributed import Client, LocalCluster
from said import refused

import tryouts
from tryouts.support import progress
from tryouts.tables.large import tasks
from tryouts.tables.large.hashing import part_of
from tryouts.tables.large.parts import deal

PICK = {"budget": 1000, "objective": "max", "method": "tsg"}


@pytest.fixture
def cluster(monkeypatch):
    monkeypatch.setattr(tasks, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(tasks, "_POLL_SECONDS", 0.05)
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **options) as local:
        yield local


@pytest.fixture
def client(cluster):
    with Client(cluster.scheduler_address, timeout=5, set_as_default=False) as connected:
        yield connected


def lose_workers(cluster):
    cluster.scale(0)
    cluster.sync(cluster._correct_state)


def test_with_no_worker_left_it_says_that_it_waits_and_gives_up(
    cluster, client, example, monkeypatch, caplog
):
    scanned = tryouts.scan(example, client=client)
    lose_workers(cluster)
    monkeypatch.setattr(tasks, "_PATIENCE_SECONDS", 0.5)
    with refused("no_cluster", kind=tryouts.ClusterError):
        tryouts.select(scanned, **PICK)
    warned = [one.getMessage() for one in caplog.records if one.levelno == logging.WARNING]
    assert any("waiting up to" in message for message in warned)


def test_a_worker_that_comes_in_time_finishes_the_job(cluster, client, example, monkeypatch):
    scanned = tryouts.scan(example, client=client)
    lose_workers(cluster)
    monkeypatch.setattr(
        progress, "report", lambda said, *_: "no worker" in said and cluster.scale(1)
    )
    team = tryouts.select(scanned, **PICK)
    assert team.items == tryouts.select(tryouts.read(example), **PICK).items


CLUSTER = """
import sys
from distributed import LocalCluster
options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
local = LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **options)
print(local.scheduler_address, flush=True)
sys.stdin.read()
"""


def test_a_killed_scheduler_gives_one_line(run, example, caplog):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", CLUSTER], text=True, **pipes) as child:
        address = child.stdout.readline()
        with progress.sent_to(lambda *_: child.kill()):
            done = run("select", example, "--budget 1000 --objective max --scheduler", address)
    assert (done.status, done.code) == (2, "no_cluster")
    assert "lost" in done.err  # It had answered at first.
    assert "Traceback" not in done.err + caplog.text


def test_a_scheduler_that_closes_between_two_calls(cluster, client, example):
    scanned = tryouts.scan(example, client=client)
    cluster.close()
    with refused("no_cluster", "scheduler", kind=tryouts.ClusterError):
        tryouts.select(scanned, **PICK)


def test_a_worker_that_joins_late_is_checked_too(client, example, monkeypatch):
    scanned = tryouts.scan(example, client=client)
    send = client.submit
    monkeypatch.setattr(  # The worker shares this process, so it is the sender that differs.
        client, "submit", lambda task, _, *rest, **named: send(task, "polars 0.1", *rest, **named)
    )
    with refused("cluster_mismatch", "polars 0.1", kind=tryouts.ClusterError):
        tryouts.select(scanned, **PICK)


def fnv_1a(text):
    state = 0xCBF29CE484222325
    for byte in text.encode():
        state = (state ^ byte) * 0x100000001B3 % 2**64
    return state


def test_an_ids_part_depends_only_on_its_text():
    assert fnv_1a("foobar") == 0x85944171F73967E8  # From the hash's specification.
    ids = ["", "a", "é", "山田", "a long id " * 9, *map(str, range(200))]
    expected = [(fnv_1a(item) ^ fnv_1a(item) >> 32) % 2**32 % 7 for item in ids]
    assert part_of(pl.Series(ids), 7).to_list() == expected
    assert part_of(pl.Series(range(200)), 7).to_list() == expected[5:]
    for part, piece in enumerate(deal(pl.DataFrame({"item": ids}), 7)):
        own = [item for item, place in zip(ids, expected, strict=True) if place == part]
        assert pl.read_ipc(piece)["item"].to_list() == own


@pytest.mark.parametrize("ids", [[], [""]])
def test_a_piece_with_no_text_is_dealt(ids):
    assert len(part_of(pl.Series(ids, dtype=pl.String), 3)) == len(ids)
