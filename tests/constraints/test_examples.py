"""Each kind of rule on a small table whose answer can be seen by eye, through the command."""

import pytest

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
    assert "one on each line" in select(f"--budget 10 --current {tmp_path / 'today'}").err


def test_a_current_member_who_is_gone_has_left(select, tmp_path):
    (tmp_path / "today").write_text("ada\nzoe\n")
    team = select(f"--budget 10 --current {tmp_path / 'today'} --max-changes 0").json
    assert (team["items"], team["leaves"], team["gain"]) == (["ada"], ["zoe"], 0)
    assert '"zoe"' in team["warnings"][0]


@pytest.mark.parametrize(("typed", "spelt"), [("Gross", "Groß"), ("zoe", "Zoë"), ("ADA", "ada")])
def test_a_misspelt_current_member_does_not_use_up_a_change(typed, spelt):
    candidates = tryouts.Candidates([[1], [2], [3]], costs=[1, 1, 1], ids=[spelt, "bob", "cy"])
    options = {"budget": 2, "objective": "sum", "max_changes": 1}
    with pytest.raises(tryouts.OptionError, match=f"got '{typed}' for '{spelt}'"):
        tryouts.select(candidates, current=[typed, "bob"], **options)
    # Beside the right spelling, it can only be someone else.
    assert typed in tryouts.select(candidates, current=[typed, spelt], **options).leaves


@pytest.mark.parametrize(
    ("options", "note"),
    [
        ("--budget 10 --quota pos:G=1", "--slot 'pos:F'"),
        ("--budget 10 --quota load=..60", "--limit 'load="),
        ("--budget 10 --quota pos:GK=0", "leaves no one out"),
        ("--budget 10 --slot pos:C", "fitting no slot: 3 candidates"),
        ("--budget 10 --slot pos:C/Z", 'names "Z"'),
        ("--budget 3 --budget 10", 'The last was used: "10"'),
        ("--budget 10 --objective max --method tsg", "worth as much without"),
        ("--budget 10 --objective max --method celf", "worth as much without"),
    ],
)
def test_notes(options, note, select):
    assert note in " ".join(select(options).json["warnings"])


def test_a_dear_member_who_adds_almost_nothing_is_pointed_out(select):
    team = select("--budget 90", table="item,cost,value\na,10,1000\nb,80,1\n").json
    assert team["items"] == ["a", "b"]
    assert team["warnings"][0].startswith('80 of the 90 spent goes to "b"')


def test_excluding_someone_with_no_result_is_noted(select):
    team = select("--budget 5 --exclude flo", table=PLAYERS + "flo,G,1,1,\n").json
    assert 'Excluded, and left out in any case: "flo".' in team["warnings"]


def test_negated_times_are_pointed_to_min(select):
    team = select("--budget 1 --objective max", table="item,cost,value\na,1,-3\nb,1,-9\n").json
    assert any("--lower-is-better" in note for note in team["warnings"])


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
    ("options", "words"),
    [
        ("--slot pos", "A slot is COL:GROUPS"),
        ("--slot pos:G=0", "1 or more"),
        ("--slot pos:G@-1", "weight must be a number"),
        ("--slot pos:GK", '"C", "F", "G"'),
        ("--slot pos:G@2 --objective max", "needs the objective sum"),
        ("--limit load", "A limit is COL="),
        ("--limit load=1...2", "A limit is COL="),
        ("--limit load=a..", "must be an amount"),
        ("--limit load<=5", "A limit is COL="),
        ("--limit load=..60%", "Drop the %"),
        ("--limit value=..60", "holds the results"),
        ("--quota cost=..60", "use a limit"),
        ("--limit load=5..1", "low end"),
        ("--limit pos=..1", '"pos" of "'),
        ("--together ada ada", "different ids"),
        ("--apart ada bobb", 'Did you mean "bob"'),
        ("--max-changes 1", "current"),
        ("--lower-is-better", "sets the team's size"),
        ("--lower-is-better --objective sqrt", "only for max, top:R and sum"),
        ("--min-size 1 --method tsg", "Use auto or exact"),
        ("--slot pos:C=3 --slot pos:G", "the rule: slot pos:C=3."),
        (
            "--slot pos:G=2 --slot pos:C --max-size 9",
            "together: slot pos:G=2; slot pos:C; budget 10.",
        ),
        ("--slot pos:G --slot pos:C --min-size 3", "together: slot pos:G; slot pos:C; min size 3."),
        ("--slot pos:C --include ada --apart di ed", 'together: include "ada"; slot pos:C.'),
        ("--limit load=45 --max-size 1 --exclude ada", 'exclude "ada"; max size 1; limit'),
        ("--slot pos:C=2 --exclude ed", 'together: exclude "ed"; slot pos:C=2.'),
    ],
)
def test_refusals(options, words, select):
    status, _, err = select(f"--budget 10 {options}")
    assert status == 2
    assert words in err


def test_an_empty_cell_under_a_limit_is_refused_unless_its_owner_is_excluded(select):
    table = PLAYERS + "flo,G,,1,9\n"
    assert '"load" of "flo" is empty' in select("--budget 5 --limit load=..9", table=table).err
    assert select("--budget 5 --limit load=..9 --exclude flo", table=table).json["items"] == ["di"]
