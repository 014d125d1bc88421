"""shape = "ldpm-mesh"."""
from pathlib import Path

import h5py
import numpy as np
import pytest

from conftest import datasets, refused, run, summary
from meshes import export, imported, read_mesh
from pipeline import PERMEABILITY, make_lattice, simulate, within


def test_box50_has_the_preprocessors_facets(reference):
    prefix = reference / "box50" / "LDPMgeo000"
    report = summary("gen", imported(prefix, "mm", "6mm"), "-o", "mesh.h5")
    assert (report["particles"] + report["surface_nodes"], report["tets"]) == (400, 1438)
    assert report["volume"] == pytest.approx(0.05 ** 3, rel=1e-9, abs=0)
    facets = np.loadtxt(f"{prefix}-data-facets.dat", comments="//")
    with h5py.File("mesh.h5", "r") as file:
        assert np.array_equal(file["mesh/tets"], np.loadtxt(f"{prefix}-data-tets.dat", comments="//"))
        assert np.allclose(file["mesh/facet_area"][()].ravel() * 1e6, facets[:, 5], rtol=1e-6, atol=0)
    assert "warning" not in run("gen", imported(prefix, "mm", "6mm"), "-o", "mesh.h5").stderr


@pytest.mark.parametrize("style", [
    {},
    {"header": "Mesh\nof shale", "comments": "// ", "newline": "\r\n"},
    {"header": "Mesh\nof shale", "comments": "# ", "first": 1},
    {"header": "Größe", "encoding": "utf-16", "delimiter": "\t"},
])
def test_an_exported_mesh_comes_back_bit_for_bit(small_mesh, style):
    export(small_mesh, **style)
    result = run("gen", imported("rock"), "-o", "mesh.h5")
    assert datasets("mesh.h5") == datasets(small_mesh)
    assert "Check" not in result.stderr


def test_the_files_are_found_beside_the_case(small_mesh):
    export(small_mesh)
    Path("cases").mkdir()
    Path("cases/rock.toml").write_text(
        '[specimen]\nshape = "ldpm-mesh"\nfile = "../rock"\nunit = "m"\n[grains]\nmin_diameter = "15 um"\n')
    run("gen", "cases/rock.toml", "-o", "mesh.h5")
    assert datasets("mesh.h5") == datasets(small_mesh)


def test_slips_are_named(small_mesh):
    export(small_mesh)
    assert "stone-data-particles.dat" in refused("gen", imported("stone"), "-o", "mesh.h5")
    assert "the part that they share" in refused("gen", imported("rock-data-tets.dat"), "-o", "mesh.h5")
    assert "specimen.unit" in refused("gen", imported("rock", unit="mm"), "-o", "mesh.h5")
    assert "specimen.unit" in run("gen", imported("rock", min_diameter="1.5um"), "-o", "mesh.h5").stderr
    export(small_mesh, without=range(0, 2000, 100))
    assert "Check that the file is whole" in run("gen", imported("rock"), "-o", "mesh.h5").stderr


def test_the_output_may_not_replace_one_of_the_files(small_mesh):
    export(small_mesh)
    before = Path("rock-data-tets.dat").read_bytes()
    assert "rock-data-tets.dat" in refused("gen", imported("rock"), "-o", "./rock-data-tets.dat")
    assert Path("rock-data-tets.dat").read_bytes() == before


@pytest.mark.parametrize("name", ["compression", "dogbone", "notched-block", "uniaxial-strain"])
def test_every_reference_mesh_imports_and_carries_water(reference, name):
    settings = imported(reference / "benchmark" / name / "mesh", "mm", "6mm")
    assert "warning" not in run("gen", settings, {"solid.characteristic_length": "500mm"}, "-o",
                                "mesh.h5").stderr
    run("dual", "mesh.h5", "-o", "lattice.h5")
    with h5py.File("lattice.h5") as file:
        assert all(file[f"dual/{key}"][()].min() > 0 for key in ["area", "length", "boundary_length"])


def test_surface_nodes_may_be_far_closer_than_their_spheres(tmp_path):
    fine = {"grains.min_diameter": "15um", "grains.max_diameter": "35um", "specimen.shape": "box",
            "specimen.size": "[0.15mm,0.15mm,0.15mm]"}
    run("gen", fine, "-o", "fine.h5")
    # As if the grains were four times as large, on the same surface.
    nodes, radius, tets, _ = read_mesh("fine.h5")
    np.savetxt("rock-data-particles.dat", np.column_stack([np.arange(len(nodes)), nodes, 0 * radius]),
               "%.17g")
    np.savetxt("rock-data-tets.dat", tets, "%d")
    result = simulate(make_lattice(tmp_path, imported("rock", min_diameter="40um")),
                      {"test.kind": "hydrostatic", "test.load": "1kPa", "solver.steps": 2,
                       "solver.flow_steps": 1})
    within("permeability", result.post["intact_permeability"], PERMEABILITY, 0.2)


def other_layouts(nodes, radius, tets):
    """The preprocessor's two VTK files, and its single mesh file, for the prefix "rock"."""
    def rows(table, start=""):
        return "".join(start + " ".join(map(repr, row)) + "\n" for row in table.tolist())

    head = "# vtk DataFile Version 2.0\nA title\nASCII\nDATASET UNSTRUCTURED_GRID\n"
    grains = np.flatnonzero(radius)[::-1]
    return {
        "-para-mesh.000.vtk": f"{head}POINTS {len(nodes)} double\n{rows(nodes)}\n"
                              f"CELLS {len(tets)} {5 * len(tets)}\n{rows(tets, '4 ')}",
        "-data-mesh.dat": f"# A title\n\nNumber of Vertices: {len(nodes)}\n{rows(nodes)}\n"
                          f"Number of Tets: {len(tets)}\n{rows(tets + 1)}EOF",
        "-para-particles.000.vtk": f"{head}POINTS {len(grains)} double\n{rows(nodes[grains])}"
                                   f"POINT_DATA {len(grains)}\nSCALARS Diameter double\n"
                                   f"LOOKUP_TABLE default\n{rows(2 * radius[grains, None])}"}


@pytest.mark.parametrize("tets_file", ["-para-mesh.000.vtk", "-data-mesh.dat"])
def test_the_preprocessors_other_layouts(small_mesh, tets_file):
    texts = other_layouts(*read_mesh(small_mesh)[:3])
    Path("rock" + tets_file).write_text(texts[tets_file])
    assert "not the sizes of the grains" in refused("gen", imported("rock"), "-o", "mesh.h5")
    Path("rock-para-particles.000.vtk").write_text(texts["-para-particles.000.vtk"])
    run("gen", imported("rock"), "-o", "mesh.h5")
    assert datasets("mesh.h5") == datasets(small_mesh)
    Path("rock" + tets_file).write_text(texts[tets_file][:-2000])
    assert "rock" + tets_file in refused("gen", imported("rock"), "-o", "other.h5")


def test_the_grains_sizes_follow_from_the_facets(reference):
    prefix = reference / "box50" / "LDPMgeo000"
    particles = np.loadtxt(f"{prefix}-data-particles.dat", comments="//")
    tets = np.loadtxt(f"{prefix}-data-tets.dat", comments="//", dtype=int)
    Path("rock-para-mesh.000.vtk").write_text(
        other_layouts(particles[:, 1:4], particles[:, 4], tets)["-para-mesh.000.vtk"])
    Path("rock-data-facets.dat").symlink_to(f"{prefix}-data-facets.dat")
    assert "grains.min_diameter" in refused("gen", imported("rock", "mm", "5mm"), "-o", "mesh.h5")
    run("gen", imported("rock", "mm", "6mm"), "-o", "mesh.h5")
    assert np.allclose(2e3 * read_mesh("mesh.h5")[1], particles[:, 4], rtol=0, atol=1e-5)
