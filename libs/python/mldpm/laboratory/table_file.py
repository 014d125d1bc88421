"""Reads all the tables in a laboratory's file."""
from dataclasses import replace

from ..messages import InputError
from . import notes, text_file, workbook
from .cells import starts_with_number
from .columns import ColumnReader
from .headings import MEASURES, RESULTS, example_option
from .layout import Layout, Request, around_the_numbers, names_in, tables_on, with_numbered_columns
from .sheet import Sheet
from .table import Table

# A text's delimiter is chosen from this many of its first rows.
SAMPLE_ROWS = 2000


def merit(sheet: Sheet, request: Request) -> tuple[int, bool, bool, int]:
    """How well a delimiter splits a text: into known headings over rows as wide, or else into numbers."""
    def of_table(layout: Layout) -> tuple[int, bool]:
        widths = [len(cells) for _, cells in layout.rows[:10]]
        # Split at the wrong mark, the headings may still look like some, but no row has cells below them.
        is_split = (not widths and len(sheet.rows) == len(layout.heading_rows)) or any(
            len(cells) > max(min(layout.known, default=0), len(layout.parts) > 1) for _,
            cells in layout.rows[:10])
        return len(names_in(layout.known)) * is_split, len(layout.parts) in widths

    return (*max(map(of_table, tables_on(sheet, request)), default=(0, False)), bool(sheet.fault),
            len(around_the_numbers(sheet).rows))


def sheets_of(content: bytes, file: str, request: Request) -> list[Sheet]:
    if content.startswith(workbook.SIGNATURE):
        return workbook.sheets(content, file)
    text = text_file.decode(content, file)
    delimiter = max(text_file.delimiters(text),
                    key=lambda mark: merit(text_file.split(text, mark, file, SAMPLE_ROWS), request))
    sheet = text_file.split(text, delimiter, file)
    if sheet.fault:
        raise InputError(sheet.fault)
    return [sheet]


def without_headings(sheets: list[Sheet], file: str, request: Request) -> Layout:
    """The longest table of numbers, if --column says what its columns are."""
    longest = max(map(around_the_numbers, sheets), key=lambda layout: len(layout.rows))
    layout = with_numbered_columns(longest, request)
    if len(names := names_in(layout.known)) > 1 or names & RESULTS and layout.rows:
        return layout
    unknown = [layout.heading(index) for index, parts in enumerate(layout.parts)
               if any(parts) and index not in layout.known]
    if unknown:
        quoted = ", ".join(f'"{heading}"' for heading in unknown)
        cause = (f"it does not know {quoted}.\n  Say what a column is, as in "
                 f"{example_option(unknown)}.")
    else:
        cause = ('its columns have no names.\n  Say what they are by number, as in --column '
                 '"1=axial strain (%)" --column "2=differential stress (MPa)".' if layout.rows else
                 "it has no table of numbers.\n ")
    raise InputError(f"{file} has no line with two known headings: {cause} Known: {', '.join(MEASURES)}.")


def is_doubtful(layout: Layout, most_known: int) -> bool:
    """Whether these may be a few lines of a preamble whose words only happen to be headings."""
    return len(names_in(layout.known)) < most_known and not any(column.unit
                                                                for column in layout.known.values())


def read(content: bytes, file: str, request: Request) -> list[Table]:
    """Among several files, a --column that gives a number is for those that need it. The first table also
    carries the warnings about what belongs to none."""
    by_name = replace(request, explained={key: column for key, column in request.explained.items()
                                          if not key.isdecimal()})
    sheets = sheets_of(content, file, by_name)
    layouts = [with_numbered_columns(layout, request) if request.alone else layout
               for sheet in sheets for layout in tables_on(sheet, by_name)]
    unknown = [layout for layout in layouts if layout.rows and not names_in(layout.known)]
    layouts = [layout for layout in layouts if layout.rows and names_in(layout.known)] or layouts[:1] or [
        without_headings(sheets, file, request)]
    warnings = [warning for sheet in sheets for warning in sheet.warnings]
    warnings += [f"{sheet.label} is not used, since it has no known headings." for sheet in sheets
                 if not any(layout.sheet is sheet and layout.rows for layout in layouts + unknown)
                 and any(any(map(starts_with_number, cells)) for _, cells in sheet.rows)]
    warnings += [f"{layout.sheet.label}: the table on lines {layout.line}-{layout.rows[-1][0]} is not used, "
                 "since "
                 "it has no known headings." for layout in unknown]
    tables, most_known = [], max(len(names_in(layout.known)) for layout in layouts)
    for layout, following in zip(layouts, [*layouts[1:], None]):
        try:
            table = ColumnReader(layout, request).read()
        except InputError as error:
            if not is_doubtful(layout, most_known):
                raise
            warnings.append(f"{layout.sheet.label}: lines {layout.line}-{layout.rows[-1][0]} are not "
                            "taken for "
                            f"a table: {error}")
            if following and following.sheet is layout.sheet:
                following.notes[:0] = sorted(layout.notes + layout.heading_rows + layout.rows)
            continue
        notes.read(layout, table)
        tables.append(table)
    tables[0].warnings[:0] = warnings
    return tables
