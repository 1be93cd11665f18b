"""What each of a table's columns is for."""

from dataclasses import dataclass

from tryouts.messages import Note


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Positions of columns. With several `values`, the table is wide."""

    items: tuple[int, ...]
    """Together they make the id. In a transposed table, the one that names the tasks."""
    values: tuple[int, ...]
    cost: int | None
    scenario: int | None = None
    weight: int | None = None
    spread: int | None = None
    time: int | None = None
    """None also where the headers of the values are the times."""
    others: tuple[int, ...] = ()
    owners: tuple[str, ...] = ()
    """In a transposed table, the candidate that each of `values` belongs to."""
    cost_columns: tuple[int, ...] = ()
    """In a transposed table, those of `values` that hold their candidate's cost."""
    cost_row: str | None = None
    """In a transposed table, the name of the row that holds the costs."""
    fact_rows: tuple[str, ...] = ()
    """In a transposed table, the names of rows that describe the candidates and are no tasks."""
    lists_hits: bool = False
    """Each row says that its candidates succeed on its tasks, and has no result of its own."""
    notes: tuple[Note, ...] = ()

    @property
    def amounts(self) -> dict[str, int]:
        """By role, the columns that hold one number for each row, which may not be negative."""
        roles = {"cost": self.cost, "weight": self.weight, "spread": self.spread}
        return {role: at for role, at in roles.items() if at is not None}

    @property
    def figures(self) -> tuple[int, ...]:
        """The columns that a row is there for: its results, or in a table of costs, its cost."""
        return self.values or (self.amounts["cost"],)

    @property
    def with_roles(self) -> set[int]:
        """The columns that the answer rests on, which attributes need not be."""
        used = (*self.items, *self.values, *self.amounts.values(), self.scenario, self.time)
        return {at for at in used if at is not None}

    @property
    def beside(self) -> list[int]:
        used = {*self.amounts.values(), self.scenario, self.time, *self.others}
        return sorted(at for at in used if at is not None)
