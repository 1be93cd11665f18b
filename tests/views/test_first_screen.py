import re

import pytest
import tabletop
from said import codes, noted, refused

import tryouts
from tryouts.cli import command
from tryouts.results.units import Money, Notation
from tryouts.settings.situations import SITUATIONS

HIRING = "--item Designer --value Mark --cost Fee --budget 1000 --objective max"
SQUAD = "--budget 45 --objective sum --quota position:GK=1 --quota position:DEF=3 --quota club=..2"


@pytest.fixture
def select(run, tmp_path):
    def on(table, *options):
        (tmp_path / "t.csv").write_text(table)
        done = run("select", tmp_path / "t.csv", *options)
        assert done.status == 0, done.err
        return done

    return on


def places(text, *parts):
    return [text.index(part) for part in parts]


def test_the_decision_comes_first_then_how_sure_then_the_swaps(select):
    out, value = select(tabletop.hiring(), HIRING).out, 88.1
    assert out.startswith("Pick bold-finn, bold-gia, bold-hal, steady-dev, for $980 ")
    order = places(out, f"Expected best Mark: {value}.", "$260", "Proved best", "swap in", "-$20")
    assert order == sorted(order)


@pytest.mark.parametrize(
    ("flags", "shown"), [("", False), ("--details", True), ("--method tsg", True)]
)
def test_scores_and_theorems_are_shown_only_where_they_matter(flags, shown, select):
    out = select(tabletop.hiring(), HIRING, flags).out
    assert ("score" in out, out.count("Theorem")) == (shown, shown)
    assert ("Shrinkage" in out) == (flags == "--details")


class TestResultsThatMoveTogether:
    OPTIONS = "--budget 1 --objective max"

    def test_the_warning_is_first_with_the_real_score_and_no_proof(self, select):
        done = select(tabletop.portfolio(), self.OPTIONS)
        first, second, *_ = done.out.splitlines()
        assert first.startswith("Warning: ") and "--scenario task" in first
        assert "really scores 80%" in second
        assert "Proved" not in done.out
        assert "move together" not in done.err

    @pytest.mark.parametrize("flags", ["", "--on-disk"])
    def test_json_loses_nothing(self, flags, select):
        team = select(tabletop.portfolio(), self.OPTIONS, flags, "--format json").json
        assert team["value"] > 0.98 and team["optimal"]
        assert codes(team)[:2] == ["results_move_together", "worth_on_shared_tasks"]
        assert noted(team, "worth_on_shared_tasks", "80%")

    def test_a_forecast_says_that_it_is_too_good(self, select):
        forecast = select(tabletop.portfolio(), self.OPTIONS, "--forecast --format json").json[
            "forecast"
        ]
        assert "results_move_together" in codes(forecast)

    def test_negative_results_count_where_lower_is_better(self, select):
        table = tabletop.portfolio().replace(",1,", ",-3,")
        assert "really scores -2.4," in select(table, "--budget 1 --objective min").out

    def test_with_the_tasks_named_the_figure_is_a_share_of_them(self, select):
        out = select(tabletop.portfolio(), self.OPTIONS, "--scenario task --shrinkage off").out
        assert out.startswith("Pick large, for 0.267 ")
        assert "Expected share of tasks covered: 80%." in out

    def test_the_real_score_is_that_of_evaluate_on_public_data(self, shared):
        columns = {"item": "model", "value": "solved", "cost": "cost_usd", "cost_rule": "mean"}
        path = shared / "data" / "models" / "runs.csv"
        team = tryouts.select(tryouts.read(path, **columns), budget=1, objective="max")
        paired = tryouts.read(path, scenario="task", **columns)
        real = tryouts.evaluate(paired, team.items, objective="max")
        assert f"really scores {real:.1%}" in str(team).splitlines()[1]


def test_a_squad_shows_its_rules_locks_and_columns(select):
    out = select(tabletop.squad(), SQUAD, ["--include", "Player Number2"]).out
    assert "Rules: 1 GK, 3 DEF by position; at most 2 from each club." in out
    assert "Locked in: Player Number2." in out
    positions = re.findall(r"Number\d+ +(GK|DEF|MID) +Club \d", out)
    assert positions[:5] == ["GK", "DEF", "DEF", "DEF", "MID"]
    assert "best averages" not in out  # That team would break the rules.
    assert max(map(len, out.splitlines())) <= 100


def test_only_the_first_choice_is_proved_best(example):
    team = tryouts.select(example, budget=500, objective="max")
    assert "Best of the remaining teams" in str(team.alternatives(1)[0])
    assert "Best with novice-jo" in str(team.why("novice-jo").team)


def test_why_names_the_lock_that_decides(example):
    team = tryouts.select(
        example, budget=500, objective="max", include=["novice-jo"], exclude=["bold-gia"]
    )
    assert str(team.why("bold-gia")).startswith("bold-gia was dropped")
    assert str(team.why("novice-jo")).startswith("novice-jo is locked in")


@pytest.mark.usefixtures("few_resamples")
def test_a_locked_member_has_no_pick_rate(run, example):
    out = run("select", example, "--budget 500 --objective max --include novice-jo --forecast").out
    assert re.search(r"novice-jo .* locked$", out, re.MULTILINE)


def test_a_share_is_no_target_for_marks(run, example):
    done = run("select", example, "--objective max --target 80%")
    assert (done.status, done.code) == (2, "bad_amount")
    assert "--target" in done.err and "80%" in done.err


def test_results_in_percent_or_money_keep_their_sign(select):
    options = "--budget 2 --objective sum"
    assert "total result: 12.5%." in select("item,value,cost\na,5%,1\nb,7.5%,1", options).out
    assert "total result: €1,250." in select("item,value,cost\na,€500,1\nb,€750,1", options).out


@pytest.mark.parametrize(
    ("scale", "values", "shown"),
    [
        (Notation(), [14.04, 3.786, None], ["14.0", "3.8", ""]),
        (Notation(), [123456.7, -0.2], ["123,457", "0"]),
        (Notation(), [0.000191, 0.00006], ["0.000191", "0.000060"]),
        (Notation(), [1e100], ["1e+100"]),
        (Notation(is_percent=True), [0.8024, 0.07], ["80.2%", "7.0%"]),
        (Notation(is_percent=True), [0.9997], ["99.97%"]),
        (Notation(is_percent=True), [0.9996, 1], ["99.96%", "100.00%"]),
        (Notation(is_percent=True), [0.9999996], [">99.999%"]),
        (Notation(), [1000.21, 1000.44], ["1,000.2", "1,000.4"]),
        (Money("$"), [5.5, 12, -0.25], ["$5.50", "$12.00", "-$0.25"]),
        (Money("GBP"), [26000.0], ["GBP 26,000"]),
        (Money(), [0.2803831, 0.02807631], ["0.280", "0.028"]),
    ],
)
def test_figures_line_up_and_are_rounded_to_what_matters(scale, values, shown):
    assert scale.column(values) == shown


def test_a_limit_is_never_rounded_to_the_wrong_side():
    assert Money().at_most(0.66666) == "0.666"
    assert Notation().beside(100.004, 100.001) == "100.004"


@pytest.mark.parametrize("name", command.commands)
def test_help_lists_every_option_once(name, run):
    out = run(name, "--help").out
    for option in command.commands[name].params:
        if (flag := option.opts[0]).startswith("--"):
            assert len(re.findall(rf"^  {flag}\s", out, re.MULTILINE)) == 1, flag


def test_help_starts_with_an_example_and_the_usual_options(run):
    order = places(run("select --help").out, "Example:", "  --budget", "Rules", "  --seed")
    assert order == sorted(order)


def test_every_objective_has_its_situation_and_is_in_the_docstring():
    with refused("bad_value", kind=tryouts.OptionError) as caught:
        tryouts.select(tryouts.Candidates([[1]], [1]), budget=1, objective="?")
    known = re.search("one of (.*); got", str(caught.value))[1].split(", ")
    assert {one.spec for one in SITUATIONS} == set(known)
    assert all(f'"{spec}"' in tryouts.select.__doc__ for spec in known)


def test_a_small_change_does_not_read_as_none():
    assert Notation().column([-0.0012, -1.713], signed=True) == ["-0.001", "-1.713"]
    assert Notation().column([-1e-12, 0.0, 1.713], signed=True) == ["0.00", "0.00", "+1.71"]


def test_the_swaps_for_a_target_still_reach_it(select):
    table = "item,value,cost\na,9,2\nb,8,3\nc,1,1\n"
    shown = select(table, "--target 8 --objective sum --max-size 1").out
    swaps = shown.partition("swaps that still reach the target")[2].splitlines()
    assert [line.split() for line in swaps[4:]] == [["b", "a", "+1", "-1"]]


def test_the_swaps_include_the_next_best_where_many_others_look_nearer(select):
    """The x's are the best buys left, and too dear to fit beside anyone."""
    table = "item,value,cost\na,10,5\nb,10,5\nc,6,5\n" + "".join(f"x{n},13,7\n" for n in range(6))
    swaps = select(table, "--budget 10 --objective sum").out.partition("swap in")[2].splitlines()
    first, *_, change = swaps[2].split()
    assert (first, float(change)) == ("c", -4)


@pytest.mark.parametrize(("flags", "says_why"), [("", True), ("--shrinkage off", False)])
def test_the_reason_is_given_where_luck_is_not_allowed_for(flags, says_why, select):
    shown = select("item,value\na,9\na,7\nb,8\n", "--budget 1 --objective sum", flags).out
    assert "face value" in shown
    assert ("luck: it needs 5 candidates" in shown) == says_why


def test_the_chart_marks_everyone_whom_a_swap_brings_in(tmp_path):
    values, costs = {"a": [10], "b": [4], "c": [4]}, {"a": 4, "b": 2, "c": 2}
    team = tryouts.select(tryouts.read(values, costs=costs), budget=4, objective="sum")
    team.report(tmp_path / "team.html")
    page = (tmp_path / "team.html").read_text("utf-8")
    assert sorted(re.findall(r'<circle class="near"[^>]*><title>(\w)<', page)) == ["b", "c"]


def test_a_swap_says_who_is_in_the_current_team(run, tmp_path):
    (table := tmp_path / "table.csv").write_text("item,value\na,9\nb,8\nc,7\nd,1\n")
    (squad := tmp_path / "squad.txt").write_text("a\nc\n")
    shown = run(f"select {table} --budget 2 --objective sum --current {squad}").out
    assert "c (keep)" in shown and "d (keep)" not in shown


@pytest.mark.parametrize(
    ("heading", "shown"),
    [("Fee (£)", "£5"), ("Fee [€]", "€5"), ("Fee $", "$5"), ("Fee (£m)", "5"), ("Fee (*)", "5")],
)
def test_costs_take_the_currency_sign_of_their_heading(heading, shown, tmp_path):
    (tmp_path / "fees.csv").write_text(f"item,value,{heading}\nada,3,5\nbob,2,5\n", "utf-8")
    candidates = tryouts.read(tmp_path / "fees.csv", cost=heading)
    assert f"for {shown} of a budget" in str(tryouts.select(candidates, budget=6, objective="sum"))
