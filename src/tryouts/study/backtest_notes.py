"""What a back-test says of how it was made, and of what it found."""

import datetime as dt
from collections.abc import Mapping, Sequence

from tryouts.data.dataset import TimeColumn
from tryouts.data.splits import Splits
from tryouts.errors import plural
from tryouts.goals.goal import Goal
from tryouts.inference.delivery import Delivery, Difference
from tryouts.messages import Note, note
from tryouts.results.units import Notation


def how(splits: Splits, time: TimeColumn | None) -> str:
    cuts = plural(len(splits.cuts), "cut")
    if splits.kind == "halves":
        return (
            f"Back-test on random halves, with {cuts}: each team was chosen on half of every "
            "record, and judged on the other half."
        )
    if splits.kind == "scenarios":
        return (
            f"Back-test on held-out scenarios, with {cuts}: each team was chosen on three quarters "
            "of the scenarios, and judged on the rest."
        )
    assert time is not None
    ends = dict.fromkeys(
        _moment(cut.time or 0.0, time) for cut in (splits.cuts[0], splits.cuts[-1])
    )
    span = f"{float(f'{splits.window:.3g}'):g}"
    window = f"the next {span} days" if time.holds_dates else f"those up to {span} later"
    return (
        f"Back-test forward in time, with {cuts} ({time.name} {' to '.join(ends)}): each team was "
        f"chosen on the rows up to its cut, and judged on {window}, or at least on the next "
        "results."
    )


def _moment(time: float, column: TimeColumn) -> str:
    if not column.holds_dates:
        return f"{time:.15g}"
    try:
        moment = dt.datetime(1970, 1, 1) + dt.timedelta(days=time)
    except OverflowError:  # A zone can carry the year 9999 beyond the calendar.
        return f"day {time:.0f}"
    return moment.isoformat(" ", "minutes").removesuffix(" 00:00")


def place(time: float | None, column: TimeColumn | None) -> str:
    if time is None or column is None:
        return "one of them"
    return f'the cut after "{column.name}" {_moment(time, column)}'


def promise(method: str, excess: Difference, worth: Notation) -> str:
    """`excess` is by how much the promise was better than what was delivered."""
    if not excess.mean:
        return f"The teams of {method} delivered what was promised."
    verb = "fell short of" if excess.mean > 0 else "beat"
    return f"The teams of {method} {verb} their promise by {_weighed(excess, worth)}."


def against_raw_means(method: str, their_lead: Difference, worth: Notation) -> str:
    if not their_lead.mean:
        return f"Raw means delivered the same as {method}."
    way = "worse" if their_lead.mean > 0 else "better"
    return f"They did {way} than those of raw means by {_weighed(their_lead, worth)}."


def _weighed(difference: Difference, worth: Notation) -> str:
    size, error = abs(difference.mean), difference.error
    if error is None:
        return f"{worth(size)}, and one cut cannot say whether that is chance"
    verdict = "more than chance would explain" if difference.is_clear else "within chance"
    shown = worth.column([size, error])
    return f"{shown[0]}, which is {verdict} (standard error {shown[1]})"


def costs(means: Mapping[str, float], money: Notation) -> str:
    each = ", ".join(f"{money(cost)} for {name}" for name, cost in means.items())
    return f"To promise the target, a team cost on average {each}."


def left_out(methods: Sequence[str], goal: Goal) -> Note:
    reason = "seek a target"
    if goal.maximises_worth:
        reason = "honour rules other than the budget and exclude"
    return note(
        f"Left out: {' and '.join(methods)}, which cannot {reason}.", code="method_left_out"
    )


def too_few(count: int) -> Note:
    return note(
        f"With fewer than 2 results there is none to hold out, so {plural(count, 'candidate')} "
        "could be picked but not judged.",
        code="not_judged",
    )


def unproved(count: int) -> Note:
    return note(
        f"At {plural(count, 'cut')} the search ended without a proof, and its best team was used.",
        code="unproved",
    )


def stand_ins(deliveries: Mapping[str, Sequence[Delivery]]) -> list[Note]:
    """On the results that members lacked, and what took their place."""
    notes = []
    if absent := [
        f"{count:,} of {plural(sum(one.members for one in own), 'pick')} for {name}"
        for name, own in deliveries.items()
        if (count := sum(one.absent for one in own))
    ]:
        text = (
            "A member with no held-out result counted as an average candidate on those results: "
            f"{', '.join(absent)}."
        )
        notes.append(note(text, code="stand_ins"))
    if any(one.gaps for own in deliveries.values() for one in own):
        text = (
            "Where a member had no result in a held-out scenario, they were given their own "
            "result in the held-out scenario that the others found most nearly as hard."
        )
        notes.append(note(text, code="stand_ins"))
    return notes
