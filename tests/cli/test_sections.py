"""The sections and the band width of mldpm-post, for fields that are laid on a real mesh."""
import shutil

import h5py
import numpy as np
import pytest

from conftest import run, summary
from synthetic import write_run

EDGES = np.repeat([[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]], 2, axis=0)


def write_fields(mesh, openings, displacements=(16e-6, 24e-6), case=""):
    """Writes run.h5 with a frame for each of `openings`. A tetrahedron's pressure is its index."""
    write_run("run.h5", case=case)
    with h5py.File("run.h5", "r+") as file, h5py.File(mesh) as source:
        del file["mesh"]
        source.copy("mesh", file)
        count = len(file["mesh/tets"])
        for index, (opening, displacement) in enumerate(zip(openings, displacements, strict=True)):
            frame = file.create_group(f"frames/{index}")
            frame.attrs.update(time=displacement / 1e-8, displacement=displacement)
            frame["crack_opening"] = np.broadcast_to(opening, (count, 12)).astype("f4")
            frame["crack_slip"] = np.zeros((count, 12), "f4")
            frame["pressure"] = np.arange(count, dtype=float)
            frame["node_displacement"] = np.zeros(file["mesh/nodes"].shape)


def corners(mesh):
    with h5py.File(mesh) as file:
        return file["mesh/nodes"][()][file["mesh/tets"][()]]


def parted(mesh, normal, offset):
    """Whether each facet lies between two nodes on different sides of a plane."""
    beyond = corners(mesh)[:, EDGES] @ normal > offset
    return beyond[..., 0] != beyond[..., 1]


def test_a_pixel_shows_the_tetrahedron_that_holds_it(small_mesh):
    write_fields(small_mesh, [0, 0])
    run("post", "run.h5", "-o", "post.h5")
    with h5py.File("post.h5") as file:
        section = file["sections/1"]
        assert dict(section.attrs) == {"time": 24e-6 / 1e-8, "displacement": 24e-6, "band_width": 0,
                                       "stage": 1}
        x, z, tets, opening = (section[name][()] for name in ["x", "z", "pressure", "crack_opening"])
    points = corners(small_mesh)
    assert len(x) == 200 and tets.shape == (len(z), 200) and opening.dtype == "f4"
    np.testing.assert_allclose(z[[0, -1]], [0, 200e-6], atol=1.1e-6)
    inside = np.isfinite(tets)
    assert inside[:, 3:-3].all() and np.array_equal(opening == 0, inside)

    middle = (points[..., 1].min() + points[..., 1].max()) / 2
    centres = np.stack(np.broadcast_arrays(x, middle, z[:, None]), axis=-1)[inside]
    holders = points[tets[inside].astype(int)]
    shares = np.linalg.solve((holders[:, 1:] - holders[:, :1]).transpose(0, 2, 1),
                             (centres - holders[:, 0])[..., None])
    assert shares.min() > -1e-6 and shares.sum(axis=1).max() < 1 + 1e-6


def test_pixels_outside_the_specimen_are_nan(small_mesh):
    shutil.copy(small_mesh, "leaning.h5")
    with h5py.File("leaning.h5", "r+") as file:
        file["mesh/nodes"][:, 0] += 0.5 * file["mesh/nodes"][:, 2]
    write_fields("leaning.h5", [1e-6, 1e-6])
    run("post", "run.h5", "-o", "post.h5")
    with h5py.File("post.h5") as file:
        section = file["sections/0"]
        off_axis = np.abs(section["x"][()] - 0.5 * section["z"][()][:, None])
        for name in ["crack_opening", "pressure"]:
            assert np.isnan(section[name][()][off_axis > 101e-6]).all()
            assert np.isfinite(section[name][()][off_axis < 97e-6]).all()


def test_a_crack_is_an_unbroken_line_where_the_specimen_parts(small_mesh):
    write_fields(small_mesh, [2e-6 * parted(small_mesh, [1, 0, 0], 50e-6),
                              3e-6 * parted(small_mesh, [0, 0, 1], 60e-6)])
    run("post", "run.h5", "-o", "post.h5")
    with h5py.File("post.h5") as file:
        upright, level = (file[f"sections/{k}/crack_opening"][()] for k in range(2))
        x, z = file["sections/0/x"][()], file["sections/0/z"][()]
    assert (np.nanmax(upright, axis=1) == np.float32(2e-6)).all()
    assert (np.nanmax(level[:, 3:-3], axis=0) == np.float32(3e-6)).all()
    # Within one node spacing.
    assert np.abs(x[np.nonzero(upright > 0)[1]] - 50e-6).max() < 27e-6
    assert np.abs(z[np.nonzero(level > 0)[0]] - 60e-6).max() < 27e-6


def test_each_sample_has_the_width_of_the_band_in_its_frame():
    run("gen", {"specimen.shape": "box", "specimen.size": '["0.4 mm", "0.3 mm", "0.3 mm"]'}, "-o", "mesh.h5")
    points = corners("mesh.h5")
    places = points.mean(axis=1)[:, None] - (points.min(axis=(0, 1)) + points.max(axis=(0, 1))) / 2
    leaning = places @ [np.cos(0.4), 0, np.sin(0.4)]
    write_fields("mesh.h5", [0, 1e-6 * (np.abs(places[..., 0]) < 100e-6), 1e-6 * (np.abs(leaning) < 60e-6)],
                 displacements=[8e-6, 16e-6, 24e-6])
    widths = [sample["band_width"] for sample in summary("post", "run.h5")["samples"]]
    assert widths == pytest.approx([200e-6, 120e-6], rel=0.05)
    assert b"band width" in run("post", "run.h5", "-o", "post.h5").stdout
    with h5py.File("post.h5") as file:
        assert list(file["samples/band_width"]) == widths
        assert [section.attrs["band_width"] for section in file["sections"].values()] == [0, *widths]


def test_a_dry_tension_test_has_no_pressure_and_no_band(small_mesh):
    write_fields(small_mesh, [1e-6], [24e-6],
                 'test.kind = "tension"\ntest.drainage = "dry"\ntest.displacement = "24 um"')
    assert "band_width" not in str(summary("post", "run.h5", "-o", "post.h5"))
    with h5py.File("post.h5") as file:
        assert set(file["sections/0"]) == {"x", "z", "crack_opening"}
        assert set(file["sections/0"].attrs) == {"time", "displacement", "stage"}


def test_many_frames_get_fewer_pixels_but_the_samples_keep_theirs(small_mesh):
    write_fields(small_mesh, [0] * 48, np.arange(1, 49) * 0.5e-6)
    run("post", "run.h5", "-o", "post.h5")
    with h5py.File("post.h5") as file:
        across = [len(file[f"sections/{k}/x"]) for k in range(48)]
    assert across == [200 if k in (31, 47) else 100 for k in range(48)]
