#!/usr/bin/python3
"""Shears graded and uniform specimens of 0.8 mm, prints their results, and fails unless they agree."""
import argparse
import os
import subprocess
import sys
from pathlib import Path

from markdown_blocks import number, table
from measured_run import PAST_PEAK, SETTLED, Row, column, distinct, having, read_variants

# The check rests on standard deviations, and fewer seeds give those too poorly.
SEEDS = "1 2 3 4 5 6 7 8"
GRADED = "grains.fine_width=200um"
# The steps go as one over the root of the tolerance.
VARIANTS: dict[str, list[str]] = {
    "uniform": [], "graded": [GRADED], "twice-the-width": ["grains.fine_width=400um"],
    "twice-the-steps": [GRADED, "solver.kinetic_energy_tolerance=0.0025"]}
COMPARED = [("graded", "uniform"), ("twice-the-width", "graded"), ("twice-the-steps", "graded")]
# Each quantity's heading, and its tolerance on the mean. Without one, the seeds' scatter takes its place.
QUANTITIES = {"peak_stress_MPa": ("peak, MPa", 0.03), "aperture_at_24um_um": ("aperture at 24 µm, µm", 0.1),
              SETTLED: (f"K {PAST_PEAK} µm past the peak, mD", None),
              "permeability_at_24um_mD": ("K at 24 µm, mD", None)}


def disagreements(rows: list[Row]) -> list[str]:
    """Within the scatter means that the means ± one standard deviation overlap."""
    found = []
    for variant, base in COMPARED:
        for name, (heading, tolerance) in QUANTITIES.items():
            own, other = (column(having(rows, variant=which), name) for which in (variant, base))
            allowed = tolerance * other.mean() if tolerance else own.std(ddof=1) + other.std(ddof=1)
            if not abs(own.mean() - other.mean()) <= allowed:
                found.append(f"{variant} against {base}, {heading}: {own.mean():.3g} and {other.mean():.3g}")
    return found


def cells(rows: list[Row]) -> list[str]:
    return [number(column(rows, "facets").mean() / 1e6, 2), number(column(rows, "steps").mean(), 0),
            *(number(values.mean(), 1, values.std(ddof=1))
              for values in (column(rows, name) for name in QUANTITIES))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the 64 runs; a finished one is not repeated")
    folder = parser.parse_args().folder
    for name, keys in VARIANTS.items():
        subprocess.run([Path(__file__).with_name("variants.sh"), folder, name, "specimen.diameter=0.8mm",
                        *keys], env={"SEEDS": SEEDS} | os.environ, check=True)
    rows = [run.row for run in read_variants(folder)]
    lines, failures = [], []
    for confinement in distinct(rows, "effective_confinement_MPa"):
        alike = having(rows, effective_confinement_MPa=confinement)
        lines += [[f"{confinement:g}", name.replace("-", " "), *cells(having(alike, variant=name))]
                  for name in VARIANTS]
        failures += [f"at {confinement:g} MPa, {text}" for text in disagreements(alike)]
    print(table(["MPa", "specimen", "facets, millions", "steps", *(text for text, _ in QUANTITIES.values())],
                lines))
    sys.exit("\n".join(failures) or None)


if __name__ == "__main__":
    main()
