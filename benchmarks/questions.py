"""A target and a why, each against one `select` of the same size, by the default method."""

from functools import partial

import tryouts
from benchmarks import lineups
from benchmarks.common import DATA, header, need_data, records, row, timed


def problems():
    for count, shrinkage in [(100, "off"), (100, "auto"), (100_000, "auto")]:
        for objective in ("sum", "sqrt", "max"):
            options = {"objective": objective, "shrinkage": shrinkage}
            candidates = tryouts.Candidates(*records(count))
            yield f"{count:,}, {objective}, shrinkage {shrinkage}", candidates, 30, options
    players = tryouts.read(lineups.FILE, item="ID", value="AvgPointsPerGame", cost="Salary")
    yield "a line-up", players, 50_000, {"objective": "sum", "slots": lineups.SLOTS}
    columns = {"item": "model", "value": "solved", "cost": "cost_usd", "scenario": "task"}
    models = tryouts.read(DATA / "models" / "runs.csv", cost_rule="mean", **columns)
    yield "24 models on 500 tasks", models, 1, {"objective": "max"}


if __name__ == "__main__":
    need_data()
    header("candidates", "select, ms", "a target", "why not an outsider", "why a member")
    for name, candidates, budget, options in problems():
        select = partial(tryouts.select, candidates, **options)
        seconds, team = timed(partial(select, budget=budget))
        jobs = (
            partial(select, target=0.99 * team.value),
            partial(team.why, team.near_misses[0].item),
            partial(team.why, team.members[0].item),
        )
        row(name, seconds * 1e3, *(timed(job)[0] / seconds for job in jobs))
