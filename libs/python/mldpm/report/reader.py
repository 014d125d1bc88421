"""Reads the HDF5 files of mldpm-post and mldpm-scale."""
import math
import tomllib
from typing import Any

import h5py
import numpy as np

from ..arrays import Columns
from ..files import label
from ..hdf5 import STAGES, check_texts, numbered, numbers, opened, table, text, texts
from ..messages import InputError
from ..stage_file import with_strains
from .migration import migrate
from .results import CoreCurve, Doubt, Fit, Law, Layers, Results, Run, Section, Study, Trait

WANTED = "give the files that mldpm-post or mldpm-scale write with -o"
DEFAULT_KIND = "direct-shear"
PREDICTION = ["effective_confinement", "runs", "predicted", "predicted_low", "predicted_high"]


def dotted(case: str) -> dict[str, Any]:
    """A case's values by the names that --set takes, as "solid.friction" and "stage.2.stress"."""
    sections = tomllib.loads(case)
    for name in [name for name, section in sections.items() if isinstance(section, list)]:
        for number, keys in enumerate(sections.pop(name), 1):
            sections[f"{name}.{number}"] = keys
    return {f"{name}.{key}": value for name, keys in sections.items() for key, value in keys.items()}


def read_section(group: h5py.Group) -> Section:
    upright_axis = "y" if "y" in group else "z"
    x, z = (np.asarray(group[name], dtype=float) for name in ["x", upright_axis])
    fields = {name: np.asarray(group[name], dtype=float)
              for name in ["crack_opening", "crack_slip", "pressure"] if name in group}
    if any(values.shape != (len(z), len(x)) or not values.size for values in fields.values()):
        raise ValueError(f"the fields of {group.name} do not fit its axes")
    return Section(numbers(group, "time", "displacement"), x, z, fields, upright_axis)


def read_layers(root: h5py.Group, name: str, *required: str) -> Layers | None:
    """A group of pictures of one size, with any axes. A file need not have it."""
    if name not in root:
        return None
    arrays = {member: root[name][member][()] for member in [*required, *root[name]]}
    if len({array.shape for array in arrays.values() if array.ndim == 2}) != 1:
        raise ValueError(f"the pictures of {root[name].name} differ in size")
    return Layers(numbers(root[name]), arrays)


def check_stage_numbers(columns: Columns, place: str) -> None:
    """Raises ValueError unless the column `stage`, if there is one, has whole numbers that rise from 1 on."""
    stage = columns.get("stage", np.empty(0))
    if not (np.all(stage % 1 == 0) and np.all(np.diff(stage, prepend=1) >= 0)):
        raise ValueError(f"the stages in its {place} are not numbered in order")


def read_stages(root: h5py.Group) -> Columns:
    if "stages" not in root or not len(root["stages"]):
        return {}
    stages = table(root["stages"], "stage", "time", "displacement", "stress", "effective_confinement",
                   "aperture")
    check_stage_numbers(stages, "table of stages")
    return stages


def read_doubts(root: h5py.Group, samples: Columns, last_displacement: float) -> list[Doubt]:
    """The doubts of each sample, stage and the end, less those that a sample at the end already has."""
    if "doubts" not in root:
        return []
    doubts = [Doubt(float(displacement), reason) for row, displacement in enumerate(samples["displacement"])
              for reason in texts(root["doubts"], str(row))]
    repeated = [doubt.text for doubt in doubts if doubt.displacement is not None
                and math.isclose(doubt.displacement, last_displacement, rel_tol=1e-6)]
    at_end = [Doubt(None, reason) for reason in texts(root["doubts"], "last") if reason not in repeated]
    stages = root["stages/stage"][:-1].astype(int).tolist() if "stages" in root else []
    staged = [Doubt(None, reason, stage) for stage in stages
              for reason in texts(root["doubts"], f"stage_{stage}")]
    return doubts + staged + at_end


def read_run(root: h5py.Group, file: str) -> Run:
    check_texts(root)
    summary = numbers(root["summary"], "height", "effective_confinement", "peak_stress")
    history = table(root["run/history"], "time")
    curves = history | table(root["curves"], "time", "displacement", "stress", "aperture", "inflow",
                             "outflow", "mean_pressure", "axial_strain", "lateral_strain")
    if not 0 < len(curves["time"]) == len(history["time"]):
        raise ValueError("its curves do not have the rows of its history")
    check_stage_numbers(curves, "curves")
    if min(summary["height"], summary.get("diameter", 1)) <= 0:
        raise ValueError("the specimen has no size")
    curves = with_strains(curves, summary["height"])
    resolved_text = text(root.attrs["resolved_case"])
    resolved = dotted(resolved_text)
    kind = str(resolved.get("test.kind", DEFAULT_KIND))
    given = dotted(text(root.attrs["case"]))
    # The fluid's table is in the case, so that a new run can do without its file.
    keys_to_repeat = {key: value for key, value in given.items() if key != "fluid.table"}
    samples = table(root["samples"], "displacement")
    return Run(file=file, kind=kind, traits=frozenset(texts(root["run/summary"], "traits")),
               case=given, keys_to_repeat=keys_to_repeat, resolved=resolved,
               resolved_text=resolved_text, commands=texts(root, "commands"),
               version=text(root.attrs["software_version"]), summary=summary,
               instruction_set="".join(texts(root["run/summary"], "instruction_set")),
               checks=numbers(root["run/summary"]), curves=curves,
               samples=samples, stages=read_stages(root),
               doubts=read_doubts(root, samples, curves["displacement"][-1]),
               sections=[read_section(group) for group in numbered(root, "sections")],
               plan=read_section(root["plan"]) if "plan" in root else None,
               view=read_layers(root, "view", "outline", "near_wall", "inside", "crack_opening"),
               shear_plane=read_layers(root, "shear_plane", "y", "z", "opening"),
               warnings=list(dict.fromkeys(texts(root["run/summary"], "warnings")
                                           + texts(root["summary"], "warnings"))))


def add_run(results: Results, run: Run) -> Run:
    """A run that comes both on its own and inside a study counts once."""
    run = migrate(run)
    for known in results.runs:
        if known.resolved == run.resolved and np.array_equal(known.curves["stress"], run.curves["stress"]):
            return known
    results.runs.append(run)
    return run


def read_fits(root: h5py.Group, fits_name: str, points_name: str, *required: str) -> list[Fit]:
    """The rows of a table of fits, each with its points. A file without such points has no such fits.

    Those at the ends of stages are left out, since the figures of the size law compare first loadings.
    """
    if points_name not in root or not len(root[points_name]):
        return []
    columns = table(root[fits_name], *PREDICTION, *required)
    fits = []
    for row in np.flatnonzero(np.isnan(columns.get("stage", np.full_like(columns["predicted"], np.nan)))):
        points = table(root[f"{points_name}/{row}"], "radius", "permeability")
        fits.append(Fit({name: float(values[row]) for name, values in columns.items()},
                        points["radius"], points["permeability"]))
    return fits


def read_core_curves(root: h5py.Group, fits: list[Fit]) -> list[CoreCurve]:
    """One curve for each confinement, without the slips at which nothing is predicted.

    The file samples a curve at even slips. The `fits` are added to those, since a straight line between two
    samples misses a fit wherever the curve bends, or steps because a run ends.
    """
    if "core_curve" not in root or not len(root["core_curve"]):
        return []
    columns = table(root["core_curve"], *PREDICTION, "slip")
    names = ["slip", "predicted", "predicted_low", "predicted_high"]
    confinement, predicted = columns["effective_confinement"], columns["predicted"]
    usable = np.isfinite(confinement + columns["slip"] + predicted) & (predicted > 0)
    curves = []
    for level in np.unique(confinement[usable]):
        sampled = np.column_stack([columns[name][usable & (confinement == level)] for name in names])
        if (np.diff(sampled[:, 0]) <= 0).any():
            raise ValueError("the slips of its core_curve are not in order")
        rows = np.vstack([*([fit.numbers[name] for name in names] for fit in fits
                            if fit.numbers["effective_confinement"] == level), sampled])
        _, distinct = np.unique(rows[:, 0], return_index=True)
        curves.append(CoreCurve(float(level), *rows[distinct].T))
    return curves


def read_law(root: h5py.Group) -> Law | None:
    if "fracture_law" not in root:
        return None
    group, state = root["fracture_law"], ["slip", "effective_stress", "transmissivity"]
    law = Law(numbers(group, "initial_aperture", "aperture_per_slip", "misfit", "slip", "specimens",
                      "form_fits"),
              table(group["points"], *state, "first_loading"),
              *(table(group[name], *state, "transmissivity_low", "transmissivity_high", "hydraulic_aperture",
                      "core_permeability") for name in ["answer", "against_slip", "against_stress"]))
    if not all(len(values["slip"]) for values in [law.answer, law.against_slip, law.against_stress]):
        raise ValueError("its fracture_law has an empty table")
    return law


def add_study(results: Results, root: h5py.Group, file: str) -> None:
    check_texts(root)
    runs = [add_run(results, read_run(group, text(group.attrs["file"]))) for group in numbered(root, "runs")]
    if not runs:
        raise ValueError("it holds no run")
    past_peak = read_fits(root, "fits_past_peak", "points_past_peak", "slip")
    study = Study(file=file, summary=numbers(root["summary"], "predict_radius", "matrix_permeability"),
                  fits=read_fits(root, "fits", "points", "displacement", "slope", "slope_error", "r_squared"),
                  fits_past_peak=past_peak, core_curves=read_core_curves(root, past_peak), law=read_law(root),
                  runs=runs, warnings=texts(root["summary"], "warnings"),
                  command="".join(texts(root, "commands")[-1:]))
    if not any((known.runs, known.summary, known.slips, known.answer_slip)
               == (runs, study.summary, study.slips, study.answer_slip) for known in results.studies):
        results.studies.append(study)


def add_file(results: Results, root: h5py.Group, file: str) -> None:
    stage = text(root.attrs["stage"])
    if stage == "post":
        add_run(results, read_run(root, file))
    elif stage == "scale":
        add_study(results, root, file)
    else:
        missing = " | ".join(f"mldpm-{name}" for name in STAGES[STAGES.index(stage) + 1:-1])
        raise InputError(f"{file} comes from mldpm-{stage}; run {missing} -o FILE on it first.")


def read(paths: list[str]) -> Results:
    results = Results()
    for path in paths:
        with opened(path, WANTED) as root:
            add_file(results, root, label(path))
    results.runs.sort(key=lambda run: (Trait.SHEAR_BAND not in run.traits, run.kind, run.confinement,
                                       run.size, str(run.resolved.get("specimen.seed", 1)).zfill(20)))
    for number, run in enumerate(results.runs, 1):
        run.number = number
    return results
