"""Waiting for other processes."""

import os
import time

import psutil
import pytest

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals, or a POSIX shell")


def eventually(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (met := condition()) and time.monotonic() < deadline:
        time.sleep(0.05)
    return met


def _is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def all_end(processes):
    """Say whether these processes end by themselves, and end those that do not."""
    ended = eventually(lambda: not any(map(_is_alive, processes)), 30)
    for process in filter(_is_alive, processes):
        process.kill()
    return ended
