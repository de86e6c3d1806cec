"""Telling when a user's own family has changed, although its name and its design have not."""

import contextlib
import itertools
import warnings
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from circwass._data.angles import Array
from circwass._models.distribution import Distribution
from circwass._models.family import Family
from circwass._models.range import Range
from circwass._system.files import digest


def definition_of(trial: Any) -> str:
    """Identify the ranges and densities of the user's own classes in a trial, or return "".

    This goes by what they compute, so it survives a new comment, Python or machine.
    """
    with warnings.catch_warnings(action="ignore"):  # a probe may well overflow
        found = [_behaviour(part) for part in _parts(trial) if _is_users(part)]
    return digest(repr(found)) if found else ""


def _parts(value: Any) -> Iterator[Any]:
    if is_dataclass(value):
        yield value
        for field in () if isinstance(value, type) else fields(value):
            yield from _parts(getattr(value, field.name))


def _is_users(part: Any) -> bool:
    return not part.__module__.startswith("circwass.")


def _behaviour(part: Any) -> list[str]:
    if isinstance(part, Distribution):
        return [_density(part)]
    if not (isinstance(part, type) and issubclass(part, Family)):
        return []
    found = [f"{name} {allowed}" for name, allowed in part.ranges.items()]
    for shapes in itertools.product(*map(_spread_over, part.ranges.values())):
        with contextlib.suppress(ArithmeticError, ValueError):
            found.append(_density(part(mu=0.4, **dict(zip(part.ranges, shapes, strict=True)))))
    return found


def _spread_over(allowed: Range) -> Array:
    """Return four values: across a bounded range, or over four decades of an unbounded one."""
    shares, length = np.array([0.07, 0.41, 0.73, 0.97]), allowed.high - allowed.low
    return allowed.low + (length * shares if np.isfinite(length) else 10 ** (4 * shares - 1))


def _density(model: Distribution) -> str:
    """Six digits show any real change, and are the same on every machine."""
    return " ".join(f"{value:.6g}" for value in model.pdf(np.arange(0.3, 6, 0.8)))
