# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The limit laws
#
# ```{note}
# This part of the book is our own work, not the paper's. Each result is marked as **proved**,
# **derived** by a heuristic argument that leaves out the control of remainders, or **checked** only
# numerically.
# ```
#
# The simulated ratios of Figures 1 to 6 settle at constants. What are they, and are the estimators
# asymptotically normal? The paper leaves this open.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import circwass as cw
from circwass.lessons import quote, show, start, table

start()

# %% [markdown]
# Let $P$ and $p$ be the true CDF and density, and $Q$ the empirical CDF. By Donsker's theorem,
# $\sqrt n\,(Q - P)$ tends to $B(P(x))$, where $B$ is a Brownian bridge. Moving the parameter by $h$
# changes the model's CDF by about $h^\top \partial_\theta P$. So near the truth, each estimator
# *regresses* $Q - P$ on $\partial_\theta P$ and a constant, the shift $\alpha$. They differ in the
# loss.
#
# ## $W_2$ is weighted least squares
#
# **Derived.** A vertical gap $\delta$ between two close CDFs is a horizontal gap $\delta / p$, and
# it carries mass $p\,dx$. Hence
#
# $$
# W_2^2 \approx \min_\alpha \int \frac{(Q - P - h^\top \partial_\theta P - \alpha)^2}{p} \, dx .
# $$
#
# Put $g = \partial_\theta P - c$, with the constant $c$ chosen so that $\int g/p \, dx = 0$. Then
# $g$ is orthogonal to the shift, which drops out. Define
#
# $$
# G = \int \frac{g g^\top}{p} \, dx, \qquad \Phi' = -\frac{g}{p}, \quad \mathrm{E}\,\Phi(X) = 0 .
# $$
#
# The choice of $c$ is exactly what makes $\Phi$ periodic. Least squares gives
# $\hat h = G^{-1} \int (g/p)(Q - P)\,dx$, and integrating by parts turns this into a sample mean:
#
# $$
# \hat\theta - \theta \approx G^{-1} \, \frac1n \sum_i \Phi(X_i).
# $$
#
# So the $W_2$ estimator is asymptotically normal, with covariance
# $G^{-1} \operatorname{Var}(\Phi)\, G^{-1}$.
#
# ## The link to information geometry
#
# $G$ is the circle's version of the *Wasserstein information matrix* of {cite:t}`li`: between two
# members of the model, $W_2^2 \approx h^\top G h$.

# %%
truth, h = cw.VonMises(0.3, 2), np.array([0.001, 0.002])
moved = cw.VonMises(truth.mu + h[0], truth.kappa + h[1])
cw.wasserstein(truth, moved, p=2), np.sqrt(h @ cw.wasserstein_information(truth) @ h)

# %% [markdown]
# $\Phi$ is their *Wasserstein score*, and their estimator solves $\sum_i \Phi(X_i) = 0$. The paper
# notes that it is not the projection estimator. **Derived:** the two agree to first order, since
# $\mathrm{E}\,\partial_\theta \Phi = -G$ gives them the same expansion. Also, $2G$ is the
# Gauss-Newton matrix of $W_2^2$, so a Gauss-Newton step is the *Wasserstein natural gradient* step
# of {cite:t}`chen`. One such step from the truth nearly reaches the fit.

# %%
x = truth.rvs(20_000, rng=0)
step = cw.influence_function(truth, "w2", x).mean(axis=0)
np.array(list(truth.params.values())) + step, cw.fit(x, cw.VonMises, "w2").distribution

# %% [markdown]
# ## An exact efficiency
#
# ```{prf:proposition} Wrapped Cauchy
# :label: cauchy-efficiency
# :nonumber:
# The covariance $G^{-1} \operatorname{Var}(\Phi)\, G^{-1}$ is $1/(1 - \rho^2)$ times the Cramér-Rao
# bound, for both parameters.
# ```
#
# ```{prf:proof}
# Put $t = x - \mu$. Here $1/p$ is proportional to $1 + \rho^2 - 2\rho\cos t$. For $\mu$,
# $g/p = -1 - c/p$ has mean zero, so it is a multiple of $\cos t$. For $\rho$,
# $\partial_\rho P = 2p \sin t / (1 - \rho^2)$, so $g/p$ is a multiple of $\sin t$. Therefore $\Phi$
# consists of multiples of $\sin t$ and $\cos t - \rho$, the estimating functions of the method of
# moments.
#
# Both have variance $(1 - \rho^2)/2$, because $\mathrm{E} \cos 2t = \rho^2$. Their means have
# slopes $-\rho$ in $\mu$ and $-1$ in $\rho$. The variances are thus $(1 - \rho^2)/2\rho^2$ and
# $(1 - \rho^2)/2$, while the bounds are $(1 - \rho^2)^2/2\rho^2$ and $(1 - \rho^2)^2/2$.
# ```
#
# This algebra is **proved**. Given the derived expansion, the efficiency of $W_2$ is exactly
# $1 - \rho^2$.
#
# ## $W_1$ is least absolute deviations
#
# **Derived.** $\sqrt n\,(\hat\theta - \theta)$ tends to the $h$ that, with $\alpha$, minimises
#
# $$
# \int \big| B(P(x)) - h^\top \partial_\theta P(x) - \alpha \big| \, dx .
# $$
#
# This is not linear in $B$, so there is no reason for it to be normal. The bridge splits into its
# projection on the scores, which is the MLE's limit, and an independent rest. A regression passes
# the first part through unchanged. So the limit is *the MLE's normal limit plus an independent
# remainder*, and only the remainder needs simulating.


# %%
def ratios(d):
    bound = np.diag(cw.asymptotic_covariance(d, "mle"))
    by_method = {
        m: np.diag(cw.asymptotic_covariance(d, m)) / bound for m in ("w1", "w2")
    }
    return {
        (m, k): v[i]
        for m, v in by_method.items()
        for i, k in enumerate(["mu", "concentration"])
    }


models = [cw.VonMises(0, 2), cw.VonMises(0, 5000), cw.WrappedCauchy(0, 0.75)]
table(pd.DataFrame({str(d): ratios(d) for d in models}).T)

# %% [markdown]
# ## Against simulation
#
# **Checked.** These limits are the lines in Figures 1 to 6. A QQ plot tests the whole distribution.

# %%
heavy, n = cw.WrappedCauchy(0, 0.75), 3000
runs = cw.simulate(
    heavy, cw.WrappedCauchy, ["mle", "w1", "w2"], n, 1000, progress=False
)
errors = np.sqrt(n) * (
    runs.pivot(index="replication", columns="method", values="rho") - heavy.rho
)

# %%
rng = np.random.default_rng(0)
remainder = cw.w1_limit_remainder(heavy, 10_000, rng)[:, 1]
sd = {m: np.sqrt(cw.asymptotic_covariance(heavy, m)[1, 1]) for m in ("mle", "w2")}
laws = {m: rng.normal(0, sd[m], remainder.size) for m in sd}

# %% tags=["hide-input"]
panels = [
    ("$W_2$", "w2", errors["w2"], laws["w2"]),
    ("$W_1$", "w1", errors["w1"], laws["mle"] + remainder),
    ("$W_1$ minus MLE", "w1", errors["w1"] - errors["mle"], remainder),
]
_, axes = plt.subplots(1, 3, figsize=(8.4, 2.9))
levels = (np.arange(100) + 0.5) / 100
for ax, (title, method, simulated, law) in zip(axes, panels, strict=True):
    style = cw.plotting.method_style(method, marker=True) | {
        "linestyle": "none",
        "markersize": 2.5,
    }
    ax.plot(np.quantile(law, levels), np.quantile(simulated, levels), **style)
    ax.axline((0, 0), slope=1, color="0.5", linewidth=0.8)
    ax.set(title=title, xlabel="limit law")
axes[0].set_ylabel("simulation")
show(
    rf"Quantiles of $\sqrt n$ times the error in $\rho$, at $\rho$ = {heavy.rho} and $n$ = {n}."
)

# %% tags=["remove-cell"]
quote(
    kurtosis=f"{stats.kurtosis(remainder):.2f}",
    error=f"{np.sqrt(24 / remainder.size):.2f}",
    share=f"{remainder.var() / (remainder.var() + sd['mle'] ** 2):.0%}",
)

# %% [markdown]
# The remainder has excess kurtosis {glue:text}`kurtosis`, where a normal sample of this size would
# have 0 ± {glue:text}`error`. By Cramér's theorem, a sum of independent terms is normal only if
# both are, so the $W_1$ limit is not normal. The departure is slight: the remainder carries
# {glue:text}`share` of the variance here.
#
# None of this holds at $\kappa = 0$, $\rho = 0$ or $\lambda = 0, \pm 1$. There the functions raise
# an error instead of returning a number.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# For a large $\kappa$ the von Mises is nearly normal with $\sigma = \kappa^{-1/2}$, and
# $W_2^2 = d\mu^2 + d\sigma^2$. Predict $G$ at $\kappa = 1000$.

# %% tags=["solution"]
np.diag(cw.wasserstein_information(cw.VonMises(0, 1000))) * [1, 4 * 1000**3]

# %% [markdown] tags=["solution"]
# $d\sigma = -\tfrac12 \kappa^{-3/2} d\kappa$, so $G \approx \operatorname{diag}(1, 1/4\kappa^3)$.

# %% [markdown] tags=["exercise"]
# The theory says that the difference between $W_1$ and the MLE is independent of the MLE. Test that
# on `errors`.

# %% tags=["solution"]
stats.pearsonr(errors["mle"], errors["w1"] - errors["mle"])
