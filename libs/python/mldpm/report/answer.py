"""The page's first screen: the answer in a sentence, its table, the doubts about it, and one figure."""
import math
import re

from .canvas import Picture
from .document import gallery
from .envelopes import MohrCoulomb
from .fit_tables import fit_tables, interval
from .law import LIMITS, law_notes
from .markup import Markup, join, tag, unbroken
from .measurements import Laboratory
from .quantities import (APPARENT_PERMEABILITY, BREAKDOWN_PRESSURE, CLOSURE_PRESSURE, CONDUCTIVITY,
                         CONFINEMENT, DISPLACEMENT, EFFECTIVE_STRESS, FRACTURE_ENERGY, FRACTURE_LENGTH,
                         PEAK_STRESS, PERMEABILITY, PLAIN, RADIUS, SLIP, STRESS, YOUNGS_MODULUS)
from .results import Fit, Law, Method, Run, Study
from .run_tables import is_lower_bound, outcomes

MAIN_RESULTS = [BREAKDOWN_PRESSURE, CLOSURE_PRESSURE, FRACTURE_LENGTH, APPARENT_PERMEABILITY, PEAK_STRESS,
                FRACTURE_ENERGY, YOUNGS_MODULUS]
MOST_DOUBTS = 3


def sentence(before: str, value: str, after: str) -> Markup:
    return tag("p", unbroken(before), tag("strong", unbroken(value)), unbroken(after), class_="headline")


def of_law(law: Law) -> Markup:
    """At the least stress that was fitted."""
    first = {name: values[0] for name, values in law.answer.items()}
    count = int(law.numbers["specimens"])
    if law.has_interval:
        limits = CONDUCTIVITY.span(*(first[limit] for limit in LIMITS))
        certainty = f"The 95 % interval, from {count} specimens, is {limits} mD·m."
    elif count == 1:
        certainty = "One specimen gives no interval, so the scatter between specimens is unknown."
    else:
        certainty = f"These {count} specimens give no interval, since the fit needs every one of them."
    return sentence(f"After {SLIP.rounded(law.numbers['slip'])} µm of slip, the fracture's conductivity is ",
                    f"{CONDUCTIVITY.number(first[CONDUCTIVITY.name])} mD·m",
                    f" at an effective stress of {EFFECTIVE_STRESS.rounded(first['effective_stress'])} MPa. "
                    + certainty)


def of_core(study: Study, fits: list[Fit], by_slip: bool) -> Markup:
    """At the least confinement, and the largest slip or displacement there."""
    state = SLIP if by_slip else DISPLACEMENT
    fit = min(fits, key=lambda fit: (fit.numbers[CONFINEMENT.name], -fit.numbers[state.name]))
    certainty = ("One specimen gives no interval." if interval(fit) == "–"
                 else f"The 95 % interval is {interval(fit)} mD.")
    return sentence(f"After {state.rounded(fit.numbers[state.name])} µm of {state.name}, a fractured core of "
                    f"radius {RADIUS.setting(study.summary['predict_radius'])} has a permeability of ",
                    f"{PERMEABILITY.number(fit.numbers['predicted'])} mD",
                    f" at an effective stress of {CONFINEMENT.setting(fit.numbers[CONFINEMENT.name])}. "
                    + certainty)


def of_study(study: Study) -> Markup:
    if study.law:
        return of_law(study.law)
    if study.method is Method.STRENGTH and (line := MohrCoulomb.of(study)):
        return sentence("The Mohr–Coulomb line through the peaks has ",
                        f"a cohesion of {STRESS.number(line.cohesion)} MPa and a friction angle of "
                        f"{PLAIN.number(line.angle_deg)}°", ". This fit gives no interval.")
    return of_core(study, study.fits_past_peak or study.fits, by_slip=bool(study.fits_past_peak))


def of_runs(runs: list[Run]) -> Markup:
    """The main results of runs of one kind, each from its least to its greatest value."""
    found = [outcomes(run) for run in runs]
    quantities = list(dict.fromkeys(quantity for values in found for quantity in values))
    main = [quantity for quantity in MAIN_RESULTS if quantity in quantities]
    main += [quantity for quantity in quantities if quantity.name == PERMEABILITY.name][-1:]
    lines = []
    for quantity in main or quantities:
        if values := [one[quantity] for one in found if math.isfinite(one.get(quantity, math.nan))]:
            span = "≥ " * is_lower_bound(quantity, runs) + quantity.span(min(values), max(values))
            lines.append(sentence(f"{quantity.label}: ", f"{span} {quantity.unit}", ""))
    note = ("These are the ranges over the runs in the table below." if runs[1:]
            else "One run gives no interval, so the scatter between specimens is unknown.")
    return join([*lines, tag("p", note, class_="caption")])


def doubt_list(doubts: list[str]) -> str:
    """One doubt for each of the first few causes, without its advice, and a link to them all."""
    if not doubts:
        return ""
    by_cause: dict[str, str] = {}
    for text in doubts:
        problem = text.partition(".\n")[0].rstrip(".") + "."
        by_cause.setdefault(re.sub(r"[\d.]+", "", problem.rpartition(": ")[2]), problem)
    problems = list(by_cause.values())[:MOST_DOUBTS]
    more = len(doubts) - len(problems)
    return tag("div", tag("ul", *(tag("li", text) for text in problems)),
               tag("a", f"{more} more, and what to do" if more else "What to do", href="#checks"),
               class_="alert")


def layout(headline: str, doubts: list[str], pictures: list[Picture], details: list[Markup]) -> Markup:
    return tag("div", tag("div", headline, doubt_list(doubts)), gallery(pictures), tag("div", *details),
               class_="answer")


def study_answer(study: Study, laboratory: Laboratory, doubts: list[str], pictures: list[Picture]) -> Markup:
    notes = list(law_notes(study, study.law)) if study.law else []
    return layout(of_study(study), doubts, pictures, [*fit_tables(study, study.method, laboratory), *notes])


def runs_answer(runs: list[Run], doubts: list[str], pictures: list[Picture]) -> Markup:
    return layout(of_runs(runs), doubts, pictures, [])
