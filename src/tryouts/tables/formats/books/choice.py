"""Which of a workbook's sheets holds the results, and which the costs."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from tryouts.errors import DataError, OptionError, listing, suggestion
from tryouts.messages import FILE, NAME, Note, Offer, note, setting
from tryouts.tables.columns.header import Header
from tryouts.tables.formats.base import Hints
from tryouts.tables.formats.books.grid import Tab
from tryouts.tables.formats.table import Table, folded, wanted_among
from tryouts.tables.vocabulary import Role

_MOST_COLUMNS_INSPECTED = 50
"""Telling whether a column holds numbers takes a query."""


def named_tab(name: str, tabs: Sequence[Tab], sheet: str | int) -> Tab:
    named = {str(at + 1): tab for at, tab in enumerate(tabs)}
    named |= {folded(tab.title): tab for tab in tabs}
    if folded(str(sheet)) not in named:
        titles = [tab.title for tab in tabs]
        raise OptionError(
            f'{name} has no sheet "{sheet}". Its sheets, numbered from 1, are '
            f"{listing(titles)}.{suggestion(sheet, titles)}",
            code="unknown_sheet",
        )
    return named[folded(str(sheet))]


def likeliest(name: str, tables: Mapping[str, Table], hints: Hints) -> str:
    """The title of the one sheet that fits its role best."""
    if len(tables) == 1:
        return next(iter(tables))
    fit = _fit_for_costs if hints.for_costs else _fit_for_results
    fits = {title: fit(title, Header(table), hints.wanted) for title, table in tables.items()}
    likely = [title for title, found in fits.items() if found == max(fits.values())]
    if len(likely) == 1:
        return likely[0]
    if hints.for_costs:
        raise DataError(
            f"{name} has several sheets that may hold the costs: {listing(likely)}. Call one of "
            'them "Costs", or save it as a file of its own.',
            code="several_tables",
        )
    fullest = max(likely, key=lambda title: sum(cells.count() for cells in tables[title].sample))
    raise DataError(
        f"{name} has several sheets that may hold the table: {listing(likely)}. Choose one.",
        code="unclear_sheet",
        offers=[Offer(f'The fullest is "{fullest}".', setting("sheet", fullest))],
    )


def _fit_for_results(title: str, header: Header, wanted: Collection[str]) -> tuple[int, ...]:
    """A column of costs only settles a tie, or a list of prices would beat a wide table."""
    prices = header.prices()
    others = [name for at, name in enumerate(header.names) if at not in prices]
    matches = len(wanted_among(others, wanted))
    has_results = matches > 1 or (
        not Role.PRICE.strength(title) and _other_numbers(header, wanted) > bool(prices)
    )
    return matches, has_results, len(wanted_among(header.names, wanted))


def _fit_for_costs(title: str, header: Header, wanted: Collection[str]) -> tuple[int, ...]:
    is_titled, matches = bool(Role.PRICE.strength(title)), wanted_among(header.names, wanted)
    is_priced = bool(header.prices()) or (is_titled and len(header.names) > 1)
    return is_priced, is_titled, bool(matches), not _other_numbers(header, wanted), len(matches)


def _other_numbers(header: Header, wanted: Collection[str]) -> int:
    """The columns of numbers that are neither prices nor named: 0, 1, or 2 for any more."""
    prices, named = set(header.prices()), set(map(folded, wanted))
    numeric = (
        at
        for at in header.unused[:_MOST_COLUMNS_INSPECTED]
        if at not in prices
        and folded(header.names[at]) not in named
        and header.table.sample[str(at)].count()
        and header.is_numeric(at)
    )
    return len(list(islice(numeric, 2)))


def has_price_sheet(chosen: Tab, tabs: Sequence[Tab]) -> bool:
    """One whose title can mean nothing else, as "Error rates" can."""
    titles = (tab.title for tab in tabs if tab is not chosen and not tab.is_empty)
    return any(Role.PRICE.fits(title) and len(title.split()) <= 2 for title in titles)


def unread_note(name: str, chosen: Tab, tabs: Sequence[Tab], hints: Hints) -> list[Note]:
    """Worded by role, so that it is true also where one workbook gives both results and costs."""
    unread = [tab for tab in tabs if tab is not chosen and not tab.is_empty]
    titles = ", ".join(f'"{tab.title}"' + " (hidden)" * tab.is_hidden for tab in unread)
    if not unread and not chosen.is_hidden:
        return []
    role = "costs" if hints.for_costs else "results"
    sheet = "hidden sheet" if chosen.is_hidden else "sheet"
    rest = f", and none from {titles}" if unread else ""
    read = note(
        name, f': the {role} are from the {sheet} "{chosen.title}"{rest}.', code="sheet_chosen"
    )
    if not unread or hints.for_costs or hints.sheet is not None:
        return [read]
    if not hints.is_priced and any(Role.PRICE.strength(tab.title) for tab in unread):
        advice = (
            " To take the costs from there, give the same workbook as ",
            setting("costs", FILE),
            ".",
        )
    else:
        advice = (" Choose another with ", setting("sheet", NAME), ".")
    return [replace(read, parts=(*read.parts, *advice))]
