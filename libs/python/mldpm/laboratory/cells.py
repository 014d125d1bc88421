"""Reads the number or the time in one cell of a table, in whichever locale it was written."""
import datetime
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

PLAIN = str.maketrans("−–—’´μ\N{GREEK CAPITAL LETTER MU}\0", "---''uu?")
MISSING = {"", "-", "--", "---", "na", "n/a", "n.a.", "#n/a", "nan", "nd", "n.d.", "null", "none"}
NUMBER = re.compile(r"([-+]?(?:\d[\d.,' ]*?|[.,]\d+))(e[-+]?\d+)?\s*([^\d.,' ].*)?", re.IGNORECASE)
# The usual number, which has only one reading: its point cannot be one that groups thousands.
SIMPLE_NUMBER = re.compile(r"-?(?:\d+|0\.\d+|\d+\.(?:\d\d?|\d{4,}))", re.ASCII)
# What may follow a value without being a part of it: a footnote's mark, or a deviation.
ANNOTATION = re.compile(r"(?: ?[*†‡§]+| ?\^\w\)?| ?[(\[](?:[a-f]|\d\d?)[)\]]|(?<=\d) ?[abc]\)?"
                        r"| ?(?:±|\+/-) ?\d[\d.,]*)(?= |$)")
CLOCK = re.compile(r"(?:(\d{4}-\d\d-\d\d)[T ]|[\d./-]{6,10},? )?"
                   r"(\d+):(\d\d(?:[.,]\d+)?)(?::(\d\d(?:[.,]\d+)?))?"
                   r" ?([AP]M)?(?:Z|[-+]\d\d:?\d\d)?", re.IGNORECASE)
DAY = 86400
LONGEST_VALUE = 80  # in letters


class Number(NamedTuple):
    value: float
    unit: str = ""  # if the cell has its own
    annotation: str = ""


def clean(cell: str) -> str:
    """Without invisible characters, typographic signs, or the marks that force a cell to be text."""
    if not (cell.isascii() and cell.isprintable()):
        cell = re.sub("[×x]10([⁻⁰¹²³⁴-⁹]+)", r"e\1", cell.translate(PLAIN))
        # A raised sign after a digit is a footnote's mark, and must not become one more digit.
        cell = unicodedata.normalize("NFKC", re.sub(r"(?<=[0-9])(?=[⁰¹²³⁴-⁹ᵃᵇᶜᵈᵉᶠ])", "^", cell))
        cell = "".join(letter for letter in cell.translate(PLAIN)
                       if unicodedata.category(letter) != "Cf" and letter != "\x1a")
    cell = " ".join(cell.split())
    return (cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell).lstrip("'")


def is_missing(cell: str) -> bool:
    """Whether a cell is empty, or holds only a word for that or a footnote's mark."""
    return cell.lower().rstrip("*†‡§") in MISSING


def starts_with_number(cell: str) -> bool:
    return cell.lstrip("-+.,")[:1].isdigit()


def values(digits: str) -> dict[str, float]:
    """What the digits mean under each decimal mark that they allow."""
    found = {}
    for mark, group in [(".", ","), (",", ".")]:
        if re.fullmatch(rf"[-+]?(\d*|[1-9]\d{{0,2}}([{group}' ]\d{{3}})+)([{mark}]\d*)?", digits):
            found[mark] = float(re.sub(f"[{group}' ]", "", digits).replace(",", "."))
    return found


def parts_of(cell: str) -> re.Match[str] | None:
    """A cell's digits, exponent and unit."""
    return NUMBER.fullmatch(ANNOTATION.sub("", cell)) if len(cell) <= LONGEST_VALUE else None


def is_value(cell: str) -> bool:
    """Whether a cell is a number without a unit, or a time of day."""
    if not starts_with_number(cell):
        return False
    return bool(SIMPLE_NUMBER.fullmatch(cell) or CLOCK.fullmatch(cell)
                or (match := parts_of(cell)) and match[3] in (None, "%") and values(match[1]))


def clock_seconds(cells: list[str], starts_with_minutes: bool) -> list[float]:
    """The seconds from the first of some times of day. A cell that is none gives NaN."""
    times: list[float] = []
    first = last = None
    for cell in cells:
        if not (match := ":" in cell and CLOCK.fullmatch(cell)):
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
    marks: set[str] = set()
    for cell in cells:
        if SIMPLE_NUMBER.fullmatch(cell):
            marks.update("." * ("." in cell))
        elif (match := parts_of(cell)) and len(options := values(match[1])) == 1:
            marks.update(options)
    return marks


def number(cell: str, marks: set[str], has_commas_between_cells: bool = False) -> Number:
    """`marks` are the decimal marks of the table's other cells. Raises ValueError with the cause."""
    if SIMPLE_NUMBER.fullmatch(cell):
        return Number(float(cell))
    if cell.startswith("="):
        raise ValueError("is a formula without a saved value; open the workbook in a spreadsheet program and "
                         "save it, or type the number")
    match = parts_of(cell)
    options = values(match[1]) if match else {}
    if not match or not options:
        raise ValueError("is not a number; correct it or leave the cell empty")
    if len(set(options.values())) > 1:
        # 1,234 or 1.234: the other cells decide. A point between commas is a decimal mark.
        if len(marks) == 1:
            options = {mark: options[mark] for mark in marks}
        elif match[2] or ("." in match[1] and not marks and has_commas_between_cells):
            options = {mark: value for mark, value in options.items() if mark in match[1]}
        else:
            small, large = sorted(options.values(), key=abs)
            raise ValueError(f"could be {small:g} or {large:g}; write one such number without its thousands "
                             "mark and with two decimals, or with four decimals")
    annotation = ANNOTATION.search(cell)
    return Number(float(f"{next(iter(options.values())):.30f}{match[2] or ''}"), match[3] or "",
                  annotation[0].strip() if annotation else "")
