"""The user's measurements, from --compare, in the terms in which the runs are drawn."""
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from . import laboratory_file
from .headings import explanations
from .laboratory_file import Table, listed
from .messages import InputError
from .results import Array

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


@dataclass
class Laboratory:
    tables: list[Table] = field(default_factory=list)
    options: list[str] = field(default_factory=list)  # of --column
    shown: set[tuple[int, int]] = field(default_factory=set)  # a table's place, and its row

    @property
    def rows(self) -> int:
        return sum(len(table.lines) for table in self.tables)

    def by_file(self, x: str, y: str, **conditions: float) -> Iterator[tuple[int, Array, Array]]:
        """Each table's place, and its rows that give x and y and contradict no condition. These then count as
        shown."""
        for place, table in enumerate(self.tables):
            columns = dict(table.columns)
            if "stress" in {x, y} - columns.keys() and {x, y} - {"stress"} <= columns.keys() and (
                    stress := differential_stress(table, conditions.get(CONFINEMENT, 0))) is not None:
                columns["stress"] = stress
            if x not in columns or y not in columns:
                continue
            chosen = np.isfinite(columns[x]) & np.isfinite(columns[y])
            for name, value in conditions.items():
                if name in columns:
                    near = np.abs(columns[name] - value) <= MATCH * abs(value)
                    # Without its confinement, a point would stand beside every prediction.
                    chosen &= near | (np.isnan(columns[name]) & (name != CONFINEMENT))
            if chosen.any():
                self.shown.update((place, row) for row in np.flatnonzero(chosen).tolist())
                yield place, columns[x][chosen], columns[y][chosen]

    def points(self, x: str, y: str, **conditions: float) -> tuple[Array, Array]:
        """The same for all files together."""
        found = [(np.empty(0), np.empty(0)), *(entry[1:] for entry in self.by_file(x, y, **conditions))]
        return np.concatenate([across for across, _ in found]), np.concatenate([up for _, up in found])

    def warnings(self) -> list[str]:
        """Complete only once the figures are drawn."""
        found = []
        for place, table in enumerate(self.tables):
            found += table.warnings
            left = [row for row in range(len(table.lines)) if (place, row) not in self.shown]
            if not left:
                continue
            levels = table.columns.get(CONFINEMENT, np.full(len(table.lines), np.nan))[left]
            shown_levels = dict.fromkeys(f"{level / 1e6:.3g}" for level in levels[np.isfinite(levels)])
            levels_text = listed(list(shown_levels))
            found.append(f"{table.file}: no figure of these runs has the quantities and conditions of line"
                         f"{'s' * (len(left) > 1)} {listed([str(table.lines[row]) for row in left])}."
                         + f" The effective confinement there is {levels_text} MPa." * bool(levels_text))
        return found


def read(paths: list[str], options: list[str], biot_coefficient: float) -> Laboratory:
    explained = explanations(options)
    tables = [laboratory_file.read(path, explained, alone=len(paths) == 1) for path in paths]
    for key, option in zip(explained, options):
        if not any(key in table.explained for table in tables):
            raise InputError(f'--column "{option}" fits no column of {", ".join(paths)}.\n'
                             "  Give the heading as the file has it, with its unit, or the column's number.")
    for table in tables:
        make_positive(table)
        add_differential_columns(table)
        add_effective_confinement(table, biot_coefficient)
        if "diameter" in table.columns:
            half = table.columns.pop("diameter") / 2
            radius = table.columns.get("radius", half)
            table.columns["radius"] = np.where(np.isnan(radius), half, radius)
    return Laboratory(tables, options)
