"""What the lines around a table's rows say of them: their confinement, and their kind of test."""
import bisect
import re
from collections.abc import Iterator

from ..messages import InputError
from . import cells
from .columns import in_si
from .headings import LONGEST_HEADING, Column, recognise
from .kinds import UNCONFINED, kind_of, test_named_in
from .layout import CONFINEMENTS, Layout
from .sheet import lines_text
from .table import Table

# A number that stands by itself, and perhaps its unit.
VALUE = re.compile(r"(?<=[\s:=;,])(\d+(?:[.,]\d+)*)[\s;,]*([A-Za-z][\w/]*)?")


def confinements_in(text: str) -> Iterator[tuple[Column, str]]:
    """Each one that a line gives, as in "Core 7; cell pressure: 40 MPa" or "at 40 MPa confinement"."""
    for match in VALUE.finditer(text):
        before = re.split("[:=;,]",
                          text[max(match.start() - LONGEST_HEADING, 0):match.start()].rstrip(" :=;,"))
        after = text[match.end():match.end() + LONGEST_HEADING].split()[:3] if match[2] else []
        words = before[-1].split()
        names = [words[first:] for first in range(len(words))] + [after[:3], after[:2], after[:1]]
        columns = (recognise(" ".join(name)) for name in names)
        if column := next((column for column in columns if column and column.name in CONFINEMENTS), None):
            yield column, f"{match[1]} {'' if column.unit else match[2] or ''}".strip()


def read_confinements(layout: Layout, table: Table) -> set[int]:
    """Each holds for the rows below it, up to the next. Returns the lines that give one."""
    if CONFINEMENTS & table.columns.keys():
        return set()
    name, levels = "", dict[int, tuple[int, float]]()  # by the first row, its line and its value
    for line, row in layout.notes:
        first = bisect.bisect(table.lines, line)
        for column, text in confinements_in(" ".join(row)) if first < len(table.lines) else []:
            try:
                level = in_si(cells.number(text, set(), layout.sheet.delimiter == ","), column)
            except ValueError as error:
                raise InputError(f'{table.label}:{line}: {column.name} "{text}" {error}.\n'
                                 "  Correct it, or remove the line.") from error
            name = name or column.name
            # Beside a total confinement may stand the effective one.
            if levels.setdefault(first, (line, level))[1] != level and column.name == name:
                raise InputError(f"{table.label}:{line}: the {name} could be {levels[first][1] / 1e6:g} or "
                                 f"{level / 1e6:g} MPa.\n  Remove one, or give the table such a column.")
    if levels:
        table.columns[name], table.headings[name] = table.column(name), name
    for (first, (line, level)), end in zip(levels.items(), [*list(levels)[1:], None]):
        table.columns[name][first:end] = level
        table.warnings.append(f"{table.label}:{line}: {name} is taken as {level / 1e6:g} MPa in the rows "
                              "below.")
    return {line for line, _ in levels.values()}


def read_titles(layout: Layout, table: Table) -> None:
    """A title, or else the sheet's name, may say what the rows below it are, where they do not."""
    starts = {0: (layout.sheet.name, test_named_in(layout.sheet.name))}
    for line, row in layout.notes:
        if (test := test_named_in(title := " ".join(filter(None, row))[:LONGEST_HEADING])) and (
                first := bisect.bisect(table.lines, line)) < len(table.lines):
            starts[first] = title, test
    tests = table.tests()
    for (first, (title, test)), end in zip(starts.items(), [*list(starts)[1:], len(tests)]):
        # The table knows better whether there was a confinement, and a triaxial cell can be run without.
        test = test if test == UNCONFINED and not CONFINEMENTS & table.columns.keys() else kind_of(test)
        if places := [place for place in range(first, end) if tests[place] in {"", kind_of(test)} - {test}]:
            table.readings.append(f'"{title}" names the test {test}')
            table.words["test"] = tests
            for place in places:
                tests[place] = test


def read(layout: Layout, table: Table) -> None:
    used = read_confinements(layout, table)
    read_titles(layout, table)
    is_among_rows = range(table.lines[0], table.lines[-1])
    if left := [line for line, row in layout.notes if line not in used
                and (line in is_among_rows or any(map(cells.starts_with_number, row)))]:
        table.warn(f"a comment or a note is not used: {lines_text(left)}.")
