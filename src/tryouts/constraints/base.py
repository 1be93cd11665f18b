"""What a kind of rule has to provide."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Self

from tryouts.constraints.catalogue import Catalogue
from tryouts.constraints.rows import Block
from tryouts.data.candidates import CandidateSet
from tryouts.messages import Note
from tryouts.support.arrays import Id


@dataclass(frozen=True, kw_only=True)
class Restriction(ABC):
    """One rule as the user stated it. `str()` gives it back in their words."""

    notes: tuple[Note, ...] = ()
    """What locating it showed, that the user should know."""

    @property
    def in_words(self) -> str:
        """For a reader who does not know the syntax."""
        return str(self)

    @property
    def items(self) -> tuple[Id, ...]:
        """The candidates that it names."""
        return ()

    @property
    def columns(self) -> tuple[str, ...]:
        """The attributes that it reads."""
        return ()

    @property
    def is_floor(self) -> bool:
        """Whether it asks for someone to be picked."""
        return False

    def located(self, catalogue: Catalogue) -> Self:
        """This rule with its names checked against the data, and spelt as the data spells them."""
        return self

    @abstractmethod
    def blocks(self, candidates: CandidateSet) -> list[Block]:
        """Its rows, once it is located. They are the same rows for any subset of the candidates,
        so that a shortlist's multipliers apply to those outside it."""


def span_in_words(low: str, high: str) -> str:
    """An open end is empty."""
    if low and high:
        return low if low == high else f"{low} to {high}"
    return f"at least {low}" if low else f"at most {high}" if high else "any number"
