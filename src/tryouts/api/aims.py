"""The budget and the target, as they were passed or typed."""

from typing import TYPE_CHECKING

from tryouts.data.dataset import DataSet
from tryouts.data.validation import LARGEST
from tryouts.errors import OptionError, check_between
from tryouts.support import money

if TYPE_CHECKING:
    from tryouts.tables.origin import Origin

Aims = tuple[float | None, float | None]


def check_given(budget: object, target: object) -> None:
    if budget is None and target is None:
        raise OptionError("Give --budget, --target or both; got neither.")


def checked_goal(budget: float | None, target: float | None) -> Aims:
    check_given(budget, target)
    return (
        None if budget is None else money.check_budget(budget),
        None if target is None else check_between("target", target, -LARGEST, LARGEST),
    )


def typed_goal(
    budget: str | None,
    target: str | None,
    *,
    data: DataSet,
    origin: "Origin",
    decimal: str | None,
    objective: str,
) -> Aims:
    """They are spelt as the table spells its numbers."""
    from tryouts.tables.attributes import TableNumbers
    from tryouts.tables.numbers import read_amount

    if "%" in (target or "") and not (data.facts.in_percent or "saturating" in objective):
        highest = max(data.shards.collect(lambda part: part.extent[1]))
        if highest > 1:
            raise OptionError(
                f"--target is in the units of the results, which go up to {highest:g} and are not "
                f"shares; got {target}. Give it as a plain number."
            )
    return checked_goal(
        None if budget is None else read_amount(budget, "--budget", decimal, origin.money),
        None if target is None else TableNumbers(data.facts.decimal).amount(target, "--target"),
    )
