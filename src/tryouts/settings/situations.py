"""Each objective in plain words: the situation that it fits, and what a team's worth then is."""

from typing import NamedTuple


class Situation(NamedTuple):
    spec: str
    """With a letter for the number that it needs, as in top:R."""
    fits: str
    worth: str
    """With {result} for the name of a result, {best} and {number}."""
    example: str = ""
    """Of the number."""

    @property
    def name(self) -> str:
        return self.spec.partition(":")[0]


SITUATIONS = (
    Situation("sum", "every member's output is used", "total {result}"),
    Situation(
        "max", "only the best result counts: a contest, or any one solver's answer", "best {result}"
    ),
    Situation(
        "min", "only the lowest counts: the time until the first solver is done", "lowest {result}"
    ),
    Situation(
        "top:R",
        "the best R results count: a shortlist, or a line-up from a squad",
        "total {result} of the {best} {number}",
        "3",
    ),
    Situation(
        "success", "each result is a chance of success, and one is enough", "chance of a success"
    ),
    Situation(
        "capped:T",
        "output beyond T is wasted: a fixed demand",
        "total {result}, up to {number}",
        "100",
    ),
    Situation(
        "ces:R",
        "the best counts most, and the others a little (R of 1 is sum; large R is max)",
        "combined {result} (ces:{number})",
        "2",
    ),
    Situation(
        "sqrt", "all output helps, with diminishing returns", "square root of the total {result}"
    ),
    Situation(
        "power:A",
        "all output helps, with the total raised to A between 0 and 1",
        "total {result} to the power {number}",
        "0.7",
    ),
    Situation(
        "log",
        "each doubling of the output helps about equally: log(1 + total)",
        "log of 1 + the total {result}",
    ),
    Situation(
        "saturating:V",
        "a share that nears 1, half reached at a total of V: an assortment's sales",
        "share reached",
        "100",
    ),
)


def listed() -> str:
    """A line for each, for help."""
    return "".join(f"  {one.spec:<14}{one.fits}\n" for one in SITUATIONS)


def worth_in_words(objective: str, result: str, lower_is_better: bool = False) -> str:
    name, _, number = objective.partition(":")
    known = {one.name: one.worth for one in SITUATIONS}
    best = "lowest" if lower_is_better else "best"
    return known.get(name, "worth").format(result=result, best=best, number=number)
