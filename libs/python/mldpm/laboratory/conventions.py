"""Puts a laboratory's table into the terms of the runs: positive, differential and effective stresses."""
import numpy as np

from ..arrays import Array
from ..messages import InputError
from . import table_file
from .headings import explanations
from .table_file import Request, Table

# A measured confinement or radius seldom equals the nominal one.
MATCH = 0.02
CONFINEMENT = "effective_confinement"


def warn_once(table: Table, text: str) -> None:
    if (warning := f"{table.file}: {text}") not in table.warnings:
        table.warnings.append(warning)


def make_positive(table: Table) -> None:
    """The figures count in the direction of loading, and many machines count compression as negative."""
    for name in ["strain", "displacement", "stress", "axial_stress", "total_stress", "peak_stress",
                 "effective_axial_stress", "peak_axial_stress", "peak_total_stress", "confining_pressure",
                 CONFINEMENT]:
        values = table.columns.get(name, np.empty(0))
        if np.nanmax(values, initial=0) < -0.05 * np.nanmin(values, initial=0):
            table.columns[name] = -values
            warn_once(table, f"{name} is negative, so its sign is changed.")


def add_effective_confinement(table: Table, biot_coefficient: float) -> None:
    columns = table.columns
    if CONFINEMENT in columns or "confining_pressure" not in columns:
        return
    confining = columns["confining_pressure"]
    pore = np.nan_to_num(columns.get("mean_pressure", np.zeros_like(confining)))
    if {"strain", "displacement"} & columns.keys():
        # A run goes by its confinement at the start, however its pore pressure then changes.
        starts = np.flatnonzero(np.r_[True, ~(np.abs(np.diff(confining)) <= MATCH * confining[1:])])
        pore = np.repeat(pore[starts], np.diff([*starts, len(pore)]))
    columns[CONFINEMENT] = confining - biot_coefficient * pore
    if pore.any():
        warn_once(table, "the effective confinement is taken as the confining pressure less "
                  f"{biot_coefficient:g} times the pore pressure, as in the runs.")


def add_differential_columns(table: Table) -> None:
    """From σ1′, and from a peak that includes the confinement or may do so."""
    columns = table.columns
    confining = columns.get("confining_pressure", columns.get(CONFINEMENT))
    if "effective_axial_stress" in columns and confining is not None:
        pore = np.nan_to_num(columns.get("mean_pressure", 0))
        columns.setdefault("stress",
                           columns["effective_axial_stress"] - columns.get(CONFINEMENT, confining - pore))
    elif "effective_axial_stress" in columns:
        columns.setdefault("total_stress", columns["effective_axial_stress"])
    if "peak_total_stress" in columns and confining is not None:
        columns.setdefault("peak_stress", columns["peak_total_stress"] - confining)
    if "peak_axial_stress" in columns and "peak_stress" not in columns:
        columns["peak_stress"] = columns["peak_axial_stress"]
        if confining is not None and np.nanmax(confining, initial=0) > 0:
            warn_once(table, "its peak axial stress is taken not to include the confinement. To say which it "
                      'is, add --column "HEADING=peak stress" or "HEADING=peak total stress".')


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
    warn_once(table, f'its axial stress is taken {"to" if has_own else "not to"} include the confinement. To '
              'say which it is, add --column "HEADING=differential stress" or "HEADING=total stress".')
    return has_own


def differential_stress(table: Table, run_confinement: float) -> Array | None:
    """σ1 − σ3 from a column of axial stress. A table that gives no confinement has that of the run."""
    columns = table.columns
    stress = columns.get("total_stress", columns.get("axial_stress"))
    if stress is None:
        return None
    confining = columns.get("confining_pressure",
                            columns.get(CONFINEMENT, np.full_like(stress, run_confinement)))
    return stress - confining if "total_stress" in columns or is_total(table, stress, confining) else stress


def read(content: bytes, file: str, request: Request, biot_coefficient: float) -> Table:
    table = table_file.read(content, file, request)
    make_positive(table)
    add_differential_columns(table)
    add_effective_confinement(table, biot_coefficient)
    if "diameter" in table.columns:
        half = table.columns.pop("diameter") / 2
        radius = table.columns.get("radius", half)
        table.columns["radius"] = np.where(np.isnan(radius), half, radius)
    return table


def check_options_used(options: list[str], tables: list[Table]) -> None:
    """Refuses a --column that explains nothing."""
    for option in options:
        if not any(explanations([option]).keys() & table.explained for table in tables):
            files = ", ".join(table.file for table in tables)
            raise InputError(f'--column "{option}" fits no column of {files}.\n'
                             "  Give the heading as the file has it, with its unit, or the column's number.")
