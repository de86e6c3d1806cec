"""Runs on a Dask cluster of this machine, whose worker is a process of its own."""

import contextlib
import os
import subprocess
import sys
from dataclasses import dataclass

import pandas as pd
import pytest
from distributed import LocalCluster
from processes import eventually

import circwass as cw
from circwass._system import cluster
from circwass.experiments import Accuracy, Experiment, Run

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}


@pytest.fixture
def scheduler():
    with LocalCluster(n_workers=0, silence_logs=50, **LOOPBACK) as local:
        yield local


@contextlib.contextmanager
def worker(scheduler, folder, path=None):
    command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address]
    options = "--host 127.0.0.1 --dashboard-address 127.0.0.1:0 --nthreads 1 --no-nanny"
    variables = os.environ | {"CALLS": "0"} | ({"PYTHONPATH": str(path)} if path else {})
    process = subprocess.Popen([*command, *options.split()], cwd=folder, env=variables)
    try:
        assert eventually(lambda: scheduler.scheduler.workers)
        yield process
    finally:
        process.kill()
        process.wait()


def design(act=None):
    """Return 3 batches of 20 replications; the worker does `act` in its 41st."""

    @dataclass(frozen=True)
    class Eventful(Accuracy):
        def __call__(self, rng):
            os.environ["CALLS"] = str(calls := int(os.environ.get("CALLS", 0)) + 1)
            if calls > 40:
                act()
            return Accuracy.__call__(self, rng)

    trial = (Eventful if act else Accuracy)(cw.VonMises(1, 2), cw.VonMises, ["mle", "w2"], 20)
    return Experiment("remote", {1: trial}, 60)


def run(scheduler, folder, experiment):
    return Run("paper", scheduler=scheduler.scheduler_address, folder=folder)(experiment)


def test_one_worker_does_all_the_work_and_gives_the_same_table(scheduler, tmp_path, monkeypatch):
    local = Run("paper", 1, folder=tmp_path / "local")(design())
    monkeypatch.setattr(Accuracy, "__call__", lambda *_: pytest.fail("computed locally"))
    with worker(scheduler, tmp_path):
        remote = run(scheduler, tmp_path, design())
    pd.testing.assert_frame_equal(remote.table, local.table, check_exact=True)


@pytest.mark.parametrize(
    ("act", "cause"),
    [
        ("import time; time.sleep(1); 1 / 0", "ZeroDivisionError"),
        ("import os, time; time.sleep(1); os._exit(1)", "no workers"),
    ],
    ids=["a task raises", "all workers die"],
)
def test_a_failure_is_named_and_checkpoints_stay(scheduler, tmp_path, monkeypatch, act, cause):
    monkeypatch.setattr(cluster, "PATIENCE", 3)
    with worker(scheduler, tmp_path), pytest.raises(RuntimeError, match=cause):
        run(scheduler, tmp_path, design(lambda: exec(act)))
    assert len(list(tmp_path.glob("_build/checkpoints/*.json"))) == 2
    assert not (tmp_path / "book").exists()


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("raise ModuleNotFoundError('no circwass')", "cannot import circwass"),
        ("__version__ = '0.0.1'", r"another version of circwass \(numbered 0.0.1"),
    ],
    ids=["missing", "another version"],
)
def test_a_worker_without_this_circwass_is_refused(scheduler, tmp_path, code, cause):
    (tmp_path / "circwass.py").write_text(code)
    with worker(scheduler, tmp_path, path=tmp_path), pytest.raises(RuntimeError, match=cause):
        run(scheduler, tmp_path, design())


def test_a_scheduler_that_is_lost_or_absent_is_named(scheduler, tmp_path, monkeypatch):
    address, wait = scheduler.scheduler_address, cluster._next_finished
    monkeypatch.setattr(cluster, "PATIENCE", 3)
    monkeypatch.setattr(cluster, "_next_finished", lambda *both: scheduler.close() or wait(*both))
    for cause in ("connection to the scheduler was lost", "no Dask scheduler answers"):
        with pytest.raises((RuntimeError, ConnectionError), match=cause):
            Run("paper", scheduler=address, folder=tmp_path)(design())
