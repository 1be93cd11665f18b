import json
import pickle
import re
from html.parser import HTMLParser

import numpy as np
import pytest
import tabletop
from said import refused

import tryouts

HOSTILE = [
    "<script>document.title='owned'</script>",
    "</title></svg><img src=x>",
    "\x1b[31m",
    "$a^$",
    "x" * 300,
]


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes = set(), set()
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attrs)


@pytest.fixture
def report(run, tmp_path, few_resamples):
    source = tmp_path / "t.json"
    source.write_text(json.dumps({item: [1, at + 2, 2] for at, item in enumerate(HOSTILE)}))
    ran = run("select", source, "--budget 3 --objective top:2 --report", tmp_path / "r.html")
    assert ran.status == 0
    return tmp_path / "r.html"


def test_the_page_is_whole_and_loads_nothing(report):
    text = report.read_text()
    found = Tags(text)
    assert not found.tags & {"script", "img", "link"}
    assert not found.attributes & {"src", "href"}
    assert text.count("<figure>") == 3
    assert re.search("<h1[^>]*>Pick ", text)
    assert "--objective top:2" in text
    assert "\x1b" not in text
    assert sorted(path.name for path in report.parent.iterdir()) == ["r.html", "t.json"]


USES = {
    "hiring": "select --item Designer --value Mark --cost Fee --budget 1000 --objective max "
    "--alternatives 2 --why steady-ana",
    "squad": "select --budget 70 --objective sum --slot position:GK --slot position:DEF=5 "
    "--slot position:MID=4 --slot position:*@1.5 --quota club=..3",
    "portfolio": "backtest --scenario task --target 75% --objective max",
}


@pytest.fixture(scope="module")
def written():
    return {}


@pytest.fixture
def report_of(run, tmp_path, written):
    def write(use):
        if use not in written:
            (tmp_path / "t.csv").write_text(getattr(tabletop, use)())
            done = run(USES[use], tmp_path / "t.csv", "--report", tmp_path / f"{use}.html")
            assert done.status == 0, done.err
            written[use] = tmp_path / f"{use}.html"
        return written[use]

    return write


@pytest.mark.parametrize("use", USES)
def test_in_chromium_it_fits_a_phone_and_its_brief_fits_one_sheet(use, report_of, page):
    page.goto(report_of(use).as_uri())
    for width in (390, 1000):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate(tabletop.CLIPPED) == []
        column = page.locator("main").bounding_box()["width"]
        assert page.locator(".plot > svg").first.bounding_box()["width"] > column - 80
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 688, "height": 800})  # A4 within its margins is 688 by 1016.
    assert page.locator("main").bounding_box()["height"] < 1016


def test_hostile_ids_stay_text_and_in_the_window(report, page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(report.as_uri())
    assert HOSTILE[0] in page.inner_text("body")
    assert page.title() != "owned"
    assert page.evaluate(tabletop.CLIPPED) == []


def test_it_shows_what_was_asked_for_and_nothing_else(report_of):
    hiring, squad, portfolio = (report_of(use).read_text() for use in USES)
    assert "Other teams" in hiring and "The best team with steady-ana" in hiring
    assert re.search('class="name of-picked"[^>]*>bold-gia<', hiring)
    assert re.findall('rowgroup"[^>]*>([^<]*)', squad) == ["GK", "DEF", "MID", "any x1.5"]
    assert "delivered" in portfolio
    assert "one occasion" not in portfolio
    assert not any(
        part in squad for part in ("Other teams", "why not", "delivered", "averages for")
    )


@pytest.mark.usefixtures("few_resamples")
def test_large_figures_have_no_exponent(tmp_path):
    rng = np.random.default_rng(0)
    stars = tryouts.Candidates(rng.uniform(1e5, 9e6, (12, 5)), rng.uniform(1e5, 3e7, 12))
    tryouts.select(stars, budget=5e7, objective="sum").report(tmp_path / "r.html")
    text = (tmp_path / "r.html").read_text()
    assert not re.search(r"\de\+\d", text)
    assert re.search(r">\d+m<", text)


@pytest.mark.usefixtures("few_resamples")
def test_the_library_writes_it_with_the_answers_that_it_is_given(example, tmp_path):
    options, path = {"budget": 500, "objective": "max"}, tmp_path / "r.html"
    team = tryouts.select(example, **options)
    others, check = team.alternatives(1), tryouts.backtest(example, **options)
    team.report(path, alternatives=others, why=[team.why("novice-jo")], backtest=check)
    assert all(part in path.read_text() for part in ("Other teams", "with novice-jo", "delivered"))
    with refused("bad_value", "team.why", kind=tryouts.OptionError):
        team.report(path, why=["novice-jo"])
    team.report(path, alternatives=iter(others), why=map(team.why, ["novice-jo"]))
    assert all(part in path.read_text() for part in ("Other teams", "with novice-jo"))
    stream = tryouts.Stream(**options)
    stream.extend(tryouts.read(example))
    for other in (others[0], pickle.loads(pickle.dumps(team)), stream.result()):
        other.report(path)
        assert other.items[0] in path.read_text()


def test_a_notebook_gets_the_same_charts(example):
    team = tryouts.select(example, budget=500, objective="max")
    steps = tryouts.frontier(example, budgets=[300, 600], objective="max")
    for answer in (team, team.forecast(resamples=2), steps):
        assert answer._repr_html_().count("<figure>") == 1


@pytest.mark.parametrize(
    "options",
    ["--budget 0", "--budget 9999 --method tsg", "--budget 500 --include bold-ida --max-size 1"],
)
@pytest.mark.usefixtures("few_resamples")
def test_odd_teams_get_a_page_too(options, run, tmp_path):
    (tmp_path / "t").write_text("item,value,cost\nbold-ida,0,350\nb,2,100\nb,-1,100\n")
    ran = run("select", tmp_path / "t", options, "--objective sum --report", tmp_path / "r")
    assert ran.status == 0
    assert "nan" not in (tmp_path / "r").read_text()


def test_it_stays_small_with_many_candidates(tmp_path):
    rng = np.random.default_rng(0)
    candidates = tryouts.Candidates(rng.random((100_000, 1)), rng.uniform(1, 2, 100_000))
    tryouts.select(candidates, budget=5, objective="sum", method="tsg").report(tmp_path / "r")
    assert (tmp_path / "r").stat().st_size < 100_000


def test_no_input_is_overwritten(run, example, tmp_path):
    before = example.read_bytes()
    (tmp_path / "link").symlink_to(example)
    for target, code in (
        (example, "output_is_input"),
        (tmp_path / "link", "output_is_input"),
        (tmp_path / "no" / "r.html", "unwritable_file"),
        (tmp_path, "unwritable_file"),
    ):
        done = run("select", example, "--budget 1000 --objective max --report", target)
        assert (done.status, done.code) == (2, code)
    assert example.read_bytes() == before


def test_a_member_with_one_result_is_not_called_safe(tmp_path):
    records = {"once": [9], "often": [8, 8, 9, 8], "poor": [2, 3, 2, 3]}
    team = tryouts.select(tryouts.read(records), budget=2, objective="sum")
    team.report(tmp_path / "r.html")
    text = (tmp_path / "r.html").read_text()
    assert "Safe picks: often." in text and "which may be luck: once." in text
    assert text.count(">100%<") == text.count(">unknown<") == 1
