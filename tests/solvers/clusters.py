"""Large samples in clusters. No family fits them, so distant basins can nearly tie."""

import numpy as np


def clusters(centres, kappas, shares, n, rng):
    labels = rng.choice(len(centres), n, p=shares)
    return rng.vonmises(np.take(centres, labels), np.take(kappas, labels))


def random_clusters(rng):
    """Draw two or three clusters. Equal ones make ties, and balanced ones a nearly uniform fit."""
    k, n = rng.choice([2, 3]), rng.choice([1000, 3000, 10_000, 30_000], p=[0.3, 0.5, 0.15, 0.05])
    spacing = rng.choice([1, rng.uniform(0.1, 1)]) * 2 * np.pi / k
    centres = spacing * np.arange(k) + rng.normal(0, rng.choice([0.02, 0.3]), k)
    kappas = np.exp(rng.uniform(np.log(2), np.log(500), k))
    return clusters(centres, kappas, rng.dirichlet([rng.choice([6, 300, 1e5])] * k), n, rng)


def turned_and_mirrored(x, rng):
    """Return four samples whose best fits are equally good."""
    return [x, -x, x + rng.uniform(0, 6.28), rng.uniform(0, 6.28) - x]
