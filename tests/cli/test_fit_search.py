"""The fit's search, on functions whose least point is known."""
import numpy as np
import pytest
from pytest import approx

from mldpm.fit.search import Blocked, Point, Search


def search(misfits, start, low=-3, high=3):
    start = np.array(start, dtype=float)
    return Search(lambda places: [*map(misfits, places)], Point(start, misfits(start)),
                  np.full(len(start), low),
                  np.full(len(start), high), 0).run()


@pytest.mark.parametrize("gap", [0, 1e-9, 1e-3, 1e-2])
def test_it_goes_along_a_bound_from_a_start_beside_it(gap):
    """The least point is at (-0.75, 0.25). Within the bounds it is at (0, 0.25)."""
    found = search(lambda x: np.array([x[0] + x[1] + 0.5, x[0] - x[1] + 1]), [gap, 0.5], low=0)
    assert found.best.place == approx([0, 0.25], abs=0.01) and found.has_converged


def test_a_stalled_search_has_not_converged():
    """A narrow pit, whose walls the large differences do not see."""
    found = search(lambda x: 1 + x + (1e-9 < abs(x[0]) < 0.149) + (x[0] < -0.151) * 2, [0])
    assert found.best.place == approx([0]) and not found.has_converged


@pytest.mark.parametrize("works", [lambda x: x == 0, lambda x: x >= 0])
def test_a_search_whose_steps_all_fail_gives_no_result(works):
    with pytest.raises(Blocked):
        search(lambda x: 1 + x if works(x[0]) else None, [0])
