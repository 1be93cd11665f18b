"""Seeded tables with known roles, and with columns that are there to mislead."""

import datetime
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from known import headings

HEADINGS = ("real", "foreign", "meaningless")


@dataclass
class Drawn:
    """The columns by heading, and what a right reading of them gives."""

    columns: dict
    results: dict
    """Each candidate's, in any order."""
    costs: list = field(default_factory=list)
    """The acceptable ones, each by candidate. None at all if the table has no costs."""
    tasks: int | None = None
    """How many shared tasks there must be, where that matters."""
    is_weighted: bool = False
    split_by: str | None = None
    """A file is saved for each value of this column, and is named after it."""
    is_log: bool = False


class Dice:
    def __init__(self, seed, style):
        self.rng, self.style, self.taken = np.random.default_rng(seed), style, set()
        self.stem = self.pick(["V", "col", "x", None, None])

    def pick(self, options):
        return options[self.rng.integers(len(options))]

    def chance(self, share):
        return self.rng.random() < share

    def between(self, low, high):
        return int(self.rng.integers(low, high + 1))

    def word(self, role):
        pools = headings.FOREIGN if self.style == "foreign" else headings.ENGLISH
        return self.pick(pools[role].split("|"))

    def heading(self, role):
        for attempt in range(100):
            if self.style != "meaningless" and attempt < 50:
                name = self.word(role)
            elif self.stem:
                name = f"{self.stem}{self.between(1, 99)}"
            else:
                name = "".join(self.rng.choice(list("bcdfgjkqvwxz"), 4))
            if name not in self.taken:
                break
        self.taken.add(name)
        return name

    def series(self, count):
        if self.style == "meaningless" or (count <= 6 and self.chance(0.5)):
            return [self.heading("criteria") for _ in range(count)]
        stem = self.word("series")
        return [f"{stem}{at + 1}" for at in range(count)]

    def names(self, count, kind):
        if kind == "people":
            pool = [
                " ".join(one) for one in product(headings.GIVEN.split(), headings.FAMILY.split())
            ]
        else:
            ends = self.pick([[""], ["-mini", "-large", "-2", " pro"]]) if count <= 30 else "-_+~"
            pool = [
                word + end if count <= 30 else f"{word}{end}{other}"
                for word, end in product(headings.THINGS.split(), ends)
                for other in headings.THINGS.split()[: 1 if count <= 30 else 3]
            ]
        return self.rng.choice(pool, count, replace=False).tolist()

    def numbered(self, count, stems):
        stem, start = self.pick(stems), self.between(0, 1)
        return [stem.format(at + start) for at in range(count)]

    def people(self, count):
        if self.chance(0.8):
            return self.names(count, "people")
        return self.numbered(count, ["P{}", "w{:03}", "Person {}"])

    def programs(self, count):
        return self.names(count, "things") if self.chance(0.8) else self.numbered(count, ["s{:02}"])

    def tasks(self, count):
        if self.chance(0.15):
            return self.names(count, "things")
        if self.chance(0.25):
            return [at + 1 for at in range(count)]
        return self.numbered(count, ["t{}", "case-{:03}", "M{}", "repo__{}"])

    def prices(self, merit):
        size, step = self.pick([(300, 5), (45_000, 500), (7, 0.1), (800, 0.01), (60, 1), (2, 0.01)])
        follows = self.pick([0, 0.2, 0.3])
        raw = size * np.exp(follows * merit + self.rng.normal(0, 0.25, len(merit)))
        return (np.maximum((raw / step).round(), 1) * step).round(2)

    def as_money(self, prices):
        sign = self.pick([None, None, None, "$", "€"])
        return prices.tolist() if sign is None else [(sign, one) for one in prices.tolist()]

    def marks(self, level):
        """From standard scores."""
        top, decimals = self.pick([(5, 0), (10, 0), (10, 1), (20, 1), (100, 0), (100, 1)])
        return (top * (0.62 + 0.15 * level)).clip(1, top).round(decimals)

    def row_ids(self, count):
        return self.pick(
            [
                list(range(1, count + 1)),
                list(range(1001, count + 1001)),
                [f"R{at:05}" for at in range(count)],
                [self.rng.bytes(6).hex() for _ in range(count)],
            ]
        )

    def facts(self, count):
        """Columns that describe a person."""
        found = {}
        if self.chance(0.35):
            found[self.heading("age")] = self.rng.integers(19, 62, count).tolist()
        if self.chance(0.15):
            found[self.heading("mass")] = self.rng.normal(78, 9, count).round().tolist()
        if self.chance(0.4):
            groups = self.names(self.between(2, 4), "things")
            found[self.heading("group")] = self.rng.choice(groups, count).tolist()
        return found

    def other_measure(self, count):
        size = self.pick([40, 900])
        return (size * self.rng.lognormal(0, 0.5, count)).round().tolist()

    def shuffled(self, *parts):
        """Each part is a dict of columns that stay side by side. Half the tables keep the order."""
        order = self.rng.permutation(len(parts)) if self.chance(0.5) else range(len(parts))
        return {name: cells for at in order for name, cells in parts[at].items()}


def each(columns):
    return [{name: cells} for name, cells in columns.items()]


def by_owner(ids, owners, values):
    return {item: values[owners == at].tolist() for at, item in enumerate(ids)}


def grid(dice, size, width, filled=1.0):
    """The rows of a long table: each one's candidate and task, and a standard score."""
    kept = dice.rng.random((size, width)) < filled
    kept[np.arange(size), np.arange(size) % width] = True
    kept[np.arange(width) % size, np.arange(width)] = True
    owners, places = np.nonzero(kept)
    orders = [
        np.arange(len(owners)),
        places.argsort(kind="stable"),
        dice.rng.permutation(len(owners)),
    ]
    order = orders[dice.pick([0, 0, 0, 1, 1, 2])]
    owners, places = owners[order], places[order]
    merit, ease = dice.rng.normal(size=size), dice.rng.normal(0, dice.pick([0, 0.5, 1]), width)
    return (
        owners,
        places,
        merit,
        0.7 * merit[owners] + ease[places] + dice.rng.normal(0, 0.7, len(owners)),
    )


def spread(cells, owners):
    return [cells[at] for at in owners]


def long_marks(dice):
    """People with several marks each: in rounds, on dates, from judges, or with nothing to say."""
    size, width = dice.between(5, 30), dice.between(3, 10)
    along = dice.pick(["round", "date", "judge", None])
    owners, places, merit, level = grid(dice, size, width, dice.pick([1, 1, 0.75]))
    ids, values = dice.people(size), dice.marks(level)
    columns, drawn = {dice.heading("person"): spread(ids, owners)}, Drawn({}, {})
    if along is not None:
        days = [str(datetime.date(2025, 1, 6) + datetime.timedelta(7 * at)) for at in range(width)]
        labels = {"round": range(1, width + 1), "date": days}.get(along)
        labels = labels or dice.pick([dice.numbered(width, ["J{}"]), headings.GIVEN.split()])
        columns[dice.heading(along)] = spread(labels, places)
    columns |= {name: spread(cells, owners) for name, cells in dice.facts(size).items()}
    if dice.chance(0.7):
        prices = dice.prices(merit)[owners]
        if along in ("round", "date") and dice.chance(0.3):
            is_raised = places >= dice.rng.integers(1, 2 * width, size)[owners]
            prices = np.where(is_raised, (prices * 1.1).round(2), prices)
        own = by_owner(ids, owners, prices)
        drawn.costs = [{item: rule(own[item]) for item in ids} for rule in (max, np.mean)]
        columns[dice.heading("price")] = dice.as_money(prices)
    columns[dice.heading("mark")] = values.tolist()
    if dice.chance(0.25):
        columns[dice.heading("other")] = dice.other_measure(len(owners))
    first = {dice.heading("row"): dice.row_ids(len(owners))} if dice.chance(0.3) else {}
    drawn.columns, drawn.results = (
        dice.shuffled(*each(first | columns)),
        by_owner(ids, owners, values),
    )
    return drawn


def long_runs(dice, *, split=False):
    """Programs on shared tasks, perhaps with a cost for each run."""
    size, width = dice.between(3, 12), dice.between(10, 60)
    owners, places, merit, level = grid(dice, size, width, dice.pick([1, 1, 0.85]))
    ids, is_timed = dice.programs(size), dice.chance(0.25)
    values = np.exp(3 - level).round(2) if is_timed else (level > 0).astype(float)
    item = dice.heading("program")
    columns = {item: spread(ids, owners), dice.heading("task"): spread(dice.tasks(width), places)}
    cells = values.tolist()
    if not is_timed and dice.chance(0.3):
        cells = [bool(one) for one in cells]
    columns[dice.heading("duration" if is_timed else "success")] = cells
    drawn = Drawn({}, by_owner(ids, owners, values), tasks=width, split_by=item if split else None)
    if dice.chance(0.7):
        prices = (0.05 * np.exp(0.5 * merit + dice.rng.normal(0, 0.8, size))).round(4)[owners]
        if dice.chance(0.6):
            prices = (prices * dice.rng.lognormal(0, 0.4, len(owners))).round(5)
        own = by_owner(ids, owners, prices)
        drawn.costs = [{item: np.mean(own[item]) for item in ids}]
        columns[dice.heading("spend")] = prices.tolist()
    if dice.chance(0.25):
        columns[dice.heading("other")] = dice.other_measure(len(owners))
    first = {dice.heading("row"): dice.row_ids(len(owners))} if dice.chance(0.4) else {}
    drawn.columns = dice.shuffled(*each(first | columns))
    return drawn


def log(dice):
    drawn = long_runs(dice)
    drawn.is_log = True
    return drawn


def file_for_each_candidate(dice):
    drawn = long_runs(dice, split=True)
    drawn.is_log = dice.chance(0.5)
    return drawn


def file_for_each_round(dice):
    size, width = dice.between(5, 20), dice.between(3, 8)
    owners, places, merit, level = grid(dice, size, width)
    ids, values, split_by = dice.people(size), dice.marks(level), "the file"
    columns = {dice.heading("person"): spread(ids, owners), dice.heading("mark"): values.tolist()}
    if dice.chance(0.6):
        columns[dice.heading("round")] = spread(dice.numbered(width, ["2031_{:02}", "R{}"]), places)
    drawn = Drawn({}, by_owner(ids, owners, values), split_by=split_by)
    if dice.chance(0.5):
        prices = dice.prices(merit)
        drawn.costs = [dict(zip(ids, prices, strict=True))]
        columns[dice.heading("price")] = dice.as_money(prices[owners])
    drawn.columns = dice.shuffled(*each(columns)) | {split_by: [f"round{at}" for at in places]}
    return drawn


def distances(dice):
    size, width = dice.between(4, 8), dice.between(10, 40)
    owners, places, _, _ = grid(dice, size, width)
    sites, towns = dice.rng.random((size, 2)), dice.rng.random((width, 2))
    values = (1 + 40 * np.hypot(*(sites[owners] - towns[places]).T)).round(dice.between(0, 1))
    ids = dice.pick([dice.names(size, "things"), [f"Site_{one}" for one in "ABCDEFGH"[:size]]])
    labels = dice.pick([dice.tasks(width), [f"0{4101 + at}.01" for at in range(width)]])
    columns = {
        dice.heading("site"): spread(ids, owners),
        dice.heading("town"): spread(labels, places),
        dice.heading("distance"): values.tolist(),
    }
    if is_weighted := dice.chance(0.7):
        columns[dice.heading("demand")] = spread(dice.rng.integers(90, 900, width).tolist(), places)
    results = by_owner(ids, owners, values)
    return Drawn(dice.shuffled(*each(columns)), results, tasks=width, is_weighted=is_weighted)


def verdicts(dice):
    size, width = dice.between(4, 12), dice.between(8, 30)
    owners, places, _, level = grid(dice, size, width)
    ids, values, words = dice.people(size), (level > -0.6).astype(float), dice.word("words")
    columns = {
        dice.heading("person"): spread(ids, owners),
        dice.heading("task"): spread(dice.numbered(width, ["h{}", "job-{:03}"]), places),
        dice.heading("verdict"): [words.split("/")[1 - int(one)] for one in values],
    }
    return Drawn(dice.shuffled(*each(columns)), by_owner(ids, owners, values), tasks=width)


def pairs(dice):
    """Only the hits are listed."""
    size, width = dice.between(4, 10), dice.between(12, 40)
    owners, places, _, _ = grid(dice, size, width, 0.3)
    ids, labels = dice.programs(size), dice.numbered(width, ["M{}", "req-{}"])
    item, task = dice.heading("program"), dice.heading("task")
    columns = {item: spread(ids, owners), task: spread(labels, places)}
    if dice.chance(0.3):
        lists = [";".join(spread(labels, places[owners == at])) for at in range(size)]
        columns = {item: ids, task: lists}
    return Drawn(
        dice.shuffled(*each(columns)), by_owner(ids, owners, np.ones(len(owners))), tasks=width
    )


def sheet(dice):
    """A row for each person, with several marks or with one."""
    size, width = dice.between(6, 30), dice.pick([1, 2, 3, 3, 4, 5, 6, 8])
    merit, ids = dice.rng.normal(size=size), dice.people(size)
    level = 0.75 * merit[:, None] + dice.rng.normal(0, 0.65, (size, width))
    marks = dice.marks(level + dice.rng.normal(0, 0.2, width))
    if width > 2 and dice.chance(0.3):
        marks[:, 1:][dice.rng.random((size, width - 1)) < 0.1] = np.nan
    names = dice.series(width) if width > 1 else [dice.heading("mark")]
    block = {
        name: [None if np.isnan(one) else one for one in cells]
        for name, cells in zip(names, marks.T.tolist(), strict=True)
    }
    parts = [{dice.heading("row"): dice.row_ids(size)}] if dice.chance(0.3) else []
    parts += [{dice.heading("person"): ids}, *each(dice.facts(size))]
    drawn = Drawn(
        {}, {item: own[~np.isnan(own)].tolist() for item, own in zip(ids, marks, strict=True)}
    )
    if dice.chance(0.8):
        prices = dice.prices(merit)
        drawn.costs = [dict(zip(ids, prices, strict=True))]
        parts.append({dice.heading("price"): dice.as_money(prices)})
    parts += each(block) if dice.chance(0.15) else [block]
    for role, rule in (("total", np.nansum), ("mean", np.nanmean)):
        if width > 1 and dice.chance(0.25):
            parts.append({dice.heading(role): rule(marks, axis=1).round(2).tolist()})
    if dice.chance(0.3):
        remarks = [None, None, "keen", "4 weeks notice", "call back"]
        parts.append({dice.heading("notes"): [dice.pick(remarks) for _ in ids]})
    drawn.columns = dice.shuffled(*parts)
    return drawn


def matrix(dice, size, width):
    level = dice.rng.normal(0, 0.5, (size, 1)) + dice.rng.normal(0, 0.6, width)
    return (level + dice.rng.normal(size=(size, width)) > 0.2).astype(float)


def solved_by_row(dice):
    size, width = dice.between(4, 12), dice.between(20, 60)
    ids, solved = dice.programs(size), matrix(dice, size, width)
    block = dict(zip(dice.numbered(width, ["t{}", "inst_{}"]), solved.T.tolist(), strict=True))
    parts = [{dice.heading("program"): ids}, block]
    drawn = Drawn({}, dict(zip(ids, solved.tolist(), strict=True)), tasks=width)
    if dice.chance(0.5):
        prices = dice.prices(solved.mean(axis=1))
        drawn.costs = [dict(zip(ids, prices, strict=True))]
        parts.append({dice.heading("price"): dice.as_money(prices)})
    drawn.columns = dice.shuffled(*parts)
    return drawn


def transposed(dice):
    """A column for each candidate: a kill matrix, a survey, or marks on shared tasks."""
    size, width = dice.between(3, 9), dice.between(12, 80)
    kind, results = dice.pick(["kills", "survey", "marks"]), matrix(dice, size, width)
    ids, labels = dice.names(size, "things"), dice.tasks(width)
    if kind == "kills":
        ids = dice.numbered(size, ["Test{}", "T{}", "check_{}"])
    if kind == "marks":
        level = dice.rng.normal(0, 0.5, (size, 1)) + dice.rng.normal(0, 0.5, width)
        results = dice.marks(level + dice.rng.normal(0, 0.7, (size, width)))
    if kind == "survey" and dice.chance(0.5):
        labels = dice.rng.choice(np.arange(100, 999), width, replace=False).tolist()
    results[np.arange(size), np.arange(size)] = results.max()
    drawn = Drawn({}, dict(zip(ids, results.tolist(), strict=True)), tasks=width)
    block = dict(zip(ids, results.tolist(), strict=True))
    label, parts = dice.heading("respondent" if kind == "survey" else "task"), []
    if kind == "survey" and dice.chance(0.5):
        drawn.is_weighted = True
        parts.append({dice.heading("share"): dice.rng.uniform(0.5, 1.6, width).round(2).tolist()})
    if kind == "survey" and dice.chance(0.4):
        tick = dice.pick([1, "x"])
        block = {item: [tick if one else None for one in own] for item, own in block.items()}
        drawn.results = {item: list(filter(None, own)) for item, own in drawn.results.items()}
    if kind != "survey" and dice.chance(0.4):
        prices = (dice.rng.integers(30, 90, size) * 5 * results.max().round()).tolist()
        drawn.costs, labels = (
            [dict(zip(ids, prices, strict=True))],
            [dice.heading("price"), *labels],
        )
        block = {item: [price, *block[item]] for item, price in zip(ids, prices, strict=True)}
    drawn.columns = dice.shuffled({label: labels}, *parts, block)
    return drawn


SHAPES = {
    "long": [long_marks, long_marks, long_marks, long_runs, distances, verdicts, pairs],
    "wide": [sheet, sheet, sheet, sheet, solved_by_row],
    "transposed": [transposed],
    "log": [log],
    "folder": [file_for_each_candidate, file_for_each_round],
}


def draw(shape, style, seed):
    dice = Dice([seed, list(SHAPES).index(shape)], style)
    return dice.pick(SHAPES[shape])(dice)
