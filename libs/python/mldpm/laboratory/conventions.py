"""Puts a laboratory's table into the terms of the runs: positive, differential and effective stresses."""
import re
from itertools import compress

import numpy as np

from ..arrays import Array
from ..messages import InputError
from . import table_file
from .columns import AGREEMENT
from .headings import AT_PEAK, explanations
from .kinds import BRAZILIAN, COMPRESSION, TENSION, UNCONFINED, kind_of
from .layout import Request
from .table import Table

# A measured confinement or radius seldom equals the nominal one.
MATCH = 0.02
CONFINEMENT, INTERMEDIATE, PEAK = "effective_confinement", "intermediate_confinement", "peak_stress"
# With one of these, a table's rows are the points of a curve. Without, each is a test, and its stress a peak.
CURVE_AXES = {"strain", "lateral_strain", "displacement", "time", "slip", "compaction", "aperture",
              "permeability"}
# The strengths that have a test of their own, whatever else their row holds.
OWN_TESTS = {"ucs": UNCONFINED, "brazilian_strength": BRAZILIAN, "direct_tensile_strength": TENSION,
             "tensile_strength": BRAZILIAN}


def make_positive(table: Table) -> None:
    """The figures count in the direction of loading, and many machines count compression as negative."""
    def change_sign(name: str) -> None:
        values = table.columns.get(name, np.empty(0))
        if np.nanmax(values, initial=0) < -0.05 * np.nanmin(values, initial=0) and (
                (values < 0).sum() > (values > 0).sum()):
            table.columns[name] = -values
            table.warn(f"{name} is negative, so its sign is changed.")

    # Beside a positive σ1, a negative σ3 is a tension.
    if not any((table.column(name) > 0).any() for name in ["total_stress", "peak_total_stress"]):
        for name in ["confining_pressure", CONFINEMENT, INTERMEDIATE]:
            change_sign(name)
    for name in ["strain", "displacement", *AT_PEAK, *AT_PEAK.values(), *OWN_TESTS]:
        change_sign(name)


def merge(table: Table, source: str, name: str, values: Array) -> None:
    """Replaces the column `source` by what it gives for another, which the table may also have."""
    given, heading = table.column(name), table.headings.pop(source)
    if (differ := np.abs(values - given) > AGREEMENT * np.abs(given)).any():
        raise InputError(f'{table.place(differ)}: the {name.replace("_", " ")} could be '
                         f'{given[differ][0] / 1e6:.4g} MPa, by "{table.headings[name]}", or '
                         f'{values[differ][0] / 1e6:.4g} MPa, by "{heading}".\n  Correct the row, or add '
                         f'--column "{heading}=ignore" to take the first.')
    del table.columns[source]
    table.columns[name] = np.where(np.isnan(given), values, given)
    table.headings.setdefault(name, heading)


def add_effective_confinement(table: Table, biot_coefficient: float) -> None:
    columns = table.columns
    if "confining_pressure" not in columns:
        return
    confining = columns["confining_pressure"]
    pore = columns.get("mean_pressure", np.zeros_like(confining))
    if {"strain", "displacement"} & columns.keys():
        # A run goes by its confinement at the start, however its pore pressure then changes.
        starts = np.flatnonzero(np.r_[True, ~(np.abs(np.diff(confining)) <= MATCH * confining[1:])])
        pore = np.repeat(pore[starts], np.diff([*starts, len(pore)]))
    given = table.column(CONFINEMENT)
    # A column that is empty throughout belongs to dry tests, and an unconfined specimen holds no pressure.
    pore = np.where(np.isnan(pore) & (np.isnan(pore).all() | (confining == 0)), 0, pore)
    columns[CONFINEMENT] = np.where(np.isnan(given), confining - biot_coefficient * pore, given)
    table.headings.setdefault(CONFINEMENT, table.headings["confining_pressure"])
    if INTERMEDIATE in columns:
        columns[INTERMEDIATE] = columns[INTERMEDIATE] - (confining - columns[CONFINEMENT])
    if np.nan_to_num(pore)[np.isnan(given)].any():
        table.warn("the effective confinement is taken as the confining pressure less "
                   f"{biot_coefficient:g} times the pore pressure, as in the runs.")


def least_stress(table: Table, is_effective: bool) -> Array:
    """σ3, to go with a total or with an effective σ1."""
    unconfined = np.array(table.tests()) == UNCONFINED
    total, effective = table.column("confining_pressure"), table.column(CONFINEMENT)
    pore = table.columns.get("mean_pressure", 0)
    own, other = (effective, total - pore) if is_effective else (total, effective + pore)
    return np.where(np.isnan(own), np.where(np.isnan(other) & unconfined, 0, other), own)


def add_differential_columns(table: Table) -> None:
    """From σ1′, and from a peak that includes the confinement or may do so."""
    columns = table.columns
    is_confined = bool({"confining_pressure", CONFINEMENT} & columns.keys())
    if "effective_axial_stress" in columns and not {"stress", "total_stress"} & columns.keys():
        values = columns["effective_axial_stress"]
        merge(table, "effective_axial_stress", "stress" if is_confined else "total_stress",
              values - least_stress(table, True) if is_confined else values)
    if "residual_stress" in columns and "peak_total_stress" in columns and PEAK not in columns:
        heading = table.headings["residual_stress"]
        if heading.lower() not in table.explained and not re.search("dev|diff|shear", heading.lower()):
            raise InputError(f'{table.label}: beside σ1, "{heading}" could include the confinement or '
                             'not.\n  Add '
                             f'--column "{heading}=residual total stress" or "{heading}=residual stress".')
    for name, differential in [("peak_total_stress", PEAK), ("peak_effective_axial_stress", PEAK),
                               ("residual_total_stress", "residual_stress")]:
        if name in columns:
            least = least_stress(table, "effective" in name)
            if (lacking := np.isfinite(columns[name]) & np.isnan(least)).any():
                raise InputError(f'{table.place(lacking)}: "{table.headings[name]}" includes the '
                                 'confinement, '
                                 "which the row does not give.\n  Give it, as 0 if there was none.")
            table.words["test"] = [test or COMPRESSION * has for test, has in
                                   zip(table.tests(), np.isfinite(columns[name]).tolist())]
            merge(table, name, differential, columns[name] - least)
    if "peak_axial_stress" in columns and PEAK not in columns:
        if np.nanmax(least_stress(table, False), initial=0) > 0:
            heading = table.headings["peak_axial_stress"]
            table.warn("its peak axial stress is taken not to include the confinement. To say which it "
                       "is, add "
                       f'--column "{heading}=peak stress" or "{heading}=peak total stress".')
        merge(table, "peak_axial_stress", PEAK, columns["peak_axial_stress"])


def split_off_strength(table: Table, name: str, is_only: bool) -> Table:
    """Takes a column such as UCS out of a table, and returns the table of the tests that it stands for.

    A value that is repeated beside the peaks of other tests is the rock's, and counts once. `is_only` tells
    whether the table has no other strength.
    """
    values, heading = table.columns.pop(name), table.headings.pop(name)
    peaks, confinement = table.column(PEAK), table.column(CONFINEMENT)
    confined = np.isfinite(values) & (confinement > 0)
    if name == "ucs" and PEAK not in table.columns and confined.any():
        raise InputError(f'{table.place(confined)}: "{heading}" could be the strength under this row\'s '
                         f'confinement, or under none.\n  Add --column "{heading}=peak stress" for the '
                         'first, '
                         f'or --column "{table.headings[CONFINEMENT]}=ignore" for the second.')
    other = np.array([kind_of(test) not in ("", kind_of(OWN_TESTS[name])) for test in table.tests()])
    if is_only and name != "tensile_strength" and (other := other & np.isfinite(values)).any():
        raise InputError(f'{table.place(other)}: "{heading}" could be the peak of the row\'s own test, or of '
                         f'another.\n  Add --column "{heading}=peak stress" for the first, or clear the '
                         "row's test for the second.")
    tests = [test if name == "tensile_strength" and test in (TENSION, BRAZILIAN) else OWN_TESTS[name]
             for test in table.tests()]
    is_own_peak = np.isclose(values, peaks, AGREEMENT, 0) & ~(confinement > 0)
    _, firsts = np.unique(values, return_index=True)
    is_repeat = np.isfinite(peaks) & (~np.isin(np.arange(len(values)), firsts)
                                      | np.isin(values, values[is_own_peak]))
    kept = np.isfinite(values) & ~is_repeat
    own = Table(table.file, table.label, list(compress(table.lines, kept)),
                {PEAK: values[kept], CONFINEMENT: np.zeros(kept.sum())},
                {key: list(compress(words, kept)) for key, words in (table.words | {"test": tests}).items()
                 if key != "curve"}, {PEAK: heading})
    if "dip" in table.columns:
        own.columns["dip"], own.headings["dip"] = table.columns["dip"][kept], table.headings["dip"]
    if "peak_load" in table.columns and PEAK not in table.columns:
        # It is the force that this strength was worked out from.
        table.columns["peak_load"][kept] = np.nan
    if name == "ucs" and not {PEAK, CONFINEMENT} & table.columns.keys():
        # The row's other values, such as its moduli, come from the same test.
        table.words["test"] = [test or UNCONFINED * has for test, has in zip(table.tests(), kept.tolist())]
    if (np.isfinite(values) & is_repeat).any():
        table.warn(f'a value of "{heading}" that stands beside several peaks counts once.')
    if name == "tensile_strength" and set(compress(table.tests(), kept)) - {TENSION, BRAZILIAN}:
        table.warn(f'"{heading}" is taken from the Brazilian test. If the cores were pulled, add '
                   f'--column "{heading}=direct tensile strength".')
    return own


def is_total(table: Table, stress: Array, confining: Array) -> bool:
    """Whether a column headed "axial stress" includes the confinement. If so, it starts from there."""
    travel = table.columns.get("strain", table.columns.get("displacement", table.columns.get("time")))
    known = np.isfinite(stress) & (confining > 0)
    if not known.any():
        return False
    if travel is not None and (at_rest := known & (np.abs(travel) <= 0.01 * np.nanmax(np.abs(travel)))).any():
        return bool(stress[at_rest][0] > 0.9 * confining[at_rest][0])
    if (stress[known] < 0.9 * confining[known]).any():
        return False
    has_own = bool({"confining_pressure", CONFINEMENT} & table.columns.keys())
    table.warn(f'its axial stress is taken {"to" if has_own else "not to"} include the confinement. To '
               'say which it is, add --column "HEADING=differential stress" or "HEADING=total stress".')
    return has_own


def differential_stress(table: Table, run_confinement: float) -> Array | None:
    """σ1 − σ3 from a column of axial stress. A table that gives no total confinement has the run's."""
    columns = table.columns
    stress = columns.get("total_stress", columns.get("axial_stress"))
    if stress is None:
        return None
    has_own = {"confining_pressure", CONFINEMENT} & columns.keys()
    confining = least_stress(table, False) if has_own else np.full_like(stress, run_confinement)
    return stress - confining if "total_stress" in columns or is_total(table, stress, confining) else stress


def convert(table: Table, biot_coefficient: float) -> list[Table]:
    """The table, and one more for each of its strengths that has a test of its own."""
    make_positive(table)
    if not CURVE_AXES & table.columns.keys():
        for name, at_peak in AT_PEAK.items():
            if name in table.columns and at_peak not in table.columns:
                merge(table, name, at_peak, table.columns[name])
    add_differential_columns(table)
    add_effective_confinement(table, biot_coefficient)
    if "diameter" in table.columns:
        half, radius = table.columns.pop("diameter") / 2, table.column("radius")
        table.columns["radius"] = np.where(np.isnan(radius), half, radius)
        table.headings["radius"] = table.headings.pop("diameter")
    is_only = len({PEAK, *OWN_TESTS} & table.columns.keys()) == 1
    strengths = [split_off_strength(table, name, is_only) for name in OWN_TESTS if name in table.columns]
    return [table, *(own for own in strengths if own.lines)]


def read(content: bytes, file: str, request: Request, biot_coefficient: float) -> list[Table]:
    return [part for table in table_file.read(content, file, request)
            for part in convert(table, biot_coefficient)]


def check_options_used(options: list[str], tables: list[Table]) -> None:
    """Refuses a --column that explains nothing."""
    for option in options:
        if not any(explanations([option]).keys() & table.explained for table in tables):
            files = ", ".join(dict.fromkeys(table.file for table in tables))
            raise InputError(f'--column "{option}" fits no column of {files}.\n'
                             "  Give the heading as the file has it, with its unit, or the column's number.")
