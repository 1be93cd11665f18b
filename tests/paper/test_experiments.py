"""The experiments of the paper's Section 6."""

from functools import partial

import numpy as np
import polars as pl
import pytest
from sweeps import size

from tryouts.paper import figures, grid, running, stackexchange, synthetic

SETTINGS = 2 * 10 * 4  # Cost models, slopes and objectives.


def draw_nothing(rows, out):
    """Figures take seconds, so they are left to the tests that look for them."""


def pareto_median(*, mean, shape):
    return mean * (1 - 1 / shape) * 2 ** (1 / shape)


MEDIANS_AT_A_MEAN_OF_0_6 = {"bernoulli": 1, "exponential": 0.6 * np.log(2)} | {
    f"pareto:{shape}": pareto_median(mean=0.6, shape=shape) for shape in (1.05, 1.5, 1.95, 3)
}


@pytest.mark.parametrize("name", grid.DISTRIBUTIONS)
def test_draws_and_distributions_have_the_stated_median(name):
    median = MEDIANS_AT_A_MEAN_OF_0_6[name]
    drawn = grid.draw(name, means=np.array([0.6]), count=100_000, rng=np.random.default_rng(0))
    assert np.median(drawn) == pytest.approx(median, rel=0.02)
    assert grid.distribution(name, mean=0.6).median() == pytest.approx(median)


def test_bernoulli_ratios_agree_with_the_published_ones(run, shared, tmp_path, monkeypatch):
    slopes = size(grid.SLOPES, quick=grid.SLOPES[1::6])

    def at_these_slopes(jobs, out):
        return running.run_all({n: partial(job, slopes=slopes) for n, job in jobs.items()}, out)

    monkeypatch.setattr(synthetic, "run_all", at_these_slopes)
    monkeypatch.setattr(figures, "synthetic", size(figures.synthetic, quick=draw_nothing))
    command = "reproduce synthetic --distribution bernoulli --samples 100 --instances 24 --out"
    assert run(command, tmp_path).status == 0
    ours = pl.read_csv(tmp_path / "summary.csv")
    theirs = pl.read_csv(shared / "data/published/bernoulli.csv")
    assert ours.columns == [*theirs.columns, "distribution"]
    both = ours.join(theirs, on=["costs", "objective", "lambda", "samples"], suffix="_theirs")
    # Their means are over 100 instances. The last term covers a setting with no spread.
    error = pl.max_horizontal("std", "std_theirs") * (1 / 24 + 1 / 100) ** 0.5 + 1e-4
    z = both.select((pl.col("mean_ratio") - pl.col("mean_ratio_theirs")) / error).to_series()
    assert len(z) == 2 * size(10, quick=2) * 4
    assert z.abs().max() < 4


def test_a_run_resumes_and_draws_its_figures(run, tmp_path, monkeypatch):
    command = "reproduce synthetic --distribution pareto:3 --samples 50 --out"
    with monkeypatch.context() as patch:
        patch.setattr(figures, "synthetic", size(figures.synthetic, quick=draw_nothing))
        run(command, tmp_path, "--instances 1")
    (kept,) = tmp_path.glob("parts/*/*.json")
    written, first = kept.stat().st_mtime_ns, pl.read_csv(tmp_path / "instances.csv")
    in_this_process = synthetic.instance("pareto:3", synthetic.Design(samples=[50]), number=0)
    assert first["ratio"].to_list() == [row["ratio"] for row in in_this_process]

    assert run(command, tmp_path, "--instances 2").status == 0
    again = pl.read_csv(tmp_path / "instances.csv")
    assert kept.stat().st_mtime_ns == written
    assert len(again) == 2 * SETTINGS
    assert again.head(SETTINGS).equals(first)
    assert len(list(tmp_path.glob("*.png"))) == 4


def test_the_default_is_set_beside_the_best_team():
    design = synthetic.Design(samples=[50], with_default=True)
    rows = pl.DataFrame(synthetic.instance("exponential", design, number=0, slopes=[9]))
    assert rows["celf_share"].mean() < rows["default_share"].mean() <= 1.001


@pytest.mark.parametrize(("prices", "sizes"), [("text", {3}), ("published", {29, 30})])
def test_the_two_base_prices(prices, sizes):
    records = list(np.random.default_rng(0).uniform(0.2, 0.4, (40, 140)))  # A budget near 3.6.
    design = stackexchange.SiteDesign(least=130, prices=prices, seed=0, with_default=False)
    rows = stackexchange.instance(records, design, prior=(5, 5), number=0)
    assert len(rows) == 10 * 4  # Slopes and objectives.
    assert rows[0]["tsg_size"] in sizes


def test_a_real_site(run, shared, tmp_path):
    answers = shared / "data/qa/travel_answers.csv"
    done = run(
        "reproduce stackexchange", answers, "--instances", size(2, quick=1), "--out", tmp_path
    )
    assert "57 users" in done.out
    assert "another site" in done.out
    assert len(list(tmp_path.glob("*.png"))) == 3
    published = pl.read_csv(shared / "data/published/academia.csv")
    assert pl.read_csv(tmp_path / "summary.csv").columns == published.columns


def test_a_site_with_too_few_answers(run, shared, tmp_path):
    answers = shared / "data/qa/travel_answers.csv"
    done = run("reproduce stackexchange", answers, "--min-answers 9999 --out", tmp_path)
    assert done.code == "too_few_results" and "--min-answers" in done.err
