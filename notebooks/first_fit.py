# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A first fit
#
# Ants in an arena walk towards a black target, but not all of them. Which way do they head, and how
# tightly? We answer with three estimators on four classic data sets, and see when they disagree.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import circwass as cw
from circwass.lessons import dataset, quote, show, start, table

start()

# %% [markdown]
# ## One data set, one fit
#
# A `Sample` holds angles with their unit. `fit` takes the data, a family and a method. The von
# Mises family has a mean direction $\mu$ and a concentration $\kappa$, which is about one over the
# variance.

# %%
ants = dataset("ants")
print(cw.fit(ants, cw.VonMises, method="w1"))

# %% [markdown]
# The last line is the least average distance that an ant's heading must be moved to turn the data
# into a von Mises distribution. `"w2"` minimises the root mean square of those moves instead, and
# `"mle"` maximises the likelihood.
#
# ## Four data sets
#
# All four are loaded from the package pycircstat2, which names these sources.
#
# - **Ants**: headings of 100 ants, from Jander (1957); set B7 in Fisher (1993).
# - **Turtles**: headings of 76 turtles after treatment, from Stephens (1969); set B3.
# - **Sea stars**: headings of 22 displaced sea stars, from Pabst and Vicentini (1978) by way of
#   Upton and Fingleton (1989); set B11.
# - **Wind**: 310 wind directions at Col de la Roa in the Italian Alps, from Agostinelli (2007).

# %%
samples = {name: dataset(name) for name in ("ants", "turtles", "sea stars", "wind")}
methods = ["mle", "w1", "w2"]
fits = {
    name: [cw.fit(x, cw.VonMises, m) for m in methods] for name, x in samples.items()
}

# %% tags=["hide-input"]
figure, axes = plt.subplots(2, 2, figsize=(6.4, 6.6), subplot_kw={"polar": True})
for ax, (name, sample) in zip(axes.flat, samples.items(), strict=True):
    cw.plotting.plot_circle(
        sample, fits[name], face="compass", title=name, legend=False, ax=ax
    )
figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=3)
show("Histograms and von Mises fits. Height above the circle is density.")

# %%
kappas = pd.DataFrame(
    {k: [f.params["kappa"] for f in row] for k, row in fits.items()}, methods
)
table(kappas)

# %% [markdown]
# ## Where $W_1$ helps
#
# One sea star went almost the opposite way. Leave it out and see which estimate of $\kappa$ moves
# least.

# %%
stars = samples["sea stars"].angles
stray = np.abs(cw.angular_difference(stars, 0)).argmax()
without = [
    cw.fit(np.delete(stars, stray), cw.VonMises, m).params["kappa"] for m in methods
]
table(pd.DataFrame({"all": kappas["sea stars"], "without the stray": without}).T)

# %% tags=["remove-cell"]
loss = 1 - kappas["sea stars"] / without
quote(**{f"loss_{method}": f"{loss[method]:.0%}" for method in methods})

# %% [markdown]
# That one animal lowers the MLE by {glue:text}`loss_mle` and the $W_2$ estimate by
# {glue:text}`loss_w2`. It lowers the $W_1$ estimate by {glue:text}`loss_w1`: less, but not nothing.
#
# ## Where it does not
#
# For the ants the three estimates nearly agree, and all three miss the sharp peak. The turtles have
# a second group heading the opposite way, which no single peak can describe. A different estimator
# cannot repair a wrong family. Here is the $W_1$ distance, in degrees, from each data set to the
# best member of each family.

# %%
families = [cw.VonMises, cw.WrappedCauchy, cw.SineSkewedVonMises]
distances = {
    name: {f.__name__: np.degrees(cw.fit(x, f, "w1").objective) for f in families}
    for name, x in samples.items()
}
table(pd.DataFrame(distances))

# %% tags=["remove-cell"]
quote(
    ants_vm=f"{distances['ants']['VonMises']:.1f}",
    ants_wc=f"{distances['ants']['WrappedCauchy']:.1f}",
)

# %% [markdown]
# For the ants, the heavy-tailed wrapped Cauchy cuts the distance from {glue:text}`ants_vm` to
# {glue:text}`ants_wc` degrees. Changing the family did far more than changing the method.
# {doc}`Inference on real data <inference>` tests whether such distances are larger than chance.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# Draw the ants with the $W_1$ fits of the von Mises and the wrapped Cauchy.

# %% tags=["solution"]
cw.plotting.plot_circle(
    ants, [cw.fit(ants, f, "w1").distribution for f in families[:2]]
)
show("The wrapped Cauchy follows both the peak and the scattered ants.")

# %% [markdown] tags=["exercise"]
# The turtles seem to follow an *axis*, in either direction. Fit them with a period of 180 degrees.

# %% tags=["solution"]
degrees = np.degrees(samples["turtles"].angles)
print(cw.fit(cw.Sample(degrees, unit=180), cw.VonMises, "w1"))

# %% [markdown] tags=["solution"]
# The two groups now coincide. The concentration refers to the doubled angles.
