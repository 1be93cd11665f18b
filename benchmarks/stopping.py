"""How late a search ends after its time limit, and after Ctrl-C."""

import contextlib
import signal
import time
from functools import partial

import numpy as np

import tryouts
from benchmarks.common import crowd, header, records, row, timed

LIMITS = (1.5, 4)
INTERRUPTS = (0.15, 0.6, 2.5)


def problems():
    rng, matrix = np.random.default_rng(0), tryouts.Candidates.from_matrix
    for size, width in [(150, 150), (2000, 2000)]:
        noise = matrix(rng.random((size, width)), rng.uniform(1, 5, size))
        yield f"noise, {size:,} x {width:,}", noise, {"budget": 30, "objective": "max"}
    features = rng.exponential(size=(5000, 500)) * (rng.random((5000, 500)) < 0.05)
    sparse = matrix(features, rng.uniform(1, 5, 5000))
    yield "sparse features", sparse, {"budget": 100, "objective": "sqrt"}
    many = tryouts.Candidates(*records(100_000))
    yield "a team of thousands", many, {"budget": 5000, "objective": "top:11"}
    yield "a cap", tryouts.Candidates(*records(5000)), {"budget": 30, "objective": "capped:20"}
    million = tryouts.Candidates(*crowd(1_000_000, 20)[:2])
    yield "a million candidates", million, {"budget": 30, "objective": "top:3"}


def delay(job, after):
    """The seconds from an interrupt to the job's end; 0 if it had ended by then."""
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    start = time.perf_counter()
    with contextlib.suppress(KeyboardInterrupt):
        signal.setitimer(signal.ITIMER_REAL, after)
        job()
        signal.setitimer(signal.ITIMER_REAL, 0)
    return max(time.perf_counter() - start - after, 0.0)


if __name__ == "__main__":
    methods = ("auto", "exact", "tsg", "celf")
    header("problem", "a first team", "past the limit", *(f"Ctrl-C: {m}" for m in methods))
    for name, candidates, options in problems():
        select = partial(tryouts.select, candidates, **options)
        exact = partial(select, method="exact")
        exact(time_limit=LIMITS[-1])  # It compiles whatever has not been compiled yet.
        first = timed(partial(exact, time_limit=1e-9), 2)[0]
        late = max(timed(partial(exact, time_limit=s), 1)[0] - max(s, first) for s in LIMITS)
        delays = [max(delay(partial(select, method=m), s) for s in INTERRUPTS) for m in methods]
        row(name, *(f"{max(seconds, 0):.2f}" for seconds in (first, late, *delays)))
