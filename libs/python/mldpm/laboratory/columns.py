"""Reads the known columns of one table in SI units, and names all that it leaves out."""
import math
import re
from itertools import compress, islice

import numpy as np

from ..arrays import Array
from ..messages import InputError
from . import cells as cell_reader
from .cells import Number, is_missing, starts_with_number
from .headings import EXPLAINED, LOOSE, MEASURES, Column, unit_size
from .kinds import test_named_in
from .layout import COMMENT, Layout, Request, explaining_keys
from .sheet import Row, lines_text
from .table import Table

STATISTIC = re.compile(r"((grand )?totals?|sum|count|mean|average|av[eg]|mittelwert|moyenne|median|range|"
                       r"variance|m(in|ax)imum|st(d|andard)?\.? ?(dev(iation)?|error)|coeff\w*\.? of "
                       r"var\w*)(?![a-z\d_-])",
                       re.IGNORECASE)
# These may also be the code of a rock or a sample.
SHORT_STATISTIC = re.compile(r"(min|max|n|s\.?d|std|sem|c\.?o?v)\.?( values?| \(.*\))?:?", re.IGNORECASE)
NO_TESTS = re.compile("mode|fail|fract|crack|note|comment|remark|descr")
MOST_UNITS_NAMED, MOST_WORDS_TRIED = 8, 1000
# Two columns of one quantity are taken to agree within this share, as after a change of unit and rounding.
AGREEMENT = 0.02


class NoUnit(ValueError):
    pass


def in_si(number: Number, column: Column) -> float:
    """Raises ValueError with the cause."""
    unit = number.unit or column.unit
    size = unit_size(column.name, unit)
    if size is None and not unit:
        raise NoUnit("has no unit")
    if size is None and unit_size("load", unit) and unit_size(column.name, "MPa"):
        raise ValueError(f"is in {unit.strip('()[]')}, which is a force and no stress; correct the unit, or "
                         'head the column "peak load" and add the column "diameter"')
    if size is None:
        units = ", ".join([*filter(None, MEASURES[column.name].units)][:MOST_UNITS_NAMED])
        raise ValueError(f'has the unknown unit "{unit}"; give one of {units} in the heading or by --column')
    if column.name.endswith("strain") and not unit and abs(number.value) > 1:
        raise NoUnit("has no unit, and is too large for a fraction")
    if not math.isfinite(number.value * size) or (column.name in ("radius", "diameter", "sample_height")
                                                  and number.value <= 0):
        raise ValueError("is out of range")
    return number.value * size


def is_statistic(cells: list[str], own_words: set[str], follows_one: bool) -> bool:
    """Whether a row is the mean or the like of those above it. The first row's `own_words` never mark one."""
    words = [cell for cell in cells if cell[:1].isalpha()]
    return any(word not in own_words and len(word) < 32 and (
        STATISTIC.match(word) or ((follows_one or place == 0) and SHORT_STATISTIC.fullmatch(word)))
        for place, word in enumerate(words))


class ColumnReader:
    def __init__(self, layout: Layout, request: Request) -> None:
        self.layout, self.needed = layout, request.needed
        self.table = Table(layout.sheet.file, layout.sheet.label)
        self.table.explained = request.explained.keys() & {
            key for index in layout.known
            for key in explaining_keys(layout.sheet, index, layout.parts[index]
                                       if index < len(layout.parts) else [])}
        self.width = max([len(layout.parts), *(index + 1 for index in layout.known),
                          *(len(cells) for _, cells in layout.rows if not layout.heading_rows)])
        self.rows = self.data_rows()
        self.table.lines = [line for line, _ in self.rows]
        # A workbook's numbers have no mark of their own, so they cannot tell how its texts are meant.
        self.marks = {".", ","} if not layout.sheet.delimiter else cell_reader.decimal_marks(
            {cell for index in layout.numeric for cell in self.cells(index)})

    def cells(self, index: int) -> list[str]:
        return [cells[index] for _, cells in self.rows]

    def data_rows(self) -> list[Row]:
        """Without totals, and each as wide as the headings."""
        rows, totals, label = list[Row](), list[int](), self.table.label
        own_words: set[str] = set()
        for line, cells in self.layout.rows:
            own_words = own_words if rows else set(cells)
            if is_statistic(cells, own_words, follows_one=totals[-1:] == [line - 1]) or (
                    not rows and len(cells) > 2 and len(self.layout.rows) > 1
                    and cells == [*map(str, range(1, len(cells) + 1))]):
                totals.append(line)
            elif any(cells[self.width:]):
                raise InputError(f"{label}:{line}: there are more cells than headings; with decimal commas, "
                                 "separate the cells by semicolons.")
            elif len(cells) < self.width and self.layout.sheet.delimiter == " ":
                raise InputError(f"{label}:{line}: there are fewer cells than headings, and spaces do not "
                                 "show which is missing.\n  Write - in its place, or separate by commas.")
            else:
                rows.append((line, cells + [""] * (self.width - len(cells))))
        if totals:
            self.table.warn("a statistic of other rows, or a row that numbers the columns, is left out: "
                            f"{lines_text(totals)}.")
        if hashed := [line for line, cells in rows if COMMENT.match(cells[0])]:
            self.table.warn(f'"#" is taken as a part of the name on {lines_text(hashed)}. A comment starts '
                            'with "# ".')
        return rows

    def numbers(self, index: int, column: Column) -> Array:
        """Raises ValueError with the line and the cause."""
        cells = self.cells(index)
        clock = [math.nan] * len(cells)
        if column.name == "time":
            clock = cell_reader.clock_seconds(cells, column.unit.strip("([").lower().startswith("m"))
        values, annotated = [], {}
        for line, cell, seconds in zip(self.table.lines, cells, clock):
            if seconds == seconds or is_missing(cell):
                values.append(seconds)
                continue
            try:
                number = cell_reader.number(cell, self.marks, self.layout.sheet.delimiter == ",")
                values.append(in_si(number, column))
            except ValueError as error:
                raise type(error)(f'{line}: {column.name} "{cell}" {error}') from error
            if number.annotation:
                annotated[line] = number.annotation
        if annotated:
            self.table.warn(f'"{self.layout.heading(index)}" is read without the footnote mark or deviation '
                            f'("{next(iter(annotated.values()))}") on {lines_text(annotated)}.')
        return np.array(values)

    def keep(self, index: int, column: Column) -> None:
        self.table.headings[column.name] = heading = self.layout.heading(index)
        unit = f" in {unit}" if (unit := own_unit(column)) else ""
        self.table.readings.append(f'"{heading}" is the {column.name.replace("_", " ")}{unit}')

    def contradicts(self, index: int, column: Column) -> bool:
        """Of a second column that gives the same quantity as surely as the first."""
        if column.rank == LOOSE and column.name not in self.needed:
            return False
        try:
            return not np.allclose(self.numbers(index, column), self.table.columns[column.name], AGREEMENT, 0,
                                   equal_nan=True)
        except ValueError:
            return column.rank != LOOSE

    def read_numbers(self) -> None:
        table, layout = self.table, self.layout
        user_chose = any(column.rank == EXPLAINED for column in layout.known.values())
        ranks: dict[str, int] = {}
        faults, without_unit, seconds = [], [], []
        for index in sorted(layout.numeric, key=lambda index: -layout.known[index].rank):
            column, heading = layout.known[index], layout.heading(index)
            if column.name in ranks:
                if ranks[column.name] == column.rank and self.contradicts(index, column):
                    seconds.append(index)
                table.warn_unused([heading], f'"{table.headings[column.name]}" gives the same quantity')
                continue
            try:
                table.columns[column.name] = self.numbers(index, column)
                ranks[column.name] = column.rank
                self.keep(index, column)
            except ValueError as error:
                is_firm = column.rank != LOOSE and not (user_chose and isinstance(error, NoUnit))
                faults.append((column.rank == EXPLAINED or column.name in self.needed or is_firm, heading,
                               f"{table.label}:{error}"))
                if isinstance(error, NoUnit):
                    usual = next(iter(MEASURES[column.name].units))
                    without_unit.append(f'--column "{heading}={column.name} ({usual})"')
        if faults and (any(fault[0] for fault in faults) or len(ranks) < 2):
            cure = f"\n  Put the units in the headings, or give the true ones like {' '.join(without_unit)}."
            raise InputError(f"{max(faults, key=lambda fault: fault[0])[2]}.{cure * bool(without_unit)}")
        if seconds:
            name, sheet = layout.known[seconds[0]].name, f"{layout.sheet.name}!".lstrip("!")
            cure = " ".join(f'--column "{sheet}{index + 1}=ignore"' for index in seconds)
            raise InputError(f'{table.label}:{layout.line}: two columns give {name}: '
                             f'"{table.headings[name]}" and '
                             f'"{layout.heading(seconds[0])}".\n  Remove one, or add {cure} to take the '
                             'first.')
        table.warnings += [f'{fault}, so the column "{heading}" is not used.' for _, heading, fault in faults]

    def names_tests(self, index: int) -> bool:
        """Whether a column gives the kinds of test, under any heading. One headed "test" may number them."""
        column = self.layout.known.get(index)
        if column and (column.name != "test" or column.rank == EXPLAINED):
            return column.name == "test"
        words = (cell for cell in self.cells(index) if not is_missing(cell))
        heading = self.layout.heading(index).lower()
        if not column:
            # A mode of failure may sound like a test, and so may some of the samples' names.
            distinct = set(islice(words, MOST_WORDS_TRIED))
            share = 1 if any(re.search(r"\d", word) for word in distinct) else 0.5
            named = sum(bool(test_named_in(word)) for word in distinct)
            return not NO_TESTS.search(heading) and named >= share * len(distinct) > 0
        is_firm = "test" in self.needed and "test" in heading
        return any(test_named_in(word) or (is_firm and not re.search(r"\d", word)) for word in words)

    def read_words(self) -> set[int]:
        """Returns the columns that it took."""
        places = {column.name: index for index, column in self.layout.known.items()
                  if column.name in ("use", "curve")}
        for index in sorted(range(self.width), key=lambda index: index not in self.layout.known):
            if "test" not in places and self.names_tests(index):
                places["test"] = index
        for name, index in places.items():
            words = ["" if is_missing(cell) else cell for cell in self.cells(index)]
            self.table.words[name] = [test_named_in(word) or word
                                      for word in words] if name == "test" else words
            self.keep(index, Column(name, "", LOOSE))
        return set(places.values())

    def read(self) -> Table:
        table, layout = self.table, self.layout
        self.read_numbers()
        ignored = [index for index, column in layout.known.items() if not column.name]
        taken = {*self.read_words(), *layout.numeric, *ignored}
        table.unknown = [layout.heading(index) for index in range(self.width)
                         if index not in taken and not all(map(is_missing, self.cells(index)))]
        table.warn_unused(table.unknown, "no known quantity has such a heading; --column can say what it is")

        worded = [np.array([bool(word) for word in words]) for words in table.words.values()]
        filled = np.any([np.isfinite(values) for values in table.columns.values()] + worded, axis=0)
        if not filled.any():
            raise InputError(f"{table.label} has no values under its headings.")
        if bare := [line for line, cells in compress(self.rows, ~filled)
                    if any(map(starts_with_number, cells))]:
            table.warn(f"no known column has a value on {lines_text(bare)}.")
        table.lines = list(compress(table.lines, filled))
        table.columns = {name: values[filled] for name, values in table.columns.items()}
        table.words = {name: list(compress(words, filled)) for name, words in table.words.items()}
        return table


def own_unit(column: Column) -> str:
    """As the tools spell it."""
    size = unit_size(column.name, column.unit) if column.unit else None
    return next((unit for unit, own in MEASURES[column.name].units.items() if own == size), "").strip("-")
