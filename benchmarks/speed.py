"""A million candidates with 100 observations each, from arrays to team, after compilation."""

import compileall
import os
import subprocess
import sys
import tempfile
import tracemalloc
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

import tryouts
from benchmarks import rivals
from benchmarks.common import crowd, fresh_worth, header, row, timed

BUDGET = 30
OURS = {
    "tsg, batch": {"method": "tsg", "estimator": "batch"},
    "auto, shrinkage off": {"shrinkage": "off"},
    "auto (the default)": {},
}


def pick(values, costs, objective, **options):
    candidates = tryouts.Candidates(values, costs)
    return tryouts.select(candidates, budget=BUDGET, objective=objective, **options)


def against_numpy(values, costs):
    header("tsg", "seconds", "x numpy.sum", "x a tenth of the candidates", "extra memory / input")
    for objective in ("sqrt", "max"):
        for estimator in ("batch", "exact"):
            job = partial(pick, objective=objective, method="tsg", estimator=estimator)
            tenth = timed(partial(job, values[:100_000], costs[:100_000]), 7)[0]
            summing, seconds = timed(values.sum, 5)[0], timed(partial(job, values, costs), 5)[0]
            tracemalloc.start()
            job(values, costs)
            extra = tracemalloc.get_traced_memory()[1] / values.nbytes
            tracemalloc.stop()
            row(f"{objective}, {estimator}", seconds, seconds / summing, seconds / tenth, extra)


def price_lists(costs, means):
    """Prices that follow the mean not at all, loosely and exactly."""
    noise = np.random.default_rng(1).lognormal(0, 0.3, len(means))
    exact = 1 + 9 * means
    return {"unrelated": costs, "loose": np.maximum(exact * noise, 1), "exact": exact}


def the_default(values, prices):
    header("prices", "objective", "seconds", "x numpy.sum", "value / bound")
    ratios = []
    for (name, costs), objective in product(prices.items(), ("sum", "sqrt", "max")):
        seconds, team = timed(partial(pick, values, costs, objective))
        ratios.append(seconds / timed(values.sum)[0])
        row(name, objective, seconds, ratios[-1], f"{team.value / team.bound:.4f}")
    row("median and worst", "", "", f"{np.median(ratios):.3g} and {max(ratios):.3g}", "")


def against_peers(values, prices, means):
    rivals.apricot_fit(values[:100], prices["exact"][:100], BUDGET, optimiser="naive")
    header("prices", "sqrt by", "seconds", "times as fast as apricot", "worth on fresh samples")
    for name, costs in prices.items():
        apricot, team, optimiser = rivals.apricot_fastest(values, costs, BUDGET)
        runs = {f"apricot, {optimiser}": (apricot, team)}
        for label, options in OURS.items():
            seconds, ours = timed(partial(pick, values, costs, "sqrt", **options), 2)
            runs[label] = seconds, ours.items
        if name == "unrelated":  # It takes minutes.
            runs["submodlib, lazy"] = timed(partial(rivals.submodlib_fit, values, costs, BUDGET), 1)
        for label, (seconds, team) in runs.items():
            row(name, label, seconds, apricot / seconds, f"{fresh_worth(means, team, 'sqrt'):.4f}")


def start_up():
    compileall.compile_dir(Path(tryouts.__file__).parent, quiet=1)  # As an installer does.
    call = partial(subprocess.run, check=True, capture_output=True)
    with tempfile.TemporaryDirectory() as folder:
        table, command = Path(folder) / "trials.csv", [sys.executable, "-m", "tryouts"]
        table.write_bytes(call([*command, "example"]).stdout)
        select = [*command, "select", table, "--budget", "1000", "--objective", "max"]
        ours = partial(call, select, env=os.environ | {"NUMBA_CACHE_DIR": f"{folder}/cache"})
        first = timed(ours, 1)[0]
        jobs = [ours, partial(call, [sys.executable, "-c", "import numba, polars"])]
        # In turns, so that a busy moment on the machine slows them both.
        later, imports = np.min([[timed(job, 1)[0] for job in jobs] for _ in range(15)], axis=0)
    header("the command on the example", "seconds", "x importing Numba and Polars")
    for label, seconds in {"very first run": first, "later runs": later}.items():
        row(label, seconds, seconds / imports)


if __name__ == "__main__":
    start_up()
    results, unrelated, truth = crowd(1_000_000)
    against_numpy(results, unrelated)
    the_default(results, price_lists(unrelated, truth))
    against_peers(results, price_lists(unrelated, truth), truth)
