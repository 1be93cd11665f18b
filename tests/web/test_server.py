"""The app's guards and its handling of requests, without a browser."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.request import urlopen

import pytest
import tabletop

from tryouts.cli import command, output
from tryouts.study.inquiry import Inquiry
from tryouts.support.progress import report
from tryouts.web import uploads
from tryouts.web.controls import CONTROLS
from tryouts.web.server import Server

FIRST = {"objective": "max", "budget": "1000"}
TARGETS = ["/", "/app.js", "/app.css", "/progress", "/upload", "/team", "/report", "/nothing"]


@pytest.mark.parametrize("query", ["", "token=", "token=wrong", "token=%C3%A9"])
def test_every_request_needs_the_token(query, app):
    statuses = {
        app.send(verb, f"{path}?{query}").status for path in TARGETS for verb in ("GET", "POST")
    }
    assert statuses == {403}
    assert app.send("GET", f"/?{app.query}").status == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.test"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://other.test"},
        {"Origin": "null"},
    ],
)
def test_another_host_or_origin_is_refused_even_with_the_token(headers, app):
    assert app.send("POST", f"/upload?{app.query}", b"x", **headers).status == 403
    assert app.send("POST", f"/upload?{app.query}", b"x", Origin=f"http://{app.host}").status == 200


def test_it_listens_on_loopback_and_lets_the_page_load_nothing_else(app):
    assert app.host.startswith("127.0.0.1:")
    policy = app.send("GET", f"/?{app.query}").headers["content-security-policy"]
    assert policy.startswith("default-src 'none'") and "unsafe" not in policy


def test_no_path_that_a_request_names_is_opened(app, tmp_path):
    (path := tmp_path / "private.csv").write_text("item,value,cost\nunshared,1,1\n")
    replies = [
        app.ask("guess", str(path)),
        app.ask("team", costs=str(path), **FIRST),
        app.ask("team", current=str(path), **FIRST),
        app.ask("guess", app.upload("", name=path)),
    ]
    assert all("error" in reply.json and b"unshared" not in reply.body for reply in replies)
    assert app.send("GET", f"/../routes.py?{app.query}").status == 404


def test_an_upload_is_limited_whether_or_not_it_states_its_size(app, monkeypatch):
    monkeypatch.setattr(uploads, "MOST_BYTES", 100)
    target = f"/upload?{app.query}"
    assert app.send("POST", target, b"x" * 100).status == 200
    assert app.send("POST", target, b"x" * 101).status == 413
    assert app.send("POST", target, iter([b"x" * 60] * 2)).status == 413


@pytest.mark.parametrize(
    "body", ["", "[]", "{", '{"files": [1], "costs": null, "flags": {}}', "[" * 9999]
)
def test_a_malformed_request_is_refused(body, app):
    assert app.send("POST", f"/team?{app.query}", body).status == 400


def test_each_control_is_a_flag_of_select():
    assert {f"--{name}" for name in CONTROLS} <= {
        one.opts[0] for one in command.commands["select"].params
    }


@pytest.mark.parametrize(
    ("table", "flags", "control"),
    [
        ("item,value,cost\na,1,1\na,2,3", {}, "cost-rule"),
        ("item,value,cost\na,DNP,1", {}, "empty"),
        ("item,value,cost\na,1,1", {"budget": "lots"}, "budget"),
        ("item,value,cost\na,1,1", {"objective": "top:0"}, "objective"),
        ("item,value,cost\na,1,1", {"target": "5"}, "target"),
        ("item,value,cost\na,1,1", {"min_size": "2"}, "rules"),
        ("item,value,cost\na,1,1", {"min_size": "1.5"}, "min-size"),
        ("item,value,cost\na,1,1", {"why": "b"}, "why"),
        ("%PDF-1.7", {}, "files"),
    ],
)
def test_an_error_names_its_control_and_no_flag(table, flags, control, app):
    refusal = app.ask("more", app.upload(table), **FIRST | flags).json
    assert refusal["control"] == control
    assert "--" not in refusal["error"]
    assert f'id="error-{control}"' in app.send("GET", f"/?{app.query}").body.decode()


@pytest.mark.parametrize(
    ("rows", "says"),
    [
        ("Ann,£450,7,8\nBo,£45O,6,7\nCy,£300,5,6", '"£45O"'),
        ("Ann,£450,7,8\nAnn,£400,6,7\nCy,£300,5,6", '"Ann"'),
    ],
)
def test_the_guess_does_not_paper_over_a_slip_in_the_costs(rows, says, app):
    assert (
        says in app.ask("guess", app.upload(f"Name,Day rate,Mark 1,Mark 2\n{rows}")).json["error"]
    )


def test_a_change_of_budget_or_rules_reads_and_fits_nothing(app, monkeypatch):
    key = app.upload(tabletop.squad())
    assert app.ask("team", key, objective="sum", budget="30").status == 200
    monkeypatch.delattr("tryouts.tables.reading.load")
    monkeypatch.delattr("tryouts.study.runner.prepare")
    changed = app.ask("team", key, objective="sum", budget="40", quota="position:GK=1")
    assert "1 GK by position" in changed.json["html"]


def test_a_newer_request_stops_an_older_one_whose_team_is_not_kept(app, monkeypatch):
    search, is_searching, budgets = Inquiry.of, threading.Event(), []

    def until_stopped(study, goal, scores):
        budgets.append(goal.budget)
        if len(budgets) == 1:
            report("Searching hard", 1, 4)
            is_searching.set()
            while not study.stop():
                time.sleep(0.01)
        return search(study, goal, scores)

    monkeypatch.setattr(Inquiry, "of", until_stopped)
    with ThreadPoolExecutor() as pool:
        older = pool.submit(app.ask, "team", **FIRST)
        assert is_searching.wait(120)
        progress = app.send("GET", f"/progress?{app.query}").json
        assert app.ask("team", **FIRST).status == 200
    assert progress == {"message": "Searching hard", "done": 1, "total": 4}
    assert (older.result().status, budgets) == (409, [1000, 1000])


def test_progress_is_left_to_the_page(run, monkeypatch):
    monkeypatch.setattr(output, "_LOG_SECONDS", 0)
    monkeypatch.setattr(
        Server, "serve_until_stopped", lambda own: (report("Busy"), own.listener.close())
    )
    done = run("app --no-browser")
    assert (done.status, done.err) == (0, "")


def test_a_port_in_use_is_an_error(run):
    with Server().listener as taken:
        done = run("app --no-browser --port", taken.getsockname()[1])
    assert (done.status, done.code) == (2, "port_in_use")
    assert "--port" in done.err


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process")
def test_the_command_serves_its_file_stops_on_ctrl_c_and_leaves_nothing(
    example, tmp_path, interruptible
):
    (folder := tmp_path / "empty").mkdir()
    arguments = [sys.executable, "-m", "tryouts", "app", example, "--no-browser"]
    options = {"cwd": folder, "env": os.environ | {"TMPDIR": str(folder)}, "text": True}
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, **options) as process:
        try:
            address = process.stdout.readline().split()[-1]
            assert b"trials.csv" in urlopen(address).read()
            assert urlopen(address.replace("/?", "/upload?"), b"x" * (5 << 20)).status == 200
        finally:
            process.send_signal(signal.SIGINT)
    assert (process.returncode, list(folder.iterdir())) == (0, [])
