"""Teams chosen on what was known at the time, and judged on what came next."""

import math

import numpy as np
import polars as pl

import tryouts
from benchmarks.common import DATA, header, ratio, row

SQUAD = ["position:GK=2", "position:DEF=5", "position:MID=5", "position:FWD=3", "club=..3"]
WAYS = [
    ({}, {"shrinkage": "off", "half_life": math.inf}),
    ({}, {}),
    ({"predictors": "minutes"}, {}),
]
"""Options of `read` and of `select`: raw means, the default, and the default with minutes."""


def trials(past, later, reading, rules):
    """For each way of choosing, the promise and the members' mean points in the later rows."""
    means = dict(later.group_by("player").agg(pl.col("points").mean()).rows())
    found = []
    for more, options in WAYS:
        candidates = tryouts.read(past, item="player", value="points", **reading, **more)
        team = tryouts.select(candidates, objective="sum", **rules, **options)
        found.append((team.value, sum(means.get(item, 0) for item in team.items)))
    return found


def squad(table, week):
    past = table.filter(pl.col("gameweek") <= week)
    later = table.filter(pl.col("gameweek").is_between(week + 1, week + 4))
    reading = {"cost": "price", "time": "gameweek"}
    return trials(past, later, reading, {"budget": 100, "quotas": SQUAD})


def line_up(table, day):
    today = table.filter(pl.col("date") == day)
    past = table.filter(pl.col("date") < day, pl.col("player").is_in(today["player"].to_list()))
    prices = today.select("player", "salary").filter(
        pl.col("player").is_in(past["player"].to_list())
    )
    reading = {"cost": "salary", "costs": prices, "time": "date"}
    return trials(past, today, reading, {"budget": 50_000, "min_size": 8, "max_size": 8})


def table():
    header(
        "forward in time", "teams", "chosen by", "promised / delivered", "delivered / raw means'"
    )
    seasons = {}
    for name in ("2022-23", "2024-25"):
        rows = pl.read_csv(DATA / "football" / f"season_{name}.csv")
        seasons[f"football {name}"] = [squad(rows, week) for week in range(4, 35, 2)], 2
    rows = pl.read_csv(DATA / "basketball" / "season_2016-17.csv")
    days = rows.group_by("date").len().filter(pl.col("len") >= 60).sort("date")["date"][14:]
    seasons["basketball 2016-17"] = [line_up(rows, day) for day in days], 1
    for season, (results, overlap) in seasons.items():
        promised, delivered = np.array(results).T
        for at, way in enumerate(("raw means", "the default", "with minutes")):
            gain = ratio(delivered[at], delivered[0], overlap) if at else ""
            row(season, len(results), way, ratio(promised[at], delivered[at], overlap), gain)
