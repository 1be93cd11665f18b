"""Readings are proposed from a table's shape, whatever its headings are."""

import io
import json

import numpy as np
import pytest
from known import drawing, judging
from said import codes, noted, refused
from sweeps import seeds, size

import tryouts
from tryouts.settings import spelling

EACH = range(size(40, quick=6))


@pytest.mark.parametrize(
    ("style", "least"), [("real", 0.9), ("foreign", 0.75), ("meaningless", 0.75)]
)
def test_drawn_tables_are_mostly_read_rightly(style, least):
    """The benchmark has the rates. These few tables leave room for chance."""
    found = [judging.of_seed(shape, style, seed) for shape in drawing.SHAPES for seed in EACH]
    assert np.mean([one[:1] == [True] for one in found]) >= least
    assert np.mean(list(map(any, found))) >= 0.95
    assert np.mean([one == [False] for one in found]) <= 0.02
    assert max(map(len, found)) <= 3


def test_the_judge_can_tell_a_wrong_reading():
    drawn = drawing.Drawn({}, {"a": [1], "b": [2]}, [{"a": 5, "b": 6}])
    for cost, is_right in (("y", True), ("z", False)):
        table = io.StringIO("w,x,y,z\na,1,5,6\nb,2,6,5\n")
        assert judging.is_right(table, {"item": "w", "value": "x", "cost": cost}, drawn) == is_right


def text_of(header, rows):
    return "\n".join(",".join(map(str, row)) for row in [header, *rows]) + "\n"


@pytest.fixture
def first(run, tmp_path):
    """The answer to the first command on offer."""

    def follow(source, flags):
        if isinstance(source, str):
            (path := tmp_path / "table.csv").write_text(source, encoding="utf-8")
            source = path
        asked = run("select", source, flags, "--shrinkage off --format json")
        assert asked.code == "unclear_columns"
        return run(asked.offers[0]).json

    return follow


def headings(*languages):
    """Each as it is given, and then meaningless."""
    listed = [one.split(",") for one in languages]
    return pytest.mark.parametrize(
        "header",
        [*listed, [f"z{letter}q" for letter in "bcdfghjkl"[: len(listed[0])]]],
        ids=" ".join,
    )


@headings("km,depot,zone,demand", "matka,varasto,alue,kysyntä")
def test_distances_with_a_demand_for_each_place(first, header):
    rng = np.random.default_rng(0)
    far, demand = rng.integers(2, 30, (4, 9)), rng.integers(101, 700, 9)
    rows = [
        (far[s, t], f"Depot_{'ABCD'[s]}", f"0{3200 + t}.02", demand[t])
        for s in range(4)
        for t in range(9)
    ]
    best = min(
        np.average(far[[a, b]].min(axis=0), weights=demand) for a in range(4) for b in range(a)
    )
    assert first(text_of(header, rows), "--objective min --budget 2")["value"] == pytest.approx(
        best
    )


@headings("Bug,Check1,Check2,Check3,Check4", "Błąd,Próba1,Próba2,Próba3,Próba4")
def test_a_kill_matrix_has_its_candidates_in_columns(first, header):
    kills = ["1000", "1100", "0100", "0010", "0010", "0011", "1010", "0001", "1000", "0000"]
    team = first(
        text_of(header, [(f"B{at}", *row) for at, row in enumerate(kills)]),
        "--objective max --budget 2",
    )
    assert (set(team["items"]), team["value"]) == ({header[1], header[3]}, pytest.approx(0.7))


@headings("uid,cost,engine,caseIdx,success", "tunnus,kulu,malli,nro,onnistui")
def test_the_rows_of_a_log_are_no_candidates(first, tmp_path, header):
    solved = {"lark": "110000101100", "tern": "001100100010", "swift": "111101111100"}
    prices, rows = {"lark": 0.01, "tern": 0.02, "swift": 0.09}, []
    for name, own in solved.items():
        for at, one in enumerate(own):
            cells = (f"r{len(rows):03}k", prices[name], {"id": name}, at, one == "1")
            rows.append(dict(zip(header, cells, strict=True)))
    (path := tmp_path / "log.json").write_text(json.dumps({"run": "r1", "out": {"results": rows}}))
    team = first(path, "--objective max --budget 0.04")
    assert (team["items"], team["value"]) == (["lark", "tern"], pytest.approx(8 / 12))


def test_two_measures_are_not_averaged(first):
    rows = [
        ("A", 800, 350, 120),
        ("B", 280, 140, 600),
        ("C", 750, 300, 70),
        ("D", 200, 210, 700),
        ("E", 650, 200, 80),
    ]
    text = text_of(["Scheme", "Payback", "Cost Year 1", "Hours Year 1"], rows)
    assert first(text, "--objective sum --budget 700")["value"] == 800 + 650 + 280


@headings("heat_id,rider_id,points", "erä,ajaja,pisteet")
def test_a_file_for_each_round(first, tmp_path, header):
    points = {
        "ana": [9, 21, 14, 12],
        "bo": [15, 3, 8, 6],
        "cy": [27, 25, 18, 30],
        "di": [2, 7, 19, 4],
        "ed": [5, 9, 1, 13],
    }
    for at in range(4):
        rows = [(f"2030_0{at + 1}", name, own[at]) for name, own in points.items()]
        (tmp_path / f"heat{at + 1}.csv").write_text(text_of(header, rows), encoding="utf-8")
    team = first(tmp_path, "--objective sum --budget 2")
    assert (team["items"], team["value"]) == (["ana", "cy"], 14 + 25)


@headings("Name,Durchgang,Wertung", "Nimi,Kierros,Pisteet", "Zawodnik,Runda,Wynik")
def test_the_round_is_no_result(first, header):
    rng = np.random.default_rng(1)
    rows = [
        (name, at + 1, round(rng.uniform(8, 19), 1))
        for name in ("Ada", "Bo", "Cy", "Di", "Ed", "Flo")
        for at in range(4)
    ]
    assert (
        first(text_of(header, rows), "--objective sum --budget 2")["columns"]["value"] == header[2]
    )


@headings("Name,Fee,Days a week,Ira,Jo,Kit,Lou", "Imię,Stawka,Dni,Ola,Jan,Ewa,Lech")
def test_the_days_that_one_can_work_are_no_mark(first, header):
    rng = np.random.default_rng(2)
    rows = [
        (
            f"{given} {family}",
            5 * rng.integers(60, 100),
            rng.integers(1, 6),
            *(merit + rng.integers(-1, 2, 4)),
        )
        for given in ("Al", "Bo", "Cy", "Di", "Ed")
        for family, merit in zip(("Fox", "Gil", "Ho", "Ito"), rng.integers(4, 10, 4), strict=True)
    ]
    columns = first(text_of(header, rows), "--objective sum --budget 900")["columns"]
    assert (columns["value"], columns["cost"]) == (header[3:], header[1])


def survey(header):
    rng = np.random.default_rng(3)
    likes, weights = (rng.random((14, 4)) < 0.35).astype(int), rng.uniform(0.5, 1.6, 14).round(2)
    rows = [
        (who, weight, *own)
        for who, weight, own in zip(rng.permutation(900)[:14] + 100, weights, likes, strict=True)
    ]
    best = max(
        np.average(likes[:, [a, b]].max(axis=1), weights=weights)
        for a in range(4)
        for b in range(a)
    )
    return text_of(header, rows), best


@headings("resp,wt,Lime,Date,Yuzu,Kiwi")
@pytest.mark.parametrize("given", ["", "--transpose", "--transpose --weight {}"])
def test_a_respondents_number_is_no_candidate(first, header, given):
    text, best = survey(header)
    team = first(text, f"--objective max --budget 2 {given.format(header[1])}")
    assert team["value"] == pytest.approx(best)


def test_a_column_on_another_scale_than_the_marks_gets_a_warning():
    rows = [(f"t{at}", 5 + at % 4, 4 + at % 5, 6 + at % 3, 900 + 37 * at) for at in range(12)]
    found = tryouts.read(
        io.StringIO(text_of(["task", "a", "b", "c", "words"], rows)), transpose=True
    )
    assert noted(found, "unlike_results", '"words"', "value=")


def test_numbered_headings_are_no_series_if_the_ids_are_among_them():
    rows = [(f"c{at}", 300 + 45 * at, 5 + at % 4, 4 + at % 5, 6 + at % 3) for at in range(12)]
    found = tryouts.read(io.StringIO(text_of([f"V{at}" for at in range(1, 6)], rows)), item="V1")
    assert noted(found, "unlike_results", '"V2"')


def test_a_price_that_rises_is_taken_at_its_latest(first):
    rows = [
        (f"P{who}", f"2026-0{at + 1}-15", (3 * who + 5 * at) % 9, 200 + 10 * who + 100 * (at == 3))
        for who in range(6)
        for at in range(4)
    ]
    team = first(text_of(["Kuka", "Päivä", "Arvo", "Taksa"], rows), "--objective sum --budget 305")
    assert (team["items"], team["cost"]) == (["P0"], 300)


def test_each_reading_is_a_sentence_and_a_command(run, tmp_path):
    rows = [(name, at * 7 % 10 + 0.5, at * 3 % 10 + 20.5) for at, name in enumerate("ABCDEF")]
    (path := tmp_path / "t.csv").write_text(text_of(["who", "x", "y"], rows))
    done = run("select", path, "--objective sum --budget 50")
    lines = [line for line in done.err.splitlines()[1:] if line]
    assert 2 <= len(done.offers) <= 3 and len(lines) == 2 * len(done.offers)
    for sentence, offer in zip(lines[::2], done.offers, strict=True):
        columns = run(offer, "--format json").json["columns"]
        assert all(f'"{columns[role]}"' in sentence for role in ("item", "value"))


@pytest.mark.parametrize(
    "text", ["who,town\nAda,Hull\nBo,York\nCy,Bath\n", "x\n1.5\n2.5\n", "a,b\n"]
)
def test_nothing_is_offered_where_nothing_is_plausible(text):
    with refused("missing_column", kind=tryouts.DataError) as caught:
        tryouts.read(io.StringIO(text))
    assert caught.value.offers == ()


def test_a_heading_with_a_line_break_can_be_typed(first):
    team = first(
        '"Full\nname","Trial\nscore","Day\nrate"\nAda,7,300\nBo,9,350\n',
        "--objective sum --budget 400",
    )
    assert team["items"] == ["Bo"]


@pytest.mark.parametrize(
    ("word", "quoted"),
    [
        ("Day rate", '"Day rate"'),
        ("*", '"*"'),
        ('5" disk', '"5"" disk"'),
        (r"C:\t.csv", r"C:\t.csv"),
        ("a b\\", r'"a b\\"'),
    ],
)
def test_on_windows_commands_have_double_quotes(word, quoted, monkeypatch):
    monkeypatch.setattr(spelling, "_is_windows", lambda: True)
    assert spelling.command_line(["tryouts", word]) == f"tryouts {quoted}"


class TestRowsOfLabels:
    TEXT = 'Id,Q1,Q2,Q3\nResponse,Buy lime?,Buy yuzu?,Buy kiwi?\n"{a:0}","{a:1}","{a:2}","{a:3}"\n'
    ROWS = "R1,1,0,0\nR2,0,1,0\nR3,1,0,1\nR4,0,0,0\nR5,0,1,0\n"

    def test_they_are_passed_over(self):
        found = tryouts.read(io.StringIO(self.TEXT + self.ROWS), transpose=True)
        assert tryouts.select(found, budget=2, objective="max", shrinkage="off").value == 0.8
        assert noted(found, "label_rows", "2 rows", "line 2")

    def test_the_others_keep_their_places(self):
        with refused("not_a_number", "line 9"):
            tryouts.read(io.StringIO(self.TEXT + self.ROWS * 1 + "R6,0,1,x1\n"), transpose=True)

    @pytest.mark.parametrize("cells", ["ill,ill", "7 pts,8 pts", "absent,tbc"])
    def test_a_candidate_with_words_is_none(self, cells):
        with refused("not_a_number"):
            tryouts.read(io.StringIO(f"item,m1,m2\na,{cells}\nb,1,2\nc,3,4\n"))


CELLS = [
    "",
    "1",
    "0",
    "2.5",
    "7",
    "x",
    "a;b",
    "NA",
    "-",
    "$4",
    "2024-01-02",
    "Ada",
    "pass",
    "1e300",
    "-3",
]
NAMES = [
    "item",
    "value",
    "cost",
    "Name",
    "task",
    "score",
    "Total",
    "a",
    "b",
    "t1",
    "t2",
    "",
    "week",
]
GIVEN = [
    {},
    {},
    {},
    {"transpose": True},
    {"hits": True},
    {"item": "a"},
    {"value": "*"},
    {"scenario": "task"},
    {"time": "week"},
    {"words": {"x": 1}},
    {"unit_cost": True},
    {"scenario": "task", "missing": 3},
]


@pytest.mark.parametrize("seed", seeds(size(12, quick=3)))
def test_any_table_is_read_or_refused_and_so_is_every_offer(seed):
    rng, outcomes = np.random.default_rng(seed), set()

    def attempt(text, given):
        try:
            outcomes.update(codes(tryouts.read(io.StringIO(text), **given)) or ["read"])
        except tryouts.TryoutsError as error:
            outcomes.add(error.code)
            return error.offers
        return ()

    for _ in range(40):
        header = rng.choice(NAMES, rng.integers(1, 6), replace=False)
        pools = [rng.choice(CELLS, rng.integers(1, 5)) for _ in header]
        rows = [[rng.choice(pool) for pool in pools] for _ in range(rng.integers(9))]
        text, given = text_of(header, rows), GIVEN[rng.integers(len(GIVEN))]
        for offer in attempt(text, given):
            attempt(text, given | dict(offer.settings.values))
    assert "unclear_columns" in outcomes and len(outcomes) > 3


@pytest.mark.parametrize("pair", [("sim", "não"), ("●", "○"), ("gelöst", "ungelöst")])
def test_a_grid_of_two_words(first, pair):
    ticks = [(at % 3 == 0, at % 4 == 1, at % 6 == 0, at % 5 == 0) for at in range(24)]
    rows = [(at + 1, *(pair[not one] for one in row)) for at, row in enumerate(ticks)]
    team = first(
        text_of(["Nr", "Lime", "Yuzu", "Kiwi", "Sloe"], rows), "--objective max --budget 2"
    )
    assert (team["items"], team["value"]) == (["Lime", "Yuzu"], pytest.approx(0.5))


def test_a_denial_is_the_failure_however_common(first):
    rows = [
        (who, f"T{at}", "ei ratkaistu" if at > skill else "ratkaistu")
        for skill, who in enumerate(["Aino", "Eero", "Saku"])
        for at in range(8)
    ]
    team = first(text_of(["Kuka", "Koe", "Tulos"], rows), "--objective sum --budget 1")
    assert (team["items"], team["value"]) == (["Saku"], pytest.approx(3 / 8))


def test_a_blank_column_stays_in_its_series(first):
    covers = {"Hawk": (1, 2, 5), "Wren": (2, 3), "Kite": (4, 6, 7)}
    rows = [(who, 9, *(1 if at in own else "" for at in range(8))) for who, own in covers.items()]
    text = text_of(["Sensor", "Price", *(f"Zone {at}" for at in range(8))], rows)
    assert first(text, "--objective max --budget 18")["value"] == pytest.approx(6 / 8)


def test_the_best_of_each_row_is_no_candidate(first):
    marks = [[40 + (7 * row + 11 * at * at) % 23 + row for at in range(4)] for row in range(40)]
    rows = [(f"q{at}", *own, max(own)) for at, own in enumerate(marks)]
    text = text_of(["question", "hawk", "wren", "kite", "lark", "oracle"], rows)
    assert "oracle" not in first(text, "--objective max --budget 1")["items"]
    assert noted(tryouts.read(io.StringIO(text), transpose=True), "unlike_results", "oracle")


def test_a_blank_mark_needs_no_word_for_it():
    with pytest.raises(tryouts.DataError) as caught:
        tryouts.read(io.StringIO("Name,Test 1,Test 2,Test 3\nAl,7,,8\nBo,5,6,5\nCy,9,8,9\n"))
    assert caught.value.offers[0].settings.values == {"item": "Name"}
