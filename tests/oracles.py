"""Slow answers that share no code with the solvers.

reference_values.json was computed outside this project: CDFs and divergences by 30-digit
quadrature, distances by linear programming or quadrature of the plan, fits by multi-start
Nelder-Mead, and variance ratios by quadrature (W2) or 8,000 draws of the limit law (W1).
"""

import itertools
import json
from pathlib import Path

import mpmath
import numpy as np
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import linprog, minimize_scalar

import circwass as cw

REFERENCE = json.loads(Path(__file__).with_name("reference_values.json").read_text())
FAMILIES = [cw.VonMises, cw.WrappedCauchy, cw.SineSkewedVonMises]

angles = st.floats(0, 2 * np.pi, exclude_max=True)
angle_lists = st.lists(angles, min_size=1, max_size=8)
models = st.one_of(
    st.builds(cw.VonMises, angles, st.floats(-3, 12).map(lambda e: 10**e)),
    st.builds(cw.WrappedCauchy, angles, st.floats(-9, 0).map(lambda e: 1 - 10**e)),
    st.builds(cw.SineSkewedVonMises, angles, st.floats(0, 300), st.floats(-1, 1)),
)


@st.composite
def samples(draw):
    x = draw(angle_lists)
    return cw.Sample(x, draw(st.lists(st.floats(0.01, 9), min_size=len(x), max_size=len(x))))


def distribution(entry):
    base = getattr(cw, entry["family"])(*entry["params"])
    return cw.Contaminated(base, entry["epsilon"]) if "epsilon" in entry else base


def arc(a, b):
    return np.abs(np.angle(np.exp(1j * (np.asarray(a) - b))))


def linear_programme(a, b, p):
    """Return W_p^p from the full cost matrix."""
    n, m = a.angles.size, b.angles.size
    constraints = np.vstack([np.eye(n).repeat(m, axis=1), np.tile(np.eye(m), n)])
    costs = arc(a.angles[:, None], b.angles).ravel() ** p
    options = {"dual_feasibility_tolerance": 1e-10, "primal_feasibility_tolerance": 1e-10}
    return linprog(costs, A_eq=constraints, b_eq=[*a.weights, *b.weights], options=options).fun


def plan_quadrature(sample, model, p):
    """Return W_p by adaptive quadrature over each atom's arc."""
    ranks = sample.angles.argsort()
    x, levels = sample.angles[ranks], np.append(0, sample.weights[ranks].cumsum())
    marks = model.mu + np.pi * np.arange(-4, 5)

    def cost(alpha):
        total = 0
        for atom, (low, high) in zip(x, itertools.pairwise(model.ppf(levels + alpha)), strict=True):
            inner = [y for y in (atom, *marks) if low < y < high]
            total += quad(
                lambda y, atom=atom: abs(y - atom) ** p * model.pdf(y),
                low, high, points=inner or None, epsabs=1e-12, epsrel=1e-12,
            )[0]  # fmt: skip
        return total

    return minimize_scalar(cost, bounds=(-1, 1), options={"xatol": 1e-7}).fun ** (1 / p)


def precise_mass(model, t):
    """Return the mass between mu and mu + t, with 30 digits."""
    with mpmath.workdps(30):
        if isinstance(model, cw.WrappedCauchy):
            r = mpmath.mpf(model.rho)
            return float(mpmath.atan((1 + r) / (1 - r) * mpmath.tan(mpmath.mpf(t) / 2)) / mpmath.pi)
        kappa, lam = mpmath.mpf(model.kappa), getattr(model, "lam", 0)
        mass = mpmath.quad(
            lambda s: mpmath.exp(kappa * mpmath.cos(s)) * (1 + lam * mpmath.sin(s)),
            mpmath.linspace(0, t, 5),
        )
        return float(mass / (2 * mpmath.pi * mpmath.besseli(0, kappa)))
