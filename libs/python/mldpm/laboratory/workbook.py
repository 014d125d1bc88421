"""Reads the sheets of an .xlsx workbook as a spreadsheet program shows them."""
import datetime
import io
import re
import zipfile
from typing import Any

from ..messages import Failure, InputError
from .cells import DAY, clean
from .sheet import Sheet, check_size, lines_text

SIGNATURE = b"PK\x03\x04"
# A cell takes about this much of a sheet's XML.
BYTES_PER_CELL = 20


def cell_text(cell: Any) -> str:
    """A cell as text that has only one reading."""
    value = cell.value
    if isinstance(value, (datetime.date, datetime.time, datetime.timedelta)):
        # openpyxl may take a duration of a day or more for a date, so all times go back to the saved days.
        from openpyxl.utils.datetime import to_excel
        minutes, seconds = divmod(round(to_excel(value, cell.parent.parent.epoch) * DAY, 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, bool) or not isinstance(value, (int, float)):
        return "" if value is None else clean(str(value))
    is_percentage = "%" in cell.number_format and "%" in re.sub(r'".*?"|\\.', "", cell.number_format)
    # With three decimals, the point might group thousands.
    text = re.sub(r"(\.\d{3})$", r"\g<1>0", repr(100.0 * value if is_percentage else value))
    return f"{text} %" if is_percentage else text


def spread_merged_cells(page: Any, grid: list[list[str]]) -> None:
    """Gives each cell of a merged range the value of the first, unless that is a title: alone on its
    line, and without a unit."""
    for merged in page.merged_cells.ranges:
        row, left = grid[merged.min_row - 1], merged.min_col - 1
        is_title = sum(map(bool, row)) == 1 and not row[left].endswith((")", "]"))
        width = 1 if is_title else merged.max_col - left
        for cells in grid[merged.min_row - 1:merged.max_row]:
            cells[left:left + width] = [row[left]] * width


def sheet_of(page: Any, saved: Any, file: str) -> Sheet:
    """`page` has the formulas, and `saved` their values."""
    sheet = Sheet(file, [], clean(page.title))
    if page.sheet_state != "visible":
        sheet.warnings.append(f"{sheet.label} is a hidden sheet, so it is not used.")
        return sheet
    # A formula whose result is an empty text has a type, and one that was never worked out has none.
    grid = [[cell_text(cell if result.value is None and result.data_type == "n" else result)
             for cell, result in zip(*rows)] for rows in zip(page.iter_rows(), saved.iter_rows())]
    spread_merged_cells(page, grid)
    hidden = {line for line, dimensions in page.row_dimensions.items() if dimensions.hidden}
    filled = [(line, cells) for line, cells in enumerate(grid, 1) if any(cells)]
    sheet.rows = [row for row in filled if row[0] not in hidden]
    if left_out := [line for line, _ in filled if line in hidden]:
        sheet.warnings.append(f"{sheet.label}: what is hidden is not used: {lines_text(left_out)}.")
    return sheet


def sheets(content: bytes, file: str) -> list[Sheet]:
    try:
        import openpyxl
    except ImportError as error:
        raise Failure(f"reading {file} takes Python's openpyxl.\n  Install it (on Debian: python3-openpyxl), "
                      "or save the sheet as CSV.") from error
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_size(file,
                       size=sum(part.file_size for part in archive.infolist() if ".xml" in part.filename))
        book = openpyxl.load_workbook(io.BytesIO(content))
        for page in book.worksheets:
            check_size(file, page.max_row, BYTES_PER_CELL * page.max_row * page.max_column)
        has_formulas = any(cell.data_type == "f" for page in book.worksheets for row in page for cell in row)
        saved = openpyxl.load_workbook(io.BytesIO(content), data_only=True) if has_formulas else book
        return [sheet_of(*pages, file) for pages in zip(book.worksheets, saved.worksheets)]
    except InputError:
        raise
    except Exception as error:  # the library has no error class of its own for a broken archive
        raise InputError(f"{file} is no .xlsx workbook, or is damaged; save the sheet as CSV.") from error
