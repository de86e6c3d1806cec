"""Fitting data that resemble those of an earlier fit, as every draw of a bootstrap does.

A refit needs no scan: it descends from the earlier minima, with the Hessians learnt there. Nor
does it need eight digits. Its distance from the earlier fit is about a standard error, and a
hundredth of that is lost among the other draws.
"""

import math
from dataclasses import replace

from circwass._data.atoms import Atoms
from circwass._solvers.descent import Descent, Minimum
from circwass._solvers.search import Search

# A descent stops when its next step promises this share of what it has gained. On a parabola,
# a twentieth of the way is then left, and the last step, taken unchecked, covers most of that.
_SHARE_OF_GAIN = 0.0025
# The accuracy at which it stops in any case, as when the data are the same again.
_ACCURACY = 1e-6


def refit(search: Search, atoms: Atoms, minima: list[Minimum]) -> Minimum:
    """Fit data like those that gave `minima`. If no descent ends well, search from scratch."""
    space, descent = search.space, search.descent(atoms, _ACCURACY)
    found: list[Minimum] = []
    for start in minima:
        if not space.is_point_mass(start.point):
            cutoff = min((m.value for m in found), default=math.inf)
            found.append(_descend(descent, start, cutoff))
    if found := sorted((m for m in found if m.value < math.inf), key=lambda m: m.value):
        best = search.criterion.screen(found, atoms, space)[0]
        if best.converged and not space.is_flat(best.point) and not space.is_point_mass(best.point):
            return best
    return search.run(atoms)[0]


def _descend(descent: Descent, start: Minimum, cutoff: float) -> Minimum:
    """Run a descent whose tolerance grows with what it has gained since its `first` point."""

    def tolerance(value: float) -> float:
        # A gain that dwarfs the value shows a start that was far off, and not noisy data.
        gain = min(first.value - value, abs(value))
        return max(descent.tolerance(value), _SHARE_OF_GAIN * gain)

    steps = replace(descent, tolerance=tolerance).steps(start.point, start.hessian, cutoff)
    first = next(steps)
    return [first, *steps][-1]
