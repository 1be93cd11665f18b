"""A suggested command runs and gives what was meant. The library's errors name keywords."""

import io
import pickle
import shlex
from pathlib import Path

import pytest
from said import noted, refused

import tryouts

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
SALARIES = "--value AvgPointsPerGame --cost Salary"
SEASON = "--item player --value points --cost price --time gameweek"
MEANT = {
    "basketball/season_2016-17.csv": "--item player --value points --cost salary --time date",
    "crowd/workers.csv": "--item worker --value correct",
    "football/raw_2016-17_gw37.csv": "--item name --value total_points --cost value",
    "football/season_2022-23.csv": SEASON,
    "football/season_2024-25.csv": SEASON,
    "lineups/dk-nba-salaries.csv": f"--item Name {SALARIES}",
    "lineups/dk-nba-showdown-salaries.csv": f"--item 'Name + ID' {SALARIES}",
    "lineups/fd-nba-salaries.csv": "--item Nickname --value FPPG --cost Salary",
    "models/runs.csv": (
        "--item model --value solved --cost cost_usd --scenario task --cost-rule mean"
    ),
    "qa/travel_answers.csv": "--item user --value up",
    "solvers/maxsat_wpms_2016.csv": "--item solver --value solved --scenario instance",
    "solvers/mip_2016.arff": "--item algorithm --value PAR10 --scenario instance_id",
}
TABLES = sorted(path for path in DATA.glob("*/*") if path.suffix in (".csv", ".arff"))
TABLES = [path for path in TABLES if path.parent.name != "published"]  # They hold no candidates.


def offered(run, path, *given):
    """The flags that the command adds, once the whole line that it offers has been run."""
    start = ["scores", str(path), "--budget", "20000", "--objective", "sum", *given]
    command = run(start).offers[0]
    assert run(command).status == 0
    return shlex.join(command[len(start) :])


@pytest.mark.parametrize("path", TABLES, ids=lambda path: path.name)
def test_on_public_data(run, path):
    meant = MEANT.get(path.relative_to(DATA).as_posix(), "--item solver --scenario columns")
    assert offered(run, path) == meant


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (
            "Position,Name,Salary,FPPG\nPG,Ada,5,3\nSG,Bo,4,2\n",
            "--item Name --value FPPG --cost Salary",
        ),
        (
            "task_id,engine,passed,cost\nt1,a,1,2\nt2,a,0,3\nt1,b,1,1\nt2,b,1,1\n",
            "--item engine --value passed --scenario task_id --cost-rule mean",
        ),
        ("week,worker_id,rating\n1,7,4\n2,7,5\n1,8,3\n", "--item worker_id --value rating"),
        ("task,ana,ben\nt1,71,30\nt2,75,95\n", "--transpose"),
        ("task,ana,ben\ncost,$0.6,$0.2\nt1,1,0\nt2,0,1\n", "--transpose"),
        (
            "Name,Salary,Fpts,StdDev\na,5,30,1\nb,5,27,15\n",
            "--item Name --value Fpts --cost Salary --spread StdDev",
        ),
    ],
)
def test_on_other_tables(run, tmp_path, text, meant):
    (path := tmp_path / "table.csv").write_text(text)
    assert offered(run, path) == meant


def shortlist(tmp_path, name, *cells):
    """Three people's marks, beside one more column."""
    rows = [f"{who},{50 + at},{at + 5},{9 - at},{cells[at]}" for at, who in enumerate("ABC")]
    text = "\n".join([f"Candidate,Salary,Phone screen,Interview,{name}", *rows])
    (path := tmp_path / "shortlist.csv").write_text(text)
    return path


ALL, NAMED = "--value '*'", "--value 'Phone screen' --value Interview"


@pytest.mark.parametrize(
    ("column", "meant"),
    [
        (("Notes", "referral", "", "3 months notice"), ALL),
        (("Notes", "referral", "call back", "5"), ALL),
        (("Remarks", "", "", "2nd choice but keen"), ALL),
        (("Available", "2026-01-05", "2026-02-01", "1 March 2026"), ALL),
        (("Contact", "020 7946 0958", "+44 20 7946 0011", ""), ALL),
        (("Can start in", "3 months", "1 week", "now"), NAMED),
        (("Years of experience", "3", "12", "7"), NAMED),
        (("Age", "31", "45", "28"), NAMED),
        (("Phone", "7700900123", "7700900124", "7700900125"), NAMED),
        (("SD", "1.5", "2.5", "0.5"), NAMED),
    ],
    ids=lambda given: given[0] if isinstance(given, tuple) else "",
)
def test_what_stands_beside_the_marks_is_not_taken_for_one(run, tmp_path, column, meant):
    path = shortlist(tmp_path, *column)
    flags = offered(run, path)
    assert flags == f"--item Candidate {meant} --cost Salary"
    start = f"select {path} --budget 60 --objective sum --format json"
    done = run(start, shlex.split(flags))
    assert done.json["columns"]["value"] == ["Phone screen", "Interview"]
    name = f'"{column[0]}"'
    # The refusal lists every column once, and then again those that its offer leaves out.
    is_named = noted(done.json, "unread_columns", name) or run(start).err.count(name) > 1
    assert is_named or not column[1].replace(".", "").isdigit()


def tracker(tmp_path, last):
    (path := tmp_path / "tracker.csv").write_text(
        f"Ref,Candidate,Years exp.,Notice (weeks),Salary,Screen,Case study,{last},Average,Desk\n"
        "1041,Ana,12,8,50,6,7,8,7,301\n1042,Ben,9,4,40,-,5,9,7,214\n1043,Cai,4,12,45,9,6,6,7,118\n"
    )
    return path


@pytest.mark.parametrize("last", ["Values", "Panel", "Panel score"])
def test_a_sheet_of_marks_gives_them_all(run, tmp_path, last):
    marks = shlex.join(["--value", "Screen", "--value", "Case study", "--value", last])
    meant = f"--item Candidate {marks} --cost Salary --empty -"
    assert offered(run, tracker(tmp_path, last)) == meant


def test_marks_beside_a_column_called_values_get_a_note(tmp_path):
    found = tryouts.read(tracker(tmp_path, "Values"), item="Candidate", cost="Salary")
    team = tryouts.select(found, budget=100, objective="sum")
    assert noted(team, "unread_columns", ': "Screen", "Case study".')


def test_a_first_remark_may_come_far_down(run, tmp_path):
    rows = "".join(
        f"c{at},5,{at % 9},{at % 9 + at % 2},{'keen' * (at == 1500)}\n" for at in range(1600)
    )
    (path := tmp_path / "long.csv").write_text(f"Candidate,Salary,Essay,Interview,Notes\n{rows}")
    assert offered(run, path) == "--item Candidate --value Essay --value Interview --cost Salary"


def test_a_column_of_marks_with_placeholders_in_it_is_never_dropped(run, tmp_path):
    flags = offered(run, shortlist(tmp_path, "Essay", "7", "absent", "absent"))
    assert flags == f"--item Candidate {ALL} --cost Salary --empty absent"


def test_nor_is_one_with_a_slip(run, tmp_path):
    start = f"select {shortlist(tmp_path, 'Essay', '7', '8 pts', '9')} --budget 60 --objective sum"
    done = run(run(start).offers[0])
    assert (done.status, done.code) == (2, "not_a_number")
    assert all(fact in done.err for fact in ('"8 pts"', "--empty", "--value"))


@pytest.mark.parametrize("cell", ["7 pts", "7/10", "7 out of 10", "<1"])
def test_a_pattern_refuses_a_result_that_is_written_with_more(tmp_path, cell):
    with refused("not_a_number", f'"{cell}"', kind=tryouts.DataError):
        tryouts.read(
            shortlist(tmp_path, "Essay", "", cell, ""), item="Candidate", cost="Salary", value="*"
        )


def test_the_library_names_keywords_and_the_command_flags(run, tmp_path):
    text = "item,value,cost\na,1,2\na,1,3\n"
    with refused("varying_cost", "cost_rule=", kind=tryouts.DataError) as caught:
        tryouts.read(io.StringIO(text))
    assert "--" not in str(pickle.loads(pickle.dumps(caught.value)))
    (path := tmp_path / "table.csv").write_text(text)
    done = run(f"select {path} --budget 3 --objective sum")
    assert done.code == "varying_cost"
    assert "--cost-rule" in done.err
