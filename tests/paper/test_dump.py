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
BALLOTS = [(2, 2), (2, 2), (2, 3), (2, 1), (1, 2), (99, 2)]
VOTES = (
    "<votes>" + "".join(f'<row PostId="{p}" VoteTypeId="{v}" />' for p, v in BALLOTS) + "</votes>"
)


def dump(folder, posts=POSTS, packing=None):
    if packing is None:
        (folder / "Posts.xml").write_text(posts, "utf-8")
        (folder / "Votes.xml").write_text(VOTES)
        return folder
    with py7zr.SevenZipFile(folder / "site.7z", "w", filters=[{"id": packing}]) as archive:
        for name, text in (("Votes.xml", VOTES), ("Users.xml", "<users/>"), ("Posts.xml", posts)):
            archive.writestr(text.encode(), name)
    return folder / "site.7z"


@pytest.mark.parametrize("packing", [None, py7zr.FILTER_LZMA2, py7zr.FILTER_BZIP2])
def test_a_row_for_each_answer(packing, run, tmp_path):
    status, out, err = run(
        "import-stackexchange", dump(tmp_path, packing=packing), "--alpha 1 --beta 4"
    )
    assert out == "user,date,up,down,quality\n7,2020-01-02,2,1,0.375\n5,2020-01-04,0,0,0.2\n"
    assert status == 0 and "1 answer with no owner" in err


@pytest.mark.parametrize("packing", [None, py7zr.FILTER_LZMA2])
@pytest.mark.parametrize(
    ("posts", "complaint"),
    [
        (POSTS[:-30], "cut short"),
        ("<html></html>", "<posts>"),
        ('<posts><row Id="1"/></posts>', "PostTypeId"),
        ('<!DOCTYPE posts [<!ENTITY a "b">]><posts>&a;</posts>', "not be expanded"),
    ],
)
def test_a_bad_dump_prints_nothing(packing, posts, complaint, run, tmp_path):
    status, out, err = run("import-stackexchange", dump(tmp_path, posts, packing))
    assert (status, out) == (2, "") and complaint in err


def test_a_cut_or_foreign_archive(run, tmp_path):
    path = dump(tmp_path, packing=py7zr.FILTER_LZMA2)
    whole = path.read_bytes()
    for content in (
        whole[:10],
        whole[:40],
        whole[:-9],
        whole[:60] + bytes(9) + whole[69:],
        b"hello",
    ):
        path.write_bytes(content)
        assert run("import-stackexchange", path).status == 2
    assert "Posts.xml" in run("import-stackexchange", tmp_path).err


def test_a_real_dump(run, shared):
    _, out, err = run("import-stackexchange", shared / "data/qa/conlang.meta")
    table = pl.read_csv(io.StringIO(out))
    assert (len(table), table["user"].n_unique(), table["up"].sum(), table["down"].sum()) == (
        109,
        31,
        552,
        97,
    )
    assert "6 answers" in err
