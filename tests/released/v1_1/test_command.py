"""The new flags, JSON keys and CSV columns. Columns are taken by position, as `cut` would."""

import json
from pathlib import Path

import pytest
from pytest import approx

WRITTEN = Path(__file__).parent / "written"
# The means are 7, 6, 4.5 and 2.75.
FOUR = """who,fee,r1,r2,r3,r4
ann,5,0,0,12,16
bob,4,6,6,6,6
cy,3,1,3,5,9
dee,2,0,2,2,7
"""
# For 15, a G and an F are at best =Di and Zoë, with 82 points, and next Ada and Ed, with 81.
PLAYERS = """name,pos,owned,salary,points
Ada,G,45,9,50
Zoë,G,40,8,44
Cy,G,10,5,27
=Di,F,15,7,38
Ed,F,20,6,31
"""
OF_FOUR = "four.csv --item who --value 'r*' --cost fee"
OF_PLAYERS = "players.csv --item name --value points --cost salary --objective sum"
MEMBER = ["item", "cost", "observations", "mean", "adjusted_mean", "score", "adds"]


@pytest.fixture(autouse=True)
def tables(shell):
    shell.write("four.csv", FOUR)
    shell.write("players.csv", PLAYERS)


def assert_holds(found, **expected):
    """More keys may have come since."""
    assert {key: found[key] for key in expected} == expected


def numbers(cells):
    return approx([float(cell) for cell in cells], rel=1e-4)


READING = (
    "--item-from file --transpose --only-priced --time t --date-order dmy --combine sum "
    "--spread s --empty DNP"
)
CHOOSING = (
    "--lower-is-better --half-life 2 --predictor p --min-size 1 --limit c=1 --slot c:g "
    "--together a b --apart a b --current f --max-changes 1"
)
FROM_1_0 = (
    "--budget 1 --objective sum --clip --item i --value v --cost c --costs f --unit-cost "
    "--cost-rule mean --sheet s --encoding utf-8 --decimal point --scenario s --weight w "
    "--missing zero --method exact --estimator exact --shrinkage off --time-limit 1 --seed 1 "
    "--include a --exclude b --max-size 1 --quota c=1 --report r --format csv"
)


@pytest.mark.parametrize(
    "line",
    [
        f"select {READING} {CHOOSING} --target 1 --alternatives 1 --differ 1 --exposure 1 --why a",
        f"backtest {READING} {CHOOSING} {FROM_1_0} --target 1",
        f"frontier {READING} {CHOOSING}",
        f"scores {READING} --lower-is-better --half-life 2",
        f"evaluate {READING} --lower-is-better --half-life 2 --slot c:g",
        f"plan {READING}",
        "stream --details",
        "app --port 0 --no-browser",
    ],
    ids=lambda line: line.split()[0],
)
def test_every_new_flag_is_known(line, shell):
    """An unknown flag is refused even beside --help, which spares the work."""
    assert shell.call(f"{line} --help").returncode == 0


def test_an_unknown_flag_is_refused_beside_help(shell):
    assert shell.call("select --no-such-flag --help").returncode == 2


def test_a_target_and_its_questions_as_json(shell):
    """With `max`, ann and cy are worth 9.25 for 8, and ann and bob 10 for 9."""
    team = shell.json(
        f"select {OF_FOUR} --objective max --shrinkage off --target 9 --budget 12 "
        "--alternatives 1 --differ 1 --exposure 1 --why bob"
    )
    assert_holds(team, items=["ann", "cy"], cost=8, budget=12, value=approx(9.25), target=9)
    assert_holds(team, least_cost=approx(8, rel=1e-4), optimal=True, bound=None)
    assert_holds(team, lower_is_better=False, joins=None, leaves=None, gain=None)
    assert_holds(team["members"][0], item="ann", slot=None, attributes={})
    (other,), (why,) = team["alternatives"], team["why"]
    assert_holds(other, items=["ann", "bob"], joins=["bob"], leaves=["cy"], gain=approx(0.75))
    assert_holds(why, item="bob", joins=["bob"], leaves=["cy"])
    assert why["team"]["cost"] == 9 and why.keys() >= {"loss", "break_even", "warnings"}


def test_questions_as_csv(shell):
    header, *rows = shell.csv(
        f"select {OF_FOUR} --objective sum --shrinkage off --budget 10 --alternatives 1 --why cy"
    )
    assert header[:15] == [
        *MEMBER,
        *("answer", "team_cost", "team_value", "team_bound", "loss", "joins", "leaves"),
        "break_even",
    ]
    assert [row[7] for row in rows] == ["best"] * 3 + ["alternative 1"] * 3 + ["why cy"] * 2
    assert [row[0] for row in rows] == ["ann", "cy", "dee", "bob", "cy", "dee", "ann", "bob"]
    assert numbers(rows[3][8:12]) == [9, 13.25, 13.25, 14.25 - 13.25]
    assert [json.loads(cell) for cell in rows[-1][12:14]] == [["bob"], ["cy", "dee"]]
    assert float(rows[-1][14]) == approx(4)  # At that cost, bob, cy and dee still beat 13.


def test_a_lineup_as_csv_from_a_csv_that_the_release_wrote(shell):
    """The file holds =Di and Zoë. Ada, of its alternative, would do better but is new."""
    (shell.folder / "team.csv").write_bytes((WRITTEN / "team.csv").read_bytes())
    header, zoe, di = shell.csv(
        f"select {OF_PLAYERS} --shrinkage off --budget 17 --slot pos:G --slot pos:F --min-size 2 "
        "--limit owned=..60 --current team.csv --max-changes 0"
    )
    assert header[:10] == [*MEMBER, "slot", "pos", "owned"]
    assert [zoe[0], *zoe[7:10]] == ["Zoë", "pos:G", "G", "40"]
    assert [di[0], *di[7:10]] == ["'=Di", "pos:F", "F", "15"]


def test_changes_to_a_json_that_the_release_wrote(shell):
    """The file holds =Di and Zoë. Ada may not join Zoë, so she takes her place."""
    (shell.folder / "team.json").write_bytes((WRITTEN / "team.json").read_bytes())
    team = shell.json(
        f"select {OF_PLAYERS} --shrinkage off --budget 17 --current team.json --max-changes 1 "
        "--apart Ada Zoë --together Cy Ed --details"
    )
    assert_holds(team, items=["=Di", "Ada"], joins=["Ada"], leaves=["Zoë"], gain=approx(50 - 44))
    assert_holds(team, alternatives=None, why=None, forecast=None, bound=approx(88, rel=1e-4))


def test_time_and_predictors(shell):
    shell.write(
        "t.csv",
        "who,day,mark,fee,minutes\na,01/02/2024,1,9,5\na,01/02/2024,2,9,5\na,02/02/2024,9,2,7\n"
        "a,03/02/2024,DNP,3,0\nb,01/02/2024,50,TBC,9\n",
    )
    team = shell.json(
        "select t.csv --item who --value mark --cost fee --time day --date-order dmy --half-life 1 "
        "--combine sum --empty DNP --only-priced --predictor minutes --budget 3 --objective sum "
        "--shrinkage off"
    )
    assert_holds(team, items=["a"], cost=3, value=approx(((1 + 2) / 2 + 9) / (1 / 2 + 1)))
    assert_holds(team["columns"], time="day", predictors=["minutes"])
    assert team["warnings"] and all(isinstance(note, str) for note in team["warnings"])


def test_a_frontier_where_lower_is_better(shell):
    shell.write("t.csv", "task,slow,fast\nfee,1,2\nt1,5,1\nt2,5,7\n")
    header, one, both = shell.csv(
        "frontier t.csv --transpose --value slow --value fast --cost fee "
        "--objective max --lower-is-better --shrinkage off --budget 1 --budget 3"
    )
    assert ",".join(header[:9]) == "budget,cost,value,upper_bound,optimal,items,joins,leaves,bound"
    assert numbers([one[2], one[8], both[2], both[8]]) == [5, 5, (1 + 5) / 2, 3]
    assert one[3] == both[3] == ""


STEADY = "who,fee,r1,r2,r3,r4\na,3,0.9,0.9,0.9,0.9\nb,2,0.6,0.6,0.6,0.6\n"
BACKTEST = "backtest t.csv --item who --value 'r*' --cost fee --objective sum --shrinkage off"


def test_a_backtest_as_json(shell):
    shell.write("t.csv", STEADY)
    found = shell.json(f"{BACKTEST} --budget 5")
    assert_holds(found, split="halves", objective="sum", lower_is_better=False)
    assert_holds(found["rows"][0], method="auto", promised=approx(1.5), delivered=approx(1.5))
    assert found["rows"][0]["error"] == approx(0, abs=1e-9) and found["cuts"] > 1
    assert isinstance(found["summary"], list) and isinstance(found["warnings"], list)


def test_a_backtest_as_csv(shell):
    shell.write("t.csv", STEADY)
    header, own, raw = shell.csv(f"{BACKTEST} --target 80% --time columns --half-life inf")
    assert header[:4] == ["method", "promised", "delivered", "error"]
    assert (own[0], raw[0]) == ("auto", "raw means")
    assert numbers(own[1:3]) == [0.9, 0.9]
