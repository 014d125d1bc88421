"""What the fit has made of the table and the case, before any run."""
import statistics
from dataclasses import replace
from typing import Any

from ..laboratory.sheet import lines_text
from ..report import quantities
from ..report.quantities import CONFINEMENT, PLAIN, Quantity
from .comparison import Group, groups_of
from .free_keys import Choice
from .targets import Target

# How the values of the table's quantities, and the axes of its curves, are shown.
SHOWN = {quantity.name: quantity for quantity in [
    quantities.YOUNGS_MODULUS, quantities.POISSONS_RATIO, quantities.PEAK_STRESS, quantities.RESIDUAL_STRESS,
    quantities.STRESS, quantities.STRAIN, quantities.DISPLACEMENT, quantities.TIME, quantities.PERMEABILITY,
    quantities.APERTURE, quantities.PORE_PRESSURE, quantities.BORE_PRESSURE, quantities.COMPACTION]}
HEADINGS = ["Test", "σ′c (MPa)", "Quantity", "Use", "Rows", "Measured"]
# A permeability below this, in m², is shown in nD.
LEAST_IN_MILLIDARCY = 1e-17


def shown_as(target: Target) -> Quantity:
    if target.cell and target.measured < LEAST_IN_MILLIDARCY:
        return replace(quantities.PERMEABILITY, unit="nD")
    return SHOWN[target.curve.y_name if target.curve else target.quantity]


def sorted_groups(targets: list[Target]) -> list[Group]:
    def order(group: Group) -> tuple[bool, int, str, float, float, float, float]:
        target = group.first
        return (not target.is_fitted, list(SHOWN).index(shown_as(target).name), target.kind,
                target.dip or 0, target.cell.pore_pressure if target.cell else 0, target.confinement,
                target.intermediate or 0)

    return sorted(groups_of(targets), key=order)


def measured_row(group: Group, confinement: float) -> list[str]:
    """Repeats give their mean and standard deviation. `confinement` is the effective one of the first."""
    target, quantity = group.first, shown_as(group.first)
    measured = quantity.number(group.mean)
    if len(group.targets) > 1:
        squares = statistics.fmean((one.measured - group.mean)**2 for one in group.targets)
        deviation = (squares * len(group.targets) / (len(group.targets) - 1))**0.5 / quantity.size
        measured += f" ± {deviation:.{len(measured.partition('.')[2])}f}"
    levels = {one.confinement for one in group.targets}
    test = target.kind + f", σ2 = {CONFINEMENT.number(target.intermediate)} MPa" * target.is_true_triaxial
    test += f", {target.cell.name}" if target.cell else ""
    test += f", dip {target.dip:g}°" if target.dip is not None else ""
    return [test, CONFINEMENT.number(confinement) if len(levels) == 1 else "all",
            f"{quantity.heading}, a curve's largest" if target.curve else quantity.heading,
            "fitted" if target.is_fitted else "predicted", PLAIN.exact(len(group.targets)), measured]


def aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def origin_of(group: Group, names_tables: bool) -> str:
    lines: dict[str, list[int]] = {}
    for target in group.targets:
        lines.setdefault(target.table, []).append(target.line)
    return "; ".join(f"{table} " * names_tables + lines_text(own) for table, own in lines.items())


def as_text(readings: list[str], targets: list[Target], choice: Choice) -> str:
    names_tables = len({target.table for target in targets}) > 1
    rows = [[*measured_row(group, group.first.confinement), origin_of(group, names_tables)]
            for group in sorted_groups(targets)]
    return "\n".join([*readings, "", aligned([[*HEADINGS, "From"], *rows]), "", "\n  ".join(choice.notes)])


def json_row(target: Target) -> dict[str, Any]:
    row = {"test": target.kind, "effective_confinement": target.confinement,
           "intermediate_confinement": target.intermediate, "dip": target.dip, "quantity": target.quantity,
           "use": "fit" if target.is_fitted else "check", "measured": target.measured, "table": target.table,
           "line": target.line}
    if cell := target.cell:
        row |= {"pore_pressure": cell.pore_pressure,
                "confining_pressure": cell.confinement if cell.is_total else None}
    return {name: value for name, value in row.items() if value is not None}


def as_json(targets: list[Target], choice: Choice, warnings: list[str]) -> dict[str, Any]:
    return {"parameters": {key.name: {"start": key.start, "low": key.low, "high": key.high}
                           for key in choice.free},
            "rows": [*map(json_row, targets)], "runs": 0, "warnings": warnings,
            "left_alone": list(choice.left_alone)}
