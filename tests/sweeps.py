"""How much of each sweep runs.

With TRYOUTS_TEST_SEEDS unset, `some` and `size` thin out the repetitions. At 12, as in
`make test-long`, every case runs. A larger number adds `seeds` in proportion.
"""

import os
import zlib

_USUAL = 12
_ASKED = os.environ.get("TRYOUTS_TEST_SEEDS")


def seeds(count):
    return range(count * int(_ASKED or _USUAL) // _USUAL)


def size(long, *, quick):
    return long if _ASKED else quick


def some(cases, count):
    """All the cases in a long run, and `count` neighbours in a quick one.

    Within a test, its name and parameters say where they start. So it always gets the same
    ones, and the objectives of one sweep share out all its seeds between them.
    """
    cases = list(cases)
    if _ASKED or len(cases) <= count:
        return cases
    test = os.environ.get("PYTEST_CURRENT_TEST", "").partition("::")[2].rpartition(" ")[0]
    start = zlib.crc32(test.encode()) % len(cases)
    return (cases[start:] + cases[:start])[:count]
