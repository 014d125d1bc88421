"""Finds the tables on a sheet: their headings, their rows, and the notes around them."""
import re
from dataclasses import dataclass, field
from itertools import zip_longest

from .cells import is_missing, is_value, starts_with_number
from .headings import (AT_PEAK, DYNAMIC, EXPLAINED, MEASURES, RESULTS, Column, recognise, recognise_stacked,
                       unit_in)
from .sheet import Row, Sheet

MOST_HEADING_ROWS = 3
# A spreadsheet's errors, such as #DIV/0!, start like comments.
COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/?[AV]$|#)")
CONFINEMENTS = {"effective_confinement", "confining_pressure"}
# What a line outside the rows may give for all those below it.
SETTINGS = CONFINEMENTS | {"mean_pressure"}
UNIT_AT_END = re.compile(r"[(\[](\w+/\w+|[kMG]?Pa|psi|bar|[cm]m|°C)[)\]]$")


@dataclass(frozen=True)
class Request:
    explained: dict[str, Column]  # what --column says
    alone: bool = True  # whether this is the only file that --column is for
    needed: frozenset[str] = frozenset()  # must be readable if they are there


@dataclass
class Layout:
    """One table."""

    sheet: Sheet
    heading_rows: list[Row]  # none if its columns have no names
    known: dict[int, Column]
    rows: list[Row] = field(default_factory=list)
    notes: list[Row] = field(default_factory=list)  # the titles, settings and comments around its rows

    def __post_init__(self) -> None:
        self.parts = parts_of(self.heading_rows)
        self.numeric = [index for index, column in self.known.items()
                        if column.name and MEASURES[column.name].units]

    @property
    def line(self) -> int:
        return (self.heading_rows or self.rows)[0][0]

    def heading(self, index: int) -> str:
        """As --column takes it: a column without a heading goes by its number."""
        return joined(self.parts[index] if index < len(self.parts) else []) or str(index + 1)

    def has_number_in(self, cells: list[str]) -> bool:
        """In a known column, if it has any."""
        return any(index < len(cells) and starts_with_number(cells[index])
                   for index in (self.numeric if self.known else range(len(cells))))


def parts_of(rows: list[Row]) -> list[list[str]]:
    """For each column, its cells in the rows of headings."""
    return [list(parts) for parts in zip_longest(*(with_groups_spread(cells) for _, cells in rows[:-1]),
                                                 *(cells for _, cells in rows[-1:]), fillvalue="")]


def joined(parts: list[str]) -> str:
    return " ".join(part for part in dict.fromkeys(parts) if not is_missing(part))


def explaining_keys(sheet: Sheet, index: int, parts: list[str]) -> list[str]:
    """Each way in which --column may name a column."""
    names = [joined(parts), joined(parts[:-1]), *parts[::-1]]
    keys = [str(index + 1), *(name.lower() for name in names if name and not name.isdecimal())]
    return [f"{sheet.name.lower()}!{key}" for key in keys] + keys


def known_columns(sheet: Sheet, columns: list[list[str]], request: Request) -> dict[int, Column]:
    known, explained = {}, request.explained
    for index, parts in enumerate(columns):
        if key := next((key for key in explaining_keys(sheet, index, parts) if key in explained), ""):
            name = explained[key].name
            units = (unit_in(text, name) for part in parts[::-1] for text in (f" {part}", part) if name)
            known[index] = Column(name, explained[key].unit or next(filter(None, units), ""), EXPLAINED)
        elif column := recognise_stacked(parts):
            known[index] = column
    return {index: column for index, column in known.items()
            if not column.name or not MEASURES[column.name].on_request or column.name in request.needed}


def names_in(known: dict[int, Column]) -> set[str]:
    return {column.name for column in known.values() if column.name}


def is_data(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not is_missing(cell)]
    return len(filled) > 1 and 2 * sum(map(is_value, filled)) > len(filled)


def is_setting(cells: list[str]) -> bool:
    """Whether a line gives a name and its value, as "Operator:,Ann" and "Rate (MPa/s),0.5" do."""
    name, *values = filter(None, cells)
    if name.endswith(":") or len(values) > 2 or not name[0].isalpha() or len(name) < 3:
        return name.endswith(":")
    return bool(UNIT_AT_END.search(name) or getattr(recognise(name), "name", "") in SETTINGS)


def is_note(cells: list[str], layout: Layout) -> bool:
    """Whether a line among a table's rows is a comment, a title, a footnote or a setting."""
    if COMMENT.match(cells[0]):
        # A sample's name may start with that sign too.
        is_name = 0 not in layout.known and not cells[0].startswith("# ")
        return not (is_name and layout.has_number_in(cells))
    if is_setting(cells):
        return True
    if layout.has_number_in(cells):
        return False
    filled = [index for index, cell in enumerate(cells) if cell]
    column = layout.known.get(filled[0])
    return len(filled) == 1 and not (column and (column.name == "curve" or is_missing(cells[filled[0]])))


def is_title(cells: list[str], below: list[str]) -> bool:
    """Whether a line just above some headings is no part of them."""
    filled = [index for index, cell in enumerate(cells) if cell]
    return not any(below[:filled[-1]]) or cells[filled[0]].endswith(":") or any(map(starts_with_number,
                                                                                    cells))


def with_groups_spread(cells: list[str]) -> list[str]:
    """A text keeps a merged cell in its first column alone. One such as "dynamic" must reach the others."""
    spread = cells[:1]
    for cell in cells[1:]:
        spread.append(cell or spread[-1] * bool(DYNAMIC.search(spread[-1].lower())))
    return spread


def headings_at(sheet: Sheet, place: int, request: Request) -> Layout | None:
    """The table whose headings end in this row, with any rows just above that belong to them."""
    rows = sheet.rows[place:place + 1]
    values = sum(map(is_value, rows[0][1]))
    for above in sheet.rows[max(place + 1 - MOST_HEADING_ROWS, 0):place][::-1]:
        if values or above[0] < rows[0][0] - 1 or is_title(above[1], rows[0][1]):
            break
        rows.insert(0, above)
    known = known_columns(sheet, parts_of(rows), request)
    # A line of a preamble, such as "Diameter,50,Time,12:00", has a value for each name.
    if len(names_in(known)) <= values or not known:
        return None
    layout = Layout(sheet, rows, known)
    if len(names_in(known)) > 1:
        return layout
    below = [cells for _, cells in sheet.rows[place + 1:place + 2]]
    enough = RESULTS | (request.needed & AT_PEAK.keys())
    is_table = names_in(known) <= enough and below and (not layout.numeric or layout.has_number_in(below[0]))
    return layout if is_table else None


def new_table_at(sheet: Sheet, place: int, last: Layout | None, request: Request) -> Layout | None:
    """The table that this row heads, unless the row belongs to the `last` one."""
    cells = sheet.rows[place][1]
    if (last and last.has_number_in(cells)) or is_data(cells):
        return None
    found = headings_at(sheet, place, request)
    if found and last and found.heading_rows[0][0] <= last.heading_rows[-1][0]:
        # A row of words just below the headings is one of them only if it adds to them, as units do.
        return found if found.known != last.known or "curve" not in names_in(last.known) else None
    heads_others = last and last.rows and sum(map(bool, cells)) > 1 and any(
        UNIT_AT_END.search(cell) for index, cell in enumerate(cells) if index in last.numeric)
    return found or (Layout(sheet, [sheet.rows[place]], {}) if heads_others else None)


def tables_on(sheet: Sheet, request: Request) -> list[Layout]:
    """The tables under known headings. Headings that come again, as on a new page, start no new one."""
    layouts: list[Layout] = []
    pending: list[Row] = []  # notes, which belong to the table whose rows come next
    for place, row in enumerate(sheet.rows):
        cells, last = row[1], layouts[-1] if layouts else None
        if last and last.rows and any(cells == own for _, own in last.heading_rows):
            continue
        if found := new_table_at(sheet, place, last, request):
            if last and not last.rows:
                layouts.pop().notes += last.heading_rows + pending
                pending = last.notes
            elif last:
                last.rows[-2:] = [own for own in last.rows[-2:] if own not in found.heading_rows]
            pending[-2:] = [note for note in pending[-2:] if note not in found.heading_rows]
            found.notes = pending
            layouts.append(found)
            pending = []
        elif not last or is_note(cells, last):
            pending.append(row)
        else:
            last.rows.append(row)
            last.notes += pending
            pending = []
    if layouts:
        layouts[-1].notes += pending
    return layouts


def around_the_numbers(sheet: Sheet) -> Layout:
    """The rows from the start of the longest run of numbers, under whatever stands above it."""
    longest, first, start = 0, len(sheet.rows), 0
    for index, (_, cells) in enumerate(sheet.rows):
        if not is_data(cells):
            start = index + 1
        elif index + 1 - start > longest:
            longest, first = index + 1 - start, start
    # Shorter runs just above it are a part of it, if they are as wide.
    width = len(sheet.rows[first][1]) if longest else 0
    first = next((index for index, (_, cells) in enumerate(sheet.rows[:first])
                  if len(cells) == width and all(is_value(cell) or is_missing(cell) for cell in cells)),
                 first)
    above = [row for row in sheet.rows[max(first - 1, 0):first] if len(row[1]) > 1 and longest]
    layout = Layout(sheet, above, {}, notes=sheet.rows[:first - len(above)])
    for row in sheet.rows[first:]:
        is_aside = sum(map(bool, row[1])) == 1 and not any(map(is_value, row[1])) or COMMENT.match(row[1][0])
        (layout.notes if is_aside else layout.rows).append(row)
    return layout


def with_numbered_columns(layout: Layout, request: Request) -> Layout:
    """The same table, with the columns that --column gives by number."""
    width = max(len(cells) for _, cells in layout.heading_rows or layout.rows or [(0, [])])
    columns = layout.parts + [[] for _ in range(width - len(layout.parts))]
    return Layout(layout.sheet, layout.heading_rows, known_columns(layout.sheet, columns, request),
                  layout.rows, layout.notes)
