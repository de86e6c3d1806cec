# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The wrapped Cauchy distribution
#
# Do the Wasserstein estimators stay close to the MLE when the model has heavy tails? This chapter
# reruns Figures 3 and 4 of the paper.

# %% tags=["parameters"]
profile = "stored"
jobs = -1
scheduler = None
mu = 0.39269908169872414  # pi / 8
rho = 0.4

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
# Wrapping a Cauchy distribution around the circle gives the density
#
# $$
# p(x) = \frac{1}{2\pi} \, \frac{1 - \rho^2}{1 + \rho^2 - 2\rho \cos(x - \mu)} .
# $$
#
# Its peak has a width of about $1 - \rho$, yet it leaves mass on the far side.

# %% tags=["hide-input"]
cw.plotting.plot_circle(
    models={rf"$\rho = {r}$": cw.WrappedCauchy(mu, r) for r in (0.2, 0.5, 0.8)}
)
show("Three wrapped Cauchy densities.")

# %% [markdown]
# The Fisher information is $2 (1 - \rho^2)^{-2} \operatorname{diag}(\rho^2, 1)$. Numerical
# derivatives agree.

# %%
truth = cw.WrappedCauchy(mu, rho)
assert np.allclose(truth.fisher_information(), numerical_fisher(truth), atol=1e-6)
truth.fisher_information()

# %% [markdown]
# ## One replication
#
# Beside the three fits we put the method of moments: the direction and length of the mean of
# $e^{ix}$.

# %%
methods = ["mle", "w1", "w2"]
x = truth.rvs(1000, rng=0)
estimates = {m: cw.fit(x, cw.WrappedCauchy, m).params for m in methods}
mean = np.exp(1j * x).mean()
table(
    pd.DataFrame(estimates | {"moments": {"mu": np.angle(mean), "rho": abs(mean)}}).T,
    digits=4,
)

# %% [markdown]
# $W_2$ lands close to the moments. That is no accident:
# {doc}`they have the same limit law <limit_laws>`.
#
# ## Figure 3: more data

# %%
sizes = {e: round(10**e) for e in np.arange(2, 5.1, 0.5)}
points = {e: Accuracy(truth, cw.WrappedCauchy, methods, n) for e, n in sizes.items()}
design = Experiment("figure_03", points, replications=1000)
by_size = run(design)

# %% tags=["hide-input"]
panels = ["ratio_mu", "ratio_rho", "mse_mu", "mse_rho"]
cw.plotting.plot_result(by_size, panels, r"$\log_{10} n$", design.theory())
show(
    rf"**Figure 3.** Wrapped Cauchy with $\mu = {mu:.3f}$ and $\rho = {rho:g}$. Top: the paper's "
    "ratios, with two Monte Carlo standard errors and our limiting values. Bottom: the MSEs."
)

# %% tags=["remove-cell"]
quote(**{m: f"{value:.2f}" for m, value in by_size.values("ratio_rho").mean().items()})

# %% [markdown]
# Averaged over the sizes, the ratio for $\rho$ is {glue:text}`w1` for $W_1$ and {glue:text}`w2` for
# $W_2$.
#
# ## Figure 4: sharper peaks

# %%
rhos = np.arange(5, 100, 10) / 100
points = {
    r: Accuracy(cw.WrappedCauchy(mu, r), cw.WrappedCauchy, methods, 10**5) for r in rhos
}
design = Experiment("figure_04", points, replications=1000)
by_rho = run(design)

# %% tags=["hide-input"]
cw.plotting.plot_result(by_rho, panels, r"$\rho$", design.theory())
show(
    r"**Figure 4.** Wrapped Cauchy at $n = 10^5$. The line for $W_2$ is $1/(1 - \rho^2)$."
)

# %% tags=["remove-cell"]
last = by_rho.values("ratio_rho").iloc[-1]
quote(sharp_w1=f"{last['w1']:.1f}", sharp_w2=f"{last['w2']:.1f}", rho=rhos[-1])

# %% [markdown]
# At $\rho$ = {glue:text}`rho`, $W_2$ has {glue:text}`sharp_w2` times the MLE's error in $\rho$, and
# $W_1$ has {glue:text}`sharp_w1` times. Nearly all the information is then in the narrow peak. The
# transport cost is dominated by the few points far out in the tails, the more so when distances are
# squared.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# At which $\rho$ does $W_2$ need twice as much data as the MLE? Check with `asymptotic_covariance`.

# %% tags=["solution"]
d = cw.WrappedCauchy(0, np.sqrt(0.5))
np.diag(cw.asymptotic_covariance(d, "w2")) / np.diag(cw.asymptotic_covariance(d, "mle"))

# %% [markdown] tags=["exercise"]
# Fit the four angles 1, 1, 2 and 4 by the MLE and by $W_1$. What goes wrong?

# %% tags=["solution"]
try:
    cw.fit([1, 1, 2, 4], cw.WrappedCauchy, "mle")
except ValueError as error:
    print(error)
cw.fit([1, 1, 2, 4], cw.WrappedCauchy, "w1").distribution

# %% [markdown] tags=["solution"]
# As $\rho \to 1$ the density at the tie grows like $1/(1 - \rho)$, and elsewhere it shrinks like
# $1 - \rho$. With half the data on the tie, nothing pulls $\rho$ back. The transport cost has no
# such singularity.
