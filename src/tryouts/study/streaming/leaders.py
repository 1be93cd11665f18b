"""The best-scoring candidates so far, up to the first who overflows the budget."""

import os
import pickle
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

from tryouts.constraints.rules import Rules
from tryouts.data.assembly import from_observations
from tryouts.data.candidates import CandidateSet
from tryouts.errors import OptionError, TryoutsError, listing
from tryouts.goals.budget import BestForBudget
from tryouts.messages import Note, note
from tryouts.models.admission import admit
from tryouts.models.kinds import are_plain_observations, model_of_observations
from tryouts.objectives.base import Valuation
from tryouts.objectives.specs import ObjectiveLike, resolve
from tryouts.ranking import tsg
from tryouts.ranking.buffer import Buffer, Seen
from tryouts.ranking.ranking import score
from tryouts.ranking.scored import Scored
from tryouts.ranking.summary import Summary, nobody_fits
from tryouts.results.units import Units
from tryouts.search.base import Setup, Solution
from tryouts.search.baselines import Tsg
from tryouts.study import remarks
from tryouts.study.choice import Choice
from tryouts.study.streaming import checkpoint
from tryouts.support import money
from tryouts.support.arrays import Id, indices


class Leaders:
    def __init__(
        self, *, budget: float, objective: ObjectiveLike, estimator: str, seed: int, clip: bool
    ) -> None:
        self.model = model_of_observations(resolve(objective), estimator=estimator, seed=seed)
        self.budget, self.clip = money.check_budget(budget), bool(clip)
        self.room = money.exact(self.budget)
        # Replaced in one step, so that an error or an interrupt leaves the state whole.
        self.buffer = Buffer.empty()

    @property
    def items(self) -> list[Id]:
        return self.buffer.ranked.candidates.ids.tolist()

    @property
    def settings(self) -> dict[str, Any]:
        return {
            "budget": self.budget,
            "objective": str(self.model.objective),
            "estimator": self.model.estimator,
            "seed": self.model.seed,
            "clip": self.clip,
        }

    def extend(self, candidates: CandidateSet) -> None:
        chunk, room = replace(candidates, attributes={}), self.room
        if not are_plain_observations(chunk):
            raise OptionError(
                "A stream takes observations, not scenarios or distributions.", code="unsupported"
            )
        admitted, clipped = admit(chunk, self.model.objective, self.clip)
        scored = self._scored(admitted)
        seen = Seen.of(Summary.of(scored, self.budget), clipped=bool(clipped))
        held = self.buffer.ranked
        if money.fitting_prefix(held.candidates.costs, room) < len(held):
            scored = replace(scored, allowed=scored.allowed & (scored.keys >= held.keys[-1]))
        arrivals = scored.head(room) if scored.allowed.any() else held.take(slice(0, 0))
        self.buffer = self.buffer.joined(arrivals, seen, room)

    def _scored(self, candidates: CandidateSet) -> Scored:
        return score(candidates, model=self.model, rules=Rules(), budget=self.budget)

    def merge(self, other: "Leaders") -> None:
        for name, ours in self.settings.items():
            if ours != other.settings[name]:
                raise OptionError(
                    f"Streams must share their {name} to be joined, or their rankings would "
                    f"differ; got {ours} and {other.settings[name]}.",
                    code="conflicting_settings",
                )
        if not _same(self.model.objective, other.model.objective):
            raise OptionError(
                "Streams must share their objective; got two different functions.",
                code="conflicting_settings",
            )
        self.buffer = self.buffer.joined(other.buffer.ranked, other.buffer.seen, self.room)

    def choice(self, more_notes: Sequence[Note] = ()) -> Choice:
        """The better of the buffer without its last candidate, and that candidate alone."""
        model, budget, seen = self.model, self.budget, self.buffer.seen
        first: dict[Id, int] = {}
        repeated = [item for at, item in enumerate(self.items) if first.setdefault(item, at) != at]
        head = self.buffer.ranked.take(indices(list(first.values())))
        fitting = money.fitting_prefix(head.candidates.costs, self.room)
        sets = [head.take(slice(0, fitting)), head.take(slice(fitting, len(head)))]
        chosen, listed = tsg.better(sets, model).candidates, head.distinct()
        positions = listed.candidates.positions(chosen.ids.tolist())
        setup, goal = Setup(Tsg, model), BestForBudget(budget)
        solution = Solution.of(listed, positions, setup=setup, budget=budget)
        units = Units.without_table(model.objective)
        notes = [*self._notes(repeated), *remarks.on_team(solution, setup, goal, units)]
        conditions = (
            None if repeated else tsg.conditions(model, head=head, seen=seen, budget=budget)
        )
        return Choice(
            solution=solution,
            setup=setup,
            goal=goal,
            method_name="stream",
            units=units,
            notes=(*notes, *more_notes),
            conditions=conditions,
        )

    def _notes(self, repeated: list[Id]) -> list[Note]:
        seen, objective, notes = self.buffer.seen, self.model.objective, []
        if seen.cheapest is None:
            notes.append(note("No candidate has arrived.", code="no_arrivals"))
        elif seen.cheapest > self.budget:
            notes.append(nobody_fits(self.budget, seen.cheapest))
        elif seen.unaffordable:
            text = "Some candidates cost more than the budget, and were left out."
            notes.append(note(text, code="over_budget"))
        if seen.clipped:
            text = f"Values that {objective} cannot take counted as the nearest that it can."
            notes.append(note(text, code="clipped"))
        if repeated:
            text = f"Only the best of the differing records of {listing(repeated)} counts."
            notes.append(note(text, code="repeated_records"))
        return notes

    def state(self) -> dict[str, Any]:
        """The keys are the checkpoint's format, so they are spelt out, and taken from no class."""
        if self.model.objective.source is not None:
            raise OptionError(
                "A checkpoint holds no code, so it needs an objective named by text.",
                code="cannot_save",
            )
        held, seen = self.buffer.ranked.candidates, self.buffer.seen
        records = [
            {"item": item, "cost": cost, "values": held.outcomes.row(row)[0].tolist()}
            for row, (item, cost) in enumerate(zip(self.items, held.costs.tolist(), strict=True))
        ]
        facts = {
            "cheapest": seen.cheapest,
            "prices": seen.prices,
            "unaffordable": seen.unaffordable,
            "negative": seen.negative,
            "clipped": seen.clipped,
        }
        return {"settings": self.settings, "seen": facts, "buffer": records}

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        state = checkpoint.read(path)
        try:
            found = cls(**state["settings"])
            arrivals, seen = found.buffer.ranked, state["seen"]
            if records := state["buffer"]:
                each = [from_observations([r["values"]], [r["cost"]], [r["item"]]) for r in records]
                arrivals = found._scored(CandidateSet.concatenate(each))
            seen = Seen(
                cheapest=seen["cheapest"],
                prices=tuple(seen["prices"]),
                unaffordable=seen["unaffordable"],
                negative=seen["negative"],
                clipped=seen["clipped"],
            )
            found.buffer = found.buffer.joined(arrivals, seen, found.room)
        except (KeyError, TypeError, TryoutsError) as error:
            raise checkpoint.damaged(path) from error
        if max(seen.prices, default=0) > found.budget:
            raise checkpoint.damaged(path)
        return found


def _same(first: Valuation, second: Valuation) -> bool:
    """Whether two objectives that print alike are alike."""
    if first.source is None or second.source is None:
        return type(first) is type(second)
    try:
        return first.source is second.source or pickle.dumps(first) == pickle.dumps(second)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
