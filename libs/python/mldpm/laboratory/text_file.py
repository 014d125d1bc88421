"""Splits a text into cells."""
import csv
import io
import re
from itertools import islice

import charset_normalizer

from ..messages import InputError
from .cells import clean, is_value
from .sheet import MOST_BYTES, Sheet, check_size

# Left to choose among all that it knows, the detector takes a short table with a µ for Chinese or Romanian.
ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252", "latin_1"]


def decode(content: bytes, file: str) -> str:
    if content.startswith((b"\xd0\xcf\x11\xe0", b"\x89HDF")):
        raise InputError(f"{file} is an old workbook or another binary file; save the sheet as CSV or .xlsx.")
    check_size(file, max(content.count(b"\n"), content.count(b"\r")), len(content))
    matches = charset_normalizer.from_bytes(content, cp_isolation=ENCODINGS, threshold=9)
    # It also finds the σ and ε of valid UTF-8 less likely than the Latin letters of the same bytes.
    text = str(min(matches, key=lambda match: match.encoding != "utf_8" or 0 in content[:2]))
    return re.sub("(?m)^ +", "", text.lstrip("\ufeff"))


def delimiters(text: str) -> str:
    """Those that a text might have. Its headings decide, since prose above them would mislead a sniffer."""
    declared = re.match(r'"?sep=(.)"?[\r\n]', text)
    return declared[1] if declared else "\t;,| "


def swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a quoted cell of several lines holds what looks like rows of the table."""
    hidden = (line.split(delimiter) for cell in cells for line in cell.split("\n")[1:])
    return any(len(row) >= len(cells) and any(is_value(cell.strip()) for cell in row) for row in hidden)


def split(text: str, delimiter: str, file: str, most_rows: int | None = None) -> Sheet:
    csv.field_size_limit(MOST_BYTES)
    sheet, line = Sheet(file, [], delimiter=delimiter), 1
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    for row in islice(reader, most_rows):
        if reader.line_num > line and not sheet.fault and swallows_rows(row, delimiter):
            sheet.fault = (f"{file}:{line}: a quote opens here and takes in the rows below.\n"
                           "  Close it on this line, or remove it.")
        if any(cells := [clean(cell) for cell in row]):
            sheet.rows.append((line, cells))
        line = reader.line_num + 1
    return sheet
