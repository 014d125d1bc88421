"""The tables that open the page."""
import math
import statistics
from collections.abc import Iterator

from .chapters import title
from .laboratory import Laboratory
from .markup import Markup, folded, table, tag
from .programme import stress_of
from .quantities import (APERTURE, BAND_WIDTH, BORE_PRESSURE, BREAKDOWN_PRESSURE, CONFINEMENT, DISPLACEMENT,
                         END_PRESSURES, PEAK_STRESS, PERMEABILITY, PORE_PRESSURE, RADIUS, STRESS, TIME,
                         Quantity)
from .results import Results, Run, Study, Trait, varies
from .sections import last_band_width
from .series import by_confinement, by_specimen, confinement_note, describe

PLAIN = Quantity("", "")
SLOPE = Quantity("slope", "B", "mD·mm", PERMEABILITY.size * RADIUS.size)
SUMMARY = [Quantity("youngs_modulus", "Young's modulus", "GPa", 1e9),
           Quantity("poissons_ratio", "Poisson's ratio"), BREAKDOWN_PRESSURE]
MOST_SAMPLES = 3
# A table of stages starts folded if the page has more rows of stages than this.
MOST_UNFOLDED_STAGES = 12


def study_tables(study: Study, laboratory: Laboratory) -> Iterator[Markup]:
    core = study.summary["predict_radius"]
    rows = []
    for fit in (fit.numbers for fit in study.fits):
        _, measured = laboratory.points("effective_confinement", "permeability", radius=core,
                                        effective_confinement=fit["effective_confinement"],
                                        displacement=fit["displacement"])
        low, high = (PERMEABILITY.number(fit[name]) for name in ["predicted_low", "predicted_high"])
        rows.append([CONFINEMENT.exact(fit["effective_confinement"]),
                     DISPLACEMENT.exact(fit["displacement"]),
                     tag("strong", PERMEABILITY.number(fit["predicted"])),
                     f"{low} to {high}" if fit["runs"] > 1 else "–",
                     spread(PERMEABILITY, measured.tolist()), SLOPE.number(fit["slope"]),
                     PLAIN.number(fit["r_squared"]), PLAIN.exact(fit["runs"])])
    if rows:
        single = any(fit.numbers["runs"] < 2 for fit in study.fits)
        yield table(f"Permeability predicted for a core of radius {RADIUS.setting(core)}, from {study.file}."
                    + " A fit through one run has no interval." * single,
                    ["σ′c (MPa)", DISPLACEMENT.heading, "Predicted (mD)", "95 % interval (mD)",
                     "Laboratory (mD)", SLOPE.heading, "R²", "Runs"], rows)
    if {"cohesion", "friction_angle_deg"} <= study.summary.keys():
        yield table("Mohr–Coulomb strength.", ["Cohesion (MPa)", "Friction angle (°)"],
                    [[STRESS.number(study.summary["cohesion"]),
                      PLAIN.number(study.summary["friction_angle_deg"])]])


def outcomes(run: Run) -> dict[Quantity, float]:
    found = {quantity: run.summary[quantity.name] for quantity in SUMMARY if quantity.name in run.summary}
    if Trait.STRENGTH in run.traits:
        found[PEAK_STRESS] = run.summary["peak_stress"]
        found[DISPLACEMENT.called("Peak at")] = run.summary.get("peak_displacement", float("nan"))
        if run.peak_confinement != run.confinement:
            found[CONFINEMENT.called("σ′c at the peak")] = run.peak_confinement
        for row, displacement in list(enumerate(run.samples["displacement"]))[-MOST_SAMPLES:]:
            at = f"at {displacement / DISPLACEMENT.size:.4g} µm"
            for quantity in [PERMEABILITY, APERTURE] if Trait.SHEAR_BAND in run.traits else [PERMEABILITY]:
                if quantity.name in run.samples:
                    found[quantity.called(f"{quantity.label} {at}")] = run.samples[quantity.name][row]
    else:
        load = BORE_PRESSURE if BORE_PRESSURE.name in run.curves else STRESS
        for quantity in [load, DISPLACEMENT, PORE_PRESSURE]:
            if run.curves[quantity.name].any():
                found[quantity.called(f"Final {quantity.label.lower()}")] = run.curves[quantity.name][-1]
    if width := last_band_width(run):
        found[BAND_WIDTH] = width
    return found


def spread(quantity: Quantity, values: list[float]) -> str:
    """The mean and standard deviation of those values that are not NaN, or the only one, or a dash."""
    values = [value for value in values if not math.isnan(value)]
    if len(values) < 2:
        return quantity.number(values[0] if values else None)
    mean = statistics.fmean(values)
    deviation = (sum((value - mean)**2 for value in values) / (len(values) - 1))**0.5
    shown = quantity.number(mean)
    digits = ".1e" if "e" in shown else f".{len(shown.partition('.')[2])}f"
    return f"{shown} ± {deviation / quantity.size:{digits}}"


def run_table(caption: str, groups: list[tuple[str, list[Run]]]) -> Markup:
    values = {run: outcomes(run) for _, runs in groups for run in runs}
    quantities = list(dict.fromkeys(quantity for found in values.values() for quantity in found))
    rows = []
    for label, runs in groups:
        cells = {one: spread(one, [values[run][one] for run in runs if one in values[run]])
                 for one in quantities}
        if PEAK_STRESS in cells and not all(run.summary.get("peak_passed") for run in runs):
            cells[PEAK_STRESS] = f"≥ {cells[PEAK_STRESS]}"
        rows.append([numbers(runs), label, CONFINEMENT.exact(runs[0].confinement), *cells.values()])
    return table(caption, ["Run", "Specimen", "σ′c (MPa)", *(one.heading for one in quantities)], rows)


def stage_table(run: Run) -> Markup:
    """The state at the end of each stage, with the pressures at the two ends if the stages change them."""
    columns = {quantity: run.stages[quantity.name].tolist()
               for quantity in [DISPLACEMENT, stress_of(run), CONFINEMENT, APERTURE, PERMEABILITY]
               if quantity.name in run.stages}
    last_rows = {stage: rows.stop - 1 for stage, rows in run.stage_rows().items()}
    for pressure in END_PRESSURES:
        if varies(run.curves.get(pressure.name)):
            columns[pressure] = [run.curves[pressure.name][last_rows[stage]] if stage in last_rows else None
                                 for stage in run.stages["stage"]]
    # Three figures would not tell the end of a short stage from the end of a long one before it.
    rows = [[PLAIN.exact(stage), f"{time:.6g}",
             *(quantity.number(values[row]) for quantity, values in columns.items())]
            for row, (stage, time) in enumerate(zip(run.stages["stage"], run.stages["time"]))]
    return table("At the end of each stage.", ["Stage", TIME.heading, *(one.heading for one in columns)],
                 rows)


def stage_tables(runs: list[Run]) -> Iterator[Markup]:
    counts = {run: len(run.stages.get("stage", [])) for run in runs if run.has_several_stages}
    for run, count in counts.items():
        if count:
            yield folded(f"{describe(run)}, {count} stage{'s' * (count > 1)}", stage_table(run),
                         shown=sum(counts.values()) <= MOST_UNFOLDED_STAGES)


def numbers(runs: list[Run]) -> str:
    listed = sorted(run.number for run in runs)
    if len(listed) > 2 and listed[-1] - listed[0] == len(listed) - 1:
        return f"{listed[0]}–{listed[-1]}"
    return ", ".join(map(str, listed))


def answer(results: Results, laboratory: Laboratory) -> Iterator[Markup]:
    for study in results.studies:
        yield from study_tables(study, laboratory)
    for kind, runs in results.by_kind().items():
        groups = [(series.description, members)
                  for level in by_confinement(runs) for series in by_specimen(runs)
                  if (members := [run for run in series.runs if run in level.runs])]
        note = confinement_note(runs)
        if any(run.has_programme and Trait.STRENGTH in run.traits and len(run.samples["displacement"])
               for run in runs):
            note += " A value at a displacement is from the first time that it was reached."
        if len(groups) == len(runs):
            yield run_table(f"{title(kind)}.{note}", groups)
        else:
            yield run_table(f"{title(kind)}: mean ± standard deviation over the seeds.{note}", groups)
            yield folded(f"Each of the {len(runs)} runs", run_table(
                "", [(label, [run]) for label, members in groups for run in members]))
        yield from stage_tables(runs)
    if any(Trait.SHEAR_BAND in run.traits for run in results.runs) and not results.studies:
        yield tag("p", "For the permeability of a laboratory core and the Mohr–Coulomb line, pass these "
                  "files through mldpm-scale and give its file to mldpm-report.", class_="caption")
