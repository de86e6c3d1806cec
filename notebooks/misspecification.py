# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Misspecification
#
# What does each estimator do when the family itself is wrong? This chapter reruns Figures 9 and 10
# of the paper, which fit the wrapped Cauchy to von Mises data and the other way round.

# %% tags=["parameters"]
profile = "stored"
jobs = -1
scheduler = None
n = 100000

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import circwass as cw
from circwass.experiments import Accuracy, Experiment, Run
from circwass.lessons import numerical_fisher, quote, show, start, table

start()
run = Run(profile, jobs, scheduler)

# %% [markdown]
# ## Two shapes that cannot match
#
# The von Mises has light tails and the wrapped Cauchy heavy ones, so a fit must trade the peak
# against the tails.

# %%
methods = ["mle", "w1", "w2"]
light, heavy = cw.VonMises(0.3, 5), cw.WrappedCauchy(np.pi / 8, 0.85)
cases = [(light, cw.WrappedCauchy), (heavy, cw.VonMises)]
limits = [[cw.fit(truth, family, m) for m in methods] for truth, family in cases]

# %% tags=["hide-input"]
_, axes = plt.subplots(1, 2, figsize=(8, 3))
t = np.linspace(-2, 2, 400)
titles = ["wrapped Cauchy fits to a von Mises", "von Mises fits to a wrapped Cauchy"]
for ax, (truth, _), fits, title in zip(axes, cases, limits, titles, strict=True):
    ax.fill_between(t, truth.pdf(truth.mu + t), color="0.85", label="truth")
    for fit in fits:
        ax.plot(
            t,
            fit.distribution.pdf(truth.mu + t),
            **cw.plotting.method_style(fit.method),
        )
    ax.set(title=title, xlabel=r"$x - \mu$", ylabel="density")
axes[0].legend()
show("Each method's projection of the truth onto the wrong family.")

# %% [markdown]
# Both families' Fisher information passes the numerical check, but it bounds nothing here: the
# Cramér-Rao bound assumes that the model is right.

# %%
[
    np.allclose(d.fisher_information(), numerical_fisher(d), atol=1e-6)
    for d in (light, heavy)
]

# %% [markdown]
# ## One replication
#
# There is no true concentration to compare with. We measure instead how far the fitted distribution
# is from the truth, in three ways.


# %%
def divergences(truth, model):
    distances = {f"W{p}": cw.wasserstein(truth, model, p) for p in (1, 2)}
    return {"KL": cw.kl_divergence(truth, model)} | distances


x = light.rvs(n, rng=0)
models = {m: cw.fit(x, cw.WrappedCauchy, m).distribution for m in methods}
table(pd.DataFrame({m: divergences(light, model) for m, model in models.items()}).T)

# %% [markdown]
# The smallest entry of each column is on the diagonal. Each method wins by its own measure.
#
# ## Figure 9: heavy tails fitted to light ones

# %%
kappas = [0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500]
points = {
    k: Accuracy(cw.VonMises(0.3, k), cw.WrappedCauchy, methods, n) for k in kappas
}
design = Experiment("figure_09", points, replications=100)
to_light = run(design)

# %% tags=["hide-input"]
panels = ["mse_mu", "kl", "w1", "w2"]
cw.plotting.plot_result(
    to_light, panels, r"$\kappa$", design.theory(), log_x=True, log_y=["kl"]
)
show(
    f"**Figure 9.** The wrapped Cauchy fitted to {n:,} von Mises draws. Bars are two Monte Carlo "
    "standard errors, often smaller than the markers. Lines are the projections."
)

# %% tags=["remove-cell"]
gap = 1 - cw.fit(cw.VonMises(0, kappas[-1]), cw.WrappedCauchy, "w2").params["rho"]
quote(
    gap=f"{gap:.0e}", kappa=kappas[-1], kl=f"{to_light.values('kl')['w2'].iloc[-1]:.1f}"
)

# %% [markdown]
# The projections predict the divergences without any simulation. $W_2$ finds the Cauchy tails so
# expensive that it shrinks the whole distribution to be rid of them. At $\kappa$ =
# {glue:text}`kappa` its projection has $1 - \rho$ = {glue:text}`gap`, nearly a point mass, and the
# KL divergence of its fits averages {glue:text}`kl`. The paper's curves differ at large $\kappa$,
# where {doc}`its search stops at a bound <what_reproduces>`.
#
# ## Figure 10: light tails fitted to heavy ones

# %%
truths = {rho: cw.WrappedCauchy(np.pi / 8, rho) for rho in np.arange(5, 100, 10) / 100}
points = {rho: Accuracy(d, cw.VonMises, methods, n) for rho, d in truths.items()}
design = Experiment("figure_10", points, replications=100)
to_heavy = run(design)

# %% tags=["hide-input"]
cw.plotting.plot_result(to_heavy, panels, r"$\rho$", design.theory(), log_y=panels)
show(
    f"**Figure 10.** The von Mises fitted to {n:,} wrapped Cauchy draws. Near the uniform "
    "distribution, sampling noise lifts the points above the projections."
)

# %% tags=["remove-cell"]
last = to_heavy.values("mse_mu").iloc[-1]
quote(gain=f"{last['mle'] / last['w1']:.1f}")

# %% [markdown]
# For a sharp peak, $W_1$ follows the peak and lets the tails go. That costs it in KL divergence,
# but at the largest $\rho$ the MLE's error in $\mu$ is {glue:text}`gain` times its own.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# Which projection of `heavy` best predicts the probability of landing within 0.3 of the peak? And
# of landing more than 1.5 away?


# %% tags=["solution"]
def shares(d):
    within = [d.cdf(d.mu + r) - d.cdf(d.mu - r) for r in (0.3, 1.5)]
    return {"within 0.3": within[0], "beyond 1.5": 1 - within[1]}


table(
    pd.DataFrame(
        {"truth": shares(heavy)} | {f.method: shares(f.distribution) for f in limits[1]}
    )
)

# %% [markdown] tags=["solution"]
# $W_1$ is nearest for the peak and by far the worst for the tail. Choose the estimator for the
# question.

# %% [markdown] tags=["exercise"]
# Project `heavy` with $p$ = 1, 1.25, 1.5, 2 and 3. How does $\kappa$ change?

# %% tags=["solution"]
{
    p: round(cw.fit(heavy, cw.VonMises, f"w{p}").params["kappa"], 2)
    for p in (1, 1.25, 1.5, 2, 3)
}

# %% [markdown] tags=["solution"]
# A larger $p$ gives the tails more say, and the fit widens.
