"""Puts the page together: the answer, the figures, the checks, the cases and the commands."""
from . import checks, provenance
from .answer import answer
from .canvas import Picture
from .chapters import CHECKS, PREDICTION, title
from .document import document, gallery
from .markup import join, tag
from .measurements import Laboratory
from .prediction import prediction_tables
from .results import Results

PARTS = ["Results", "Figures", "Checks", "Case", "Commands"]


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
    measured = ", ".join(laboratory.files)
    compared = f" Laboratory points are from {measured}." if measured else ""
    return document(heading, f"Written by mldpm {version}. σ′c is the effective confinement.{compared}",
                    dict(zip(PARTS, parts)))
