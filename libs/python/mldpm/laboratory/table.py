"""A laboratory's table, once it is read."""
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array, Columns, Mask


@dataclass
class Table:
    file: str
    label: str  # of the file and of any sheet, as messages give it
    lines: list[int] = field(default_factory=list)
    columns: Columns = field(default_factory=dict)  # SI, and NaN for an empty cell
    # The columns that hold no numbers. That of the tests has the names of kinds.py, where it knows them.
    words: dict[str, list[str]] = field(default_factory=dict)
    headings: dict[str, str] = field(default_factory=dict)  # from which each of those comes
    unknown: list[str] = field(default_factory=list)  # the headings of the other columns that have values
    readings: list[str] = field(default_factory=list)  # what each heading was taken for
    warnings: list[str] = field(default_factory=list)
    explained: set[str] = field(default_factory=set)  # the keys of --column that it has

    def warn(self, text: str) -> None:
        if (warning := f"{self.label}: {text}") not in self.warnings:
            self.warnings.append(warning)

    def warn_unused(self, headings: list[str], reason: str) -> None:
        if names := ", ".join(f'"{heading}"' for heading in dict.fromkeys(headings)):
            subject = f"columns {names} are" if len(set(headings)) > 1 else f"column {names} is"
            self.warn(f"the {subject} not used, since {reason}.")

    def column(self, name: str) -> Array:
        """All of it is empty if the table lacks it."""
        return self.columns[name] if name in self.columns else np.full(len(self.lines), np.nan)

    def tests(self) -> list[str]:
        return self.words.get("test") or [""] * len(self.lines)

    def place(self, rows: Mask) -> str:
        """Of the first row that a mask picks."""
        return f"{self.label}:{self.lines[int(np.argmax(rows))]}"
