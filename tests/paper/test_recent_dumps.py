"""What recent Stack Exchange dumps hold that the older ones did not."""

import pytest

from tryouts.paper import dump

ANSWER = '<row Id="{}" PostTypeId="2" OwnerUserId="{}" CreationDate="2025-01-02" Body="{}" />'


@pytest.fixture
def imported(run, tmp_path):
    def invoke(*answers):
        rows = "\n".join(ANSWER.format(*answer) for answer in answers)
        (tmp_path / "Posts.xml").write_text(f"<posts>{rows}</posts>")
        (tmp_path / "Votes.xml").write_text("<votes/>")
        return run("import-stackexchange", tmp_path)

    return invoke


@pytest.mark.parametrize("block", [1, 7, 1 << 20])
def test_references_that_xml_forbids_are_passed_over(block, imported, monkeypatch):
    monkeypatch.setattr(dump, "_BLOCK", block)
    body = "&#x0E;&#xe;&#0;&#27;&#xFFFF;&#xD83D;&#x110000;&#xA;&amp;#x0E;&lt;"
    done = imported((1, "&#55;&#x38;", body))
    assert done.out == "user,date,up,down\n78,2025-01-02,0,0\n"


def test_the_planted_answer_is_left_out_and_counted(imported):
    done = imported((1, 7, "real"), (1000000010, -1, "made up"))
    assert done.out == "user,date,up,down\n7,2025-01-02,0,0\n"
    assert "1 answer by user -1" in done.err
