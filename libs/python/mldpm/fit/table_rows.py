"""Turns the rows of the laboratory's table into targets. What the table leaves out comes from the case."""
import math
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ..case import Case
from ..files import label, read_input
from ..laboratory import conventions, kinds
from ..laboratory.conventions import CONFINEMENT, INTERMEDIATE
from ..laboratory.headings import AT_PEAK, RESULTS, explanations, unit_in, unit_size, words_of
from ..laboratory.layout import Request
from ..laboratory.sheet import lines_text
from ..laboratory.table import Table
from ..messages import InputError
from .curve_files import curve_in
from .targets import CURVE, MODULI, MODULUS, PEAK, PERMEABILITY, RATIO, RESIDUAL, Cell, Curve, Target

LOAD, TOTAL = "peak_load", "confining_pressure"
# What a run must be like to give each value.
TRAITS = {MODULUS: {"uniform-axial-stress"}, RATIO: {"uniform-axial-stress"}, PEAK: {"strength", "bore"},
          RESIDUAL: {"shear-band", "triaxial-compression"}}
# These tests mean little without their confinement.
CONFINED = {"triaxial-compression", "shear-band"}
NEEDED = frozenset({"test", "use", "sample_height", CONFINEMENT, INTERMEDIATE, "confining_pressure", "dip",
                    "mean_pressure", *RESULTS, *AT_PEAK}) - {"load", LOAD}
# The tests that measure the permeability of an intact plug. A table of a loaded one has one of these columns.
FLOW_TESTS, TRAVELS = {"", kinds.HYDROSTATIC, kinds.PULSE_DECAY}, {"strain", "displacement", "slip"}
ENDS = ("inlet_pressure", "outlet_pressure")
# What a gauge may read beside the nominal confinement, in Pa.
LOGGED_NOISE = 2e5
# A heading with one of these may be that of the confinement.
PRESSURE_WORDS = re.compile("conf|press|normal")
# Only a triaxial cell has these.
TRIAXIAL_WORDS = re.compile(r"deviator|differen|principal|cell|σ ?'?[13d]|\bs[13]\b|\bq")


@dataclass
class Measured:
    file: str
    targets: list[Target] = field(default_factory=list)
    curve_files: list[str] = field(default_factory=list)
    readings: list[str] = field(default_factory=list)  # how the headings were understood
    warnings: list[str] = field(default_factory=list)


def check_value(quantity: str, value: float, kind: str, traits: frozenset[str], dip: float | None) -> None:
    words = quantity.replace("_", " ")
    if not TRAITS[quantity] & traits:
        raise InputError(f"a {kind} test gives no {words}.\n  Leave the cell empty.")
    # Only a core that is loaded along its bedding can spread by more than half of what it shortens.
    if not {RATIO: 0 <= value < (1 if dip else 0.5), RESIDUAL: value >= 0}.get(quantity, value > 0):
        raise InputError(f"the {words} cannot be {value if quantity == RATIO else f'{value / 1e6:g} MPa'}.\n"
                         "  Correct it, or leave the cell empty.")


def loaded_area(values: dict[str, float], traits: frozenset[str]) -> float:
    """Over which a row's force becomes its stress."""
    is_disc = "splitting" in traits
    if not (is_disc or traits & {"uniform-axial-stress", "shear-band"}):
        raise InputError("a force needs an area, and this kind of test has no simple one.\n  Give the "
                         "stress.")
    if "radius" not in values or (is_disc and "sample_height" not in values):
        raise InputError('a force needs an area.\n  Give the row a column "diameter (mm)"'
                         + ' and a column "thickness (mm)"' * is_disc + ", or give the stress.")
    return math.pi * values["radius"] * values["sample_height" if is_disc else "radius"]


class Files:
    """The table, and the curves' files that it names."""

    def __init__(self, path: str, options: list[str], case: Case) -> None:
        self.explained, self.biot_coefficient = explanations(options), case.number("pores.biot_coefficient")
        self.folder = os.path.dirname(path) if os.path.isfile(path) else ""
        self.of_curves: dict[str, list[Table]] = {}
        content, self.tables = read_input(path), list[Table]()
        # With curves in other files, a --column that gives a number is for those that need it.
        if any(map(str.isdecimal, self.explained)):
            try:
                self.tables = self.parse(content, label(path), False, NEEDED)
            except InputError:
                pass
        if not any(any(table.words.get(CURVE, [])) for table in self.tables):
            self.tables = self.parse(content, label(path), True, NEEDED)

    def parse(self, content: bytes, file: str, alone: bool, needed: frozenset[str]) -> list[Table]:
        return conventions.read(content, file, Request(self.explained, alone, needed), self.biot_coefficient)

    def of_curve(self, name: str) -> list[Table]:
        path = os.path.join(self.folder or ".", name)
        path = path if os.path.exists(path) else path.replace("\\", "/")
        if path not in self.of_curves:
            self.of_curves[path] = self.parse(read_input(path), os.path.normpath(path), False, frozenset())
        return self.of_curves[path]


class Tests:
    """What each kind of test is like, and the confinement that the case gives it."""

    def __init__(self, case: Case) -> None:
        self.case, self.known = case, dict[str, tuple[str, frozenset[str], float | None]]()

    def __getitem__(self, word: str) -> tuple[str, frozenset[str], float | None]:
        """The kind, its traits and its confinement, which is None if it cannot have one."""
        if word not in self.known:
            try:
                test, key = Case().changed({"test.kind": kinds.kind_of(word)}), f"test.{CONFINEMENT}"
            except InputError as error:
                raise InputError(f"{error} Remove the rows of any other test.") from error
            is_own = self.case[key].set and (self.case.kind == test.kind or not self.case["test.kind"].set)
            confinement = (self.case if is_own else test).number(key) if test[key].applies else None
            self.known[word] = test.kind, frozenset(test.traits), confinement
        return self.known[word]


class RowReader:
    """Its methods raise InputError without the place."""

    def __init__(self, table: Table, tests: Tests, files: Files) -> None:
        self.table, self.tests, self.files = table, tests, files
        self.used = {*TRAITS, CONFINEMENT, INTERMEDIATE, "confining_pressure", "dip"}
        self.used.update(["mean_pressure"] * ("confining_pressure" in table.columns))
        self.confined = set(np.array(table.tests())[np.isfinite(table.column(CONFINEMENT))].tolist())
        self.last_word = ""
        self.with_dip = set(map(kinds.kind_of, np.array(table.tests())[np.isfinite(table.column("dip"))]))
        headings = " ".join(words_of(table.headings.get(name, "")) for name in [PEAK, CONFINEMENT])
        own_kind = tests.case.kind * tests.case["test.kind"].set
        self.usual_word = kinds.test_named_in(table.headings.get(PEAK, "")) or own_kind or (
            kinds.COMPRESSION if TRIAXIAL_WORDS.search(headings) else "")
        self.is_sheared = "shear" in table.headings.get(PEAK, "").lower()
        self.pressures = [heading for heading in table.unknown if PRESSURE_WORDS.search(words_of(heading))
                          or unit_size(CONFINEMENT, unit_in(heading, CONFINEMENT))]
        self.from_case: dict[float, list[int]] = {}
        self.loaded_lines: list[int] = []  # whose permeability need not be that of the intact rock

    def word_of(self, word: str, has_only_moduli: bool) -> str:
        usual = self.usual_word
        if has_only_moduli and not (usual and TRAITS[MODULUS] & self.tests[usual][1]):
            usual = kinds.COMPRESSION
        if not word and self.is_sheared and not has_only_moduli:
            if usual and "shear-band" not in self.tests[usual][1]:
                raise InputError("the row names no test, so it could be direct-shear, by its headings, or "
                                 f"{usual}."
                                 '\n  Add a column "test".')
            usual = usual or "direct-shear"
        if not word and not usual:
            raise InputError('the row names no test.\n  Add a column "test", with words such as compression '
                             "and brazilian, or set test.kind in the case.")
        if not word and self.last_word and self.tests[self.last_word][0] != self.tests[usual][0]:
            raise InputError(f"the row names no test, so it could be {self.last_word}, as above, or "
                             f"{usual}.\n"
                             "  Fill in the cell.")
        self.last_word = word or self.last_word
        return word or usual

    def add_logged_confinement(self, values: dict[str, float], logs: list[Table]) -> None:
        """A curve's own file may give its confinement, and must then agree with the row."""
        for log in logs:
            # The log may begin while the confinement still rises.
            if len(known := log.column(CONFINEMENT)[np.isfinite(log.column(CONFINEMENT))]):
                logged = max(float(f"{np.median(known[len(known) // 2:]):.3g}"), 0)
                if abs(values.setdefault(CONFINEMENT, logged) - logged) > 0.1 * logged + LOGGED_NOISE:
                    raise InputError(f"the confinement could be the row's {values[CONFINEMENT] / 1e6:g} "
                                     "MPa, or "
                                     f"the {logged / 1e6:g} MPa in {log.label}.\n  Correct the row, or add "
                                     f'--column "{log.headings[CONFINEMENT]}=ignore".')

    def confinement_of(self, values: dict[str, float], word: str, line: int, has_only_moduli: bool) -> float:
        kind, traits, usual = self.tests[word]
        confinement = values.get(CONFINEMENT)
        if confinement is not None and (confinement < 0 or (confinement and (
                usual is None or word == kinds.UNCONFINED))):
            raise InputError(f"a test in {word} cannot have an effective confinement of "
                             f"{confinement / 1e6:g} "
                             "MPa.\n  Correct the confinement or the test.")
        if confinement is not None or usual is None or word == kinds.UNCONFINED:
            return confinement or 0.0
        if CONFINEMENT in self.table.columns and not has_only_moduli and (
                traits & CONFINED or word in self.confined):
            what = "pore pressure" if "confining_pressure" in values else "confinement"
            raise InputError(f"the {what} of this {kind} test is missing.\n  Give it, as 0 if there "
                             "was none.")
        if not has_only_moduli and (usual or traits & CONFINED):
            if self.pressures:
                raise InputError(f'the confinement could be in the column "{self.pressures[0]}", or be the '
                                 'case\'s '
                                 f'{usual / 1e6:g} MPa.\n  Add --column "{self.pressures[0]}=confining '
                                 'pressure" '
                                 f'for the first, or --column "{self.pressures[0]}=ignore" for the second.')
            if word == kinds.TRIAXIAL and not usual:
                raise InputError('the confinement of this triaxial test is missing.\n  Add a column '
                                 '"confinement (MPa)", or set test.effective_confinement in the case.')
            self.from_case.setdefault(usual, []).append(line)
        return usual

    def intermediate_of(self, values: dict[str, float], word: str, confinement: float) -> float | None:
        intermediate, is_triaxial = values.get(INTERMEDIATE), "triaxial-compression" in self.tests[word][1]
        if intermediate is None and INTERMEDIATE in self.table.columns and is_triaxial and confinement:
            raise InputError("σ2 is missing.\n  Give it, as σ3 if the test was a conventional one.")
        # A measured σ2 seldom equals σ3, even in a conventional test.
        noise = max(conventions.MATCH * confinement, 0.01 * values.get(PEAK, 0))
        if intermediate is not None and abs(intermediate - confinement) > noise:
            if intermediate < confinement or not is_triaxial:
                raise InputError(f"σ2 cannot be {intermediate / 1e6:g} MPa in this {word} test, whose σ3 is "
                                 f"{confinement / 1e6:g} MPa.\n  Correct the row.")
            return intermediate
        return None if intermediate is None else confinement

    def dip_of(self, values: dict[str, float], word: str) -> float | None:
        dip = values.get("dip")
        if dip is None and kinds.kind_of(word) in self.with_dip:
            raise InputError("the dip is missing.\n  Give it, as 0 for a core that was cut across the "
                             "bedding.")
        if dip is not None and not 0 <= dip <= 90:
            raise InputError(f"the dip cannot be {dip:g}°.\n  Give the angle between the bedding and the "
                             "specimen's ends, from 0 to 90.")
        return dip

    def curve_of(self, name: str, values: dict[str, float], traits: frozenset[str],
                 confinement: float) -> Curve:
        def area() -> float:
            self.used.add("radius")
            return loaded_area(values, traits)

        self.used.add("sample_height")
        return curve_in(self.files.of_curve(name), traits, values.get("confining_pressure", confinement),
                        area)

    def pore_pressure_of(self, values: dict[str, float]) -> float:
        """The row's own, or the mean of those at its two ends, or else the case's."""
        for names in [("mean_pressure",), ENDS]:
            if all(name in values for name in names):
                self.used.update(names)
                return sum(values[name] for name in names) / len(names)
        if any(np.isfinite(self.table.column(name)).any() for name in ["mean_pressure", *ENDS]):
            raise InputError('the pore pressure of this permeability is missing.\n  Give it in a column '
                             '"pore pressure", or give both the inlet\'s and the outlet\'s.')
        usual = sum(self.tests.case[f"test.{name}"].value or 0 for name in ENDS
                    if self.tests.case[f"test.{name}"].set) / 2
        self.table.warn(f"the permeabilities have no pore pressure, so it is taken as {usual / 1e6:g} MPa. "
                        'To give another, add a column "pore pressure (MPa)".')
        return usual

    def cell_of(self, values: dict[str, float]) -> Cell:
        """A total confinement goes before an effective one, since it holds for any Biot coefficient."""
        pore_pressure, case = self.pore_pressure_of(values), self.tests.case
        if TOTAL in values:
            cell = Cell(pore_pressure, values[TOTAL], is_total=True)
        elif CONFINEMENT in values:
            cell = Cell(pore_pressure, values[CONFINEMENT], is_total=False)
        elif CONFINEMENT in self.table.columns or self.pressures:
            heading = self.pressures[0] if self.pressures else "HEADING"
            raise InputError("the confinement of this permeability is missing.\n  Give it, as 0 if there "
                             f'was none, or name its column with --column "{heading}=confining pressure".')
        else:
            is_total = bool(case[f"test.{TOTAL}"].set)
            cell = Cell(pore_pressure, case[f"test.{TOTAL if is_total else CONFINEMENT}"].value or 0,
                        is_total)
            self.table.warn("the permeabilities have no confinement, so it is the case's "
                            f"{cell.confinement / 1e6:g} MPa.")
        if pore_pressure < 0 or cell.confinement < cell.is_total * pore_pressure:
            raise InputError(f"a jacketed plug cannot be at {cell.name}.\n  Give pressures of 0 or more, "
                             "and a total confinement that is at least the pore pressure. If it is the "
                             'effective one, head its column "effective confinement".')
        return cell

    def permeability(self, line: int, word: str, values: dict[str, float], is_fitted: bool) -> Target:
        if values[PERMEABILITY] <= 0:
            raise InputError("the permeability must be above 0.\n  Correct it, or leave the cell empty.")
        self.used.add(PERMEABILITY)
        cell, (kind, traits, _) = self.cell_of(values), self.tests[kinds.HYDROSTATIC]
        return Target(self.table.label, line, kind, traits, cell.effective(self.files.biot_coefficient), None,
                      self.dip_of(values, word), PERMEABILITY, is_fitted, values[PERMEABILITY], cell=cell)

    def targets(self, line: int, words: dict[str, str], values: dict[str, float]) -> Iterator[Target]:
        measured = [name for name in [*TRAITS, LOAD] if name in values] + [CURVE] * bool(words.get(CURVE))
        if not measured and PERMEABILITY not in values:
            return
        use = words.get("use", "").lower() or "fit"
        if use not in ("fit", "check"):
            raise InputError(f'the use is "{words["use"]}".\n  Give fit or check, or leave the cell empty.')
        if PERMEABILITY in values:
            is_loaded = set(measured) - set(MODULI) or TRAVELS & values.keys()
            if is_loaded or kinds.kind_of(words.get("test", "")) not in FLOW_TESTS:
                self.loaded_lines.append(line)
            else:
                yield self.permeability(line, words.get("test", ""), values, use == "fit")
        if not measured:
            return
        has_only_moduli = all(name in MODULI for name in measured)
        word = self.word_of(words.get("test", ""), has_only_moduli)
        if kinds.kind_of(word) == kinds.COMPRESSION and values.get(PEAK) == -values.get(CONFINEMENT,
                                                                                        math.nan) > 0:
            # Among the points of an envelope, σ1 = 0 with a negative σ3 is the tensile strength.
            word, values = kinds.TENSION, values | {CONFINEMENT: 0.0}
            values.pop(INTERMEDIATE, None)
        kind, traits, _ = self.tests[word]
        if LOAD in values and PEAK not in values:
            values[PEAK] = values[LOAD] / loaded_area(values, traits)
            self.used.update([LOAD, "radius", *["sample_height"] * ("splitting" in traits)])
        if words.get(CURVE) and "strength" in traits:
            self.add_logged_confinement(values, self.files.of_curve(words[CURVE]))
        confinement = self.confinement_of(values, word, line, has_only_moduli)
        if values.get(RESIDUAL, -math.inf) > values.get(PEAK, math.inf):
            raise InputError("the residual stress is above the peak.\n  Correct it, or leave the cell empty.")
        dip = self.dip_of(values, words.get("test", ""))
        about = (self.table.label, line, kind, traits, confinement,
                 self.intermediate_of(values, word, confinement), dip)
        for quantity in filter(values.__contains__, TRAITS):
            check_value(quantity, values[quantity], kind, traits, dip)
            yield Target(*about, quantity, use == "fit", values[quantity])
        if words.get(CURVE):
            curve = self.curve_of(words[CURVE], values, traits, confinement)
            yield Target(*about, CURVE, use == "fit", float(curve.y.max()), curve,
                         values.get("sample_height"))

    def read(self) -> list[Target]:
        table, found = self.table, list[Target]()
        stresses = {name for name in AT_PEAK.keys() & table.columns.keys()
                    if name != "load" or not RESULTS & table.columns.keys()}
        if stresses and not {PEAK, CURVE} & {*table.columns, *table.words}:
            if len(self.files.tables) > 1 and not RESULTS & table.columns.keys():
                table.warn(f'{lines_text(table.lines)} are the points of a curve, which is used only from '
                           'a file '
                           'that the column "curve" names.')
                table.lines = []
                return []
            heading = table.headings[name := min(stresses)]
            raise InputError(f'{table.label}: "{heading}" could be the points of one curve, or the peaks '
                             'of many '
                             'tests.\n  For the first, name this file in the column "curve" of another '
                             'table. '
                             f'For the second, add --column "{heading}={AT_PEAK[name]}".')
        columns = {name: values.tolist() for name, values in table.columns.items()}
        for row, line in enumerate(table.lines):
            try:
                found += self.targets(line, {name: cells[row] for name, cells in table.words.items()},
                                      {name: cells[row] for name, cells in columns.items()
                                       if not math.isnan(cells[row])})
            except InputError as error:
                raise InputError(f"{table.label}:{line}: {error}") from error
        table.readings += [f"the confinement on {lines_text(lines)} is the case's {level / 1e6:g} MPa"
                           for level, lines in self.from_case.items()]
        if self.loaded_lines:
            self.used.add(PERMEABILITY)
            table.warn(f"the permeability on {lines_text(self.loaded_lines)} is not used, since it could be "
                       "that of a loaded or broken specimen. Give an intact plug's a row of its own, with no "
                       "test.")
        if LOAD in self.used:
            table.warn(f'"{table.headings[LOAD]}" is taken as the force beyond that of any confinement, '
                       'and is '
                       "divided by the specimen's area.")
        table.warn_unused([table.headings[name] for name in table.columns if name not in self.used],
                          "no row needs that quantity")
        return found


def read(path: str, options: list[str], case: Case) -> Measured:
    files, tests, measured = Files(path, options, case), Tests(case), Measured(label(path))
    for table in files.tables:
        measured.targets += RowReader(table, tests, files).read()
    order = {table.label: place for place, table in enumerate(files.tables)}
    measured.targets.sort(key=lambda target: (order[target.table], target.line))
    idle = {(table.label, line) for table in files.tables for line in table.lines} - {
        (target.table, target.line) for target in measured.targets}
    for table in files.tables:
        if lines := [line for line in table.lines if (table.label, line) in idle]:
            table.warn(f"there is nothing to fit or to check on {lines_text(lines)}.")
    tables = files.tables + [table for tables in files.of_curves.values() for table in tables]
    conventions.check_options_used(options, tables)
    measured.warnings = list(dict.fromkeys(text for table in tables for text in table.warnings))
    if not any(target.is_fitted for target in measured.targets):
        raise InputError("\n  ".join([
            f"{measured.file} has nothing to fit.", *measured.warnings,
            "Give a row a peak stress, a residual "
            "stress, a Young's modulus, a Poisson's ratio, a permeability or a curve, and a use other than "
            "check."]))
    measured.readings = [f"{table.label}: {'; '.join(table.readings)}" for table in tables if table.readings]
    measured.curve_files = list(files.of_curves)
    return measured
