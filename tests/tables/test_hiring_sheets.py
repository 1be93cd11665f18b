"""Sheets as an office keeps them: whatever stands around the marks, the suggestion takes those."""

import csv
import io

import numpy as np
import pytest
from known.sheets import TINY, sheet
from said import codes, noted, notes_of, refused
from sweeps import size

import tryouts


@pytest.mark.parametrize("seed", range(size(30, quick=10)))
def test_the_suggestion_takes_every_mark_and_nothing_else(run, tmp_path, seed):
    rows, marks = sheet(seed)
    with (path := tmp_path / "sheet.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    first = run(f"scores {path} --budget 900 --objective sum --format json")
    done = run(first.offers[0])
    assert done.status == 0, (rows[0], done.err)
    assert done.json["columns"]["value"] == marks, ", ".join(rows[0])


def suggested(run, tmp_path, text):
    (path := tmp_path / "sheet.csv").write_text(text, encoding="utf-8")
    first = run(f"scores {path} --budget 900 --objective sum --format json")
    return run(first.offers[0]).json["columns"]


@pytest.mark.parametrize("names", ["First name,Surname", "Forename,Last name", "first,last"])
def test_a_name_in_two_columns_is_one_id(run, tmp_path, names):
    rows = "Al,Ng,07700 1,90,7,5,9\nAl,Ho,07700 2,80,9,8,4\nBo,Ng,07700 3,70,6,9,8\n"
    columns = suggested(run, tmp_path, f"{names},Phone,Day rate,Knife,Pastry,Grill\n{rows}")
    assert columns["item"] == names.replace(",", " / ")
    assert columns["value"] == ["Knife", "Pastry", "Grill"]


def test_neither_a_phone_nor_a_rate_is_taken(run, tmp_path):
    columns = suggested(
        run,
        tmp_path,
        "Phone,Cook,Pay,Knife,Pastry,Grill,Covers/hr\n"
        "+44 (0)1,Al,£90/day,17,15,19,34\n+44 (0)2,Bo,£80/day,19,18,14,18\n",
    )
    assert (columns["item"], columns["cost"]) == ("Cook", "Pay")
    assert columns["value"] == ["Knife", "Pastry", "Grill"]


@pytest.mark.parametrize(("text", "item", "cost"), TINY, ids=lambda one: str(one).split("\n")[0])
def test_who_is_hired_and_at_what_price(run, tmp_path, text, item, cost):
    (path := tmp_path / "sheet.csv").write_text(text, encoding="utf-8")
    offers = run(f"scores {path} --budget 900 --objective sum --format json").offers
    found = [(one["item"], one["cost"]) for one in (run(offer).json["columns"] for offer in offers)]
    # In three rows, nothing tells a photographer with two properties from a group of two.
    assert (item, cost) in found[: 2 if item == "Photographer" else 1]


class TestAColumnForEachPerson:
    TEXT = ",Al,Bo\nWeekly cost,900,600\nCan do weekends,yes,No\nTrial 1,8,5\nTrial 2,9,7\n"

    def test_the_suggestion_turns_the_sheet(self, run, tmp_path):
        columns = suggested(run, tmp_path, self.TEXT)
        assert (columns["value"], columns["cost"]) == (["Al", "Bo"], "Weekly cost")

    def test_so_it_does_whatever_the_marks_are_called(self, run, tmp_path):
        text = "Skill,Al,Bo\nPay,$900,$600\nLatte art,8,5\nSpeed,9,7\n"
        assert suggested(run, tmp_path, text)["cost"] == "Pay"

    def test_a_row_of_prices_is_not_taken_for_marks(self):
        with refused("unclear_columns", kind=tryouts.DataError) as caught:
            tryouts.read(io.StringIO(self.TEXT), transpose=True)
        assert caught.value.offers[0].settings.values == {"cost": "Weekly cost"}

    @pytest.mark.parametrize("total", ["", "Total,17,12\n"])
    def test_nor_is_a_row_of_yes_and_no(self, total):
        found = tryouts.read(io.StringIO(self.TEXT + total), transpose=True, cost="Weekly cost")
        assert [found.observations(item).tolist() for item in found.ids] == [[8, 9], [5, 7]]
        assert noted(found, "yes_no_rows", '"Can do weekends"', "the stream, line 3")

    def test_yes_and_no_are_results_where_there_are_no_marks(self):
        text = "task,Al,Bo\ncost,9,6\nfix_price_bug,yes,no\nt2,1,0\n"
        found = tryouts.read(io.StringIO(text), transpose=True)
        assert found.observations("Al").tolist() == [1, 1]

    @pytest.mark.parametrize("last", ["Total", "Solved"])
    def test_a_count_of_solved_tasks_is_no_mark(self, last):
        text = f"task,Al,Bo\ncost,9,6\nt1,yes,no\nt2,yes,yes\n{last},2,1\n"
        found = tryouts.read(io.StringIO(text), transpose=True)
        assert found.observations("Al").tolist().count(1) == 2

    def test_marks_may_have_decimal_commas(self):
        text = "task;Al;Bo\nDrives;yes;no\nt1;7,5;8,5\n"
        assert tryouts.read(io.StringIO(text), transpose=True).observations("Al").tolist() == [7.5]

    @pytest.mark.parametrize("marks", ["7,5,9", "absent,absent,absent", ",,"])
    def test_a_person_called_price_turns_nothing(self, marks, run, tmp_path):
        text = f"Name,Essay,Typing,Oral\nTom Price,{marks}\nAl Ng,9,8,4\nBo Li,6,9,8\n"
        assert suggested(run, tmp_path, text)["item"] == "Name"


def priced(*costs):
    rows = "".join(f"c{at},1,{cost}\n" for at, cost in enumerate(costs))
    return io.StringIO(f"item,value,cost\n{rows}")


def test_a_price_may_name_its_unit():
    costs = ["£130/day", "£95.50 per day", "120 a Day", "£1k / d", "110"]
    assert tryouts.read(priced(*costs)).costs.tolist() == [130, 95.5, 120, 1000, 110]


def test_a_dash_may_stand_for_no_small_change():
    assert tryouts.read(priced('"40,000/-"', '"1,20,000 /-"')).costs.tolist() == [40_000, 120_000]
    assert tryouts.read(priced('"900,- €"', '"12,50 €"')).costs.tolist() == [900, 12.5]
    assert tryouts.read(priced('"1.250,-"', '"950,-"')).costs.tolist() == [1250, 950]
    assert tryouts.read(priced('"40,000/-"')).costs.tolist() == [40_000]
    with refused("not_a_number", '"500/- 600"', kind=tryouts.DataError):
        tryouts.read(priced("500/- 600"))


@pytest.mark.parametrize(
    ("cost", "budget", "read_as"),
    [
        ("900,50", "4.000", 4000),
        ("900,50", "4.500", 4500),
        ("900,50", "4.125", None),
        ("900,50", "4.5", 4.5),
        ("900,50", "0.250", 0.25),
        ("900", "R$ 7.000", 7000),
        ("900", "7.000", None),
        ("900", "1.200,-", 1200),
        ("900.50", "7.500", 7.5),
        ("900.50", "7.000 €", 7),
    ],
)
def test_a_budget_may_group_thousands_as_the_costs_do(cost, budget, read_as, run, tmp_path):
    (path := tmp_path / "t.csv").write_text(priced(f'"{cost}"').read())
    done = run(["select", str(path), "--objective", "sum", "--format", "json", "--budget", budget])
    if read_as:
        assert done.json["budget"] == read_as
    else:
        assert done.code == "bad_amount"
        assert f'"{budget}"' in done.err and "--decimal" in done.err


@pytest.mark.parametrize("total", ["", "Total,3,2\n"])
def test_one_error_names_the_faults_of_both_results_and_costs(total):
    with refused(
        "not_a_number",
        "the stream, line 2",
        '"7/10"',
        'line 3, column "cost": "3-4"',
        kind=tryouts.DataError,
    ):
        tryouts.read(io.StringIO(f"item,value,cost\na,7/10,2\nb,3,3-4\n{total}"))


@pytest.mark.parametrize(
    ("quota", "warns"), [("role=1..", 1), ("role:Cook=1", 1), ("role:bar=1", 0)]
)
def test_a_quota_warns_of_a_group_in_two_spellings(quota, warns):
    found = tryouts.read(io.StringIO("item,value,role\na,1,Cook\nb,2,cook\nc,3,bar\n"))
    team = tryouts.select(found, budget=3, objective="sum", quotas=[quota])
    assert codes(team).count("similar_groups") == warns
    assert noted(team, "similar_groups", '"Cook", "cook"') == bool(warns)


def test_so_does_the_refusal_that_the_two_spellings_cause():
    found = tryouts.read(io.StringIO("item,value,role\na,1,Cook\nb,2,cook\nc,3,bar\n"))
    with refused("conflicting_rules", '"role"', '"Cook", "cook"', kind=tryouts.RuleError):
        tryouts.select(found, budget=2, objective="sum", quotas=["role=1.."])


class TestALostDecimalPoint:
    def outliers(self, values, **options):
        rows = "".join(f"c{at % 7},{at},{value}\n" for at, value in enumerate(values))
        found = tryouts.read(io.StringIO(f"item,week,value\n{rows}"), **options)
        return [text for code, text in notes_of(found) if code == "outliers"]

    @pytest.mark.parametrize("time", [None, "week"])
    def test_it_is_named(self, time):
        (note,) = self.outliers([65, 75, *[5, 6, 7.5, 9] * 6], time=time)
        assert all(fact in note for fact in (" 9,", '65 for "c0"', '75 for "c1"'))

    def test_rare_successes_are_none(self):
        assert not self.outliers([100, *[0] * 30])
        assert not self.outliers([100, 9, *[1] * 30])

    def test_a_long_tail_seldom_looks_like_one(self):
        rng = np.random.default_rng(0)
        assert sum(bool(self.outliers(rng.lognormal(size=40))) for _ in range(100)) <= 1


def test_a_date_for_each_person_says_little_of_form():
    rows = "".join(f"c{at},{at},{at % 4},{at % 5}\n" for at in range(12))
    text = f"item,day,m1,m2\n{rows}c0,5,9,9\nc0,11,9,9\nx,,,\n"
    team = tryouts.select(tryouts.read(io.StringIO(text), time="day"), budget=3, objective="sum")
    assert "decay" not in codes(team)
    assert noted(team, "undated_rows", " 1 row")


@pytest.mark.parametrize(("combine", "notes"), [(None, 1), ("sum", 0)])
def test_two_matches_in_one_week_get_a_note(combine, notes):
    text = "item,week,value\na,1,2\na,1,3\na,2,4\nb,1,5\n"
    found = tryouts.read(io.StringIO(text), time="week", combine=combine)
    assert codes(found).count("repeated_times") == notes
    assert noted(found, "repeated_times", " 1 case") == bool(notes)


@pytest.mark.parametrize("total", ["", "Total,9,9\n"])
def test_two_decimal_marks_hide_no_other_fault(total):
    text = f'item,value,cost\na,8.5,2\nb,"7,5",TBC\nc,late,3\n{total}'
    with refused("not_a_number", '"late"', '"8.5"', '"7,5"', '"TBC"', kind=tryouts.DataError):
        tryouts.read(io.StringIO(text))


def test_a_table_whose_totals_cannot_be_checked_is_refused():
    text = "task,a,b\ncost,€2,€3\nt1,$5,$6\nTotal,$5,$6\n"
    with refused("mixed_units", '"$5"', "€", kind=tryouts.DataError):
        tryouts.read(io.StringIO(text), transpose=True)


class TestTwoRowsOfOneName:
    OTHERS = "Ng,Al,5,1,2\nHo,Bo,5,3,4\nLi,Cy,5,5,6\n"

    def read(self, second, rows):
        return tryouts.read(io.StringIO(f"item,{second},cost,m1,m2\n{self.OTHERS}{rows}"))

    def test_they_get_a_note(self):
        found = self.read("Remark", "Ng,Di,5,7,8\n")
        assert codes(found) == ["namesakes"]
        assert noted(found, "namesakes", '"Ng"')
        assert not noted(found, "namesakes", "item=")

    def test_the_note_offers_a_first_name(self):
        found = self.read("Vorname", "Ng,Di,5,7,8\n")
        assert codes(found) == ["namesakes"]
        assert noted(found, "namesakes", 'item=["item", "Vorname"]')

    def test_so_does_the_error_for_two_costs(self):
        with refused("varying_cost", '"Ng"', "namesakes", kind=tryouts.DataError):
            self.read("Remark", "Ng,Di,6,7,8\n")

    def test_nothing_is_said_where_most_have_several(self):
        assert not self.read("Remark", self.OTHERS).notes


def test_prices_for_two_units_are_refused(run, tmp_path):
    with refused("mixed_units", "line 3", '"£20/hr"', "day", kind=tryouts.DataError):
        tryouts.read(priced("£130/day", "£20/hr"))
    paths = [tmp_path / "a.csv", tmp_path / "b.csv"]
    for path, cost in zip(paths, ["£130/day", "£20/hr"], strict=True):
        path.write_text(f"item,value,cost\n{path.stem},1,{cost}\n", encoding="utf-8")
    with refused("mixed_units", "day", "hour", kind=tryouts.DataError):
        tryouts.read(paths)
    assert run("select", paths[0], "--objective sum --budget £200/day").status == 0
    done = run("select", paths[0], "--objective sum --budget £900/week")
    assert done.code == "bad_amount"
    assert "day" in done.err and "£900/week" in done.err


def test_a_result_may_not_name_a_unit():
    with refused("not_a_number", '"7/day"', kind=tryouts.DataError):
        tryouts.read(io.StringIO("item,value\na,7/day\n"))


def test_a_column_with_a_slip_is_named_among_those_left_out(tmp_path):
    (path := tmp_path / "t.csv").write_text(
        "item,week 1,week 2,final\na,1,2,3\nb,2,3,absent\nc,4,1,2\n"
    )
    assert noted(tryouts.read(path), "unread_columns", '"final"')


def test_one_error_lists_each_cell_that_is_no_number(tmp_path):
    (path := tmp_path / "t.csv").write_text("item,value\na,7/10\nb,3\nc,absent\nd,absent\n")
    with refused("not_a_number", '"7/10"', '"absent"', "line 4", kind=tryouts.DataError) as caught:
        tryouts.read(path)
    assert str(caught.value).count('"absent"') == 1
