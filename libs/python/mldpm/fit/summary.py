"""A finished fit as a case, as tables and as JSON."""
import statistics
from typing import Any

import numpy as np

from ..case import to_toml
from ..report import quantities
from ..report.quantities import CONFINEMENT, PLAIN, Quantity
from ..units import size_of
from .calibration import Result
from .comparison import Group, groups_of
from .targets import Target

# How the values of the table's quantities, and the axes of its curves, are shown.
SHOWN = {quantity.name: quantity for quantity in [
    quantities.YOUNGS_MODULUS, quantities.POISSONS_RATIO, quantities.PEAK_STRESS, quantities.RESIDUAL_STRESS,
    quantities.STRESS, quantities.STRAIN, quantities.DISPLACEMENT, quantities.TIME, quantities.PERMEABILITY,
    quantities.APERTURE, quantities.PORE_PRESSURE, quantities.BORE_PRESSURE, quantities.COMPACTION]}
KEY_HEADINGS = ["Key", "Start", "Fitted", "Standard error", "Unit"]
ROW_HEADINGS = ["Test", "σ′c (MPa)", "Quantity", "Use", "Rows", "Measured", "Simulated", "Off (%)"]


def shown_as(target: Target) -> Quantity:
    return SHOWN[target.curve.y_name if target.curve else target.quantity]


def key_rows(result: Result) -> list[list[str]]:
    rows = []
    for key in result.choice.free:
        unit = result.case[key.name].plain.partition(" ")[2]
        numbers = [(key.start, ".4g"), (result.values[key.name], ".4g"), (result.errors.get(key.name), ".2g")]
        rows.append([key.name, *("–" if value is None else f"{float(f'{value / size_of(unit):{digits}}'):g}"
                                 for value, digits in numbers), unit])
    return rows


def curve_misfit(result: Result, group: Group) -> float:
    """The root of the mean square along a curve, over its largest value."""
    return float(np.sqrt(np.mean(group.gaps(result.simulated[group.first])**2)))


def percent_off(result: Result, group: Group) -> str:
    if group.first not in result.simulated or not group.mean:
        return "–"
    if group.first.curve:
        return f"±{100 * curve_misfit(result, group):.1f}"
    return f"{100 * (result.simulated[group.first].value / group.mean - 1):+z.1f}".replace("-", "−")


def group_row(result: Result, group: Group) -> list[str]:
    """Repeats give their mean and standard deviation."""
    target, quantity = group.first, shown_as(group.first)
    measured = quantity.number(group.mean)
    if len(group.targets) > 1:
        deviation = statistics.stdev(one.measured for one in group.targets) / quantity.size
        measured += f" ± {deviation:.{len(measured.partition('.')[2])}f}"
    simulated = result.simulated.get(target)
    levels = {one.confinement for one in group.targets}
    return [target.kind, CONFINEMENT.number(target.confinement) if len(levels) == 1 else "all",
            f"{quantity.heading}, a curve's largest" if target.curve else quantity.heading,
            "fitted" if target.is_fitted else "predicted", PLAIN.exact(len(group.targets)), measured,
            quantity.number(simulated.value if simulated else None), percent_off(result, group)]


def group_rows(result: Result) -> list[list[str]]:
    def order(group: Group) -> tuple[bool, int, str, float]:
        target = group.first
        return not target.is_fitted, list(SHOWN).index(shown_as(target).name), target.kind, target.confinement

    return [group_row(result, group) for group in sorted(groups_of(result.targets), key=order)]


def aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def as_text(result: Result) -> str:
    keys, rows = aligned([KEY_HEADINGS, *key_rows(result)]), aligned([ROW_HEADINGS, *group_rows(result)])
    return f"{keys}\n\n{rows}\n\n{result.runs} runs"


def as_json(result: Result) -> dict[str, Any]:
    rows = []
    for target in result.targets:
        row: dict[str, Any] = {"test": target.kind, "effective_confinement": target.confinement,
                               "quantity": target.quantity, "use": "fit" if target.is_fitted else "check",
                               "measured": target.measured}
        if target in result.simulated:
            row["simulated"] = result.simulated[target].value
            if target.curve:
                row["misfit"] = curve_misfit(result, Group([target]))
        rows.append(row | {"line": target.line})
    errors = {name: {"error": error} for name, error in result.errors.items()}
    return {"parameters": {key.name: {"value": result.values[key.name], **errors.get(key.name, {})}
                           for key in result.choice.free},
            "rows": rows, "runs": result.runs, "warnings": result.warnings, "reused_runs": result.reused_runs,
            "left_alone": list(result.choice.left_alone)}


def case_text(result: Result, table: str, version: str) -> str:
    """The keys that were set, with a comment on each fitted one."""
    texts = result.case.given()
    for name, _, _, error, unit in key_rows(result):
        texts[name] += "  # fitted" + f", with a standard error of {error} {unit}".rstrip() * (error != "–")
    name = "".join(letter if letter.isprintable() else "?" for letter in table)
    return f"# Fitted to {name} by mldpm-fit {version}.\n{to_toml(texts)}".replace("\n[", "\n\n[")
