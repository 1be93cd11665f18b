import numpy as np
import polars as pl
import pytest

from tryouts.paper import stackexchange, synthetic


@pytest.mark.parametrize("name", synthetic.DISTRIBUTIONS)
def test_draws_have_the_stated_median(name):
    shape = float(name.partition(":")[2] or 2)
    medians = {"bernoulli": 1, "exponential": 0.6 * np.log(2)}
    drawn = synthetic.draw(name, np.array([0.6]), 100_000, np.random.default_rng(0))
    assert np.median(drawn) == pytest.approx(
        medians.get(name, 0.6 * (1 - 1 / shape) * 2 ** (1 / shape)), rel=0.02
    )


def test_bernoulli_ratios_agree_with_the_published_ones(run, shared, tmp_path):
    assert (
        run(
            "reproduce synthetic --distribution bernoulli --samples 100 --instances 24 --out",
            tmp_path,
        ).status
        == 0
    )
    ours, theirs = (
        pl.read_csv(tmp_path / "summary.csv"),
        pl.read_csv(shared / "data/published/bernoulli.csv"),
    )
    assert ours.columns == [*theirs.columns, "distribution"]
    both = ours.join(theirs, on=["costs", "objective", "lambda", "samples"])
    spread = pl.max_horizontal("std", "std_right") * (1 / 24 + 1 / 100) ** 0.5 + 1e-4
    errors = both.select((pl.col("mean_ratio") - pl.col("mean_ratio_right")) / spread).to_series()
    assert len(errors) == 80 and errors.abs().max() < 4


def test_a_run_resumes_and_draws_its_figures(run, tmp_path):
    command = "reproduce synthetic --distribution pareto:3 --samples 50 --out"
    run(command, tmp_path, "--instances 1")
    (kept,) = tmp_path.glob("parts/*/*.json")
    written, first = kept.stat().st_mtime_ns, pl.read_csv(tmp_path / "instances.csv")
    assert run(command, tmp_path, "--instances 2").status == 0
    assert kept.stat().st_mtime_ns == written and len(list(tmp_path.glob("*.png"))) == 4
    again = pl.read_csv(tmp_path / "instances.csv")
    assert len(again) == 160 and again.head(80).equals(first)
    assert first["ratio"].to_list() == [
        row["ratio"] for row in synthetic.instance("pareto:3", 0, [50], 0, False)
    ]


def test_the_default_is_set_beside_the_best_team(monkeypatch):
    monkeypatch.setattr(synthetic, "SLOPES", [9])
    rows = pl.DataFrame(synthetic.instance("exponential", 0, [50], 0, True))
    assert rows["celf_share"].mean() < rows["default_share"].mean() <= 1.001


@pytest.mark.parametrize(("prices", "size"), [("text", {3}), ("published", {29, 30})])
def test_the_two_base_prices(prices, size):
    records = list(np.random.default_rng(0).uniform(0.2, 0.4, (40, 140)))  # A budget near 3.6.
    rows = stackexchange.instance(records, (5, 5), 0, stackexchange.Design(130, prices, 0, False))
    assert len(rows) == 40 and rows[0]["tsg_size"] in size


def test_a_real_site(run, shared, tmp_path):
    source = shared / "data/qa/travel_answers.csv"
    out = run("reproduce stackexchange", source, "--instances 2 --out", tmp_path).out
    assert "57 users" in out and "another site" in out and len(list(tmp_path.glob("*.png"))) == 3
    assert (
        pl.read_csv(tmp_path / "summary.csv").columns
        == pl.read_csv(shared / "data/published/academia.csv").columns
    )
    assert (
        "--min-answers"
        in run("reproduce stackexchange", source, "--min-answers 9999 --out", tmp_path).err
    )
