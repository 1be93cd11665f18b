"""python -m benchmarks [NAME ...]: each runs alone, and its tables replace those in the manual."""

import os
import subprocess
import sys

from benchmarks.manual import PAGE, with_tables

SECTIONS = {
    "speed": "Speed",
    "shapes": "Hard shapes",
    "sweep": "Growth",
    "stopping": "Stopping",
    "reading": "Reading",
    "guessing": "Guessing",
    "search": "Search",
    "public": "Public instances",
    "peers": "Peers",
    "small": "Small tables",
    "luck": "Luck",
    "testing": "Testing",
    "scale": "Scale",
    "frontier": "Frontier",
    "lineups": "Line-ups",
    "questions": "Questions",
    "app": "The app",
}
POOLED = ("guessing", "small", "luck", "testing")
"""These spread instances over the cores, so each process keeps to one thread."""


def output_of(name):
    serial = {"OPENBLAS_NUM_THREADS": "1", "NUMBA_NUM_THREADS": "1"} if name in POOLED else {}
    command, lines = [sys.executable, "-m", f"benchmarks.{name}"], []
    with subprocess.Popen(
        command, env=os.environ | serial, stdout=subprocess.PIPE, text=True
    ) as process:
        for line in process.stdout:
            print(line, end="", flush=True)
            lines.append(line)
    if process.returncode:
        sys.exit(f"The benchmark {name} failed, so its figures in the manual are as they were.")
    return "".join(lines)


if unknown := set(sys.argv[1:]) - set(SECTIONS):
    sys.exit(f"The benchmarks are {', '.join(SECTIONS)}; got {', '.join(unknown)}.")
for name in sys.argv[1:] or SECTIONS:
    print(f"\n## {SECTIONS[name]}", flush=True)
    output = output_of(name)
    try:
        PAGE.write_text(with_tables(PAGE.read_text(), SECTIONS[name], output))
    except ValueError as error:
        print(error)
