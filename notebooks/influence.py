# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Why W1 resists noise and W2 does not
#
# Both estimators minimise a transport cost. Why does noise bias one of them less than the MLE, and
# the other more? This chapter is our own. The influence functions are **derived** in
# {doc}`the limit laws <limit_laws>`, and the bias curves are **checked** numerically, as exact
# projections.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import circwass as cw
from circwass.lessons import quote, show, start, table

start()
truth = cw.VonMises(0, 5)
methods = ["mle", "w1", "w2", "beta", "gamma"]

# %% [markdown]
# ## One outlier
#
# Move a small share $\varepsilon$ of the mass to the angle $x$. The estimate moves by about
# $\varepsilon$ times the *influence function* at $x$.

# %%
angles = np.linspace(0, np.pi, 37)
influence = {m: cw.influence_function(truth, m, angles) for m in methods}


# %% tags=["hide-input"]
def draw_by_angle(curves, labels):
    figure, axes = plt.subplots(1, 2, figsize=(8, 3.3))
    for k, ax in enumerate(axes):
        for method, curve in curves.items():
            ax.plot(angles, curve[:, k], **cw.plotting.method_style(method))
        ax.set(xlabel=r"angle of the outliers from $\mu$", ylabel=labels[k])
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=5)


draw_by_angle(influence, [r"influence on $\mu$", r"influence on $\kappa$"])
show(
    r"Influence functions at $\kappa = 5$. On the other side, $\mu$'s is odd and $\kappa$'s even."
)

# %% tags=["remove-cell"]
quote(**{m: f"{curve[-1, 1]:.0f}" for m, curve in influence.items()})

# %% [markdown]
# For an outlier opposite the peak, the influence on $\kappa$ is {glue:text}`mle` for the MLE,
# {glue:text}`w2` for $W_2$ and {glue:text}`w1` for $W_1$.
#
# - The MLE averages $1 - \cos x$, which grows like $x^2/2$ at first and then levels off.
# - $W_2$ pays the squared arc, which keeps growing, so it widens the model to shorten that
#   move.
# - $W_1$ pays the plain arc, and its gradient sees only the *sign* of the gap between the CDFs.
#   Once an outlier is beyond the model's tail, moving it further changes no sign that matters. The
#   influence is nearly flat, as for a median.
# - Beta and gamma weigh a point by the density there, so they all but ignore far outliers.
#
# On the circle every influence function is bounded. What counts is how the bound grows as the peak
# tightens. Here is the largest relative influence on $\kappa$.


# %%
def worst(kappa, method):
    x = np.geomspace(0.1 / np.sqrt(kappa), np.pi, 30)
    on_kappa = cw.influence_function(cw.VonMises(0, kappa), method, x)[:, 1]
    return np.abs(on_kappa).max() / kappa


table(
    pd.DataFrame({m: {f"κ = {k}": worst(k, m) for k in (5, 50, 500)} for m in methods})
)

# %% [markdown]
# The MLE and $W_2$ get worse without limit. The other three do not.
#
# ## Uniform noise
#
# For a smooth estimator, the slope of the bias under uniform noise is the average of its influence
# function over the circle. $W_1$ has only directional derivatives at the model, so its responses to
# single points need not add up. We compute every bias directly.

# %%
shares = np.linspace(0, 0.4, 17)


def fitted_kappa(share, method):
    return cw.fit(cw.Contaminated(truth, share), cw.VonMises, method).params["kappa"]


# %% tags=["hide-input"]
for method in methods:
    biases = [fitted_kappa(share, method) - truth.kappa for share in shares]
    plt.plot(shares, biases, **cw.plotting.method_style(method))
plt.gca().set(xlabel=r"share of noise $\varepsilon$", ylabel=r"bias of $\kappa$")
plt.legend()
show(
    r"Bias under uniform noise at $\kappa = 5$. $W_1$ resists noise; it does not remove it."
)

# %% [markdown]
# ## A cluster of outliers
#
# Now put 5% of the mass at one angle, and the rest on a fine grid of the truth's quantiles.


# %%
def bias(angle, method, share=0.05):
    atoms = truth.ppf((np.arange(2000) + 0.5) / 2000)
    data = cw.Sample([*atoms, angle], [(1 - share) / 2000] * 2000 + [share])
    fit = cw.fit(data, cw.VonMises, method).distribution
    return cw.angular_difference(fit.mu, truth.mu), fit.kappa - truth.kappa


# %% tags=["hide-input"]
curves = {m: np.array([bias(angle, m) for angle in angles]) for m in methods}
draw_by_angle(curves, [r"bias of $\mu$", r"bias of $\kappa$"])
show("Bias from a 5% cluster, against its angle.")

# %% [markdown]
# The curves have the shapes of the influence functions. $W_1$ limits the damage at every angle, and
# $W_2$ suffers most from a distant cluster. Beta and gamma ignore a distant cluster, but one on the
# shoulder of the peak biases them at least as much as it does $W_1$.
#
# ## Choosing an estimator
#
# | Your situation | Use | The price |
# |---|---|---|
# | You trust the family | MLE | Fragile when the peak is tight |
# | You expect some outliers and want no tuning | $W_1$ | A little variance; some bias remains |
# | You want the clean peak under heavy noise | gamma | Tuning; more variance; can collapse onto ties |
# | The tails are truly heavy | Wrapped Cauchy by MLE | A different model |
# | You want the model nearest in squared distance | $W_2$ | Less robust than the MLE |
#
# When in doubt, fit by both the MLE and $W_1$. If they differ much, look at the data.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# Check that the average influence over the circle gives the slope of the bias for $W_2$. Does it
# for $W_1$?

# %% tags=["solution"]
for method in ("w2", "w1"):
    average = np.trapezoid(influence[method][:, 1], angles) / np.pi
    slope = (fitted_kappa(2e-4, method) - truth.kappa) / 2e-4
    print(f"{method}: average influence {average:.0f}, slope {slope:.0f}")

# %% [markdown] tags=["solution"]
# For $W_1$ it does not. The signs of the gap between the CDFs depend on all the noise at once.

# %% [markdown] tags=["exercise"]
# What does robustness cost at the model? Compute each method's efficiency for $\kappa$.

# %% tags=["solution"]
variances = {m: cw.asymptotic_covariance(truth, m)[1, 1] for m in methods}
{m: round(variances["mle"] / variance, 2) for m, variance in variances.items()}
