"""Adaptive testing on the paper's Bernoulli instances, at epsilon 0.1 and delta 0.05."""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np

import tryouts
from benchmarks import synthetic
from benchmarks.common import header, row
from tryouts import theory


def setting(objective, seed):
    instance = synthetic.paper("bernoulli", 3 * (seed % 10), seed // 10 % 2, 0, seed)
    chances, rng = [dist.args[0] for dist in instance.dists], np.random.default_rng([3, seed])
    options = {"budget": 30, "objective": objective}
    return instance, lambda item, count: (rng.random(count) < chances[item]) * 1.0, options


def certify(job):
    instance, draw, options = setting(*job)
    costs, truth = instance.costs, tryouts.scores(instance.truth, **options)
    found = tryouts.audition(draw, costs, high=1, **options)

    def fitting(order):
        return int((np.cumsum(costs[order]) <= 30).sum())

    best, order = np.argsort(-truth), np.array(found.ranking)
    terms = {
        "high": 1,
        "cutoff": truth[best[fitting(best)]],
        "candidates": 100,
        "epsilon": 0.1,
        "delta": 0.05,
    }
    asked = sum(
        theory.proposition3(objective=job[0], replicas=int(30 // cost), **terms) for cost in costs
    )
    k = fitting(order)
    wrong = truth[order[: k + 1]].min() < 0.9 * truth[order[k:]].max()
    return asked / found.drawn, found.drawn, wrong and found.certified


def regret(job):
    """Both ways of testing feed the same chooser: the default."""
    instance, draw, options = setting(*job[:2])
    adaptive = tryouts.audition(
        draw, instance.costs, high=1, epsilon=0.01, max_observations=100 * job[2], **options
    )
    tables = list(adaptive.observations.values()), [draw(item, job[2]) for item in range(100)]
    everyone = [*(tryouts.Candidates(rows, instance.costs) for rows in tables), instance.truth]
    teams = [tryouts.select(candidates, **options).items for candidates in everyone]
    worths = np.array([tryouts.evaluate(instance.truth, team, objective=job[0]) for team in teams])
    return 1 - worths[:2] / worths.max()


if __name__ == "__main__":
    header(
        "objective", "median saving over Proposition 3", "median observations", "wrong certificates",
        "regret at 20: adaptive, equal", "at 50",
    )  # fmt: skip
    with ProcessPoolExecutor() as pool:
        for objective in sys.argv[1:] or ("sum", "max", "sqrt", "ces:2"):
            saving, drawn, wrong = np.array(
                list(pool.map(certify, product([objective], range(40))))
            ).T
            regrets = [
                np.mean(list(pool.map(regret, product([objective], range(40), [each]))), axis=0)
                for each in (20, 50)
            ]
            shown = [f"{ours:.2%}, {equal:.2%}" for ours, equal in regrets]
            row(
                objective,
                f"{np.median(saving):,.0f}",
                f"{np.median(drawn):,.0f}",
                f"{wrong.sum():.0f} of 40",
                *shown,
            )
