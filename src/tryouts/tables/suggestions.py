"""Where the names of columns leave a doubt, suggest the options that were most likely meant."""

import shlex

from tryouts.errors import DataError
from tryouts.tables.header import Header
from tryouts.tables.request import Request

_MOST_SUGGESTIONS_INSPECTED = 200


class UnclearColumnsError(DataError):
    """The command adds `flags` to the user's own, to print a whole command to try."""

    flags = ""


def cannot_tell(
    header: Header, request: Request, *, item: int | None, values: list[int], priced: bool
) -> DataError:
    names, prices = header.names, header.prices()
    numeric = [at for at in header.unused[:_MOST_SUGGESTIONS_INSPECTED] if header.is_numeric(at)]
    results = [at for at in numeric if at not in prices]
    flags = []
    if item is None:
        texts = [at for at in header.unused if at not in numeric] or header.unused
        flags += ["--item", names[texts[0]] if texts else "COL"]
    if not values:
        likely = header.results() or results
        flags += ["--value", names[likely[0]] if likely else "COL"]
    if prices and not priced:
        flags += ["--cost", names[prices[0]]]
    lacking = [
        word for word, known in (("ids", item is not None), ("results", values)) if not known
    ]
    wide = " For a row of results for each candidate, repeat --value, or give --value '*'."
    error = UnclearColumnsError(
        f"{header.table.name}: the names do not tell which columns hold the "
        f"{' and the '.join(lacking)}. Its columns are {header.columns()}."
        f"{wide if len(results) > 1 and not values else ''} Name them, as with "
        f"{shlex.join(flags)}"
    )
    error.flags = shlex.join(flags)
    return error
