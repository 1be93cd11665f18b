"""From a Stack Exchange dump to a table of answers."""

import io

import polars as pl
import py7zr
import pytest

POSTS = """\ufeff<?xml version="1.0" encoding="utf-8"?>
<posts>
  <row Id="1" PostTypeId="1" OwnerUserId="5" CreationDate="2020-01-01T00:00:00" />
  <row Id="2" PostTypeId="2" OwnerUserId="7" CreationDate="2020-01-02T00:00" Body="a\u2028&lt;b" />
  <row Id="3" PostTypeId="2" CreationDate="2020-01-03T00:00:00" />
  <row Id="4" PostTypeId="2" OwnerUserId="5" CreationDate="2020-01-04T00:00:00" />
</posts>"""
UP, DOWN, ACCEPTED = 2, 3, 1
VOTES_BY_POST = {2: [UP, UP, DOWN, ACCEPTED], 1: [UP], 99: [UP]}
VOTE_ROWS = [
    f'<row PostId="{post}" VoteTypeId="{kind}" />'
    for post, kinds in VOTES_BY_POST.items()
    for kind in kinds
]
VOTES = f"<votes>{''.join(VOTE_ROWS)}</votes>"
FOLDER = pytest.param(None, id="folder")
LZMA = pytest.param(py7zr.FILTER_LZMA2, id="LZMA")
BZIP2 = pytest.param(py7zr.FILTER_BZIP2, id="bzip2")


def dump(folder, *, posts=POSTS, packing=None):
    if packing is None:
        (folder / "Posts.xml").write_text(posts, "utf-8")
        (folder / "Votes.xml").write_text(VOTES)
        return folder
    with py7zr.SevenZipFile(folder / "site.7z", "w", filters=[{"id": packing}]) as archive:
        for name, text in (("Votes.xml", VOTES), ("Users.xml", "<users/>"), ("Posts.xml", posts)):
            archive.writestr(text.encode(), name)
    return folder / "site.7z"


@pytest.mark.parametrize("packing", [FOLDER, LZMA, BZIP2])
def test_a_row_for_each_answer(packing, run, tmp_path):
    done = run("import-stackexchange", dump(tmp_path, packing=packing), "--alpha 1 --beta 4")
    assert done.status == 0
    assert done.out == "user,date,up,down,quality\n7,2020-01-02,2,1,0.375\n5,2020-01-04,0,0,0.2\n"
    assert "1 answer with no owner" in done.err


@pytest.mark.parametrize("packing", [FOLDER, LZMA])
@pytest.mark.parametrize(
    ("posts", "code", "fact"),
    [
        pytest.param(POSTS[:-30], "damaged_file", "Posts.xml", id="cut short"),
        pytest.param("<html></html>", "bad_dump", "<posts>", id="a web page"),
        pytest.param(
            '<posts><row Id="1"/></posts>', "bad_dump", "PostTypeId", id="a lost attribute"
        ),
        pytest.param(
            '<!DOCTYPE posts [<!ENTITY a "b">]><posts>&a;</posts>',
            "bad_dump",
            "entities",
            id="entities",
        ),
    ],
)
def test_a_bad_dump_prints_nothing(packing, posts, code, fact, run, tmp_path):
    done = run("import-stackexchange", dump(tmp_path, posts=posts, packing=packing))
    assert (done.status, done.code, done.out) == (2, code, "")
    assert fact in done.err


@pytest.mark.parametrize(
    "damage",
    [
        pytest.param(lambda whole: whole[:10], id="cut in the header"),
        pytest.param(lambda whole: whole[:40], id="cut in the data"),
        pytest.param(lambda whole: whole[:-9], id="cut at the end"),
        pytest.param(lambda whole: whole[:60] + bytes(9) + whole[69:], id="zeros in the data"),
        pytest.param(lambda whole: b"hello", id="no archive"),
    ],
)
def test_a_damaged_archive_is_refused(damage, run, tmp_path):
    path = dump(tmp_path, packing=py7zr.FILTER_LZMA2)
    path.write_bytes(damage(path.read_bytes()))
    assert run("import-stackexchange", path).status == 2


def test_a_folder_without_a_dump_is_refused(run, tmp_path):
    done = run("import-stackexchange", tmp_path)
    assert done.code == "bad_dump" and "Posts.xml" in done.err


def test_a_real_dump(run, shared):
    done = run("import-stackexchange", shared / "data/qa/conlang.meta")
    table = pl.read_csv(io.StringIO(done.out))
    assert len(table) == 109
    assert table["user"].n_unique() == 31
    assert table["up"].sum() == 552
    assert table["down"].sum() == 97
    assert "6 answers" in done.err
