"""What the observations show at face value: scores, a team's worth, and whom to test next."""

from collections.abc import Iterable
from typing import Any

from tryouts.api.candidates import Candidates, as_candidates, dataset_of
from tryouts.api.results import Plan, warn
from tryouts.api.types import Estimator, TableLike
from tryouts.objectives.specs import ObjectiveLike
from tryouts.settings.decision import Decision
from tryouts.study import commands, measures
from tryouts.study.runner import Runner
from tryouts.support.arrays import Floats, Id


def scores(
    candidates: Candidates | TableLike,
    *,
    budget: float,
    objective: ObjectiveLike,
    lower_is_better: bool = False,
    estimator: Estimator = "exact",
    half_life: float | None = None,
    seed: int = 0,
    clip: bool = False,
) -> Floats:
    """Replication test scores (the paper's r_i), in the candidates' order.

    A score is the worth of as many independent copies of a candidate as the budget buys. It is
    0 for a candidate who costs more than the budget, and infinite for a free one. Where lower is
    better, those are infinity and minus infinity. Only a `half_life` weighs results by age.
    """
    runner, decision = _ready("scores", locals())
    found = measures.scores(runner.data(decision), decision, runner.amounts(decision).budget())
    warn(found.notes)
    return found.figure


def evaluate(
    candidates: Candidates | TableLike,
    items: Iterable[Id],
    *,
    objective: ObjectiveLike,
    lower_is_better: bool = False,
    slots: Iterable[str] | None = None,
    estimator: Estimator = "exact",
    half_life: float | None = None,
    seed: int = 0,
    clip: bool = False,
) -> float:
    """The expected worth of these candidates together, on their raw observations.

    With `slots`, as in `select`, they must fill them, and are seated for the most worth. Only a
    `half_life` weighs results by age.
    """
    runner, decision = _ready("evaluate", locals())
    found = measures.worth(runner.data(decision), decision)
    warn(found.notes)
    return found.figure


def plan(
    candidates: Candidates | TableLike,
    *,
    budget: float,
    objective: ObjectiveLike,
    high: float | None = None,
    epsilon: float = 0.1,
    delta: float = 0.05,
    tests: int = 0,
    clip: bool = False,
) -> Plan:
    """What the observations certify, and how to share out `tests` more.

    `high` is the most that a value can ever be. Without it, the highest one seen is assumed.
    """
    runner, decision = _ready("plan", locals())
    return Plan._of(commands.plan(runner, decision), runner.provenance(decision))


def _ready(command: str, arguments: dict[str, Any]) -> tuple[Runner, Decision]:
    keywords = dict(arguments)
    data = dataset_of(as_candidates(keywords.pop("candidates")))
    return Runner(data), Decision.of(command, keywords)
