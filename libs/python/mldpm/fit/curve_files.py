"""The measured curve in a file that the table names."""
from collections.abc import Callable
from itertools import compress

import numpy as np

from ..arrays import Array, Mask
from ..laboratory import conventions, curves
from ..laboratory.headings import example_option
from ..laboratory.sheet import lines_text
from ..laboratory.table import Table
from ..messages import InputError
from .targets import Curve

# A curve's axes, by the first trait that its test has. Of each list, the first that its file has is taken.
AXES = {"bore": (["time"], ["bore_pressure"]),
        "held-load": (["time"], ["strain", "displacement", "mean_pressure"]),
        "all-round-pressure": (["stress"], ["compaction", "strain", "mean_pressure"]),
        "strength": (["strain", "displacement"], ["stress", "permeability", "aperture", "mean_pressure"])}
# The columns from which a stress can come, the surest first.
STRESSES = ["stress", "total_stress", "axial_stress", "load"]
LEAST_POINTS = 4


def axes_of(traits: frozenset[str]) -> tuple[list[str], list[str]]:
    across, up = next(axes for trait, axes in AXES.items() if trait in traits)
    # An axial gauge on a sheared specimen or a disc does not follow the platen.
    return across[::-1] if "uniform-axial-stress" not in traits and across[0] == "strain" else across, up


def source_of(table: Table, names: list[str]) -> tuple[str, str]:
    """The first of these quantities that the table can give, and the column that gives it."""
    return next(((name, column) for name in names for column in (STRESSES if name == "stress" else [name])
                 if column in table.columns), ("", ""))


def without_artefacts(table: Table, x: Array, y: Array, is_stress: bool) -> tuple[Array, Array]:
    lines = table.lines

    def leave_out(mask: Mask, what: str) -> None:
        nonlocal lines, x, y
        if mask.any():
            table.warn(f"{what} is left out: {lines_text(compress(lines, mask))}.")
            lines, x, y = list(compress(lines, ~mask)), x[~mask], y[~mask]

    leave_out(~(np.isfinite(x) & np.isfinite(y)), "a row that lacks one of the curve's two values")
    leave_out(curves.spikes(x) | curves.spikes(y) | (curves.spikes_at_ends(y) & is_stress), "a spike")
    leave_out(~curves.first_loading(x), "a hold or an unloading")
    return x, y


def curve_in(tables: list[Table], traits: frozenset[str], confinement: float,
             loaded_area: Callable[[], float]) -> Curve:
    """Of the tables in one file, one must have the curve."""
    across, up = axes_of(traits)
    having = [table for table in tables if source_of(table, across)[0] and source_of(table, up)[0]]
    if not having:
        unknown = [heading for table in tables for heading in table.unknown]
        quoted = ", ".join(f'"{heading}"' for heading in unknown)
        cure = f" Say which of {quoted} they are, as in {example_option(unknown)}." if unknown else ""
        raise InputError(f"{tables[0].file} lacks a column for this kind of test.\n  Give it "
                         f"{' or '.join(up)} against {' or '.join(across)}.{cure}")
    if len(having) > 1:
        places = " and ".join(f"{table.label}:{table.lines[0]}" for table in having[:2])
        raise InputError(f"{tables[0].file} has several curves, as at {places}.\n"
                         "  Save each in a file of its own, and give each a row.")
    [table] = having
    (x_name, x_source), (y_name, y_source) = source_of(table, across), source_of(table, up)
    for other in tables:
        if other is not table:
            other.warn(f"the table on {lines_text(other.lines)} is not used, since it has no such curve.")
    used = {x_source, y_source, *["confining_pressure", conventions.CONFINEMENT] * ("strength" in traits)}
    table.warn_unused([table.headings[name] for name in table.columns if name not in used],
                      f"the curve is the {y_name.replace('_', ' ')} against the {x_name}")

    def values_of(source: str) -> Array:
        if source == "load":
            return table.columns[source] / loaded_area()
        stress = conventions.differential_stress(table, confinement) if "_stress" in source else None
        return table.columns[source] if stress is None else stress

    y = values_of(y_source)
    if y_name == "permeability":
        y = np.where(y > 0, y, np.nan)
    x, y = without_artefacts(table, values_of(x_source), y, y_name == "stress")
    if (x > 0).sum() < LEAST_POINTS or not y.max() > 0:
        raise InputError(f"{table.label} has under {LEAST_POINTS} rows in which the {x_name} rises, or no "
                         f"{y_name} above 0.\n  Give the whole curve, or leave its cell empty.")
    if y_name == "stress":
        # Between curved platens a disc stiffens by itself, so there only the idle travel is taken off.
        x, y, offset = curves.after_contact(x, y) if "splitting" in traits else curves.seated(x, y)
        if offset:
            size = f"{100 * offset:.3g} %" if x_name == "strain" else f"{1e3 * offset:.3g} mm"
            table.warn(f"a seating offset of {size} is taken off the {x_name}.")
    return Curve(table.file, x_name, y_name, x, y)
