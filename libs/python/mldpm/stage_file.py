"""Any stage's file as plain Python values and arrays, for notebooks. All numbers are in SI units."""
import os
import tomllib
from collections.abc import Sequence
from typing import Any

import h5py
import numpy as np

from . import hdf5
from .arrays import Array, Columns
from .fracture_law import FractureLaw
from .messages import InputError
from .tessellation import facet_corners
from .units import to_si

CURE = "give a file that one of the mldpm tools wrote"
# The tables that a summary holds as lists of rows, as --json does.
SUMMARY_TABLES = ["samples", "stages", "fits", "fits_past_peak", "peaks"]
SAMPLED = ["displacement", "force", "stress", "aperture", "time", "joint_slip", "joint_dilation",
           "joint_shear_stress", "joint_normal_stress", "joint_hydraulic_aperture"]
# A test without a pressure drop has these only at its samples and at the ends of its stages.
OF_FLOW = ["permeability", "apparent_permeability", "transmissivity", "hydraulic_aperture"]
CURVES = {"run": "history", "post": "curves", "scale": "core_curve"}
FRAMES = {"run": "frames", "post": "sections"}


def attributes(group: h5py.Group) -> dict[str, Any]:
    return {name: value.item() if isinstance(value, np.number)
            else hdf5.text(value) if isinstance(value, (str, bytes)) else hdf5.texts(group, name)
            for name, value in group.attrs.items()}


def in_si(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: in_si(item) for name, item in value.items()}
    return [in_si(item) for item in value] if isinstance(value, list) else to_si(value)


def with_strains(curves: Columns, height: float) -> Columns:
    """Adds what a laboratory plots: the displacement over the height, and the loss of volume."""
    return curves | {"strain": curves["displacement"] / height,
                     "compaction": -curves["axial_strain"] - 2 * curves["lateral_strain"]}


def row_of(columns: Columns, row: int) -> dict[str, Any]:
    """Without the values that do not apply."""
    return {name: int(values[row]) if name in ("stage", "runs") else float(values[row])
            for name, values in columns.items() if not np.isnan(values[row])}


def read_law_summary(group: h5py.Group) -> dict[str, Any]:
    answer = hdf5.table(group["answer"])
    return attributes(group) | {"form_fits": bool(group.attrs["form_fits"]),
                                "slip_range": group["slip_range"][()].tolist(),
                                "stress_range": group["stress_range"][()].tolist(),
                                "answer": [row_of(answer, row) for row in range(len(answer["slip"]))]}


def read_summary(root: h5py.File) -> dict[str, Any]:
    summary = attributes(root["summary"]) if "summary" in root else {}
    for name in filter(root.__contains__, SUMMARY_TABLES):
        columns = hdf5.table(root[name])
        summary[name] = [row_of(columns, row) for row in range(len(next(iter(columns.values()), [])))]
    if "curves" in root:
        curves = hdf5.table(root["curves"])
        summary["last"] = row_of({name: curves[name] for name in SAMPLED + OF_FLOW if name in curves}, -1)
        for end in summary.get("stages", [])[-1:]:
            summary["last"] |= {name: end[name] for name in [*OF_FLOW, "outflow"] if name in end}
    if "doubts" in root:
        named = {**{str(place): row for place, row in enumerate(summary["samples"])},
                 "last": summary["last"],
                 **{f"stage_{row['stage']}": row for row in summary.get("stages", [])}}
        for label, row in named.items():
            row["doubts"] = hdf5.texts(root["doubts"], label)
    if "fracture_law" in root:
        summary["fracture_law"] = read_law_summary(root["fracture_law"])
    if "mesh" in root:
        radius, tets = root["mesh/radius"][()], len(root["mesh/tets"])
        summary |= {"particles": int((radius > 0).sum()), "surface_nodes": int((radius == 0).sum()),
                    "tets": tets, "facets": 12 * tets}
    if "dual" in root:
        summary |= {"flow_elements": len(root["dual/elements"]),
                    "boundary_elements": len(root["dual/boundary_tets"])}
    return summary


class Frames(Sequence[dict[str, Any]]):
    """Each frame is read when it is asked for, since a run's may not all fit in memory."""

    def __init__(self, path: str, names: list[str]) -> None:
        self._path, self._names = path, names

    def __len__(self) -> int:
        return len(self._names)

    def __getitem__(self, index: Any) -> Any:
        name = self._names[index]
        if isinstance(name, list):
            return Frames(self._path, name)
        with hdf5.opened(self._path, CURE) as root:
            return attributes(root[name]) | {field: values[()] for field, values in root[name].items()}


class StageFile:
    """What `mldpm.read` returns. It holds no file open. docs/python.md describes the members."""

    def __init__(self, path: str) -> None:
        self.path = os.path.abspath(path)
        with hdf5.opened(path, CURE) as root:
            hdf5.check_texts(root)
            self.stage = hdf5.text(root.attrs["stage"])
            self.case_text = hdf5.text(root.attrs["resolved_case"])
            self.case: dict[str, Any] = in_si(tomllib.loads(self.case_text))
            self.summary = read_summary(root)
            self.fracture_law: FractureLaw | None = None
            if law := self.summary.get("fracture_law"):
                self.fracture_law = FractureLaw(law, hdf5.table(root["fracture_law/against_slip"]))
            self.curves: Columns = {}
            if (name := CURVES.get(self.stage)) and name in root:
                self.curves = {column: values[()] for column, values in root[name].items()
                               if isinstance(values, h5py.Dataset)}
            if self.stage == "run":
                self.curves["stress"] = self.curves["force"] / self.summary["loaded_area"]
            groups = hdf5.numbered(root, FRAMES[self.stage]) if self.stage in FRAMES else []
            self.frames = Frames(self.path, [group.name for group in groups])

    def __repr__(self) -> str:
        return f"<mldpm-{self.stage} file {self.path!r}>"

    def facets(self) -> Array:
        """The undeformed facets' corners as [T, 12, 3, 3], in the order of a frame's fields."""
        with hdf5.opened(self.path, CURE) as root:
            if "mesh" not in root:
                raise InputError(f"{self.path} comes from mldpm-{self.stage}, which keeps no mesh; read the "
                                 "file of mldpm-gen, mldpm-dual or mldpm-run.")
            mesh = root["mesh"]
            radius = mesh["radius"][()]
            on_surface = mesh.attrs["surface_radius"] * (mesh["scale"][()] if "scale" in mesh else 1)
            return facet_corners(mesh["nodes"][()], np.where(radius > 0, radius, on_surface),
                                 mesh["tets"][()])
