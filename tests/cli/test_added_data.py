"""A sound HDF5 file is read, and what a user adds to it is passed on."""
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

from conftest import datasets, refused, run, summary

QUICK = {"test.kind": "tension", "test.displacement": "0.01um", "solver.steps": 100, "solver.flow_steps": 1}


@pytest.fixture
def mesh(small_mesh):
    return shutil.copy(small_mesh, "mesh.h5")


def through_the_tools(mesh):
    run("dual", mesh, "-o", "lattice.h5")
    run("run", "lattice.h5", QUICK, "-o", "run.h5")
    run("post", "run.h5")
    return h5py.File("run.h5")


def test_links_scales_references_and_empty_attributes_are_passed_on(mesh):
    with h5py.File(mesh, "r+") as file:
        group = file["mesh"]
        group["alias"] = h5py.SoftLink("/mesh/nodes")
        group["outside"], file["notes"] = h5py.SoftLink("/notes"), [7, 8]
        group["elsewhere"] = h5py.ExternalLink("other.h5", "/x")
        group["itself"] = group
        group["xyz"] = [1, 2, 3]
        group["xyz"].make_scale("axis")
        group["nodes"].dims[1].attach_scale(group["xyz"])
        group["pointers"] = np.array([group["tets"].ref], dtype=h5py.ref_dtype)
        group.attrs["part"] = group["xyz"].regionref[1:]
        group.attrs["nothing"], group.attrs["none"] = h5py.Empty("f8"), np.zeros(0)
        group.create_dataset("packed", data=np.arange(5000), compression="lzf").attrs["units"] = "m"
    with through_the_tools(mesh) as file:
        group = file["mesh"]
        assert group.get("alias", getlink=True).path == "/mesh/nodes"
        assert list(group["outside"]) == [7, 8]
        assert group.get("elsewhere", getlink=True).filename == "other.h5"
        assert group["itself"] == group
        assert group["nodes"].dims[1][0] == group["xyz"]
        assert file[group["xyz"].attrs["REFERENCE_LIST"][0][0]] == group["nodes"]
        assert file[group["pointers"][0]] == group["tets"]
        assert list(group["xyz"][group.attrs["part"]]) == [2, 3]
        assert group.attrs["nothing"] == h5py.Empty("f8") and group.attrs["none"].shape == (0,)
        assert np.array_equal(group["packed"], np.arange(5000)) and group["packed"].attrs["units"] == "m"


def test_a_filter_that_a_needed_dataset_has_is_named(mesh):
    with h5py.File(mesh, "r+") as file:
        radius = file["mesh"].pop("radius")[()]
        file.create_dataset("mesh/radius", data=radius, compression="lzf")
    message = refused("dual", mesh, "-o", "lattice.h5")
    assert "/mesh/radius" in message and "lzf" in message and "damaged" not in message


@pytest.mark.parametrize("size", [512, 4096])
def test_a_user_block(small_mesh, small_lattice, size):
    with h5py.File(small_mesh) as source, h5py.File("mesh.h5", "w", userblock_size=size) as file:
        source.copy("mesh", file)
        file.attrs.update(source.attrs)
    run("dual", "mesh.h5", "-o", "named.h5")
    run("dual", "-o", "piped.h5", input=Path("mesh.h5").read_bytes())
    assert datasets("named.h5") == datasets("piped.h5") == datasets(small_lattice)


def test_additions_to_a_run_do_not_stop_its_analysis(small_lattice):
    run("run", small_lattice, QUICK, "-o", "run.h5")
    before = summary("post", "run.h5")
    with h5py.File("run.h5", "r+") as file:
        file["history/table"], file["history/short"] = np.eye(3), [1.0]
        file["history/remark"], file["frames/remark"] = "text", "text"
    assert summary("post", "run.h5") == before
    assert "/history/table is left out" in run("post", "run.h5", "-o", "post.h5").stderr


def test_a_layout_of_a_later_hdf5_is_not_called_damage(small_mesh):
    mesh = "mesh.h5"
    with h5py.File(small_mesh) as source, h5py.File(mesh, "w") as file:
        source.copy("mesh", file)
        file.attrs.update(source.attrs)
        file["later"] = np.arange(77.0)
        address = file["later"].id.get_offset()
    # A layout message is its version, its class, and the values' address.
    content, message = Path(mesh).read_bytes(), b"\x01" + address.to_bytes(8, "little")
    assert content.count(b"\x03" + message) == 1
    with h5py.File(mesh, "r+") as file:
        file["mesh/later"] = file["later"]
    needed = Path(mesh).read_bytes()
    Path(mesh).write_bytes(content.replace(b"\x03" + message, b"\x09" + message))
    run("dual", mesh, "-o", "lattice.h5")
    Path(mesh).write_bytes(needed.replace(b"\x03" + message, b"\x09" + message))
    assert "/mesh/later has a layout that is newer" in refused("dual", mesh, "-o", "other.h5")
