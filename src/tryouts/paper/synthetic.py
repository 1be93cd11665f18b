"""Section 6.1: instances with known distributions."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from tryouts.api.candidates import Candidates
from tryouts.api.selection import select
from tryouts.data.assembly import assemble
from tryouts.data.dataset import DataSet, TableFacts
from tryouts.data.distributions import discretise
from tryouts.data.outcomes import Outcomes
from tryouts.errors import OptionError
from tryouts.messages import setting
from tryouts.paper import figures, grid
from tryouts.paper.grid import BUDGET, CANDIDATES, DISTRIBUTIONS, OBJECTIVES
from tryouts.paper.running import Judge, Rows, run_all, summarise, write_tables
from tryouts.shrinkage.binning import condense
from tryouts.support.arrays import Floats

TEST_SAMPLES = 50_000
"""Fresh results for each candidate, on which every team is valued."""


class Preset(NamedTuple):
    samples: tuple[int, ...]
    instances: int


FULL = Preset(samples=(50, 100, 150, 200, 250), instances=100)
QUICK = Preset(samples=(50, 150, 250), instances=8)


@dataclass(frozen=True, kw_only=True)
class Design:
    samples: Sequence[int]
    """The numbers of results for each candidate on which teams are chosen."""
    seed: int = 0
    with_default: bool = False


def distributions(names: Sequence[str]) -> list[str]:
    """As given, where "pareto" stands for all four shapes; or else all."""
    chosen = []
    for name in names or ("bernoulli", "exponential", "pareto"):
        spelt = name.lower().replace("-", ":").replace("_", ":")
        found = [known for known in DISTRIBUTIONS if spelt in (known, known.partition(":")[0])]
        if not found:
            raise OptionError(
                setting("distribution"),
                f' must be one of {", ".join(DISTRIBUTIONS)}; got "{name}".',
                code="bad_value",
            )
        chosen += found
    return list(dict.fromkeys(chosen))


def _truth(name: str, means: Floats) -> Outcomes:
    """The true distributions, on few enough values to search quickly."""
    if name == "bernoulli":
        return Outcomes.from_matrix(
            np.tile([0.0, 1.0], (len(means), 1)), np.column_stack([1 - means, means])
        )
    unit = grid.distribution(name, mean=1)
    values, chances, _ = condense(*discretise(unit, name))
    return Outcomes.from_matrix(np.outer(means, values), np.tile(chances, (len(means), 1)))


def instance(
    name: str, design: Design, *, number: int, slopes: Sequence[int] = grid.SLOPES
) -> Rows:
    """One draw of the means, under every cost model, slope, objective and sample size."""
    rng = np.random.default_rng([design.seed, zlib.crc32(name.encode()), number])
    for_means, for_training, for_test = rng.spawn(3)
    population = grid.Population.random(for_means)
    means = population.means
    training = grid.draw(name, means, max(design.samples), for_training)
    test = Candidates(grid.draw(name, means, TEST_SAMPLES, for_test), np.ones(CANDIDATES))
    judge = Judge(test, with_default=design.with_default)
    truth = _truth(name, means) if design.with_default else None
    rows: Rows = []
    for model, slope in product(("correlated", "independent"), slopes):
        costs = population.costs(slope=slope, correlated=model == "correlated")
        observed = {count: Candidates(training[:, :count], costs) for count in design.samples}
        for objective in OBJECTIVES:
            setting = {"distribution": name, "costs": model, "lambda": slope, "instance": number}
            found: Rows = [
                setting | {"samples": n} | judge.compare(c, BUDGET, objective)
                for n, c in observed.items()
            ]
            if truth is not None:
                known = replace(assemble(truth, costs, None, None), known=True)
                best = select(
                    DataSet.in_memory(known, TableFacts()),
                    budget=BUDGET,
                    objective=objective,
                )
                worth = judge.worth(best.items, objective)
                found = [
                    row | {f"{m}_share": row[m] / worth for m in judge.methods} for row in found
                ]
            rows += found
    return rows


def reproduce(out: Path, names: Sequence[str], instances: int, design: Design) -> pl.DataFrame:
    """Write the tables and figures; return a row for each distribution and cost model."""
    samples = sorted(set(design.samples))
    if samples[0] < BUDGET:
        raise OptionError(
            setting("samples"),
            f" must be {BUDGET} or more, the largest batch; got {samples[0]}.",
            code="bad_value",
        )
    design = replace(design, samples=samples)
    tag = f"seed{design.seed}-n{'_'.join(map(str, samples))}{'-default' * design.with_default}"
    jobs = {
        f"{name}-{number}-{tag}": partial(instance, name, design, number=number)
        for name, number in product(names, range(instances))
    }
    rows = run_all(jobs, out)
    shares = [pl.col("^.*_share$").mean()]
    keys = ["distribution", "costs", "objective", "lambda", "samples"]
    summary = summarise(rows, keys, [pl.col("ratio").median().alias("median"), *shares])
    published = [*keys[1:], "instances", "mean_ratio", "std", "median", "distribution"]
    write_tables(out, rows, summary.select(*published, pl.exclude(published)))
    figures.synthetic(rows, out)
    return summarise(
        rows, ["distribution", "costs"], [pl.col("ratio").median().alias("median"), *shares]
    )
