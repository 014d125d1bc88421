"""A finished fit as a case, as tables and as JSON."""
import shlex
from typing import Any

import numpy as np

from ..case import FLUID_COLUMNS, Case, to_toml
from ..units import size_of
from . import understood
from .calibration import Result
from .comparison import Group
from .understood import aligned, shown_as

KEY_HEADINGS = ["Key", "Start", "Fitted", "Standard error", "Unit"]
ROW_HEADINGS = [*understood.HEADINGS, "Simulated", "Off (%)"]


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
    simulated = result.simulated.get(group.first)
    return [*understood.measured_row(group, result.confinement_of(group.first)),
            shown_as(group.first).number(simulated.value if simulated else None),
            percent_off(result, group)]


def group_rows(result: Result) -> list[list[str]]:
    return [group_row(result, group) for group in understood.sorted_groups(result.targets)]


def as_text(result: Result) -> str:
    keys, rows = aligned([KEY_HEADINGS, *key_rows(result)]), aligned([ROW_HEADINGS, *group_rows(result)])
    return f"{keys}\n\n{rows}\n\n{result.runs} runs" + ", not converged" * (not result.has_converged)


def as_json(result: Result) -> dict[str, Any]:
    rows = []
    for target in result.targets:
        row = understood.json_row(target) | {"effective_confinement": result.confinement_of(target)}
        if target in result.simulated:
            row["simulated"] = result.simulated[target].value
            if target.curve:
                row["misfit"] = curve_misfit(result, Group([target]))
        rows.append(row)
    errors = {name: {"error": error} for name, error in result.errors.items()}
    return {"parameters": {key.name: {"value": result.values[key.name], **errors.get(key.name, {})}
                           for key in result.choice.free},
            "rows": rows, "runs": result.runs, "warnings": result.warnings, "reused_runs": result.reused_runs,
            "left_alone": list(result.choice.left_alone), "converged": result.has_converged}


def repeating_options(result: Result, specimen: Case) -> str:
    """With which mldpm-gen makes one of the fit's tests from the fitted case."""
    def differs(name: str) -> bool:
        return name.startswith(("specimen.", "test.")) and specimen[name].text != result.case[name].text

    changes = [f"{name}={specimen[name].plain}" for name in specimen.given() if differs(name)]
    return shlex.join(word for change in changes + ["stage=[]"] * result.case.has_stages
                      for word in ["--set", change])


def case_text(result: Result, table: str, version: str) -> str:
    """The keys that were set, with a comment on each fitted one."""
    texts = result.case.given(FLUID_COLUMNS if result.case["fluid.table"].set else ())
    for name, _, _, error, unit in key_rows(result):
        texts[name] += "  # fitted" + f", with a standard error of {error} {unit}".rstrip() * (error != "–")
    own_keys = ["test.effective_confinement",
                *["test.intermediate_confinement"] * any(one.is_true_triaxial for one in result.targets),
                *result.case.dip_keys * any(one.dip is not None for one in result.targets)]
    comments = [f"Fitted to {table} by mldpm-fit {version}.",
                *["The search has not converged, so these are only the best values that it met."]
                * (not result.has_converged),
                f"To repeat a row, give mldpm-gen its {', '.join(own_keys)}, and these options:",
                *(f"  {kind}: {repeating_options(result, specimen) or 'none'}"
                  for kind, specimen in result.specimens.items()),
                *["  for a permeability also a test.inlet_pressure just above and a test.outlet_pressure "
                  "just below its pore pressure"] * any(bool(one.cell) for one in result.targets)]
    lines = ("".join(letter if letter.isprintable() else "?" for letter in comment) for comment in comments)
    return ("".join(f"# {line}\n" for line in lines) + to_toml(texts)).replace("\n[", "\n\n[")
