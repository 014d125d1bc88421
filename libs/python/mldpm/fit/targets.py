"""What the laboratory measured: one target for each value or curve in its table."""
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..case import Case
from ..files import label, read_input
from ..laboratory import conventions
from ..laboratory.conventions import CONFINEMENT
from ..laboratory.headings import explanations
from ..laboratory.table_file import Request, Table
from ..messages import InputError

MODULUS, RATIO, PEAK, RESIDUAL, CURVE = ("youngs_modulus", "poissons_ratio", "peak_stress", "residual_stress",
                                         "curve")
MODULI = (MODULUS, RATIO)
# What a run must be like to give each value.
TRAITS = {MODULUS: {"uniform-axial-stress"}, RATIO: {"uniform-axial-stress"}, PEAK: {"strength", "bore"},
          RESIDUAL: {"shear-band", "triaxial-compression"}}
NEEDED = frozenset({
    "test", "use", CURVE, "sample_height", *TRAITS, CONFINEMENT, "confining_pressure", "mean_pressure"})
# The columns that the reader turns into those.
CONVERTED = {"peak_axial_stress", "peak_total_stress"}
# A curve's axes, by the first trait that its test has. Of each list, the first that its file has is taken.
AXES = {"bore": (["time"], ["bore_pressure"]),
        "held-load": (["time"], ["strain", "displacement", "mean_pressure"]),
        "all-round-pressure": (["stress"], ["compaction", "strain", "mean_pressure"]),
        "strength": (["strain", "displacement"], ["stress", "permeability", "aperture", "mean_pressure"])}
LEAST_CURVE_POINTS = 4


@dataclass(frozen=True)
class Curve:
    file: str
    x_name: str
    y_name: str
    x: Array  # rising
    y: Array

    @property
    def passes_peak(self) -> bool:
        return self.y_name == "stress" and bool(self.y[-1] < 0.8 * self.y.max())


@dataclass(frozen=True, eq=False)
class Target:
    line: int
    kind: str
    traits: frozenset[str]
    confinement: float
    quantity: str
    is_fitted: bool
    measured: float  # of a curve, its largest value
    curve: Curve | None = None
    sample_height: float | None = None  # of the laboratory's specimen, for a curve

    @property
    def is_tensile(self) -> bool:
        """Whether the specimen fails by opening, and not by shear."""
        return not self.traits & {"shear-band", "triaxial-compression", "all-round-pressure", "held-load"}

    @property
    def name(self) -> str:
        is_confined = self.confinement and self.quantity not in MODULI
        under = f" at {self.confinement / 1e6:.3g} MPa" if is_confined else ""
        quantity = {MODULUS: "Young's modulus", RATIO: "Poisson's ratio"}.get(self.quantity, self.quantity)
        return f"the {quantity.replace('_', ' ')} in {self.kind}{under}"


@dataclass
class Measured:
    file: str
    targets: list[Target] = field(default_factory=list)
    curve_files: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def first_loading(x: Array, y: Array) -> tuple[Array, Array]:
    """Without gaps, and without the loops of any unloading."""
    known = np.isfinite(x) & np.isfinite(y)
    x, y = x[known], y[known]
    further = np.r_[True, x[1:] > np.maximum.accumulate(x)[:-1]][:len(x)]
    return x[further], y[further]


def curve_in(table: Table, traits: frozenset[str], confinement: float) -> Curve:
    columns = dict(table.columns)
    if (stress := conventions.differential_stress(table, confinement)) is not None:
        columns.setdefault("stress", stress)
    across, up = next(axes for trait, axes in AXES.items() if trait in traits)
    if "uniform-axial-stress" not in traits and across[0] == "strain":
        across = across[::-1]  # an axial gauge on a sheared specimen or a disc does not follow the platen
    x_name, y_name = (next((name for name in names if name in columns), "") for names in (across, up))
    if not (x_name and y_name):
        raise InputError(
            f"{table.file} lacks a column for this kind of test.\n  Give it "
            f"{' or '.join(up)} against {' or '.join(across)}, or say which they are with --column.")
    values = columns[y_name]
    x, y = first_loading(columns[x_name],
                         np.where(values > 0, values, np.nan) if y_name == "permeability" else values)
    if (x > 0).sum() < LEAST_CURVE_POINTS or not y.max() > 0:
        raise InputError(
            f"{table.file} has under {LEAST_CURVE_POINTS} rows in which the {x_name} rises, or no "
            f"{y_name} above 0.\n  Give the whole curve, or leave its cell empty.")
    return Curve(table.file, x_name, y_name, x, y)


def check_value(quantity: str, value: float, kind: str, traits: frozenset[str]) -> None:
    words = quantity.replace("_", " ")
    if not TRAITS[quantity] & traits:
        raise InputError(f"a {kind} test gives no {words}.\n  Leave the cell empty.")
    if not {RATIO: 0 <= value < 0.5, RESIDUAL: value >= 0}.get(quantity, value > 0):
        raise InputError(f"the {words} cannot be {value if quantity == RATIO else f'{value / 1e6:g} MPa'}.\n"
                         "  Correct it, or leave the cell empty.")


class Reader:
    def __init__(self, path: str, options: list[str], case: Case) -> None:
        self.case, self.explained = case, explanations(options)
        self.folder = os.path.dirname(path) if os.path.isfile(path) else ""
        self.kinds: dict[str, Case] = {}
        content = read_input(path)
        # With curves in other files, a --column that gives a number is for those that need it.
        try:
            self.table = self.parse(content, label(path), alone=False)
        except InputError:
            self.table = self.parse(content, label(path), alone=True)
        if not any(self.table.words.get(CURVE, [])):
            self.table = self.parse(content, label(path), alone=True)
        self.tables = [self.table]

    def parse(self, content: bytes, file: str, alone: bool, needed: frozenset[str] = NEEDED) -> Table:
        return conventions.read(content, file, Request(self.explained, alone, needed),
                                self.case.number("pores.biot_coefficient"))

    def test_of(self, word: str) -> Case:
        if not word and not self.case["test.kind"].set:
            raise InputError(
                'the row names no test.\n  Add a column "test", with words such as compression and '
                "brazilian, or set test.kind in the case.")
        if word not in self.kinds:
            self.kinds[word] = Case().changed({"test.kind": word or self.case.kind})
        return self.kinds[word]

    def read_curve(self, name: str, traits: frozenset[str], confinement: float) -> Curve:
        path = os.path.join(self.folder or ".", name)
        path = path if os.path.exists(path) else path.replace("\\", "/")
        self.tables.append(self.parse(read_input(path), os.path.normpath(path), False, frozenset()))
        return curve_in(self.tables[-1], traits, confinement)

    def targets(self, row: int) -> Iterator[Target]:
        """Raises InputError without the place."""
        words = {name: cells[row] for name, cells in self.table.words.items()}
        values = {
            name: float(cells[row]) for name, cells in self.table.columns.items() if np.isfinite(cells[row])}
        test, use = self.test_of(words.get("test", "")), words.get("use", "").lower() or "fit"
        if use not in ("fit", "check"):
            raise InputError(f'the use is "{words["use"]}".\n  Give fit or check, or leave the cell empty.')
        confinement, traits = values.get(CONFINEMENT, 0), frozenset(test.traits)
        if confinement < 0 or (confinement and not test[f"test.{CONFINEMENT}"].applies):
            raise InputError(
                f"a {test.kind} test cannot have an effective confinement of {confinement / 1e6:g} "
                "MPa.\n  Correct it, or leave the cell empty.")
        if values.get(RESIDUAL, 0) > values.get(PEAK, math.inf):
            raise InputError("the residual stress is above the peak.\n  Correct it, or leave the cell empty.")
        about = self.table.lines[row], test.kind, traits, confinement
        for quantity in filter(values.__contains__, TRAITS):
            check_value(quantity, values[quantity], test.kind, traits)
            yield Target(*about, quantity, use == "fit", values[quantity])
        if words.get(CURVE):
            curve = self.read_curve(words[CURVE], traits, confinement)
            yield Target(*about, CURVE, use == "fit", float(curve.y.max()), curve,
                         values.get("sample_height"))


def read(path: str, options: list[str], case: Case) -> Measured:
    reader = Reader(path, options, case)
    table = reader.table
    measured = Measured(table.file)
    for row, line in enumerate(table.lines):
        try:
            found = list(reader.targets(row))
        except InputError as error:
            raise InputError(f"{table.file}:{line}: {error}") from error
        if not found:
            table.warnings.append(f"{table.file}:{line}: the row has nothing to fit or to check.")
        measured.targets += found
    conventions.check_options_used(options, reader.tables)
    if not any(target.is_fitted for target in measured.targets):
        raise InputError(
            f"{table.file} has nothing to fit.\n  Give a row a peak stress, a residual stress, a "
            "Young's modulus, a Poisson's ratio or a curve, and a use other than check.")
    table.warnings += [f"{table.file}: the {name.replace('_', ' ')} is not used."
                       for name in table.columns if name not in NEEDED | CONVERTED]
    # A logger writes many columns that nobody needs.
    measured.warnings = table.warnings + [text for curve in reader.tables[1:] for text in curve.warnings
                                          if "not used" not in text]
    measured.curve_files = [curve.file for curve in reader.tables[1:]]
    return measured
