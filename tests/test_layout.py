"""The rules that keep the module readable."""

import ast
import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import circwass as cw

ROOT = Path(__file__).parents[1]
FILES = sorted(ROOT.glob("circwass/**/*.py"))
# Methods of named tuples, and a function of the standard library.
NOT_OURS = {"_replace", "_asdict", "_fields", "_exit"}


def is_private(name):
    return name.startswith("_") and not name.startswith("__")


def test_imports_run_one_way():
    program = "from importlinter.cli import lint_imports_command as main; main(['--no-cache'])"
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "2 kept" in done.stdout


def test_no_file_uses_a_private_name_of_another():
    foreign = []
    for path in FILES:
        defined, used = set(NOT_OURS), set()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.FunctionDef):
                defined.add(node.name)
            elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                defined.add(node.id)
            elif isinstance(node, ast.Attribute):
                is_own = isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self"
                (defined if is_own else used).add(node.attr)
            elif isinstance(node, ast.ImportFrom):
                used.update(alias.name for alias in node.names)
        foreign += [f"{path.name}: {name}" for name in used - defined if is_private(name)]
    assert not foreign


@pytest.mark.parametrize("module", [cw, cw.experiments, cw.plotting])
def test_every_public_object_shows_its_source(module):
    for name in module.__all__:
        assert (
            re.search(r"^(?:def|class) (\w+)", inspect.getsource(getattr(module, name)), re.M)[1]
            == name
        )
