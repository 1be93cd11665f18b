"""The app's routes, with the requests that its page sent and the keys that the page read."""

import csv
import http.client
import json
import re
import subprocess
import sys
from contextlib import closing
from urllib.parse import urlencode

import pytest

# The means are 7, 6, 4.5 and 2.75.
FOUR = """who,fee,side,r1,r2,r3,r4
ann,5,left,0,0,12,16
bob,4,left,6,6,6,6
cy,3,right,1,3,5,9
dee,2,right,0,2,2,7
"""
NAMED = {"item": ["who"], "value": ["r1", "r2", "r3", "r4"], "cost": ["fee"]}
SUM = NAMED | {"objective": ["sum"], "budget": ["10"]}
ON = ["on"]


class App:
    def __init__(self, port, token):
        self.port, self.token = port, token

    def send(self, path, body=None, headers=None, **query):
        target = f"/{path}?{urlencode({'token': self.token} | query)}"
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=600)) as link:
            link.request("GET" if body is None else "POST", target, body, headers or {})
            reply = link.getresponse()
            return reply.status, reply.read()

    def upload(self, text, name="four.csv"):
        status, body = self.send("upload", text.encode(), name=name)
        assert status == 200
        return json.loads(body)["key"]

    def ask(self, path, key, flags, costs=None, status=200):
        found, body = self.send(path, json.dumps({"files": [key], "costs": costs, "flags": flags}))
        assert found == status, body
        return json.loads(body)

    def items(self, key, flags, costs=None):
        rows = csv.DictReader(self.ask("csv", key, flags, costs)["text"].splitlines())
        return sorted(row["item"] for row in rows)


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    (path := tmp_path_factory.mktemp("app") / "four.csv").write_text(FOUR)
    line = [sys.executable, "-m", "tryouts", "app", str(path), "--no-browser", "--port", "0"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            found = (re.search(r"127\.0\.0\.1:(\d+)/\?token=([\w-]+)", s) for s in server.stdout)
            port, token = next(filter(None, found)).groups()
            yield App(int(port), token)
        finally:
            server.kill()


@pytest.fixture(scope="module")
def four(app):
    return app.upload(FOUR)


def test_the_page_answers_only_its_owner(app):
    assert app.send("")[0] == 200
    assert app.send("", token="wrong")[0] == 403
    assert app.send("upload", b"x", {"Origin": "null"}, name="x.csv")[0] == 403


@pytest.mark.parametrize("path", ["guess", "columns"])
def test_the_table_is_described(path, app, four):
    table = app.ask(path, four, NAMED)
    assert table["header"] == ["who", "fee", "side", "r1", "r2", "r3", "r4"]
    assert table["rows"][0] == ["ann", "5", "left", "0", "0", "12", "16"]
    assert [table["columns"][role] for role in NAMED] == ["who", NAMED["value"], "fee"]
    assert "fee" in table["prices"] and not table.get("error")
    assert all(isinstance(note, str) for note in table["notes"])
    about = table["about"]
    assert (about["candidates"], about["results"]) == (4, 16)
    assert about["ids"] == ["ann", "bob", "cy", "dee"]
    assert about["groups"]["side"] == ["left", "right"]
    assert isinstance(about["direction"], str)
    assert about["step"] > 0 and 0 < about["budget"] <= about["most"]


def test_the_example_is_guessed(app):
    table = app.ask("guess", "example", {})
    assert table["costs"] is None and table["about"]["candidates"] > 1
    assert all(isinstance(values, list) for values in table["flags"].values())


def test_a_team_and_what_follows_it(app, four):
    """Ann, cy and dee make 14.25."""
    asked = SUM | {"why": ["bob"], "alternatives": ["3"]}
    team = app.ask("team", four, asked)
    assert team["budget"] == 10 and "ann" in team["html"]
    assert "bob" in app.ask("more", four, asked)["html"]
    assert "ann" in app.ask("report", four, asked)["text"]
    header, *rows = csv.reader(app.ask("csv", four, SUM)["text"].splitlines())
    assert ",".join(header[:7]) == "item,cost,observations,mean,adjusted_mean,score,adds"
    assert [(row[0], float(row[1])) for row in rows] == [("ann", 5), ("cy", 3), ("dee", 2)]

    status, progress = app.send("progress")
    assert status == 200 and isinstance(json.loads(progress), dict)

    assert team["command"].startswith("tryouts select four.csv ")


@pytest.mark.parametrize(
    ("flags", "items"),
    [
        ({"include": ["bob"], "exclude": ["dee"]}, ["ann", "bob"]),
        ({"max-size": ["2"], "quota": ["side:right=1.."]}, ["ann", "cy"]),
        ({"slot": ["side:right=1", "side:*=1"], "exclude": ["ann"]}, ["bob", "cy"]),
        ({"target": ["7.1"]}, ["cy", "dee"]),
        ({"lower-is-better": ON, "min-size": ["2"]}, ["cy", "dee"]),
        ({"objective": ["top:1"], "budget": ["9"], "clip": ON}, ["ann", "bob"]),
        ({"objective": ["max"], "budget": ["7"], "scenario": ["columns"]}, ["ann", "dee"]),
        ({"cost": [], "unit-cost": ON, "budget": ["1"]}, ["ann"]),
    ],
)
def test_the_controls_of_the_choice(flags, items, app, four):
    given = {name: values for name, values in (SUM | flags).items() if values}
    assert app.items(four, given) == items


def test_the_controls_of_the_table(app):
    key = app.upload(
        "who;day;mark;fee\na;01/02/2024;1,5;4\na;01/02/2024;2,5;4\na;02/02/2024;DNP;9\n"
        "b;01/02/2024;3;2\nc;01/02/2024;8;TBC\n"
    )
    flags = {"item": ["who"], "value": ["mark"], "cost": ["fee"], "cost-rule": ["median"]}
    flags |= {"time": ["day"], "date-order": ["dmy"], "combine": ["sum"], "empty": ["DNP"]}
    flags |= {"decimal": ["comma"], "encoding": ["utf-8"], "only-priced": ON}
    about = app.ask("columns", key, flags)["about"]
    assert (about["ids"], about["results"]) == (["a", "b"], 2)

    key = app.upload("task,big,small\nfee,9,2\nt1,1,0\n")
    flags = {"transpose": ON, "value": ["big", "small"], "cost": ["fee"]}
    assert app.ask("columns", key, flags)["about"]["ids"] == ["big", "small"]

    key = app.upload("who,mark,sd\na,100,1\n")
    flags = {"item": ["who"], "value": ["mark"], "spread": ["sd"], "unit-cost": ON}
    assert app.ask("columns", key, flags)["columns"]["spread"] == "sd"


def test_a_file_of_costs(app):
    marks, fees = app.upload("who,mark\na,5\nb,3\n"), app.upload("who,fee\na,9\nb,2\n", "fees.csv")
    assert app.items(marks, SUM | {"value": ["mark"], "budget": ["4"]}, fees) == ["b"]


@pytest.mark.parametrize(
    ("flags", "control"),
    [
        ({"budget": ["lots"]}, "budget"),
        ({"objective": ["top:0"]}, "objective"),
        ({"target": ["99"]}, "target"),
        ({"min-size": ["4"]}, "rules"),
        ({"why": ["zed"]}, "why"),
    ],
)
def test_a_refusal_names_its_control(flags, control, app, four):
    refusal = app.ask("more", four, SUM | flags, status=400)
    assert refusal["control"] == control and isinstance(refusal["error"], str)


def test_a_refused_table_is_still_shown(app):
    key = app.upload("who,mark,fee\na,DNP,1\nb,2,1\n")
    table = app.ask("columns", key, NAMED | {"value": ["mark"]})
    assert table["control"] == "empty" and isinstance(table["error"], str)
    assert table["header"] == ["who", "mark", "fee"]
    assert app.ask("team", "no-such-key", SUM, status=400)["control"] == "files"
