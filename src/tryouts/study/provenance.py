"""The record of what made an answer."""

from pathlib import Path

from tryouts.results.provenance import Provenance
from tryouts.settings.decision import Decision
from tryouts.settings.files import as_filed
from tryouts.settings.plain import described
from tryouts.support.trail import Input, Trail, fingerprinted


def provenance_of(decision: Decision, trail: Trail) -> Provenance:
    """The trail has the settings of a table that was read before the decision was stated."""
    settings = {"command": decision.command, **trail.settings, **described(as_filed(decision))}
    rosters = [decision.current] if isinstance(decision.current, Path) else []
    return Provenance(settings, trail.inputs + fingerprinted(map(Input.of_path, rosters)))
