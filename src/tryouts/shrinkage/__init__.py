"""Empirical Bayes: from a short record of results to a distribution with less luck in it.

The mean. Each of up to three families (`tilt`, `floor`) measures a record by a statistic of its
own, and shrinks that toward what the price predicts (`random_effects`, `grid_prior`). These
`estimates` are averaged by how well each predicts held-out results (`cross_validation`, `scoring`,
`averaging`). `means` lets predictors and recent form count, and `calibration` checks the outcome.

The shape. The families, in the same shares and at that mean, are mixed with the record (`shape`).

`fitting` makes both, and `posterior` applies them. Shared scenarios have their own model, in
`tasks`. Constants are heuristic, unless a comment derives one: after changing any, run
`benchmarks/luck.py`.
"""
