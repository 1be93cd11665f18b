"""A team on the terminal, as a table, JSON or CSV."""

from collections.abc import Sequence
from dataclasses import astuple, fields
from typing import Any

from tryouts import money
from tryouts.cli import output
from tryouts.result import Member, Team, assurances
from tryouts.text import cell


def show(team: Team, shape: str, more: Sequence[str] = ()) -> None:
    if shape == "json":
        output.as_json(team.to_dict())
    elif shape == "csv":
        output.as_csv([field.name for field in fields(Member)], map(astuple, team.members))
    else:
        _as_table(team, more)
    used = [output.columns_line(team.columns)] if shape == "csv" and team.columns else []
    output.notes(used + team.warnings)


def _as_table(team: Team, more: Sequence[str]) -> None:
    adjusted = any(member.mean != member.adjusted_mean for member in team.members)
    header = ["cost", "results", "mean", *["adjusted"] * adjusted, "score"]

    def row(one: Member) -> list[Any]:
        figures = [one.mean, *[one.adjusted_mean] * adjusted, one.score, one.adds]
        return [str(one.item), money.show(one.cost), one.observations, *figures]

    left = money.exact(team.budget) - money.exact(team.cost)
    output.say(
        f"Team of {len(team.items):,} with an expected {team.objective} of "
        f"{'about ' * team.approximate}{cell(team.value)}. It costs {money.show(team.cost)} of "
        f"{money.show(team.budget)}, which leaves {money.show(left)}.",
        "",
    )
    for title, last, group in (
        ("picked", "adds", team.members),
        ("just missed", "would add", team.near_misses),
    ):
        if group:
            output.table([title, *header, last], map(row, group))
            output.say("")
    output.say(*assurances(team), *more, f"Method: {team.method}. Shrinkage: {team.shrinkage}.")
    if team.columns:
        output.say(output.columns_line(team.columns))
