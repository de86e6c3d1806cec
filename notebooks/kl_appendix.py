# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The KL appendix
#
# How much is lost when a wrapped Cauchy distribution stands in for a von Mises, and is it the same
# the other way round? The paper's appendix gives both Kullback-Leibler divergences in closed form.
# We derive them and check them by quadrature.
#
# Let $p$ be von Mises $(\mu_p, \kappa)$ and $q$ wrapped Cauchy $(\mu_q, \rho)$, and put
# $\Delta = \mu_p - \mu_q$. Both are symmetric, with cosine moments $a_k = I_k(\kappa)/I_0(\kappa)$
# and $\rho^k$ about their own centres.
#
# ## Two Fourier series
#
# The von Mises log density has a single harmonic:
#
# $$
# \log 2\pi p(x) = \kappa \cos(x - \mu_p) - \log I_0(\kappa).
# $$
#
# The wrapped Cauchy's denominator is $|1 - \rho e^{i(x - \mu_q)}|^2$. The real part of the series
# for $\log(1 - z)$ gives
#
# $$
# \log 2\pi q(x) = \log(1 - \rho^2) + 2 \sum_{k \ge 1} \frac{\rho^k}{k} \cos k(x - \mu_q).
# $$
#
# A divergence is the mean of the difference of these two lines, so we need only means of cosines.
# Measuring from the other centre multiplies the $k$-th moment by $\cos k\Delta$.
#
# ## From von Mises to wrapped Cauchy
#
# Under $p$, the first series has mean $\kappa a_1 - \log I_0$, and $\cos k(x - \mu_q)$ has mean
# $a_k \cos k\Delta$. So
#
# $$
# \begin{aligned}
# \mathrm{KL}(p \,\|\, q) = {} & \kappa a_1 - \log I_0(\kappa) - \log(1 - \rho^2) \\
# & - 2 \sum_{k \ge 1} \frac{\rho^k a_k}{k} \cos k\Delta .
# \end{aligned}
# $$
#
# ## From wrapped Cauchy to von Mises
#
# Under $q$, the sum in the second series has mean $2 \sum \rho^{2k}/k = -2 \log(1 - \rho^2)$, and
# $\cos(x - \mu_p)$ has mean $\rho \cos\Delta$. So
#
# $$
# \mathrm{KL}(q \,\|\, p) = \log I_0(\kappa) - \log(1 - \rho^2) - \kappa \rho \cos\Delta .
# $$
#
# ## Checked by quadrature
#
# `kl_divergence` uses these forms, with scaled Bessel functions so that nothing overflows. SciPy's
# `quad` knows nothing of them.

# %%
import matplotlib.pyplot as plt
import numpy as np
from scipy.integrate import quad

import circwass as cw
from circwass.lessons import quote, show, start

start()


# %%
def by_quadrature(a, b):
    def integrand(x):
        return a.pdf(x) * (a.logpdf(x) - b.logpdf(x))

    turn = a.mu - np.pi, a.mu + np.pi
    return quad(integrand, *turn, points=[a.mu, b.mu], limit=200)[0]


# %%
pairs = [
    (cw.VonMises(1, k), cw.WrappedCauchy(1.2, r))
    for k in (0.5, 5, 500)
    for r in (0.2, 0.95)
]
pairs += [(q, p) for p, q in pairs]
worst = max(abs(cw.kl_divergence(a, b) - by_quadrature(a, b)) for a, b in pairs)
assert worst < 1e-8

# %% tags=["remove-cell"]
quote(worst=f"{worst:.0e}", pairs=len(pairs))

# %% [markdown]
# The largest difference over these {glue:text}`pairs` pairs is {glue:text}`worst`.

# %% tags=["hide-input"]
p, rhos = cw.VonMises(0, 10), np.linspace(0.3, 0.99, 80)
others = [cw.WrappedCauchy(0, rho) for rho in rhos]
plt.plot(rhos, [cw.kl_divergence(p, q) for q in others], label=r"KL$(p \,\|\, q)$")
plt.plot(rhos, [cw.kl_divergence(q, p) for q in others], label=r"KL$(q \,\|\, p)$")
plt.gca().set(xlabel=r"$\rho$", ylabel="nats", ylim=(0, 3))
plt.legend()
show(
    r"The two directions for $\kappa = 10$ and $\Delta = 0$. The best $\rho$ differs, and the least "
    "divergence is larger when the heavy-tailed distribution is the truth."
)

# %% [markdown]
# ## Exercises

# %% [markdown] tags=["exercise"]
# Minimise $\mathrm{KL}(q \,\|\, p)$ over $\kappa$ by hand. Check the answer with the maximum
# likelihood projection of $q$.

# %% tags=["solution"]
from scipy.special import i0, i1

kappa = cw.fit(cw.WrappedCauchy(0, 0.6), cw.VonMises, "mle").params["kappa"]
i1(kappa) / i0(kappa)

# %% [markdown] tags=["solution"]
# The derivative vanishes where $I_1/I_0 = \rho$: the projection matches the first moment.

# %% [markdown] tags=["exercise"]
# Derive the divergence from the wrapped Cauchy to the uniform distribution, and check it.

# %% tags=["solution"]
cw.kl_divergence(cw.WrappedCauchy(0, 0.6), cw.Uniform()), -np.log(1 - 0.6**2)

# %% [markdown] tags=["solution"]
# Set $\kappa = 0$ in the second formula.
