"""A name is the same however Unicode stores its accents, and is written as it was typed."""

import io
import unicodedata

import pytest
from said import codes

import tryouts
from tryouts.tables.cells.escapes import csv_blocks, escape, unescape
from tryouts.tables.large.scanning import shuffle
from tryouts.tables.request import Request

NFC = "Renée"
NFD = unicodedata.normalize("NFD", NFC)
both_ways = pytest.mark.parametrize(("own", "other"), [(NFC, NFD), (NFD, NFC)], ids=["C", "D"])


def read(text, **options):
    return tryouts.read(io.StringIO(text), **options)


def select(found, **options):
    return tryouts.select(found, budget=2, objective="sum", shrinkage="off", **options)


@pytest.mark.parametrize("options", [{}, {"time": "t"}, {"scenario": "t", "combine": "max"}])
def test_two_forms_in_one_table_are_one_candidate(options):
    found = read(f"item,value,t\n{NFD},1,1\n{NFC},2,2\n", **options)
    assert found.ids.tolist() == [NFC]
    assert found.observations(NFD).tolist() == [1, 2]
    assert "similar_ids" not in codes(found)


def test_on_disk(tmp_path):
    rows = "".join(f"{form}{at},1\n" for form in (NFC, NFD) for at in range(30))
    (path := tmp_path / "t.csv").write_text("item,value\n" + rows, "utf-8")
    parts = shuffle(path, Request(), part_rows=8).data.shards.collect(len)
    assert len(parts) > 1
    assert sum(parts) == 30


@both_ways
@pytest.mark.parametrize("options", [{}, {"time": "t"}])
def test_a_file_of_costs(own, other, options):
    costs = io.StringIO(f"town,who,fee\nUlm,{other},7\n")
    found = read(f"item,value,t\n{own},1,1\n", costs=costs, **options)
    assert (found.ids.tolist(), found.costs.tolist()) == ([own], [7])


@both_ways
def test_names_of_files(own, other, tmp_path):
    (tmp_path / f"{own}.csv").write_text("value\n1\n")
    assert tryouts.read(tmp_path, item_from="file", costs={other: 7}).costs.tolist() == [7]


@both_ways
def test_names_of_columns_and_of_tasks(own, other):
    text = f"item,{own},task\na,1,{own}\na,2,{other}\n"
    found = read(text, value=other, scenario="task", combine="sum")
    assert found.observations("a").tolist() == [3]


@both_ways
def test_what_is_typed_in_rules(own, other, tmp_path):
    found = read(f"item,value,{own}\n{own},1,{own}\nb,2,x\nc,3,x\n")
    (roster := tmp_path / "team.txt").write_text(f"{other}\nb\n", "utf-8")
    for typed in (own, other):
        for rule in (
            {"include": typed},
            {"together": [(typed, "c")]},
            {"rules": [tryouts.Rule({typed: 1}, low=1)]},
            {"quotas": f"{typed}:{typed}=1"},
            {"slots": [f"{typed}:{typed}", f"{typed}:x"]},
        ):
            assert set(select(found, **rule).items) == {own, "c"}, rule
        assert set(select(found, exclude=[typed, "b"]).items) == {"c"}
        assert select(found).why(typed).loss == 1
    kept = select(found, current=roster, max_changes=0)
    assert set(kept.items) == {own, "b"}
    assert "members_gone" not in codes(kept)


FAMILY = "\U0001f468\u200d\U0001f469\u200d\U0001f467"
SCOTLAND = "\U0001f3f4\U000e0067\U000e0062\U000e0073\U000e0063\U000e0074\U000e007f"


@pytest.mark.parametrize(
    "item", ["Inès\xa0Roy", "a\u202fb", "山\u3000田", "a\u200cb", FAMILY, SCOTLAND]
)
def test_an_id_is_written_as_it_was_typed(item):
    text = "".join(csv_blocks(["item", "value"], [[item, 1]]))
    assert text == f"item,value\n{item},1\n"
    assert read(text).ids.tolist() == [item]


@pytest.mark.parametrize("sign", "\x1b\n\x7f\x9b\u2028\u202e\u2066\ufeff")
def test_control_characters_stay_escaped(sign):
    written = escape(f"é{sign}x")
    assert sign not in written
    assert "é" in written
    assert unescape(written) == f"é{sign}x"


def test_outer_spaces_and_the_csv_of_earlier_versions():
    text = "".join(csv_blocks(["item", "value"], [["\xa0é", 1]]))
    assert read(text + '"\'""In\\u00e8s\\u00a0Roy""",2\n').ids.tolist() == ["\xa0é", "Inès\xa0Roy"]
