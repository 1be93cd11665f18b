"""The kinds of value that a setting takes, on a command line and in a decision's file."""

from dataclasses import dataclass, replace
from typing import Any


@dataclass(frozen=True)
class Kind:
    in_words: str
    """For an error, and for the manual."""
    types: tuple[type, ...] = (str,)
    """Those of one value in a file. A flag's text is read as the first."""
    metavar: str = "TEXT"
    choices: tuple[str, ...] = ()
    least: int | None = None
    most: int | None = None
    repeats: bool = False
    """Its flag may be repeated, and its keyword takes a list."""
    is_singular: bool = False
    """Though it repeats, one value is usual, and is written without a list."""
    is_pair: bool = False
    is_amount: bool = False
    """As text, it is spelt as the table spells its numbers."""
    is_path: bool = False
    """As text, it names a file."""
    data: tuple[type, ...] = ()
    """What else a file may hold for it, which the setting's own logic checks."""

    @property
    def is_switch(self) -> bool:
        return self.types == (bool,)

    @property
    def is_choice(self) -> bool:
        """It takes its choices and nothing else."""
        return bool(self.choices) and not self.is_amount

    def named(self, metavar: str) -> "Kind":
        return replace(self, metavar=metavar)

    def accepts(self, value: Any) -> bool:
        """Whether this value from a file has the right shape."""
        if type(value) in self.data:
            return True
        values = value if self.repeats and isinstance(value, list) else [value]
        if self.is_pair:
            if not all(isinstance(pair, list) and len(pair) == 2 for pair in values):
                return False
            values = [one for pair in values for one in pair]
        return all(type(one) in self.types for one in values)


def choice(*choices: str) -> Kind:
    return Kind(f"one of {', '.join(choices)}", choices=choices)


def count(least: int = 0, most: int | None = None) -> Kind:
    return Kind("a whole number", (int,), "N", least=least, most=most)


def number(metavar: str) -> Kind:
    return Kind("a number", (float, int), metavar)


def text(metavar: str) -> Kind:
    return Kind("text", metavar=metavar)


def texts(metavar: str) -> Kind:
    return Kind("a list of texts", metavar=metavar, repeats=True)


SWITCH = Kind("true or false", (bool,))
COLUMN = Kind("the name of a column", (str, int), "COL")
COLUMNS = Kind("a column, or a list of them", (str, int), "COL", repeats=True, is_singular=True)
SHEET = Kind("a name or a number", (str, int), "NAME")
AMOUNT = Kind("a number, or text as in the table", (str, int, float), "AMOUNT", is_amount=True)
AMOUNTS = replace(AMOUNT, in_words="a list of amounts", repeats=True)
GAP_RULES = ("mean", "zero", "drop")
GAP = replace(AMOUNT, in_words="mean, zero, drop or a number", metavar="RULE", choices=GAP_RULES)
WORDS = replace(texts("WORD=N"), in_words='a list such as ["Won=1"], or a table', data=(dict,))
IDS = Kind("a list of ids", (str, int), "ID", repeats=True)
PAIRS = Kind("a list of pairs of ids", (str, int), "ID ID", repeats=True, is_pair=True)
PATH = Kind("a path", metavar="FILE", is_path=True)
PATHS = replace(PATH, in_words="a list of paths", repeats=True)
PRICES = replace(PATH, in_words="a path, or a table of id to cost", data=(dict,))
ROSTER = replace(PATH, in_words="a path, or a list of ids", data=(list,))
QUOTAS = replace(texts("RULE"), data=(dict,))
RULES = Kind("a list of tables, each with the arguments of a Rule", (dict,), repeats=True)
SCORES = Kind("a list of numbers, or a table of id to number", (), data=(list, dict))
