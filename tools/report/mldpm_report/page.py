"""Puts the page together: the answer, the figures, the checks, the cases and the commands."""
import base64
from itertools import groupby
from pathlib import Path

from . import checks, provenance
from .answer import answer
from .canvas import Picture
from .chapters import CHECKS, PREDICTION, title
from .laboratory import Laboratory
from .markup import Markup, join, tag, unbroken
from .prediction import prediction_tables
from .results import Results

POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
PARTS = ["Results", "Figures", "Checks", "Case", "Commands"]


def gallery(pictures: list[Picture]) -> Markup:
    """Neighbours that would repeat a caption show it once."""
    figures = []
    for caption, group in groupby(pictures, key=lambda picture: picture.caption):
        for index, picture in enumerate(group):
            source = "data:image/svg+xml;base64," + base64.b64encode(picture.files["svg"]).decode()
            figures += [tag("figure", tag("img", src=source, alt=caption),
                            tag("figcaption", "" if index else unbroken(caption), tag("code", picture.name)),
                            id=picture.name), "\n"]
    return tag("div", *figures, class_="gallery")


def lead(results: Results, laboratory: Laboratory, pictures: list[Picture]) -> str:
    """The core's curve against slip, beside its tables. Nothing if no study was fitted past the peak."""
    tables = [table for study in results.studies for table in prediction_tables(study, laboratory)]
    if not pictures and not tables:
        return ""
    return tag("div", gallery(pictures) if pictures else "", tag("div", *tables), id="prediction")


def page(results: Results, laboratory: Laboratory, drawn: dict[str, list[Picture]], version: str) -> str:
    tables = join([lead(results, laboratory, drawn[PREDICTION]), *answer(results, laboratory)])
    warned, doubted = checks.warnings(results, laboratory), checks.doubts(results)
    parts: list[list[str]] = [
        [checks.alert(warned, doubted), tables],
        [join([tag("h3", name), gallery(pictures)]) for name, pictures in drawn.items()
         if pictures and name not in (PREDICTION, CHECKS)],
        [*checks.checks(results, warned, doubted), gallery(drawn[CHECKS])],
        list(provenance.cases(results)),
        list(provenance.commands(results, laboratory)),
    ]
    count = len(results.runs)
    heading = f"{title(', '.join(results.by_kind()))}: {count} run{'s' * (count > 1)}"
    measured = ", ".join(table.file for table in laboratory.tables)
    compared = f" Laboratory points are from {measured}." if measured else ""
    head = tag("head", tag("meta", charset="utf-8"),
               tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
               tag("meta", **{"http-equiv": "Content-Security-Policy", "content": POLICY}),
               tag("title", heading),
               tag("style", Markup(Path(__file__).with_name("page.css").read_text(encoding="utf-8"))))
    body = tag("body",
               tag("header", tag("h1", heading),
                   tag("p", f"Written by mldpm {version}. σ′c is the effective confinement.{compared}",
                       class_="caption"),
                   tag("nav", *(tag("a", name, href=f"#{name.lower()}") for name in PARTS))),
               tag("main", *(tag("section", tag("h2", name), *content, "\n", id=name.lower())
                             for name, content in zip(PARTS, parts))))
    return f"<!DOCTYPE html>\n{tag('html', head, body, lang='en')}\n"
