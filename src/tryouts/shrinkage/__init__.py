"""Empirical Bayes: from a short record of results to a distribution with less luck in it.

The model has three stages:

1. A family (`families`, `tilt`, `scale`) gives each candidate one parameter, its *level*, and
   shares the rest of the distribution among all of them.
2. A prior on levels, given the cost (`credibility` or `grid_prior`), shrinks each record's level.
3. The predictive distribution (`posterior`) mixes the record itself with the family's distribution
   at the shrunk level.

`fitting` chooses all three, or none, by leave-one-out cross-validation (`cross_validation`): the
prior by squared error, and the family and the mixing by a ranked probability score (`scoring`).

`means` then checks the model's means against results that they did not see (`profiles`), and lets
predictors and recent form count; `recentring` moves the distributions to match. Shared scenarios
have a model of their own, in `tasks`.

The constants of this package are heuristic, unless a comment derives one. They were tuned
together on `benchmarks/luck.py`, so run that after changing any.
"""
