"""The tables that put our results beside the published ones."""
from collections.abc import Callable

import numpy as np

from markdown_blocks import number, table
from measured_run import PUBLISHED, SAMPLES, Array, Row, at_core, at_sample, column, distinct, having
from pooled_study import Study

# The pores.crack_conductance_factor with which a clean crack follows the cubic law.
SMOOTH_WALLS = 3.7

# In the table's order. A variant that is not listed goes last, under its folder's name.
VARIANTS = {
    "inertia-1m-s": "real inertia, 1 m/s",
    "inertia-3m-s": "real inertia, 3 m/s",
    "constant-friction": "platen friction stays 0.2 in slip",
    "soft-platens": "platens a tenth as stiff",
    "coarse-surface": "surface spacing 30 µm, not 22.5",
    "small-strain": "small-strain kinematics",
    "smooth-walls": f"smooth walls: `crack_conductance_factor` {SMOOTH_WALLS}"}


def mean_and_deviation(values: Array, digits: int = 1) -> str:
    if not len(values):
        return ""
    return number(values.mean(), digits, values.std(ddof=1) if len(values) > 1 else np.nan)


def inventory(study: Study) -> str:
    rows = study.rows
    counts = ", ".join(f"{len(having(rows, diameter_mm=size))} at {size:g} mm" for size in study.sizes)
    return (f"These results come from **{len(rows)} runs** of mldpm {', '.join(distinct(rows, 'version'))}: "
            f"{counts}.\nIn all of them the kinetic energy at the peak is at most "
            f"{100 * column(rows, 'kinetic_energy_ratio').max():.1f} % of the elastic energy,\n"
            f"and the energy balance closes to {100 * column(rows, 'energy_error').max():.2g} %.")


def side_by_side(study: Study) -> str:
    lines = []
    for label, name, ours in zip(("friction angle, °", "cohesion, MPa"), ("friction_angle", "cohesion"),
                                 study.mohr_coulomb()):
        known = PUBLISHED.properties[name]
        lines.append([label, number(ours), number(known["paper"], 0), number(ours / known["paper"], 2),
                      number(known["experiment"], 0, known["experiment_uncertainty"])])
    for confinement in study.confinements:
        peaks = column(study.rows_at(confinement), "peak_stress_MPa")
        paper = PUBLISHED.peak(confinement)
        lines.append([f"peak at {confinement:g} MPa, MPa", mean_and_deviation(peaks), number(paper, 0),
                      number(peaks.mean() / paper, 2), number(PUBLISHED.peak(confinement, "experiment"), 0)])
    if rows := study.rows_at(14.5):
        for sample in SAMPLES:
            apertures = column(rows, f"aperture_at_{sample}um_um")
            paper = PUBLISHED.properties[f"aperture_at_{sample}um_and_14.5MPa"]["paper"]
            lines.append([f"aperture at {sample} µm and 14.5 MPa, µm", mean_and_deviation(apertures),
                          number(paper, 0), number(apertures.mean() / paper, 2), ""])
    return table(["quantity", "mldpm", "paper", "mldpm / paper", "experiments"], lines)


def papers_table(study: Study) -> str:
    lines = []
    for sample in SAMPLES:
        for confinement in study.confinements:
            (ours, error), paper = study.core(confinement, sample), PUBLISHED.predicted(confinement, sample)
            lines.append([str(sample), f"{confinement:g}", number(paper), number(ours, 2, error),
                          number(ours / paper, 2), number(SMOOTH_WALLS * ours / paper, 2),
                          number(SMOOTH_WALLS * smallest(study, confinement, sample) / paper, 2)])
    return table(["u, µm", "σ′c, MPa", "paper, mD", "mldpm, mD", "mldpm / paper", "with smooth walls",
                  f"and only D = {study.sizes[0]:g} mm"], lines)


def smallest(study: Study, confinement: float, sample: int) -> float:
    """The core's permeability from the smallest specimens alone."""
    rows = having(study.rows_at(confinement), diameter_mm=study.sizes[0])
    return float(at_core(rows, at_sample(sample)).mean()) if rows else np.nan


def sensitivity(rows: list[Row]) -> str:
    """Each variant against the default runs of the same seeds. Bold exceeds twice the seeds' scatter."""
    default = having(rows, variant="default")
    if not default:
        raise ValueError("the variants have no default runs; run variants.sh without a name")

    def measure(sample: int) -> Callable[[list[Row]], Array]:
        return lambda runs: at_core(runs, at_sample(sample)) if sample else column(runs, "peak_stress_MPa")

    def change(ratio: float) -> str:
        return f"{round(100 * (ratio - 1)):+d} %".replace("-", "−") if np.isfinite(ratio) else ""

    names = [name for name in dict.fromkeys([*VARIANTS, *distinct(rows, "variant")])
             if name != "default" and having(rows, variant=name)]
    columns = [["", "default: mean, MPa or mD", "its seeds' standard deviation",
                *(VARIANTS.get(name, name) for name in names), "*the paper*"],
               ["runs", str(len(default)), "", *(str(len(having(rows, variant=name))) for name in names), ""]]
    for sample in (0, *SAMPLES):
        values = measure(sample)
        for confinement in distinct(default, "effective_confinement_MPa"):
            base = having(default, effective_confinement_MPa=confinement)
            mean = values(base).mean()
            scatter = values(base).std(ddof=1) / mean if len(base) > 1 else np.nan
            cells = [f"{f'K at {sample} µm' if sample else 'peak'}, {confinement:g} MPa", f"{mean:#.3g}",
                     f"{100 * scatter:.0f} %" if len(base) > 1 else ""]
            for name in names:
                varied = having(rows, variant=name, effective_confinement_MPa=confinement)
                pairs = [values([run, other]) for other in base for run in having(varied, seed=other["seed"])]
                ratio = np.divide(*np.mean(pairs, axis=0)) if pairs else np.nan
                cells.append(f"**{change(ratio)}**" if abs(ratio - 1) > 2 * scatter else change(ratio))
            paper = PUBLISHED.predicted(confinement, sample) if sample else PUBLISHED.peak(confinement)
            columns.append([*cells, change(paper / mean)])
    headings, *lines = [list(line) for line in zip(*columns)]
    return table(headings, lines)
