# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The distance formula
#
# On a line, the cheapest way to move one pile of sand onto another keeps the grains in order: the
# first goes to the first. A circle has no first grain. Where should we cut it? This chapter follows
# section 2.1 of the paper.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import linprog

import circwass as cw
from circwass.lessons import quote, show, slider, start

start()

# %% [markdown]
# ## The definition
#
# Let $d(x, y)$ be the length of the shorter arc between two angles. A *plan* is a joint
# distribution of $(X, Y)$ with the two given marginals, and
#
# $$
# W_p = \min_{\text{plans}} \big( \mathrm{E}\, d(X, Y)^p \big)^{1/p}, \qquad p \ge 1.
# $$

# %%
a = np.radians([20, 50, 100, 170, 340])
b = np.radians([80, 230, 260, 300])
cw.plotting.plot_transport(a, b, p=2)
show("The best plan for $p = 2$ from five atoms (inner) to four. No paths cross.")

# %% [markdown]
# ## Cutting the circle
#
# Measure a CDF $P$ from angle 0 and *lift* it to the whole line by $P(x + 2\pi) = P(x) + 1$. A plan
# that keeps the cyclic order sends level $u$ of one distribution to level $u + \alpha$ of the
# other. The shift $\alpha$ is the net mass that flows past angle 0, and choosing it is choosing the
# cut.
#
# ```{prf:theorem} Transport on the circle
# :label: circle-transport
# :nonumber:
# For distributions with lifted CDFs $Q$ and $P$,
#
# $$
# W_p^p = \min_\alpha \int_0^1 \big| Q^{-1}(u) - P^{-1}(u + \alpha) \big|^p \, du,
# $$
#
# and the integral is convex in $\alpha$.
# ```
#
# The paper takes this result from {cite:t}`delon` and {cite:t}`rabin`. Here is the integral for two
# densities, by the midpoint rule.

# %%
q, p = cw.VonMises(1, 2), cw.WrappedCauchy(5, 0.5)
u = (np.arange(2000) + 0.5) / 2000


def cost(alpha, power=2):
    return np.mean(np.abs(q.ppf(u) - p.ppf(u + alpha)) ** power)


# %% tags=["hide-input"]
alphas = np.linspace(-1, 0.1, 23)
costs = [cost(alpha) for alpha in alphas]


def draw(alpha):
    _, (left, right) = plt.subplots(1, 2, figsize=(7, 2.9))
    left.plot(u, q.ppf(u), label="$Q^{-1}(u)$")
    left.plot(u, p.ppf(u + alpha), label=r"$P^{-1}(u + \alpha)$")
    left.fill_between(u, q.ppf(u), p.ppf(u + alpha), color="0.88")
    left.set(xlabel="$u$", ylabel="lifted angle", ylim=(-6.5, 8))
    left.legend(loc="lower right")
    right.plot(alphas, costs)
    right.plot(alpha, cost(alpha), "ko")
    right.set(xlabel=r"$\alpha$", ylabel="mean squared gap")


slider(
    draw,
    alphas,
    "shift",
    "Slide one quantile function past the other to shrink the gap.",
)

# %%
from scipy.optimize import minimize_scalar

best = minimize_scalar(cost, bounds=(-1, 1))
best.x, np.sqrt(best.fun), cw.wasserstein(q, p, p=2)

# %% [markdown]
# ## Why it is convex
#
# Write $c(z) = |z|^p$ and substitute $y = P^{-1}(u + \alpha)$. The slope of the cost in $\alpha$
# becomes $\int c'\big(y - Q^{-1}(P(y) - \alpha)\big)\, dy$ over one turn. Raising $\alpha$ lowers
# $Q^{-1}(P(y) - \alpha)$, and $c'$ increases, so the slope increases. Bisection on the slope
# therefore finds the best shift.
#
# ## For $p = 1$, a median
#
# The area between two quantile functions is also the area between the CDFs, so
#
# $$
# W_1 = \min_\alpha \int_0^{2\pi} \big| P(x) - Q(x) - \alpha \big| \, dx .
# $$
#
# A mean absolute deviation is smallest at a median: the best $\alpha$ has $P - Q$ above it on half
# of the circle.

# %%
x = (np.arange(4000) + 0.5) * (2 * np.pi / 4000)
difference = p.cdf(x) - q.cdf(x)
level = np.median(difference)
2 * np.pi * np.mean(np.abs(difference - level)), cw.wasserstein(q, p)

# %% tags=["hide-input"]
plt.plot(x, difference, label="$P - Q$")
plt.axhline(level, color="k", linewidth=0.8, label="median")
plt.fill_between(x, difference, level, color="0.88")
plt.gca().set(xlabel="$x$", ylabel="difference of CDFs")
plt.legend()
show("$W_1$ is the shaded area between the difference of the CDFs and its median.")

# %% [markdown]
# ## A check that knows nothing of order
#
# Between two samples, the best plan solves a linear programme: one unknown mass for each pair of
# atoms, with fixed row and column sums.


# %%
def by_linear_programming(a, b, power):
    lengths = np.abs(cw.angular_difference(a[:, None], b))
    rows = np.eye(a.size).repeat(b.size, axis=1)
    columns = np.tile(np.eye(b.size), a.size)
    masses = [1 / a.size] * a.size + [1 / b.size] * b.size
    plan = linprog(lengths.ravel() ** power, A_eq=[*rows, *columns], b_eq=masses)
    return plan.fun ** (1 / power)


# %%
rng = np.random.default_rng(0)
pairs = [
    (q.rvs(12, rng), p.rvs(7, rng), power)
    for power in (1, 1.5, 2, 3)
    for _ in range(10)
]
worst = max(abs(by_linear_programming(*pair) - cw.wasserstein(*pair)) for pair in pairs)
assert worst < 1e-9

# %% tags=["remove-cell"]
quote(worst=f"{worst:.0e}", pairs=len(pairs))

# %% [markdown]
# Over {glue:text}`pairs` random pairs, the largest difference from the formula is
# {glue:text}`worst`.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# Rotate both {20°, 50°} and {250°, 330°} by several angles. Compare $W_1$ on the circle with
# `scipy.stats.wasserstein_distance`, which works on a line.

# %% tags=["solution"]
from scipy.stats import wasserstein_distance

for turn in (0, 60, 120):
    pair = np.radians((np.array([[20, 50], [250, 330]]) + turn) % 360)
    print(turn, np.degrees([cw.wasserstein(*pair), wasserstein_distance(*pair)]))

# %% [markdown] tags=["solution"]
# The line fixes $\alpha = 0$, so its answer depends on where the origin lies.

# %% [markdown] tags=["exercise"]
# On a line, shifting a distribution by $\delta$ moves it by exactly $\delta$ in every $W_p$. Is
# that so on the circle?

# %% tags=["solution"]
[
    round(cw.wasserstein(cw.VonMises(0, k), cw.VonMises(0.5, k), p=2), 3)
    for k in (0, 0.5, 2, 20)
]

# %% [markdown] tags=["solution"]
# Only for a tight peak. Mass that is spread around the circle can stay where it is.
