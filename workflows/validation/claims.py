"""A number for each claim of Li et al. (2018), at each confinement."""
from collections.abc import Callable

import numpy as np

from markdown_blocks import number, table
from measured_run import PAST_PEAK, SAMPLES, SETTLED, Row, column, distinct, having
from pooled_study import Study, power_law


def gap_before_peak(study: Study, confinement: float) -> float:
    """The largest gap between the sizes' mean curves until the first run peaks, in % of the mean peak."""
    groups = [runs for size in study.sizes if (runs := study.runs_at(confinement, size))]
    if len(groups) < 2:
        return np.nan
    last = min(run.row["peak_strain_percent"] for runs in groups for run in runs)
    strain = np.linspace(0, last, 200)
    means = [np.mean([np.interp(strain, run.strain, run.curves["stress_MPa"]) for run in runs], axis=0)
             for runs in groups]
    peak = np.mean([run.row["peak_stress_MPa"] for runs in groups for run in runs])
    return float(100 * np.ptp(means, axis=0).max() / peak)


def aperture_exponents(rows: list[Row]) -> tuple[float, float]:
    """The mean and the standard deviation of m in K ~ aperture^m, from one sample to the other."""
    def growth(name: str) -> np.ndarray:
        first, last = (column(rows, name.format(sample)) for sample in SAMPLES)
        return np.log(np.where((first > 0) & (last > 0), last / first, np.nan))

    exponents = growth("permeability_at_{}um_mD") / growth("aperture_at_{}um_um")
    exponents = exponents[np.isfinite(exponents)]
    return exponents.mean() if len(exponents) else np.nan, \
        exponents.std(ddof=1) if len(exponents) > 1 else np.nan


def size_claims(study: Study) -> str:
    def exponent(name: str) -> Callable[[float], str]:
        def cell(confinement: float) -> str:
            _, value, error = power_law(study.rows_at(confinement), name)
            return number(value, 2, error)
        return cell

    def with_aperture(confinement: float) -> str:
        mean, deviation = aperture_exponents(study.rows_at(confinement))
        return number(mean, 1, deviation)

    claims: list[tuple[str, str, str, Callable[[float], str]]] = [
        ("the curves coincide before the peak", "gap, % of the peak", "near 0",
         lambda confinement: number(gap_before_peak(study, confinement))),
        ("the peak hardly depends on size", "n of the peak", "near 0", exponent("peak_stress_MPa")),
        ("softening steepens with size", "n of its slope", "above 0", exponent("softening_MPa_per_percent")),
        ("the aperture does not depend on size", "n at 24 µm", "0", exponent("aperture_at_24um_um")),
        ("nor does the band's width", "n at 24 µm", "0", exponent("band_width_at_24um_um")),
        ("permeability is linear in 1/R", "n at 24 µm", "−1", exponent("permeability_at_24um_mD")),
        ("", f"n at {PAST_PEAK} µm past the peak", "−1", exponent(SETTLED)),
        ("it does not follow the squared aperture", "m", "not 2", with_aperture)]
    return table(["claim", "measure", "if true", *(f"{c:g} MPa" for c in study.confinements)],
                 [[*words, *map(cell, study.confinements)] for *words, cell in claims])


def confinement_claims(study: Study) -> str:
    """Only specimens that were tested at every confinement count, so that the means compare."""
    specimens = [having(study.rows, diameter_mm=size, seed=seed)
                 for size in study.sizes for seed in distinct(study.rows, "seed")]
    specimens = [rows for rows in specimens if len(rows) == len(study.confinements) > 1]
    if not specimens:
        return "No specimen was tested at every confinement."
    lines = []
    for claim, measure, name, sign in (
            ("raises ductility", "strain at the peak, %", "peak_strain_percent", 1),
            ("raises the residual stress", "stress at 24 µm, MPa", "stress_at_24um_MPa", 1),
            ("lowers the aperture", "at 24 µm, µm", "aperture_at_24um_um", -1),
            ("lowers the permeability", "at 24 µm, mD", "permeability_at_24um_mD", -1)):
        values = np.array([column(rows, name) for rows in specimens])
        agree = np.all(sign * np.diff(values) > 0, axis=1).sum()
        means = [f"{mean:.3g}" for mean in values.mean(axis=0)]
        lines.append([claim, measure, *means, f"{agree} of {len(specimens)}"])
    return table(["confinement", "mean", *(f"{c:g} MPa" for c in study.confinements), "true in specimens"],
                 lines)
