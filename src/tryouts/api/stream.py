"""The stream that users hold."""

import os
import pickle
from dataclasses import replace
from typing import Any, Self

from tryouts.api import checkpoint
from tryouts.api.candidates import Candidates, unwrap
from tryouts.api.team import Basis, Team, describe
from tryouts.api.types import Estimator
from tryouts.constraints.rules import Rules
from tryouts.data.candidates import CandidateSet
from tryouts.errors import OptionError, TryoutsError, listing
from tryouts.goals.goal import Goal
from tryouts.models.admission import admit
from tryouts.models.choice import are_plain_observations, model_of_observations
from tryouts.objectives.base import Valuation
from tryouts.objectives.specs import ObjectiveLike, resolve
from tryouts.ranking import tsg
from tryouts.ranking.buffer import Buffer, Seen
from tryouts.ranking.ranking import score
from tryouts.ranking.scored import Scored
from tryouts.ranking.summary import Summary, nobody_fits
from tryouts.search.base import Setup, Solution
from tryouts.search.baselines import Tsg
from tryouts.support import money
from tryouts.support.arrays import Id, indices
from tryouts.views.units import Units


class Stream:
    """Keeps the best-scoring candidates up to the first who overflows the budget.

    Any order, chunking or merge of the same records leaves the same buffer. A record that
    arrives again changes nothing. Different records under one id are not pooled: each is ranked
    by itself, and a team takes only the best of them.
    """

    def __init__(
        self,
        *,
        budget: float,
        objective: ObjectiveLike,
        estimator: Estimator = "exact",
        seed: int = 0,
        clip: bool = False,
    ) -> None:
        self._model = model_of_observations(resolve(objective), estimator=estimator, seed=seed)
        self._budget, self._clip = money.check_budget(budget), bool(clip)
        self._room = money.exact(self._budget)
        # Replaced in one step, so that an error or an interrupt leaves the state whole.
        self._buffer = Buffer.empty()

    def __len__(self) -> int:
        return len(self._buffer.ranked)

    def __repr__(self) -> str:
        return f"<Stream of {len(self):,}: {self._settings}>"

    @property
    def items(self) -> list[Id]:
        """The buffer's ids, best first, with the one that overflows."""
        return self._buffer.ranked.candidates.ids.tolist()

    @property
    def _settings(self) -> dict[str, Any]:
        model = self._model
        return {
            "budget": self._budget,
            "objective": str(model.objective),
            "estimator": model.estimator,
            "seed": model.seed,
            "clip": self._clip,
        }

    def add(self, id: Id, observations: Any, cost: float) -> None:
        """Add one candidate."""
        self.extend(Candidates([observations], [cost], [id]))

    def extend(self, candidates: Candidates) -> None:
        """Add a chunk of candidates, which is much faster than one at a time."""
        chunk, room = replace(unwrap(candidates), attributes={}), self._room
        if not are_plain_observations(chunk):
            raise OptionError("A stream takes observations, not scenarios or distributions.")
        admitted, clipped = admit(chunk, self._model.objective, self._clip)
        scored = self._scored(admitted)
        seen = Seen.of(Summary.of(scored, self._budget), clipped=bool(clipped))
        held = self._buffer.ranked
        if money.fitting_prefix(held.candidates.costs, room) < len(held):
            scored = replace(scored, allowed=scored.allowed & (scored.keys >= held.keys[-1]))
        arrivals = scored.head(room) if scored.allowed.any() else held.take(slice(0, 0))
        self._buffer = self._buffer.joined(arrivals, seen, room)

    def _scored(self, candidates: CandidateSet) -> Scored:
        return score(candidates, model=self._model, rules=Rules(), budget=self._budget)

    def merge(self, other: "Stream") -> None:
        """Take in another stream's candidates. The other is unchanged."""
        if not isinstance(other, Stream):
            raise OptionError(f"Only another Stream can be merged; got {type(other).__name__}.")
        for name, ours in self._settings.items():
            if ours != other._settings[name]:
                raise OptionError(
                    f"Streams must share their {name} to be joined, or their rankings would "
                    f"differ; got {ours} and {other._settings[name]}."
                )
        if not _same(self._model.objective, other._model.objective):
            raise OptionError("Streams must share their objective; got two different functions.")
        self._buffer = self._buffer.joined(other._buffer.ranked, other._buffer.seen, self._room)

    def result(self) -> Team:
        """The better of the buffer without its last candidate, and that candidate alone."""
        model, budget, seen = self._model, self._budget, self._buffer.seen
        first: dict[Id, int] = {}
        repeated = [item for at, item in enumerate(self.items) if first.setdefault(item, at) != at]
        head = self._buffer.ranked.take(indices(list(first.values())))
        fitting = money.fitting_prefix(head.candidates.costs, self._room)
        sets = [head.take(slice(0, fitting)), head.take(slice(fitting, len(head)))]
        chosen, listed = tsg.better(sets, model).candidates, head.distinct()
        positions = listed.candidates.positions(chosen.ids.tolist())
        setup = Setup(Tsg, model)
        solution = Solution.of(listed, positions, setup=setup, budget=budget)
        conditions = (
            None if repeated else tsg.conditions(model, head=head, seen=seen, budget=budget)
        )
        basis = Basis(
            solution, setup, Goal(budget), sample=None, units=Units.without_table(model.objective)
        )
        team = describe(basis, conditions=conditions, notes=self._notes(repeated))
        return replace(team, method="stream")

    def _notes(self, repeated: list[Id]) -> list[str]:
        seen, objective, notes = self._buffer.seen, self._model.objective, []
        if seen.cheapest is None:
            notes.append("No candidate has arrived.")
        elif seen.cheapest > self._budget:
            notes.append(nobody_fits(self._budget, seen.cheapest))
        elif seen.unaffordable:
            notes.append("Some candidates cost more than the budget, and were left out.")
        if seen.clipped:
            notes.append(f"Values that {objective} cannot take counted as the nearest that it can.")
        if repeated:
            notes.append(f"Only the best of the differing records of {listing(repeated)} counts.")
        return notes

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a checkpoint, atomically."""
        checkpoint.write(path, state_of(self))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """The stream that a checkpoint holds."""
        state = checkpoint.read(path)
        try:
            stream = cls(**state["settings"])
            arrivals, seen = stream._buffer.ranked, state["seen"]
            if records := state["buffer"]:
                each = (Candidates([r["values"]], [r["cost"]], [r["item"]]) for r in records)
                arrivals = stream._scored(CandidateSet.concatenate(list(map(unwrap, each))))
            seen = Seen(
                cheapest=seen["cheapest"],
                prices=tuple(seen["prices"]),
                unaffordable=seen["unaffordable"],
                negative=seen["negative"],
                clipped=seen["clipped"],
            )
            stream._buffer = stream._buffer.joined(arrivals, seen, stream._room)
        except (KeyError, TypeError, TryoutsError) as error:
            raise checkpoint.damaged(path) from error
        if max(seen.prices, default=0) > stream._budget:
            raise checkpoint.damaged(path)
        return stream


def state_of(stream: Stream) -> dict[str, Any]:
    """The keys are the checkpoint's format, so they are spelt out and not taken from any class."""
    if stream._model.objective.source is not None:
        raise OptionError("A checkpoint holds no code, so it needs an objective named by text.")
    held = stream._buffer.ranked.candidates
    records = [
        {"item": item, "cost": held.costs[row].item(), "values": held.outcomes.row(row)[0].tolist()}
        for row, item in enumerate(stream.items)
    ]
    seen = stream._buffer.seen
    facts = {
        "cheapest": seen.cheapest,
        "prices": seen.prices,
        "unaffordable": seen.unaffordable,
        "negative": seen.negative,
        "clipped": seen.clipped,
    }
    return {"settings": stream._settings, "seen": facts, "buffer": records}


def _same(first: Valuation, second: Valuation) -> bool:
    """Whether two objectives that print alike are alike."""
    if first.source is None or second.source is None:
        return type(first) is type(second)
    try:
        return first.source is second.source or pickle.dumps(first) == pickle.dumps(second)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
