"""Read a table wherever it fits: in memory, on disk, or on a cluster. Keep a trail of its bytes."""

import os
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from tryouts.errors import OptionError
from tryouts.messages import setting
from tryouts.search.methods import method_named
from tryouts.settings.commands import COMMANDS
from tryouts.settings.decision import Decision
from tryouts.settings.plain import described
from tryouts.settings.table import Reading, names_in
from tryouts.support.trail import Input, Trail, fingerprinted
from tryouts.tables import reading
from tryouts.tables.formats.files.decoding import File
from tryouts.tables.reading import Loaded
from tryouts.tables.request import Request
from tryouts.tables.sources.listing import Sources
from tryouts.tables.sources.paths import expand


def request_of(decision: Decision) -> Request:
    return Request(**{name: getattr(decision, name) for name in names_in(Reading)})


def read(decision: Decision, cleanup: ExitStack, *, may_spill: bool) -> Loaded:
    """`may_spill` lets a large table go to disk unasked. `cleanup` closes any cluster."""
    if decision.scheduler is not None:
        from tryouts.tables.large import cluster

        if decision.on_disk:
            raise OptionError(
                "Give only one of ",
                setting("on_disk", True),
                " and ",
                setting("scheduler"),
                "; got both.",
                code="conflicting_settings",
            )
        return scan(decision, cleanup.enter_context(cluster.connect(decision.scheduler)))
    request, sources = request_of(decision), Sources.of(decision.files, decision.costs)
    inputs = _inputs(sources.each, decision.costs)
    can_split = not request.needs_memory and not method_named(decision.method).needs_memory
    if decision.on_disk or (may_spill and can_split and _is_large(decision, sources)):
        from tryouts.tables.large import scanning

        return _with_trail(scanning.shuffle(sources, request), decision, inputs)
    return _with_trail(reading.load(sources, request), decision, inputs)


def in_memory(decision: Decision) -> Loaded:
    return read(decision, ExitStack(), may_spill=False)


def scan(decision: Decision, client: Any) -> Loaded:
    """Onto the client's workers, or without one, onto the disk."""
    from tryouts.tables.large import scanning

    request = request_of(decision)
    if client is None:
        source = Sources.of(decision.files, decision.costs)
        each = source.each
    else:  # Only the workers need to see the files.
        source, paths = decision.files, expand(decision.files, decision.costs)[0]
        each = list(paths) if isinstance(paths, list | tuple) else [paths]
    inputs = _inputs(each, decision.costs)
    return _with_trail(scanning.shuffle(source, request, client), decision, inputs)


def _is_large(decision: Decision, sources: Sources) -> bool:
    if "on_disk" not in COMMANDS[decision.command].settings:
        return False
    from tryouts.tables.large import scanning

    return scanning.is_large(sources.each)


def _inputs(tables: list[Any], costs: Any) -> tuple[Input, ...]:
    has_table_of_costs = costs is not None and not isinstance(costs, Mapping)
    return fingerprinted(map(_input, [*tables, costs] if has_table_of_costs else tables))


def _input(source: Any) -> Input:
    if isinstance(source, File):
        if isinstance(source.content, bytes):
            return Input.of_bytes(source.name, source.content)
        return replace(Input.of_path(source.content), name=source.name)
    if isinstance(source, str | os.PathLike):
        return Input.of_path(source)
    return Input(f"<{type(source).__name__}>")


def _with_trail(loaded: Loaded, decision: Decision, inputs: tuple[Input, ...]) -> Loaded:
    names = ["files", *names_in(Reading)]
    given = {name: value for name, value in decision.given.items() if name in names}
    return loaded._replace(data=replace(loaded.data, trail=Trail(described(given), inputs)))
