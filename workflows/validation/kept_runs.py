"""The CSV files in data/ that keep the validation page's runs, so that a part of them can be run again."""
import csv
from pathlib import Path
from typing import Any

import numpy as np

from measured_run import GRID, Row, Run
from mldpm.published import read_rows

TEXT_COLUMNS = ("variant", "version", "commands", "quantity")
KEY = ("variant", "diameter_mm", "seed", "effective_confinement_MPa")
HEADINGS = [f"at_{travel:g}um" for travel in GRID]


def key_of(row: Row) -> tuple[Any, ...]:
    return tuple(row.get(name, "") for name in KEY)


def curves_beside(path: Path) -> Path:
    return path.with_stem(f"{path.stem}_curves")


def write_rows(path: Path, rows: list[Row], digits: int) -> None:
    def text(value: object) -> object:
        if not isinstance(value, float):
            return value
        # A count is read back as a float, and must keep all its digits.
        return int(value) if value.is_integer() else f"{value:.{digits}g}"

    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list({name: 0 for row in rows for name in row}), lineterminator="\n")
        writer.writeheader()
        writer.writerows({name: text(value) for name, value in row.items()} for row in rows)


def read_kept(path: Path) -> list[Run]:
    if not path.exists():
        return []
    runs = {key_of(row): Run(row, {}) for row in read_rows(path, TEXT_COLUMNS)}
    if curves_beside(path).exists():
        for line in read_rows(curves_beside(path), TEXT_COLUMNS):
            runs[key_of(line)].curves[line["quantity"]] = np.array([line[name] for name in HEADINGS])
    return list(runs.values())


def keep(path: Path, runs: list[Run], with_curves: bool) -> None:
    """Of two runs of one specimen and test, the later counts. A curve is a line of NAME_curves.csv."""
    runs = [run for _, run in sorted({key_of(run.row): run for run in runs}.items())]
    write_rows(path, [run.row for run in runs], 5)
    if with_curves:
        write_rows(curves_beside(path),
                   [{**{name: run.row[name] for name in KEY if name in run.row}, "quantity": quantity,
                     **dict(zip(HEADINGS, values))}
                    for run in runs for quantity, values in run.curves.items()], 4)
