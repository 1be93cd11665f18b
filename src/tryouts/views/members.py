"""One team and its members, for programs: as JSON, and as columns."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from typing import Any

from tryouts.messages import Spelling
from tryouts.results.teams import Member, TeamRecord
from tryouts.support.text import finite
from tryouts.views.view import Columns, document_of


def document(team: TeamRecord, spelling: Spelling) -> dict[str, Any]:
    return document_of(team, spelling) | {
        "members": [finite(asdict(member)) for member in team.members],
        "near_misses": [finite(asdict(member)) for member in team.near_misses],
    }


def as_columns(
    group: Sequence[Member], last: Mapping[str, list[Any]], reserved: Sequence[str]
) -> Columns:
    """The figures, then `last`, then the slot and attributes if they are in use."""
    names = [one.name for one in fields(Member) if one.name not in ("slot", "attributes")]
    columns = {name: [getattr(member, name) for member in group] for name in names} | dict(last)
    if any(member.slot for member in group):
        columns["slot"] = [member.slot for member in group]
    for name in group[0].attributes if group else ():
        title = f"attributes.{name}" if name in columns or name in reserved else name
        columns[title] = [member.attributes[name] for member in group]
    return columns
