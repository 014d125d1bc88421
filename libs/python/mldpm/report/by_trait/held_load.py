"""A held load, under which the pores drain."""
from collections.abc import Iterator

from ..canvas import Plot
from ..curves import curves
from ..measurements import Laboratory
from ..quantities import DISPLACEMENT, PORE_PRESSURE, TIME
from ..results import Run


def plots(runs: list[Run], laboratory: Laboratory) -> Iterator[Plot]:
    yield from curves("pore-pressure", "The pore pressure decays from its undrained value as the top drains.",
                      TIME, PORE_PRESSURE, runs, laboratory)
    yield from curves("settlement", "Settlement of the top under the held load.",
                      TIME, DISPLACEMENT.called("Settlement"), runs, laboratory)
