"""Times the kernel and whole runs, and prints Markdown tables. A run has one thread unless they say so."""
import argparse
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Iterable

from programs import Specimen, build_release, in_turns, per_facet_step, serial_share, side_by_side

GRADED = "grains.fine_width=200um"
DRY = "test.drainage=dry"
# A shear test in few steps, with the usual share of flow steps, for specimens whose whole test takes long.
SHORT = ["solver.steps=3000", "solver.flow_steps=7", "test.displacement=4um"]
# The whole shear, with its crack, in too few steps for its results to count.
HURRIED = ["solver.steps=800", "solver.flow_steps=10"]
BOX50 = ["specimen.shape=ldpm-mesh", "grains.min_diameter=6mm", "solid.normal_modulus=60273MPa",
         "solid.shear_coupling=0.25", "solid.tensile_strength=3.44MPa", "solid.shear_strength=8.944MPa",
         "solid.characteristic_length=500mm", "solid.softening_exponent=0.4", "solid.friction=0.4",
         "solid.density=2338kg/m3", "test.kind=tension", "test.drainage=dry", "test.velocity=20mm/s",
         "test.ramp_time=0.4ms", "test.displacement=0.1mm", "solver.inertia=dynamic",
         "solver.kinematics=small-strain"]


def table(title: str, header: list[str], rows: Iterable[list[str]]) -> None:
    print(f"\n### {title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(row) + " |", flush=True)


def cylinder(build: Path, size: str, *settings: str) -> Specimen:
    return Specimen(build, f"specimen.diameter={size}", *settings)


def kernel(options: argparse.Namespace) -> None:
    result = cylinder(options.build, "0.5mm").benchmark("kernel", "lattice.h5")
    times = {(row["kernel"], row["state"], row["threads"]): f"{1e9 * row['time']:.3g}"
             for row in result["rows"]}
    columns = [(state, threads) for state in ["elastic", "cracked"] for threads in [1, 2]]
    table("The kernel at 0.5 mm, in ns per facet and step",
          ["", *(f"{state}, {n} thr." for state, n in columns)],
          ([name, *(times.get((name, *column), "") for column in columns)]
           for name in dict.fromkeys(name for name, _, _ in times)))
    print(f"\nStreaming bandwidth: {result['bandwidth_1'] / 1e9:.0f} GB/s on one thread, "
          f"{result['bandwidth_2'] / 1e9:.0f} on two. "
          f"A step streams {result['bytes_per_facet']:.0f} bytes per facet.")


def manual_fit(build: Path) -> float:
    """The seconds that the manual's calibration takes, with one run at a time."""
    page = (Path(__file__).parents[2] / "docs/calibration.md").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["sh", "-c", page.split("```sh\n")[1].split("mldpm-fit")[0]], cwd=folder, check=True)
        case, tests, fitted = (Path(folder, name) for name in ["rock.toml", "tests.csv", "fitted.toml"])
        [fit] = in_turns([build / "bin/mldpm-fit", case, tests, "-o", fitted, "--threads", 1, "--json"])
    return float(fit["seconds"])


def release(options: argparse.Namespace) -> None:
    builds = [build_release(options.release or options.build / "release-1.1"), options.build]
    rows = []
    for name, size, *settings in [["uniform, 1.2 mm", "1.2mm"], ["graded, 1.2 mm", "1.2mm", GRADED],
                                  ["dry, 0.5 mm", "0.5mm", DRY],
                                  ["undrained, 0.5 mm", "0.5mm", "test.drainage=undrained"]]:
        specimens = [cylinder(build, size, *settings) for build in builds]
        old, new = runs = in_turns(*(specimen.test() for specimen in specimens))
        rows.append([name, f"{new['facets'] / 1e6:.2f}", *(str(run["steps"]) for run in runs),
                     *(f"{run['seconds']:.1f}" for run in runs), f"{old['seconds'] / new['seconds']:.2f}",
                     *(f"{run['memory'] / run['facets']:.0f}" for run in runs)])
    then, now = map(manual_fit, builds)
    rows.append(["the manual's fit", "", "", "", f"{then:.1f}", f"{now:.1f}", f"{then / now:.2f}", "", ""])
    table("Beside release 1.1, each with its own defaults",
          ["", "facets, millions", "steps then", "now", "s then", "now", "times faster",
           "bytes per facet then",
           "now"], rows)


def paths(options: argparse.Namespace) -> None:
    specimen = cylinder(options.build, "0.5mm")
    shear = [DRY, "solver.steps=5000"]
    squeeze = [*shear, "test.kind=hydrostatic", "test.load=300MPa"]
    compacting, fading = "solid.compressive_yield_strength=60MPa", "solid.transitional_stress=60MPa"
    rows = []
    for name, base, key in [("fading friction, in shear", shear, fading),
                            ("compaction, in shear", shear, compacting),
                            ("compaction, at five times the yield pressure", squeeze, compacting)]:
        plain, other = in_turns(specimen.test(*base), specimen.test(*base, key))
        rows.append([f"a step with {name}", f"{other['seconds'] / plain['seconds']:.2f}"])
    dry, undrained = in_turns(specimen.test(DRY), specimen.test("test.drainage=undrained"))
    rows.append(["a whole undrained shear test", f"{undrained['seconds'] / dry['seconds']:.2f}"])
    lattice_keys = ["solid.normal_modulus=50GPa", "solid.shear_coupling=0.18"]
    rocks = {f"ν = {ratio}": [f"solid.poissons_ratio={ratio}"] for ratio in [0.15, 0.25, 0.3, 0.35, 0.45]}
    rocks |= {f"ν = 0.2 and moduli in the ratio {ratio}":
              ["solid.poissons_ratio=0.2", f"solid.youngs_modulus_along={30 * ratio}GPa"]
              for ratio in [1.6, 2.5]}
    for name, keys in rocks.items():
        lattice, own = in_turns(specimen.test(DRY, *lattice_keys),
                                specimen.test(DRY, "solid.youngs_modulus=30GPa", *keys))
        rows.append([f"a whole shear test with {name}", f"{own['seconds'] / lattice['seconds']:.2f}"])
    table("The other paths at 0.5 mm", ["", "over a plain, dry one"], rows)


def two_threads_over_one(specimen: Specimen, *settings: str) -> float:
    """The ratio of their times."""
    one, two = in_turns(*(specimen.test(*settings, threads=count) for count in [1, 2]))
    return float(two["seconds"] / one["seconds"])


def threads(options: argparse.Namespace) -> None:
    rows = [[size, f"{1 / two_threads_over_one(cylinder(options.build, size), *SHORT):.2f}"]
            for size in ["0.8mm", "1.2mm", "1.6mm"]]
    table("Two threads on idle cores", ["", "times faster than one"], rows)

    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(cores)[:2])
    with subprocess.Popen(["sh", "-c", "while :; do :; done"]) as other_program:
        try:
            rows = [[size, f"{two_threads_over_one(cylinder(options.build, size), *settings):.2f}"]
                    for size, settings in [("0.5mm", list[str]()), ("0.8mm", SHORT)]]
        finally:
            other_program.kill()
            os.sched_setaffinity(0, cores)
    table("Two threads while another program holds one of two cores", ["", "time over one thread's"], rows)


def graded(options: argparse.Namespace) -> None:
    specimens = {size: cylinder(options.build, size, GRADED) for size in ["0.8mm", "3.2mm"]}
    estimates = [specimen.estimate() for specimen in specimens.values()]
    runs = in_turns(*(specimen.test(*SHORT) for specimen in specimens.values()),
                    work=[estimate["facets"] for estimate in estimates])
    rows = []
    for (size, specimen), run, estimate in zip(specimens.items(), runs, estimates):
        meshing = (specimen.gen["seconds"] + specimen.dual["seconds"]) / specimen.gen["particles"]
        rows.append([size, f"{run['facets'] / 1e6:.2f} ({estimate['facets'] / 1e6:.2f})",
                     f"{run['memory'] / 1e6:.0f} ({estimate['memory'] / 1e6:.0f})", f"{1e6 * meshing:.0f}",
                     f"{per_facet_step(run, 'seconds'):.1f}"])
    table("Graded specimens", ["", "facets, millions (estimate)", "MB (estimate)", "meshing, µs per grain",
                               "ns per facet and step"], rows)


def large(options: argparse.Namespace) -> None:
    specimen = cylinder(options.build, "1.6mm")
    run, estimate = specimen.run(), specimen.estimate()
    table("A whole uniform test at 1.6 mm",
          ["facets, millions", "steps (estimate)", "s", "bytes per facet (estimate)", "flow",
           "serial share, %", "most gain on 64 cores"],
          [[f"{run['facets'] / 1e6:.2f}", f"{run['steps']} ({estimate['steps']})", f"{run['seconds']:.0f}",
            f"{run['memory'] / run['facets']:.0f} ({estimate['memory'] / run['facets']:.0f})",
            f"{100 * run['flow_time'] / run['wall_time']:.0f} %", *serial_share(run)]])


def flow(options: argparse.Namespace) -> None:
    specimen = cylinder(options.build, "0.5mm")
    specimen.run("solver.steps=3000")
    result = specimen.benchmark("flow", "run-1.h5")
    solved, direct = result["multigrid"], result["direct"]
    table("One flow solve through the cracks at 0.5 mm",
          ["", "µs per unknown", "iterations", "discharge over CHOLMOD's, less 1"],
          ([name, f"{1e6 * one['time']:.2f}", str(one["iterations"]),
            f"{one['cracked'] / direct['cracked'] - 1:.0e}"]
           for name, one in [("multigrid", solved), ("CHOLMOD", direct)]))


def ranks(options: argparse.Namespace) -> None:
    specimen = cylinder(options.build, "1.2mm")
    runs = in_turns(specimen.split_test(1), specimen.split_test(2), work=[2, 1])
    rows = []
    for count, run in enumerate(runs, 1):
        shares = [run[key] / run["wall_time"] for key in ["wall_time", "mechanics_time", "flow_time"]]
        rows.append([str(count), *(f"{share * run['seconds']:.0f}" for share in shares),
                     f"{runs[0]['seconds'] / run['seconds']:.2f}"])
    table("A whole direct-shear test at 1.2 mm", ["ranks", "s", "solid, s", "flow, s", "times faster"], rows)


def ceiling(options: argparse.Namespace) -> None:
    """Two separate runs exchange nothing and never wait, so they show what the second core is worth."""
    specimen = cylinder(options.build, "1.2mm")
    pair = side_by_side(specimen.test(*SHORT), specimen.test(*SHORT))
    one, both, split = (run["seconds"] for run in in_turns(
        specimen.test(*SHORT), pair, specimen.split_test(2, *SHORT), work=[3, 4, 2]))
    table("Two cores over one, in 3,000 steps at 1.2 mm", ["two separate runs", "one run on two ranks"],
          [[f"{2 * one / both:.2f}", f"{one / split:.2f}"]])


def back_ends(options: argparse.Namespace) -> None:
    large, small = cylinder(options.build, "1.6mm"), cylinder(options.build, "0.8mm")
    serial = large.run(*HURRIED)["memory"]
    hypre = "tests/benchmark_hypre"

    def measure(name: str, program: str, aggressive_levels: int = 0) -> list[str]:
        os.environ["AGGRESSIVE_LEVELS"] = str(aggressive_levels)
        memory = in_turns(large.split_test(4, *HURRIED, program=program))[0]["memory"]
        runs = [in_turns(small.split_test(count, *HURRIED, program=program))[0] for count in [1, 2]]
        return [name, *(f"{run['flow_time']:.0f}" for run in runs), f"{memory / 1e6:.0f}",
                f"{100 * memory / serial:.0f} %"]

    table("The flow's back ends",
          ["", "flow at 0.8 mm on one rank, s", "on two", "largest of four ranks at 1.6 mm, MB",
           "of the serial run's"],
          [measure("ours", "bin/mldpm-run-mpi"), measure("BoomerAMG", hypre),
           measure("BoomerAMG, one aggressive level", hypre, 1)])


def parts(options: argparse.Namespace) -> None:
    specimen = cylinder(options.build, "6.4mm", GRADED)
    rows = []
    for count in [2, 8, 64, 512]:
        found = specimen.benchmark("partition", "lattice.h5", count)
        mean, most = ({key: value[which] for key, value in found.items() if isinstance(value, dict)}
                      for which in ["mean", "most"])
        excess = [f"{100 * (most[key] / mean[key] - 1):.1f} %" for key in ["facets", "lanes", "tets"]]
        ghosts = [f"{100 * mean[key]:.0f} ({100 * most[key]:.0f}) %" for key in ["ghost_nodes", "ghost_tets"]]
        rows.append([str(count), f"{mean['facets']:,.0f}", *excess, *ghosts,
                     f"{mean['neighbours']:.0f} ({most['neighbours']:.0f})"])
    table("Parts of a graded 6.4 mm specimen",
          ["parts", "facets in each", "most facets over the mean", "with the padding", "tetrahedra",
           "ghost nodes (most)", "ghost tetrahedra", "neighbours"], rows)


def peer(options: argparse.Namespace) -> None:
    if options.peer:
        cube = Specimen(options.build, *BOX50,
                        f"specimen.file={os.environ['MLDPM_REFERENCE']}/box50/LDPMgeo000")
        ours, theirs = per_facet_step(cube.run()), float(subprocess.check_output(options.peer, shell=True))
        table("box50 in tension, in ns per facet and step", ["ours", "the peer's", "ratio"],
              [[f"{ours:.2f}", f"{theirs:.0f}", f"{theirs / ours:.0f}"]])


def main() -> None:
    tables = {one.__name__: one for one in [kernel, release, paths, threads, graded, large, flow,
                                            ranks, ceiling, back_ends, parts, peer]}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="the build folder")
    parser.add_argument("--only", nargs="+", choices=tables, default=list(tables), help="the tables to print")
    parser.add_argument("--release", type=Path, metavar="FOLDER",
                        help="where release 1.1 is, or is to be, built")
    parser.add_argument("--peer", metavar="COMMAND",
                        help="prints another solver's ns per facet and step on box50; needs MLDPM_REFERENCE")
    options = parser.parse_args()
    for name in options.only:
        tables[name](options)


if __name__ == "__main__":
    main()
