"""The tables that test the prediction: on larger specimens, and against the experiments."""
import numpy as np

from comparisons import mean_and_deviation
from markdown_blocks import number, table
from measured_run import PUBLISHED, SETTLED, at_core, column, having
from pooled_study import Study, power_law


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


def larger(study: Study, specimens: Study) -> str:
    """Each larger specimen beside what the study predicts for one more of its kind."""
    lines = []
    for row in specimens.rows:
        size, confinement = row["diameter_mm"], row["effective_confinement_MPa"]
        factor, exponent, _ = power_law(study.rows_at(confinement), "peak_stress_MPa")
        lines.append([f"{size:g}", f"{confinement:g}", number(factor * size**exponent),
                      number(row["peak_stress_MPa"]),
                      with_interval(*study.core_past_peak(confinement, one_specimen=True)),
                      number(at_core([row], SETTLED)[0], 2)])
    return table(["D, mm", "σ′c, MPa", "predicted peak, MPa", "run", "predicted core, mD", "run"], lines)


def calibrated(study: Study) -> str:
    """A slip's cell is empty unless all its runs have reached the measured permeability."""
    def by_size(label: str, name: str) -> list[list[str]]:
        return [[label.format(size),
                 *(mean_and_deviation(column(having(study.rows_at(confinement), diameter_mm=size), name))
                   for confinement in study.confinements)] for size in study.sizes]

    return table(["", *(f"{confinement:g} MPa" for confinement in study.confinements)], [
        ["measured peak, MPa", *(number(PUBLISHED.peak(c, "experiment")) for c in study.confinements)],
        *by_size("peak at {:g} mm", "peak_stress_MPa"),
        ["measured permeability, mD", *(f"{PUBLISHED.measured(c):g}" for c in study.confinements)],
        *by_size("slip that meets it from {:g} mm, µm", "slip_to_experiment_um")])
