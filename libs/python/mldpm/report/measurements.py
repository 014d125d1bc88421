"""The user's measurements, from --compare, in the terms in which the runs are drawn."""
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from ..arrays import Array
from ..files import label, read_input
from ..laboratory import conventions
from ..laboratory.conventions import CONFINEMENT, MATCH, differential_stress
from ..laboratory.headings import explanations
from ..laboratory.kinds import kind_of
from ..laboratory.layout import Request
from ..laboratory.sheet import lines_text
from ..laboratory.table import Table

MOST_LEVELS_NAMED = 8
# The other columns from which a quantity may have come.
SOURCES = {"stress": ["total_stress", "axial_stress"], CONFINEMENT: ["confining_pressure", "mean_pressure"]}


@dataclass
class Laboratory:
    tables: list[Table] = field(default_factory=list)
    options: list[str] = field(default_factory=list)  # of --column
    shown: set[tuple[str, int]] = field(default_factory=set)  # a table's label, and its line
    drawn: set[tuple[int, str]] = field(default_factory=set)  # a table's place, and its column
    kind: str = ""  # if set, the rows of other tests are passed over

    def of_kind(self, kind: str) -> "Laboratory":
        """The same measurements for the figures of one kind of test. What is shown there counts here too."""
        return replace(self, kind=kind)

    @property
    def labels(self) -> list[str]:
        """Of the files, and of their sheets."""
        return list(dict.fromkeys(table.label for table in self.tables))

    @property
    def files(self) -> list[str]:
        return list(dict.fromkeys(table.file for table in self.tables))

    @property
    def rows(self) -> int:
        return len({(table.label, line) for table in self.tables for line in table.lines})

    def by_file(self, x: str, y: str, **conditions: float) -> Iterator[tuple[int, Array, Array]]:
        """Each table's place among the labels, and its rows that give x and y and contradict no condition.
        These then count as shown."""
        for place, table in enumerate(self.tables):
            columns = dict(table.columns)
            if "stress" in {x, y} - columns.keys() and {x, y} - {"stress"} <= columns.keys() and (
                    stress := differential_stress(table, conditions.get(CONFINEMENT, 0))) is not None:
                columns["stress"] = stress
            if x not in columns or y not in columns:
                continue
            chosen = np.isfinite(columns[x]) & np.isfinite(columns[y])
            if self.kind and "test" in table.words:
                chosen &= np.isin([kind_of(test) for test in table.words["test"]], ["", self.kind])
            for name, value in conditions.items():
                if name in columns:
                    near = np.abs(columns[name] - value) <= MATCH * abs(value)
                    # Without its confinement, a point would stand beside every prediction.
                    chosen &= near | (np.isnan(columns[name]) & (name != CONFINEMENT))
            if chosen.any():
                self.shown.update((table.label, line) for line in compress(table.lines, chosen))
                self.drawn.update((place, source) for name in [x, y, *conditions]
                                  for source in [name, *SOURCES.get(name, [])])
                yield self.labels.index(table.label), columns[x][chosen], columns[y][chosen]

    def points(self, x: str, y: str, **conditions: float) -> tuple[Array, Array]:
        """The same for all files together."""
        found = [(np.empty(0), np.empty(0)), *(entry[1:] for entry in self.by_file(x, y, **conditions))]
        return np.concatenate([across for across, _ in found]), np.concatenate([up for _, up in found])

    def warnings(self) -> list[str]:
        """Complete only once the figures are drawn."""
        for place, table in enumerate(self.tables):
            left = np.array([(table.label, line) not in self.shown for line in table.lines])
            if not left.all():
                table.warn_unused([table.headings[name] for name in table.columns
                                   if (place, name) not in self.drawn and name in table.headings],
                                  "no figure of these runs has that quantity")
            if left.any():
                levels = table.column(CONFINEMENT)[left]
                texts = list(dict.fromkeys(f"{level / 1e6:.3g}" for level in levels[np.isfinite(levels)]))
                named = ", ".join(texts[:MOST_LEVELS_NAMED] + ["…"] * (len(texts) > MOST_LEVELS_NAMED))
                table.warn("no figure of these runs has the test, the quantities and the conditions of "
                           f"{lines_text(compress(table.lines, left))}."
                           + f" The effective confinement there is {named} MPa." * bool(texts))
        return list(dict.fromkeys(warning for table in self.tables for warning in table.warnings))


def read(paths: list[str], options: list[str], biot_coefficient: float) -> Laboratory:
    request = Request(explanations(options), alone=len(paths) == 1)
    tables = [table for path in paths
              for table in conventions.read(read_input(path), label(path), request, biot_coefficient)]
    conventions.check_options_used(options, tables)
    return Laboratory(tables, options)
