"""A made-up laboratory: the tools test a known rock, and its results become mldpm-fit's table."""
import csv
from pathlib import Path

from conftest import run, summary

HEADINGS = [
    "test", "confinement (MPa)", "peak stress (MPa)", "Young's modulus (GPa)", "Poisson's ratio", "use"]
# In SI units.
ROCK = {"solid.youngs_modulus": 30e9, "solid.poissons_ratio": 0.15, "solid.tensile_strength": 8e6,
        "solid.shear_strength": 22e6, "solid.friction": 0.25}
HEIGHTS = {"compression": 2, "tension": 2, "brazilian": 0.5}


def write_case(path, diameter, values=ROCK, more=""):
    """`diameter` is in mm."""
    lines = [f'{key} = "{value} Pa"' if value > 1e3 else f"{key} = {value}" for key, value in values.items()]
    Path(path).write_text("\n".join([f'specimen.diameter = "{diameter} mm"', *lines, more]))
    return path


def whole_test(case, diameter, kind, confinement=0, *more):
    """mldpm-post's summary of a test that runs to its default end, on the specimen that the manual names."""
    stream = run(
        "gen", case, {
            "specimen.height": f"{max(HEIGHTS[kind] * diameter, 0.105)}mm", "test.kind": kind,
            "test.drainage": "dry", "test.effective_confinement": f"{confinement}MPa"}).stdout
    for tool in ["dual", "run"]:
        stream = run(tool, input=stream).stdout
    return summary("post", *more, input=stream)


def write_table(path, case, diameter, tests):
    """`tests` are (kind, confinement in MPa, use). The first also gives the moduli."""
    rows = []
    for kind, confinement, use in tests:
        result = whole_test(case, diameter, kind, confinement)
        moduli = ["", ""] if rows else [result["youngs_modulus"] / 1e9, result["poissons_ratio"]]
        rows.append([kind, confinement, result["peak_stress"] / 1e6, *moduli, use])
    with open(path, "w", newline="") as file:
        csv.writer(file).writerows([HEADINGS, *rows])
    return path


def free(*keys):
    return [f"--free={key}" for key in keys]
