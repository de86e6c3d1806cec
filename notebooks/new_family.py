# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Add a family
#
# Would these estimators work as well for a distribution that the paper does not study? We try the
# cardioid,
#
# $$
# p(x) = \frac{1 + 2\rho \cos(x - \mu)}{2\pi}, \qquad 0 \le \rho \le \tfrac12 .
# $$
#
# This example is ours, and its efficiencies are computed numerically from the
# {doc}`limit laws <limit_laws>`.
#
# ## The whole definition
#
# A family names its shape parameters, gives their ranges, and supplies the density at the angle `t`
# from `mu`.

# %%
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

import circwass as cw


@dataclass(frozen=True)
class Cardioid(cw.Family):
    rho: float
    ranges: ClassVar = {"rho": cw.Range(0, 0.5)}

    def density(self, t):
        return (1 + 2 * self.rho * np.cos(t)) / (2 * np.pi)


# %% [markdown]
# The base class derives the CDF, the quantiles, a sampler and the derivatives, and checks that the
# density integrates to one.
#
# ## Fit it

# %%
import matplotlib.pyplot as plt
import pandas as pd

from circwass.lessons import quote, show, start, table

start()
truth = Cardioid(mu=1, rho=0.35)
x = truth.rvs(1000, rng=0)
fits = [cw.fit(x, Cardioid, method) for method in ("mle", "w1", "w2")]
print(fits[1])

# %% tags=["hide-input"]
cw.plotting.plot_circle(x, fits, bins=24)
show(f"{x.size} cardioid draws and three fits, which nearly coincide.")

# %% [markdown]
# ## Its efficiency
#
# Efficiency is the MLE's variance over the estimator's, in large samples.


# %%
def efficiency(d, method):
    variances = [np.diag(cw.asymptotic_covariance(d, m)) for m in ("mle", method)]
    return variances[0] / variances[1]


rhos = np.array([0.05, 0.15, 0.25, 0.35, 0.4, 0.45, 0.48])
curves = {
    m: np.array([efficiency(Cardioid(0, rho), m) for rho in rhos]) for m in ("w1", "w2")
}

# %% tags=["hide-input"]
_, axes = plt.subplots(1, 2, figsize=(7.5, 3), sharey=True)
for k, (ax, name) in enumerate(zip(axes, (r"$\mu$", r"$\rho$"), strict=True)):
    for method, curve in curves.items():
        ax.plot(rhos, curve[:, k], **cw.plotting.method_style(method, marker=True))
    ax.set(xlabel=r"$\rho$", ylabel=f"efficiency for {name}")
axes[0].legend()
show("Both estimators lose efficiency as the density's minimum nears zero.")

# %% tags=["remove-cell"]
quote(lowest=f"{min(curve[-1].min() for curve in curves.values()):.0%}", rho=rhos[-1])

# %% [markdown]
# Near the uniform distribution almost nothing is lost. At $\rho$ = {glue:text}`rho` the efficiency
# is as low as {glue:text}`lowest`. The likelihood learns much from the nearly empty arc opposite
# $\mu$, and transport gives that arc no special weight.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# Check the efficiency of $W_2$ for $\rho$ at `truth` by simulation.

# %% tags=["solution"]
runs = cw.simulate(
    truth, Cardioid, ["mle", "w2"], n=500, replications=300, progress=False
)
variances = runs.groupby("method")["rho"].var()
variances["mle"] / variances["w2"], efficiency(truth, "w2")[1]

# %% [markdown] tags=["exercise"]
# Add the triangular family, with density $1/2\pi + \rho\,(\pi/2 - |t|)/4$ for
# $0 \le \rho \le 4/\pi^2$, and fit it to `x`.


# %% tags=["solution"]
@dataclass(frozen=True)
class Triangular(cw.Family):
    rho: float
    ranges: ClassVar = {"rho": cw.Range(0, 4 / np.pi**2)}

    def density(self, t):
        return 1 / (2 * np.pi) + self.rho * (np.pi / 2 - abs(t)) / 4


table(pd.DataFrame({m: cw.fit(x, Triangular, m).params for m in ("w1", "w2")}))
