# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Consistency
#
# With more and more data, does the estimator find the true parameter, and how fast? Section 2.3 of
# the paper answers the first question. We add one condition that its proof needs, and measure the
# rate.
#
# ```{prf:theorem} Consistency
# :label: consistent
# :nonumber:
# Let $X_1, X_2, \dots$ be independent draws from $P_{\theta_0}$, and let $\hat\theta_n$ minimise
# $W_p(Q_n, P_\theta)$, where $Q_n$ is the empirical distribution. Suppose the truth is *well
# separated*: for every $\varepsilon > 0$,
#
# $$
# \inf_{\|\theta - \theta_0\| > \varepsilon} W_p(P_{\theta_0}, P_\theta) > 0 .
# $$
#
# Then $\hat\theta_n \to \theta_0$ almost surely, with differences in $\mu$ taken along the circle.
# ```
#
# ```{prf:proof}
# The estimate is at least as near to the data as the truth is. By the triangle inequality,
#
# $$
# \begin{aligned}
# W_p(P_{\theta_0}, P_{\hat\theta_n}) &\le W_p(P_{\theta_0}, Q_n) + W_p(Q_n, P_{\hat\theta_n}) \\
# &\le 2\, W_p(Q_n, P_{\theta_0}).
# \end{aligned}
# $$
#
# No arc is longer than $\pi$, so $W_p^p \le \pi^{p-1} W_1 \le 2\pi^p \sup |Q_n - P_{\theta_0}|$.
# This tends to zero by the Glivenko-Cantelli theorem. So the left side tends to zero, and
# separation forces $\hat\theta_n$ to within any $\varepsilon$ of $\theta_0$.
# ```
#
# The paper reaches the conclusion through Theorem 5.7 of {cite:t}`vaart`.
#
# ## Why these families are well separated
#
# The paper assumes that the model is identifiable, which makes each distance in the infimum
# positive. The infimum could still be zero, if the model curled back towards the truth as $\theta$
# ran off to the edge of its range.
#
# Our families cannot do that. Add their limits as $\kappa \to \infty$ or $\rho \to 1$, which are
# point masses. The parameter set is then compact and the distance is continuous on it, so the
# infimum is attained. It is not zero at a point mass, because the truth has a density. It is not
# zero elsewhere, provided that the truth is identifiable. That excludes the uniform distribution,
# where $\mu$ means nothing, and the sine-skewed model at $\kappa = 0$, where $(\mu, \lambda)$ and
# $(\mu + \pi, -\lambda)$ coincide.

# %%
import matplotlib.pyplot as plt
import numpy as np

import circwass as cw
from circwass.lessons import quote, show, start

start()
truth = cw.VonMises(0.3, 2)

# %% tags=["hide-input"]
kappas = np.union1d(np.geomspace(0.01, 1e4, 40), [2])
for p in (1, 2):
    distances = [cw.wasserstein(truth, cw.VonMises(0.3, kappa), p) for kappa in kappas]
    plt.semilogx(kappas, distances, **cw.plotting.method_style(f"w{p}"))
plt.gca().set(xlabel=r"$\kappa$", ylabel="distance from the truth")
plt.legend()
show("The distance from the truth levels off above zero at both ends of the range.")

# %% [markdown]
# ## The rate
#
# One sample first, with ever more of it.

# %%
x = truth.rvs(100_000, rng=0)
[
    round(cw.fit(x[:n], cw.VonMises, "w1").params["kappa"], 3)
    for n in (10, 100, 10_000, 100_000)
]

# %% [markdown]
# Now repeat, and take the root mean squared error at each size.


# %%
def rmse(n):
    runs = cw.simulate(
        truth, cw.VonMises, ["mle", "w1", "w2"], n, 200, seed=n, progress=False
    )
    return ((runs["kappa"] - truth.kappa) ** 2).groupby(runs["method"]).mean() ** 0.5


sizes = np.array([100, 400, 1600, 6400])
errors = [rmse(n) for n in sizes]

# %% tags=["hide-input"]
slopes = {}
for method in ("mle", "w1", "w2"):
    values = [row[method] for row in errors]
    slopes[method] = np.polyfit(np.log(sizes), np.log(values), 1)[0]
    plt.loglog(sizes, values, **cw.plotting.method_style(method, marker=True))
plt.gca().set(xlabel="$n$", ylabel=r"root MSE of $\kappa$")
plt.legend()
show("Error against sample size, from 200 replications a point.")

# %% tags=["remove-cell"]
quote(**{method: f"{slope:.2f}" for method, slope in slopes.items()})

# %% [markdown]
# The fitted slopes are {glue:text}`w1` for $W_1$, {glue:text}`w2` for $W_2$ and {glue:text}`mle`
# for the MLE: the usual rate $n^{-1/2}$, within simulation error.
# {doc}`The limit laws <limit_laws>` finds the constants.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# Check the proof's inequality $W_1(P_{\theta_0}, P_{\hat\theta}) \le 2\, W_1(Q_n, P_{\theta_0})$ on
# 50 small samples. How close does the ratio come to 2?

# %% tags=["solution"]
samples = [truth.rvs(10, rng=seed) for seed in range(50)]
max(
    cw.wasserstein(truth, cw.fit(x).distribution) / cw.wasserstein(x, truth)
    for x in samples
)

# %% [markdown] tags=["exercise"]
# Break the assumption: draw from the uniform distribution. Which parameter still converges?

# %% tags=["solution"]
for n in (100, 10_000, 1_000_000):
    print(n, cw.fit(cw.Uniform().rvs(n, rng=n)).distribution)

# %% [markdown] tags=["solution"]
# $\hat\kappa$ tends to zero and $\hat\mu$ wanders. The fitted *distribution* still converges, since
# the inequality needs no separation.
