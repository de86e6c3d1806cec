import subprocess
import sys

import joblib
import numpy as np
import psutil
import pytest
from processes import all_end, posix_only

from circwass._system.workers import map_batches


def draw(generators):
    return [rng.random() for rng in generators]


def test_the_answer_does_not_depend_on_the_workers(capsys):
    def mapped(*options):
        streams = np.random.default_rng(0).spawn(7)
        return map_batches(draw, [streams[:3], streams[3:4], streams[4:]], *options)

    alone = mapped()
    assert sum(alone, []) == draw(np.random.default_rng(0).spawn(7))  # noqa: RUF017
    assert not capsys.readouterr().err
    assert mapped(2, "refits") == alone
    assert "7/7" in capsys.readouterr().err


@pytest.mark.parametrize("backend", ["loky", "multiprocessing", "threading", "sequential"])
def test_every_backend_of_joblib_gives_the_same_answer(backend):
    with joblib.parallel_config(backend=backend):
        assert map_batches(sum, [[1, 2], [3], [4, 5]], 2) == [3, 3, 9]


@pytest.mark.parametrize("n_jobs", [0, 1.5, "all"])
def test_a_bad_number_of_workers_is_refused(n_jobs):
    with pytest.raises(ValueError, match="n_jobs must be"):
        map_batches(len, [[1]], n_jobs)


@posix_only
def test_workers_start_only_on_request_and_end_with_their_parent():
    program = (
        "import sys, time; from circwass._system.workers import map_batches\n"
        "map_batches(len, ['a', 'b']); print('joblib' in sys.modules)\n"
        "map_batches(len, ['a', 'b'], 2); sys.stdout.flush(); time.sleep(60)"
    )
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as parent:
        imported = parent.stdout.readline()
        while len(workers := psutil.Process(parent.pid).children()) < 3:  # and joblib's tracker
            assert parent.poll() is None
        parent.kill()
    assert imported.strip() == b"False"
    assert all_end(workers)
