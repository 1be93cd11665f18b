"""A change in the app, over HTTP, against a warm `select` with the same options."""

import json
import statistics
import threading
import time
from functools import partial
from http.client import HTTPConnection
from urllib.parse import urlsplit

import tryouts
from benchmarks.common import DATA, header, need_data, row, timed
from tryouts.web.server import Server

SEASON = DATA / "football" / "season_2022-23.csv"
SQUAD = ["position:GK=2", "position:DEF=5", "position:MID=5", "position:FWD=3", "club=..3"]
COLUMNS = {"item": "player", "value": "points", "cost": "price"}
CHANGES = {
    "another budget": {"budget": 95},
    "a lock": {"include": ["Erling Haaland"]},
    "a drop": {"exclude": ["Harry Kane"]},
    "another quota": {"quotas": [*SQUAD, "club:Arsenal=..1"]},
}


def post(server, path, body):
    address = urlsplit(server.address)
    connection = HTTPConnection(address.netloc)
    connection.request("POST", f"/{path}?{address.query}", body)
    answer = json.load(connection.getresponse())
    assert "error" not in answer, answer
    return answer


def form(key, options):
    flags = {
        name.replace("_", "-").replace("quotas", "quota"): one if type(one) is list else [str(one)]
        for name, one in options.items()
    }
    return json.dumps({"files": [key], "costs": None, "flags": flags})


def change(server, before, after):
    """The median seconds until the team shows, and until the swaps and the chart do too."""
    times = []
    for _ in range(5):
        post(server, "team", before)
        start = time.perf_counter()
        post(server, "team", after)
        middle = time.perf_counter()
        post(server, "more", after)
        times.append((middle - start, time.perf_counter() - start))
    return map(statistics.median, zip(*times, strict=True))


if __name__ == "__main__":
    need_data()
    server = Server()
    threading.Thread(target=server.serve_until_stopped, daemon=True).start()
    key = post(server, "upload", SEASON.read_bytes())["key"]
    header("table", "change", "select, ms", "x select: the team", "x select: swaps and chart too")
    for title, reading in {
        "with time": {"time": "gameweek"},
        "without": {"cost_rule": "last"},
    }.items():
        players = tryouts.read(SEASON, **COLUMNS, **reading)
        first = {"objective": "sum", "budget": 100, "quotas": SQUAD}
        for name, changed in CHANGES.items():
            seconds = timed(partial(tryouts.select, players, **first | changed))[0]
            forms = (form(key, COLUMNS | reading | options) for options in (first, first | changed))
            row(title, name, seconds * 1e3, *(one / seconds for one in change(server, *forms)))
