"""The cells of a text file, or of one sheet of a workbook, and how messages name its lines."""
from collections.abc import Iterable
from dataclasses import dataclass, field

from ..messages import InputError

Row = tuple[int, list[str]]  # its line, and its cells
# As many lines as a spreadsheet program's sheet has. The bytes of a workbook are counted unpacked.
MOST_LINES, MOST_BYTES = 2**20, 256 * 10**6
MOST_RANGES = 20


@dataclass
class Sheet:
    file: str
    rows: list[Row]  # those that are not empty
    name: str = ""  # of a workbook's sheet
    delimiter: str = ""  # of a text
    fault: str = ""  # why these rows cannot be trusted
    warnings: list[str] = field(default_factory=list)

    @property
    def label(self) -> str:
        return f"{self.file}[{self.name}]" if self.name else self.file


def check_size(file: str, lines: int = 0, size: int = 0) -> None:
    if lines > MOST_LINES or size > MOST_BYTES:
        limit = f"{MOST_LINES:,} lines" if lines > MOST_LINES else f"{MOST_BYTES // 10**6} MB of cells"
        raise InputError(f"{file} has more than {limit}, which is the most that a table may have.\n"
                         "  Keep every tenth row of a log, or only the columns that you need.")


def lines_text(lines: Iterable[int]) -> str:
    """As in "line 3" or "lines 2, 5-9"."""
    ranges: list[list[int]] = []
    ordered = sorted(set(lines))
    for line in ordered:
        if ranges and ranges[-1][1] == line - 1:
            ranges[-1][1] = line
        else:
            ranges.append([line, line])
    texts = [f"{first}-{last}" if last > first else f"{first}" for first, last in ranges[:MOST_RANGES]]
    more = sum(last + 1 - first for first, last in ranges[MOST_RANGES:])
    return f"line{'s' * (len(ordered) > 1)} {', '.join(texts)}" + f" and {more} more" * bool(more)
