# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The algorithms
#
# A sample is discrete and a model is not. How do we compute the distance between them, and then
# minimise it? Section 2.2 of the paper gives two ways that make the model discrete. We set an exact
# way beside them.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import circwass as cw
from circwass.lessons import dataset, quote, show, start, table

start()
model = cw.VonMises(0.3, 2)
x = model.rvs(200, rng=1)

# %% [markdown]
# ## The paper's two algorithms
#
# **Quantile atoms**, for any $p$. Replace the model $P$ by $\hat P$, which has $n$ equal atoms at
# the quantiles $P^{-1}((k - \tfrac12)/n)$, and solve the problem between two samples. By the
# triangle inequality the error is at most $W_p(\hat P, P)$.
#
# **The grid**, for $p = 1$. Evaluate both CDFs at $D$ equally spaced angles, and average the
# absolute deviations of their difference from its median. Selection finds that median in linear
# time. Each side moves by at most one cell, so the error is at most $4\pi/D$. The paper takes
# $D = n$.

# %%
{
    name: round(cw.wasserstein(x, model, 1, name), 6)
    for name in ("quantile", "grid", "exact")
}

# %% [markdown]
# ## The exact way
#
# Sort the data, and let $c_i$ be the share of them up to $x_i$. Under the shift $\alpha$, the point
# $x_i$ receives the model's arc from $y_{i-1}$ to $y_i = P^{-1}(c_i + \alpha)$, so
#
# $$
# W_p^p = \min_\alpha \sum_i \int_{y_{i-1}}^{y_i} |y - x_i|^p \, dP(y).
# $$
#
# For $p = 2$ each term needs only partial moments of the model. For $p = 1$ the CDF form is easier:
# between two data points the empirical CDF is level and $P$ rises, so their difference changes sign
# at most once. The integral is then a finite sum of values of an antiderivative of $P$. `circwass`
# tabulates that antiderivative to about thirteen digits. Other $p$ use Gaussian quadrature on each
# arc.
#
# ## Errors against their bounds

# %%
sizes = 2 ** np.arange(4, 15)


def error(p, algorithm):
    exact = cw.wasserstein(x, model, p)
    return np.array(
        [abs(cw.wasserstein(x, model, p, algorithm, size=k) - exact) for k in sizes]
    )


# %%
atom_bound = [
    cw.wasserstein(model.ppf((np.arange(k) + 0.5) / k), model, p=2) for k in sizes
]
checks = {
    "quantile atoms, $p = 2$": (error(2, "quantile"), atom_bound),
    "grid, $p = 1$": (error(1, "grid"), 4 * np.pi / sizes),
}
assert all(np.all(errors <= bound) for errors, bound in checks.values())

# %% tags=["hide-input"]
_, axes = plt.subplots(1, 2, figsize=(7.5, 3), sharey=True)
for ax, (title, (errors, bound)) in zip(axes, checks.items(), strict=True):
    ax.loglog(sizes, errors, marker="o", label="error")
    ax.loglog(sizes, bound, label="the paper's bound")
    ax.set(title=title, xlabel="atoms or grid points")
axes[0].set_ylabel("radians")
axes[0].legend()
show(f"Both algorithms stay inside their bounds, here for a fixed sample of {x.size}.")

# %% [markdown]
# ## Minimising the distance
#
# The paper minimises with Powell's method or differential evolution, neither of which needs
# derivatives. The exact distance comes with its gradient, so the default solver uses quasi-Newton
# steps.

# %%
routes = {
    "exact": {},
    "grid, Powell": {"algorithm": "grid", "optimizer": "powell"},
    "grid, evolution": {"algorithm": "grid", "optimizer": "differential_evolution"},
    "quantile, Powell": {"algorithm": "quantile", "optimizer": "powell"},
}
fits = {
    name: cw.fit(x, cw.VonMises, "w1", **options) for name, options in routes.items()
}
rows = {
    k: f.params | {"exact W1": cw.wasserstein(x, f.distribution)}
    for k, f in fits.items()
}
table(pd.DataFrame(rows).T, digits=5)

# %% tags=["remove-cell"]
quote(
    offset=f"{fits['grid, Powell'].params['mu'] - fits['exact'].params['mu']:+.4f}",
    error=f"{cw.asymptotic_covariance(model, 'mle')[0, 0] ** 0.5 / x.size**0.5:.2f}",
)

# %% [markdown]
# The routes differ by less than the data can tell: the grid moves $\mu$ by {glue:text}`offset`,
# where its standard error is about {glue:text}`error`.
#
# ## The landscape
#
# The cost is convex in $\alpha$, but not in the parameters. It can have several minima, and a local
# optimiser stops in whichever it meets. Here is $W_2$ from {doc}`the ants <first_fit>` to two
# families.

# %%
ants, Skewed = dataset("ants"), cw.SineSkewedVonMises
plain, skewed = (cw.fit(ants, f, "w2").distribution for f in (cw.VonMises, Skewed))
mus = np.linspace(2.2, 4.2, 31)
kappas, lams = np.linspace(0.5, 3, 21), np.linspace(-1, 1, 31)


def along_mu(family, *shape):
    return [cw.wasserstein(ants, family(mu, *shape), p=2) for mu in mus]


# %%
one_basin = [along_mu(cw.VonMises, kappa) for kappa in kappas]
two_basins = [along_mu(Skewed, skewed.kappa, lam) for lam in lams]

# %% tags=["hide-input"]
figure, axes = plt.subplots(1, 2, figsize=(8, 3.1))
panels = [
    ("von Mises", r"$\kappa$", kappas, one_basin, (plain.mu, plain.kappa)),
    ("sine-skewed", r"$\lambda$", lams, two_basins, (skewed.mu, skewed.lam)),
]
levels = [0.2, 0.215, 0.227, 0.24, 0.26, 0.3, 0.4, 0.6]
for ax, (title, label, values, surface, best) in zip(axes, panels, strict=True):
    shades = ax.contourf(mus, values, surface, levels, cmap="cividis_r", extend="max")
    ax.plot(*best, "k*", markersize=9)
    ax.set(title=title, xlabel=r"$\mu$", ylabel=label)
figure.colorbar(shades, label="$W_2$")
show(
    r"The star is the fit. On the right, with $\kappa$ held at its fitted value, a "
    "second basin has the opposite skew."
)

# %% [markdown]
# `fit` therefore scans a grid over all parameters, descends from every competitive basin, and
# probes around the winner. That is a thorough search, not a proof. The test suite holds it against
# a slow multi-start search.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# The grid is tied to angle 0. Rotate the sea stars and see how much the fitted $\kappa$ varies
# under each algorithm.

# %% tags=["solution"]
stars = dataset("sea stars").angles
for algorithm in ("grid", "exact"):
    turned = [cw.fit(stars + turn, algorithm=algorithm) for turn in (0, 0.1, 0.2)]
    print(algorithm, [round(fit.params["kappa"], 4) for fit in turned])

# %% [markdown] tags=["exercise"]
# With $D = n$, what happens to the grid algorithm when all the data fit inside one cell?

# %% tags=["solution"]
tight = cw.VonMises(1, 1e4).rvs(30, rng=0)
for size in (30, 300, 3000, 30000):
    print(size, round(cw.fit(tight, algorithm="grid", size=size).params["kappa"]))
print("exact", round(cw.fit(tight).params["kappa"]))

# %% [markdown] tags=["solution"]
# A grid cannot see a spread that is finer than its cells, and $D = 30$ has cells twenty times the
# standard deviation. The estimate settles as they shrink below it.
