"""The tables that put our results beside the published ones."""
from collections.abc import Callable

import numpy as np

from markdown_blocks import number, table
from measured_run import PUBLISHED, SAMPLES, Array, Row, at_core, at_sample, column, distinct, having
from pooled_study import Study

# In the table's order. A variant that is not listed goes last, under its folder's name.
VARIANTS = {
    "inertia-1m-s": "real inertia, 1 m/s",
    "inertia-3m-s": "real inertia, 3 m/s",
    "constant-friction": "platen friction stays 0.2 in slip",
    "soft-platens": "platens a tenth as stiff",
    "coarse-surface": "surface spacing 30 µm, not 22.5",
    "small-strain": "small-strain kinematics"}


def mean_and_deviation(values: Array, digits: int = 1) -> str:
    if not len(values):
        return ""
    return number(values.mean(), digits, values.std(ddof=1) if len(values) > 1 else np.nan)


def inventory(study: Study, formulas: Study) -> str:
    def counted(runs: Study) -> str:
        return (f"{len(runs.rows)} runs of mldpm {', '.join(distinct(runs.rows, 'version'))}, "
                f"at {', '.join(f'{size:g}' for size in runs.sizes)} mm")

    rows = study.rows + formulas.rows
    return (f"The defaults have {counted(study)}. The paper's formulas have {counted(formulas)}.\n"
            f"Their kinetic energy at the peak is "
            f"at most {100 * column(rows, 'kinetic_energy_ratio').max():.2f} % of the elastic energy,\n"
            f"and their energy balance closes to {100 * column(rows, 'energy_error').max():.2g} %.")


def side_by_side(study: Study, formulas: Study) -> str:
    def ours(confinement: float, name: str) -> list[str]:
        return [mean_and_deviation(column(runs.rows_at(confinement), name)) for runs in (study, formulas)]

    lines = []
    for label, name, *found in zip(("friction angle, °", "cohesion, MPa"), ("friction_angle", "cohesion"),
                                   study.mohr_coulomb(), formulas.mohr_coulomb()):
        known = PUBLISHED.properties[name]
        lines.append([label, *map(number, found), number(known["paper"], 0),
                      number(known["experiment"], 0, known["experiment_uncertainty"])])
    for confinement in study.confinements:
        lines.append([f"peak at {confinement:g} MPa, MPa", *ours(confinement, "peak_stress_MPa"),
                      *(number(PUBLISHED.peak(confinement, whose), 0) for whose in ("paper", "experiment"))])
    for sample in SAMPLES:
        lines.append([f"aperture at {sample} µm and 14.5 MPa, µm", *ours(14.5, f"aperture_at_{sample}um_um"),
                      number(PUBLISHED.properties[f"aperture_at_{sample}um_and_14.5MPa"]["paper"], 0), ""])
    return table(["", "defaults", "`paper.toml`", "paper", "experiments"], lines)


def papers_table(study: Study, formulas: Study) -> str:
    lines = []
    for sample in SAMPLES:
        for confinement in formulas.confinements:
            ours, error = formulas.core(confinement, sample)
            paper = PUBLISHED.predicted(confinement, sample)
            lines.append([str(sample), f"{confinement:g}", number(paper), number(ours, 2, error),
                          number(ours / paper, 2), number(study.core(confinement, sample)[0], 2)])
    return table(["u, µm", "σ′c, MPa", "paper, mD", "`paper.toml`, mD", "their ratio", "defaults, mD"], lines)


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
    columns = [["", "`paper.toml`, MPa or mD", "its standard deviation",
                *(VARIANTS.get(name, name) for name in names), "*the paper*"]]
    for sample in (0, SAMPLES[-1]):
        values = measure(sample)
        for confinement in distinct(default, "effective_confinement_MPa"):
            base = having(default, effective_confinement_MPa=confinement)
            mean = values(base).mean()
            scatter = values(base).std(ddof=1) / mean if len(base) > 1 else np.nan
            cells = [f"{'K' if sample else 'peak'}, {confinement:g} MPa", f"{mean:#.3g}",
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
