"""The plainest allowance for luck, which the default is measured against."""

import numpy as np


def textbook_means(records):
    """Posterior means in the one-way random-effects model, y = m + u + e.

    The share of variance that is merit has a Beta(2, 3) prior; m and log(variance) have flat ones.
    """
    n, means = np.array([len(one) for one in records]), np.array([one.mean() for one in records])
    within = sum(((one - one.mean()) ** 2).sum() for one in records)
    share = (np.arange(100)[:, None] + 0.5) / 100
    precision = 1 / (share + (1 - share) / n)
    centre = (precision * means).sum(1, keepdims=True) / precision.sum(1, keepdims=True)
    squares = within / (1 - share) + (precision * (means - centre) ** 2).sum(1, keepdims=True)
    logs = np.log(precision).sum(1, keepdims=True) - np.log(precision.sum(1, keepdims=True))
    logs -= (n.sum() - len(n)) * np.log(1 - share) + (n.sum() - 1) * np.log(squares + 1e-300)
    weights = np.exp((logs - logs.max()) / 2) * share * (1 - share) ** 2
    return (weights * (centre + share * precision * (means - centre))).sum(0) / weights.sum()
