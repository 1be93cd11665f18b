"""Candidates in parts that may live anywhere: in memory, on disk, or on a cluster."""

from collections.abc import Callable, Sequence
from typing import Generic, Protocol, TypeVar

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)
R = TypeVar("R")


class Shards(Protocol[T_co]):
    """No candidate is in two parts. A step may run more than once, so it must be pure."""

    def map(self, step: Callable[[T_co], R]) -> "Shards[R]":
        """Transform each part, and leave the results where they are."""

    def collect(self, summary: Callable[[T_co], R]) -> list[R]:
        """Bring back something small from each part."""


class InMemory(Generic[T]):
    def __init__(self, parts: Sequence[T]) -> None:
        self.parts = parts

    def map(self, step: Callable[[T], R]) -> Shards[R]:
        return InMemory(self.collect(step))

    def collect(self, summary: Callable[[T], R]) -> list[R]:
        return [summary(part) for part in self.parts]
