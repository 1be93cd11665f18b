"""Rows that sum up others. A name only raises the suspicion; the figures must bear it out."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl

from tryouts.support.arrays import Floats, Ints, Mask
from tryouts.tables.vocabulary import MEANS, SUMS

_EITHER = r"grand totals?|overall|gesamtergebnis|total g[eé]n[eé]ral"
"""A pivot table puts these over a sum or a mean, whichever its cells hold."""
_ALONE = rf"(?i)^\W*(?:{SUMS}|{MEANS}|{_EITHER})\W*$"
_WORDS = rf"(?:{SUMS}|{MEANS}|{_EITHER}|ergebnis)"
_SUSPECT = rf"(?i)^\W*{_WORDS}(?:\W*$|[ :])| {_WORDS}\W*$"
_STATISTIC = r"(?i)^(?:min|max|minimum|maximum|median|count|n|sd|std|st\.? ?dev\w*)\W*$"

_LEAST_TOLERANCE, _MOST_TOLERANCE = 1e-3, 0.05
"""A figure is often saved as it was shown. Rounding may move it by a share between these."""
_MOST_GROUPS = 32
"""A subtotal is compared with so many of the groups above it, and with all of them."""
_MOST_FIGURES = 5_000_000
"""With more suspected cells than this, the names are the candidates' own."""


def is_suspect(labels: pl.Series) -> pl.Series:
    """Total, Average, "ana Total" and their like."""
    return labels.str.contains(_SUSPECT).fill_null(False)


def is_summary_word(name: str) -> bool:
    return bool(re.search(_ALONE, name))


def has_summary_word(name: str) -> bool:
    return bool(re.search(f"(?i){SUMS}|{MEANS}|{_EITHER}", name))


def sums_up(own: Floats, others: Floats) -> bool:
    """Whether a column is the sum or the mean of two or more of the others that stand together."""
    is_shown = ~np.isnan(own)
    own, others = own[is_shown], others[is_shown]
    tallies = np.pad([np.nan_to_num(others), ~np.isnan(others)], ((0, 0), (0, 0), (1, 0))).cumsum(2)
    starts, stops = np.triu_indices(others.shape[1] + 1, 2)
    holds = np.ones((2, len(starts)), bool)
    for row in range(len(own)):  # Nearly every run drops out in the first row.
        sums, counts = tallies[:, row, stops] - tallies[:, row, starts]
        holds &= agree(own[row : row + 1], np.array([sums, sums / np.maximum(counts, 1)]))
        is_left = holds.any(axis=0)
        starts, stops, holds = starts[is_left], stops[is_left], holds[:, is_left]
    return bool(len(own) and len(starts))


def agree(shown: Floats, exact: Floats) -> Mask:
    """Whether each figure could be the other, rounded to as many decimals as it has."""
    half_unit = np.zeros(shown.shape)
    for decimals in (3, 2, 1, 0):
        half_unit[np.round(shown, decimals) == shown] = 0.5 * 10.0**-decimals
    size = np.abs(exact)
    tolerance = np.clip(half_unit, _LEAST_TOLERANCE * size, _MOST_TOLERANCE * size)
    return np.abs(shown - exact) <= tolerance + 1e-9


class Figures(NamedTuple):
    """A piece of a table: a label for each row, and each number with its row and column."""

    labels: pl.Series
    values: Floats
    rows: Ints
    columns: Ints


class Summaries(NamedTuple):
    sure: Ints
    doubtful: Ints
    """Rows called nothing but Total or the like, whose figures do not bear that out."""


def find_summaries(pieces: Iterable[Figures], width: int) -> Summaries:
    groups = _Groups.of(pieces, width)
    if groups is None:
        return Summaries(np.empty(0, np.int64), np.empty(0, np.int64))
    is_alone = groups.labels.str.contains(_ALONE).to_numpy()
    sure = groups.add_up()
    # "Total Recall" did not add up, so it is a candidate, whom the real total includes.
    sure |= is_alone & groups.counting(~sure & ~is_alone).add_up()
    footer = groups.footer[np.logical_or.accumulate(np.isin(groups.footer, groups.rows[sure]))]
    doubtful = groups.rows[is_alone & ~sure & ~np.isnan(groups.own).all(axis=1)]
    return Summaries(np.union1d(groups.rows[sure], footer), np.setdiff1d(doubtful, footer))


@dataclass(frozen=True)
class _Groups:
    """The suspected rows, and by column the sum and count of the figures between them."""

    rows: Ints
    labels: pl.Series
    own: Floats
    between: Floats
    """Sums and then counts. Group i stands above suspect i, and the last group below them all."""
    footer: Ints
    """The last rows of the table, as far up as each is a suspect or a statistic such as Max."""

    @classmethod
    def of(cls, pieces: Iterable[Figures], width: int) -> "_Groups | None":
        rows, labels, own, between = [], [], [], [np.zeros((2, 1, width))]
        footer, start, count = np.empty(0, np.int64), 0, 0
        for piece in pieces:
            marked = is_suspect(piece.labels).to_numpy()
            found, group = np.flatnonzero(marked), np.cumsum(marked)[piece.rows]
            if (count := count + len(found)) * width > _MOST_FIGURES:
                return None
            is_own, cell = marked[piece.rows], group * width + piece.columns
            figures = np.full(len(found) * width, np.nan)
            figures[cell[is_own] - width] = piece.values[is_own]
            tallies = np.array([
                np.bincount(cell[~is_own], weights, (len(found) + 1) * width).reshape(-1, width)
                for weights in (piece.values[~is_own], None)
            ], float)  # fmt: skip
            between[-1][:, -1] += tallies[:, 0]
            between += [tallies[:, 1:]] * bool(len(found))
            rows.append(start + found)
            labels.append(piece.labels.filter(marked))
            own.append(figures.reshape(-1, width))
            footer, start = _footer(footer, piece, marked, start), start + len(piece.labels)
        tallied = np.concatenate(between, axis=1)
        return cls(np.concatenate(rows), pl.concat(labels), np.concatenate(own), tallied, footer)

    def counting(self, ordinary: Mask) -> "_Groups":
        """With these suspects' figures among the others."""
        between, own = self.between.copy(), self.own[ordinary]
        between[:, np.flatnonzero(ordinary)] += [np.nan_to_num(own), ~np.isnan(own)]
        return _Groups(self.rows, self.labels, self.own, between, self.footer)

    def add_up(self) -> Mask:
        """The suspects that sum up a run of rows, as do all others with the same label."""
        at = np.arange(len(self.rows))
        upto = np.pad(self.between.cumsum(axis=1), ((0, 0), (1, 0), (0, 0)))
        is_either = self.labels.str.contains(f"(?i){_EITHER}").to_numpy()
        is_mean = self.labels.str.contains(rf"(?i)(?:^|\W)(?:{MEANS})(?:\W|$)").to_numpy()
        # A lone "mean" may be a model, which some run of rows would match by chance.
        is_lone = (self.labels.is_unique() & self.labels.str.contains(_ALONE)).to_numpy()
        is_lone = is_lone & ~np.isin(self.rows, self.footer)

        def sums_up(tally: Floats, *, is_whole: bool = False) -> Mask:
            sums, counts = np.broadcast_to(tally, (2, *self.own.shape))
            is_blank = np.isnan(self.own)
            as_sum = (agree(self.own, sums) | is_blank).all(axis=1)
            as_mean = (agree(self.own, sums / np.maximum(counts, 1)) | is_blank).all(axis=1)
            as_mean &= (is_mean | is_either) & (is_whole | ~is_lone)
            return ((as_sum & ~is_mean) | as_mean) & ((counts > 0) & ~is_blank).any(axis=1)

        found = sums_up(upto[:, -1:], is_whole=True) | sums_up(upto[:, at + 1])
        found |= sums_up(self.between[:, 1:])  # A heading, with the total of the rows below it.
        for back in range(min(len(at), _MOST_GROUPS)):
            found |= sums_up(upto[:, at + 1] - upto[:, np.maximum(at - back, 0)])
        verdicts = pl.DataFrame({"label": self.labels, "found": found})
        return verdicts.select(pl.col("found").all().over("label")).to_series().to_numpy().copy()


def _footer(before: Ints, piece: Figures, suspects: Mask, start: int) -> Ints:
    is_closing = suspects | piece.labels.str.contains(_STATISTIC).fill_null(False).to_numpy()
    last = piece.rows[~is_closing[piece.rows]].max(initial=-1)
    closing = start + last + 1 + np.flatnonzero(is_closing[last + 1 :])
    return np.concatenate([before, closing]) if last < 0 else closing
