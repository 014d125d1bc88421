"""One direct-shear run as the validation page measures it."""
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from checkout import ROOT
from mldpm.arrays import Array
from mldpm.published import CORE_RADIUS, Published, Row
from mldpm.units import MILLIDARCY

PUBLISHED = Published(ROOT / "data")
SAMPLES = (16, 24)  # um
PAST_PEAK = 10  # um
SOFTENING_DROP = 0.2  # of the peak
# The displacements in um at which a run's curves are kept. They are closest where the small specimens peak.
GRID = np.arange(121)**2 / 200
# The permeability past the peak is the one from slip_origin on, as in mldpm-scale.
SETTLED = f"permeability_{PAST_PEAK}um_past_origin_mD"


@dataclass
class Run:
    row: Row
    curves: dict[str, Array]  # on GRID, with NaN after the run's end

    @property
    def strain(self) -> Array:
        """The paper's nominal strain u/D, in per cent."""
        return GRID / 10 / self.row["diameter_mm"]


def softening_slope(strain: Array, stress: Array) -> float:
    """The secant from the peak to where SOFTENING_DROP of it is lost for good, or else to the end."""
    peak = int(stress.argmax())
    standing = np.flatnonzero(stress > (1 - SOFTENING_DROP) * stress[peak])
    end = min(int(standing.max(initial=peak)) + 1, len(stress) - 1)
    return float((stress[peak] - stress[end]) / (strain[end] - strain[peak])) if end > peak else np.nan


def first_reached(travel: Array, values: Array, target: float) -> float:
    """The travel at which the values first rise to the target, or NaN."""
    crossings = np.flatnonzero((values[:-1] < target) & (values[1:] >= target))
    if not len(crossings):
        return np.nan
    pair = slice(crossings[0], crossings[0] + 2)
    return float(np.interp(target, values[pair], travel[pair]))


def read_run(post: h5py.Group) -> Run:
    summary, checks, samples = post["summary"].attrs, post["run/summary"].attrs, post["samples"]
    travel, stress = 1e6 * post["curves/displacement"][:], post["curves/stress"][:] / 1e6
    row: Row = {
        "diameter_mm": round(1e3 * summary["diameter"], 9),
        "seed": tomllib.loads(post.attrs["resolved_case"])["specimen"]["seed"],
        "effective_confinement_MPa": round(summary["effective_confinement"] / 1e6, 9),
        "peak_stress_MPa": summary["peak_stress"] / 1e6,
        "peak_displacement_um": 1e6 * summary["peak_displacement"],
        "peak_strain_percent": 100 * summary["peak_displacement"] / summary["diameter"]}
    row["softening_MPa_per_percent"] = softening_slope(travel / 10 / row["diameter_mm"], stress)
    for sample in SAMPLES:
        found = np.flatnonzero(np.isclose(1e6 * samples["displacement"][:], sample))
        if not len(found) or "permeability" not in samples:
            raise ValueError(f"a run has no permeability at {sample} um; use the built-in case")
        for name, unit, scale in (("stress", "MPa", 1e-6), ("aperture", "um", 1e6), ("band_width", "um", 1e6),
                                  ("permeability", "mD", 1 / MILLIDARCY)):
            value = samples[name][found[0]] if name in samples else np.nan
            row[f"{name}_at_{sample}um_{unit}"] = scale * value
    permeability = post["curves/permeability"][:] / MILLIDARCY
    row.update({name: checks.get(name, np.nan) for name in
                ("facets", "steps", "debris_cells", "kinetic_energy_ratio", "energy_error", "mass_error")})
    row.update(version=post.attrs["software_version"], commands="; ".join(post.attrs["commands"]))
    origin = row["slip_origin_um"] = 1e6 * summary["slip_origin"]
    # A run that ends at that slip may fall short of it by a rounding error.
    row[SETTLED] = np.interp(origin + PAST_PEAK - 1e-6, travel, permeability, right=np.nan)
    row["slip_to_experiment_um"] = first_reached(travel - origin, permeability * share_of_core(row),
                                                 PUBLISHED.measured(row["effective_confinement_MPa"]))
    curves = {"stress_MPa": stress, "aperture_um": 1e6 * post["curves/aperture"][:],
              "permeability_mD": permeability}
    return Run(row, {name: np.interp(GRID, travel, values, right=np.nan) for name, values in curves.items()})


def read_variants(folder: Path) -> list[Run]:
    """All the runs under FOLDER/NAME, with NAME as their variant."""
    runs = []
    for path in sorted(folder.glob("*/**/post.h5")):
        with h5py.File(path, "r") as post:
            runs.append(read_run(post))
        runs[-1].row = {"variant": path.relative_to(folder).parts[0], **runs[-1].row}
    if not runs:
        raise ValueError(f"no folder in {folder} has a post.h5; fill it with study.sh or variants.sh")
    return runs


def read_study(path: Path) -> list[Run]:
    with h5py.File(path, "r") as file:
        if file.attrs.get("stage") != "scale":
            raise ValueError(f"{path} does not come from mldpm-scale; give a study's scale.h5")
        return [read_run(post) for post in file["runs"].values()]


def column(rows: list[Row], name: str) -> Array:
    return np.array([row[name] for row in rows], dtype=float)


def distinct(rows: list[Row], name: str) -> list[Any]:
    return sorted({row[name] for row in rows})


def having(rows: list[Row], **values: Any) -> list[Row]:
    return [row for row in rows if all(row[name] == value for name, value in values.items())]


def share_of_core(row: Row) -> float:
    """Takes a run's permeability to the core's radius as 1/R. The matrix's share is negligible."""
    return float(row["diameter_mm"] / 2 / CORE_RADIUS)


def at_core(rows: list[Row], name: str) -> Array:
    return np.array([row[name] * share_of_core(row) for row in rows])


def at_sample(sample: int) -> str:
    return f"permeability_at_{sample}um_mD"
