"""The app in Chromium, as a person uses it."""

import csv
import io
import json
import re
import shlex
import threading

import polars as pl
import pytest
import tabletop
from books import Sheet, xlsx
from playwright.sync_api import expect

from tryouts.study.inquiry import Inquiry
from tryouts.support import progress

expect.set_options(timeout=120_000)


@pytest.fixture
def page(page, app):
    page.goto(app.address)
    return page


def choose(page, name, content):
    content = content if isinstance(content, bytes) else content.encode()
    page.set_input_files("#files", {"name": name, "mimeType": "text/plain", "buffer": content})
    expect(page.locator("#summary")).to_contain_text(name)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def download(page, name):
    with page.expect_download() as coming:
        press(page, name)
    return coming.value.path().read_text(encoding="utf-8-sig")


def members(page):
    return page.locator("#team td.lead")


@pytest.mark.usefixtures("few_resamples")
def test_from_a_spreadsheet_to_a_report(page):
    book = io.BytesIO()
    pl.read_csv(tabletop.hiring().encode()).write_excel(book)
    choose(page, "hiring.xlsx", book.getvalue())
    expect(page.locator("#preview")).to_contain_text("steady-ana")
    expect(page.get_by_label("Names", exact=True)).to_have_value("Designer")
    expect(page.get_by_label("Mark", exact=True)).to_be_checked()
    page.get_by_label("Only the best result counts").check()
    page.get_by_label("Budget", exact=True).fill("$1,000")
    press(page, "See the team")
    expect(members(page)).to_have_text(["steady-dev", "bold-gia", "bold-finn", "bold-hal"])

    press(page, "Drop steady-dev")
    expect(members(page)).to_contain_text(["steady-ana"])
    press(page, "Lock in bold-hal")
    expect(page.locator("#team")).to_contain_text("Locked in: bold-hal")
    page.get_by_label("Any candidate").fill("novice-jo")
    press(page, "Why, or why not?")
    expect(page.locator("#more")).to_contain_text("The best team with novice-jo")
    press(page, "Show alternatives")
    expect(page.locator("#more")).to_contain_text("Other teams")

    report = download(page, "Download the report")
    assert all(part in report for part in ("Dropped: steady-dev", "with novice-jo", "Other teams"))
    rows = csv.DictReader(io.StringIO(download(page, "Download the team")))
    assert [row["item"] for row in rows] == members(page).all_inner_texts()
    page.locator("#ask").get_by_role("button", name="Drop").click()
    expect(page.locator("#chips")).to_contain_text("Dropped: novice-jo")
    expect(page.locator("#chips")).not_to_contain_text("Asking about")


def test_the_fullest_sheet_is_taken_and_an_absence_is_no_mark(page):
    panel = Sheet("Panel", [["Name", "Ext"], ["Jo", 204], ["Mo", 207]])
    rows = [["Al", 90, 7, 5, 9], ["Bo", 80, 9, "absent", 4], ["Cy", 70, 6, 9, 8]]
    marks = Sheet("Marks", [["Name", "Salary", "Essay", "Typing", "Interview"], *rows])
    choose(page, "hiring.xlsx", xlsx(panel, marks))
    expect(page.locator("#summary")).to_contain_text("3 candidates, 8 results")
    expect(page.locator("#sheet")).to_have_value("Marks")
    expect(page.locator("#notes")).to_contain_text('from the sheet "Marks", and none from "Panel"')
    expect(page.locator("#notes")).to_contain_text('"absent"')


@pytest.mark.parametrize("fee", ["TBC", None])
def test_one_tick_leaves_out_whoever_has_no_fee_yet(page, fee):
    rows = [["Al", 90, 7, 5, 9], ["Bo", fee, 9, 9, 9], ["Cy", 70, 6, 9, 8], ["Di", 60, 5, 4, 6]]
    marks = Sheet("Marks", [["Name", "Fee", "Essay", "Typing", "Interview"], *rows])
    choose(page, "hiring.xlsx", xlsx(marks))
    expect(page.locator("#error-only-priced")).to_contain_text("use \u201cLeave out whoever has")
    page.get_by_label("Leave out whoever has no cost").check()
    expect(page.locator("#summary")).to_contain_text("3 candidates, 9 results")
    page.get_by_label("Budget", exact=True).fill("160")
    press(page, "See the team")
    expect(members(page)).to_have_text(["Cy", "Al"])
    assert re.search("1 candidate with no cost: .{1,6}Bo", download(page, "Download the report"))
    page.click("#summary")
    page.get_by_text("More about the table").click()
    page.get_by_label("Each candidate costs 1").check()
    expect(page.locator("#summary")).to_contain_text("4 candidates")


def test_a_corrected_copy_keeps_what_was_set(page):
    sheet = "Name,Fee,Brief 1,Brief 2,Notes\nAl,9,7,ill,withdrew\nBo,TBC,9,9,\nCy,{},8,9,\n"
    choose(page, "list.csv", sheet.format("3-4"))
    expect(page.locator("#error-empty")).to_contain_text(re.compile('"ill".*"3-4".*"TBC"'))
    expect(page.locator("#value label:has(:checked)")).to_have_text(["Brief 1", "Brief 2"])
    page.get_by_label("Words for a missing result").fill("ill")
    page.get_by_label("Leave out whoever has no cost").check()
    expect(page.locator("#error-files")).to_contain_text('"3-4" is not a number')
    choose(page, "corrected.csv", sheet.format(4))
    expect(page.locator("#summary")).to_contain_text("2 candidates, 3 results")
    page.get_by_label("Budget", exact=True).fill("13")
    press(page, "See the team")
    expect(page.locator("#team")).to_contain_text("single result, which may be luck: Al.")
    expect(members(page)).to_have_text(["Cy", "Al"])
    expect(page.locator('#team td[data-title="Notes"]')).to_have_text(["", "withdrew"])
    assert "withdrew" not in download(page, "Download the report")
    page.get_by_label("Budget", exact=True).fill("9")
    page.keyboard.press("Tab")
    expect(page.locator('#more td[data-title="Notes"]')).to_have_text(["withdrew"])


def test_a_mistyped_name_becomes_no_rule(page):
    press(page, "Use the example")
    press(page, "See the team")
    page.get_by_label("Any candidate").fill("Steady-Dev")
    page.locator("#ask").get_by_role("button", name="Drop").click()
    expect(page.locator("#error-why")).to_contain_text('Did you mean "steady-dev"?')
    expect(page.locator("#chips li")).to_have_count(0)
    page.get_by_label("Any candidate").fill("steady-dev")
    page.locator("#ask").get_by_role("button", name="Drop").click()
    expect(page.locator("#team")).to_contain_text("Dropped: steady-dev")


def test_fees_on_another_sheet_are_found(page):
    jobs = [["Name", "Rating", "Hours"], ["Al", 4, 30], ["Al", 5, 30], ["Bo", 3, 20], ["Bo", 2, 20]]
    rates = Sheet("Rates", [["Name", "Day rate", "Week rate"], ["Al", 9, 40], ["Bo", 6, 25]])
    book = xlsx(Sheet("Jobs", jobs), rates)
    for name in ("trials.xlsx", "copy.xlsx"):
        choose(page, name, book)
        expect(page.locator("#cost")).to_have_value("Day rate")
        expect(page.locator("#notes")).to_contain_text('the costs are from the sheet "Rates"')
        expect(page.locator("#notes")).not_to_contain_text("To take the costs")
    page.get_by_label("Budget", exact=True).fill("30")
    page.select_option("#cost", "Week rate")
    press(page, "See the team")
    expect(members(page)).to_have_text(["Bo"])
    assert "with --sheet" not in download(page, "Download the report")
    page.click("#summary")
    page.select_option("#cost", "Hours")
    expect(members(page)).to_have_text(["Al"])
    expect(page.locator("#command")).not_to_contain_text("--costs")


@pytest.mark.parametrize("title", ["Feedback", "Error rates"])
def test_no_other_sheet_is_taken_for_the_fees(page, title):
    jobs = Sheet("Jobs", [["Name", "Rating", "Hours"], ["Al", 4, 30], ["Bo", 3, 20], ["Bo", 2, 20]])
    choose(page, "trials.xlsx", xlsx(jobs, Sheet(title, [["Name", "Stars"], ["Al", 5], ["Bo", 1]])))
    expect(page.locator("#notes")).to_contain_text("No costs were given")


def test_another_sheet_or_a_copy_is_guessed_afresh(page):
    may = [["Name", "Rating", "Hours"], ["Al", 4, 30], ["Al", 5, 30], ["Bo", 3, 20], ["Bo", 2, 20]]
    june = Sheet("June", [["Name", "Fee", "Rating"], ["Al", 2, 4], ["Bo", 3, 3]])
    rates = Sheet("Rates", [["Name", "Day rate"], ["Al", 9], ["Bo", 6]])
    for title in ("May", "Spring"):
        choose(page, f"{title}.xlsx", xlsx(Sheet(title, may), june, rates))
        expect(page.locator("#sheet")).to_have_value(title)
        expect(page.locator("#cost")).to_have_value("Day rate")
    page.get_by_text("More about the table").click()
    page.fill("#sheet", "June")
    page.keyboard.press("Tab")
    expect(page.locator("#cost")).to_have_value("Fee")
    expect(page.locator("#notes")).not_to_contain_text("the costs are from")


def test_a_heading_of_two_lines_gives_a_command_of_one(page, run, tmp_path, monkeypatch):
    rows = [["Name", "Monthly\nfee", "Rating"], ["Al", 9, 4], ["Bo", 6, 3]]
    (tmp_path / "list.xlsx").write_bytes(book := xlsx(Sheet("List", rows)))
    choose(page, "list.xlsx", book)
    page.get_by_label("Budget", exact=True).fill("10")
    press(page, "See the team")
    press(page, "Lock in Al")
    expect(page.locator("#command")).to_contain_text("--include Al")
    command = page.locator("#command").text_content()
    monkeypatch.chdir(tmp_path)
    assert "\n" not in command
    assert run(shlex.split(command)[1:], "--format json").json["cost"] == 9
    page.get_by_label("Budget", exact=True).fill("20")
    page.get_by_label("Fewest members").fill("2")
    page.get_by_label("Any candidate").fill("Bo")
    page.locator("#ask").get_by_role("button", name="Drop").click()
    expect(page.locator("#error-rules")).to_contain_text('drop "Bo"')


def test_the_first_error_is_brought_into_view(page):
    page.set_viewport_size({"width": 1200, "height": 600})
    choose(page, "list.csv", "Name,Fee,Brief 1,Brief 2\nAl,9,7,8/10\nBo,8,9,9\nCy,7,6,8\n")
    expect(page.locator("#error-empty")).to_be_in_viewport(ratio=0.9)


def test_a_sheet_with_a_column_for_each_person(page):
    choose(page, "trials.csv", ",Al,Bo\nWeekly cost,900,600\nTrial 1,8,5\nTrial 2,9,7\n")
    expect(page.locator("#summary")).to_contain_text("2 candidates, 4 results")
    expect(page.locator("#cost")).to_have_value("Weekly cost")
    expect(page.locator("#value label:has(:checked)")).to_have_text(["Al", "Bo"])
    page.get_by_text("More about the table").click()
    page.get_by_label("Each column is a candidate").uncheck()
    expect(page.locator("#value label:has(:checked)")).to_have_count(0)
    expect(page.get_by_label("Each column is a candidate")).not_to_be_checked()


def test_results_named_errors_bring_up_the_direction(page):
    choose(page, "clerks.csv", "Clerk,Pay,Errors Mon,Errors Tue\nAl,9,1,2\nBo,8,7,6\n")
    expect(page.locator("#direction")).to_contain_text("Errors Mon")
    expect(page.locator("#direction")).to_be_visible()
    page.get_by_label("Lower results are better").check()
    expect(page.locator("#direction")).to_be_hidden()
    page.get_by_label("Fewest members").fill("1")
    press(page, "See the team")
    expect(members(page)).to_have_text(["Al"])


def test_a_wide_sheet_has_the_whole_window_until_there_is_an_answer(page):
    header = ",".join(f"Interview {at}" for at in range(1, 9))
    choose(page, "wide.csv", f"Name,Fee,{header}\nAl,9,1,2,3,4,5,6,7,8\nBo,8,2,3,4,5,6,7,8,9\n")
    page.set_viewport_size({"width": 1200, "height": 800})
    expect(page.locator("#preview th").last).to_be_in_viewport(ratio=1)
    for width in (1060, 390):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_guessed_results_are_ticked_one_by_one(page):
    rows = "A,5,7,8,referral\nB,6,9,7,3 months notice\n"
    choose(page, "shortlist.csv", f"Candidate,Salary,Essay,Interview,Notes\n{rows}")
    ticked = page.locator("#value label:has(:checked)")
    expect(ticked).to_have_text(["Essay", "Interview"])
    page.get_by_label("Essay", exact=True).uncheck()
    expect(page.locator("#summary")).to_contain_text("2 results")
    page.get_by_label("all other numbers").check()
    expect(page.locator("#summary")).to_contain_text("4 results")
    page.get_by_label("Essay", exact=True).check()
    expect(ticked).to_have_text(["Essay", "Interview"])


def test_rules_and_the_command_that_gives_the_same_team(page, run, tmp_path, monkeypatch):
    choose(page, "my squad.csv", tabletop.squad())
    page.get_by_label("Date or week").select_option("week")
    page.get_by_label("Budget", exact=True).fill("40")
    press(page, "See the team")
    page.get_by_text("Add a slot").click()
    for groups, count in (("GK", "1"), ("DEF/MID", "4")):
        page.get_by_label("Open to").fill(groups)
        page.get_by_label("How many").fill(count)
        press(page, "Add slot")
    page.get_by_text("Add a quota").click()
    page.get_by_label("Quota column").select_option("club")
    page.get_by_label("At most").fill("1")
    press(page, "Add quota")
    expect(page.locator("#team")).to_contain_text("at most 1 from each club")
    expect(members(page)).to_have_count(5)

    page.get_by_label("Most members").fill("2")
    page.keyboard.press("Tab")
    expect(page.locator("#error-rules")).to_contain_text("max size 2")
    expect(page.get_by_role("button", name="Download the team")).to_be_hidden()
    page.get_by_label("Most members").fill("")
    page.keyboard.press("Tab")

    press(page, "Copy the command")
    expect(page.locator("#copy")).to_have_text("Copied")
    copied = shlex.split(page.evaluate("navigator.clipboard.readText()"))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my squad.csv").write_text(tabletop.squad())
    assert run(copied[1:], "--format json").json["items"] == sorted(members(page).all_inner_texts())
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate(tabletop.CLIPPED) == []


def test_the_keyboard_is_enough(page):
    def tab_to(selector):
        for _ in range(80):
            page.keyboard.press("Tab")
            if page.evaluate("(wanted) => document.activeElement.matches(wanted)", selector):
                return
        pytest.fail(f"Tab never reached {selector}")

    tab_to("#example")
    page.keyboard.press("Enter")
    expect(page.locator("#go")).to_be_visible()
    tab_to("#go")
    page.keyboard.press("Enter")
    expect(members(page)).to_have_count(4)
    tab_to('[aria-label="Lock in bold-gia"]')
    page.keyboard.press("Space")
    expect(page.get_by_role("button", name="Unlock bold-gia")).to_be_focused()
    tab_to("#slider")
    page.keyboard.press("ArrowLeft")
    expect(page.locator("#team")).to_contain_text("of a budget of 990")


def test_bad_input_is_explained_beside_the_control_that_settles_it(page):
    choose(page, "t.csv", "item,value,cost\na,DNP,1\na,3,1\nb,2,1\nb,no show,1\n")
    control = page.get_by_label("Words for a missing result")
    expect(control).to_have_accessible_description(re.compile('line 2, column "value": "DNP"'))
    expect(control).to_be_visible()
    control.fill("DNP, no show")
    page.keyboard.press("Tab")
    expect(page.locator("#summary")).to_contain_text("2 candidates, 2 results")
    expect(page.locator("#error-empty")).to_be_hidden()


def test_a_dropped_file_keeps_its_ids_as_text(page):
    ids = ["007", "7", "<img src=x onerror=alert(1)>", "\"quoted\" & 'not'", "1e3"]
    table = json.dumps({item: [9 - at] for at, item in enumerate(ids)})
    drag = page.evaluate_handle(
        """(text) => {
            const data = new DataTransfer();
            data.items.add(new File([text], "<b>ids.json"));
            return data;
        }""",
        table,
    )
    page.dispatch_event("#drop", "drop", {"dataTransfer": drag})
    page.get_by_label("Budget", exact=True).fill("5")
    press(page, "See the team")
    expect(members(page)).to_have_text(ids)
    for item in ("007", ids[3]):
        press(page, f"Drop {item}")
    expect(members(page)).to_have_text([ids[1], ids[2], ids[4]])
    assert page.locator("img, b").count() == 0


def test_long_work_shows_progress_and_gives_way_to_a_newer_request(page, monkeypatch):
    search, was_stopped = Inquiry.of, threading.Event()

    def slow_at_first(study, goal, scores):
        progress.report("Searching hard", 1, 4)
        while goal.budget == 1000 and not was_stopped.wait(0.01):
            if study.stop():
                was_stopped.set()
        return search(study, goal, scores)

    monkeypatch.setattr(Inquiry, "of", slow_at_first)
    press(page, "Use the example")
    press(page, "See the team")
    expect(page.get_by_role("status")).to_have_text("Searching hard")
    page.get_by_label("Budget", exact=True).fill("500")
    page.keyboard.press("Enter")
    expect(members(page)).to_have_count(2)
    expect(page.locator("#status")).to_be_hidden()
    assert was_stopped.is_set()


def test_slips_and_slow_clicks_lose_nothing(page):
    press(page, "Use the example")
    press(page, "See the team")
    page.get_by_label("Budget", exact=True).fill("1.2k")
    page.get_by_role("button", name="Lock in bold-gia").click(delay=500)
    expect(page.locator("#team")).to_contain_text("Locked in: bold-gia")
    expect(page.locator("#slider")).to_have_value("1200")
    page.get_by_label("Any candidate").fill("nobody at all")
    press(page, "Why, or why not?")
    expect(page.locator("#error-why")).to_contain_text("No candidate")
    expect(page.locator("#more")).to_contain_text("nearest swaps")
    assert "--why" not in page.inner_text("#command")


def test_a_second_file_gives_the_costs(page):
    choose(page, "marks.csv", "item,value\na,3\nb,2\nc,2\n")
    page.get_by_text("More about the table").click()
    costs = {"name": "fees.csv", "mimeType": "text/csv", "buffer": b"item,cost\na,4\nb,2\nc,2\n"}
    page.set_input_files("#costs", costs)
    expect(page.locator("#notes")).to_be_empty()
    page.get_by_label("Budget", exact=True).click()
    page.get_by_label("Budget", exact=True).fill("4")
    press(page, "See the team")
    expect(members(page)).to_have_text(["b", "c"])
    assert "--costs fees.csv" in page.inner_text("#command")


def test_a_corrected_file_keeps_the_budget(page):
    choose(page, "first.csv", "item,value,cost\na,3,1\nb,2,1\n")
    page.get_by_label("Budget", exact=True).fill("1")
    press(page, "See the team")
    expect(members(page)).to_have_text(["a"])
    choose(page, "second.csv", "item,value,cost\na,3,1\nb,4,1\n")
    expect(members(page)).to_have_text(["b"])


def test_a_team_that_could_not_be_renewed_is_marked_as_stale(page):
    press(page, "Use the example")
    press(page, "See the team")
    expect(members(page)).to_have_count(4)
    page.route("**/team?*", lambda route: route.abort())
    press(page, "Drop bold-gia")
    expect(page.locator("#stale")).to_contain_text("gave no answer")
    expect(page.locator("#report")).to_be_hidden()


def test_without_the_token_there_is_no_page(page, app):
    assert page.goto(f"http://{app.host}/").status == 403
    assert page.locator("#form").count() == 0
