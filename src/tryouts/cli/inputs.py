"""From what was typed to the library's arguments."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import fields
from typing import TYPE_CHECKING, Any

from tryouts.errors import OptionError

if TYPE_CHECKING:
    from tryouts.api.candidates import Candidates
    from tryouts.api.options import Options
    from tryouts.api.study import Study
    from tryouts.data.dataset import DataSet
    from tryouts.tables.origin import Origin
    from tryouts.tables.request import Request


def _pick(kind: Any, given: dict[str, Any]) -> Any:
    return kind(**{field.name: given[field.name] for field in fields(kind) if field.name in given})


def request(given: dict[str, Any]) -> "Request":
    from tryouts.tables.request import Request

    return _pick(Request, given)


def load(given: dict[str, Any]) -> tuple["Candidates", "Origin"]:
    from tryouts.api.candidates import wrap
    from tryouts.objectives.specs import resolve_either
    from tryouts.tables import reading

    resolve_either(given["objective"])  # A misspelt objective should not wait for a large file.
    data, origin = reading.load(list(given["files"]), request(given))
    assert data.whole is not None
    return wrap(data.whole, data.facts), origin


def settings(given: dict[str, Any]) -> "Options":
    from tryouts.api.options import Options
    from tryouts.tables.rosters import read_roster

    if given["current"] is not None:
        given = given | {"current": read_roster(given["current"])}
    chosen: Options = _pick(Options, given)
    chosen.parsed_rules(chosen.valuation())  # A slip should not wait for a large file.
    return chosen


@contextmanager
def study(given: dict[str, Any]) -> Iterator[tuple["Study", "Origin"]]:
    """Read the files wherever they fit: in memory, on disk, or on the cluster."""
    from tryouts.api.study import Study
    from tryouts.search.methods import method_named
    from tryouts.tables import reading, sources
    from tryouts.tables.large import cluster, scanning

    chosen, wanted, files = settings(given), request(given), list(given["files"])
    with ExitStack() as stack:
        if given["scheduler"] is not None:
            if given["on_disk"]:
                raise OptionError("Give only one of --on-disk and --scheduler; got both.")
            client = stack.enter_context(cluster.connect(given["scheduler"]))
            data, origin = scanning.shuffle(files, wanted, client)
        else:
            opened = sources.Sources.of(files, wanted.costs)
            splits = not wanted.needs_memory and not method_named(chosen.method).needs_memory
            if given["on_disk"] or (splits and scanning.is_large(opened.each)):
                data, origin = scanning.shuffle(opened, wanted)
            else:
                data, origin = reading.load(opened, wanted)
        yield Study.of(data, chosen), origin


def amount(
    given: dict[str, Any], origin: "Origin | None", text: str, flag: str = "--budget"
) -> float:
    from tryouts.support import money
    from tryouts.tables.numbers import Spelling, read_amount

    spelling = Spelling() if origin is None else origin.money
    return money.check_budget(read_amount(text, flag, given.get("decimal"), spelling))


def goal(
    given: dict[str, Any], origin: "Origin", data: "DataSet"
) -> tuple[float | None, float | None]:
    """The budget and the target."""
    from tryouts.api.aims import typed_goal

    about = {name: given[name] for name in ("decimal", "objective")}
    return typed_goal(given["budget"], given["target"], data=data, origin=origin, **about)
