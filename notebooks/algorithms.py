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
show(
    f"Both algorithms stay well inside their bounds, here for a fixed sample of {x.size}."
)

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
# The cost is convex in $\alpha$, but not in the parameters. Data with several clusters can give
# several minima, and a local optimiser stops in whichever it meets.

# %%
rng = np.random.default_rng(0)
clusters = np.concatenate(
    [cw.VonMises(m, 40).rvs(k, rng) for m, k in [(1, 24), (4.1, 22)]]
)
mus, kappas = np.linspace(0, 2 * np.pi, 49), np.geomspace(0.1, 30, 20)
surfaces = {
    title: (
        data,
        [[cw.wasserstein(data, cw.VonMises(m, k), 2) for m in mus] for k in kappas],
    )
    for title, data in {"one cluster": x, "two opposite clusters": clusters}.items()
}

# %% tags=["hide-input"]
figure, axes = plt.subplots(1, 2, figsize=(8, 3.1), sharey=True)
for ax, (title, (data, surface)) in zip(axes, surfaces.items(), strict=True):
    levels = np.quantile(surface, [0, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 1])
    figure.colorbar(
        ax.contourf(mus, kappas, surface, levels, cmap="cividis_r"), format="%.2f"
    )
    ax.plot(*cw.fit(data, cw.VonMises, "w2").params.values(), "k*", markersize=11)
    ax.set(title=title, xlabel=r"$\mu$", yscale="log")
axes[0].set_ylabel(r"$\kappa$")
show(
    "$W_2$ over the von Mises parameters; the star is the fit. On the right are two basins."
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
fits = {
    size: cw.fit(tight, algorithm="grid", size=size) for size in (30, 300, 3000, 30000)
}
{
    name: round(fit.params["kappa"])
    for name, fit in (fits | {"exact": cw.fit(tight)}).items()
}

# %% [markdown] tags=["solution"]
# A grid cannot see a spread that is finer than its cells, and $D = 30$ has cells twenty times the
# standard deviation. The estimate settles only once they are much smaller than it.
