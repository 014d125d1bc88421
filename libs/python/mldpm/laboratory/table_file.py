"""Finds the table in a laboratory's file, and reads its columns in SI units."""
import math
import re
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from ..arrays import Array, Columns
from ..messages import InputError
from . import spreadsheet
from .headings import EXPLAINED, LOOSE, MEASURES, Column, recognise, unit_in, unit_size
from .spreadsheet import Row

MISSING = {"", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none"}
# A spreadsheet's errors, such as #DIV/0!, start like comments.
COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/?[AV]$|#|\d)")
TOTAL = re.compile(r"((grand )?totals?|sum|mean|average|median|st(d|andard)?\.? ?dev(iation)?)\.?:?", re.I)
MOST_NAMED = 8
# A name, a number and perhaps its unit, in a line of the preamble.
SETTING = re.compile(r"([^:=;,]+?)[\s:=;,]+(\d+(?:[.,]\d+)?)[\s;,]*([A-Za-z][\w/]*)?")
CONFINEMENTS = {"effective_confinement", "confining_pressure"}


@dataclass
class Table:
    file: str
    columns: Columns = field(default_factory=dict)  # SI, and NaN for an empty cell
    words: dict[str, list[str]] = field(default_factory=dict)  # the columns that hold no numbers
    lines: list[int] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    explained: set[str] = field(default_factory=set)  # the keys of --column that it has


@dataclass(frozen=True)
class Request:
    explained: dict[str, Column]  # what --column says
    alone: bool = True  # whether this is the only file that --column is for
    needed: frozenset[str] = frozenset()  # must be readable if they are there


@dataclass
class Layout:
    line: int  # of the headings
    headings: list[str]  # empty texts if the file has none
    known: dict[int, Column]
    rows: list[Row]
    preamble: list[Row]


class NoUnit(ValueError):
    pass


def listed(items: list[str]) -> str:
    return ", ".join(items[:MOST_NAMED]) + ", …" * (len(items) > MOST_NAMED)


def is_data(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.lower() not in MISSING]
    return len(filled) > 1 and 2 * sum(map(spreadsheet.is_value, filled)) > len(filled)


def known_columns(headings: list[str], explained: dict[str, Column],
                  needed: frozenset[str]) -> dict[int, Column]:
    known = {}
    for index, heading in enumerate(headings):
        if column := explained.get(str(index + 1)):
            known[index] = Column(column.name, column.name and (column.unit or unit_in(heading, column.name)),
                                  EXPLAINED)
        elif column := not heading.isdecimal() and explained.get(heading.lower()) or recognise(heading):
            known[index] = column
    return {index: column for index, column in known.items()
            if not column.name or not MEASURES[column.name].on_request or column.name in needed}


def around_the_numbers(readings: list[list[Row]]) -> Layout:
    """The longest run of rows of numbers, under whatever stands above it. It knows no column."""
    best: tuple[int, int, list[Row]] = (0, 0, [])
    for rows in readings:
        start = 0
        for index, (_, cells) in enumerate(rows):
            if not is_data(cells):
                start = index + 1
            elif index + 1 - start > best[0]:
                best = (index + 1 - start, start, rows)
    _, start, rows = best
    width = max((len(cells) for _, cells in rows[start:]), default=0)
    line, above = rows[start - 1] if start and len(rows[start - 1][1]) > 1 else (0, [])
    return Layout(line, above + [""] * (width - len(above)), {}, rows[start:], rows[:start])


def find_table(readings: list[list[Row]], file: str, request: Request) -> Layout:
    """Under the line with the most known headings. Among several files, a --column that gives a number is
    for those that need it."""
    by_name = {key: column for key, column in request.explained.items() if not key.isdecimal()}
    best: Layout | None = None
    for rows in readings:
        for start, (line, cells) in enumerate(rows):
            if not cells[-1][:1].isdigit() or not is_data(cells):
                known = known_columns(cells, by_name, request.needed)
                # A line of the preamble, such as "Diameter,50,Time,12:00", has values among its names.
                if len(known) >= max(2, len(best.known) + 1 if best else 0) and not any(
                        spreadsheet.is_value(cell) for cell in cells[1:2]):
                    below = rows[start + 1:]
                    # Split at the wrong mark, the headings may still look like some, but no row has cells.
                    if not below or any(len(row) > 1 for _, row in below):
                        best = Layout(line, cells, known, below, rows[:start])
    if best and not request.alone:
        return best
    best = best or around_the_numbers(readings)
    best.known = known_columns(best.headings, request.explained, request.needed)
    if sum(bool(column.name) for column in best.known.values()) >= 2:
        return best
    unknown = [heading for index, heading in enumerate(best.headings) if heading and index not in best.known]
    if unknown:
        names = listed([f'"{heading}"' for heading in unknown])
        cause = (f"it does not know {names}.\n  Say what a column is, as in "
                 f'--column "{unknown[0]}=differential stress (MPa)".')
    else:
        cause = ('its columns have no names.\n  Say what they are by number, as in --column '
                 '"1=axial strain (%)" --column "2=differential stress (MPa)".' if best.rows else
                 "it has no table of numbers.\n ")
    raise InputError(f"{file} has no line with two known headings: {cause} Known: {', '.join(MEASURES)}.")


def value(cell: str, column: Column, marks: set[str]) -> float:
    """Raises ValueError with the cause."""
    if cell.lower() in MISSING:
        return math.nan
    number, own_unit = spreadsheet.number(cell, marks)
    unit = own_unit or column.unit
    size = unit_size(column.name, unit)
    if size is None and not unit:
        raise NoUnit("has no unit")
    if size is None:
        units = listed([*filter(None, MEASURES[column.name].units)])
        raise ValueError(f'has the unknown unit "{unit}"; give one of {units} in the heading or by --column')
    if column.name.endswith("strain") and not unit and abs(number) > 1:
        raise NoUnit("has no unit, and is too large for a fraction")
    if not math.isfinite(number * size) or (column.name in ("radius", "diameter", "sample_height")
                                            and number <= 0):
        raise ValueError("is out of range")
    return number * size


def read_column(rows: list[Row], index: int, column: Column, marks: set[str]) -> Array:
    """Raises ValueError with the line and the cause."""
    cells = [cells[index] for _, cells in rows]
    clock = [math.nan] * len(rows)
    if column.name == "time":
        clock = spreadsheet.clock_seconds(cells, column.unit.strip("([").lower().startswith("m"))
    values = []
    for (line, _), cell, seconds in zip(rows, cells, clock):
        try:
            values.append(value(cell, column, marks) if math.isnan(seconds) else seconds)
        except ValueError as error:
            raise type(error)(f'{line}: {column.name} "{cell}" {error}') from error
    return np.array(values)


def data_rows(layout: Layout, table: Table) -> list[Row]:
    """Without repeated headings, comments, totals and a line of units, which goes into the layout."""
    width = len(layout.headings)
    rows = []
    for line, cells in layout.rows:
        if cells == layout.headings or COMMENT.match(cells[0]):
            continue
        if any(TOTAL.fullmatch(cell) for cell in cells):
            table.warnings.append(f"{table.file}:{line}: a total or a mean is left out.")
        elif any(cells[width:]):
            raise InputError(f"{table.file}:{line}: there are more cells than headings; with decimal commas, "
                             "separate the cells by semicolons.")
        else:
            rows.append((line, cells + [""] * (width - len(cells))))
    below = {index: rows[0][1][index].strip("-") for index, column in layout.known.items() if rows
             and column.name}
    if not any(cell[:1].isdigit() for cell in below.values()) and any(
            cell and unit_size(layout.known[index].name, cell) for index, cell in below.items()):
        for index, cell in below.items():
            column = layout.known[index]
            unit = column.unit if column.rank == EXPLAINED and column.unit else cell or column.unit
            layout.known[index] = Column(column.name, unit, column.rank)
        return rows[1:]
    return rows


def read_columns(layout: Layout, rows: list[Row], table: Table, needed: frozenset[str]) -> set[int]:
    """Fills the table's columns, and returns the places of those that need no further mention."""
    marks = spreadsheet.decimal_marks(cells[index] for _, cells in rows for index in layout.known)
    user_chose = any(column.rank == EXPLAINED for column in layout.known.values())
    ranks: dict[str, int] = {}
    dealt_with, faults, without_unit = set(), [], []
    for index, column in sorted(layout.known.items(), key=lambda entry: -entry[1].rank):
        heading = layout.headings[index] or str(index + 1)
        if ranks.get(column.name) == column.rank != LOOSE:
            raise InputError(f"{table.file}:{layout.line}: two columns give {column.name}; rename or remove "
                             f'one, or add --column "{heading}=ignore".')
        if column.name in ranks:
            continue
        dealt_with.add(index)
        try:
            if column.name and not MEASURES[column.name].units:
                table.words[column.name] = [cells[index] * (cells[index].lower() not in MISSING)
                                            for _, cells in rows]
            elif column.name:
                table.columns[column.name] = read_column(rows, index, column, marks)
            if column.name:
                ranks[column.name] = column.rank
        except ValueError as error:
            is_needed = column.rank == EXPLAINED or column.name in needed or (column.rank != LOOSE and not (
                user_chose and isinstance(error, NoUnit)))
            faults.append((is_needed, heading, f"{table.file}:{error}"))
            if isinstance(error, NoUnit):
                usual = next(iter(MEASURES[column.name].units))
                without_unit.append(f'--column "{heading}={column.name} ({usual})"')
    if faults and (any(fault[0] for fault in faults) or len(ranks) < 2):
        cure = f"\n  Put the units in the headings, or give the true ones like {' '.join(without_unit)}."
        raise InputError(f"{max(faults, key=lambda fault: fault[0])[2]}.{cure * bool(without_unit)}")
    table.warnings += [f'{fault}, so the column "{heading}" is not used.' for _, heading, fault in faults]
    return dealt_with


def read_preamble(layout: Layout, table: Table) -> None:
    """A confinement that stands above the table, as in "Cell pressure: 40 MPa", holds for all its rows."""
    if CONFINEMENTS & table.columns.keys():
        return
    for line, cells in layout.preamble:
        for name, number, unit in SETTING.findall(" ".join(cells)):
            words = name.split()
            columns = (recognise(" ".join(words[first:])) for first in range(len(words)))
            column = next((column for column in columns if column and column.name in CONFINEMENTS), None)
            if not column:
                continue
            where = f"{table.file}:{line}"
            try:
                level = value(f"{number} {'' if column.unit else unit}".strip(), column, set())
            except ValueError as error:
                table.warnings.append(f'{where}: {column.name} "{number}" {error}, so it is not used.')
                continue
            table.columns[column.name] = np.full(len(table.lines), level)
            table.warnings.append(f"{where}: {column.name} is taken as {level / 1e6:g} MPa in all rows.")
            return


def read(content: bytes, file: str, request: Request) -> Table:
    table = Table(file)
    layout = find_table(list(spreadsheet.readings(content, file)), file, request)
    table.explained = {key for index, column in layout.known.items() if column.rank == EXPLAINED
                       for key in (str(index + 1), layout.headings[index].lower())}
    rows = data_rows(layout, table)
    dealt_with = read_columns(layout, rows, table, request.needed)
    unused = [f'"{heading}"' for index, heading in enumerate(layout.headings) if heading
              and index not in dealt_with]
    if len(unused) > MOST_NAMED:
        table.warnings.append(f"{table.file}: {len(unused)} columns are not used: {listed(unused)}.")
    else:
        table.warnings += [f"{table.file}: the column {heading} is not used." for heading in unused]

    worded = [np.array(words, dtype=str) != "" for words in table.words.values()]
    filled = np.any([np.isfinite(values) for values in table.columns.values()] + worded, axis=0)
    if not filled.any():
        raise InputError(f"{table.file} has no values under its headings.")
    table.lines = [line for (line, _), has_value in zip(rows, filled) if has_value]
    table.columns = {name: values[filled] for name, values in table.columns.items()}
    table.words = {name: list(compress(words, filled)) for name, words in table.words.items()}
    read_preamble(layout, table)
    return table
