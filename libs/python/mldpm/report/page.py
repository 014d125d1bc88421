"""Puts the page together: the answer and the main figures, and then everything else, folded away."""
from collections.abc import Iterator

from . import checks, provenance
from .answer import runs_answer, study_answer
from .canvas import Picture
from .chapters import Chapter, Role
from .document import document, gallery
from .fit_tables import fit_tables
from .markup import Markup, folded, join, tag
from .measurements import Laboratory
from .results import Results
from .run_tables import run_tables
from .series import title

# The page opens at most this many figures, and of one chapter at most this many besides the answer's.
MOST_OPEN, MOST_OPEN_OF_CHAPTER = 8, 3

Drawn = dict[Chapter, list[Picture]]


def take(drawn: Drawn, chapter: Chapter, count: int) -> list[Picture]:
    """Removes the chapter's first pictures and returns them, so that each is shown once."""
    taken, drawn[chapter] = drawn[chapter][:count], drawn[chapter][count:]
    return taken


def answers(results: Results, laboratory: Laboratory, drawn: Drawn) -> Iterator[Markup]:
    """The first study's answer, or else that of the first kind of test. The others follow it."""
    studies = [(chapter, chapter.study) for chapter in drawn if chapter.role is Role.ANSWER and chapter.study]
    for place, (chapter, study) in enumerate(studies):
        answer = study_answer(study, laboratory, checks.about_study(study), take(drawn, chapter, 1))
        if place:
            yield folded(f"The answer of {study.file}", answer)
        else:
            yield tag("div", tag("h3", study.file) if studies[1:] else "", answer, id="answer")
    if studies:
        yield folded("The results of the runs", *run_tables(results))
        return
    runs = next(iter(results.by_kind().values()))
    main = [chapter for chapter in drawn if chapter.role is Role.MAIN and drawn[chapter]]
    first = take(drawn, main[0], 1) if main else []
    yield tag("div", runs_answer(runs, checks.about_runs(runs), first), id="answer")
    yield from run_tables(results)


def figures(drawn: Drawn) -> Iterator[Markup]:
    shown: list[Picture] = []
    for chapter in drawn:
        if chapter.role in (Role.ANSWER, Role.MAIN):
            shown += take(drawn, chapter, min(MOST_OPEN_OF_CHAPTER, MOST_OPEN - 1 - len(shown)))
    yield gallery(shown)
    for chapter, pictures in drawn.items():
        if pictures and chapter.role in (Role.ANSWER, Role.MAIN, Role.LESSER):
            yield folded(f"{chapter.title}, {len(pictures)} more", gallery(pictures))


def comparisons(laboratory: Laboratory, drawn: Drawn) -> Iterator[Markup]:
    for chapter, pictures in drawn.items():
        if chapter.role is Role.COMPARISON and chapter.study and chapter.method:
            if (tables := list(fit_tables(chapter.study, chapter.method, laboratory))) or pictures:
                yield join([tag("h3", chapter.title), *tables, gallery(pictures)])


def page(results: Results, laboratory: Laboratory, drawn: Drawn, version: str) -> str:
    drawn = dict(drawn)
    parts: dict[str, list[str]] = {"Results": list(answers(results, laboratory, drawn)),
                                   "Figures": list(figures(drawn))}
    if other_fits := list(comparisons(laboratory, drawn)):
        note = "These fits treat the same runs in other ways, so their values differ from the answer's."
        parts["Comparisons"] = [tag("p", note), *other_fits]
    parts |= {"Checks": [*checks.checks(results, laboratory),
                         *(gallery(drawn[chapter]) for chapter in drawn if chapter.role is Role.CHECKS)],
              "Case": list(provenance.cases(results)),
              "Commands": list(provenance.commands(results, laboratory))}
    count = len(results.runs)
    heading = f"{title(', '.join(results.by_kind()))}: {count} run{'s' * (count > 1)}"
    measured = ", ".join(laboratory.files)
    compared = f" Laboratory points are from {measured}." if measured else ""
    return document(heading, f"Written by mldpm {version}. σ′c is the effective confinement.{compared}",
                    parts, unfolded=2)
