# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # What reproduces
#
# Does an independent, exact implementation get the paper's results? For the most part, yes. The
# mathematics checks out, and the main finding stands: the Wasserstein estimators are nearly as
# accurate as the MLE, and $W_1$ resists noise. Figures 1, 3 and 4 agree with the published
# values within Monte Carlo error, and so does most of Figures 2, 7, 8 and 10.
#
# The differences come from numerical details, and several are in the estimators' favour. We could
# trace them only because the authors published their code and result tables, at
# `naoppy/WassersteinProjEstimatorOnS1` on GitHub. Values marked "published" are from those tables.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import optimize, special, stats

import circwass as cw
from circwass.experiments import Run
from circwass.lessons import quote, show, start, table

start()
figure = {k: Run().stored(f"figure_{k:02d}") for k in range(1, 11)}


def largest_ratio(k, method, keep=slice(None)):
    rows = figure[k].table.query(
        "method == @method and quantity.str.startswith('ratio')"
    )
    return rows.groupby("x")["value"].max().loc[keep].max()


# %% tags=["remove-cell"]
noise = figure[7].values("ratio_kappa").loc[5]
times = Run().stored("timings").table.query("truth == 'VonMises' and n == 10000")
times = times.set_index("route")["seconds"]
evidence = {
    "slowdown": (
        times["W2, POT and Powell"] / times["MLE, SciPy"],
        ",.0f",
        100,
        np.inf,
    ),
    "von_mises": (
        max(largest_ratio(k, m) for k in (1, 2) for m in ("w1", "w2")),
        ".2f",
        1,
        1.3,
    ),
    "efficient": (largest_ratio(2, "w2", 500), ".3f", 0.99, 1.01),
    "cauchy_w1": (largest_ratio(4, "w1", 0.75), ".1f", 1, 1.6),
    "cauchy_w2": (largest_ratio(4, "w2", 0.75), ".1f", 2, 3),
    "skewed": (
        max(largest_ratio(5, "w1"), largest_ratio(6, "w1", slice(-0.8, 0.8))),
        ".1f",
        1,
        3,
    ),
    "boundary": (largest_ratio(6, "w1", [-1, 1]), ".0f", 3, np.inf),
    "noise_w1": (noise["w1"], ".2f", 0, 0.5),
    "noise_w2": (noise["w2"], ".2f", 1, np.inf),
    "noise_beta": (noise["beta"], ".2f", 0, 0.5),
    "near_uniform": (np.ptp(np.log(figure[9].values("w1").loc[0.5])), ".0%", 0, 0.1),
    "tails": (figure[10].values("kl").eval("w1 / mle").loc[0.95], ".1f", 2, np.inf),
}
for name, (value, style, low, high) in evidence.items():
    assert low <= value <= high, f"the verdict no longer follows from {name} = {value}"
    quote(**{name: format(value, style)})

# %% [markdown]
# ## Claim by claim
#
# The evidence is from the stored full run. A ratio is an MSE over the MLE's.
#
# | The paper's claim | Evidence here | Verdict |
# |---|---|---|
# | The distance is a convex problem in one shift | {doc}`Agrees with linear programming <distance>` | Holds |
# | Error bounds of the two algorithms | {doc}`Met at every size <algorithms>` | Holds |
# | Table 1: these fits are far slower than the MLE | {glue:text}`slowdown` times by the authors' route to $W_2$ | Holds, but {doc}`is avoidable <computation_time>` |
# | The estimators are consistent | {doc}`Proof and simulation <consistency>` | Holds, with one added condition |
# | Fisher information and KL formulas | Agree with quadrature in each chapter | Holds |
# | Von Mises: accuracy like the MLE's | Largest ratio {glue:text}`von_mises` | Holds |
# | $W_2$ is efficient for large $\kappa$ | Ratio {glue:text}`efficient` at $\kappa = 500$ | Holds |
# | Wrapped Cauchy: the same, unless $\rho$ is very near 1 | At $\rho = 0.75$: {glue:text}`cauchy_w1` for $W_1$, {glue:text}`cauchy_w2` for $W_2$ | Holds for $W_1$; $W_2$ falls behind sooner |
# | Sine-skewed: ratio at most 3 | At most {glue:text}`skewed` inside the range; {glue:text}`boundary` at $\lambda = \pm 1$ | Holds, except on the boundary |
# | Noise biases the MLE's $\kappa$ down, and $W_1$ does better | Ratio {glue:text}`noise_w1` | Holds |
# | The estimators are robust (abstract) | Ratio {glue:text}`noise_w2` for $W_2$ | Holds for $W_1$ only |
# | Figure 7: beta is worse than the MLE | Ratio {glue:text}`noise_beta` | Differs |
# | Wrong family: the methods agree near the uniform | $W_1$ errors within {glue:text}`near_uniform` at $\kappa = 0.5$ | Holds |
# | Wrong family: the MLE covers the tails, $W_1$ the peak | $W_1$ has {glue:text}`tails` times the MLE's KL at $\rho = 0.95$ | Holds; Figure 9 differs at large $\kappa$ |
#
# ## The beta estimator's equation
#
# With $t = x - \mu$, $A = I_1/I_0$ and tuning $b$, the beta estimator of $\kappa$ solves
#
# $$
# \mathrm{E}\big[ e^{b\kappa\cos t} (\cos t - A(\kappa)) \big] = \frac{I_0((1 +
# b)\kappa)}{I_0(\kappa)} \big( A((1 + b)\kappa) - A(\kappa) \big).
# $$
#
# The right side is the left side's value under the model, which makes the estimator consistent. The
# authors' code divides it by $\kappa$. We solve both versions with unlimited data.


# %%
def beta_limit(truth, divided, b=0.5):
    t = np.linspace(-np.pi, np.pi, 500, endpoint=False)

    def equation(kappa):
        length = special.i1(kappa) / special.i0(kappa)
        terms = np.exp(b * kappa * np.cos(t)) * (np.cos(t) - length)
        under_model = terms @ cw.VonMises(0, kappa).pdf(t)
        return terms @ truth.pdf(t) - under_model / (kappa if divided else 1)

    return optimize.brentq(equation, 0.9, 20)


# %%
clean = cw.VonMises(0, 5)
truths = {"no noise": clean, "10% noise": cw.Contaminated(clean, 0.1)}
limits = {
    k: [beta_limit(d, divided) for divided in (False, True)] for k, d in truths.items()
}
table(pd.DataFrame(limits, ["as defined", "divided by kappa"]))

# %% tags=["remove-cell"]
quote(beta_mse=f"{(limits['10% noise'][1] - 5) ** 2:.1f}")

# %% [markdown]
# The divided version misses $\kappa = 5$ even without noise. With noise its squared bias is
# {glue:text}`beta_mse`, which matches the published MSE of 12.3.
#
# ## The bound on $\rho$
#
# The authors' search covers $\rho \le 0.99$. For a tight von Mises the nearest wrapped Cauchy lies
# beyond that. Here is $W_2$ from the truth to the $W_2$ projection, with and without the bound.

# %%
rows = {}
for kappa, published in {50: 0.1534, 100: 0.1446, 200: 0.1483, 500: 0.1496}.items():
    truth = cw.VonMises(0, kappa)
    free, held = cw.fit(truth, cw.WrappedCauchy, "w2"), cw.WrappedCauchy(0, 0.99)
    rows[kappa] = (
        1 - free.params["rho"],
        free.objective,
        cw.wasserstein(truth, held, 2),
        published,
    )
table(
    pd.DataFrame(rows, ["1 - rho", "W2", "W2 at rho = 0.99", "published"]).T, digits=4
)

# %% [markdown]
# The bound accounts for nearly all of the gap, and a grid described below for the rest. It also
# holds back $W_1$ at $\kappa = 500$, and it
# hides how large the KL divergence of these nearly degenerate fits becomes.
#
# ## The sine-skewed model's second optimum
#
# For each $\lambda$, find the $\mu$ and $\kappa$ that come nearest to the truth of Figure 5. The
# result is the likelihood's profile with unlimited data.

# %%
truth = cw.SineSkewedVonMises(0, 1, 0.7)
t = np.linspace(-np.pi, np.pi, 200, endpoint=False)


def shortfall(mu, kappa, lam):
    log_ratio = truth.logpdf(t) - cw.SineSkewedVonMises(mu, kappa, lam).logpdf(t)
    return 2 * np.pi * np.mean(truth.pdf(t) * log_ratio)


lams = np.linspace(-0.5, 0.85, 55)
profile = [
    optimize.minimize(
        lambda z, v=v: shortfall(*z, v), [0.5, 1.2], bounds=[(-3, 3), (0, 9)]
    ).fun
    for v in lams
]

# %%
bounds = [(-3, 3), (0, 9), (-0.99, 0.99)]
stuck = optimize.minimize(
    lambda z: shortfall(*z), [0.9, 1.3, -0.3], bounds=bounds, tol=1e-13
)
stuck.x, stuck.fun

# %% tags=["hide-input"]
plt.plot(lams, profile)
plt.plot([truth.lam, stuck.x[2]], [0, stuck.fun], "ko")
plt.gca().set(xlabel=r"$\lambda$", ylabel="KL from the truth")
show("The profile has a second, very shallow minimum, where a local search can stop.")

# %% tags=["remove-cell"]
ours = figure[5].values("mse_mu").loc[5, "mle"]
quote(
    ours=f"{1e4 * ours:.2f}",
    bound=f"{1e4 * cw.asymptotic_covariance(truth, 'mle')[0, 0] / 1e5:.2f}",
    stuck=f"{1e4 * (4.15e-4 - ours) / stuck.x[0] ** 2:.0f}",
)

# %% [markdown]
# At $n = 10^5$ the MLE's MSE of $\mu$, in units of $10^{-4}$, is {glue:text}`ours` here against a
# Cramér-Rao bound of {glue:text}`bound`. The published value is 4.15. It would take only
# {glue:text}`stuck` fits in 10,000 that end at the second optimum to make up that difference. The
# same trap fits the published errors of $W_1$, and most points of Figures 5 and 6 differ from ours.
# At $\lambda = -1$, one stray fit in 10,000 would give the MLE's published MSE of $\lambda$, and hide
# its large advantage there. At $\lambda = 0$ the second optimum tends to lie nearer the truth
# than the first, which may be why the published ratios there are slightly below ours.
#
# ## $W_2$ is not robust
#
# This needs no correction: the paper's own Figure 8 shows it, and its section on noise credits
# $W_1$ alone. Only the abstract and the summaries speak of both estimators.

# %%
shares, methods = (0.02, 0.1, 0.2), ("mle", "w1", "w2")
fits = {
    m: [cw.fit(cw.Contaminated(clean, e), cw.VonMises, m) for e in shares]
    for m in methods
}
table(
    pd.DataFrame(
        {m: [f.params["kappa"] for f in row] for m, row in fits.items()}, shares
    )
)

# %% [markdown]
# At each share of noise, $W_2$ is further from $\kappa = 5$ than the MLE.
#
# ## Three points of Figure 2
#
# The published ratios of $W_2$ for $\kappa$ dip below one at $\kappa$ = 50, 200 and 500, to 0.993,
# 0.995 and 0.980. Ours stay at one. Two small numerical effects predict such dips.
#
# The authors' MLE stops its bisection when $A(\kappa)$ is within $10^{-6}$ of its target. Since
# $A' \approx 1/2\kappa^2$, that adds a roughly uniform error of up to $2\kappa^2 \cdot 10^{-6}$ to
# the MLE, the denominator of the ratio.

# %%
{k: round(1 / (1 + (2e-6 * k**2) ** 2 / 3 / (2 * k**2 / 10**5)), 3) for k in (200, 500)}

# %% [markdown]
# Their quantiles use SciPy's von Mises CDF, which switches to an approximation at exactly
# $\kappa = 50$. From there up it describes a slightly tighter distribution, so estimates above 50
# are pulled back towards the truth.

# %%
edges = np.linspace(-1.2, 1.2, 20_001)
as_scipy = cw.Sample(
    (edges[1:] + edges[:-1]) / 2, np.diff(stats.vonmises.cdf(edges, 50)).clip(0)
)
pull = cw.fit(as_scipy, cw.VonMises, "w2").params["kappa"] - 50
sd = np.sqrt(2 * 50**2 / 10**5)
round(1 - pull * np.sqrt(2 / np.pi) / sd, 3)

# %% [markdown]
# ## $W_2$'s direction in Figures 7 and 8
#
# Under noise and at the largest sizes, the published MSE of $W_2$'s $\mu$ exceeds ours by up to
# $2 \times 10^{-6}$, about a third. That suggests an optimiser's error of about a milliradian. The
# authors use differential evolution there, which by default stops when its candidates' costs agree
# to 1%, and then tries a local polish. Here are its errors before the polish, in milliradians.

# %%
noisy = cw.Sample(cw.Contaminated(clean, 0.1).rvs(200, rng=0))
exact = cw.angular_difference(cw.fit(noisy, cw.VonMises, "w2").params["mu"], 0)


def squared(z):
    return cw.wasserstein(noisy, cw.VonMises(*z), p=2) ** 2


box = [(-np.pi, np.pi), (0.01, 100)]
ends = [
    optimize.differential_evolution(squared, box, rng=k, polish=False) for k in range(4)
]
1000 * np.array([end.x[0] - exact for end in ends])

# %% [markdown]
# They are of the right size, so this is the likely cause. At $n = 100$ the published ratio of $W_2$
# for $\kappa$ is also 4% above ours: a hundred quantile atoms have shorter tails than the model.
#
# ## The last digits of Figures 9 and 10
#
# The distances in these figures have so little Monte Carlo error that small approximations show.
# The authors measure $W_2$ from truth to fit on 5,000 quantile levels, both ends included. That
# can add a few percent when one distribution has a long tail. Here is the $W_1$ fit of Figure 10 at
# $\rho = 0.95$, for which the published $W_2$ is 0.3024.

# %%
heavy, u = cw.WrappedCauchy(np.pi / 8, 0.95), np.linspace(1e-9, 1 - 1e-9, 5000)
samples = [np.sort(heavy.rvs(10**5, seed)) for seed in range(40)]


def on_levels(a, b):
    quantiles = a.ppf(u)

    def cost(alpha):
        return np.mean((quantiles - b.ppf(u + alpha)) ** 2)

    return optimize.minimize_scalar(cost, bounds=(-1.5, 1.5)).fun ** 0.5


# %%
models = [cw.fit(x, cw.VonMises, "w1").distribution for x in samples[:10]]
pairs = [(cw.wasserstein(d, heavy, p=2), on_levels(d, heavy)) for d in models]
print("exact {:.4f}, on 5,000 levels {:.4f}".format(*np.mean(pairs, axis=0)))

# %% [markdown]
# In Figure 9 the authors' $W_2$ fits also use only 1,000 order statistics of each sample, which
# adds to their error. We have not seen that step in the code for Figure 10, but it would explain
# the published MSE of $\mu$ at $\rho = 0.95$, which is 4.2 in units of $10^{-6}$.

# %%
for name, step in {"all the data": 1, "1,000 order statistics": 100}.items():
    mus = np.array([cw.fit(x[::step], cw.VonMises, "w2").params["mu"] for x in samples])
    print(f"{name}: {1e6 * np.mean((mus - heavy.mu) ** 2):.1f}")

# %% [markdown]
# ## Slips in the text
#
# None of these affects a result.
#
# - The second algorithm's weights should be differences of $P$ at the grid points, not of $P^{-1}$.
# - The first algorithm's atoms $P^{-1}(k/n)$ put one atom on the arbitrary origin. The authors'
#   code uses $(k - \tfrac12)/n$, and so do we.
# - The von Mises density is written with $\theta$ in place of $x$.
# - The text on Figure 8 has $\rho$ in place of $\varepsilon$.
# - One line of the second KL derivation drops the $n$ from $\cos n(\theta - \mu)$.
# - The proof of Theorem 1 needs a {doc}`well-separated minimum <consistency>`, which
#   identifiability alone does not give.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# From which $\kappa$ onwards does the bound $\rho \le 0.99$ restrict the $W_2$ projection?

# %% tags=["solution"]
optimize.brentq(
    lambda k: cw.fit(cw.VonMises(0, k), cw.WrappedCauchy, "w2").params["rho"] - 0.99,
    5,
    50,
    xtol=0.01,
)

# %% [markdown] tags=["exercise"]
# For which true $\kappa$ would the divided beta equation go unnoticed?

# %% tags=["solution"]
{k: round(beta_limit(cw.VonMises(0, k), divided=True) / k, 2) for k in (1, 1.2, 2, 5)}

# %% [markdown] tags=["solution"]
# Only for $\kappa$ very near 1, where dividing by it changes nothing.
