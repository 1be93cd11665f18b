"""Budgeted maximum coverage and p-median, on public instances whose best values are known."""

from functools import partial

import highspy
import numpy as np
import scipy.sparse

import tryouts
from benchmarks.common import DATA, header, need_data, row, timed

HIGHS_SECONDS = 20
PROOF_SECONDS = 60


def instances(family):
    for path in sorted((DATA / "benchmarks").glob(f"{family}_*.npz")):
        with np.load(path) as arrays:
            yield path.stem.removeprefix(f"{family}_"), dict(arrays)


def covered(instance, team):
    assert instance["costs"][team].sum() <= instance["budget"]
    return instance["weights"] @ instance["matrix"][team].any(axis=0)


def our_cover(instance):
    candidates = tryouts.Candidates.from_matrix(
        instance["matrix"], instance["costs"], weights=instance["weights"]
    )
    return list(tryouts.select(candidates, budget=float(instance["budget"]), objective="max").items)


def highs_cover(instance):
    """Maximise `weights . y`, where `y_q <= sum over i of matrix_iq x_i` within the budget."""
    size, width = instance["matrix"].shape
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", float(HIGHS_SECONDS))
    everything = np.arange(size + width, dtype=np.int32)
    highs.addVars(size + width, np.zeros(size + width), np.ones(size + width))
    highs.changeColsIntegrality(size, everything[:size], np.ones(size, np.uint8))
    highs.changeColsCost(width, everything[size:], -instance["weights"].astype(float))
    covering = np.hstack([-instance["matrix"].T.astype(float), np.eye(width)])
    rows = scipy.sparse.csr_matrix(np.vstack([covering, np.r_[instance["costs"], np.zeros(width)]]))
    low, high = np.full(width + 1, -np.inf), np.r_[np.zeros(width), instance["budget"]]
    highs.addRows(width + 1, low, high, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)
    highs.run()
    return np.flatnonzero(np.array(highs.getSolution().col_value[:size]) > 0.5)


def medians(instance, **options):
    distances = instance["distances"]
    candidates = tryouts.Candidates.from_matrix(distances, np.ones(len(distances)))
    return tryouts.select(candidates, budget=float(instance["budget"]), objective="min", **options)


def over_the_optimum(instance, team):
    return instance["distances"][list(team.items)].min(axis=0).sum() / instance["best"]


def coverage_table():
    header("coverage", "auto / best known", "seconds", f"HiGHS in {HIGHS_SECONDS} s / best known")
    shares = []
    for name, instance in instances("coverage"):
        seconds, ours = timed(partial(our_cover, instance), 2)
        teams = ours, highs_cover(instance)
        shares.append([covered(instance, team) / instance["best"] for team in teams])
        row(name, f"{shares[-1][0]:.4f}", seconds, f"{shares[-1][1]:.4f}")
    ours, theirs = np.mean(shares, axis=0)
    row("mean", f"{ours:.4f}", "", f"{theirs:.4f}")


def median_table():
    header("p-median", "auto / optimum", "seconds", "exact / optimum", "proved", "seconds")
    ratios = []
    for name, instance in instances("median"):
        seconds, auto = timed(partial(medians, instance), 1)
        proving, exact = timed(
            partial(medians, instance, method="exact", time_limit=PROOF_SECONDS), 1
        )
        ratios.append(over_the_optimum(instance, auto))
        row(
            f"pmed{name}, {int(instance['budget'])} of {len(instance['distances'])}",
            f"{ratios[-1]:.4f}",
            seconds,
            f"{over_the_optimum(instance, exact):.4f}",
            "yes" if exact.optimal else "no",
            proving,
        )
    row("mean", f"{np.mean(ratios):.4f}", "", "", "", "")


if __name__ == "__main__":
    need_data()
    coverage_table()
    median_table()
