"""Splits a workbook or a text table into cells, and reads their numbers and times, in whichever locale."""
import csv
import datetime
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator

import charset_normalizer

from ..messages import Failure, InputError

Row = tuple[int, list[str]]  # its line, and its cells
PLAIN = str.maketrans("−–—’μ\N{GREEK CAPITAL LETTER MU}\0", "---'uu?")
NUMBER = re.compile(r"([-+]?(?:\d[\d.,' ]*?|[.,]\d+))(e[-+]?\d+)?\s*([^\d.,' ].*)?", re.IGNORECASE)
CLOCK = re.compile(r"(?:(\d{4}-\d\d-\d\d)[T ]|[\d./-]{6,10},? )?"
                   r"(\d+):(\d\d(?:[.,]\d+)?)(?::(\d\d(?:[.,]\d+)?))?"
                   r" ?([AP]M)?(?:Z|[-+]\d\d:?\d\d)?", re.IGNORECASE)
DAY = 86400
# Left to choose among all that it knows, the detector takes a short table with a µ for Chinese or Romanian.
ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252", "latin_1"]


def decode(content: bytes, file: str) -> str:
    if content.startswith((b"\xd0\xcf\x11\xe0", b"\x89HDF")):
        raise InputError(f"{file} is an old workbook or another binary file; save the sheet as CSV or .xlsx.")
    matches = charset_normalizer.from_bytes(content, cp_isolation=ENCODINGS, threshold=9)
    # It also finds the σ and ε of valid UTF-8 less likely than the Latin letters of the same bytes.
    return str(min(matches, key=lambda match: match.encoding != "utf_8" or 0 in content[:2]))


def clean(cell: str) -> str:
    """Without invisible characters, typographic signs, or the marks that force a cell to be text."""
    if cell.isascii() and cell.replace(".", "").lstrip("-").isdigit():
        return cell
    cell = unicodedata.normalize("NFKC", re.sub("[×x]10([⁻⁰¹²³⁴-⁹]+)", r"e\1", cell))
    cell = "".join(letter for letter in cell if unicodedata.category(letter) != "Cf" and letter != "\x1a")
    cell = " ".join(cell.translate(PLAIN).split())
    return re.sub(r'^="(.*)"$', r"\1", cell).lstrip("'")


def cell_text(value: object, number_format: str) -> str:
    """A workbook's cell as text that has only one reading."""
    if isinstance(value, (int, float)) and "%" in re.sub(r'".*?"|\\.', "", number_format):
        return f"{cell_text(100.0 * value, '')} %"
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, float):
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value))  # or the point might group thousands
    return "" if value is None else clean(str(value))


def sheets(content: bytes, file: str) -> list[list[Row]]:
    try:
        import openpyxl
    except ImportError as error:
        raise Failure(f"reading {file} takes Python's openpyxl.\n  Install it (on Debian: python3-openpyxl), "
                      "or save the sheet as CSV.") from error
    try:
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        found = []
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs record them wrongly
            rows = ([cell_text(cell.value, cell.number_format or "") for cell in row] for row in sheet.rows)
            found.append([(line, cells) for line, cells in enumerate(rows, 1) if any(cells)])
        return found
    except Exception as error:  # the library has no error class of its own for a broken archive
        raise InputError(f"{file} is no .xlsx workbook, or is damaged; save the sheet as CSV.") from error


def readings(content: bytes, file: str) -> Iterator[list[Row]]:
    """The rows that are not empty: once for each sheet, or for each delimiter that a text might have.

    The headings then decide between those. A dialect sniffer would be misled by the prose above a table.
    """
    if content.startswith(b"PK\x03\x04"):
        yield from sheets(content, file)
        return
    text = decode(content, file).lstrip("\ufeff")
    text = re.sub("(?m)^ +", "", text)
    declared = re.match(r'"?sep=(.)"?[\r\n]', text)
    for delimiter in declared[1] if declared else "\t;,| ":
        rows = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
        try:
            cleaned = [(rows.line_num, [clean(cell) for cell in row]) for row in rows]
        except csv.Error:
            continue
        yield [(line, cells) for line, cells in cleaned if any(cells)]


def values(digits: str) -> dict[str, float]:
    """What the digits mean under each decimal mark that they allow."""
    found = {}
    for mark, group in [(".", ","), (",", ".")]:
        if re.fullmatch(rf"[-+]?(\d*|[1-9]\d{{0,2}}([{group}' ]\d{{3}})+)([{mark}]\d*)?", digits):
            found[mark] = float(re.sub(f"[{group}' ]", "", digits).replace(",", "."))
    return found


def is_value(cell: str) -> bool:
    """Whether a cell is a number without a unit, or a time of day."""
    match = NUMBER.fullmatch(cell)
    return bool(match and match[3] in (None, "%") and values(match[1]) or CLOCK.fullmatch(cell))


def clock_seconds(cells: list[str], starts_with_minutes: bool) -> list[float]:
    """The seconds from the first of some times of day. A cell that is none gives NaN."""
    times: list[float] = []
    first = last = None
    for cell in cells:
        if not (match := CLOCK.fullmatch(cell)):
            times.append(float("nan"))
            continue
        hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.group(2, 3, 4))
        if match[5]:
            hours = hours % 12 + 12 * (match[5].upper() == "PM")
        time = (3600 * hours + 60 * minutes + seconds) / (60 if starts_with_minutes and not match[4] else 1)
        if match[1]:
            time += DAY * datetime.date.fromisoformat(match[1]).toordinal()
        elif last is not None:
            # Other dates can be read in two ways, so a day has passed whenever the clock goes far back.
            time += DAY * max(0, (last - time + DAY / 2) // DAY)
        first, last = time if first is None else first, time
        times.append(time - first)
    return times


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that some number can only be read with."""
    options = [values(match[1]) for cell in cells if (match := NUMBER.fullmatch(cell))]
    return {mark for option in options if len(option) == 1 for mark in option}


def number(cell: str, marks: set[str]) -> tuple[float, str]:
    """A cell's value and the unit after it, if any. Raises ValueError with the cause."""
    match = NUMBER.fullmatch(cell)
    options = values(match[1]) if match else {}
    if not match or not options:
        raise ValueError("is not a number; correct it or leave the cell empty")
    if len(set(options.values())) > 1:
        # 1,234 or 1.234: the other cells decide, and failing them a point is the decimal mark.
        if len(marks) == 1:
            options = {mark: options[mark] for mark in marks}
        elif match[2]:
            options = {mark: value for mark, value in options.items() if mark in match[1]}
        elif "." in match[1] and not marks:
            options = {".": options["."]}
        else:
            raise ValueError(f"could be {options[',']:g} or {options['.']:g}; write it without a thousands "
                             "mark, or with one more decimal")
    return float(f"{next(iter(options.values())):.30f}{match[2] or ''}"), match[3] or ""
