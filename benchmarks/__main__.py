"""python -m benchmarks [NAME ...]: each runs alone, in a process of its own."""

import os
import subprocess
import sys

NAMES = [
    "speed",
    "shapes",
    "sweep",
    "stopping",
    "reading",
    "search",
    "peers",
    "luck",
    "testing",
    "scale",
    "frontier",
    "public",
    "lineups",
    "questions",
]

unknown = set(sys.argv[1:]) - set(NAMES)
if unknown:
    sys.exit(f"The benchmarks are {', '.join(NAMES)}; got {', '.join(unknown)}.")
for name in sys.argv[1:] or NAMES:
    print(f"\n## {name}", flush=True)
    # These two spread instances over the cores, so each process keeps to one thread.
    serial = (
        {"OPENBLAS_NUM_THREADS": "1", "NUMBA_NUM_THREADS": "1"}
        if name in ("luck", "testing")
        else {}
    )
    subprocess.run(
        [sys.executable, "-m", f"benchmarks.{name}"], check=True, env=os.environ | serial
    )
