"""What a generated mesh promises, checked with numpy alone."""
import itertools

import h5py
import numpy as np
import pytest

D0, DA = 15e-6, 35e-6


def read_mesh(path):
    with h5py.File(path, "r") as file:
        return [file["mesh"][name][()] for name in ("nodes", "radius", "tets", "facet_area")]


def check_filling(path, holes=0, d0=D0, surface_gap=0):
    """Asserts what holds for any shape with that many bores. Returns its volume and longest edge."""
    nodes, radius, tets, areas = read_mesh(path)
    surface = radius == 0
    sphere = np.where(surface, 0.55 * d0, radius)
    for node in range(1, len(nodes)):
        gap = np.linalg.norm(nodes[:node] - nodes[node], axis=1) - sphere[:node] - sphere[node]
        assert np.all(gap >= np.where(surface[:node] & surface[node], surface_gap, 0.2 * d0) - 1e-12 * d0)

    volumes = np.linalg.det(nodes[tets[:, 1:]] - nodes[tets[:, :1]]) / 6
    assert volumes.min() > 0
    pairs = np.repeat(list(itertools.combinations(range(4), 2)), 2, axis=0)
    lengths = np.linalg.norm(nodes[tets[:, pairs[:, 0]]] - nodes[tets[:, pairs[:, 1]]], axis=2)
    assert (areas * lengths).sum() / 3 == pytest.approx(volumes.sum(), rel=1e-9, abs=0)

    faces = np.sort(tets[:, list(itertools.combinations(range(4), 3))].reshape(-1, 3), axis=1)
    faces, uses = np.unique(faces, axis=0, return_counts=True)
    assert uses.max() == 2
    assert np.array_equal(np.unique(faces[uses == 1]), np.flatnonzero(surface))
    assert (uses == 1).sum() == 2 * surface.sum() - 4 + 4 * holes  # Euler
    return volumes.sum(), lengths.max()


def check_mesh(path, shape, size, d0=D0, bore=None):
    """Asserts all that a mesh of a built-in shape promises."""
    if bore is None:
        bore = size[0] / 4 if shape == "hollow-cylinder" else 0
    nodes, radius = read_mesh(path)[:2]
    surface = radius == 0
    x, y, z = nodes.T
    side = np.minimum(size[0] / 2 - abs(x), size[1] / 2 - abs(y)) if shape == "box" else (
        size[0] / 2 - np.hypot(x, y))
    if bore:
        side = np.minimum(side, np.hypot(x, y) - bore / 2)
    end = np.minimum(z, size[2] - z)
    depth = np.minimum(side, end)
    assert np.all(depth[~surface] >= radius[~surface] + 0.2 * d0)
    assert np.all(abs(depth[surface]) <= (0 if shape == "box" else 1e-12 * d0))
    assert np.all(end[end < 1e-3 * d0] == 0)

    volume, longest = check_filling(path, holes=int(bore > 0), d0=d0)
    if shape == "box":
        assert volume == pytest.approx(np.prod(size), rel=1e-9, abs=0)
    else:
        # A polygon whose sides are all as long as the longest edge misses this much of any circle.
        missed = np.pi / 6 * longest ** 2
        excess = volume / size[2] - np.pi / 4 * (size[0] ** 2 - bore ** 2)
        assert -missed < excess < (missed if bore else 0)


def imported(prefix, unit="m", min_diameter="15um"):
    return {"specimen.shape": "ldpm-mesh", "specimen.file": prefix, "specimen.unit": unit,
            "grains.min_diameter": min_diameter}


def export(mesh, first=0, without=(), change=np.array, shuffle=None, **style):
    """Writes a mesh as the two files of the prefix "rock". Returns the order of its nodes and tets."""
    nodes, radius, tets, _ = read_mesh(mesh)
    node_order, tet_order = (shuffle.permutation(len(items)) if shuffle else np.arange(len(items))
                             for items in (nodes, tets))
    particles = np.column_stack([np.arange(len(nodes)) + first, change(nodes)[node_order],
                                 2 * radius[node_order]])
    np.savetxt("rock-data-particles.dat", particles, "%.17g", **style)
    tets = np.argsort(node_order)[tets[tet_order]]
    np.savetxt("rock-data-tets.dat", np.delete(tets, list(without), axis=0) + first, "%d", **style)
    return node_order, tet_order
