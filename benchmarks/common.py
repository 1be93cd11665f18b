import subprocess
import sys
import time
from pathlib import Path

import numpy as np

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
_PEAK = "print(next(l.split()[1] for l in open('/proc/self/status') if l.startswith('VmHWM')))"


def timed(job, repeats=3):
    """The shortest of some runs, in seconds, and the result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - start)
    return min(times), result


def in_process(script):
    """The numbers that a script prints in a new process, then its peak memory in MB (Linux)."""
    out = subprocess.check_output([sys.executable, "-c", f"{script}\n{_PEAK}"], text=True)
    *figures, peak = map(float, out.split())
    return *figures, peak / 1024


def header(*names):
    print(f"\n| {' | '.join(names)} |\n|{'---|' * len(names)}", flush=True)


def row(*cells):
    print(f"| {' | '.join(map(_shown, cells))} |", flush=True)


def _shown(cell):
    if not isinstance(cell, float):
        return str(cell)
    return f"{cell:,.0f}" if abs(cell) >= 999.5 else f"{cell:.3g}"


def ratio(above, below, overlap=1):
    """Of two means, with its standard error. So many runs at a time may share their data."""
    share = above.mean() / below.mean()
    error = (above - share * below).std(ddof=1) * (overlap / len(above)) ** 0.5 / below.mean()
    return f"{share:.3f} ± {error:.3f}"


def need_data():
    if not DATA.is_dir():
        print("Skipped: the public data sets are not in ../shared/data.")
        sys.exit()


def crowd(size, observations=100, seed=0):
    """Exponential results with uniform means, and costs from 1 to 10 that ignore them."""
    rng = np.random.default_rng(seed)
    means = rng.random(size)
    values = rng.standard_exponential((size, observations))
    values *= means[:, None]
    return values, 1 + 9 * rng.random(size), means


def records(size, observations=20):
    """Exponential results with log-normal means, and prices that follow those loosely."""
    rng = np.random.default_rng(size)
    means = rng.lognormal(0, 0.5, size)
    costs = np.clip(3 * means * rng.lognormal(0, 0.3, size), 1, 20).round(2)
    return rng.exponential(means[:, None], (size, observations)), costs


def fresh_worth(means, team, objective):
    """A team's worth on 200,000 new samples from the distributions of `crowd`."""
    draws = np.random.default_rng(1).standard_exponential((200_000, len(team)))
    draws *= np.sort(means[list(team)])
    return float((np.sqrt(draws.sum(axis=1)) if objective == "sqrt" else draws.max(axis=1)).mean())
