"""The facets' corners, as in libs/lattice/tessellation.cpp, for readers of a mesh."""
import numpy as np
from numpy.typing import NDArray

from .arrays import Array

EDGES = np.array([[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]])
FACET_EDGE = np.arange(12) // 2
FACET_FACE = np.array([2, 3, 1, 3, 1, 2, 0, 3, 0, 2, 0, 1])


def facet_corners(nodes: Array, radius: Array, tets: NDArray[np.int32]) -> Array:
    """[T, 12, 3, 3]: each facet's edge-point, face-point and tet-point. A surface node's radius is not 0."""
    places, radii = nodes[tets], radius[tets][..., None]

    def towards(points: Array, corners: NDArray[np.int64]) -> Array:
        """Half way from each point to the sphere at a corner."""
        line = places[:, corners] - points
        return points + (1 - radii[:, corners] / np.linalg.norm(line, axis=-1, keepdims=True)) * line / 2

    first, second = EDGES.T
    line = places[:, second] - places[:, first]
    gap_shift = (radii[:, first] - radii[:, second]) / np.linalg.norm(line, axis=-1, keepdims=True)
    on_edge = (places[:, first] + (1 + gap_shift) * line / 2)[:, FACET_EDGE]
    # The corners are numbered 0 to 3, and so add up to 6.
    inward = towards(on_edge, 6 - EDGES.sum(axis=1)[FACET_EDGE] - FACET_FACE)
    on_face = np.stack([inward[:, FACET_FACE == face].mean(axis=1) for face in range(4)], axis=1)
    centre = towards(on_face, np.arange(4)).mean(axis=1, keepdims=True)
    return np.stack([on_edge, on_face[:, FACET_FACE], np.broadcast_to(centre, on_edge.shape)], axis=2)
