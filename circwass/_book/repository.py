"""Where readers get the code: the repository whose workflow builds the site, or else a clone."""

import os

from circwass._system.sources import WORKBOOK


def repository_url() -> str | None:
    """Return the address that GitHub Actions gives to a workflow."""
    name = os.environ.get("GITHUB_REPOSITORY")
    return f"{os.environ.get('GITHUB_SERVER_URL', 'https://github.com')}/{name}" if name else None


def source_url(path: str) -> str | None:
    url = repository_url()
    return url and f"{url}/blob/{os.environ.get('GITHUB_REF_NAME', 'HEAD')}/{path}"


def page_url(page: str, base: str) -> str | None:
    """Return a page's address under the book's `baseurl`, or else where GitHub Pages puts it."""
    owner, _, name = os.environ.get("GITHUB_REPOSITORY", "").partition("/")
    if name and not base:
        host = f"{owner.lower()}.github.io"
        base = f"https://{host}/{'' if name.lower() == host else name}"
    return f"{base.rstrip('/')}/{page}.html" if base else None


def binder_url(notebook: str) -> str | None:
    name, path = os.environ.get("GITHUB_REPOSITORY"), f"lab/tree/{WORKBOOK}/{notebook}.ipynb"
    return name and f"https://mybinder.org/v2/gh/{name}/HEAD?urlpath={path}"


def install_commands() -> str:
    """Return the shell commands that install circwass for the book."""
    if url := repository_url():
        return f'python -m pip install "circwass[book] @ git+{url}"'
    return '# in your clone of circwass\npython -m pip install ".[book]"'
