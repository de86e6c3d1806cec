# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Wasserstein estimators on the circle
#
# How would you fit a distribution to wind directions, neural phases or times of day? Maximum
# likelihood picks the model under which the data are most probable. {cite:t}`otani` study another
# rule: pick the model into which the data can be *moved* most cheaply along the circle. That cost
# is the Wasserstein distance $W_p$, and the rule is the Wasserstein projection estimator.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt

import circwass as cw
from circwass.lessons import dataset, quote, show, start

start()
stars = dataset("sea stars")
fits = {method: cw.fit(stars, cw.VonMises, method) for method in ("mle", "w1", "w2")}

_, (left, right) = plt.subplots(1, 2, figsize=(7.5, 3.5), subplot_kw={"polar": True})
cw.plotting.plot_transport(stars, fits["w1"].distribution, ax=left)
cw.plotting.plot_circle(stars, fits.values(), bins=24, ax=right)
show(
    f"The headings of {stars.n} sea stars. Left: a cheapest way to move the data (inner circle) "
    "onto the von Mises distribution nearest in $W_1$ (outer circle). Right: three fits. One "
    "stray animal widens the maximum likelihood and $W_2$ fits more than the $W_1$ fit."
)

# %% tags=["remove-cell"]
quote(**{method: f"{fit.params['kappa']:.1f}" for method, fit in fits.items()})

# %% [markdown]
# The concentration is {glue:text}`mle` by maximum likelihood (MLE), {glue:text}`w2` by $W_2$ and
# {glue:text}`w1` by $W_1$.
#
# ## What the paper finds
#
# The paper gives two algorithms for these estimators, shows that they are consistent, and compares
# them with the MLE by simulation. When the model is right they lose little accuracy. When uniform
# noise is mixed in, $W_1$ estimates the concentration much better than the MLE does.
#
# This book is an independent companion, not the authors' work. It reruns all ten figures with exact
# solvers. {doc}`Most results reproduce <what_reproduces>`, and the book explains the few that do
# not. It then takes up the paper's open questions: limit laws, error bars, and why $W_1$ resists
# noise when $W_2$ does not.
#
# ## Ways through the book
#
# - **To fit your data**, read {doc}`A first fit <first_fit>`, {doc}`Your own data <your_data>` and
#   {doc}`Inference on real data <inference>`.
# - **To follow the paper**, start at {doc}`The distance formula <distance>` and read on. Figures 1
#   to 10 keep the paper's numbers.
# - **To choose an estimator**, go to the guide that ends {doc}`Why W1 resists noise <influence>`.
# - **To check our work**, see {doc}`Rerun the book <../rerun>`.
# - **To teach**, see {doc}`For teachers <../teachers>`. Every chapter downloads as a notebook, with
#   or without solutions.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# Find $W_1$ between 23:00 and 01:00 on the clock, in hours. What would the distance be on a line?

# %% tags=["solution"]
late, early = cw.Sample([23], unit="hours"), cw.Sample([1], unit="hours")
late.to_unit(cw.wasserstein(late, early))

# %% [markdown] tags=["solution"]
# The short way runs through midnight. On a line the two times would be 22 hours apart.

# %% [markdown] tags=["exercise"]
# Guess $W_1$ between a single angle and the uniform distribution, then compute it.

# %% tags=["solution"]
cw.wasserstein([1.0], cw.Uniform())

# %% [markdown] tags=["solution"]
# The distance to a uniform angle is uniform on $[0, \pi]$, so its mean is $\pi/2$.
