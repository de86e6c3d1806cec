# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Your own data
#
# Do your directions, phases or times of day follow one of the three families, and with what
# parameters? This notebook answers for any file. Download it and edit the first cell, or let
# papermill set the parameters:
#
# ```bash
# papermill your_data.ipynb out.ipynb -p file winds.csv -p column dir -p unit degrees
# ```
#
# For the fits alone, `circwass fit winds.csv` is quicker. {doc}`Reading files <../files>` lists the
# formats and options.

# %% tags=["parameters"]
file = None  # a CSV, TSV, text or xlsx file; None makes up some arrival times
column = None  # needed if several columns hold values
unit = None  # "degrees", "hours", "radians" or a period, if the file does not say
weights = None  # a column of counts
missing = []  # codes for a missing value
method = "w1"

# %%
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import circwass as cw
from circwass.lessons import show, start, table

start()

# %% [markdown]
# ## Read the file
#
# Without a file we simulate one: arrivals that peak in the evening, with a tenth spread around the
# clock.

# %%
if file is None:
    draws = cw.Contaminated(cw.VonMises(mu=5.5, kappa=4), epsilon=0.1).rvs(200, rng=0)
    minutes = (draws * 1440 / (2 * np.pi)).astype(int)
    file = Path(tempfile.mkdtemp(), "arrivals.csv")
    file.write_text("arrival\n" + "".join(f"{m // 60}:{m % 60:02d}\n" for m in minutes))

# %%
sample = cw.read_angles(file, column, weights, unit, missing)
print(sample.source)

# %% [markdown]
# Check that line: it names the column, the unit and the number of rows that were dropped.
#
# ## Fit and look

# %%
families = [cw.VonMises, cw.WrappedCauchy, cw.SineSkewedVonMises]
fits = {family.__name__: cw.fit(sample, family, method) for family in families}
cw.plotting.plot_circle(sample, {name: fit.distribution for name, fit in fits.items()})
show("The data and the best member of each family.")

# %% [markdown]
# If the histogram has two peaks, none of these families describes it. For two opposite peaks, try
# half the period as the unit.
#
# ## Error bars
#
# These are 95% bootstrap intervals, with `mu` in the file's unit. They assume independent
# observations, but not that the family is right. A fit that is a point mass has none.

# %%
usable = {name: fit for name, fit in fits.items() if not fit.degenerate}
rows = {}
for name, fit in usable.items():
    for parameter, limits in fit.confidence_intervals(rng=0).items():
        values = [fit.params[parameter], *limits]
        rows[name, parameter] = sample.to_unit(values) if parameter == "mu" else values
table(pd.DataFrame(rows, index=["estimate", "low", "high"]).T, digits=4)

# %% [markdown]
# ## Does the family fit?
#
# A small p-value says that samples from the fitted model are rarely this far from their own fit. A
# large one does not prove the family right.

# %%
rows = {}
for name, fit in usable.items():
    test = cw.goodness_of_fit(sample, type(fit.distribution), method, 199, rng=0)
    rows[name] = [sample.to_unit(test.statistic).item(), test.pvalue]
table(pd.DataFrame(rows, index=["distance", "p-value"]).T)

# %% [markdown]
# ## Exercises

# %% [markdown] tags=["exercise"]
# Fit the von Mises by `"mle"`, `"w1"` and `"gamma"`. What would it mean if the concentrations rose
# in that order?

# %% tags=["solution"]
{
    m: round(cw.fit(sample, cw.VonMises, m).params["kappa"], 2)
    for m in ("mle", "w1", "gamma")
}

# %% [markdown] tags=["solution"]
# The methods discount far observations more and more. A rise points to outliers or heavy tails.

# %% [markdown] tags=["exercise"]
# Under the fitted von Mises, what share of observations falls within an eighth of a turn of the
# peak?

# %% tags=["solution"]
model = fits["VonMises"].distribution
model.cdf(model.mu + np.pi / 4) - model.cdf(model.mu - np.pi / 4)

# %% [markdown] tags=["solution"]
# The CDF is lifted, so this difference is right even if the arc crosses zero.
