"""Which chapters a build runs, with which parameters, and the pages that it writes from them."""

from dataclasses import dataclass, field
from pathlib import Path

from circwass._book import editions
from circwass._book.chapter import Chapter, Parameters, chapter_names, interpret
from circwass._book.execute import execute_all
from circwass._book.folder import rescue_own_work, tell, write_generated
from circwass._book.inputs import inputs_of


@dataclass(frozen=True)
class Request:
    """The options of one build. `settings` are parameters, as typed, for the chapters in `only`."""

    profile: str = "stored"
    jobs: int = -1
    scheduler: str | None = None
    only: list[str] = field(default_factory=list)
    settings: dict[str, str] = field(default_factory=dict)
    draft: bool = False


def update_pages(folder: Path, request: Request) -> None:
    """Run the chapters that are due, and write every chapter's page into book/chapters."""
    names = chapter_names(folder)
    if unknown := sorted(set(request.only) - set(names)):
        raise ValueError(f"there is no chapter {unknown[0]!r}: choose from {', '.join(names)}")
    if request.settings and not request.only:
        raise ValueError("--set needs --only, to name the chapter that it is for")
    rescue_own_work(folder)

    chapters = [Chapter(folder, name) for name in names]
    plan = {chapter: _parameters(chapter, request) for chapter in chapters}
    unrun = [c for c in chapters if not c.last_run and c.name not in request.only]
    if request.only and unrun and not request.draft:
        tell(f"{len(unrun)} other chapters have never run, so they run too; --draft skips them")
    # A chapter that recomputes its tables takes every core, and others may read those tables.
    computing = [c for c in chapters if plan[c].get("profile", "stored") != "stored"]
    reading = [c for c in chapters if c not in computing]
    for group in [*([chapter] for chapter in computing), reading]:
        if due := {c: plan[c] for c in group if _is_due(c, plan[c], request)}:
            execute_all(due, {"jobs": request.jobs, "scheduler": request.scheduler})
    write_generated(folder, "book/chapters", {c.name: editions.web_page(c) for c in chapters})


def _parameters(chapter: Chapter, request: Request) -> Parameters:
    """Return those parameters that can change the chapter's results."""
    chosen = not request.only or chapter.name in request.only
    profile = request.profile if chosen else "stored"
    parameters = {"profile": profile} if "profile" in chapter.defaults else {}
    for name, text in request.settings.items() if chosen else ():
        if name not in chapter.defaults:
            known = ", ".join(chapter.defaults) or "none"
            raise ValueError(f"{chapter.script} has no parameter {name!r}: it has {known}")
        parameters[name] = interpret(name, text, chapter.defaults[name])
    return parameters


def _is_due(chapter: Chapter, parameters: Parameters, request: Request) -> bool:
    if request.only and not request.draft:
        return chapter.name in request.only or not chapter.last_run
    if request.draft and chapter.name not in request.only:
        return False
    is_stale = chapter.last_run.get("inputs") != inputs_of(chapter, parameters)
    return is_stale or (parameters.get("profile") == "paper" and not request.draft)
