"""Keeping a chapter's text from contradicting, in silence, the results of a reader's own values."""

import re
from typing import Any

import numpy as np

from circwass._system.workers import require

# The notebook's variables, and the values that its text describes.
_chapter: dict[str, dict[str, Any]] = {"variables": {}, "described": {}}


def written_for(variables: dict[str, Any], /, **values: Any) -> None:
    """Name the values of the parameters that a chapter's text describes.

    Pass ``globals()`` first. While a variable has another value, each figure, table and report
    says so.

    Examples
    --------
    >>> from circwass.lessons import report, written_for
    >>> written_for({"kappa": 50}, kappa=5)
    >>> report({"ratio": 0.8}, digits=1)
    ratio  0.8
    You have kappa = 50. The text describes kappa = 5.
    >>> written_for({})
    """
    _chapter.update(variables=variables, described=values)


def as_written() -> bool:
    """Say whether the parameters are those of `written_for`, so that the text can be checked.

    If they are not, a build runs the chapter again with those, to get the numbers for the text.
    """
    if _changed():
        described = {"written_for": _chapter["described"]}
        require("IPython.display", "book").display({}, metadata=described, raw=True)
    return not _changed()


def reminder(code: str = "") -> str:
    """Return the sentences that name the changed values, each between two marks `code`, or ""."""

    def listed(values: dict[str, Any]) -> str:
        settings = (" ".join(f"{name} = {values[name]!r}".split()) for name in _changed())
        return ", ".join(code + re.sub(r"[`$*]", "?", setting) + code for setting in settings)

    now, then = listed(_chapter["variables"]), listed(_chapter["described"])
    return now and f"You have {now}. The text describes {then}."


def _changed() -> list[str]:
    now, then = _chapter["variables"], _chapter["described"]
    return [name for name in then if not np.array_equal(now.get(name, then[name]), then[name])]
