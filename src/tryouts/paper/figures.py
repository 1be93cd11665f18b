"""Every kind of figure in Section 6 and its appendix."""

import io
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from tryouts.errors import import_extra
from tryouts.paper.grid import OBJECTIVES, SLOPE
from tryouts.support.arrays import Floats
from tryouts.support.saving import save

_METHODS = {
    "tsg": "test score greedy (TSG)",
    "celf": "cost-effective lazy forward selection (CELF)",
    "default": "the default method",
}
_RATIOS = {"ratio": _METHODS["tsg"], "default_ratio": _METHODS["default"]}
_ABBREVIATIONS = (
    "TSG is test score greedy, the paper's algorithm. CELF is cost-effective lazy forward "
    "selection, its baseline."
)
_COLOURS = ("#0072b2", "#d55e00", "#009e73")
Panel = Callable[[Any, pl.DataFrame], None]


def _figure(rows: int, columns: int, title: str) -> tuple[Any, Any]:
    module = import_extra("matplotlib.figure", "plots")
    figure = module.Figure(figsize=(3.3 * columns + 0.4, 2.1 * rows + 1.2), layout="constrained")
    figure.suptitle(title, parse_math=False, wrap=True)
    axes = figure.subplots(rows, columns, squeeze=False)
    for one in axes.flat:
        one.spines[["top", "right"]].set_visible(False)
        one.tick_params(labelsize=8)
    return figure, axes


def _save(figure: Any, path: Path) -> None:
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=110)
    save(path, image.getvalue())


class _Chart(NamedTuple):
    rows: pl.DataFrame
    panel: Panel
    title: str
    across: str
    up: str


def _save_panels(chart: _Chart, by: str, path: Path) -> None:
    """A row of panels for each value of `by`, and a column for each objective."""
    groups = chart.rows.partition_by(by, as_dict=True)
    figure, axes = _figure(len(groups), len(OBJECTIVES), f"{chart.title}\n{_ABBREVIATIONS}")
    for line, ((name,), group) in zip(axes, groups.items(), strict=True):
        for one, objective in zip(line, OBJECTIVES, strict=True):
            chart.panel(one, group.filter(objective=objective))
            one.set_title(f"{name}, {objective}", fontsize=10)
        line[0].set_ylabel(chart.up, fontsize=9)
    for one in axes[-1]:
        one.set_xlabel(chart.across, fontsize=9)
    figure.legend(
        *axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    _save(figure, path)


def _present(series: Mapping[str, str], rows: pl.DataFrame) -> list[tuple[str, str, str]]:
    named = [(column, label) for column, label in series.items() if column in rows.columns]
    return [(*pair, colour) for pair, colour in zip(named, _COLOURS, strict=False)]


def _histogram(axes: Any, rows: pl.DataFrame) -> None:
    series = _present(_RATIOS, rows)
    ends = np.nanquantile(rows.select(column for column, _, _ in series).to_numpy(), [0.005, 0.995])
    reach = max(np.abs(ends - 1).max(), 0.01)
    edges = np.linspace(max(1 - reach, 0), 1 + reach, 42)
    for column, label, colour in series:
        ratios = rows[column].drop_nulls().to_numpy().clip(edges[0], edges[-1])
        axes.hist(
            ratios,
            edges,
            weights=np.full(len(ratios), 1 / len(ratios)),
            color=colour,
            alpha=0.65,
            label=label,
        )
    axes.axvline(1, color="grey", linewidth=0.6)


def _along(across: str, series: Mapping[str, str], *, spread: bool = True) -> Panel:
    """Means as lines, within bands that hold the middle 80% of instances."""

    def panel(axes: Any, rows: pl.DataFrame) -> None:
        for (column, label, colour), marker in zip(_present(series, rows), "ox^", strict=False):
            value = pl.col(column)
            table = (
                rows.group_by(across)
                .agg(mean=value.mean(), low=value.quantile(0.1), high=value.quantile(0.9))
                .sort(across)
            )
            axes.plot(
                table[across], table["mean"], marker=marker, markersize=4, color=colour, label=label
            )
            if spread:
                axes.fill_between(
                    *table.select(across, "low", "high").to_numpy().T,
                    color=colour,
                    alpha=0.18,
                    linewidth=0,
                )
        if spread:
            axes.axhline(1, color="grey", linewidth=0.6)
            low, high = axes.get_ylim()
            axes.set_ylim(min(low, 0.99), max(high, 1.01))
        axes.set_xticks(rows[across].unique().to_list())

    return panel


def _cumulative(axes: Any, rows: pl.DataFrame) -> None:
    for model, colour in zip(("correlated", "independent"), _COLOURS, strict=False):
        axes.ecdf(
            rows.filter(costs=model)["ratio"].drop_nulls(), color=colour, label=f"{model} costs"
        )
    reach = max(np.nanquantile(np.abs(rows["ratio"].to_numpy() - 1), 0.99), 0.01)
    axes.set_xlim(max(1 - reach, 0), 1 + reach)


def synthetic(rows: pl.DataFrame, out: Path) -> None:
    correlated, band = rows.filter(costs="correlated"), "mean and middle 80% of instances"
    count = min(rows["samples"].unique().sort(), key=lambda samples: abs(samples - 150))
    ratio, slope = "ratio to CELF", "cost slope"
    charts = {
        "by-objective": _Chart(
            rows=correlated,
            panel=_histogram,
            title="Correlated costs, with outliers in the end bins",
            across=ratio,
            up="share of instances",
        ),
        "by-slope": _Chart(
            rows=correlated.filter(samples=count),
            panel=_along("lambda", _RATIOS),
            title=f"By cost slope, with {count} samples and correlated costs: {band}",
            across=slope,
            up=ratio,
        ),
        "by-samples": _Chart(
            rows=correlated,
            panel=_along("samples", _RATIOS),
            title=f"By sample size, with correlated costs: {band}",
            across="training samples",
            up=ratio,
        ),
        "by-cost-model": _Chart(
            rows=rows,
            panel=_cumulative,
            title="Correlated against independent costs",
            across="ratio of TSG to CELF",
            up="cumulative share",
        ),
    }
    shares = {f"{name}_share": label for name, label in _METHODS.items()}
    for model in ("correlated", "independent") if "default_share" in rows.columns else ():
        charts[f"share-of-best-{model}"] = _Chart(
            rows=rows.filter(costs=model),
            panel=_along("lambda", shares, spread=False),
            title=f"Share of the best team under the true distributions, {model} costs",
            across=slope,
            up="mean share",
        )
    for name, chart in charts.items():
        _save_panels(chart, by="distribution", path=out / f"{name}.png")


def stackexchange(
    rows: pl.DataFrame, qualities: Mapping[tuple[int, int], Floats], site: str, out: Path
) -> None:
    figure, axes = _figure(2, 3, f"Quality of answers: {site}")
    edges, counts = np.linspace(0, 1, 51), {}
    for one, (prior, values) in zip(axes.T.flat, qualities.items(), strict=True):
        heights, _, _ = one.hist(values, edges, color=_COLOURS[0])
        counts[f"prior_{prior[0]}_{prior[1]}"] = heights.astype(int)
        one.set_title(f"prior {prior}", fontsize=10)
    figure.supxlabel("quality", fontsize=9)
    figure.supylabel("answers", fontsize=9)
    _save(figure, out / "quality.png")
    save(
        out / "quality.csv",
        pl.DataFrame({"from": edges[:-1].round(2)} | counts).write_csv().encode(),
    )
    rows = rows.with_columns(prior=pl.format("prior ({}, {})", "alpha", "beta"))
    slope, across = SLOPE, "cost slope, in tenths of the budget"
    ratios = _Chart(
        rows=rows,
        panel=_along(slope, _RATIOS),
        title=f"Worth against CELF's, mean and middle 80% of instances: {site}",
        across=across,
        up="ratio to CELF",
    )
    _save_panels(ratios, by="prior", path=out / "ratios.png")
    series = {f"{name}_size": label for name, label in _METHODS.items()}
    sizes = _Chart(
        rows=rows,
        panel=_along(slope, series, spread=False),
        title=f"Team sizes: {site}",
        across=across,
        up="users picked",
    )
    _save_panels(sizes, by="prior", path=out / "sizes.png")
