"""Specimens of any shape, from STL, OBJ and OFF files."""
import dataclasses
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

import solids
from conftest import datasets, refused, run, summary
from meshes import D0, DA, check_filling, read_mesh
from pipeline import make_lattice, simulate, within
from solids import Solid, ascii_stl, binary_stl, obj, off

MM = 1e-3
BLOCK = solids.block()
NOTCHED = solids.notched_prism()


def surface(path, **more):
    return {"specimen.shape": "surface", "specimen.file": path,
            **{f"specimen.{key}": value for key, value in more.items()}}


def check_solid(path, solid, **more):
    """Meshes a solid's file, and returns the nodes in millimetres, their radii and the volume's error."""
    run("gen", surface(path, **more), "-o", "mesh.h5")
    run("dual", "mesh.h5", "-o", "lattice.h5")
    # The spheres of two surface nodes may overlap, but neither holds the other's centre.
    volume = check_filling("mesh.h5", solid.holes, surface_gap=-0.55)[0]
    nodes, radius = (array / MM for array in read_mesh("mesh.h5")[:2])
    for end in (nodes[:, 2].min(), nodes[:, 2].max()):
        assert np.all(nodes[abs(nodes[:, 2] - end) < 1e-6, 2] == end)
    error = volume / MM ** 3 / solid.volume - 1
    assert abs(error) < 0.01
    return nodes, radius, error


@pytest.mark.parametrize("make", [solids.dog_bone, solids.notched_prism, solids.tube, solids.ball])
def test_the_volume_is_kept(make):
    solid = make()
    _, radius, error = check_solid(binary_stl("part.stl", solid.triangles()), solid)
    within(f"volume of {make.__name__}", 1 + error, 1, 0.01)
    a, b, c = solid.triangles().transpose(1, 0, 2)
    area = np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
    within("surface nodes", (radius == 0).sum(), area / (1.5 * D0 / MM) ** 2, 0.1)


@pytest.mark.parametrize("write", [obj, off])
def test_faces_that_are_not_convex(write):
    solid = solids.flat_dog_bone()
    within("volume of flat_dog_bone", 1 + check_solid(write("part", solid), solid)[2], 1, 0.01)


def test_sharp_edges_and_flat_ends_are_kept_and_the_grains_are_inside():
    nodes, radius, error = check_solid(obj("part.obj", NOTCHED), NOTCHED)
    assert abs(error) < 1e-9
    assert all(np.linalg.norm(nodes - corner, axis=1).min() < 1e-12 for corner in NOTCHED.points)

    outline = NOTCHED.points[:7, [0, 2]]
    start, line = outline[:, None], (np.roll(outline, -1, axis=0) - outline)[:, None]
    offset = nodes[:, [0, 2]] - start
    along = np.clip((offset * line).sum(axis=2) / (line * line).sum(axis=2), 0, 1)
    depth = np.minimum(np.linalg.norm(offset - along[..., None] * line, axis=2).min(axis=0),
                       0.075 - abs(nodes[:, 1]))
    assert np.all(abs(depth[radius == 0]) < 1e-12)
    assert np.all((depth - radius)[radius > 0] >= 0.2 * D0 / MM)


def test_an_end_that_meets_its_wall_smoothly_stays_flat():
    fillet = [(0.12 + 0.08 * np.sin(a), 0.08 - 0.08 * np.cos(a)) for a in np.linspace(0, np.pi / 2, 17)]
    solid = solids.turned([*fillet, (0.2, 0.2)], None, 96)
    run("gen", surface(obj("part.obj", solid)), "-o", "mesh.h5")
    nodes = read_mesh("mesh.h5")[0] / MM
    rim = (nodes[:, 2] == 0) & (np.hypot(nodes[:, 0], nodes[:, 1]) > 0.1199)
    assert rim.sum() == round(2 * np.pi * 0.12 * MM / (1.5 * D0))


def test_a_tight_curve_gets_a_warning():
    solid = solids.turned([(0.06, 0), (0.06, 0.3)], None, 96)
    assert "volume differs by -2" in run("gen", surface(obj("part.obj", solid)), "-o", "mesh.h5").stderr


def test_every_format_gives_the_same_mesh():
    solid = solids.block(0.25)  # which single precision holds exactly
    triangles = solid.triangles()
    loose = Solid(triangles.reshape(-1, 3), np.arange(36).reshape(-1, 3).tolist(), solid.volume)
    padded = Path(binary_stl("padded.stl", triangles, b"solid part"))
    padded.write_bytes(padded.read_bytes() + bytes(30))
    text = Path(ascii_stl("ascii.stl", triangles)).read_text()
    Path("windows.STL").write_bytes(text.upper().replace("\n", "\r\n").encode("utf-16"))
    Path("commas.stl").write_text(text.replace(".", ","))
    Path("rich.obj").write_text("mtllib part.mtl\no part\n" + "".join(
        "".join("v {} {} {} 1 0 0\n".format(*corner) for corner in triangle)
        + "vn 0 0 1\nvt 0 0\ns off\nf -3/1/1 -2//1 \\\n -1/1  # a face\n" for triangle in triangles))
    Path("one_line.stl").write_text(text.replace("\n", " "))
    Path("facet_a_line.stl").write_text(text.replace("\n  ", " ").replace("\n endfacet", " endfacet"))
    plain = Path(off("part.off", loose)).read_text()
    Path("glued.off").write_text(plain.replace("OFF\n", "OFF"))
    Path("bare.off").write_text(plain.replace("OFF\n", ""))
    Path("one_line.off").write_text(plain.replace("\n", " "))
    meshes = []
    for path in [binary_stl("binary.stl", triangles), binary_stl("solid.stl", triangles, b"solid part\n"),
                 padded, "ascii.stl", "windows.STL", "commas.stl", "rich.obj", obj("part.obj", loose),
                 "part.off", "one_line.stl", "facet_a_line.stl", "glued.off", "bare.off", "one_line.off"]:
        run("gen", surface(path), "-o", "mesh.h5")
        meshes.append(datasets("mesh.h5"))
        assert meshes[-1] == meshes[0], path


def flipped(triangles, random):
    return [triangle[::random.choice([1, -1])] for triangle in random.permutation(triangles)]


def rounded_apart(triangles, random):
    return triangles + random.uniform(-3e-7, 3e-7, triangles.shape)


def repeated(triangles, random):
    return [*triangles, *triangles[::3], *triangles[::4, ::-1], *triangles[:, [0, 0, 1]]]


def cut_on_one_side(triangles, random):
    halves = [half for a, b, c in triangles[::3] for half in ([a, (a + b) / 2, c], [(a + b) / 2, b, c])]
    return [*halves, *triangles[1::3], *triangles[2::3]]


def capped(triangles, random):
    """The same cuts, closed by triangles without area."""
    return [*cut_on_one_side(triangles, random), *[[a, b, (a + b) / 2] for a, b, _ in triangles[::3]]]


@pytest.mark.parametrize("write", [ascii_stl, binary_stl])
@pytest.mark.parametrize("spoil", [flipped, rounded_apart, repeated, cut_on_one_side, capped])
def test_the_flaws_of_an_export_are_repaired(write, spoil):
    triangles = spoil(NOTCHED.triangles(), np.random.default_rng(1))
    assert abs(check_solid(write("part.stl", triangles), NOTCHED)[2]) < 1e-4


def test_a_turned_specimen_far_from_the_origin_keeps_its_place():
    turn = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]
    solid = dataclasses.replace(NOTCHED, points=NOTCHED.points @ turn + [100, -50, 20])
    nodes = check_solid(off("part.off", solid), solid)[0]
    assert all(np.linalg.norm(nodes - corner, axis=1).min() < 1e-9 for corner in solid.points)
    assert "flat ends" in refused("run", "lattice.h5", {"test.kind": "tension"}, "-o", "run.h5")


@pytest.mark.parametrize("make, seeds", [
    (solids.notched_prism, range(2, 201, 40)),
    pytest.param(solids.notched_prism, range(1, 201), marks=pytest.mark.long),
    pytest.param(solids.dog_bone, range(1, 21), marks=pytest.mark.long),
])
def test_every_seed_meshes(make, seeds):
    solid = make()
    binary_stl("part.stl", solid.triangles())
    assert len({check_solid("part.stl", solid, seed=seed)[0].tobytes() for seed in seeds}) == len(seeds)


@pytest.mark.parametrize("scale, unit", [(1e3, "m"), (1e-3, "um")])
def test_a_scaled_specimen_is_the_same_mesh(scale, unit):
    run("gen", surface(obj("part.obj", NOTCHED)), "--threads", 1, "-o", "plain.h5")
    grains = {"grains.min_diameter": f"{D0 * scale}m", "grains.max_diameter": f"{DA * scale}m"}
    run("gen", surface("part.obj", unit=unit), grains, "--threads", 3, "-o", "scaled.h5")
    plain, scaled = read_mesh("plain.h5"), read_mesh("scaled.h5")
    assert np.allclose(scaled[0] / scale, plain[0], rtol=0, atol=1e-9 * D0)
    assert np.array_equal(scaled[2], plain[2])


@pytest.mark.parametrize("scale, unit", [(1e3, "um"), (1e-3, "m")])
def test_a_file_in_another_unit(scale, unit):
    solid = dataclasses.replace(NOTCHED, points=scale * NOTCHED.points)
    assert abs(check_solid(obj("part.obj", solid), solid, unit=unit)[2]) < 1e-9


def two_blocks(shift, scale=1):
    return [*BLOCK.triangles(), *(scale * BLOCK.triangles() + shift)]


def pierced():
    """A block whose top is a funnel that reaches through its base, in a square of half the side."""
    solid = solids.block()
    top = solid.points[[2, 3, 7, 6]]
    walls = [triangle for triangle in solid.triangles() if triangle[:, 2].min() == 0]
    return [*walls, *[[top[k - 1], top[k], [0.1, 0, -0.2]] for k in range(4)]]


CHAMFERED = solids.prism([(0, 0), (0.2, 0), (0.2, 0.198), (0.198, 0.2), (0, 0.2)], 0.2, 0.039998)


def test_a_chamfer_finer_than_a_cell_is_smoothed():
    run("gen", surface(obj("part.obj", CHAMFERED)), "-o", "mesh.h5")
    within("volume", check_filling("mesh.h5", 0, surface_gap=-0.55)[0], CHAMFERED.volume * MM ** 3, 0.005)


@pytest.mark.parametrize("triangles, more, words", [
    (BLOCK.triangles()[1:], {}, ["part.stl is open", "(0, -0.1, 0)", "(0.2, -0.1, 0.2)"]),
    (two_blocks([0.1, 0.05, 0.07]), {}, ["part.stl cuts itself near"]),
    (two_blocks([0.2, 0.2, 0]), {}, ["4 faces meet", "(0.2, 0.1, 0)", "(0.2, 0.1, 0.2)"]),
    (two_blocks([0.2, 0.2, 0.2]), {}, ["touches or cuts itself at (0.2, 0.1, 0.2)"]),
    (two_blocks([1, 0, 0]), {}, ["several pieces", "(1, -0.1, 0)"]),
    (two_blocks([0.05, 0, 0.05], 0.5), {}, ["several pieces", "cavities"]),
    (BLOCK.triangles()[:, [0, 0, 0]], {}, ["no face with an area"]),
    (BLOCK.triangles(), {"unit": "m"}, ["specimen.file", "specimen.unit = 1 m", "too large", "32-bit"]),
    (BLOCK.triangles(), {"unit": "um"}, ["specimen.file", "specimen.unit = 1 um", "too small", "70 um"]),
    (BLOCK.triangles() * [1, 0.2, 1], {}, ["a width in y of 40 um", "too small"]),
])
def test_a_surface_that_cannot_be_filled_is_refused(triangles, more, words):
    message = refused("gen", surface(binary_stl("part.stl", triangles), **more), "-o", "mesh.h5")
    assert all(word in message for word in words), message


def test_the_place_of_a_cut_lies_on_it():
    message = refused("gen", surface(binary_stl("part.stl", pierced())), "-o", "mesh.h5")
    assert "part.stl cuts itself near" in message
    x, y, z = map(float, message.split("(")[1].split(")")[0].split(","))
    assert (max(abs(x - 0.1), abs(y)), z) == pytest.approx((0.05, 0), abs=1e-6)


@pytest.mark.parametrize("content, words", [
    (b"", "part has no faces"),
    (b"ISO-10303-21;\nHEADER;\n", "no STL, OBJ or OFF file"),
    (b"solid".ljust(80) + b"\x02\0\0\0" + bytes(70), "needs 184 bytes, and it has 154"),
    (bytes(80) + b"\x01\0\0\0" + b"\xff" * 50, "triangle 1 has a corner that is no number"),
    (b"solid\nfacet\nouter loop\nvertex 0 0 0\n", "part:4: the file ends in the middle of a face"),
    (b"solid\nvertex 0 0\n", "part:2: the line lacks a number"),
    (b"solid\nvertx 0 0 0\n", 'part:2: "vertx" is no word'),
    (b"v 0 0 nan\n", "part:1: z: "),
    (b"v 0 0 1e200\n", "part:1: a coordinate is too large"),
    (b"v 0 0 0\nf 1 1\n", "part:2: a face needs three corners"),
    (b"v 0 0 0\nf 1 1 2\n", "part:2: there is no vertex 2"),
    (b"OFF\n2000000000 1 0\n0 0 0\n", "part:3: the file ends before"),
    (b"COFF 1 1 0\n0 0 0\n3 0 0 1\n", "part:3: there is no vertex 1"),
    (b"OFF 1 1 0\n0 0 0\n3 0 0 0\n3 0 0 0\n", "part:4: the file goes on"),
])
def test_a_broken_file_is_refused(content, words):
    Path("part").write_bytes(content)
    assert words in refused("gen", surface("part"), "-o", "mesh.h5")


def test_the_file_must_exist_and_is_never_replaced():
    assert "needs specimen.file" in refused("gen", {"specimen.shape": "surface"}, "-o", "mesh.h5")
    assert "part.obj" in refused("gen", surface("part.obj"), "-o", "mesh.h5")
    before = Path(obj("part.obj", BLOCK)).read_bytes()
    assert "is an input" in refused("gen", surface("part.obj"), "-o", "./part.obj")
    assert Path("part.obj").read_bytes() == before


# CGAL is compiled into the tool, so this crashes the child processes themselves, from the one numbered FIRST.
CRASHING_CHILD = """
#include <dlfcn.h>
#include <signal.h>
#include <stdlib.h>
int fork(void) {
    static int count;
    const int child = ((int (*)(void))dlsym(RTLD_NEXT, "fork"))();
    if (++count >= atoi(getenv("FIRST")) && child == 0) {
        signal(SIGSEGV, SIG_DFL);
        raise(SIGSEGV);
    }
    return child;
}
"""


@pytest.mark.parametrize("first, step", [(1, "repair"), (2, "remeshing")])
def test_a_crash_of_cgal_is_reported(first, step):
    subprocess.run(["cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-xc", "-", "-o", "crash.so", "-ldl"],
                   input=CRASHING_CHILD.encode(), check=True)
    message = refused("gen", surface(obj("part.obj", BLOCK)), "-o", "mesh.h5", status=1,
                      env={"LD_PRELOAD": "./crash.so", "FIRST": str(first)})
    assert f"CGAL's {step} of " in message and "it crashed (Segmentation fault)" in message


@pytest.mark.parametrize("notch", [0.13, 0.27])
def test_the_notched_prism_cracks_from_its_notch(notch):
    lattice = make_lattice(".", surface(obj("part.obj", solids.notched_prism(notch))))
    result = simulate(lattice, {"test.kind": "tension", "test.drainage": "dry", "test.ends": "fixed",
                                "test.displacement": "0.3um", "output.frames": 30})
    nodes, _, tets, _ = read_mesh(lattice)
    x, _, z = nodes[tets].mean(axis=1).T / MM
    with h5py.File(result.path, "r") as file:
        frames = [file[f"frames/{k}/crack_opening"][()].max(axis=1) for k in range(len(file["frames"]))]
    first = next(opening for opening in frames if opening.max() > 5e-9).argmax()
    within("from the notch's tip to the first crack, mm", np.hypot(x[first] - 0.08, z[first] - notch), 0,
           DA / MM, relative=False)
    wide = frames[-1] > 0.15e-6
    assert x[wide].min() < 0.09 and x[wide].max() > 0.28
    within("from the notch to the crack's mean height, mm", z[wide].mean(), notch, DA / MM, relative=False)


@pytest.mark.parametrize("settings, area", [
    ({"specimen.shape": "hollow-cylinder", "specimen.diameter": "0.3mm", "specimen.height": "0.15mm"},
     np.pi / 4 * (0.3 ** 2 - 0.075 ** 2)),
    (surface("part.obj"), 0.3 * 0.15),
])
def test_stress_is_over_the_end_and_direct_shear_is_refused(settings, area):
    obj("part.obj", NOTCHED)
    lattice = make_lattice(".", settings)
    message = refused("run", lattice, "-o", "run.h5")
    assert '"direct-shear" does not suit' in message and settings["specimen.shape"] in message
    run("run", lattice, {"test.kind": "compression", "test.drainage": "dry", "test.displacement": "0.05um"},
        "-o", "run.h5")
    post = summary("post", "run.h5")
    assert post["peak_force"] / post["peak_stress"] == pytest.approx(area * MM ** 2, rel=1e-9, abs=0)
