# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The sine-skewed von Mises distribution
#
# Can we tell a skewed peak from a shifted one? This chapter reruns Figures 5 and 6 of the paper,
# and adds $W_2$ to them.

# %% tags=["parameters"]
profile = "stored"
jobs = -1
scheduler = None
mu = 0.0
kappa = 1.0
lam = 0.7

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
# The family of {cite:t}`abe` multiplies the von Mises density by $1 + \lambda \sin(x - \mu)$, with
# $-1 \le \lambda \le 1$.

# %% tags=["hide-input"]
Skewed = cw.SineSkewedVonMises
cw.plotting.plot_circle(
    models={rf"$\lambda = {v}$": Skewed(mu, kappa, v) for v in (0, 0.5, 1)}
)
show(
    r"Three densities with the same $\mu$ and $\kappa$. Skewing mostly turns the peak."
)

# %% [markdown]
# The paper's Fisher information agrees with numerical derivatives.

# %%
truth = cw.SineSkewedVonMises(mu, kappa, lam)
assert np.allclose(truth.fisher_information(), numerical_fisher(truth), atol=1e-6)
truth.fisher_information()

# %% [markdown]
# At $\lambda = 0$ the scores of $\mu$ and $\lambda$ are both multiples of $\sin(x - \mu)$, so this
# matrix is singular. At $\lambda = \pm 1$ the parameter is on its boundary. The usual $\sqrt n$
# theory holds at neither.
#
# ## One replication

# %%
methods = ["mle", "w1", "w2"]
x = truth.rvs(1000, rng=0)
one = pd.DataFrame({m: cw.fit(x, cw.SineSkewedVonMises, m).params for m in methods}).T
one["mu"] = cw.angular_difference(one["mu"], 0)
table(one)

# %% [markdown]
# An error in $\lambda$ is largely offset by an opposite error in $\mu$. Along that valley the
# criterion can have {doc}`a second optimum <what_reproduces>`, so the search has to be global.
#
# ## Figure 5: more data

# %%
sizes = {e: round(10**e) for e in np.arange(2, 5.1, 0.5)}
points = {
    e: Accuracy(truth, cw.SineSkewedVonMises, methods, n) for e, n in sizes.items()
}
design = Experiment("figure_05", points, replications=1000)
by_size = run(design)

# %% tags=["hide-input"]
panels = [f"{kind}_{name}" for kind in ("ratio", "mse") for name in truth.params]
cw.plotting.plot_result(by_size, panels, r"$\log_{10} n$", design.theory(), columns=3)
show(
    rf"**Figure 5.** Sine-skewed with $(\mu, \kappa, \lambda) = ({mu:g}, {kappa:g}, {lam:g})$. "
    "Top: ratios, with two Monte Carlo standard errors and our limiting values. Bottom: the MSEs."
)

# %% tags=["remove-cell"]
last = by_size.values("ratio_mu").iloc[-1]
quote(w1=f"{last['w1']:.2f}", w2=f"{last['w2']:.2f}")

# %% [markdown]
# In small samples the best fit is often at the wrong end of the valley, and every MSE of $\mu$ and
# $\lambda$ lies far above the Cramér-Rao bound. In large samples the MLE reaches the bound. At the
# largest size the ratio for $\mu$ is {glue:text}`w1` for $W_1$ and {glue:text}`w2` for $W_2$. The
# paper has about 3 for $W_1$ there.
#
# ## Figure 6: from one skew to the other

# %%
truths = {v: cw.SineSkewedVonMises(mu, kappa, v) for v in np.arange(-5, 6) / 5}
points = {
    v: Accuracy(d, cw.SineSkewedVonMises, methods, 10**5) for v, d in truths.items()
}
design = Experiment("figure_06", points, replications=1000)
by_skew = run(design)

# %% tags=["hide-input"]
cw.plotting.plot_result(
    by_skew, panels, r"$\lambda$", design.theory(), log_y=["ratio_lam"], columns=3
)
show(
    r"**Figure 6.** Sine-skewed at $n = 10^5$. The theory has no value at $\lambda = 0, \pm 1$."
)

# %% tags=["remove-cell"]
mse, bound = by_skew.values("mse_lam")["mle"], design.theory()["mse_lam"]["bound"]
quote(excess=f"{mse[0.2] / bound[0.2]:.0f}")

# %% [markdown]
# Weak skew is the hard case. At $\lambda = 0.2$ the MLE's error in $\lambda$ is {glue:text}`excess`
# times the bound, even with this much data: samples still mistake the sign of the skew, and the
# limit theory has not set in. At $\lambda = \pm 1$ the density touches zero. The likelihood makes
# good use of that empty arc, and the ratios for $\lambda$ rise steeply.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# Find the von Mises distribution that is nearest to `truth` in KL divergence. Roughly how many
# observations would it take to tell them apart?

# %% tags=["solution"]
nearest = cw.fit(truth, cw.VonMises, "mle").distribution
nearest, 1 / cw.kl_divergence(truth, nearest)

# %% [markdown] tags=["solution"]
# The log-likelihood ratio grows by the divergence with each observation, so it takes some hundreds
# to gain a single nat.

# %% [markdown] tags=["exercise"]
# Reflect the sample. Predict the $W_1$ fit from the table above, then check.

# %% tags=["solution"]
cw.fit(-x, cw.SineSkewedVonMises, "w1").distribution

# %% [markdown] tags=["solution"]
# $\mu$ and $\lambda$ change sign, and $\kappa$ stays.
