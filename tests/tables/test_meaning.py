"""Gaps, hits and words; what is said back; and no proof for a table whose meaning is in doubt."""

import io
from itertools import combinations

import numpy as np
import polars as pl
import pytest
from said import codes, noted, refused
from sweeps import seeds

import tryouts

LEAKS = (
    "scenario,item,value,cost,odds\nl1,attic,5,200,3\nl2,attic,7,200,3\nl3,porch,8,200,2\n"
    "l2,porch,9,200,3\nl4,tank,1,300,1\nl5,shed,3,250,1\nl4,shed,4,250,1\n"
)
TICKS = "who,Lime,Yuzu,Kiwi\nr1,{0},,\nr2,,{0},\nr3,{0},,{0}\nr4,,,\nr5,,{0},{0}\nr6,{0},,\n"


def read(text, **options):
    return tryouts.read(io.StringIO(text), **options)


def best(found, objective="max", **options):
    return tryouts.select(found, objective=objective, **{"shrinkage": "off"} | options)


def grid_of(found):
    """Each candidate's result in each task, with gaps as they count."""
    outcomes, tasks = found._set.outcomes, found._set.scenarios.names.tolist()
    grid = np.zeros((len(found), len(tasks)))
    grid[outcomes.owners, outcomes.column_index] = outcomes.values
    return {
        item: dict(zip(tasks, row, strict=True))
        for item, row in zip(found.ids, grid.tolist(), strict=True)
    }


class TestGapsThatAreFailures:
    def team(self, **options):
        return best(read(LEAKS, scenario="scenario", weight="odds", **options), "min", budget=650)

    def test_they_get_a_warning_and_no_proof(self):
        team = self.team()
        assert noted(team, "cut_off", "missing=N") and not team.optimal
        assert "Proved" not in str(team) and str(team).startswith("Warning")

    def test_a_number_settles_them(self):
        team = self.team(missing=48)
        assert (team.items, team.optimal) == (["attic", "porch", "shed"], True)
        assert team.value == pytest.approx((3 * 5 + 3 * 7 + 2 * 8 + 4 + 3) / 10)

    def test_so_does_saying_that_they_are_none(self):
        assert self.team(missing="mean").optimal

    def test_a_matrix_is_treated_alike(self):
        times = np.array([[1, np.nan, np.nan], [np.nan, 5, 6], [7, np.nan, np.nan]])
        assert "cut_off" in codes(
            best(tryouts.Candidates.from_matrix(times, [1] * 3), "min", budget=1)
        )
        filled = tryouts.Candidates.from_matrix(times, [1] * 3, missing=30)
        assert best(filled, "min", budget=1).value == pytest.approx(41 / 3)

    def test_a_time_limit_is_told_from_runs_that_were_left_out_at_random(self):
        rng, warned = np.random.default_rng(0), {True: 0, False: 0}
        for is_cut in [True, False] * 15:
            times = np.exp(
                rng.normal(0, 0.4, (8, 1)) + rng.normal(size=60) + rng.normal(0, 0.7, (8, 60))
            )
            is_gap = times > np.quantile(times, 0.8) if is_cut else rng.random(times.shape) < 0.2
            found = tryouts.Candidates.from_matrix(np.where(is_gap, np.nan, times), [1] * 8)
            warned[is_cut] += "cut_off" in codes(best(found, "min", budget=1))
        assert warned[True] == 15 and warned[False] <= 1

    def test_where_higher_is_better_they_are_only_gaps(self):
        assert best(read(LEAKS, scenario="scenario"), budget=650).optimal

    def test_the_number_is_saved_and_checked(self, run, tmp_path):
        (path := tmp_path / "t.csv").write_text(LEAKS)
        start, saved = (
            f"select {path} --scenario scenario --objective min --budget 650",
            tmp_path / "d.toml",
        )
        value = run(start, "--missing 48 --format json --save", saved).json["value"]
        assert "missing = 48\n" in saved.read_text()
        assert run("run", saved, "--format json").json["value"] == value
        assert run(start, "--missing ZERO").status == 0
        assert {run(start, f"--missing {bad}").code for bad in ("nan", "inf", "none")} == {
            "bad_value"
        }

    def test_a_back_test_counts_them_too(self):
        rows = [
            (f"t{at}", item, 1.0) for at in range(12) for item in "ab" if (at % 2) == (item == "a")
        ]
        frame = pl.DataFrame(rows, ["task", "item", "value"], orient="row")
        found = tryouts.read(frame, scenario="task", missing=11, unit_cost=True)
        check = tryouts.backtest(found, budget=1, objective="min")
        assert all(5 <= row.delivered <= 11 for row in check.rows)


class TestHits:
    @pytest.mark.parametrize("options", [{"transpose": True}, {"item": "who", "value": "*"}])
    def test_a_table_of_them_gets_a_warning_and_no_proof(self, options):
        team = best(read(TICKS.format(1), **options), budget=2)
        assert noted(team, "only_hits", "hits=True") and not team.optimal

    @pytest.mark.parametrize("tick", ["1", "x", "✓", "yes", "TRUE"])
    def test_tick_boxes(self, tick):
        team = best(read(TICKS.format(tick), transpose=True, hits=True), budget=2)
        assert (team.items, team.value, team.optimal) == (
            ["Lime", "Yuzu"],
            pytest.approx(5 / 6),
            True,
        )

    def test_a_box_may_hold_its_own_name(self):
        found = read("Lime,Yuzu\nLime,\n,Yuzu\nLime,Yuzu\n", transpose=True, hits=True)
        assert best(found, budget=1).value == pytest.approx(2 / 3)

    def test_two_words_in_a_column_are_no_ticks(self):
        text = "who,Lime,Yuzu\nr1,on,off\nr2,off,on\nr3,on,off\n"
        with refused("not_a_number", "words="):
            read(text, transpose=True, hits=True)
        assert best(read(text, transpose=True, words={"on": 1, "off": 0}), budget=1).items == [
            "Lime"
        ]

    def test_ticks_without_the_flag_get_it_on_offer(self):
        with refused("not_a_number") as caught:
            read(TICKS.format("x"), transpose=True)
        assert [one.settings.values for one in caught.value.offers] == [{"hits": True}]

    @pytest.mark.parametrize("seed", seeds(4))
    def test_every_layout_gives_one_grid(self, seed):
        rng = np.random.default_rng(seed)
        hit = rng.random((5, 9)) < 0.4
        hit[:, 0] = hit[0] = False  # A blank task, and a blank candidate
        hit[1:, 1] = hit[1, 2] = True
        items, tasks = (
            np.array([f"c{at}" for at in range(5)]),
            np.array([f"t{at}" for at in range(9)]),
        )
        wanted = {
            item: dict(zip(tasks, row.astype(float), strict=True))
            for item, row in zip(items, hit, strict=True)
        }
        pairs = [f"{items[i]},{tasks[t]}" for i, t in np.argwhere(hit)]
        named = {"item": "a", "scenario": "b"}
        ticks = [["x" if one else "" for one in row] for row in hit]
        layouts = [
            (["a,b", *pairs, pairs[0], "c0,", *(f",{task}" for task in tasks)], named),
            (
                [
                    "a,b",
                    *(
                        f'{item},"{", ".join(tasks[row])}"'
                        for item, row in zip(items, hit, strict=True)
                    ),
                    f',"{", ".join(tasks)}"',
                ],
                named,
            ),
            (
                [
                    "a,b",
                    "c0,",
                    *(
                        f"{';'.join(items[row])},{task}"
                        for task, row in zip(tasks, hit.T, strict=True)
                    ),
                ],
                named,
            ),
            (
                [
                    ",".join(["item", *tasks]),
                    *(",".join([item, *row]) for item, row in zip(items, ticks, strict=True)),
                ],
                {},
            ),
            (
                [
                    ",".join(["task", *items]),
                    *(
                        ",".join([task, *row])
                        for task, row in zip(tasks, zip(*ticks, strict=True), strict=True)
                    ),
                ],
                {"transpose": True},
            ),
        ]
        for lines, options in layouts:
            assert grid_of(read("\n".join(lines), hits=True, separator=",", **options)) == wanted, (
                lines
            )
        team = best(read("\n".join(layouts[0][0]), hits=True, **named), budget=2, shrinkage=None)
        assert team.value == pytest.approx(
            max(hit[list(two)].any(axis=0).mean() for two in combinations(range(5), 2))
        )

    def test_a_list_of_candidates_makes_its_row_a_task(self):
        found = read(
            'when,likes\nMon,"Lime, Yuzu"\nMon,Yuzu\nTue,\nTue,Kiwi\n', item="likes", hits=True
        )
        assert (best(found, budget=1).items, best(found, budget=1).value) == (["Yuzu"], 0.5)

    def test_lists_in_a_frame(self):
        frame = pl.DataFrame({"item": ["a", "b"], "kills": [[1, 2, 3], [3, 4]]})
        assert best(tryouts.read(frame, scenario="kills", hits=True), budget=1).value == 0.75

    def test_a_name_with_a_comma_is_no_list(self):
        text = 'item,task\n"Ng, Al",t1\n"Ng, Bo",t2\n"Ho, Al",t2\n'
        assert read(text, scenario="task", hits=True).ids.tolist() == ["Ng, Al", "Ng, Bo", "Ho, Al"]

    def test_the_fewest_tests_that_kill_every_mutant(self, run, tmp_path):
        kills = {1: [1, 2, 3], 2: [3, 4], 3: [4, 5, 6], 4: [1, 6], 5: [7, 2]}
        (path := tmp_path / "t.csv").write_text(
            "T,M\n" + "".join(f"{t},{m}\n" for t in kills for m in kills[t])
        )
        asked = run("select", path, "--hits --objective max --target 100% --format json")
        assert run(asked.offers[0]).json["items"] == ["1", "3", "5"]

    def test_it_is_no_rule_for_gaps_besides(self):
        with refused("conflicting_settings", "hits=True", "missing=3"):
            read(TICKS.format(1), transpose=True, hits=True, missing=3)


@pytest.mark.parametrize(("missing", "value"), [("zero", 5 / 6), (0, 5 / 6), (0.5, 5.5 / 6)])
def test_a_task_that_is_blank_for_everyone_stays_in_the_base(missing, value):
    assert best(
        read(TICKS.format(1), transpose=True, missing=missing), budget=2
    ).value == pytest.approx(value)


class TestWords:
    TEXT = "item,value\na,Kept\na,kept\na,Binned\nb,Binned\nb,Kept\n"

    def means(self, found):
        return [found.observations(item).mean() for item in found.ids]

    @pytest.mark.parametrize("reader", [tryouts.read, tryouts.scan])
    def test_each_gets_its_number(self, reader):
        found = reader(io.StringIO(self.TEXT), words={"Kept": 2, "binned": 0.5})
        assert best(found, "sum", budget=2).value == 1.5 + 1.25

    def test_they_are_offered_both_ways(self, run, tmp_path):
        (path := tmp_path / "t.csv").write_text(self.TEXT.replace("kept", "Kept"))
        done = run("select", path, "--objective sum --budget 1 --format json")
        assert done.code == "not_a_number" and "--empty" not in done.err
        assert [run(offer).json["value"] for offer in done.offers] == pytest.approx([2 / 3, 1 / 2])

    def test_they_are_saved(self, run, tmp_path):
        (path := tmp_path / "t.csv").write_text(self.TEXT)
        flags, saved = (
            "--objective sum --budget 1 --word Kept=3 --word Binned=0 --save",
            tmp_path / "d.toml",
        )
        run("select", path, flags, saved)
        assert run("run", saved, "--format json").json["value"] == 2
        assert tryouts.run(saved, words={"Kept": 6, "Binned": 0}).value == 4

    @pytest.mark.parametrize("pair", [("pass", "FAIL"), ("Correct", "incorrect"), ("passed", "0")])
    def test_pass_and_fail_need_no_flag(self, pair):
        assert self.means(read("item,value\na,{0}\na,{1}\nb,{0}\n".format(*pair))) == [0.5, 1]
        wide = read(
            "task,a,b,note\nt1,{0},{0},easy\nt2,{1},{0},hard\n".format(*pair), transpose=True
        )
        assert self.means(wide) == [0.5, 1]

    def test_a_pass_among_marks_is_no_1(self):
        with refused("not_a_number", '"pass"', "words="):
            read("item,value\na,70\nb,pass\n")
        assert self.means(read("item,m1,m2,Outcome\na,70,50,pass\nb,30,20,fail\n", value="*")) == [
            60,
            25,
        ]

    def test_words_may_stand_among_numbers_with_commas(self):
        assert self.means(read("item;value\na;7,5\nb;DNF\n", words={"DNF": 0.125})) == [7.5, 0.125]

    @pytest.mark.parametrize(
        "words", [["Kept"], {"Kept": "much"}, ["a=1", "A=2"], {"a": np.inf}, ["=1"]]
    )
    def test_each_needs_one_number(self, words):
        with refused("bad_value", "words="):
            read(self.TEXT, words=words)


class TestWhatWasRead:
    TEXT = "who,job,day,mark,fee\na,j1,1,3,10\na,j2,2,5,30\nb,j1,1,4,20\nb,j2,2,,20\nc,j2,2,1,20\n"
    NAMED = "--item who --value mark --cost fee --objective sum"

    @pytest.fixture
    def path(self, tmp_path):
        (path := tmp_path / "t.csv").write_text(self.TEXT)
        return path

    def line(self, text):
        (found,) = [line for line in text.splitlines() if "3 candidates (who)" in line]
        return found

    @pytest.mark.parametrize(
        "command",
        [
            "select",
            "select --on-disk",
            "select --format csv",
            "frontier",
            "scores",
            "backtest",
            "plan",
        ],
    )
    def test_every_answer_says_it(self, run, path, command):
        done = run(command, path, self.NAMED, "--cost-rule mean --budget 40")
        line = self.line(done.out + done.err)
        assert "4 results (mark)" in line and "mean of fee" in line

    def test_with_tasks_and_a_time(self, run, path):
        line = self.line(
            run("select", path, self.NAMED, "--scenario job --time day --budget 40").out
        )
        assert all(fact in line for fact in ("4 results", "2 tasks (job)", "day", "latest"))

    def test_so_does_the_report(self, run, path, few_resamples):
        report = path.with_suffix(".html")
        run("select", path, self.NAMED, "--cost-rule max --budget 40 --report", report)
        assert "highest of fee" in self.line(report.read_text().partition('class="detail"')[0])


def test_solved_tasks_need_a_check():
    found = read(TICKS.format(1), transpose=True, missing="zero")
    assert "needs_a_check" in codes(best(found, budget=2))
    assert "needs_a_check" not in codes(best(found, "sum", budget=2))
    assert "needs_a_check" not in codes(best(read(LEAKS, scenario="scenario"), budget=650))


class TestATargetForTheseVeryTasks:
    def kills(self):
        killed = np.random.default_rng(5).random((14, 8)) < 0.65
        killed[:, 1] |= ~killed[:, 0]
        frame = pl.DataFrame(killed.astype(int), [f"t{at}" for at in range(8)], orient="row")
        return tryouts.read(frame, transpose=True, unit_cost=True)

    def test_a_cheaper_cover_gets_a_warning(self):
        team = tryouts.select(self.kills(), target=1, objective="max")
        assert team.cost > 2
        assert noted(team, "covers_these_tasks", "2 candidates", 'shrinkage="off"')

    def test_at_face_value_nothing_is_said(self):
        team = best(self.kills(), target=1)
        assert team.cost == 2 and "covers_these_tasks" not in codes(team)

    def test_a_target_out_of_reach_on_new_tasks_names_the_cover(self):
        with refused("unreachable_target", "2 candidates", 'shrinkage="off"'):
            tryouts.select(self.kills(), target=1, budget=2, objective="max")


class TestHitsThatAreNone:
    ROWS = tuple((item, task, (item + task) % 3 > 0) for item in range(4) for task in range(5))

    @pytest.mark.parametrize(
        ("columns", "start"), [(["item", "task"], 0), (["item", "task", "passed"], 2)]
    )
    def test_a_row_for_each_failure_gets_a_warning_and_no_proof(self, columns, start):
        frame = pl.DataFrame(self.ROWS[start:], ["item", "task", "passed"], orient="row")[columns]
        team = best(tryouts.read(frame, scenario="task", hits=True), budget=1)
        assert noted(team, "lists_failures", "value=") and not team.optimal

    def test_a_fact_about_the_task_is_no_doubt(self):
        rows = [(item, task, task % 2) for item, task, passed in self.ROWS if passed]
        frame = pl.DataFrame(rows, ["item", "task", "is_hard"], orient="row")
        assert best(tryouts.read(frame, scenario="task", hits=True), budget=1).optimal

    def test_a_dash_is_no_tick_and_no_task(self):
        ticks = read("who,Lime,Fig\nr1,x,-\nr2,-,-\n", transpose=True, hits=True)
        assert (best(ticks, budget=1).items, best(ticks, budget=1).value) == (["Lime"], 0.5)
        lists = read('item,kills\na,"m1, m2"\nb,none\nc,-\nd,m2\n', scenario="kills", hits=True)
        assert (best(lists, budget=1).items, best(lists, budget=1).value) == (["a"], 1)

    def test_a_second_word_among_the_ticks_is_refused(self):
        with refused("not_a_number", "words="):
            read("who,Lime,Fig,Kiwi\nr1,oui,non,\nr2,,non,oui\n", transpose=True, hits=True)
