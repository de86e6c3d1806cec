# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The von Mises distribution
#
# When the model is right, no regular estimator beats the MLE in large samples. How much do the
# Wasserstein estimators give up? This chapter reruns Figures 1 and 2 of the paper.

# %% tags=["parameters"]
profile = "stored"
jobs = -1
scheduler = None
mu = 0.3
kappa = 2.0

# %%
import numpy as np
import pandas as pd

import circwass as cw
from circwass.experiments import Accuracy, Experiment, Run
from circwass.lessons import numerical_fisher, quote, show, start, table

start()
run = Run(profile, jobs, scheduler)

# %% [markdown]
# ## The model
#
# The density is $e^{\kappa \cos(x - \mu)} / 2\pi I_0(\kappa)$. It is uniform at $\kappa = 0$, and
# close to a normal density with variance $1/\kappa$ when $\kappa$ is large.

# %% tags=["hide-input"]
cw.plotting.plot_circle(
    models={rf"$\kappa = {k}$": cw.VonMises(mu, k) for k in (0.5, 2, 10)}
)
show("Three von Mises densities.")

# %% [markdown]
# With $A = I_1/I_0$, the Fisher information is diagonal, with entries $\kappa A$ and
# $1 - A/\kappa - A^2$. We check it against the mean outer product of numerical derivatives of the
# log density.

# %%
truth = cw.VonMises(mu, kappa)
assert np.allclose(truth.fisher_information(), numerical_fisher(truth), atol=1e-6)
truth.fisher_information()

# %% [markdown]
# ## One replication
#
# Draw a sample, fit it three ways, and square the errors. The error in $\mu$ is measured along the
# circle.

# %%
methods = ["mle", "w1", "w2"]
x = truth.rvs(1000, rng=0)
one = pd.DataFrame({m: cw.fit(x, cw.VonMises, m).params for m in methods}).T
one["squared error of mu"] = cw.angular_difference(one["mu"], mu) ** 2
one["squared error of kappa"] = (one["kappa"] - kappa) ** 2
table(one)

# %% [markdown]
# The three estimates lie closer to each other than to the truth, because they share a sample.
# The experiments average such squared errors into a mean squared error (MSE) and divide by the
# MLE's. Sharing samples makes that ratio far more precise than either MSE.
#
# ## Figure 1: more data

# %%
points = {
    e: Accuracy(truth, cw.VonMises, methods, round(10**e))
    for e in np.arange(2, 5.1, 0.5)
}
design = Experiment("figure_01", points, replications=1000)
by_size = run(design)

# %% tags=["hide-input"]
panels = ["ratio_mu", "ratio_kappa", "mse_mu", "mse_kappa"]
cw.plotting.plot_result(by_size, panels, r"$\log_{10} n$", design.theory())
show(
    rf"**Figure 1.** Von Mises with $\mu = {mu:g}$ and $\kappa = {kappa:g}$. The top row is the "
    "paper's; the bottom row adds the MSEs. Bars are two Monte Carlo standard errors either side, "
    "and thin lines are our large-sample theory."
)

# %% tags=["remove-cell"]
ratios = pd.concat([by_size.values("ratio_mu"), by_size.values("ratio_kappa")])
quote(worst=f"{ratios.max().max():.2f}")

# %% [markdown]
# No ratio exceeds {glue:text}`worst`. The MSEs fall like $1/n$ along the Cramér-Rao bound, and the
# ratios scatter around the constants that {doc}`the limit laws <limit_laws>` predict.
#
# ## Figure 2: tighter data

# %%
kappas = [0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500]
points = {k: Accuracy(cw.VonMises(mu, k), cw.VonMises, methods, 10**5) for k in kappas}
design = Experiment("figure_02", points, replications=1000)
by_kappa = run(design)

# %% tags=["hide-input"]
cw.plotting.plot_result(by_kappa, panels, r"$\kappa$", design.theory(), log_x=True)
show(
    r"**Figure 2.** Von Mises at $n = 10^5$, against $\kappa$. Bars and lines as in Figure 1."
)

# %% tags=["remove-cell"]
last = by_kappa.values("ratio_kappa").iloc[-1]
quote(w1=f"{last['w1']:.2f}", w2=f"{last['w2']:.3f}", kappa=kappas[-1])

# %% [markdown]
# At $\kappa$ = {glue:text}`kappa` the ratio for the concentration is {glue:text}`w2` for $W_2$ and
# {glue:text}`w1` for $W_1$. $W_2$ becomes fully efficient as the model becomes normal, in line with
# the result of {cite:t}`amari` on the real line, which the paper cites. $W_1$ keeps paying a modest
# premium. {doc}`Robustness <robustness>` shows what it buys.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# How many more observations does $W_1$ need than the MLE to estimate $\kappa = 100$ equally well?

# %% tags=["solution"]
w1, mle = (
    cw.asymptotic_covariance(cw.VonMises(0, 100), m)[1, 1] for m in ("w1", "mle")
)
print(f"{w1 / mle - 1:.0%} more")

# %% [markdown] tags=["exercise"]
# The figures start at $n = 100$. Compare the median estimates of $\kappa$ at $n = 10$.

# %% tags=["solution"]
small = cw.simulate(truth, cw.VonMises, methods, n=10, replications=300, progress=False)
table(small.groupby("method")[["kappa"]].median())

# %% [markdown] tags=["solution"]
# All three overestimate the concentration: a small sample is tighter around its own centre than
# around the true one.
