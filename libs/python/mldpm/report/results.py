"""What the report knows of runs and studies. Numbers are in SI units."""
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np

from ..arrays import Array, Columns

# A prescribed load that changes by less than this share of its size is held, and differs only by rounding.
ROUNDING = 1e-9


def varies(load: Array | None) -> bool:
    """Whether a column of prescribed values changes. One that the file lacks does not."""
    return load is not None and bool(np.ptp(load) > ROUNDING * np.abs(load).max())


class Trait(StrEnum):
    """What a test is like, as the attribute `traits` of mldpm-run's summary spells it."""

    STRENGTH = "strength"  # An end is moved, and the peak of its stress is a strength.
    SHEAR_BAND = "shear-band"  # The specimen is sheared along one plane.
    UNIFORM_AXIAL_STRESS = "uniform-axial-stress"  # The whole cross-section carries the axial load.
    TRIAXIAL_COMPRESSION = "triaxial-compression"  # It is pressed along its axis, under a confinement.
    UNIAXIAL_STRAIN = "uniaxial-strain"  # It is pressed inside a rigid wall.
    SPLITTING = "splitting"  # A disc is pressed along a diameter.
    BENT_BEAM = "bent-beam"  # A beam is bent on two supports.
    THROUGH_FLOW = "through-flow"  # Water passes from end to end.
    BORE = "bore"  # Fluid is pumped into a bore.
    ALL_ROUND_PRESSURE = "all-round-pressure"  # A rising pressure acts on the whole surface.
    HELD_LOAD = "held-load"  # A load is held while the pores drain.
    RESERVOIRS = "reservoirs"  # An end opens into a closed reservoir.


@dataclass
class Section:
    """The mid-plane of one frame. The fields are [z, x], and NaN outside the specimen."""

    numbers: dict[str, float]
    x: Array
    z: Array
    fields: Columns
    upright_axis: str = "z"  # what z stands for: a split disc is seen along its axis, with y upright


@dataclass
class Layers:
    """The attributes and the datasets of /view or /shear_plane."""

    numbers: dict[str, float]
    arrays: Columns


@dataclass(frozen=True)
class Doubt:
    """One reason, in mldpm-post's words, not to trust a sample."""

    displacement: float | None  # of the sample; None for the one at the end of the test
    text: str
    stage: int | None = None  # if the sample is the end of a stage before the last


@dataclass(eq=False)
class Run:
    file: str
    kind: str  # labels chapters and figure files; the traits decide what is drawn
    traits: frozenset[str]
    case: dict[str, Any]  # what the user set, by dotted key
    keys_to_repeat: dict[str, Any]  # those that a new run must be given to be the same
    resolved: dict[str, Any]
    resolved_text: str
    commands: list[str]
    version: str
    instruction_set: str  # empty if the file does not record it
    summary: dict[str, float]
    checks: dict[str, float]  # mldpm-run's summary
    curves: Columns  # mldpm-post's curves, with the other columns of mldpm-run's history
    samples: Columns
    stages: Columns  # one row at the end of each stage, if the file has them
    sections: list[Section]
    view: Layers | None
    shear_plane: Layers | None
    warnings: list[str]
    doubts: list[Doubt]
    plan: Section | None = None  # across a bore at half height, in the frame in which the crack is widest
    number: int = 0  # on the page, from 1

    @property
    def confinement(self) -> float:
        """The effective confinement at the start. The stages may change it."""
        return self.summary["effective_confinement"]

    @property
    def confinement_varies(self) -> bool:
        return self.has_programme and varies(self.curves["effective_confinement"])

    @property
    def peak_confinement(self) -> float:
        """The effective confinement under which the specimen failed, with any excess pore pressure."""
        return self.summary.get("peak_confinement", self.confinement)

    @property
    def has_several_stages(self) -> bool:
        return varies(self.curves["stage"])

    @property
    def has_programme(self) -> bool:
        """Whether the case lists its own stages, even if only one."""
        return self.has_several_stages or any(key.startswith("stage.") for key in self.case)

    @property
    def size(self) -> float:
        return self.summary.get("diameter", self.summary["height"])

    def at_peak(self, column: str) -> float:
        """A curve's value in the row of the peak. A later stage may bear more, by friction."""
        row = np.abs(self.curves["stress"] - self.summary["peak_stress"]).argmin()
        return float(self.curves[column][row])

    def at_stage_end(self, column: str, stage: float) -> float:
        """A value in the table of stages, or NaN if that has none."""
        if column not in self.stages:
            return np.nan
        return float(next(iter(self.stages[column][self.stages["stage"] == stage]), np.nan))

    def stage_rows(self) -> dict[int, slice]:
        """The rows of the curves in each stage. A stage starts at the last row of the one before it."""
        numbers, starts, counts = np.unique(self.curves["stage"], return_index=True, return_counts=True)
        return {int(number): slice(max(start - 1, 0), start + count)
                for number, start, count in zip(numbers, starts, counts)}


def all_have(runs: list[Run], trait: Trait) -> bool:
    return all(trait in run.traits for run in runs)


@dataclass
class Fit:
    """The size law at one confinement, and at one displacement or one slip past the peak."""

    numbers: dict[str, float]
    radius: Array
    permeability: Array


@dataclass
class CoreCurve:
    """The predicted core's permeability against the slip past the peak, at one confinement."""

    confinement: float
    slip: Array  # rising
    predicted: Array  # above 0
    low: Array  # the limits of the 95 % interval; NaN where there is none
    high: Array


@dataclass
class Law:
    """The group /fracture_law: its attributes, and its tables under their own names."""

    numbers: dict[str, float]
    points: Columns
    answer: Columns
    against_slip: Columns
    against_stress: Columns

    @property
    def has_interval(self) -> bool:
        return bool(np.isfinite(self.answer["transmissivity_low"]).all())


class Method(StrEnum):
    """A study's kinds of fit, by their titles. The first that it has is its answer."""

    LAW = "The fracture's law"
    PAST_PEAK = "The core at equal slip past the peak"
    DISPLACEMENT = "The core at equal displacement, as in Li et al. (2018)"
    STRENGTH = "Strength envelopes"


@dataclass(eq=False)
class Study:
    file: str
    summary: dict[str, float]
    fits: list[Fit]  # at equal displacement
    fits_past_peak: list[Fit]
    core_curves: list[CoreCurve]
    runs: list[Run]
    warnings: list[str]
    command: str
    law: Law | None = None

    @property
    def method(self) -> Method | None:
        """The fit that is the answer, if there is any."""
        having = [self.law, self.fits_past_peak, self.fits, "cohesion" in self.summary]
        return next((Method(title) for title, has in zip(Method, having) if has), None)

    @property
    def is_triaxial(self) -> bool:
        return all_have(self.runs, Trait.TRIAXIAL_COMPRESSION)

    @property
    def confinements(self) -> list[float]:
        """Those that have a fit or a curve, in order. A confinement's place here is its colour."""
        return sorted({*(fit.numbers["effective_confinement"] for fit in self.fits + self.fits_past_peak),
                       *(curve.confinement for curve in self.core_curves)})

    @property
    def answer_slip(self) -> float | None:
        return self.law.numbers["slip"] if self.law else None

    @property
    def slips(self) -> list[float]:
        """The slips past the peak that have a fit, in order."""
        return sorted({fit.numbers["slip"] for fit in self.fits_past_peak})


@dataclass
class Results:
    runs: list[Run] = field(default_factory=list)
    studies: list[Study] = field(default_factory=list)

    def by_kind(self) -> dict[str, list[Run]]:
        kinds: dict[str, list[Run]] = {}
        for run in self.runs:
            # Inside a rigid wall, compression has no figure in common with the triaxial test.
            label = Trait.UNIAXIAL_STRAIN.value if Trait.UNIAXIAL_STRAIN in run.traits else run.kind
            kinds.setdefault(label, []).append(run)
        return kinds
