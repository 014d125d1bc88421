"""What a result must not depend on. Each change gives the same answer, or the input is refused."""
import shutil

import h5py
import numpy as np
import pytest

import solids
from conftest import refused, run
from meshes import export, imported, read_mesh
from pipeline import make_lattice, simulate, within

SHEARED = {"test.displacement": "0.3um", "solver.steps": 600, "solver.flow_steps": 3}
PRESSED = {"test.kind": "compression", "test.displacement": "0.1um", "test.inlet_pressure": "1kPa"}
INTACT = {"test.kind": "hydrostatic", "solver.steps": 40, "solver.flow_steps": 2, "pores.permeability": "1mD",
          "pores.biot_coefficient": 0, "test.load": "1kPa", "solver.flow_scheme": "steady"}


def edited(lattice, change):
    """A copy of a file, after `change` has had its group /mesh."""
    shutil.copy(lattice, "edited.h5")
    with h5py.File("edited.h5", "r+") as file:
        change(file["mesh"])
    return "edited.h5"


@pytest.mark.parametrize("seed", range(4))
def test_the_fluids_compressibility(small_lattice, seed):
    random = np.random.default_rng(seed)
    outlet = 10 ** random.uniform(5, 7)
    pressures = {"test.outlet_pressure": f"{outlet}Pa",
                 "test.inlet_pressure": f"{outlet * random.uniform(1.1, 3)}Pa"}
    gas = simulate(small_lattice, INTACT, pressures,
                   {"fluid.bulk_modulus": f"{outlet * random.uniform(0.5, 2)}Pa"})
    within("permeability", gas.post["last"]["permeability"], gas.post["intact_permeability"], 0.005)


@pytest.mark.parametrize("seed", range(2))
def test_the_numbering_of_a_mesh(tmp_path, small_mesh, seed):
    export(small_mesh)
    plain = simulate(make_lattice(tmp_path, imported("rock")), SHEARED)
    node_order, tet_order = export(small_mesh, shuffle=np.random.default_rng(seed))
    shuffled = simulate(make_lattice(tmp_path, imported("rock")), SHEARED)
    for key in ["peak_stress", "intact_permeability"]:
        within(key, shuffled.post[key], plain.post[key], 1e-4)
    with h5py.File(plain.path) as first, h5py.File(shuffled.path) as second:
        for name, order in [("node_displacement", node_order), ("pressure", tet_order)]:
            expected = first[f"frames/0/{name}"][()][order]
            assert np.allclose(second[f"frames/0/{name}"], expected, rtol=0, atol=1e-3 * abs(expected).max())


@pytest.mark.parametrize("case, shape", [
    (SHEARED, {"specimen.diameter": "0.2mm"}),
    ({**PRESSED, "bedding.dip": 40, "bedding.spacing": "90um", "bedding.thickness": "40um",
      "bedding.normal_modulus": "30GPa"}, {"specimen.shape": "box", "specimen.size": "[0.2mm,0.15mm,0.2mm]"}),
    ({"test.kind": "injection", "test.duration": "1ms", "solver.steps": 300},
     {"specimen.shape": "hollow-cylinder", "specimen.diameter": "0.3mm", "specimen.height": "0.1mm"}),
])
@pytest.mark.parametrize("distance", [1e-3, 1e4])
def test_the_distance_from_the_origin(tmp_path, case, shape, distance):
    def shift(mesh):
        mesh["nodes"][...] += distance * np.array([0.6, -1, 0.3])

    lattice = make_lattice(tmp_path, shape)
    near, far = simulate(lattice, case), simulate(edited(lattice, shift), case)
    for key in {"peak_stress", "youngs_modulus", "intact_permeability", "diameter"} & near.post.keys():
        within(key, far.post[key], near.post[key], 1e-3)


def test_a_mesh_too_far_out_for_its_cells_is_refused(small_lattice):
    def shift(mesh):
        mesh["nodes"][:, 0] += 1e7

    assert "from the origin" in refused("run", edited(small_lattice, shift), "-o", "run.h5")


@pytest.mark.parametrize("scale", [2, 0.5])
def test_what_an_edit_leaves_stale(small_lattice, scale):
    def enlarge(mesh):
        mesh["nodes"][...] *= scale
        mesh["radius"][...] *= scale
        mesh.attrs["surface_radius"] *= scale

    before, after = simulate(small_lattice, PRESSED), simulate(edited(small_lattice, enlarge), PRESSED)
    within("permeability", after.post["intact_permeability"], before.post["intact_permeability"], 1e-6)
    within("modulus", after.post["youngs_modulus"], before.post["youngs_modulus"], 0.01)
    within("diameter", after.post["diameter"], scale * 0.2e-3, 1e-9)
    assert "built again" in after.messages and "not the one that its case describes" in after.messages
    with h5py.File(before.path) as first, h5py.File(after.path) as second:
        for name in ["mesh/facet_area", "dual/area"]:
            assert np.allclose(second[name], scale ** 2 * first[name][()], rtol=1e-9, atol=0)


def test_a_surface_radius_that_an_edit_leaves_behind_is_named(small_lattice):
    def enlarge(mesh):
        mesh["nodes"][...] *= 2
        mesh["radius"][...] *= 2

    assert "surface_radius" in simulate(edited(small_lattice, enlarge), PRESSED).messages


def test_a_cylinder_that_was_made_oval_has_its_own_section(small_lattice):
    def stretch(mesh):
        mesh["nodes"][:, 0] *= 1.2

    result = simulate(edited(small_lattice, stretch), PRESSED)
    within("section", result.run["loaded_area"], 1.2 * np.pi * 0.1e-3 ** 2, 0.02)
    assert "diameter" not in result.post and "no cylinder" in result.messages


@pytest.mark.parametrize("duration", ["1s", "1h"])
def test_crank_nicolson_does_not_ring(small_lattice, duration):
    pressure = simulate(small_lattice, {
        "test.kind": "consolidation", "test.load": "0.1MPa", "test.duration": duration,
        "solver.flow_steps": 50,
        "solver.flow_scheme": "crank-nicolson"}).history["mean_pressure"]
    within("late pressure over the first", abs(pressure[-10:]).max() / pressure[0], 0, 1e-3, relative=False)


def test_a_soft_rock_under_load_has_no_suction(small_lattice):
    result = simulate(small_lattice, {
        "test.kind": "consolidation", "solid.youngs_modulus": "2GPa", "solid.poissons_ratio": 0.2,
        "pores.biot_coefficient": 1, "pores.biot_modulus": "20GPa", "solver.flow_steps": 10})
    assert result.history["mean_pressure"].min() > 0


def test_a_block_in_map_coordinates_meshes():
    block = solids.block(0.05)
    block.points += [500_000, 4_000_000, 0]
    run("gen", {"specimen.shape": "surface", "specimen.file": solids.obj("block.obj", block),
                "specimen.unit": "m", "grains.min_diameter": "4mm", "grains.max_diameter": "8mm"},
        "-o", "mesh.h5")
    nodes = read_mesh("mesh.h5")[0]
    assert np.allclose([nodes.min(axis=0), nodes.max(axis=0)],
                       [block.points.min(axis=0), block.points.max(axis=0)], rtol=0, atol=1e-8)
