"""Numbers as people spell them. A column's convention is decided from the whole column."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache

import polars as pl

from tryouts.errors import DataError, OptionError, check_choice
from tryouts.messages import Part, joined, setting
from tryouts.tables.cells.texts import (
    as_text,
    without_missing,
    without_words,
)
from tryouts.tables.cells.typed import TYPED, has_tags, typed_parts, with_tags, without_tags

DECIMALS = ("point", "comma")
_CODES = "USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|INR|KRW|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|RUB|TRY"
_CURRENCY = rf"(?:[A-Z]{{1,2}})?\p{{Sc}}|(?i:{_CODES})|kr\.?|zł|Kč|Ft|Fr\.|Rs\.?"
_SAME = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "JPY": "¥", "INR": "₹", "KRW": "₩"}
_POINT_CURRENCIES = {"$", "£", "¥", "₹", "₩"}
_EVIDENCE_CELLS = 10_000
"""A column that arrives as floats shows its decimal mark by a fraction among so many cells."""
_MOST_EXPONENT = 9999
"""Far beyond a float either way, and small enough to be held as a whole number."""
MISSING = frozenset({"na", "n/a", "nan", "null", "#n/a", "<na>"})
"""How R, pandas, databases and spreadsheets write a missing value, in lower case."""
SKIP_REMEDY = ("add it to ", setting("empty"), " if it stands for a missing value")
_MOST_MORE_FAULTS = 4
_SCALES = {"k": 3, "m": 6, "mn": 6, "bn": 9}
_MOST_BELOW_SCALED = 10_000
"""A bare amount so many times smaller than any with a letter, as 6 is beside 5.5m, has lost it."""
_SAME_UNIT = {
    "h": "hour", "hr": "hour", "d": "day", "wk": "week", "mo": "month",
    "yr": "year", "annum": "year",
}  # fmt: skip
_WORDS = {"true": "1", "yes": "1", "false": "0", "no": "0"}
_SPELLING = (
    rf"^(?<open>\()?(?<sign>[-+])? ?(?<before>{_CURRENCY})? ?(?<late>-)?"
    r"(?<digits>[0-9.,](?:[0-9.,' ]*[0-9.,])?)(?<power>[eE][-+]?[0-9]+)?"
    rf" ?(?:(?<percent>%)|(?<scale>(?i:{'|'.join(_SCALES)})) ?)?"
    rf"(?<after>{_CURRENCY})?(?<close>\))?"
    r"(?:(?: ?/ ?| (?i:per|an?) )(?<unit>\p{L}+))?$"
)


def _grammar(mark: str, group: str) -> str:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return rf"^(?:(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+)$"


_GRAMMARS = {"point": _grammar(".", ","), "comma": _grammar(",", ".")}
Where = Callable[[int], str]
"""From a cell's position to the words that place it: `f.csv, line 3, column "cost"`."""


@dataclass(frozen=True)
class Spelling:
    """What a column's cells have shown of their convention."""

    decimal: str | None = None
    currency: str | None = None
    in_percent: bool = False
    unit: str | None = None
    """What a price is for: "day" in £130/day."""
    is_typed: bool = False
    """Its format declares numbers, as a workbook does."""

    def __or__(self, other: "Spelling") -> "Spelling":
        return Spelling(
            self.decimal or other.decimal,
            self.currency or other.currency,
            self.in_percent or other.in_percent,
            self.unit or other.unit,
            self.is_typed or other.is_typed,
        )

    def check_same_measure(self, other: "Spelling", where: str) -> None:
        for ours, theirs, rule in (
            (self.currency, other.currency, "be in one currency"),
            (self.unit, other.unit, "have prices for one unit"),
        ):
            if ours and theirs and ours != theirs:
                raise DataError(
                    f"{where}: a column must {rule}; got {ours} and {theirs}. Convert it to one.",
                    code="mixed_units",
                )


class AmbiguousNumberError(DataError):
    """A number such as 1,200, with nothing to tell its decimal mark."""


def in_one(faults: Sequence[DataError], before: str = "") -> DataError:
    """Together, so that one round of corrections will do. The first gives the code."""
    notes = [fault.note for fault in faults]
    return DataError(before, *joined(" Then ", notes), code=faults[0].code)


class NumberColumn:
    """One column's distinct cells, taken apart once and then read by a convention."""

    def __init__(
        self,
        cells: pl.Series,
        where: Where,
        parsed_decimal: str = TYPED,
        remedy: Sequence[Part] = SKIP_REMEDY,
        *,
        missing: Collection[str] = (),
        is_money: bool = False,
        word_remedy: Sequence[Part] = (),
    ) -> None:
        """The `missing` words count as empty cells. Money may be 250k, 5.5m or £130/day.

        `word_remedy` is offered in place of `remedy` for a cell with no digit.
        """
        self.remedy, self.word_remedy = remedy, word_remedy
        self.cells, self.where, self.parts = without_missing(cells, missing), where, None
        self.shown = Spelling()
        if self.cells.dtype == pl.String:
            self.parts = _take_apart(self.cells, is_money)
            self.shown = Spelling(
                self._decimal(self.parts),
                self._only(self.parts, "currency", "is in another currency"),
                bool(self.parts["percent"].count()),
                self._only(self.parts, "unit", "is the price for another unit"),
            )
        elif self.cells.dtype == pl.Float64 and parsed_decimal != TYPED:
            has_fractions = (self.cells.head(_EVIDENCE_CELLS) % 1 != 0).any()
            self.shown = Spelling(parsed_decimal if has_fractions else None)

    def _error(
        self, parts: pl.DataFrame, *complaint: Part, code: str, kind: type[DataError] = DataError
    ) -> DataError:
        """About the first cell that is among these parts."""
        row = self.cells.is_in(parts["text"].implode()).arg_max() or 0
        text = as_text(self.cells.slice(row, 1)).item()
        return kind(f'{self.where(row)}: "{text[:60]}" ', *complaint, code=code)

    def _cell(self, text: str) -> str:
        return f'"{text[:60]}", at {self.where((self.cells == text).arg_max() or 0)}'

    def _advice(self, cell: object) -> list[Part]:
        is_word = without_words(pl.Series([cell])).item() is None
        remedy = self.word_remedy if is_word and self.word_remedy else self.remedy
        return ["Correct it, or ", *remedy, "."]

    def _others(self, bad: pl.DataFrame) -> list[Part]:
        """The further spellings that are no numbers, so that one round of corrections will do."""
        texts = bad["text"][1:]
        found = list(map(self._cell, texts[:_MOST_MORE_FAULTS]))
        if len(texts) > len(found):
            found.append(f"and {len(texts) - len(found):,} more")
        others = f" Also not numbers: {'; '.join(found)}." if found else ""
        is_word = without_words(bad["text"]).is_null()
        if not self.word_remedy or is_word[0] or not is_word.any():
            return [others]
        return [f'{others} For "{bad["text"].filter(is_word)[0][:60]}", ', *self.word_remedy, "."]

    def _decimal(self, parts: pl.DataFrame) -> str | None:
        points = parts.filter(pl.col("point") & ~pl.col("comma"))
        commas = parts.filter(pl.col("comma") & ~pl.col("point"))
        faults = []
        if len(bad := parts.filter(~pl.col("point") & ~pl.col("comma"))):
            if self.word_remedy:  # Words last, lest their remedy seem to serve all.
                bad = bad.sort(without_words(bad["text"]).is_null(), maintain_order=True)
            problem = ["is not a number. ", *self._advice(bad["text"][0]), *self._others(bad)]
            faults.append(self._error(bad.head(1), *problem, code="not_a_number"))
        if len(points) and len(commas):
            fewer, more = sorted((points, commas), key=len)
            other = self._cell(more["text"][0])
            complaint = f"and {other}, use different decimal marks. Use one throughout."
            faults.append(self._error(fewer, complaint, code="mixed_decimals"))
        if faults:
            raise in_one(faults)
        return "point" if len(points) else "comma" if len(commas) else None

    def _only(self, parts: pl.DataFrame, part: str, complaint: str) -> str | None:
        found = parts[part].drop_nulls().unique(maintain_order=True)
        if len(found) > 1:
            raise self._error(
                parts.filter(pl.col(part) == found[1]),
                f"{complaint} ({found[1]}) than the column's first, {found[0]}. "
                f"Convert the column to one {part}.",
                code="mixed_units",
            )
        return found[0] if len(found) else None

    def read(self, *, given: str | None, clue: str | None, writes_points: bool) -> pl.Series:
        """Floats, null where empty. `given` is the user's convention; `clue` another column's."""
        numbers = self.cells.cast(pl.Float64) if self.parts is None else None
        if self.parts is not None:
            parts, decimal = self.parts, given or self.shown.decimal
            if given and len(bad := parts.filter(~pl.col(given))):
                misfit = f"is not a number with a decimal {given}. Check "
                raise self._error(bad, misfit, setting("decimal"), ".", code="mixed_decimals")
            values = _values(parts, decimal or self._settle(parts, clue, writes_points))
            self._check_percentages(parts, values)
            self._check_scales(parts, values)
            numbers = self.cells.replace_strict(
                parts["text"], values, default=None, return_dtype=pl.Float64
            )
        assert numbers is not None
        if not (finite := numbers.is_finite()).all():
            row = finite.arg_min() or 0
            cell = without_tags(self.cells)[row]
            raise DataError(
                f'{self.where(row)}: "{cell}" is not a finite number. ',
                *self._advice(cell),
                code="not_a_number",
            )
        return numbers

    def _settle(self, parts: pl.DataFrame, clue: str | None, writes_points: bool) -> str:
        """The convention of a column whose every cell could be read either way."""
        marked = parts.filter(pl.col("digits").str.contains("[.,]"))
        if not len(marked):
            return "point"
        # Of typed numbers, only a whole one tells anything, and a currency tells nothing.
        parts = parts.filter(pl.col("typed").fill_null(0) % 1 == 0)
        currency = next(iter(parts.drop_nulls("digits")["currency"].drop_nulls()), None)
        dots = marked["digits"].str.contains(".", literal=True)
        # Three decimals that end in 0 are a fixed format, which would not print a bare 950.
        grouped = len(marked) < len(parts) and marked["digits"].str.ends_with("0").any()
        if dots.all() or not dots.any():
            if currency in _POINT_CURRENCIES and clue != "comma":
                return "point"
            if grouped and not dots.any() and clue != "comma":
                return "point"
            if clue:
                return clue
            if dots.all() and writes_points and not grouped and not self.shown.currency:
                return "point"
        digits = marked["digits"][0]
        raise self._error(
            marked,
            f"is ambiguous: it may be {re.sub('[.,]', '', digits)} or "
            f"{float(re.sub('[.,]', '.', digits)):g}, and no other cell tells which. Use ",
            setting("decimal", "point"),
            " or ",
            setting("decimal", "comma"),
            ".",
            code="ambiguous_number",
            kind=AmbiguousNumberError,
        )

    def _check_percentages(self, parts: pl.DataFrame, values: pl.Series) -> None:
        bare = parts.filter(pl.col("percent").is_null() & (values.abs() > 1))
        if len(bare) and parts["percent"].is_not_null().any():
            raise self._error(
                bare,
                "has no % in a column of percentages. Add it, or drop them all.",
                code="mixed_units",
            )

    def _check_scales(self, parts: pl.DataFrame, values: pl.Series) -> None:
        scaled = values.filter(parts["scale"].is_not_null() & (values > 0)).sort()
        if len(scaled):
            is_small = (values > 0) & (values * _MOST_BELOW_SCALED < scaled[0])
            if is_small.any():
                complaint = "has no k or m, and other amounts in its column do. Write it in full."
                raise self._error(parts.filter(is_small), complaint, code="mixed_units")


def are_numbers(distinct: pl.Series, is_money: bool = False) -> pl.Series:
    """Which of these texts, none of them twice, is a number with either decimal mark."""
    numbers = _take_apart(distinct, is_money).filter(pl.col("point") | pl.col("comma"))
    return distinct.is_in(numbers["text"].implode())


def only_numbers(cells: pl.Series, is_money: bool = False) -> pl.Series:
    """A cell that is no number counts for nothing, as in a spreadsheet's own sums."""
    if cells.dtype != pl.String:
        return cells
    distinct = cells.drop_nulls().unique()
    others = distinct.filter(~are_numbers(distinct, is_money))
    return cells.set(cells.is_in(others.implode()).fill_null(False), None)


def are_numerals(distinct: pl.Series) -> pl.Series:
    """Numbers in digits, since a "no" among words is no sign of results."""
    return are_numbers(distinct) & distinct.str.contains("[0-9]")


def rough_numbers(distinct: pl.Series, decimal: str) -> pl.Series:
    """Each of these texts as a number, or null: good enough to tell what a column holds."""
    parts = _take_apart(distinct, is_money=True)
    has_commas = pl.col("comma") & (~pl.col("point") | (decimal == "comma"))
    sides = {
        "comma": parts.filter(has_commas),
        "point": parts.filter(pl.col("point") & ~has_commas),
    }
    texts = pl.concat([side["text"] for side in sides.values()])
    values = pl.concat([_values(side, mark) for mark, side in sides.items()]).clip(-1e100, 1e100)
    return distinct.replace_strict(texts, values, default=None, return_dtype=pl.Float64)


@lru_cache(maxsize=1024)
def as_currency(text: str) -> str | None:
    """In the spelling that a column would show, if the text is a currency."""
    is_currency = pl.Series([text]).str.contains(f"^(?:{_CURRENCY})$").item()
    return _SAME.get(text.upper(), text.upper()) if is_currency else None


def spelt_out(cells: pl.Series, decimal: str) -> pl.Series:
    """As text. Numbers are tagged, or have this mark and never the three decimals that mislead."""
    if cells.dtype == pl.String:
        return cells
    texts = as_text(cells).alias(cells.name)
    if not cells.dtype.is_numeric():
        return texts
    if decimal == TYPED:
        return with_tags(texts)
    texts = texts.str.replace(r"\.\d{3}$", "${0}0")
    return texts.str.replace(".", ",", literal=True) if decimal == "comma" else texts


def _take_apart(cells: pl.Series, is_money: bool = False) -> pl.DataFrame:
    """A row for each distinct cell. A typed number has no `digits`, and fits either convention."""
    distinct = cells.drop_nulls().unique(maintain_order=True)
    if not has_tags(distinct):
        return _parts_of_texts(distinct, is_money)
    typed = typed_parts(distinct).with_columns(point=True, comma=True)
    texts = _parts_of_texts(distinct.filter(~distinct.is_in(typed["text"].implode())), is_money)
    return pl.concat([typed, texts], how="diagonal")


def _parts_of_texts(distinct: pl.Series, is_money: bool) -> pl.DataFrame:
    tidy = (
        pl.col("text").str.replace_all(r"\s+", " ").str.strip_chars(" \u200b").str.strip_prefix("'")
    )
    tidy = tidy.str.replace_many(["\u2212", "\u2013", "\u2019"], ["-", "-", "'"])
    tidy = pl.coalesce(tidy.str.to_lowercase().replace_strict(_WORDS, default=None), tidy)
    if is_money:  # A dash stands for no small change: 40,000/- is 40,000.00, and 900,- is 900,00.
        tidy = tidy.str.replace(r"(\d) ?/-$", "${1}.00")
        tidy = tidy.str.replace(r"(\d[.,])--?(\D*)$", "${1}00${2}")
    parts = distinct.to_frame("text").with_columns(tidy=tidy).filter(pl.col("tidy") != "")
    parts = parts.with_columns(pl.col("tidy").str.extract_groups(_SPELLING)).unnest("tidy")
    currency = pl.coalesce("before", "after")
    signs = pl.sum_horizontal(pl.col("open", "sign", "late").is_not_null())
    sound = (pl.col("open").is_null() == pl.col("close").is_null()) & (signs < 2)
    sound &= pl.col("before").is_null() | pl.col("after").is_null()
    if not is_money:  # Beside a result, an m may stand for minutes or metres.
        sound &= pl.col("scale").is_null() & pl.col("unit").is_null()
    # No one groups thousands in a number with an exponent.
    powered = pl.col("power").is_not_null()
    readable = {
        name: (pl.col("digits").str.contains(grammar) & sound)
        & ~(powered & pl.col("digits").str.contains("," if name == "point" else r"\."))
        for name, grammar in _GRAMMARS.items()
    }
    return parts.with_columns(
        typed=pl.lit(None, pl.Float64),
        currency=currency.str.to_uppercase().replace(_SAME),
        unit=pl.col("unit").str.to_lowercase().replace(_SAME_UNIT),
        **{name: fits.fill_null(False) for name, fits in readable.items()},
    )


def _values(parts: pl.DataFrame, decimal: str) -> pl.Series:
    digits = pl.col("digits").str.replace_all("[.' ]" if decimal == "comma" else "[,' ]", "")
    power = pl.col("power").str.slice(1).cast(pl.Float64)
    power = power.clip(-_MOST_EXPONENT, _MOST_EXPONENT).fill_null(0)
    power += pl.col("scale").str.to_lowercase().replace_strict(_SCALES, default=0)
    power = (power - 2 * pl.col("percent").is_not_null()).cast(pl.Int64)
    negative = pl.coalesce("open", "sign", "late").is_in(["(", "-"]).fill_null(False)
    number = pl.format("0{}e{}", digits.str.replace(",", ".").str.strip_suffix("."), power)
    signed = number.cast(pl.Float64) * pl.when(negative).then(-1).otherwise(1)
    return parts.select(pl.coalesce("typed", signed)).to_series()


def _typed_decimal(typed: str, currency: str | None, costs: Spelling) -> str | None:
    """The decimal mark of an amount such as 1.200, which alone could be read either way."""
    of_costs = costs.decimal
    if "." not in typed:  # No one writes three zero decimals in a budget, so 25,000 is clear.
        return of_costs or ("point" if typed.endswith(",000") or costs.is_typed else None)
    if of_costs == "comma":  # Whoever types a decimal point all the same does not pad with zeros.
        return "comma" if re.search(r"\.\d\d0\b", typed) else None
    # A program may print 25 as 25.000, but not with a currency.
    if not of_costs and currency not in (None, *_POINT_CURRENCIES) and ".000" in typed:
        return "comma"
    return None if typed.endswith(".000") else of_costs or (None if currency else "point")


def read_amount(text: str, option: Part, given: str | None, costs: Spelling) -> float:
    """An amount from the command line, spelt like a cell in a column of these costs."""
    if given is not None:
        check_choice(setting("decimal"), given, DECIMALS)
    typed = text.strip()
    not_an_amount = OptionError(
        option, f' must be an amount, such as 1000 or 12.5; got "{text}".', code="bad_amount"
    )
    if typed.lower() in _WORDS or "%" in typed:
        raise not_an_amount
    try:
        column = NumberColumn(pl.Series([text]), str, is_money=True)
        clue = given or _typed_decimal(typed, column.shown.currency, costs)
        (amount,) = column.read(given=None, clue=clue, writes_points=False)
    except AmbiguousNumberError:
        raise OptionError(
            option,
            f' is ambiguous: the mark in "{text}" may group thousands or start decimals. '
            "Write it without a separator, or use ",
            setting("decimal", "point"),
            " or ",
            setting("decimal", "comma"),
            ".",
            code="bad_amount",
        ) from None
    except (DataError, UnicodeError):
        raise not_an_amount from None
    if amount is None:  # Such as a lone apostrophe, which makes an empty cell.
        raise not_an_amount
    currency = column.shown.currency
    if currency and costs.currency and currency != costs.currency:
        raise OptionError(
            option,
            f" must be in the currency of the costs, {costs.currency}; got {text}.",
            code="bad_amount",
        )
    if (unit := column.shown.unit) and costs.unit and unit != costs.unit:
        raise OptionError(
            option,
            f" must be for each {costs.unit}, like the costs; got {text}.",
            code="bad_amount",
        )
    return float(amount)
