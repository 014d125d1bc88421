"""The tables that test the prediction: on larger specimens, and against the experiments."""
import numpy as np

from comparisons import mean_and_deviation
from markdown_blocks import number, table
from measured_run import PAST_PEAK, PUBLISHED, SETTLED, Row, at_core, at_sample, column, distinct, having
from mldpm.arrays import Array
from pooled_study import Study, power_law

# The diameters in mm and the confinements in MPa. Their predictions are listed before they have been run.
LARGER = [(3.2, 2.8), (3.2, 9.3), (3.2, 14.5), (6.4, 14.5)]
# Their variants, with grains.fine_width in um.
FINE_ZONES = {"larger": 200, "wider": 400}
# The calibrated rock's variants, by pores.crack_opening.
OPENINGS = {"facet": "the paper's opening", "volume-conserving": "conserved volume"}


def with_interval(value: float, low: float, high: float) -> str:
    return number(value, 2) + (f" ({low:.2f}–{high:.2f})" if np.isfinite(low) else "")


def core(study: Study) -> str:
    lines = []
    for confinement in study.confinements:
        rows = study.rows_at(confinement)
        sizes = [at_core(having(rows, diameter_mm=size), SETTLED) for size in study.sizes]
        lines.append([f"{confinement:g}", with_interval(*study.core_past_peak(confinement)),
                      *(mean_and_deviation(values, 2) for values in sizes)])
    return table(["σ′c, MPa", "all runs", *(f"D = {size:g} mm" for size in study.sizes)], lines)


def larger(study: Study, rows: list[Row]) -> str:
    """Under each prediction, the run with each fine zone and its ratio to the prediction."""
    zones = [f"run, fine zone of {width} µm" for width in FINE_ZONES.values()]
    columns = [["", "**peak, MPa**: predicted", *zones,
                f"**the core's K {PAST_PEAK} µm past the peak, mD**: predicted", *zones,
                "**the core's K at 24 µm, mD**: predicted", *zones]]

    def beside(found: Array, predicted: float) -> str:
        return f"{found.mean():#.3g} (× {found.mean() / predicted:#.3g})" if len(found) else ""

    for size, confinement in LARGER:
        if confinement not in study.confinements:
            continue
        runs = [having(rows, variant=variant, diameter_mm=size, effective_confinement_MPa=confinement)
                for variant in FINE_ZONES]
        factor, exponent, _ = power_law(study.rows_at(confinement), "peak_stress_MPa")
        peak = factor * size**exponent
        settled = study.core_past_peak(confinement, one_specimen=True)
        at_24um, _ = study.core(confinement, 24)
        columns.append([f"{size:g} mm, {confinement:g} MPa",
                        number(peak), *(beside(column(run, "peak_stress_MPa"), peak) for run in runs),
                        with_interval(*settled), *(beside(at_core(run, SETTLED), settled[0]) for run in runs),
                        number(at_24um, 2), *(beside(at_core(run, at_sample(24)), at_24um) for run in runs)])
    headings, *lines = [list(line) for line in zip(*columns)]
    return table(headings, lines)


def calibrated(rows: list[Row]) -> str:
    """A slip's cell is empty unless all its runs have reached the measured permeability."""
    confinements = distinct(rows, "effective_confinement_MPa")

    def line(label: str, variant: str, size: float, name: str) -> list[str]:
        alike = having(rows, variant=variant, diameter_mm=size)
        return [label, f"{size:g}", str(len(distinct(alike, "seed"))),
                *(mean_and_deviation(column(having(alike, effective_confinement_MPa=confinement), name))
                  for confinement in confinements)]

    sizes = distinct(rows, "diameter_mm")
    return table(["", "D, mm", "seeds", *(f"{confinement:g} MPa" for confinement in confinements)], [
        ["measured peak, MPa", "25.4", "", *(number(PUBLISHED.peak(c, "experiment")) for c in confinements)],
        *(line("peak, MPa", "facet", size, "peak_stress_MPa") for size in sizes),
        ["measured permeability, mD", "25.4", "", *(f"{PUBLISHED.measured(c):g}" for c in confinements)],
        *(line(f"slip that meets it with {label}, µm", variant, size, "slip_to_experiment_um")
          for variant, label in OPENINGS.items() for size in sizes)])
