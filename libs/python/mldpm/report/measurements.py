"""The user's measurements, from --compare, in the terms in which the runs are drawn."""
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..files import label, read_input
from ..laboratory import conventions
from ..laboratory.conventions import CONFINEMENT, MATCH, differential_stress
from ..laboratory.headings import explanations
from ..laboratory.table_file import Request, Table, listed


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
    request = Request(explanations(options), alone=len(paths) == 1)
    tables = [conventions.read(read_input(path), label(path), request, biot_coefficient) for path in paths]
    conventions.check_options_used(options, tables)
    return Laboratory(tables, options)
