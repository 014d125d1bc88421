"""mldpm-gen's meshes, checked with numpy alone, and its limits."""
import resource
import subprocess
from pathlib import Path

import numpy as np
import pytest

from conftest import SMALL, configured, datasets, refused, run, summary
from meshes import D0, DA, check_mesh, read_mesh

Q = 2.5
SHAPES = ["cylinder", "hollow-cylinder", "box"]


def specimen(shape, size, **grains):
    """The --set values for a size in metres: (x, y, z), of which a cylinder takes x and z."""
    lengths = {"specimen.size": "[{}m,{}m,{}m]".format(*size)} if shape == "box" else {
        "specimen.diameter": f"{size[0]}m", "specimen.height": f"{size[2]}m"}
    return {"specimen.shape": shape, **lengths, **{f"grains.{key}": value for key, value in grains.items()}}


def hollow(diameter, bore):
    return {"specimen.shape": "hollow-cylinder", "specimen.diameter": diameter,
            "specimen.bore_diameter": bore}


def test_the_built_in_case():
    report = summary("gen", "-o", "mesh.h5")
    check_mesh("mesh.h5", "cylinder", [0.5e-3] * 3)
    nodes, radius, tets, areas = read_mesh("mesh.h5")
    assert report["particles"] == (radius > 0).sum()
    assert report["surface_nodes"] == (radius == 0).sum()
    assert (report["tets"], report["facets"]) == (len(tets), areas.size)
    assert report["surface_nodes"] == pytest.approx(1.5 * np.pi * 0.5e-3 ** 2 / (1.5 * D0) ** 2, rel=0.005)
    assert report["volume"] == pytest.approx(np.pi / 4 * 0.5e-3 ** 3, rel=0.003, abs=0)
    size_of_mean_cell = np.cbrt(6 / np.pi * report["volume"] / len(nodes))
    assert report["cell_size_min"] < report["cell_size_mean"] < size_of_mean_cell < report["cell_size_max"]
    assert report["cell_size_max"] > DA


def test_sizes_pass_kolmogorov_smirnov():
    run("gen", {"specimen.diameter": "0.8mm"}, "-o", "mesh.h5")
    radius = read_mesh("mesh.h5")[1]
    diameters = np.sort(2 * radius[radius > 0])
    count = len(diameters)

    def statistic(q):
        below = (1 - (D0 / diameters) ** q) / (1 - (D0 / DA) ** q)
        return np.sqrt(count) * (abs(below - (np.arange(count) + 0.5) / count).max() + 0.5 / count)

    critical = 1.358  # at the 5 % level
    assert statistic(Q) < critical
    assert min(statistic(Q - 0.3), statistic(Q + 0.3)) > critical


def test_a_seed_gives_one_mesh_on_any_number_of_threads():
    for name, seed, threads in [("a", 7, 1), ("b", 7, 3), ("c", 8, 1)]:
        run("gen", {"specimen.diameter": "0.3mm", "specimen.seed": seed}, "--threads", threads, "-o", name)
    assert datasets("a") == datasets("b")
    assert datasets("a")["mesh/nodes"] != datasets("c")["mesh/nodes"]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seeds", [range(1, 201, 40), pytest.param(range(1, 201), marks=pytest.mark.long)])
def test_every_seed_meshes(shape, seeds):
    size = [0.3e-3, 0.25e-3, 0.35e-3]
    for seed in seeds:
        run("gen", specimen(shape, size), {"specimen.seed": seed}, "-o", "mesh.h5")
        check_mesh("mesh.h5", shape, size)
        run("dual", "mesh.h5", "-o", "lattice.h5")


@pytest.mark.parametrize("shape", ["cylinder", "box"])
@pytest.mark.parametrize("size, grains", [
    ([0.12e-3, 0.12e-3, 1.5e-3], {}),
    ([0.6e-3, 0.6e-3, 0.1e-3], {}),
    ([0.3e-3] * 3, {"surface_spacing": "21um"}),
    ([0.3e-3] * 3, {"surface_spacing": "45um"}),
    ([0.3e-3] * 3, {"volume_fraction": 0.001}),
    ([0.5e-3] * 3, {"max_diameter": "120um"}),
])
def test_odd_specimens_mesh(shape, size, grains):
    run("gen", specimen(shape, size, **grains), "-o", "mesh.h5")
    check_mesh("mesh.h5", shape, size)
    run("dual", "mesh.h5", "-o", "lattice.h5")


@pytest.mark.parametrize("diameter, bore", [(0.3e-3, 45e-6), (0.6e-3, 0.38e-3)])
def test_a_narrow_bore_and_a_thin_wall_mesh(diameter, bore):
    run("gen", hollow(f"{diameter}m", f"{bore}m"), {"specimen.height": "0.2mm"}, "-o", "mesh.h5")
    check_mesh("mesh.h5", "hollow-cylinder", [diameter, diameter, 0.2e-3], bore=bore)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("scale", [1e3, 1e-3])
def test_a_scaled_specimen_is_the_same_mesh(shape, scale):
    for name, factor in [("plain.h5", 1), ("scaled.h5", scale)]:
        size = [0.3e-3 * factor] * 3
        grains = {"min_diameter": f"{D0 * factor}m", "max_diameter": f"{DA * factor}m"}
        run("gen", specimen(shape, size, **grains), "-o", name)
        check_mesh(name, shape, size, D0 * factor)
    plain, scaled = read_mesh("plain.h5"), read_mesh("scaled.h5")
    assert np.allclose(scaled[0] / scale, plain[0], rtol=0, atol=1e-9 * D0)
    assert np.array_equal(scaled[2], plain[2])


@pytest.mark.parametrize("settings, words", [
    ({"specimen.diameter": "0.5m"}, ["specimen.diameter", "too large", "facets", "PB of memory", "32-bit"]),
    ({"specimen.height": "500m"}, ["specimen.height", "too large"]),
    ({"specimen.diameter": "50um"}, ["specimen.diameter", "too small", "70 um"]),
    ({"specimen.diameter": "75um"}, ["specimen.diameter", "too small", "no room"]),
    (specimen("box", [1e-3, 2e-5, 1e-3]), ["specimen.size", "too small"]),
    (hollow("0.5mm", "40um"), ["specimen.bore_diameter = 40 um is too small", "45 um"]),
    (hollow("0.5mm", "0.4mm"), ["a wall around specimen.bore_diameter of 50 um", "too small", "70 um"]),
    (hollow("0.5mm", "0.5mm"), ["specimen.bore_diameter", "must be smaller than", "specimen.diameter"]),
    (hollow("0.5m", "0.1m"), ["specimen.diameter", "too large"]),
    ({"grains.surface_spacing": "18um"}, ["grains.surface_spacing", "21 um"]),
    ({"grains.surface_spacing": "50um"}, ["grains.surface_spacing", "45 um"]),
    ({"grains.volume_fraction": 0.95}, ["grains.volume_fraction = 0.95 cannot be packed"]),
    ({"grains.volume_fraction": 0.84, "specimen.diameter": "1.2mm"}, ["cannot be packed", "sample"]),
])
def test_limits(settings, words):
    message = refused("gen", settings, "-o", "mesh.h5")
    assert all(word in message for word in words), message


def test_a_refusal_names_the_line_of_the_case():
    Path("rock.toml").write_text("[grains]\n\nvolume_fraction = 0.95\n")
    assert "rock.toml:3: grains.volume_fraction" in refused("gen", "rock.toml", "-o", "mesh.h5")


@pytest.mark.parametrize("limit", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
def test_a_limit_on_memory_is_honoured(limit):
    options = {"preexec_fn": lambda: resource.setrlimit(limit, (10 ** 9, 10 ** 9)),
               "env": {"OMP_NUM_THREADS": "1"}}
    message = refused("gen", {"specimen.diameter": "2.4mm"}, "-o", "mesh.h5", **options)
    assert "GB of memory" in message and "MB is available" in message
    # Only the run of this one is too large.
    case = {"specimen.diameter": "1.5mm", "test.drainage": "undrained"}
    warning = run("gen", case, "-o", "mesh.h5", **options)
    assert "GB of memory" in warning.stderr and "mldpm-run-mpi" in warning.stderr
    run("gen", SMALL, "-o", "mesh.h5", **options)


# Stands in for TetGen's entry point. It crashes unless the file named by ONCE exists, which it creates.
CRASHING_TETGEN = """
#include <dlfcn.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#define ENTRY "_Z14tetrahedralizePcP8tetgenioS1_S1_S1_"
typedef void Entry(void*, void*, void*, void*, void*);
Entry crash __asm__(ENTRY);
void crash(void* a, void* b, void* c, void* d, void* e) {
    if (!getenv("ONCE") || open(getenv("ONCE"), O_CREAT | O_EXCL, 0600) >= 0) raise(SIGSEGV);
    ((Entry*)dlsym(RTLD_NEXT, ENTRY))(a, b, c, d, e);
}
"""


def test_a_crash_of_tetgen_is_survived_or_reported():
    if configured("TETGEN_LIBRARY").endswith(".a"):
        pytest.skip("only a shared TetGen can be replaced by one that crashes")
    subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-xc", "-", "-o", "crash.so", "-ldl"],
                   input=CRASHING_TETGEN.encode(), check=True)
    preload = {"LD_PRELOAD": "./crash.so"}
    message = refused("gen", SMALL, "-o", "mesh.h5", status=1, env=preload)
    assert "TetGen failed: it crashed (Segmentation fault)" in message and "specimen.seed" in message
    run("gen", SMALL, "-o", "mesh.h5", env={**preload, "ONCE": "crashed"})
    assert Path("crashed").exists()
    check_mesh("mesh.h5", "cylinder", [0.2e-3] * 3)


def test_the_printed_case_makes_the_same_mesh(small_mesh):
    text = run("gen", SMALL, "--print-case").stdout
    run("gen", "-", "-o", "mesh.h5", input=text)
    assert datasets("mesh.h5") == datasets(small_mesh)
    run("gen", SMALL, "--print-case", "-o", "rock.toml")
    assert Path("rock.toml").read_bytes() == text
