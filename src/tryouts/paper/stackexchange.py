"""Section 6.2: users of a Stack Exchange site, valued by the votes on their answers."""

import hashlib
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from tryouts.api.candidates import Candidates, unwrap
from tryouts.api.reading import read
from tryouts.errors import DataError
from tryouts.messages import setting
from tryouts.paper import figures
from tryouts.paper.dump import quality
from tryouts.paper.grid import OBJECTIVES, SLOPE
from tryouts.paper.running import Judge, Rows, run_all, summarise, write_tables
from tryouts.support.arrays import Floats
from tryouts.support.saving import check_target
from tryouts.tables.sources.listing import listed

PRIORS = ((5, 5), (2, 8), (10, 10), (4, 16), (20, 20), (8, 32))
"""Alpha and beta, for the chance of an up-vote."""
TRAINING, TESTING = 100, 30
"""How many of a user's answers choose a team, and how many value it."""
BUDGET_SHARE = 0.3
"""The budget, as a share of the total of the users' mean qualities."""
PUBLISHED_TEAM_SIZE = 30
"""At a slope of 0, the published results buy so many users."""


@dataclass(frozen=True, kw_only=True)
class SiteDesign:
    least: int
    """Users need this many answers. Below 130, they split as 100 to 30."""
    prices: str
    """As in the paper's "text", or as in the authors' "published" results."""
    seed: int
    with_default: bool


class _Votes(NamedTuple):
    """On each of one user's answers."""

    up: Floats
    down: Floats


def _votes(path: str, least: int) -> list[_Votes]:
    source = listed(path)
    up, down = (
        unwrap(read(source, item="user", value=v, unit_cost=True)).in_id_order()
        for v in ("up", "down")
    )
    if (
        not np.array_equal(up.outcomes.counts, down.outcomes.counts)
        or min(up.extent[0], down.extent[0]) < 0
    ):
        raise DataError(
            f"{path}: every answer needs counts of up and down, 0 or more. Fill them in.",
            code="bad_result",
        )
    rows = np.flatnonzero(up.outcomes.counts >= least)
    if len(rows) < 2:
        raise DataError(
            f"At least 2 users need {least} answers or more; {path} has {len(rows)}, and the most "
            f"by one user is {up.outcomes.counts.max()}. Lower ",
            setting("min_answers"),
            ".",
            code="too_few_results",
        )
    return [_Votes(up.outcomes.row(row)[0], down.outcomes.row(row)[0]) for row in rows]


def instance(
    records: list[Floats], design: SiteDesign, *, prior: tuple[int, int], number: int
) -> Rows:
    """One split of each user's qualities, under every slope and objective."""
    rng = np.random.default_rng([design.seed, *prior, number])
    used = min(design.least, TRAINING + TESTING)
    drawn = np.array([rng.choice(record, used, replace=False) for record in records])
    training, testing = np.split(drawn, [used * TRAINING // (TRAINING + TESTING)], axis=1)
    as_published = design.prices == "published"
    means = training.mean(axis=1) if as_published else np.array([r.mean() for r in records])
    budget = BUDGET_SHARE * means.sum()
    base_price = budget / PUBLISHED_TEAM_SIZE if as_published else 1
    judge = Judge(Candidates(testing, np.ones(len(records))), with_default=design.with_default)
    rows: Rows = []
    for tenths in range(10):
        costs = np.minimum(base_price + tenths / 10 * budget * means, budget)
        setting = {"alpha": prior[0], "beta": prior[1], SLOPE: tenths, "instance": number}
        rows += [
            setting | judge.compare(Candidates(training, costs), budget, f) for f in OBJECTIVES
        ]
    return rows


def reproduce(path: str, out: Path, instances: int, design: SiteDesign) -> tuple[pl.DataFrame, int]:
    """Write the tables and figures; return a row for each prior, and the number of users."""
    for name in ("summary.csv", "instances.csv", "quality.csv") if out.is_dir() else ():
        check_target(out / name, [path])
    votes = _votes(path, design.least)
    qualities = {prior: [quality(up, down, *prior) for up, down in votes] for prior in PRIORS}
    content = b"|".join(up.tobytes() + down.tobytes() for up, down in votes)
    tag = hashlib.sha256(content + repr(design).encode()).hexdigest()[:16]
    jobs = {
        f"{tag}-{prior[0]}-{prior[1]}-{number}": partial(
            instance, qualities[prior], design, prior=prior, number=number
        )
        for prior, number in product(PRIORS, range(instances))
    }
    rows, sizes = run_all(jobs, out), [pl.col("^.*_size$").mean()]
    write_tables(out, rows, summarise(rows, ["alpha", "beta", "objective", SLOPE], sizes))
    pooled = {prior: np.concatenate(records) for prior, records in qualities.items()}
    figures.stackexchange(rows, pooled, f"{Path(path).name}, {len(votes)} users", out)
    return summarise(rows, ["alpha", "beta"], sizes), len(votes)
