"""Shared by the tests and the docstring examples."""

import matplotlib
import numpy as np
import pytest
from hypothesis import settings

import circwass

matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _names_for_examples(doctest_namespace, tmp_path):
    doctest_namespace.update(cw=circwass, np=np, tmp_path=tmp_path)
