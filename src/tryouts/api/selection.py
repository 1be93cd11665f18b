"""The front door: candidates and settings in, a team out. It only wires the parts together."""

from collections.abc import Iterable
from typing import Any, TypedDict, Unpack

from tryouts.api.candidates import Candidates, dataset_of
from tryouts.api.results import Backtest, Frontier
from tryouts.api.team import Team
from tryouts.api.types import Estimator, MethodName, Quotas, Shrinkage, TableLike
from tryouts.constraints.linear import Rule
from tryouts.data.dataset import DataSet
from tryouts.objectives.specs import ObjectiveLike
from tryouts.settings.decision import Decision, check_names
from tryouts.study import commands
from tryouts.study.runner import Runner
from tryouts.support.arrays import Id


def select(
    candidates: Candidates | DataSet | TableLike,
    *,
    budget: float | None = None,
    objective: ObjectiveLike,
    target: float | None = None,
    lower_is_better: bool = False,
    method: MethodName = "auto",
    estimator: Estimator = "exact",
    shrinkage: Shrinkage | None = None,
    half_life: float | None = None,
    seed: int = 0,
    include: Iterable[Id] | None = None,
    exclude: Iterable[Id] | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
    quotas: Quotas | None = None,
    limits: Iterable[str] | None = None,
    slots: Iterable[str] | None = None,
    together: Iterable[tuple[Id, Id]] | None = None,
    apart: Iterable[tuple[Id, Id]] | None = None,
    current: Iterable[Id] | None = None,
    max_changes: int | None = None,
    rules: Iterable[Rule] | None = None,
    scores: Any = None,
    clip: bool = False,
    time_limit: float | None = None,
) -> Team:
    """Pick the team with the highest expected worth that the budget buys.

    `candidates` may also be a path or a frame whose columns `read` finds without keywords.

    A team's worth is what its members' results come to under the `objective`:

    - "sum": every member's output is used.
    - "max": only the best result counts. "min": only the lowest.
    - "top:R": the best R results count.
    - "success": each result is a chance of success, and one is enough.
    - "capped:T": output beyond T is wasted.
    - "ces:R": the best counts most, and the others a little.
    - "sqrt", "power:A", "log": all output helps, with diminishing returns.
    - "saturating:V": a share that nears 1, and is a half at a total of V.
    - A function of the members' results, or one of `tryouts.objectives`.

    Given a `target`, pick the cheapest team that is worth at least that (at most, where lower is
    better). The budget is then an optional cap.

    `method` is "auto" (the best found with a fixed amount of work, and a bound), "exact" (a
    proof, or the best so far after `time_limit` seconds or Ctrl-C), or the paper's "tsg" or
    "celf". `shrinkage` is "auto" or "off"; it is on for "auto" and "exact" unless turned off.

    Where a `time` was read, a result's weight halves with every `half_life` of age (in days, for
    dates). By default the data choose it; `math.inf` is no decay.

    `lower_is_better` turns "max", "top:R" and "sum" round. "min" is short for "max" with it.

    The rules, which combine freely:

    - `include`, `exclude`: ids that must, or must not, be picked. `min_size`, `max_size`.
    - `quotas` count members: ["position:GK=2", "club=..3"], or a dict such as
      {"position": {"GK": 2, "DEF": (3, 5)}, "club": (None, 3)}.
    - `limits` bound the total of a column: ["Own=..60", "cost=9.."].
    - `slots`, each filled by one member: ["Position:QB", "Position:RB/WR=2", "Position:*@1.5"].
    - `together`, `apart`: pairs of ids, of which both or neither, or not both, are picked.
    - `current` is today's team, and at most `max_changes` members are new to it.
    - `rules`: a list of `Rule`, for anything else that is linear.

    `scores` are your own, for "tsg". `clip` moves values that the objective cannot take to the
    nearest that it can.
    """
    keywords = dict(locals())
    del keywords["candidates"]
    runner, decision = _ready("select", candidates, keywords)
    return Team._of(runner.team(decision), runner.provenance(decision))


class SelectOptions(TypedDict, total=False):
    """Those of `select` that `frontier` and `backtest` pass on."""

    lower_is_better: bool
    method: MethodName
    estimator: Estimator
    shrinkage: Shrinkage | None
    half_life: float | None
    seed: int
    clip: bool
    time_limit: float | None
    include: Iterable[Id] | None
    exclude: Iterable[Id] | None
    min_size: int | None
    max_size: int | None
    quotas: Quotas | None
    limits: Iterable[str] | None
    slots: Iterable[str] | None
    together: Iterable[tuple[Id, Id]] | None
    apart: Iterable[tuple[Id, Id]] | None
    current: Iterable[Id] | None
    max_changes: int | None
    rules: Iterable[Rule] | None


def frontier(
    candidates: Candidates | DataSet | TableLike,
    *,
    budgets: Iterable[float],
    objective: ObjectiveLike,
    **options: Unpack[SelectOptions],
) -> Frontier:
    """The best team at each budget, for much less work than a `select` for each.

    The options are those of `select`, with the method "auto" or "exact". Budgets too low to
    meet the rules are left out, with a note.
    """
    check_names("frontier", options, SelectOptions.__annotations__)
    keywords = {"budgets": budgets, "objective": objective, **options}
    runner, decision = _ready("frontier", candidates, keywords)
    return Frontier._of(commands.frontier(runner, decision), runner.provenance(decision))


def backtest(
    candidates: Candidates | TableLike,
    *,
    budget: float | None = None,
    objective: ObjectiveLike,
    target: float | None = None,
    **options: Unpack[SelectOptions],
) -> Backtest:
    """Choose on some of the results, and set the promise beside what the others delivered.

    The options are those of `select`. The decision is replayed forward in time if a time was
    read, else on held-out scenarios, else on random halves of each record. Beside your options
    stand raw means and the paper's "tsg" and "celf", as far as each can honour the rules.
    """
    check_names("backtest", options, SelectOptions.__annotations__)
    keywords = {"budget": budget, "objective": objective, "target": target, **options}
    runner, decision = _ready("backtest", candidates, keywords)
    return Backtest._of(commands.backtest(runner, decision), runner.provenance(decision))


def _ready(command: str, candidates: Any, keywords: dict[str, Any]) -> tuple[Runner, Decision]:
    decision = Decision.of(command, keywords)
    decision.check_needs(but_for=["files"])
    return Runner(dataset_of(candidates)), decision
