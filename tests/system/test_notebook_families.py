"""A family that a reader types into a notebook reaches every kind of worker."""

import papermill
from nbformat.v4 import new_code_cell, new_notebook

FAMILY = """\
import joblib  # before SciPy's functions, which is what used to break them
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.special import gammaln, i0e

import circwass as cw
from circwass.experiments import Accuracy, Experiment, Run

@dataclass(frozen=True)
class Own(cw.Family):
    kappa: float
    ranges = {"kappa": cw.Range(0, 100)}

    def density(self, t):
        return np.exp(self.kappa * (np.cos(t) - 1) + gammaln(1)) / (2 * np.pi * i0e(self.kappa))

def simulate(family, n_jobs):
    return cw.simulate(cw.VonMises(1, 2), family, ["mle"], 30, 12, n_jobs=n_jobs, progress=False)
"""
USES = [
    "assert joblib.Parallel(2)(joblib.delayed(lambda k: i0e(k))(k) for k in (0, 0)) == [1, 1]",
    "pd.testing.assert_frame_equal(simulate(Own, 2), simulate(Own, 1))",
    """\
with joblib.parallel_config(backend="multiprocessing"):
    pd.testing.assert_frame_equal(simulate(Own, 2), simulate(Own, 1))
""",
    """\
fitted = cw.fit(cw.VonMises(1, 2).rvs(60, 0), Own, "mle")
alone, shared = (fitted.confidence_intervals(rng=0, n_resamples=99, n_jobs=k) for k in (1, 2))
assert alone == shared
""",
    """\
from distributed import Client, LocalCluster

design = Experiment("own", {1: Accuracy(Own(1, 2), Own, ["mle"], 30)}, 20)
with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
    remote = Run("quick", scheduler=cluster.scheduler_address, folder="remote")(design)
    with Client(cluster), joblib.parallel_config(backend="dask"):
        pd.testing.assert_frame_equal(simulate(Own, 2), simulate(Own, 1))
pd.testing.assert_frame_equal(remote.table, Run("quick", 1, folder="local")(design).table)
""",
    """\
@cache
def one():
    return 1

class Cached(Own):
    def density(self, t):
        return one() * Own.density(self, t)

with pytest.raises(Exception, match="define it in a file that you import"):
    simulate(Cached, 2)
""",
]


def test_a_family_that_calls_scipy_works_on_two_cores_and_on_a_cluster(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_PREFER_ENV_PATH", "1")
    notebook = new_notebook(cells=[new_code_cell(source) for source in (FAMILY, *USES)])
    done = papermill.execute_notebook(
        notebook, None, kernel_name="python3", language="python", cwd=tmp_path, progress_bar=False
    )
    assert all(cell.execution_count for cell in done.cells)
