# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Computation time
#
# In the paper's Table 1, a Wasserstein fit takes up to twelve thousand times as long as the MLE.
# Does it have to? This chapter is the project's benchmark.

# %% tags=["parameters"]
profile = "stored"

# %%
import time
import tracemalloc
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import ot
import pandas as pd
from scipy.optimize import minimize
from scipy.stats import vonmises
from threadpoolctl import threadpool_limits

import circwass as cw
from circwass.experiments import Run, hardware
from circwass.lessons import quote, show, start, table

start()
run = Run(profile)
_ = threadpool_limits(1)

# %% [markdown]
# ## The method
#
# Every time is for a whole call from unsorted angles, on one core. Seconds depend on the machine,
# so we mostly report ratios to a peer that is timed on the same samples in the same run. The peer
# for fits is SciPy's von Mises MLE. The first call for a family also builds its search grid, once,
# and is not timed.


# %%
def seconds(function, *arguments):
    begin = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - begin


scipy_mle = partial(vonmises.fit, fscale=1)

# %% [markdown]
# ## Table 1
#
# We time the paper's algorithms as `circwass` implements them, and the authors' route to $W_2$:
# POT's distance between the data and quantile atoms, under Powell's method.


# %%
def pot_under_powell(x, family):
    levels, guess = (np.arange(x.size) + 0.5) / x.size, cw.fit(x, family, "mle").params

    def cost(theta):
        atoms = family(*theta).ppf(levels)
        return ot.binary_search_circle(x / (2 * np.pi), atoms / (2 * np.pi), p=2).item()

    bounds = [
        (guess["mu"] - 1, guess["mu"] + 1),
        (0, 50 if family is cw.VonMises else 0.99),
    ]
    return minimize(cost, list(guess.values()), method="Powell", bounds=bounds)


# %%
routes = {
    "MLE, SciPy": lambda x, family: scipy_mle(x),
    "MLE, circwass": partial(cw.fit, method="mle"),
    "W1, exact": partial(cw.fit, method="w1"),
    "W2, exact": partial(cw.fit, method="w2"),
    "W1, grid and Powell": partial(cw.fit, method="w1", algorithm="grid"),
    "W2, quantiles and Powell": partial(cw.fit, method="w2", algorithm="quantile"),
    "W2, POT and Powell": pot_under_powell,
}


# %%
def time_routes():
    rows = []
    for truth in (cw.VonMises(0.3, 5), cw.WrappedCauchy(0.3, 0.75)):
        for name, route in routes.items():
            route(truth.rvs(100, rng=0), type(truth))
            for n in 10 ** np.arange(2, 6 if "Powell" in name else 7):
                count = 9 if "Powell" not in name else 3 if n < 10**5 else 1
                samples = [truth.rvs(n, seed) for seed in range(count)]
                median = np.median([seconds(route, x, type(truth)) for x in samples])
                rows.append((type(truth).__name__, name, n, median))
    return pd.DataFrame(rows, columns=["truth", "route", "n", "seconds"])


slow = run.measure("timings", time_routes)

# %% tags=["hide-input"]
times = slow.table.pivot_table("seconds", "route", ["n", "truth"], sort=False)
print("Milliseconds at n = 10,000.", slow.note)
table(1000 * times[10_000].rename_axis(index=None, columns=None))

# %% tags=["remove-cell"]
at = times[10_000]["VonMises"]
quote(
    over_grid=f"{at['W1, grid and Powell'] / at['W1, exact']:.0f}",
    over_pot=f"{at['W2, POT and Powell'] / at['W2, exact']:.0f}",
)

# %% [markdown]
# Powell's method takes many more iterations on some samples than on others, so its times are
# erratic. SciPy has no dedicated MLE for the wrapped Cauchy, so its row fits a von Mises in both
# columns.
#
# On the authors' machine, the paper reports 0.62, 7,500 and 5,600 ms for the MLE, $W_1$ and $W_2$ of
# the von Mises, and 2.6, 150 and 1,800 ms for the wrapped Cauchy. Our version of the grid algorithm
# gains from a tabulated CDF. Even so, for the von Mises the exact $W_1$ fit is
# {glue:text}`over_grid` times as fast as the grid, and the exact $W_2$ fit is {glue:text}`over_pot`
# times as fast as POT under Powell.

# %% tags=["hide-input"]
for name, row in times.xs("VonMises", axis=1, level="truth").iterrows():
    style = cw.plotting.method_style(name.split(",")[0].lower(), marker=True) | {
        "label": name
    }
    if "Powell" in name or "SciPy" in name:
        style |= {
            "markerfacecolor": "white",
            "linewidth": 0.7,
            "markersize": 5 + 3 * ("POT" in name),
        }
    plt.loglog(row.dropna(), **style)
plt.gca().set(xlabel="$n$", ylabel="seconds")
plt.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8.5)
show(
    "Time of one von Mises fit, as the median of 9 samples; under Powell, of 3, or of 1 "
    f"at the largest size. {slow.note}"
)

# %% [markdown]
# ## Why the exact route is faster
#
# Powell's method needs a hundred or more distances, and each evaluates the model at $n$ points. The
# exact solver avoids both factors.
#
# 1. It sorts the data once, and merges neighbours into a summary of about $14\sqrt n$ atoms.
# 2. It scans all parameters on 48 quantiles, at a cost that is free of $n$.
# 3. It descends on the summary with exact gradients, and learns the curvature there.
# 4. It finishes on all the data, usually in one or two passes. A pass interpolates in a table of
#    the model and calls no special function.
#
# $W_1$ has corners, so its last descent takes more steps. But it integrates the size of the
# difference between two CDFs, and a small step changes the sign of that difference only where it
# was near zero. From 20,000 angles up, the first pass keeps the atoms near those places, typically
# a tenth to a fifth, and adds up the rest once. Each later step checks that no other sign can have
# changed, and otherwise makes a new pass. The answer is thus still exact.
#
# ## Across models
#
# This section is measured whenever the book is built. An entry of the table is the time of a fit
# over the time of SciPy's MLE, as the median of 21 samples, or of 3 at $n = 10^6$. At $n = 10^4$
# each time is the least of three calls in a row: a lone call of SciPy's is slower, and would flatter
# the ratio.

# %%
V, C, S = cw.VonMises, cw.WrappedCauchy, cw.SineSkewedVonMises
cases = {f"von Mises, κ = {k}": (V(1, k), V) for k in (0.5, 5, 500)}
cases |= {f"wrapped Cauchy, rho = {rho}": (C(1, rho), C) for rho in (0.05, 0.95)}
shapes = [(1, 0), (1, 0.7), (0.5, 0), (5, 0.7), (100, 0.7)]
cases |= {f"sine-skewed, κ = {k}, λ = {lam}": (S(1, k, lam), S) for k, lam in shapes}
cases |= {"10% noise": (cw.Contaminated(V(1, 5), 0.1), V)}
cases |= {
    "Cauchy fit to von Mises": (V(1, 50), C),
    "von Mises fit to Cauchy": (C(1, 0.9), V),
}


# %%
def ratio(truth, family, method, n):
    cw.fit(truth.rvs(100, rng=0), family, method)
    samples = [truth.rvs(n, seed) for seed in range(3 if n > 10**5 else 21)]

    def least(*call):
        return min(seconds(*call) for _ in range(3 if n == 10**4 else 1))

    return np.median(
        [least(cw.fit, x, family, method) / least(scipy_mle, x) for x in samples]
    )


columns = [(method, n) for method in ("w1", "w2", "mle") for n in (10**4, 10**5, 10**6)]
ratios = pd.DataFrame(
    {c: {k: ratio(*case, *c) for k, case in cases.items()} for c in columns}
)

# %% tags=["hide-input"]
print(f"Measured on {hardware()}.")
table(ratios.rename(columns={10**4: "10⁴", 10**5: "10⁵", 10**6: "10⁶"}), digits=2)

# %% tags=["remove-cell"]
two_parameters = ratios.iloc[:5]
quote(headline=f"{two_parameters[[('w1', 10**5), ('w2', 10**5)]].max().max():.1f}")

# %% [markdown]
# For the two-parameter families at $n = 10^5$, an exact Wasserstein fit costs at most
# {glue:text}`headline` times SciPy's MLE. The sine-skewed model costs more because the search walks
# its whole valley. That is dearest for a wide, symmetric peak, where the valley is long and level
# and holds several shallow minima, and for $W_1$ also for a narrow peak, where skewness is nearly the
# same as a turn.
#
# The ratios also depend on NumPy's sort: on some AMD processors its AVX-512
# version is several times slower than its AVX2 version, and alone takes as long as SciPy's MLE.
#
# The distance between two samples of $10^5$ has a peer in POT's `wasserstein_circle`.

# %%
a, b = V(1, 2).rvs(10**5, rng=0), C(2, 0.5).rvs(10**5, rng=1)
for p in (1, 2):
    pot = partial(ot.wasserstein_circle, a / (2 * np.pi), b / (2 * np.pi), p=p)
    gains = [seconds(pot) / seconds(cw.wasserstein, a, b, p) for _ in range(3)]
    print(f"p = {p}: {np.median(gains):.0f} times as fast as POT")

# %% [markdown]
# ## Ten million angles
#
# A machine's speed drifts, so each sample of $10^7$ is timed between its own ten parts of $10^6$.
# The times are medians over 9 such samples from a von Mises with $\kappa = 5$. The memory is the
# peak that the fit allocates, beyond the 8 bytes an angle of the data themselves.


# %%
def time_whole_and_parts(x, method):
    parts = np.split(x, 10)
    times = [seconds(cw.fit, y, V, method) for y in (*parts[:5], x, *parts[5:])]
    whole = times.pop(5)
    return np.mean(times), whole


def peak_megabytes(x, method):
    tracemalloc.start()
    cw.fit(x, V, method)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


# %%
def time_large():
    rows, draw = [], V(1, 5).rvs
    for method in ("w1", "w2"):
        pairs = [time_whole_and_parts(draw(10**7, seed), method) for seed in range(9)]
        for n, median in zip((10**6, 10**7), np.median(pairs, axis=0), strict=True):
            rows.append((method, n, median, peak_megabytes(draw(n, 0), method)))
    return pd.DataFrame(rows, columns=["method", "n", "seconds", "peak MB"])


large = run.measure("timings_large", time_large)

# %% tags=["hide-input"]
print(large.note)
table(large.table.set_index(["method", "n"]))

# %% tags=["remove-cell"]
by_size = large.table.pivot_table("seconds", "method", "n")
growth = by_size[10**7] / by_size[10**6]
quote(w1_growth=f"{growth['w1']:.1f}", w2_growth=f"{growth['w2']:.1f}")

# %% [markdown]
# Ten times the data take {glue:text}`w1_growth` times as long for $W_1$ and {glue:text}`w2_growth`
# times for $W_2$. The sort's $n \log n$ alone would give 11.7.
#
# To measure everything on your machine, run `circwass book --only computation_time --profile
# paper`.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# The bootstrap refits small samples hundreds of times. Is a fit at $n = 100$ cheaper than at
# $n = 10^4$? By how much?

# %% tags=["solution"]
for n in (100, 10**4):
    least = min(seconds(cw.fit, V(1, 5).rvs(n, seed)) for seed in range(9))
    print(f"n = {n}: {1000 * least:.1f} ms")

# %% [markdown] tags=["solution"]
# Cheaper, but not a hundred times: at this size the cost is the fixed overhead of NumPy calls.

# %% [markdown] tags=["exercise"]
# What share of a $W_2$ fit at $n = 10^6$ is the sort?

# %% tags=["solution"]
x = V(1, 5).rvs(10**6, rng=0)
f"{seconds(np.sort, x) / seconds(cw.fit, x, V, 'w2'):.0%}"
