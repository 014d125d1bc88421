"""Reads the HDF5 files of mldpm-post and mldpm-scale."""
import math
import tomllib
from types import MappingProxyType
from typing import Any

import h5py
import numpy as np

from .files import label, open_input
from .messages import InputError
from .results import Columns, CoreCurve, Doubt, Fit, Results, Run, Section, Study, Trait

FORMAT_VERSION = 1
PIPELINE = ["gen", "dual", "run", "post"]
WANTED = "give the files that mldpm-post or mldpm-scale write with -o"
DEFAULT_KIND = "direct-shear"
# That of a file which records none.
FIRST_PHYSICS_REVISION = 1
PREDICTION = ["effective_confinement", "runs", "predicted", "predicted_low", "predicted_high"]
# The files of release 1.0 name only their kind of test. Later files carry their traits, so this never grows.
TRAITS_IN_RELEASE_1_0 = MappingProxyType({
    "direct-shear": (Trait.STRENGTH, Trait.SHEAR_BAND, Trait.THROUGH_FLOW),
    "tension": (Trait.STRENGTH, Trait.UNIFORM_AXIAL_STRESS, Trait.THROUGH_FLOW),
    "compression": (Trait.STRENGTH, Trait.UNIFORM_AXIAL_STRESS, Trait.THROUGH_FLOW,
                    Trait.TRIAXIAL_COMPRESSION),
    "hydrostatic": (Trait.ALL_ROUND_PRESSURE, Trait.THROUGH_FLOW),
    "consolidation": (Trait.HELD_LOAD,),
    "injection": (Trait.BORE,),
})


def text(value: Any) -> str:
    return value.decode(errors="surrogateescape") if isinstance(value, bytes) else str(value)


def texts(group: h5py.Group, name: str) -> list[str]:
    values = group.attrs.get(name, [])
    return [] if isinstance(values, h5py.Empty) else [text(value) for value in np.atleast_1d(values)]


def numbers(group: h5py.Group, *required: str) -> dict[str, float]:
    found = {name: float(value) for name, value in group.attrs.items() if isinstance(value, np.number)}
    for name in required:
        if not np.isfinite(found.get(name, np.nan)):
            raise ValueError(f"{group.name} has no finite {name}")
    return found


def table(group: h5py.Group, *required: str) -> Columns:
    columns = {name: np.asarray(group[name], dtype=float) for name in [*required, *group]}
    if len({values.shape for values in columns.values()}) > 1 or any(v.ndim != 1 for v in columns.values()):
        raise ValueError(f"the columns of {group.name} differ in length")
    return columns


def numbered(root: h5py.Group, name: str) -> list[h5py.Group]:
    return [root[name][key] for key in sorted(root.get(name, []), key=int)]


def dotted(case: str) -> dict[str, Any]:
    """A case's values by the names that --set takes, as "solid.friction" and "stage.2.stress"."""
    sections = tomllib.loads(case)
    for name in [name for name, section in sections.items() if isinstance(section, list)]:
        for number, keys in enumerate(sections.pop(name), 1):
            sections[f"{name}.{number}"] = keys
    return {f"{name}.{key}": value for name, keys in sections.items() for key, value in keys.items()}


def viscosity(resolved: dict[str, Any]) -> float:
    """The fluid's viscosity in Pa s, or NaN if the case has none."""
    number, _, unit = str(resolved.get("fluid.viscosity", "nan Pa s")).partition(" ")
    if unit != "Pa s":
        raise ValueError("its resolved case does not give fluid.viscosity in Pa s")
    return float(number)


def check_texts(root: h5py.Group) -> None:
    """Raises ValueError if the cases and commands do not match the file's checksum.

    That is the 64-bit FNV-1a hash of libs/stages/hash.h, over each text's bytes and then its length.
    """
    state = 0xcbf29ce484222325
    for item in [text(root.attrs["case"]), text(root.attrs["resolved_case"]), *texts(root, "commands")]:
        content = item.encode(errors="surrogateescape")
        for value in [*content, len(content)]:
            state = (state ^ value) * 0x100000001b3 % 2**64
    if "text_checksum" in root.attrs and text(root.attrs["text_checksum"]) != f"{state:016x}":
        raise ValueError("its case or commands do not match the attribute text_checksum")


def read_section(group: h5py.Group) -> Section:
    upright_axis = "y" if "y" in group else "z"
    x, z = (np.asarray(group[name], dtype=float) for name in ["x", upright_axis])
    fields = {name: np.asarray(group[name], dtype=float)
              for name in ["crack_opening", "pressure"] if name in group}
    if any(values.shape != (len(z), len(x)) or not values.size for values in fields.values()):
        raise ValueError(f"the fields of {group.name} do not fit its axes")
    return Section(numbers(group, "time", "displacement"), x, z, fields, upright_axis)


def read_traits(run_summary: h5py.Group, kind: str) -> frozenset[str]:
    if "traits" in run_summary.attrs:
        return frozenset(texts(run_summary, "traits"))
    return frozenset(TRAITS_IN_RELEASE_1_0.get(kind, ()))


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
    curves["strain"] = curves["displacement"] / summary["height"]
    curves["compaction"] = -curves["axial_strain"] - 2 * curves["lateral_strain"]
    resolved_text = text(root.attrs["resolved_case"])
    resolved = dotted(resolved_text)
    kind = str(resolved.get("test.kind", DEFAULT_KIND))
    checks = numbers(root["run/summary"])
    samples = table(root["samples"], "displacement")
    return Run(file=file, kind=kind, traits=read_traits(root["run/summary"], kind),
               case=dotted(text(root.attrs["case"])), resolved=resolved,
               resolved_text=resolved_text, commands=texts(root, "commands"),
               version=text(root.attrs["software_version"]), summary=summary,
               instruction_set="".join(texts(root["run/summary"], "instruction_set")),
               physics_revision=int(checks.get("physics_revision", FIRST_PHYSICS_REVISION)),
               checks=checks, viscosity=viscosity(resolved), curves=curves,
               samples=samples, stages=read_stages(root),
               doubts=read_doubts(root, samples, curves["displacement"][-1]),
               sections=[read_section(group) for group in numbered(root, "sections")],
               warnings=list(dict.fromkeys(texts(root["run/summary"], "warnings")
                                           + texts(root["summary"], "warnings"))))


def add_run(results: Results, run: Run) -> Run:
    """A run that comes both on its own and inside a study counts once."""
    for known in results.runs:
        if known.resolved == run.resolved and np.array_equal(known.curves["stress"], run.curves["stress"]):
            return known
    results.runs.append(run)
    return run


def read_fits(root: h5py.Group, fits_name: str, points_name: str, *required: str) -> list[Fit]:
    """The rows of a table of fits, each with its points. A file without such points has no such fits."""
    if points_name not in root or not len(root[points_name]):
        return []
    columns = table(root[fits_name], *PREDICTION, *required)
    fits = []
    for row in range(len(columns["predicted"])):
        points = table(root[f"{points_name}/{row}"], "radius", "permeability")
        fits.append(Fit({name: float(values[row]) for name, values in columns.items()},
                        points["radius"], points["permeability"]))
    return fits


def read_core_curves(root: h5py.Group) -> list[CoreCurve]:
    """One curve for each confinement, without the slips at which nothing is predicted."""
    if "core_curve" not in root or not len(root["core_curve"]):
        return []
    columns = table(root["core_curve"], *PREDICTION, "slip")
    confinement, predicted = columns["effective_confinement"], columns["predicted"]
    usable = np.isfinite(confinement + columns["slip"] + predicted) & (predicted > 0)
    curves = [CoreCurve(float(level), *(columns[name][usable & (confinement == level)]
                                        for name in ["slip", "predicted", "predicted_low", "predicted_high"]))
              for level in np.unique(confinement[usable])]
    if any((np.diff(curve.slip) <= 0).any() for curve in curves):
        raise ValueError("the slips of its core_curve are not in order")
    return curves


def add_study(results: Results, root: h5py.Group, file: str) -> None:
    check_texts(root)
    runs = [add_run(results, read_run(group, text(group.attrs["file"]))) for group in numbered(root, "runs")]
    if not runs:
        raise ValueError("it holds no run")
    study = Study(file=file, summary=numbers(root["summary"], "predict_radius", "matrix_permeability"),
                  fits=read_fits(root, "fits", "points", "displacement", "slope", "slope_error", "r_squared"),
                  fits_past_peak=read_fits(root, "fits_past_peak", "points_past_peak", "slip"),
                  core_curves=read_core_curves(root), runs=runs, warnings=texts(root["summary"], "warnings"),
                  command="".join(texts(root, "commands")[-1:]))
    if not any((known.runs, known.summary, known.slips) == (runs, study.summary, study.slips)
               for known in results.studies):
        results.studies.append(study)


def add_file(results: Results, root: h5py.Group, file: str) -> None:
    stage = text(root.attrs.get("stage", ""))
    if root.attrs.get("format_version", 0) > FORMAT_VERSION:
        raise InputError(f"{file} is in a newer format than this version reads; update mldpm.")
    if stage == "post":
        add_run(results, read_run(root, file))
    elif stage == "scale":
        add_study(results, root, file)
    elif stage in PIPELINE:
        missing = " | ".join(f"mldpm-{name}" for name in PIPELINE[PIPELINE.index(stage) + 1:])
        raise InputError(f"{file} comes from mldpm-{stage}; run {missing} -o FILE on it first.")
    else:
        raise InputError(f"{file} is an HDF5 file of another kind; {WANTED}.")


def read(paths: list[str]) -> Results:
    results = Results()
    for path in paths:
        with open_input(path) as stream:
            start = stream.read(4)
            if start != b"\x89HDF":
                raise InputError(f"{label(path)} is {'not an HDF5 file' if start else 'empty'}; {WANTED}.")
            try:
                with h5py.File(stream, "r") as root:
                    add_file(results, root, label(path))
            except (OSError, KeyError, ValueError, TypeError, AttributeError, RuntimeError) as error:
                cause = str(error.args[-1] if error.args else error).partition("\n")[0]
                raise InputError(f"{label(path)} is damaged or incomplete: {cause}; "
                                 "make it again.") from error
    results.runs.sort(key=lambda run: (Trait.SHEAR_BAND not in run.traits, run.kind, run.confinement,
                                       run.size, str(run.resolved.get("specimen.seed", 1)).zfill(20)))
    for number, run in enumerate(results.runs, 1):
        run.number = number
    return results
