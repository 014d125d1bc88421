#!/usr/bin/python3
"""Runs the three cases of the public comparison of seven LDPM codes (arXiv 2603.13190), draws our curves
among theirs, and prints our stresses beside their median and their range."""
import argparse
import json
import math
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

HERE = Path(__file__).resolve().parent
# Our tools lie on the PATH, or else in a checkout's build, or beside this script's installation.
TOOL_PATH = os.pathsep.join([os.environ.get("PATH", ""), f"{HERE}/../build/bin", f"{HERE}/../../../bin"])
MESH_FILES = ["mesh-data-particles.dat", "mesh-data-tets.dat"]


@dataclass(frozen=True)
class Case:
    """How the published curves of one case are plotted."""

    name: str  # of its folder in the data, and of its case file
    heading: str
    unit: str
    displacement_per_unit: float  # in m
    column_per_unit: float  # of the second column of the codes' files
    area: float  # in m2; the stress is the force over this
    places: tuple[float, ...]  # where the stresses are compared, in `unit`
    has_peak: bool = True


CASES = [Case("dogbone", "Displacement", "mm", 1e-3, 1, 3e-3, (0.01, 0.04, 0.09)),
         Case("compression", "Strain", "%", 2e-3, 1e-2, 1e-2, (0.1, 0.5, 0.8)),
         Case("uniaxial-strain", "Strain", "%", 2e-3, 1e-2, math.pi * 0.05**2, (0.5, 2, 4.5), has_peak=False)]


@dataclass
class Curve:
    x: NDArray[np.float64]  # in its case's unit
    stress: NDArray[np.float64]  # in MPa

    def at(self, place: float | None) -> float:
        """The stress at a place or, given none, the peak. NaN if the curve ends before that."""
        if place is None:
            return float(self.stress.max()) if self.stress.argmax() + 1 < len(self.stress) else math.nan
        return float(np.interp(place, self.x, self.stress, right=math.nan))


def fail(message: str, status: int = 2) -> NoReturn:
    print(f"benchmark.py: {message}", file=sys.stderr)
    sys.exit(status)


def published_curves(folder: Path, case: Case) -> dict[str, Curve]:
    files = sorted((folder / case.name).glob("*.csv"))
    if not files or not all((folder / case.name / name).is_file() for name in MESH_FILES):
        fail(f"{folder / case.name} lacks {', '.join(MESH_FILES)} or the codes' CSV files.\n"
             "  docs/verification.md says where the data is published, and how to lay it out.")
    curves = {}
    for file in files:
        try:
            x, stress = np.loadtxt(file, delimiter=",", skiprows=1, usecols=(1, 2), ndmin=2).T
            if len(x) < 2 or not np.isfinite(x + stress).all():
                raise ValueError("it needs two or more rows of finite numbers")
        except ValueError as error:
            fail(f"{file} is no curve: {error}.\n"
                 "  Its second and third columns are the place and the stress.")
        curves[file.stem] = Curve(x / case.column_per_unit, stress)
    return curves


def run_tool(name: str, *arguments: object) -> None:
    tool = shutil.which(f"mldpm-{name}", path=TOOL_PATH)
    if tool is None:
        fail(f"mldpm-{name} was not found.\n"
             "  Build the tools with workflows/build.sh, or put them on the PATH.")
    if status := subprocess.run([tool, *map(str, arguments)], stdout=subprocess.DEVNULL).returncode:
        sys.exit(status if status > 0 else 128 - status)


def claim(out: Path) -> None:
    """Marks the folder as this script's, unless it would replace something there that it did not write."""
    mark = out / ".mldpm-benchmark"
    for name in ["benchmark.png", "benchmark.pdf", *(case.name for case in CASES)]:
        if os.path.lexists(out / name) and not mark.exists():
            fail(f"will not replace {out / name}, which it did not write.\n  Give -o another folder.", 2)
    out.mkdir(parents=True, exist_ok=True)
    mark.touch()


def simulate(folder: Path, case: Case, inertia: str, out: Path) -> tuple[Curve, float]:
    """Our curve, and the seconds that mldpm-run took."""
    out.mkdir(parents=True, exist_ok=True)
    run_tool("gen", HERE / "benchmark/concrete.toml", "--set", f"specimen.file={folder / case.name}/mesh",
             "-o", out / "mesh.h5")
    run_tool("dual", out / "mesh.h5", "-o", out / "lattice.h5")
    start = time.monotonic()
    run_tool("run", out / "lattice.h5", "--case", HERE / f"benchmark/{case.name}.toml",
             "--set", f"solver.inertia={inertia}", "--checkpoint", out / "checkpoint.h5",
             "-o", out / "run.h5")
    seconds = time.monotonic() - start
    run_tool("post", out / "run.h5", "-o", out / "post.h5", "--csv", out / "curves.csv")
    table: Any = np.genfromtxt(out / "curves.csv", delimiter=",", names=True)
    ours = Curve(table["displacement_m"] / case.displacement_per_unit, table["force_N"] / case.area / 1e6)
    return ours, seconds


def compare(case: Case, ours: Curve, theirs: dict[str, Curve]) -> list[dict[str, Any]]:
    """Our stress in MPa at the peak and at each place, beside those of the codes that get so far."""
    rows = []
    for place in [None] * case.has_peak + [*case.places]:
        if stresses := [stress for curve in theirs.values() if not math.isnan(stress := curve.at(place))]:
            rows.append({"at": "peak" if place is None else f"{place:g} {case.unit}", "mldpm": ours.at(place),
                         "median": float(np.median(stresses)), "lowest": min(stresses),
                         "highest": max(stresses), "codes": len(stresses)})
    return rows


def draw(curves: dict[Case, tuple[Curve, dict[str, Curve]]], inertia: str, out: Path) -> None:
    figure = Figure(figsize=(3.4 * len(curves), 3.3), layout="constrained")
    legend = {}
    panels = figure.subplots(1, len(curves), squeeze=False)[0]
    for axes, (case, (ours, theirs)) in zip(panels, curves.items()):
        for code, curve in theirs.items():
            legend[code.replace("$", r"\$")], = axes.plot(curve.x, curve.stress, linewidth=0.9)
        legend[f"mldpm, {inertia}"], = axes.plot(ours.x, ours.stress, "k--", linewidth=1.4)
        axes.set(title=case.name, xlabel=f"{case.heading} ({case.unit})", ylabel="Stress (MPa)")
        axes.set_ylim(bottom=0)
        axes.spines[["top", "right"]].set_visible(False)
    figure.get_layout_engine().set(rect=(0, 0.1, 1, 0.9))
    figure.legend(legend.values(), legend.keys(), loc="lower center", ncol=len(legend), frameon=False,
                  fontsize=9)
    figure.savefig(out / "benchmark.png", dpi=110)
    figure.savefig(out / "benchmark.pdf")


def print_table(results: dict[str, Any]) -> None:
    print(f"{'stress in MPa':<28}{'mldpm':>8}{'median':>8}{'off by':>9}   the codes' range")
    for name, result in results.items():
        print(f"{name}, in {result['seconds']:.1f} s")
        for row in result["stresses"]:
            print(f"  {row['at']:<26}{row['mldpm']:>#8.4g}{row['median']:>#8.4g}"
                  f"{100 * (row['mldpm'] / row['median'] - 1):>+7.2f} %   "
                  f"{row['lowest']:#.4g} to {row['highest']:#.4g}, of {row['codes']}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the data: a folder with a mesh and curves for each case")
    parser.add_argument("--dynamic", action="store_true",
                        help="follow true masses in true time, as the codes did; takes minutes, not seconds")
    parser.add_argument("--only", choices=[case.name for case in CASES], help="run this case alone")
    parser.add_argument("-o", "--output", type=Path, metavar="DIR",
                        help="for the runs and the figure (default: results/benchmark-INERTIA)")
    parser.add_argument("--json", action="store_true", help="print the comparison as one JSON object")
    options = parser.parse_args()
    inertia = "dynamic" if options.dynamic else "quasi-static"
    out = options.output or Path(f"results/benchmark-{inertia}")

    published = {case: published_curves(options.folder, case) for case in CASES
                 if options.only in (None, case.name)}
    claim(out)
    curves, results = {}, {}
    for case, theirs in published.items():
        ours, seconds = simulate(options.folder.resolve(), case, inertia, out.resolve() / case.name)
        curves[case] = ours, theirs
        results[case.name] = {"seconds": seconds, "stresses": compare(case, ours, theirs)}
    draw(curves, inertia, out)
    if options.json:
        print(json.dumps(results))
    else:
        print_table(results)
    print(f"benchmark.py: drew the curves in {out / 'benchmark.png'}", file=sys.stderr)


if __name__ == "__main__":
    try:
        main()
    except OSError as failure:
        fail(f"{failure}.\n  Check the two folders.", 1)
    except KeyboardInterrupt:
        sys.exit(130)
