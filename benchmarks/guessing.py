"""How often the readings on offer are right, on tables whose roles are known."""

import csv
import io
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import tryouts
from benchmarks.common import header, row

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from known import drawing, judging, sheets

SEEDS = range(10_000, 10_200)
"""The rules were written, and the tests run, on seeds below these."""


def columns_on_offer(text):
    for keywords in judging.offers(io.StringIO(text)):
        try:
            found = tryouts.read(io.StringIO(text), **keywords)
        except tryouts.DataError:
            yield {}
        else:
            yield tryouts.select(found, budget=1, objective="sum", shrinkage="off").columns


def office_sheet(seed):
    rows, marks = sheets.sheet(seed)
    csv.writer(text := io.StringIO()).writerows(rows)
    return [one.get("value") == marks for one in columns_on_offer(text.getvalue())]


def tiny_sheet(text, item, cost):
    return [(one.get("item"), one.get("cost")) == (item, cost) for one in columns_on_offer(text)]


def report(label, verdicts):
    rates = np.mean([(one[:1] == [True], any(one), one == [False]) for one in verdicts], axis=0)
    row(label, len(verdicts), *(f"{rate:.1%}" for rate in rates), np.mean(list(map(len, verdicts))))


if __name__ == "__main__":
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        found = {
            (shape, style): list(
                pool.map(
                    judging.of_seed, *zip(*[(shape, style, seed) for seed in SEEDS], strict=True)
                )
            )
            for style in drawing.HEADINGS
            for shape in drawing.SHAPES
        }
        office = [*pool.map(office_sheet, SEEDS), *(tiny_sheet(*one) for one in sheets.TINY)]
    header(
        "tables", "count", "first is right", "right one is offered", "a wrong one alone", "offers"
    )
    for style in drawing.HEADINGS:
        report(
            f"{style} headings", [one for shape in drawing.SHAPES for one in found[shape, style]]
        )
    for shape in drawing.SHAPES:
        report(shape, [one for style in drawing.HEADINGS for one in found[shape, style]])
    report("office sheets, with real headings", office)
