"""Letting SciPy's special functions reach a worker from a notebook.

A ufunc such as `i0e` does not record its module, so pickle takes the first module that holds it.
Once joblib is imported, that can be `__mp_main__`, an alias of the notebook, which no worker has.
"""

import copyreg
import pkgutil
import sys
from typing import Any

import numpy as np


def name_ufuncs_by_their_library() -> None:
    """Mend this for every pickler, since a reader's own `joblib.Parallel` meets it too."""
    copyreg.pickle(np.ufunc, _reduce)


def _reduce(ufunc: Any) -> Any:
    name = ufunc.__name__
    if not hasattr(ufunc, "__module__"):
        for place, module in sys.modules.copy().items():
            is_library = place not in ("__main__", "__mp_main__")
            if is_library and getattr(module, "__dict__", {}).get(name) is ufunc:
                return pkgutil.resolve_name, (f"{place}:{name}",)
    return name  # as NumPy does
