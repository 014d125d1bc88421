"""What the lines around a table's rows say of them: their pressures, and their kind of test."""
import bisect
import re
from collections.abc import Iterator

from ..messages import InputError
from . import cells
from .columns import NO_TESTS, in_si
from .headings import LONGEST_HEADING, LOOSE, Column, recognise, unit_size
from .kinds import TRIAXIAL, UNCONFINED, kind_of, test_named_in
from .layout import CONFINEMENTS, SETTINGS, Layout
from .sheet import lines_text
from .table import Table

# A number that stands by itself, and perhaps its unit.
VALUE = re.compile(r"(?<![^\s:=;,(@])(\d+(?:[.,]\d+)*)[\s;,]*([A-Za-z][\w/]*)?")
MOST_TITLE_WORDS = 8


def notes_of(layout: Layout, table: Table) -> Iterator[tuple[int, str, int]]:
    """The sheet's name and each note above some row: its line, its text, and the first row below it."""
    for line, row in [(0, [layout.sheet.name]), *layout.notes]:
        if (first := bisect.bisect(table.lines, line)) < len(table.lines):
            yield line, " ".join(filter(None, row)), first


def settings_in(text: str) -> Iterator[tuple[Column, str]]:
    """Each pressure that a line gives, as in "Core 7; cell pressure: 40 MPa" or "Tests at 40 MPa"."""
    for match in VALUE.finditer(text):
        before = text[max(match.start() - LONGEST_HEADING, 0):match.start()].rstrip(" :=;,(")
        words, unit = re.split("[:=;,]", before)[-1].split(), match[2] or ""
        after = text[match.end():match.end() + LONGEST_HEADING].split()[:3] if unit else []
        names = [words[first:] for first in range(len(words))] + [after[:3], after[:2], after[:1]]
        columns = [column for name in names if (column := recognise(" ".join(name)))]
        is_bare = not words or words[-1].lower() in ("at", "under", "@") or test_named_in(before) == TRIAXIAL
        if column := next((column for column in columns if column.name in SETTINGS), None):
            yield column, f"{match[1]} {'' if column.unit else unit}".strip()
        elif is_bare and not columns and unit_size("confining_pressure", unit):
            yield Column("confining_pressure", "", LOOSE), f"{match[1]} {unit}"


def read_settings(layout: Layout, table: Table) -> set[int]:
    """Each holds for the rows below it, up to the next. Returns the lines that give one."""
    given = table.columns.keys() | (CONFINEMENTS if CONFINEMENTS & table.columns.keys() else set())
    settings: dict[str, dict[int, tuple[int, float]]] = {}  # by the first row, its line and its value
    for line, note, first in notes_of(layout, table):
        for column, text in settings_in(note):
            if column.name in given:
                continue
            try:
                level = in_si(cells.number(text, set(), layout.sheet.delimiter == ","), column)
            except ValueError as error:
                raise InputError(f'{table.label}:{line}: {column.name} "{text}" {error}.\n'
                                 "  Correct it, or remove the line.") from error
            if (other := settings.setdefault(column.name, {}).setdefault(first, (line, level))[1]) != level:
                raise InputError(f"{table.label}:{line}: the {column.name} could be {other / 1e6:g} or "
                                 f"{level / 1e6:g} MPa.\n  Remove one, or give the table such a column.")
    firsts = sorted({first for name, levels in settings.items() if name in CONFINEMENTS for first in levels})
    for name, levels in settings.items():
        table.columns[name], table.headings[name] = table.column(name), name
        # Either kind of confinement ends the other.
        ends = [*(firsts if name in CONFINEMENTS else levels), len(table.lines)]
        for first, (line, level) in levels.items():
            table.columns[name][first:ends[bisect.bisect(ends, first)]] = level
            place = f"{table.label}:{line}" if line else table.label
            table.warnings.append(f"{place}: {name} is taken as {level / 1e6:g} MPa in the rows below.")
    return {line for levels in settings.values() for line, _ in levels.values()}


def read_titles(layout: Layout, table: Table) -> set[int]:
    """A title, or else the sheet's name, may say what the rows below it are, where they do not. Returns the
    titles' lines."""
    starts: dict[int, tuple[str, str]] = {}
    lines = set()
    for line, title, first in notes_of(layout, table):
        is_title = title[:1].isalnum() and len(title.split()) <= MOST_TITLE_WORDS and not NO_TESTS.search(
            title.lower())
        if is_title and (test := test_named_in(title)):
            starts[first] = title, test
            lines.add(line)
    tests = table.tests()
    for (first, (title, test)), end in zip(starts.items(), [*list(starts)[1:], len(tests)]):
        # The table knows better whether there was a confinement, and a triaxial cell can be run without.
        test = test if test == UNCONFINED and not CONFINEMENTS & table.columns.keys() else kind_of(test)
        if places := [place for place in range(first, end) if tests[place] in {"", kind_of(test)} - {test}]:
            table.readings.append(f'"{title}" names the test {test}')
            table.words["test"] = tests
            for place in places:
                tests[place] = test
    return lines


def read(layout: Layout, table: Table) -> None:
    used = read_settings(layout, table) | read_titles(layout, table)
    is_among_rows = range(table.lines[0], table.lines[-1])
    if left := [line for line, row in layout.notes if line not in used
                and (line in is_among_rows or VALUE.search(" ".join(row)))]:
        table.warn(f"a comment or a note is not used: {lines_text(left)}.")
