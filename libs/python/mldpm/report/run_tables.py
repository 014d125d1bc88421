"""The tables of each run's results."""
import math
import statistics
from collections.abc import Iterator

from .curves import stress_of
from .markup import Markup, folded, table, tag
from .quantities import (APERTURE, APPARENT_PERMEABILITY, BAND_WIDTH, BORE_PRESSURE, BREAKDOWN_PRESSURE,
                         CLOSURE_PRESSURE, CONFINEMENT, DECAY_RATE, DISPLACEMENT, END_PRESSURES,
                         FRACTURE_AZIMUTH, FRACTURE_ENERGY, FRACTURE_LENGTH, HYDRAULIC_APERTURE,
                         PEAK_STRESS, PERMEABILITY, PLAIN, POISSONS_RATIO, PORE_PRESSURE, PUMP_RATE,
                         RESIDUAL_STRESS, STRESS, TIME, YOUNGS_MODULUS, Quantity)
from .results import Doubt, Results, Run, Trait, varies
from .sections import last_band_width
from .series import by_confinement, by_specimen, confinement_note, describe, title

SUMMARY = [YOUNGS_MODULUS, POISSONS_RATIO, Quantity("oedometric_modulus", "Oedometric modulus", "GPa"),
           BREAKDOWN_PRESSURE, PUMP_RATE, CLOSURE_PRESSURE, FRACTURE_AZIMUTH, FRACTURE_LENGTH,
           FRACTURE_ENERGY, DECAY_RATE, APPARENT_PERMEABILITY]
PUMP_SPEEDS = {
    True: ("fast", "So the pore pressure did little to help the crack open, and a slow pump would break the "
           "rock at a lower pressure, by up to about a fifth."),
    False: ("slow", "So the pore pressure helped the crack open, and a fast pump would need a higher "
            "pressure, by up to about a fifth.")}
MOST_SAMPLES = 3
# A table of stages starts folded if the page has more rows of stages than this.
MOST_UNFOLDED_STAGES = 12


def outcomes(run: Run) -> dict[Quantity, float]:
    found = {quantity: run.summary[quantity.name] for quantity in SUMMARY if quantity.name in run.summary}
    if Trait.STRENGTH in run.traits:
        found[PEAK_STRESS] = run.summary["peak_stress"]
        found[DISPLACEMENT.called("Peak at")] = run.summary.get("peak_displacement", float("nan"))
        if RESIDUAL_STRESS.name in run.summary:
            found[RESIDUAL_STRESS] = run.summary[RESIDUAL_STRESS.name]
        if run.peak_confinement != run.confinement:
            found[CONFINEMENT.called("σ′c at the peak")] = run.peak_confinement
        for row, displacement in list(enumerate(run.samples["displacement"]))[-MOST_SAMPLES:]:
            at = f"at {displacement / DISPLACEMENT.size:.4g} µm"
            of_crack = [APERTURE, HYDRAULIC_APERTURE] if Trait.SHEAR_BAND in run.traits else []
            for quantity in [PERMEABILITY, *of_crack]:
                if quantity.name in run.samples:
                    found[quantity.called(f"{quantity.label} {at}")] = run.samples[quantity.name][row]
    elif DECAY_RATE not in found:
        load = BORE_PRESSURE if BORE_PRESSURE.name in run.curves else STRESS
        flow = [PERMEABILITY] * (Trait.THROUGH_FLOW in run.traits and PERMEABILITY.name in run.curves)
        for quantity in [load, DISPLACEMENT, PORE_PRESSURE, *flow]:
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


def gathered(azimuths: list[float]) -> list[float]:
    """Turns each azimuth by 180° if that brings it nearer the first, so that 179° and 1° average to 180°."""
    return [azimuth - 180 * round((azimuth - azimuths[0]) / 180) for azimuth in azimuths]


def place_of(doubt: Doubt) -> str:
    """Names the sample that a doubt is about."""
    if doubt.stage is not None:
        return f"the end of stage {doubt.stage}"
    return "the end" if doubt.displacement is None else f"{doubt.displacement / DISPLACEMENT.size:.4g} µm"


def doubted_samples(runs: list[Run]) -> str:
    """Names the samples about which any of these runs has a doubt, or gives a dash."""
    doubts = sorted((doubt for run in runs for doubt in run.doubts),
                    key=lambda doubt: math.inf if doubt.displacement is None else doubt.displacement)
    return ", ".join(dict.fromkeys(map(place_of, doubts))) or "–"


def is_lower_bound(quantity: Quantity, runs: list[Run]) -> bool:
    """Whether any of the runs stopped before it reached the quantity's full value."""
    if quantity == PEAK_STRESS:
        return not all(run.summary.get("peak_passed") for run in runs)
    return quantity == FRACTURE_ENERGY and not all(run.summary.get("beam_is_broken", 1) for run in runs)


def run_table(caption: str, groups: list[tuple[str, list[Run]]]) -> Markup:
    values = {run: outcomes(run) for _, runs in groups for run in runs}
    quantities = list(dict.fromkeys(quantity for found in values.values() for quantity in found))
    rows = []
    for label, runs in groups:
        cells = {one: spread(one, [values[run][one] for run in runs if one in values[run]])
                 for one in quantities}
        if FRACTURE_AZIMUTH in cells:
            cells[FRACTURE_AZIMUTH] = spread(FRACTURE_AZIMUTH, gathered(
                [values[run][FRACTURE_AZIMUTH] for run in runs if FRACTURE_AZIMUTH in values[run]]))
        cells = {one: "≥ " * is_lower_bound(one, runs) + cell if cell != "–" else cell
                 for one, cell in cells.items()}
        rows.append([numbers(runs), label, CONFINEMENT.exact(runs[0].confinement), *cells.values(),
                     doubted_samples(runs)])
    headings = ["Run", "Specimen", "σ′c (MPa)", *(one.heading for one in quantities), "Doubts at"]
    return table(caption, headings, rows)


def stage_table(run: Run) -> Markup:
    """The state at the end of each stage, with the pressures at the two ends if the stages change them."""
    of_pulses = [DECAY_RATE, APPARENT_PERMEABILITY] * (DECAY_RATE.name in run.summary)
    columns = {quantity: run.stages[quantity.name].tolist()
               for quantity in [DISPLACEMENT, stress_of([run]), CONFINEMENT, APERTURE, PERMEABILITY,
                                HYDRAULIC_APERTURE, *of_pulses]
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


def pump_speeds(runs: list[Run]) -> Iterator[Markup]:
    """Says which runs were pumped fast against the rock's diffusion and which slowly, and what follows."""
    depths = {run: run.summary["penetration"] for run in runs if "penetration" in run.summary}
    for is_fast, (speed, meaning) in PUMP_SPEEDS.items():
        if chosen := [run for run, depth in depths.items() if (depth < 1) == is_fast]:
            ordered = sorted(depths[run] for run in chosen)
            span = " to ".join(dict.fromkeys(map(PLAIN.number, [ordered[0], ordered[-1]])))
            where = f" in run{'s' * (len(chosen) > 1)} {numbers(chosen)}" * (len(runs) > 1)
            yield tag("p", f"The pump was {speed} against the rock's diffusion{where}: by the breakdown, the "
                      f"pressure had spread {span} times the bore's radius into the rock. {meaning}")


def run_tables(results: Results) -> Iterator[Markup]:
    for kind, runs in results.by_kind().items():
        groups = [(series.description, members)
                  for level in by_confinement(runs) for series in by_specimen(runs)
                  if (members := [run for run in series.runs if run in level.runs])]
        note = confinement_note(runs)
        if any(run.has_programme and Trait.STRENGTH in run.traits and len(run.samples["displacement"])
               for run in runs):
            note += " A value at a displacement is from the first time that it was reached."
        if any(FRACTURE_AZIMUTH.name in run.summary for run in runs):
            note += " The crack's azimuth counts from x towards y, and its length is from tip to tip."
        if len(groups) == len(runs):
            yield run_table(f"{title(kind)}.{note}", groups)
        else:
            yield run_table(f"{title(kind)}: mean ± standard deviation over the seeds.{note}", groups)
            yield folded(f"Each of the {len(runs)} runs", run_table(
                "", [(label, [run]) for label, members in groups for run in members]))
        yield from pump_speeds(runs)
        yield from stage_tables(runs)
    if any(Trait.SHEAR_BAND in run.traits for run in results.runs) and not results.studies:
        yield tag("p", "For the permeability of a laboratory core and the Mohr–Coulomb line, pass these "
                  "files through mldpm-scale and give its file to mldpm-report.", class_="caption")
    triaxial = [run for run in results.runs if Trait.TRIAXIAL_COMPRESSION in run.traits]
    if len({run.peak_confinement for run in triaxial}) > 1 and not results.studies:
        yield tag("p", "For the Mohr–Coulomb and Hoek–Brown envelopes, pass the triaxial runs' files through "
                  "mldpm-scale and give its file to mldpm-report.", class_="caption")
