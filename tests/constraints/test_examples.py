"""Each kind of rule on a small table whose answer can be seen by eye, through the command."""

import pytest
from said import noted, refused

import tryouts

PLAYERS = """item,pos,load,cost,value
ada,G/F,45,5,50
bob,G,40,5,45
cy,F,10,5,20
di,C,5,3,25
ed,C,5,2,3
"""


@pytest.fixture
def select(run, tmp_path):
    def invoke(options, *, table=PLAYERS, shape="json"):
        (tmp_path / "table.csv").write_text(table)
        objective = "" if "--objective" in options else "--objective sum"
        return run("select", tmp_path / "table.csv", options, objective, "--format", shape)

    return invoke


@pytest.mark.parametrize(
    ("options", "items"),
    [
        ("--budget 10 --min-size 3", "ada di ed"),
        ("--budget 10 --limit load=..50", "ada di"),
        ("--budget 15 --limit LOAD=15", "cy di"),
        ("--budget 11 --max-size 2 --limit cost=..7", "ada ed"),
        ("--budget 9 --limit cost=7..7", "ada ed"),
        ("--budget 13 --slot pos:G --slot pos:F --slot pos:C", "ada bob di"),
        ("--budget 99 --slot pos:C=2 --slot pos:F/G", "ada di ed"),
        ("--budget 99 --slot pos:*=2", "ada bob"),
        ("--budget 12 --slot pos:C --slot pos:C@0 --slot pos:G", "ada di ed"),
        ("--budget 10 --together ada cy --together bob ed", "bob di ed"),
        ("--budget 10 --apart ada bob", "ada di ed"),
        ("--budget 99 --objective max", "ada"),
        ("--budget 99 --objective min", "ed"),
        ("--budget 99 --objective top:2 --lower-is-better", "cy ed"),
        ("--budget 99 --lower-is-better --min-size 3", "cy di ed"),
    ],
)
def test_the_team(options, items, select):
    team = select(options).json
    assert team["items"] == items.split()
    assert team["optimal"]


def test_members_show_their_slots_and_the_columns_that_rules_name(select):
    team = select("--budget 13 --slot pos:G --slot pos:F@1.5 --slot pos:C=1 --limit load=..99").json
    assert team["value"] == 1.5 * 50 + 45 + 25
    assert [member["slot"] for member in team["members"]] == ["pos:F", "pos:G", "pos:C"]
    assert team["members"][0]["attributes"] == {"pos": "G/F", "load": "45"}
    assert [team["members"][0][key] for key in ("mean", "adds")] == [50, 75]


def test_csv_adds_the_slot_and_those_columns_last(select):
    header, row = select("--budget 5 --slot pos:G --forecast", shape="csv").out.splitlines()
    assert header.endswith("adds,pick_rate,slot,pos")
    assert row.endswith("pos:G,G/F")


@pytest.mark.parametrize("shape", ["lines", "csv", "json"])
def test_changes_from_a_current_team(shape, select, tmp_path):
    today = "--budget 12 --include cy --include ed --include bob"
    text = "bob\r\ncy\r\n\r\ned\r\n" if shape == "lines" else select(today, shape=shape).out
    (tmp_path / "today").write_text(text, encoding="utf-16" if shape == "lines" else "utf-8")
    team = select(f"--budget 12 --current {tmp_path / 'today'} --max-changes 1").json
    assert (team["joins"], team["leaves"], team["gain"]) == (["ada"], ["cy"], 30)


def test_a_current_team_with_other_columns_is_refused(select, tmp_path):
    (tmp_path / "today").write_text("name,pos\nada,G\n")
    assert select(f"--budget 10 --current {tmp_path / 'today'}").code == "bad_id_list"


def test_a_current_member_who_is_gone_has_left(select, tmp_path):
    (tmp_path / "today").write_text("ada\nzoe\n")
    team = select(f"--budget 10 --current {tmp_path / 'today'} --max-changes 0").json
    assert (team["items"], team["leaves"], team["gain"]) == (["ada"], ["zoe"], 0)
    assert noted(team, "members_gone", '"zoe"')


@pytest.mark.parametrize(("typed", "spelt"), [("Gross", "Groß"), ("zoe", "Zoë"), ("ADA", "ada")])
def test_a_misspelt_current_member_does_not_use_up_a_change(typed, spelt):
    candidates = tryouts.Candidates([[1], [2], [3]], costs=[1, 1, 1], ids=[spelt, "bob", "cy"])
    options = {"budget": 2, "objective": "sum", "max_changes": 1}
    with refused("unknown_id", repr(typed), repr(spelt), kind=tryouts.OptionError):
        tryouts.select(candidates, current=[typed, "bob"], **options)
    # Beside the right spelling, it can only be someone else.
    assert typed in tryouts.select(candidates, current=[typed, spelt], **options).leaves


@pytest.mark.parametrize(
    ("options", "code", "fact"),
    [
        ("--budget 10 --quota pos:G=1", "quota_on_lists", "--slot pos:F"),
        ("--budget 10 --quota load=..60", "quota_on_numbers", "--limit load="),
        ("--budget 10 --quota pos:GK=0", "idle_quota", "GK"),
        ("--budget 10 --slot pos:C", "fits_no_slot", "3 candidates"),
        ("--budget 10 --slot pos:C/Z", "absent_slot_group", '"Z"'),
        ("--budget 3 --budget 10", "repeated_flag", '"10"'),
        ("--budget 10 --objective max --method tsg", "idle_members", '"bob"'),
        ("--budget 10 --objective max --method celf", "idle_members", '"bob"'),
    ],
)
def test_notes(options, code, fact, select):
    assert noted(select(options).json, code, fact)


def test_a_dear_member_who_adds_almost_nothing_is_pointed_out(select):
    team = select("--budget 90", table="item,cost,value\na,10,1000\nb,80,1\n").json
    assert team["items"] == ["a", "b"]
    assert noted(team, "poor_buy", "80 of the 90", '"b"')


def test_excluding_someone_with_no_result_is_noted(select):
    team = select("--budget 5 --exclude flo", table=PLAYERS + "flo,G,1,1,\n").json
    assert noted(team, "idle_exclusion", '"flo"')


def test_negated_times_are_pointed_to_min(select):
    team = select("--budget 1 --objective max", table="item,cost,value\na,1,-3\nb,1,-9\n").json
    assert noted(team, "nothing_positive", "--lower-is-better")


@pytest.mark.parametrize(
    ("cells", "limit"),
    [
        pytest.param(["0.1", "0.2", "0.25"], "..0.3", id="exact decimals"),
        pytest.param(['"0,1"', '"0,2"', '"0,25"'], "..0,3", id="decimal commas"),
        pytest.param(["10%", "20%", "25%"], "..30%", id="percentages"),
        pytest.param(['"$1,000"', '"$2,000"', '"$2,500"'], "..3,000", id="money"),
        pytest.param(["-1", "-2", "-2.5"], "-3..", id="below zero"),
    ],
)
def test_a_limit_reads_numbers_as_the_table_spells_them(cells, limit, select):
    rows = [
        f"{name},1,{value},{cell}" for name, value, cell in zip("abc", "223", cells, strict=True)
    ]
    table = "\n".join(["item,cost,value,x", *rows])
    assert select(f"--budget 9 --limit x={limit}", table=table).json["items"] == ["a", "b"]


@pytest.mark.parametrize(
    ("options", "code", "fact"),
    [
        ("--slot pos", "bad_rule", "COL:GROUPS"),
        ("--slot pos:G=0", "bad_value", "got 0"),
        ("--slot pos:G@-1", "bad_rule", '"pos:G@-1"'),
        ("--slot pos:GK", "unknown_group", '"C", "F", "G"'),
        ("--slot pos:G@2 --objective max", "unsupported", "sum"),
        ("--limit load", "bad_rule", "COL="),
        ("--limit load=1...2", "bad_rule", "COL="),
        ("--limit load=a..", "bad_amount", '"a"'),
        ("--limit load<=5", "bad_rule", "COL="),
        ("--limit load=..60%", "mixed_units", "load=..60%"),
        ("--limit value=..60", "unknown_attribute", "results"),
        ("--quota cost=..60", "unknown_attribute", "limit"),
        ("--limit load=5..1", "bad_rule", "load=5..1"),
        ("--limit pos=..1", "not_a_number", '"pos" of "'),
        ("--together ada ada", "bad_rule", "--together"),
        ("--apart ada bobb", "unknown_id", '"bob"'),
        ("--max-changes 1", "missing_setting", "--current"),
        ("--lower-is-better", "missing_setting", "--min-size"),
        ("--lower-is-better --objective sqrt", "unsupported", "max, top:R and sum"),
        ("--min-size 1 --method tsg", "unsupported", "auto or exact"),
    ],
)
def test_refusals(options, code, fact, select):
    done = select(f"--budget 10 {options}")
    assert (done.status, done.code) == (2, code)
    assert fact in done.err


@pytest.mark.parametrize(
    ("options", "rules"),
    [
        ("--slot pos:C=3 --slot pos:G", "slot pos:C=3"),
        ("--slot pos:G=2 --slot pos:C --max-size 9", "slot pos:G=2; slot pos:C; budget 10"),
        ("--slot pos:G --slot pos:C --min-size 3", "slot pos:G; slot pos:C; min size 3"),
        ("--slot pos:C --include ada --apart di ed", 'include "ada"; slot pos:C'),
        ("--limit load=45 --max-size 1 --exclude ada", 'exclude "ada"; max size 1; limit load=45'),
        ("--slot pos:C=2 --exclude ed", 'exclude "ed"; slot pos:C=2'),
    ],
)
def test_a_conflict_names_just_the_rules_that_collide(options, rules, select):
    done = select(f"--budget 10 {options}")
    assert (done.status, done.code) == (2, "conflicting_rules")
    assert f": {rules}." in done.err


def test_an_empty_cell_under_a_limit_is_refused_unless_its_owner_is_excluded(select):
    table = PLAYERS + "flo,G,,1,9\n"
    done = select("--budget 5 --limit load=..9", table=table)
    assert done.code == "empty_cell" and '"load" of "flo"' in done.err
    assert select("--budget 5 --limit load=..9 --exclude flo", table=table).json["items"] == ["di"]
