# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Inference on real data
#
# The ants head south, give or take how much? And is a von Mises a fair description of them at all?
# The paper gives estimates without error bars. The intervals and tests here are ours, and their
# levels are **checked** by simulation, not proved.

# %% tags=["parameters"]
profile = "stored"
jobs = -1
scheduler = None

# %%
import numpy as np
import pandas as pd

import circwass as cw
from circwass.experiments import Coverage, Experiment, Rejection, Run
from circwass.lessons import dataset, quote, show, start, table

start()
run = Run(profile, jobs, scheduler)

# %% [markdown]
# We use the ants and the wind of {doc}`A first fit <first_fit>`, and the vanishing angles of 714
# mallards, counted in classes of 20 degrees (Matthews 1961, by way of Mardia 1972, loaded from
# pycircstat2). The wind was read five times within an hour on each day. The bootstrap needs
# independent observations, so we keep one reading a day, although successive days may still be
# related.

# %%
wind = cw.Sample(np.degrees(dataset("wind").angles[::5]), unit="degrees")
samples = {"ants": dataset("ants"), "wind": wind, "mallards": dataset("mallards")}

# %% [markdown]
# ## Intervals
#
# The {doc}`limit laws <limit_laws>` assume that the model is right, and real data rarely oblige.
# The bootstrap needs no model: it resamples the observations and refits. Here is one resample.

# %%
ants, rng = samples["ants"], np.random.default_rng(0)
cw.fit(ants).distribution, cw.fit(rng.choice(ants.angles, ants.n)).distribution

# %% [markdown]
# `confidence_intervals` does that 399 times and takes percentiles, with a correction for the bias
# of the concentration. Counts are resampled as counts, and $\mu$ is measured around its estimate.
# The target is the method's *projection* of the true distribution, so under a wrong model two
# methods aim at different values.


# %%
def summary(sample, method):
    fit = cw.fit(sample, cw.VonMises, method)
    limits = fit.confidence_intervals(rng=0)
    mu = np.degrees([fit.params["mu"], *limits["mu"]])
    return [*mu, fit.params["kappa"], *limits["kappa"]]


rows = {
    (name, m): summary(x, m) for name, x in samples.items() for m in ("mle", "w1", "w2")
}
columns = pd.MultiIndex.from_product(
    [["mu (degrees)", "kappa"], ["estimate", "low", "high"]]
)
table(pd.DataFrame(rows, columns).T)

# %% [markdown]
# ## Do 95% intervals cover 95% of the time?

# %%
clean = cw.VonMises(np.pi / 4, 5)
truths = {"model": clean, "10% noise": cw.Contaminated(clean, 0.1)}
methods = ["mle", "w1", "w2", "beta", "gamma"]
points = {
    f"{label}, n = {n}": Coverage(truth, cw.VonMises, methods, n)
    for label, truth in truths.items()
    for n in (50, 500)
}
coverage = run(Experiment("coverage", points, replications=500))

# %% tags=["hide-input"]
covered = pd.concat({k: 100 * coverage.values(f"covers_{k}") for k in ("mu", "kappa")})
print("Coverage in percent.", coverage.note)
table(covered.rename_axis(index=[None, None], columns=None))

# %% tags=["remove-cell"]
is_large = covered.index.get_level_values(1).str.endswith("500")
quote(
    large=f"{covered[is_large].min().min():.1f}% to {covered[is_large].max().max():.1f}%",
    small=f"{covered[~is_large].min().min():.1f}% to {covered[~is_large].max().max():.1f}%",
    error=f"{100 * coverage.table['mc_error'].median():.1f}",
)

# %% [markdown]
# Coverage runs from {glue:text}`large` at $n = 500$, and from {glue:text}`small` at $n = 50$. Each
# entry has a Monte Carlo standard error of about {glue:text}`error` points. The intervals for
# $\mu$ hold up throughout. Those for $\kappa$ are too short in small samples, most of all for $W_2$,
# which depends on rare far points that a sample may lack. Under the model, it still falls short at
# $n = 500$.
#
# One caveat is theoretical. Exactly at the model $W_1$ is not a smooth function of the data, so the
# usual proof of the bootstrap does not apply to it. The table shows no harm from that. The
# study does not cover the other families.
#
# ## Tests of fit
#
# The distance from the data to their fit is a natural test statistic. Its null distribution depends
# on the parameters and on the fitting, so `goodness_of_fit` simulates samples from the fit and
# refits each.
#
# Rounded data are never close to a smooth density: rounding to a step $h$ keeps $W_1$ above about
# $h/4$. The test detects the step and rounds its simulated samples alike.

# %%
families = [cw.VonMises, cw.WrappedCauchy]
tests = {
    (name, family.__name__): cw.goodness_of_fit(x, family, "w1", n_resamples=499, rng=0)
    for name, x in samples.items()
    for family in families
}
rows = {k: [np.degrees(t.statistic), t.resolution, t.pvalue] for k, t in tests.items()}
table(pd.DataFrame(rows, ["W1 (degrees)", "rounding (degrees)", "p-value"]).T)

# %% tags=["hide-input"]
models = {f.__name__: tests["mallards", f.__name__].fit.distribution for f in families}
cw.plotting.plot_circle(samples["mallards"], models, bins=18)
show(
    "The mallards and two $W_1$ fits. With 714 birds, even a modest misfit is detected."
)

# %% tags=["remove-cell"]
quote(ants=f"{tests['ants', 'WrappedCauchy'].pvalue:.2f}")

# %% [markdown]
# The von Mises is rejected for the ants, and the wrapped Cauchy is not (p = {glue:text}`ants`).
# The wind gives the same verdicts. Neither symmetric family fits the mallards.
#
# ## Size and power
#
# We test the von Mises at the 5% level on data from it, rounded or not, and from three
# alternatives. The rival is Watson's $U^2$ at the MLE, calibrated by the same bootstrap. Each test
# uses 99 resamples, and $n = 100$ unless stated.


# %%
def trial(truth, n=100, degrees=0):
    return Rejection(truth, cw.VonMises, ["w1", "w2", "watson"], n, degrees)


null = cw.VonMises(1, 2)
points = {
    "von Mises": trial(null),
    "von Mises, to 10°": trial(null, degrees=10),
    "von Mises, to 20°, n = 700": trial(null, 700, degrees=20),
    "von Mises (κ = 20), to 10°": trial(cw.VonMises(1, 20), degrees=10),
    "wrapped Cauchy": trial(cw.WrappedCauchy(1, 0.6)),
    "5% noise": trial(cw.Contaminated(cw.VonMises(1, 5), 0.05)),
    "sine-skewed": trial(cw.SineSkewedVonMises(1, 1, 0.9)),
}
power = run(Experiment("size_and_power", points, replications=500))

# %% tags=["hide-input"]
rejected = 100 * power.values("rejects")
print("Rejections in percent.", power.note)
table(rejected.rename_axis(index=None, columns=None))

# %% tags=["remove-cell"]
quote(
    size=f"{rejected.iloc[:4, :2].min().min():.1f}% to {rejected.iloc[:4, :2].max().max():.1f}%",
    **{
        f"noise_{test}": f"{value:.0f}%"
        for test, value in rejected.loc["5% noise"].items()
    },
)

# %% [markdown]
# The first four rows are sizes, and for the Wasserstein tests they run from {glue:text}`size`.
# $U^2$ rejects too seldom when the rounding is coarse. The other rows are powers. Transport is most useful against outliers: 5% noise is detected
# {glue:text}`noise_w2` of the time by $W_2$ and {glue:text}`noise_w1` by $W_1$, against
# {glue:text}`noise_watson` by $U^2$. The sensitivity that makes $W_2$ a fragile estimator makes it
# a sharp test.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# Round true von Mises draws to 20 degrees. Test them with and without allowing for the rounding.

# %% tags=["solution"]
draws = np.degrees(null.rvs(700, rng=0))
grouped = cw.Sample(20 * np.round(draws / 20), unit="degrees")
[
    cw.goodness_of_fit(grouped, n_resamples=99, rng=0, resolution=h).pvalue
    for h in (20, 0)
]

# %% [markdown] tags=["exercise"]
# Compare the bootstrap standard errors of the ants' $W_1$ fit with those that assume the model.

# %% tags=["solution"]
fit = cw.fit(ants, cw.VonMises, "w1")
assumed = np.sqrt(np.diag(cw.asymptotic_covariance(fit.distribution, "w1")) / ants.n)
table(pd.DataFrame({"bootstrap": fit.standard_errors(rng=0)}).assign(model=assumed))

# %% [markdown] tags=["solution"]
# The model understates the uncertainty in $\kappa$, because the ants have heavier tails than it
# allows.
