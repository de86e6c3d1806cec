"""A book of two small chapters, for the tests of the builder."""

import sys

from circwass._book.folder import prepare

TOC = """\
format: jb-book
root: book/chapters/tiny
chapters:
  - file: book/chapters/other
  - file: book/bibliography
"""
TINY = """\
# %% [markdown]
# # Tiny
#
# The answer is {glue:text}`answer`, says {cite:t}`otani`.

# %% tags=["parameters"]
profile = "stored"
size = 20
file = None
missing = []  # such as missing=[999]

# %% tags=["setup"]
import warnings

import circwass as cw
from circwass.experiments import Accuracy, Experiment, Run

# %%
trial = Accuracy(cw.VonMises(0, 1), cw.VonMises, ["mle"], size)
result = Run(profile, jobs=1)(Experiment("tiny", {1: trial}, 30))
if file:
    warnings.warn(f"{open(file).read()} lacks {missing}", cw.CircwassWarning)

# %% tags=["remove-cell"]
from circwass.lessons import quote

assert size == 20
quote(answer=2 * size)

# %% [markdown]
# $$ a = b $$ (first)
#
# :::{prf:theorem} Small
# :label: small
# By {eq}`first` and {eq}`second` of {doc}`other`, each {term}`grain` moves.
# :::
#
# So {prf:ref}`small` holds; see {ref}`there`.

# %% [markdown] tags=["exercise"]
# Add.

# %% tags=["solution"]
1 + 1
"""
OTHER = """\
# %% [markdown]
# # The other
#
# (there)=
# ## Far away
#
# It is {glue:text}`tiny.ipynb::answer:` there.
#
# $$ c = d $$ (second)
#
# ```{glossary}
# grain
#   A unit of sand.
# ```

# %%
print("one")
"""
WORKFLOW = {"GITHUB_REPOSITORY": "someone/rings", "GITHUB_SERVER_URL": "https://github.com"}


def new_book(folder):
    prepare(folder)
    for name, text in {"tiny": TINY, "other": OTHER}.items():
        (folder / f"notebooks/{name}.py").write_text(text)
    (folder / "book/bibliography.md").write_text(
        "# Sources\n\nStill {glue:text}`chapters/tiny.ipynb::answer:`.\n\n```{bibliography}\n```\n"
    )
    (folder / "_toc.yml").write_text(TOC)
    return folder


def without_the_extension(folder):
    """Make the folder's settings those of the first two releases."""
    lines = (folder / "_config.yml").read_text().splitlines(keepends=True)
    (folder / "_config.yml").write_text("".join(k for k in lines if "circwass.sphinxext" not in k))


def command(folder, *options):
    return [sys.executable, "-m", "circwass", "book", folder, *options]


def page(folder, name):
    return folder / f"_build/html/book/chapters/{name}.html"


def edit(path, old, new):
    assert old in path.read_text(encoding="utf-8")
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
