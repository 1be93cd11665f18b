"""Small tables of the three usual kinds, as their owners would save them."""

import numpy as np

from tryouts.data import example

POSITIONS = ["GK", "DEF", "MID"]
CLIPPED = """() => {
    const width = document.documentElement.clientWidth;
    const isOut = (one) => {
        const box = one.getBoundingClientRect();
        return box.width > 0 && (box.left < -0.5 || box.right > width + 0.5);
    };
    const all = [...document.querySelectorAll("body *")].filter((one) => !one.closest("#preview"));
    return all.filter(isOut).map((one) => one.outerHTML.slice(0, 80));
}"""
"""In a browser: whatever lies beyond the sides of the window. The app's preview scrolls."""


def hiring():
    rows = [f"{name},{mark},${fee}" for name, mark, fee in example.rows()]
    return "\n".join(["Designer,Mark,Fee", *rows])


def squad():
    rng = np.random.default_rng(0)
    rows = [
        f"Player Number{at},{POSITIONS[at % 3]},Club {at // 5},{week},{rng.poisson(skill)},{price}"
        for at, skill in enumerate(rng.uniform(1, 6, 45))
        for price in [round(4 + skill * rng.uniform(0.5, 1), 1)]
        for week in range(12)
    ]
    return "\n".join(["item,position,club,week,value,cost", *rows])


def portfolio():
    """Each model solves the easiest tasks, so together they solve no more than the best."""
    reach = {"large": 80, "medium": 70, "small": 60, "tiny": 40}
    rows = [
        f"{name},t{task},{int(task < most)},{most / 300}"
        for name, most in reach.items()
        for task in range(100)
    ]
    return "\n".join(["item,task,value,cost", *rows])
