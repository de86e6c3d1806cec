# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Robustness
#
# A tenth of your compass readings are pure noise. Which estimator still finds the concentration of
# the rest? This chapter reruns Figures 7 and 8 of the paper.

# %% tags=["parameters"]
profile = "stored"
jobs = -1
scheduler = None
kappa = 5.0
epsilon = 0.1

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import circwass as cw
from circwass.experiments import Accuracy, Experiment, Run
from circwass.lessons import numerical_fisher, quote, show, slider, start, table

start()
run = Run(profile, jobs, scheduler)

# %% [markdown]
# ## The model
#
# Each observation is uniform with probability $\varepsilon$, and von Mises otherwise. We fit a
# plain von Mises. Besides the MLE, $W_1$ and $W_2$, we use the beta and gamma estimators of
# {cite:t}`kato`, which weigh each point by the model's density raised to a tuning power, here 0.5.
#
# With unlimited data, each method returns its *projection* of the noisy distribution. `fit`
# computes that when it is given a distribution.

# %%
clean = cw.VonMises(np.pi / 4, kappa)
methods = ["mle", "w1", "w2", "beta", "gamma"]


def projections(share):
    return [cw.fit(cw.Contaminated(clean, share), cw.VonMises, m) for m in methods]


# %% tags=["hide-input"]
def draw(share):
    t = np.linspace(-np.pi, np.pi, 300)
    plt.figure(figsize=(6.4, 3))
    plt.fill_between(
        t, cw.Contaminated(clean, share).pdf(clean.mu + t), color="0.85", label="data"
    )
    for fit in projections(share):
        style = cw.plotting.method_style(fit.method)
        style["label"] += rf", $\kappa$ = {fit.params['kappa']:.2f}"
        plt.plot(t, fit.distribution.pdf(clean.mu + t), **style)
    plt.gca().set(
        xlabel=r"$x - \mu$", ylabel="density", ylim=(0, 1.05 * clean.pdf(clean.mu))
    )
    plt.legend(loc="upper right", fontsize=8.5)


slider(
    draw,
    np.arange(13) / 40,
    "share of noise",
    "The noisy density and its five projections.",
)

# %% [markdown]
# The clean model's Fisher information, checked numerically, gives the least MSEs of $\mu$ and
# $\kappa$ that 1,000 noise-free observations would allow.

# %%
assert np.allclose(clean.fisher_information(), numerical_fisher(clean), atol=1e-6)
1 / np.diag(clean.fisher_information()) / 1000

# %% [markdown]
# ## One replication

# %%
noisy = cw.Contaminated(clean, epsilon)
x = noisy.rvs(1000, rng=0)
rows = {
    "estimate": [cw.fit(x, cw.VonMises, m) for m in methods],
    "limit": projections(epsilon),
}
table(
    pd.DataFrame(
        {k: [f.params["kappa"] for f in fits] for k, fits in rows.items()}, methods
    ).T
)

# %% [markdown]
# Every method underestimates $\kappa$, and each is already near its own limit. The error is bias,
# which more data will not cure.
#
# ## Figure 7: more data

# %%
points = {
    e: Accuracy(noisy, cw.VonMises, methods, round(10**e))
    for e in np.arange(2, 5.1, 0.5)
}
design = Experiment("figure_07", points, replications=1000)
by_size = run(design)

# %% tags=["hide-input"]
panels = ["ratio_mu", "ratio_kappa", "mse_mu", "mse_kappa"]
cw.plotting.plot_result(by_size, panels, r"$\log_{10} n$", design.theory())
show(
    rf"**Figure 7.** Von Mises with $\kappa = {kappa:g}$ and {epsilon:.0%} noise. Bars are two "
    "Monte Carlo standard errors. Lines come from the squared biases of the projections."
)

# %% tags=["remove-cell"]
quote(
    **{m: f"{value:.2f}" for m, value in by_size.values("ratio_kappa").iloc[-1].items()}
)

# %% [markdown]
# At the largest size, the MSE of $\kappa$ relative to the MLE's is {glue:text}`w1` for $W_1$,
# {glue:text}`beta` for beta and {glue:text}`gamma` for gamma. For $W_2$ it is {glue:text}`w2`:
# worse than the MLE. Uniform noise pulls $\mu$ in no direction, so there the methods differ only in
# variance, and $W_2$ again does worst. For $\mu$, beta and gamma nearly coincide.
#
# ## Figure 8: more noise

# %%
truths = {share: cw.Contaminated(clean, share) for share in np.arange(11) / 50}
points = {
    share: Accuracy(d, cw.VonMises, methods, 10**5) for share, d in truths.items()
}
design = Experiment("figure_08", points, replications=1000)
by_noise = run(design)

# %% tags=["hide-input"]
cw.plotting.plot_result(by_noise, panels, r"$\varepsilon$", design.theory())
show(
    r"**Figure 8.** The same at $n = 10^5$, against the share of noise. We add beta and gamma."
)

# %% tags=["remove-cell"]
w1 = by_noise.values("ratio_kappa")["w1"]
quote(slight=f"{w1[0.02]:.2f}", heavy=f"{w1[0.2]:.2f}")

# %% [markdown]
# The advantage of $W_1$ is greatest when noise is slight: its ratio for $\kappa$ is
# {glue:text}`slight` at 2% and {glue:text}`heavy` at 20%. It needs no tuning. The two tuned
# estimators do better still, and pay for it in variance when there is no noise.
# {doc}`Why W1 resists noise <influence>` explains the order.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# Predict the MLE's limit by hand. Noise scales the mean of $\cos(x - \mu)$ by $1 - \varepsilon$.

# %% tags=["solution"]
from scipy.optimize import brentq
from scipy.special import i0e, i1e

brentq(lambda k: i1e(k) / i0e(k) - (1 - epsilon) * i1e(kappa) / i0e(kappa), 0, kappa)

# %% [markdown] tags=["exercise"]
# Repeat the projections for a much tighter peak, $\kappa = 100$, with 5% noise.

# %% tags=["solution"]
tight = cw.Contaminated(cw.VonMises(0, 100), 0.05)
{m: round(cw.fit(tight, cw.VonMises, m).params["kappa"], 1) for m in methods}

# %% [markdown] tags=["solution"]
# The tighter the peak, the more extreme a uniform outlier is. The MLE and $W_2$ collapse, while the
# other three hold.
